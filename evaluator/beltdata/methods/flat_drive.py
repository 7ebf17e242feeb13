"""Forbo Siegling Extremultus, 9.4 and 9.8: a flat belt on two pulleys."""

from beltdata.calc.method import method
from beltdata.calc.sheet import ROUNDING, Worksheet
from beltdata.forms.flat_drive import FlatDrive, FlatDriveCase
from beltdata.methods import flat_fitting, flat_vibration
from beltdata.methods.flat_belt import Belt, choose_belt
from beltdata.methods.flat_range import (
    check_coating,
    check_surroundings,
    round_up_width_mm,
    standard_widths_mm,
)
from beltdata.methods.geometry import belt_speed_m_per_s, open_belt, pull_n

_WIDER = "Use a wider belt, larger pulleys or a stronger type."


@method("extremultus", FlatDriveCase, FlatDrive)
def flat_drive(case: FlatDriveCase, sheet: Worksheet) -> None:
    """A flat belt that transmits power between two pulleys (Extremultus 9)."""
    coating = check_coating(sheet, case.tension_member, case.coating)
    driver_mm, driven_mm = case.driver_diameter_mm, case.driven_diameter_mm
    path = open_belt(driver_mm, driven_mm, case.centre_distance_mm)
    speed = belt_speed_m_per_s(driver_mm, case.driver_speed_rpm)
    pull = pull_n(case.power_kw, speed)
    factor = _find_operating_factor(case, sheet)
    reference = pull * factor
    sheet.put(
        driver_wrap_deg=path.driver_wrap_deg,
        driven_wrap_deg=path.driven_wrap_deg,
        driver_arc_mm=path.driver_arc_mm,
        driven_arc_mm=path.driven_arc_mm,
        free_span_mm=path.free_span_mm,
        length_mm=path.length_mm,
        driven_speed_rpm=case.driver_speed_rpm * driver_mm / driven_mm,
        belt_speed_m_per_s=speed,
        effective_pull_n=pull,
        operating_factor=factor,
        reference_force_n=reference,
        bending_hz=2 * 1000 * speed / path.length_mm,
    )
    small_mm, large_mm = (driver_mm, driven_mm) if driver_mm < driven_mm else (driven_mm, driver_mm)
    small_rpm, ratio = case.driver_speed_rpm * driver_mm / small_mm, large_mm / small_mm
    sheet.terms.update(small_diameter_mm=small_mm, small_speed_rpm=small_rpm, ratio=ratio)
    check_surroundings(sheet, case.tension_member, coating)
    text = "Longitudinal resonance is unchecked: it needs a {:g} % margin, and has no formula (9.8)."
    sheet.warn(text, sheet.constant("longitudinal_margin_pct"))

    belt = choose_belt(case, sheet, coating, small_mm, min(path.driver_wrap_deg, path.driven_wrap_deg), speed)
    safe_mm = reference / belt.safe_pull_n_per_mm
    sheet.terms["safe_pull_n_per_mm"] = belt.safe_pull_n_per_mm
    sheet.put(min_width_mm=reference / belt.pull_n_per_mm, safe_width_mm=safe_mm)
    sheet.results["width_mm"] = width = case.width_mm or _choose_width_mm(case, sheet, belt, safe_mm)
    sheet.at_least("width", "The width", width, safe_mm, " mm", _WIDER)
    flat_fitting.specify_belt_and_pulleys(case, sheet, width, path.length_mm, belt.elongation_pct, ratio)

    if case.shaft_load_1pct_n_per_mm is None:
        text = "Slip and shaft loads are unchecked: give shaft_load_1pct_n_per_mm from the data sheet."
        sheet.flag("slack_side", text)
        inputs = *flat_vibration.INPUTS, "max_shaft_load_n", "running_in_ratio"
        sheet.unused("it needs shaft_load_1pct_n_per_mm", *inputs)
    elif forces := _compute_forces_n(case, sheet, belt, case.shaft_load_1pct_n_per_mm * width, pull):
        flat_vibration.check_resonance(case, sheet, width, path.free_span_mm, *forces)


def _choose_width_mm(case: FlatDriveCase, sheet: Worksheet, belt: Belt, least_mm: float) -> float:
    """The narrowest width that carries the pull, and if possible stays taut and clear of resonance."""
    narrowest_mm = round_up_width_mm(sheet, least_mm, _WIDER)
    if (stiffness := case.shaft_load_1pct_n_per_mm) is None:
        return narrowest_mm
    pull, span_mm = sheet.results["effective_pull_n"], sheet.results["free_span_mm"]
    widths = standard_widths_mm(sheet)
    for width in widths[widths.index(narrowest_mm) :]:
        static = belt.elongation_pct * stiffness * width
        is_taut = belt.base_elongation_pct * stiffness * width > pull  # at speed too
        if is_taut and not flat_vibration.resonates(case, sheet, span_mm, width, static, pull):
            if width > narrowest_mm:
                sheet.warn("{:g} mm would carry the pull, but would slip or resonate.", narrowest_mm)
            return width
    return narrowest_mm


def _find_operating_factor(case: FlatDriveCase, sheet: Worksheet) -> float:
    least: dict[str, float] = {}
    if case.duty:
        least["duty_factor"] = sheet.cell("duty_factor", "operating_factor", "c2", duty=case.duty)
    if case.motor or case.min_operating_factor:
        name = "min_operating_factor"
        least[name] = sheet.cell(name, "motor_factor", "min_c2", motor=case.motor)
    factor = sheet.own("operating_factor")
    if factor is None:
        case.need("duty", "and motor, or operating_factor")
        factor = max(least.values())
        sheet.formulas["operating_factor"] = f"max({', '.join(least)})" if len(least) > 1 else "duty_factor"
    elif least:
        sheet.at_least(
            "operating_factor", "c2", factor, max(least.values()), "", "Raise it for this duty and motor."
        )
    for name, table, column in ("duty", "operating_factor", "c2"), ("motor", "motor_factor", "min_c2"):
        if name not in sheet.given and factor * ROUNDING < (most := sheet.greatest(table, column)):
            text = "The operating factor, {0:g}, is unchecked: the {1} may call for up to {2:g}. Give {1}."
            sheet.flag(f"{name}_factor", text, factor, name, most)
    return factor


def _compute_forces_n(
    case: FlatDriveCase, sheet: Worksheet, belt: Belt, stiffness_n: float, pull: float
) -> tuple[float, float] | None:
    """Compute the shaft loads. Returns the tight side's and the slack side's force, if that is taut."""
    static = belt.elongation_pct * stiffness_n
    ratio = sheet.cell("running_in_ratio", "running_in", "c_initial", tension_member=case.tension_member)
    tight, slack = (static + pull) / 2, (static - pull) / 2
    sheet.put(
        static_shaft_load_n=static,
        dynamic_shaft_load_n=belt.base_elongation_pct * stiffness_n,
        initial_shaft_load_n=ratio * static,
        tight_side_force_n=tight,
        slack_side_force_n=slack,
    )
    if case.max_shaft_load_n:
        flat_fitting.plan_tensioning(sheet, case.max_shaft_load_n, belt.elongation_pct, static, ratio)
    cure = "The belt would slip: use a wider or stiffer one."
    is_taut = sheet.check("slack_side", slack > 0, "The slack side carries {:.6g} N.", cure, slack)
    if is_taut and sheet.results["dynamic_shaft_load_n"] <= pull:
        sheet.flag("slack_side", "At speed the shaft load is below the pull. {}", cure)
    return (tight, slack) if is_taut else None
