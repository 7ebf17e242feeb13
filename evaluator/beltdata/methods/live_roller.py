"""Forbo Siegling Extremultus, 10.3: a flat belt that drives a conveyor's rollers."""

from math import degrees, inf, radians, tan

from beltdata.calc.method import method
from beltdata.calc.sheet import ROUNDING, Gap, Sheet
from beltdata.errors import InputError
from beltdata.forms.flat_drive import TENSION_MEMBERS
from beltdata.forms.live_roller import LiveRoller, LiveRollerCase
from beltdata.methods.flat_belt import standard_width_mm


@method("extremultus", LiveRollerCase, LiveRoller)
def live_roller(case: LiveRollerCase, sheet: Sheet) -> None:
    """A flat belt that drives the rollers of a conveyor (Extremultus 10)."""
    if case.roller_pitch_mm < case.roller_diameter_mm:
        raise InputError("roller_pitch_mm: the rollers overlap. It must be at least roller_diameter_mm.")
    if case.width_mm is None:
        case.need("nominal_pull_n_per_mm", "or width_mm")
    mass_kg = case.conveyor_length_m * case.line_load_kg_per_m + case.belt_mass_kg + case.roller_mass_kg
    load_pull = (
        mass_kg * sheet.constant("roller_friction", "roller_friction") * sheet.constant("gravity_m_per_s2")
    )
    sheet.put(load_pull_n=load_pull)
    if case.incline_deg and case.pull_factor is None:
        raise Gap(
            "pull_factor", "The catalogue's factor holds for horizontal conveyors only. Give pull_factor."
        )
    pull = load_pull * sheet.constant("live_roller_pull_factor", "pull_factor")
    sheet.put(effective_pull_n=pull)

    material = case.tension_member.partition("_")[0]
    if case.nominal_pull_n_per_mm:
        width = _belt(case, sheet, pull / case.nominal_pull_n_per_mm, material)
    else:
        width = case.need("width_mm", "")
        sheet.warn("The belt is unchecked: give a nominal_pull_n_per_mm above min_nominal_pull_n_per_mm.")
    sheet.put(width_mm=width, min_nominal_pull_n_per_mm=pull / width)

    capacity = sheet.cell(
        "capacity_n_per_mm2", "transmission_capacity", "capacity_n_per_mm2", material=material
    )
    pull_per_diameter = capacity * radians(case.driver_wrap_deg) * width / 2
    sheet.put(min_driver_diameter_mm=pull / pull_per_diameter)
    if diameter := case.driver_diameter_mm:
        sheet.put(max_pull_n=pull_per_diameter * diameter)
        cure = "Use a larger pulley, more wrap or a wider belt."
        sheet.at_least(
            "driver_diameter", "The driving pulley", diameter, pull / pull_per_diameter, " mm", cure
        )

    roller_pull = pull / case.roller_count
    wrap = 2 * roller_pull / (width * case.roller_diameter_mm * capacity)
    sheet.put(roller_pull_n=roller_pull, roller_wrap_deg=degrees(wrap))
    if degrees(wrap) >= 90:
        raise Gap(
            "roller_wrap",
            "No engagement gives a wrap of 90° or more. Use more or larger rollers, or a wider belt.",
        )
    engagement = tan(wrap) * case.roller_pitch_mm / 2
    sheet.put(engagement_mm=engagement)
    if case.thickness_mm:
        sheet.put(pressure_roller_travel_mm=engagement - case.thickness_mm)


def _belt(case: LiveRollerCase, sheet: Sheet, least_mm: float, material: str) -> float:
    """Returns the width."""
    sheet.put(min_width_mm=least_mm)
    name, cure = "nominal_elongation_pct", "Use a wider or stronger belt."
    at_nominal = sheet.cell(name, "nominal_elongation", name, material=material)
    # Chapter 9 limits the elongation of the lines that transmit power.
    limit = (
        sheet.constant(f"max_elongation_{case.tension_member}_pct")
        if case.tension_member in TENSION_MEMBERS
        else inf
    )
    width = case.width_mm or standard_width_mm(sheet, least_mm * max(ROUNDING**2, at_nominal / limit), cure)
    elongation = at_nominal * least_mm / width
    sheet.put(elongation_pct=elongation)
    sheet.check(
        "width", width > least_mm, f"The width is {width:g} mm; over {least_mm:.6g} mm is needed.", cure
    )
    if limit < inf:
        sheet.at_most("elongation", "The elongation", elongation, limit, " %", cure)
    return width
