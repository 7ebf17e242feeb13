"""Forbo Siegling Extremultus, 10.3: a flat belt that drives a conveyor's rollers."""

from math import atan, degrees, inf, radians, sin, tan
from typing import get_args

from beltdata.calc.method import method
from beltdata.calc.sheet import ROUNDING, Breach, Gap, Worksheet
from beltdata.errors import InputError
from beltdata.forms.choices import DriveMember
from beltdata.forms.live_roller import LiveRoller, LiveRollerCase
from beltdata.methods import flat_range
from beltdata.methods.flat_range import round_up_width_mm, standard_widths_mm

# Which of a tension member's guide elongations (6.3) is printed for live rollers. The others have none.
GUIDE_ENTRY = {"aramid_fabric": 3, "polyamide_sheet": 1}
_DRIVE_MEMBERS = get_args(DriveMember)
# Rollers that take less of the conveyor's length than this are more likely miscounted than left out.
LEAST_ROLLER_SHARE = 0.75
_WIDER = "Use a wider or stronger belt."


@method("extremultus", LiveRollerCase, LiveRoller)
def live_roller(case: LiveRollerCase, sheet: Worksheet) -> None:
    """A flat belt that drives the rollers of a conveyor (Extremultus 10)."""
    _check_rollers(case, sheet)
    if case.width_mm is None:
        case.need("nominal_pull_n_per_mm", "or width_mm")
    member = case.tension_member
    flat_range.check_surroundings(sheet, member, flat_range.check_coating(sheet, member, case.coating))
    pull = _compute_pull_n(case, sheet)

    name, wrap = "capacity_n_per_mm2", radians(case.driver_wrap_deg)
    capacity = sheet.cell(name, "transmission_capacity", name, material=member.partition("_")[0])
    roller_pull = pull / case.roller_count
    width_by_diameter_mm2 = 2 * pull / (capacity * wrap)
    width_by_wrap_mm = 2 * roller_pull / (case.roller_diameter_mm * capacity)
    if case.nominal_pull_n_per_mm:
        for_pulley_mm = width_by_diameter_mm2 / (case.driver_diameter_mm or inf)
        for_rollers_mm = width_by_wrap_mm / atan(case.roller_diameter_mm / case.roller_pitch_mm)
        width = _size_belt(case, sheet, pull / case.nominal_pull_n_per_mm, for_pulley_mm, for_rollers_mm)
    else:
        width = case.need("width_mm", "")
        text = "The belt is unchecked: give a nominal_pull_n_per_mm above min_nominal_pull_n_per_mm."
        sheet.flag("roller_belt_width", text)
        sheet.unused("it needs nominal_pull_n_per_mm", "nominal_elongation_pct")
    # The tables of c5 (9.7) list each line's types.
    most = sheet.greatest("centrifugal_elongation", "nominal_pull_n_per_mm", tension_member=member)
    sheet.terms["strongest_type_n_per_mm"] = most or None
    flat_range.check_width_is_listed(sheet, member, width)
    sheet.put(width_mm=width, min_nominal_pull_n_per_mm=pull / width, roller_pull_n=roller_pull)
    sheet.put(min_driver_diameter_mm=width_by_diameter_mm2 / width)
    if diameter := case.driver_diameter_mm:
        sheet.put(max_pull_n=capacity * wrap * width * diameter / 2)
    _compute_engagement(case, sheet, width_by_wrap_mm / width)


def _check_rollers(case: LiveRollerCase, sheet: Worksheet) -> None:
    if case.roller_pitch_mm < case.roller_diameter_mm:
        message = "roller_pitch_mm: the rollers overlap. It must be at least roller_diameter_mm."
        raise InputError(message, field="roller_pitch_mm")
    if (row_m := (case.roller_count - 1) * case.roller_pitch_mm / 1000) > case.conveyor_length_m * ROUNDING:
        raise InputError(
            f"roller_count: {case.roller_count} rollers at this roller_pitch_mm take {row_m:g} m, and "
            f"conveyor_length_m is {case.conveyor_length_m:g}. Correct one of the three.",
            field="roller_count",
        )
    if row_m + 2 * case.roller_pitch_mm / 1000 < LEAST_ROLLER_SHARE * case.conveyor_length_m:
        text = "At roller_pitch_mm the rollers take only {:g} m of {:g}. Confirm roller_count and their mass."
        sheet.refer(text, row_m, case.conveyor_length_m)


