"""Inputs and results of `htd-tension`."""

from typing import Literal, cast

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, listed, number, optional, reading
from beltdata.calc.result import Result, Verdict, step
from beltdata.forms import choices


class HtdTensionCase(Case):
    pitch: choices.HtdPitch = choice("The belt's pitch", listed("pitch", "htd.test_force"))
    centre_distance_mm: float = number("Distance between the shafts, C")
    driver_diameter_mm: float = number("Pitch diameter of the driving pulley")
    driven_diameter_mm: float = number("Pitch diameter of the driven pulley")
    power_kw: float = number("Power of the motor, P")
    driver_speed_rpm: float = number("Speed of the driving pulley, n")
    width_mm: float | None = optional("Belt width B, for the test force")
    measured_deflection_mm: float | None = optional("Deflection measured under the test force", least=0)
    chart_reading: float | None = reading("Reading te/Lf × 1000 from the chart", "neither")
    test_force_n: float | None = reading("Test force Fe from the table", "neither")
    deflection_tolerance_pct: float | None = reading(
        "How far the measured deflection may be off", "lower", least=0
    )


class _Verdict(str):
    """The design's verdict. Release 1.0.0 kept the belt's tension under this name, so it equals that too."""

    tension: str | None = None
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return str(self) == other or (self.tension is not None and self.tension == other)

    def __ne__(self, other: object) -> bool:
        return not self == other


class HtdTension(Result):
    free_span_mm: float = step(
        "Free span Lf", "a", "sqrt(centre_distance_mm**2 - (driven_diameter_mm - driver_diameter_mm)**2 / 4)"
    )
    effective_pull_n: float = step(
        "Tangential force Fu", "b", "1000 * power_kw * 60000 / (pi * driver_diameter_mm * driver_speed_rpm)"
    )
    test_force_n: float | None = step("Fe, by pitch and width", "c")
    chart_reading: float | None = step("te/Lf × 1000 at Fu", "d")
    deflection_mm: float | None = step("Deflection te", "d", "chart_reading * free_span_mm / 1000")
    tension: Literal["too_tight", "correct", "too_slack"] | None = step(
        "The measured belt: too_tight, correct or too_slack", "d", name="verdict"
    )

    @property
    def verdict(self) -> Verdict:
        verdict = _Verdict(super().verdict)
        verdict.tension = self.tension
        return cast("Verdict", verdict)
