"""What the methods share: an open belt on two pulleys, speed, and forces round a drum."""

from math import acos, ceil, cos, degrees, pi, radians, sqrt
from typing import NamedTuple

from beltdata.errors import InputError


class OpenBelt(NamedTuple):
    driver_wrap_deg: float
    driven_wrap_deg: float
    driver_arc_mm: float
    driven_arc_mm: float
    free_span_mm: float
    length_mm: float


def open_belt(driver_diameter_mm: float, driven_diameter_mm: float, centre_distance_mm: float) -> OpenBelt:
    touching_mm = (driver_diameter_mm + driven_diameter_mm) / 2
    if centre_distance_mm <= touching_mm:
        raise InputError(
            f"centre_distance_mm: at {centre_distance_mm:g} the pulleys overlap. "
            f"It must be above {touching_mm:g}.",
            field="centre_distance_mm",
        )
    offset_mm = (driven_diameter_mm - driver_diameter_mm) / 2
    wrap = 2 * acos(offset_mm / centre_distance_mm)
    arc_mm, other_arc_mm = wrap * driver_diameter_mm / 2, (2 * pi - wrap) * driven_diameter_mm / 2
    span_mm, wrap_deg = sqrt(centre_distance_mm**2 - offset_mm**2), degrees(wrap)
    return OpenBelt(
        wrap_deg, 360 - wrap_deg, arc_mm, other_arc_mm, span_mm, arc_mm + other_arc_mm + 2 * span_mm
    )


def belt_speed_m_per_s(diameter_mm: float, speed_rpm: float) -> float:
    return pi * diameter_mm * speed_rpm / 60_000


def pull_n(power_kw: float, speed_m_per_s: float) -> float:
    return 1000 * power_kw / speed_m_per_s


def shaft_load_n(force_n: float, other_force_n: float, wrap_deg: float) -> float:
    """The resultant of the two belt forces on a drum."""
    return sqrt(max(0, force_n**2 + other_force_n**2 - 2 * force_n * other_force_n * cos(radians(wrap_deg))))


def whole_pitches(length_mm: float, pitch_mm: float) -> int:
    """The fewest that reach the length."""
    return ceil(round(length_mm / pitch_mm, 6))
