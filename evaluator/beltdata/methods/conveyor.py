"""Siegling Transilon: a conveyor for unit goods."""

from math import ceil

from beltdata.calc.method import method
from beltdata.calc.sheet import ROUNDING, Breach, Gap, Worksheet
from beltdata.errors import InputError
from beltdata.forms.conveyor import Conveyor, ConveyorCase
from beltdata.methods import conveyor_take_up as take_up
from beltdata.methods.conveyor_pull import compute_pull_n
from beltdata.methods.geometry import shaft_load_n
from beltdata.methods.pulls import put_power
from beltdata.reader.grades import State


@method("transilon", ConveyorCase, Conveyor)
def conveyor(case: ConveyorCase, sheet: Worksheet) -> None:
    """A friction-driven conveyor belt for unit goods (Transilon)."""
    holes_mm = _check_holes_mm(case, sheet)
    if not (case.width_mm or case.c2_n_per_mm):
        case.need("belt_type", "to have the width chosen, or give width_mm")
    pull = compute_pull_n(case, sheet)
    _check_motor(case, sheet, pull)

    drum = {"underside": case.underside, "drum": case.drum, "surface": "wet" if case.wet else "dry"}
    c1 = _read_c1(case, sheet, drum)
    tight, slack = pull * c1, pull * (c1 - 1)
    sheet.put(c1=c1, tight_side_force_n=tight, slack_side_force_n=slack)
    width_by_diameter_mm2 = 0.0
    with sheet.essential():
        factor = sheet.cell("c3", "c3", "c3", **drum) * sheet.constant("c3_reference_wrap_deg")
        width_by_diameter_mm2 = pull * factor / case.driver_wrap_deg

    at_rest = take_up.static_force_n(case, sheet, pull, c1)
    width = _size_belt(case, sheet, tight, holes_mm, width_by_diameter_mm2, at_rest)
    if width_by_diameter_mm2:
        sheet.put(min_driver_diameter_mm=width_by_diameter_mm2 / width)
    sheet.put(
        driver_shaft_load_n=shaft_load_n(tight, slack, case.driver_wrap_deg),
        tight_drum_shaft_load_n=shaft_load_n(tight, tight, case.drum_wrap_deg),
        slack_drum_shaft_load_n=shaft_load_n(slack, slack, case.drum_wrap_deg),
    )
    if case.take_up == "gravity":
        take_up.size_counterweight(case, sheet, slack)
    else:
        take_up.size_screw_take_up(case, sheet, at_rest, width)


def _check_holes_mm(case: ConveyorCase, sheet: Worksheet) -> float:
    case.together("hole_count", "hole_diameter_mm")
    sheet.terms["holes_mm"] = holes_mm = (case.hole_count or 0) * (case.hole_diameter_mm or 0)
    if case.width_mm and holes_mm >= case.width_mm:
        message = "hole_count: the holes take up the whole width. Count those in one row across the belt."
        raise InputError(message, field="hole_count")
    return holes_mm


def _check_motor(case: ConveyorCase, sheet: Worksheet, pull: float) -> None:
    if case.belt_speed_m_per_s:
        put_power(sheet, pull, case.belt_speed_m_per_s, case.efficiency)
    else:
        sheet.unused("it needs belt_speed_m_per_s", "efficiency")
    if case.motor_power_kw is None:
        return
    if case.belt_speed_m_per_s is None or case.efficiency is None:
        text = "To check motor_power_kw with the drive's losses, give belt_speed_m_per_s and efficiency."
        sheet.flag("motor", text)
    if needed_kw := sheet.results.get("motor_power_kw", sheet.results.get("drum_power_kw")):
        sheet.at_least(
            "motor", "The motor", case.motor_power_kw, needed_kw, " kW", "Use the next larger one."
        )


