"""Forbo Siegling Extremultus, 9.4 and 9.8: a flat belt on two pulleys."""

from math import sqrt

from beltdata.calc.method import method
from beltdata.calc.sheet import Sheet
from beltdata.forms.flat_drive import FlatDrive, FlatDriveCase
from beltdata.methods import flat_fitting
from beltdata.methods.flat_belt import choose_belt, standard_width_mm
from beltdata.methods.geometry import belt_speed_m_per_s, open_belt, pull_n


@method("extremultus", FlatDriveCase, FlatDrive)
def flat_drive(case: FlatDriveCase, sheet: Sheet) -> None:
    """A flat belt that transmits power between two pulleys (Extremultus 9)."""
    path = open_belt(case.driver_diameter_mm, case.driven_diameter_mm, case.centre_distance_mm)
    speed = belt_speed_m_per_s(case.driver_diameter_mm, case.driver_speed_rpm)
    pull = pull_n(case.power_kw, speed)
    factor = _operating_factor(case, sheet)
    bending_hz = 2 * 1000 * speed / path.length_mm
    sheet.put(
        path._asdict(),
        driven_speed_rpm=case.driver_speed_rpm * case.driver_diameter_mm / case.driven_diameter_mm,
        belt_speed_m_per_s=speed,
        effective_pull_n=pull,
        operating_factor=factor,
        reference_force_n=pull * factor,
        bending_hz=bending_hz,
    )
    small_mm = min(case.driver_diameter_mm, case.driven_diameter_mm)
    _limits(case, sheet, small_mm, speed, bending_hz)

    belt = choose_belt(case, sheet, small_mm, min(path.driver_wrap_deg, path.driven_wrap_deg), speed)
    safe_mm = pull * factor / belt.safe_pull_n_per_mm
    sheet.put(min_width_mm=pull * factor / belt.pull_n_per_mm, safe_width_mm=safe_mm)
    cure = "Use a wider belt, larger pulleys or a stronger type."
    width = case.width_mm or standard_width_mm(sheet, safe_mm, cure)
    sheet.put(width_mm=width)
    sheet.at_least("width", "The width", width, safe_mm, " mm", cure)
    flat_fitting.order_and_pulleys(case, sheet, width, path.length_mm, belt.elongation_pct)

    if case.shaft_load_1pct_n_per_mm is None:
        sheet.warn(
            "Shaft loads and resonance are unchecked: give shaft_load_1pct_n_per_mm from the data sheet."
        )
        return
    stiffness_n = case.shaft_load_1pct_n_per_mm * width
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
    flat_fitting.tensioning(case, sheet, belt.elongation_pct, static, ratio)
    cure = "The belt would slip: use a wider or stiffer one."
    if sheet.check("slack_side", slack > 0, f"The slack side carries {slack:.6g} N.", cure):
        _resonance(case, sheet, width, path.free_span_mm, {"tight_side": tight, "slack_side": slack})


def _operating_factor(case: FlatDriveCase, sheet: Sheet) -> float:
    least = []
    if case.duty:
        least.append(sheet.cell("duty_factor", "operating_factor", "c2", duty=case.duty))
    if case.motor or case.min_operating_factor:
        least.append(sheet.cell("min_operating_factor", "motor_factor", "min_c2", motor=case.motor))
    if own := sheet.own("operating_factor"):
        if least:
            sheet.at_least("operating_factor", "c2", own, max(least), "", "Raise it for this duty and motor.")
        return own
    case.need("duty", "and motor, or operating_factor")
    if len(least) == 1:
        sheet.warn("The motor may call for a higher operating factor than the duty does: give motor.")
    return float(max(least))


def _limits(case: FlatDriveCase, sheet: Sheet, small_mm: float, speed: float, bending_hz: float) -> None:
    if case.min_pulley_diameter_mm:
        cure = "Use a larger pulley or a thinner belt."
        sheet.at_least(
            "pulley_diameter", "The small pulley", small_mm, case.min_pulley_diameter_mm, " mm", cure
        )
    if case.coating[0] not in "GL":
        sheet.warn("The method is for a rubber (G) or leather (L) underside on steel or cast iron (9.1).")
    if speed > (limit := sheet.constant("ordinary_pulley_speed_m_per_s")):
        sheet.warn(f"Above {limit:g} m/s the pulleys must be special, such as balanced steel (8.2).")
    if bending_hz > (limit := sheet.constant("consult_bending_hz")):
        sheet.warn(
            f"The bending frequency, {bending_hz:.1f} Hz, is above {limit:g} Hz: consult the maker (9.8)."
        )
    sheet.warn(
        "Longitudinal resonance is unchecked: it needs a "
        f"{sheet.constant('longitudinal_margin_pct'):g} % margin, "
        "and has no formula. For piston compressors, water turbines and frame saws, consult the maker (9.8)."
    )


def _resonance(
    case: FlatDriveCase, sheet: Sheet, width_mm: float, span_mm: float, forces_n: dict[str, float]
) -> None:
    excitation_hz = None
    if case.excitations_per_rev and case.excitation_speed_rpm:
        excitation_hz = case.excitation_speed_rpm / 60 * case.excitations_per_rev
        sheet.put(excitation_hz=excitation_hz)
    if excitation_hz is None or case.belt_mass_kg_per_m2 is None:
        names = ("belt_mass_kg_per_m2", "excitations_per_rev", "excitation_speed_rpm")
        absent = ", ".join(name for name in names if name not in sheet.given)
        sheet.warn(f"Transverse resonance is unchecked: give {absent}.")
    if case.belt_mass_kg_per_m2 is None:
        return
    mass = case.belt_mass_kg_per_m2 * width_mm / 1000
    sheet.put(belt_mass_kg_per_m=mass)
    for side, force in forces_n.items():
        sheet.results[f"{side}_hz"] = natural_hz = 1000 / span_mm * sqrt(force / (4 * mass))
        if excitation_hz is not None:
            sheet.at_least(
                f"{side}_resonance",
                "The excitation's distance from the span's natural frequency",
                100 * abs(excitation_hz - natural_hz) / natural_hz,
                sheet.constant("transverse_margin_pct"),
                " %",
                "Change the centre distance or the tension, or add a steadying roller.",
            )
