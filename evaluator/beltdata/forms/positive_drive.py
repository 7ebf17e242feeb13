"""Inputs and results of `positive-drive`."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from beltdata.calc.case import Case
from beltdata.calc.fields import Number, choice, flag, listed, number, optional, parsed, reading
from beltdata.calc.result import Result, step
from beltdata.errors import InputError
from beltdata.forms import choices
from beltdata.reader.bundle import BundleReader

_LENGTH, _INCLINE = Number("", unit="m"), Number("", least=-90, most=90, unit="°")


class Section(NamedTuple):
    """A straight part of a swan-neck conveyor."""

    length_m: float
    incline_deg: float


def _parse_sections(value: Any, bundle: BundleReader) -> tuple[Section, ...]:
    if isinstance(value, str):
        value = [
            part.split("@")
            for part in re.split(r"[;,]?\s+(?=[\d.+-])|[;|]\s*", re.sub(r"\s*@\s*", "@", value))
            if part
        ]
    try:
        pairs = [Section(**part) if isinstance(part, Mapping) else Section(*part) for part in value]
    except TypeError:
        pairs = []
    if not pairs or any(isinstance(part, str) for part in value):
        raise InputError(
            'give each as length_m@incline_deg, such as "1@0 3@45 1@0", or a list of such pairs.'
        )
    return tuple(
        Section(_LENGTH.parse(length, bundle), _INCLINE.parse(slope, bundle)) for length, slope in pairs
    )


class PositiveDriveCase(Case):
    layout: choices.Layout = choice("Kind of conveyor")
    width_mm: float = number("Belt width b")
    belt_mass_kg_per_m: float = number("Mass of each metre of belt, mb")
    line_load_kg_per_m: float = number("Goods on each metre, mp", least=0)
    belt_speed_m_per_s: float = number("Belt speed v")
    conveyor_length_m: float | None = optional("Distance between the shafts, L")
    incline_deg: float = number("Slope α, negative downhill", default=0, least=-90, most=90)
    sections: Any = parsed('A swan-neck\'s parts as length_m@incline_deg: "1@0 3@45 1@0"', _parse_sections)
    trough_deg: float | None = optional("Trough angle, to be checked", least=0, most=90)
    transition_length_mm: float | None = optional("Flat run before and after the trough, to be checked")
    trough_support: choices.TroughSupport | None = choice(
        "Where a trough's sliders are, beside the rows of teeth", default=None
    )
    bend_radius_mm: float | None = optional("Radius of a swan-neck's bends")
    bend_guide: choices.BendGuide | None = choice(
        "What holds the belt down in a swan-neck's bends", default=None
    )
    drive_position: choices.DrivePosition | None = choice(
        "Where the drive is; on a slope it must be at the top", default=None
    )
    reversing: bool | None = flag("The belt runs both ways; without it, as omega_drive", None)
    slider: choices.Slider | None = choice(
        "What the belt slides on, for μ1", listed("slider", "soliflex.friction"), default=None
    )
    belt_surface: choices.BeltSurface | None = choice(
        "The belt's underside, for μ1", listed("belt_surface", "soliflex.friction"), default=None
    )
    dirty: bool = flag("The surroundings are dirty")
    scraper: bool = flag("A scraper cleans the belt")
    accumulation_length_m: float | None = optional("Length on which goods are held back, LA")
    accumulated_load_kg_per_m: float | None = optional("Goods held back on each metre, mA")
    accumulation_friction: float | None = optional("Friction between goods and belt, μ2")
    hours_per_day: float | None = optional("Daily use, for the service factor", most=24)
    oversized_sprocket: bool = flag("The sprockets are oversized")
    stiffness_1pct_n_per_mm: float | None = optional("Stiffness FE, from the belt's data sheet")
    efficiency: float | None = optional("Efficiency of the drive, η", most=1)
    belt: choices.SoliflexBelt | None = choice("Belt type", listed("belt", "soliflex.belts"), default=None)
    series: choices.Series | None = choice(
        "Series; without it, that of belt, or else pro", listed("series", "soliflex.belts"), default=None
    )
    sprocket_teeth: int | None = optional("Teeth of the sprocket; without it, the least", least=1, whole=True)
    omega_drive: bool = flag("The drive is an omega drive")
    omega_distance_mm: float | None = optional("Centre distance from an omega's pulleys to its sprocket")
    backflex_diameter_mm: float | None = optional("Smallest back-flex pulley, to be checked")
    tooth_rows: choices.ToothRows = choice("Rows of teeth: 2 for Duplex, 4 for Quattro", default=2)
    tooth_row_spacing_mm: float | None = optional("Spacing of the rows of teeth, if not the standard")
    cleats: bool | None = flag("The belt has cleats", None)
    cleat_thickness_mm: float | None = optional("Thickness of standard cleats")
    cleat_pitch_mm: float | None = optional("Distance between cleats, to be checked")
    cleat_gap_mm: float | None = optional("Gap in the middle of wide cleats, for a support roller")
    side_wall_height_mm: float | None = optional("Height of Bordoflex side walls")
    pretension_pct: float | None = optional("Pretension, to be checked", least=0)
    measured_length_mm: float | None = optional("The belt's path; without it, 2·L and the sprocket's girth")
    temperature_c: float | None = optional("Working temperature; without it, a room's", least=-273)
    aggressive_chemicals: bool = flag("Chlorine cleaners or other aggressive chemicals reach the belt")
    fitting_temperature_c: float | None = optional(
        "Temperature at fitting; without it, room temperature", least=-273
    )
    friction: float | None = reading("Friction μ1, in place of slider and belt_surface", "higher")
    service_factor: float | None = reading("Service factor SF; needed when dirty or fast", "lower", most=1)
    min_sprocket_teeth: float | None = reading("Fewest teeth for the belt", "higher", whole=True, least=1)
    sprocket_diameter_mm: float | None = reading("Diameter of the sprocket")
    sprocket_count: float | None = reading("Sprockets on a shaft", "higher", whole=True, least=1)
    min_support_rollers: float | None = reading(
        "Fewest support rollers on a shaft", "higher", whole=True, least=0
    )
    max_cleat_thickness_mm: float | None = reading("Thickest standard cleat", "lower")
    max_side_wall_height_mm: float | None = reading("Highest side wall", "lower")
    max_pretension_pct: float | None = reading("Greatest pretension", "lower", least=0)
    min_temperature_c: float | None = reading("The belt's lowest temperature", "higher", least=-273)
    max_temperature_c: float | None = reading("The belt's highest temperature", "lower", least=-273)
    expansion_mm_per_m_per_k: float | None = reading("Thermal expansion α", "higher")


class PositiveDrive(Result):
    friction_pull_n: float | None = step("Pull from friction F1", "7.3 [7]")
    gravity_pull_n: float | None = step("Pull from gravity F2", "7.3 [8]")
    scraper_pull_n: float | None = step("Pull of a scraper F3", "7.2 [4]")
    accumulation_pull_n: float | None = step("Pull of goods held back F4", "7.2 [5]")
    loaded_pull_n: float | None = step("Pull of the loaded belt; negative when it brakes", "7.2 [6]")
    empty_pull_n: float | None = step("Pull of the empty belt", "7.2 [6]")
    braking: bool | None = step("The load can drive the belt", "7.3")
    effective_pull_n: float | None = step("Belt load FB, in the worst state", "7.2 [6]")
    service_factor: float | None = step("Service factor SF", "7.1")
    min_stiffness_1pct_n_per_mm: float | None = step(
        "FE that this width needs", "7.1 [2]", "effective_pull_n / (load_factor * width_mm * service_factor)"
    )
    allowable_pull_n: float | None = step(
        "Allowable load Fall", "7.1 [1]", "load_factor * width_mm * stiffness_1pct_n_per_mm * service_factor"
    )
    drum_power_kw: float | None = step("Power at the sprockets", "7.5 [11]")
    motor_power_kw: float | None = step("Motor power P", "7.5 [11]")
    needs_cleats: bool | None = step(
        "Too steep for a smooth belt", "4.10", "steepest_deg > max_smooth_incline_deg"
    )
    min_bend_radius_mm: float | None = step("Least radius of a swan-neck's bends", "5.3")
    needs_wheels: bool | None = step(
        "Too fast for shoes in those bends", "5.3", "belt_speed_m_per_s > max_shoe_speed_m_per_s"
    )
    min_transition_length_mm: float | None = step(
        "Least flat run before and after the trough", "5.4", "min_transition_widths * width_mm"
    )
    omega_min_distance_mm: float | None = step(
        "Least distance from an omega's pulleys to its sprocket", "5.5"
    )
    omega_clear_distance_mm: float | None = step(
        "Distance that keeps an omega's pulleys a diameter clear",
        "5.1",
        "sprocket_diameter_mm + backflex_diameter_mm",
    )
    max_pretension_pct: float | None = step("Greatest pretension", "8.1")
    scraper_pretension_pct: float | None = step("Pretension with a scraper", "4.8")
    min_sprocket_teeth: float | None = step("Fewest teeth for the belt and the drive", "8.1")
    sprocket_teeth: int | None = step("Teeth of the sprocket", "8.2")
    sprocket_diameter_mm: float | None = step("Diameter of the sprocket", "8.2")
    min_backflex_mm: float | None = step("Least back-flex pulley", "8.1")
    return_support_spacing_m: float | None = step("Distance between the return run's supports", "4.7")
    sprocket_count: float | None = step("Sprockets on a shaft", "8.1")
    support_rollers: int | None = step("Support rollers on a shaft", "8.1, 4.6.3")
    roller_spacing_mm: float | None = step("Spacing of the rollers, from a sprocket to the edge", "4.6.3")
    max_cleat_thickness_mm: float | None = step("Thickest standard cleat", "8.2")
    ropanyl_cleat: str | None = step("Largest Ropanyl cleat", "8.2")
    amtel_cleat: str | None = step("Largest Amtel cleat", "8.2")
    max_side_wall_height_mm: float | None = step("Highest side wall", "8.2")
    belt_pitches: int | None = step(
        "Whole pitches that reach the path",
        "3",
        "ceil((2 * 1000 * conveyor_length_m + pi * sprocket_diameter_mm) / pitch_mm)",
    )
    length_mm: float | None = step("Belt length", "3", "belt_pitches * pitch_mm")
    thermal_expansion_mm_per_m: float | None = step(
        "Thermal expansion of a metre",
        "4.9.1",
        "expansion_mm_per_m_per_k * (temperature_c - fitting_temperature_c)",
    )
    thermal_expansion_mm: float | None = step(
        "Thermal expansion ΔL", "4.9.1", "thermal_expansion_mm_per_m * length_mm / 1000"
    )