def _read_c1(case: ConveyorCase, sheet: Worksheet, drum: dict[str, str]) -> float:
    rows = sheet.rows("c1", **drum)
    if not rows:
        if case.c1 is None:
            needed = "c1" if case.c3 or sheet.rows("c3", **drum) else "c1 and c3"
            raise Gap("c1", f"c1 is not printed for the underside {case.underside}. Give {needed}.")
        return float(sheet.cell("c1", "c1", "c1", **drum | {"underside": None}))
    if any(isinstance(row["c1"], State) for row in rows):
        cause = f"The underside {case.underside} on a {drum['surface']} {case.drum} drum is not recommended."
        if case.c1 is None:
            raise Breach("c1", f"{cause} Lag the drum, or use a coated underside.")
        sheet.uncovered("c1", cause)
        return case.c1
    family = {name: rows[0][name] for name in ("underside_group", "drum", "surface")}
    wrap, wraps = case.driver_wrap_deg, sheet.member("c1", "c1", **family)
    if wrap > wraps.end:
        sheet.warn("c1 is printed up to {:g}°. More wrap grips better, so that value is taken.", wraps.end)
    elif wrap < wraps.start and case.c1 is None:
        estimate = 1 / (1 - (1 - 1 / wraps.value(wraps.start)) ** (wrap / wraps.start))
        cause = f"c1 is printed from {wraps.start:g} to {wraps.end:g}°, and less wrap needs more."
        raise Gap("c1", f"{cause} Give c1: the capstan equation suggests {ceil(100 * estimate) / 100:g}.")
    return sheet.curve("c1", "c1", min(wrap, wraps.end), **family).value


def _size_belt(
    case: ConveyorCase, sheet: Worksheet, tight: float, holes_mm: float, grip_mm2: float, rest_n: float
) -> float:
    """Check the type, or list those that pass. Returns the width, chosen if none is given."""
    c2 = None
    if case.belt_type or case.c2_n_per_mm:
        c2 = sheet.put_cell("c2_n_per_mm", "c2", "c2_n_per_mm", belt_type=case.belt_type)
        sheet.put(min_width_mm=tight / c2 + holes_mm)
    width = case.width_mm
    if width is None:
        for_drum_mm = grip_mm2 / case.driver_diameter_mm if case.driver_diameter_mm else 0
        stiffness = take_up.trusted_stiffness_n_per_mm(case)
        for_stretch_mm = rest_n / (stiffness * sheet.constant("usual_max_elongation_pct")) if stiffness else 0
        width = _round_up_width_mm(
            sheet, max(sheet.results["min_width_mm"], for_drum_mm, for_stretch_mm), holes_mm
        )
        if case.belt_mass_kg:
            sheet.warn("The width is chosen as {:g} mm. Make sure that belt_mass_kg is that belt's.", width)
    load = tight / (width - holes_mm)
    sheet.put(width_mm=width, belt_load_n_per_mm=load)
    cure = "Use a stronger type or a wider belt."
    if not (c2 and sheet.at_most("belt_type", "The belt's load", load, c2, " N/mm", cure)):
        _offer_types(sheet, load, is_checked=c2 is not None)
    return width


def _round_up_width_mm(sheet: Worksheet, least_mm: float, holes_mm: float) -> float:
    """Rounding up to a width of the capacity tables, and beyond them to a millimetre, is our convention."""
    listed = sheet.table("flat_capacity").choices("width_mm")
    wide_enough = (width for width in listed if width * ROUNDING >= least_mm and width > holes_mm)
    return float(min(wide_enough, default=ceil(max(least_mm, holes_mm + 1))))


def _offer_types(sheet: Worksheet, load: float, is_checked: bool) -> None:
    # A suspect value may be checked against, with a warning, but is never recommended.
    ranked = sheet.ranked(sheet.rows("c2"), "c2_n_per_mm")
    rows = [row for row in ranked if not row.mark("c2_n_per_mm").suspect]
    passing = [row for row in rows if row["c2_n_per_mm"] * ROUNDING >= load]
    sheet.put(belt_types=tuple(name for row in passing for name in row["belt_types"].split(", ")))
    if rows and not is_checked:
        c2 = sheet.take("c2_n_per_mm", "c2", passing[0] if passing else rows[-1], "c2_n_per_mm")
        cure = "No type carries it: use a wider belt."
        if sheet.at_most("belt_type", "The belt's load", load, c2, " N/mm", cure):
            sheet.flag("belt_type", "The belt's type is unchecked: give a belt_type from belt_types.")
