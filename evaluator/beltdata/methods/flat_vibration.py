"""Extremultus 9.8: the transverse resonance of a flat belt's two spans."""

from math import isclose, sqrt

from beltdata.calc.sheet import Worksheet
from beltdata.forms.flat_drive import FlatDriveCase

INPUTS = ("belt_mass_kg_per_m2", "excitations_per_rev", "excitation_speed_rpm")
PULSING_DUTIES = ("uneven", "heavy_shocks")
# A pulley's speed is often given rounded, or less its slip.
SPEED_ROUNDING = 0.05
_DISTANCE = "The excitation's distance from the span's natural frequency"
_CURE = "Change the centre distance or the tension, or add a steadying roller."


def _natural_hz(span_mm: float, force_n: float, mass_kg_per_m: float) -> float:
    return 1000 / span_mm * sqrt(force_n / (4 * mass_kg_per_m))


def resonates(
    case: FlatDriveCase, sheet: Worksheet, span_mm: float, width_mm: float, static_n: float, pull_n: float
) -> bool:
    if not (case.belt_mass_kg_per_m2 and case.excitations_per_rev and case.excitation_speed_rpm):
        return False
    excitation_hz = case.excitation_speed_rpm / 60 * case.excitations_per_rev
    mass, margin = case.belt_mass_kg_per_m2 * width_mm / 1000, sheet.constant("transverse_margin_pct") / 100
    # The forces at which the excitation is the margin above, and below, a span's natural frequency.
    resonant_n = 4 * mass * (excitation_hz * span_mm / 1000) ** 2
    least_n, most_n = resonant_n / (1 + margin) ** 2, resonant_n / (1 - margin) ** 2
    return least_n < (static_n + pull_n) / 2 < most_n or least_n < (static_n - pull_n) / 2 < most_n


def check_resonance(
    case: FlatDriveCase, sheet: Worksheet, width_mm: float, span_mm: float, tight_n: float, slack_n: float
) -> None:
    excitation_hz = None
    if case.excitations_per_rev and (rpm := case.excitation_speed_rpm):
        sheet.results["excitation_hz"] = excitation_hz = rpm / 60 * case.excitations_per_rev
        if not (
            isclose(rpm, sheet.results["driven_speed_rpm"], rel_tol=SPEED_ROUNDING)
            or isclose(rpm, case.driver_speed_rpm, rel_tol=SPEED_ROUNDING)
        ):
            sheet.flag("transverse_resonance", "excitation_speed_rpm is the speed of neither pulley (9.4).")
    if excitation_hz is None or case.belt_mass_kg_per_m2 is None:
        absent = ", ".join(name for name in INPUTS if name not in sheet.given)
        if case.excitations_per_rev or case.excitation_speed_rpm or case.duty in PULSING_DUTIES:
            sheet.flag("transverse_resonance", "Transverse resonance is unchecked: give {}.", absent)
        else:
            sheet.warn("Transverse resonance is unchecked: give {}.", absent)
    if case.belt_mass_kg_per_m2 is None:
        return
    mass = case.belt_mass_kg_per_m2 * width_mm / 1000
    tight_hz, slack_hz = _natural_hz(span_mm, tight_n, mass), _natural_hz(span_mm, slack_n, mass)
    sheet.put(belt_mass_kg_per_m=mass, tight_side_hz=tight_hz, slack_side_hz=slack_hz)
    if excitation_hz is not None:
        margin = sheet.constant("transverse_margin_pct")
        for name, natural_hz in ("tight_side_resonance", tight_hz), ("slack_side_resonance", slack_hz):
            sheet.at_least(name, _DISTANCE, 100 * abs(excitation_hz / natural_hz - 1), margin, " %", _CURE)