def _compute_pull_n(case: LiveRollerCase, sheet: Worksheet) -> float:
    goods_kg, gravity = case.conveyor_length_m * case.line_load_kg_per_m, sheet.constant("gravity_m_per_s2")
    mass_kg = goods_kg + case.belt_mass_kg + case.roller_mass_kg
    load_pull = mass_kg * sheet.constant("roller_friction", "roller_friction") * gravity
    sheet.put(load_pull_n=load_pull)
    sheet.terms["is_sloped"] = bool(case.incline_deg)
    if case.incline_deg and case.pull_factor is None:
        raise Gap("pull_factor", "The catalogue's factor is for horizontal conveyors. Give pull_factor.")
    pull = load_pull * sheet.constant("live_roller_pull_factor", "pull_factor")
    sheet.put(effective_pull_n=pull)
    if case.incline_deg:
        lift = goods_kg * gravity * sin(radians(case.incline_deg))
        what, cure = "The total pull", "The slope alone takes more: raise pull_factor."
        sheet.at_least("pull_factor", what, pull, abs(load_pull + lift), " N", cure)
    return pull


def _size_belt(
    case: LiveRollerCase, sheet: Worksheet, least_mm: float, for_pulley_mm: float, for_rollers_mm: float
) -> float:
    """Check the belt's width and elongation. Returns the width, chosen if none is given."""
    sheet.put(min_width_mm=least_mm)
    member, name = case.tension_member, "nominal_elongation_pct"
    at_nominal = sheet.cell(name, "nominal_elongation", name, material=member.partition("_")[0])
    # Chapter 9 limits the elongation of the lines that transmit power.
    limit = sheet.constant(f"max_elongation_{member}_pct") if member in _DRIVE_MEMBERS else inf
    lowest, highest = 0.0, inf
    if member in GUIDE_ENTRY:
        guide = {"tension_member": member, "entry": GUIDE_ENTRY[member]}
        lowest, highest = (
            sheet.put_cell(f"guide_{column}", "guide_elongations", column, **guide)
            for column in ("min_elongation_pct", "max_elongation_pct")
        )
    width = case.width_mm
    if width is None:
        enough_mm = max(least_mm * max(ROUNDING**2, at_nominal / limit), for_pulley_mm)
        clear_of_review_mm = max(for_rollers_mm, least_mm * at_nominal / highest)
        widest_mm = standard_widths_mm(sheet)[-1]
        width = round_up_width_mm(sheet, max(enough_mm, min(clear_of_review_mm, widest_mm)), _WIDER)
    elongation = at_nominal * least_mm / width
    sheet.put(elongation_pct=elongation, fitting_elongation_pct=max(elongation, lowest))
    detail = "The width is {:g} mm; over {:.6g} mm is needed."
    sheet.check("width", width > least_mm, detail, _WIDER, width, least_mm)
    if limit < inf:
        sheet.at_most("elongation", "The elongation", elongation, limit, " %", _WIDER)
    if elongation < lowest:
        sheet.formulas["fitting_elongation_pct"] = "guide_min_elongation_pct"
        sheet.warn(
            "{:.2f} % would carry the pull. Fit the belt at the guide value, {:g} %.", elongation, lowest
        )
    return width


def _compute_engagement(case: LiveRollerCase, sheet: Worksheet, wrap: float) -> None:
    sheet.put(roller_wrap_deg=degrees(wrap))
    if degrees(wrap) >= 90:
        detail = "No engagement gives a wrap of 90° or more. Use more or larger rollers, or a wider belt."
        raise Breach("roller_wrap", detail)
    engagement = tan(wrap) * case.roller_pitch_mm / 2
    sheet.put(engagement_mm=engagement)
    if engagement > case.roller_diameter_mm / 2 * ROUNDING:
        text = "The belt must engage {:.3g} mm, past the rollers' axes. Bending it so far adds pull (10.3)."
        sheet.flag("deep_engagement", text, engagement)
    if not (thickness := case.thickness_mm):
        return
    sheet.put(pressure_roller_travel_mm=engagement - thickness)
    if divisor := sheet.constant_if_any("best_engagement_divisor"):
        sheet.put(best_engagement_mm=(best := thickness / divisor))
        if engagement > best:
            text = (
                "The rollers need an engagement of {:.3g} mm, and {:.3g} mm is best. A wider belt needs less."
            )
            sheet.warn(text, engagement, best)
