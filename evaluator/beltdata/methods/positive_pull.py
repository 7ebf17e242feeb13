"""Soliflex PRO, 7.2 to 7.4: the load on a positively driven belt, in its worst state."""

from functools import lru_cache, partial
from math import cos, radians, sin

from beltdata.calc.sheet import Worksheet
from beltdata.errors import InputError
from beltdata.forms.positive_drive import PositiveDriveCase, Section
from beltdata.methods.pulls import Pull, check_braking_readings, select_governing_pull_n

_LOADED, _EMPTY = "(belt_mass_kg_per_m + line_load_kg_per_m)", "belt_mass_kg_per_m"
_HELD = (
    "accumulation_friction * dirt_factor * accumulation_length_m * accumulated_load_kg_per_m"
    " * gravity_m_per_s2"
)
# A section's number, whether it is loaded, and 1 or -1 for the way that the belt runs.
Part = tuple[int, bool, int]


def compute_pull_n(case: PositiveDriveCase, sections: tuple[Section, ...], sheet: Worksheet) -> float:
    surface = case.belt_surface or sheet.assumed.get("belt_surface")
    pull_n = partial(_find_worst_pull_n, case, sections, surface)
    if case.friction is None:
        case.need("slider", "and belt_surface, or friction")
        if surface is None:
            case.need("belt_surface", "with slider")
    elif case.slider and surface:
        return check_braking_readings(sheet, pull_n, "friction")
    elif any(slope < 0 or (slope and (case.reversing or case.omega_drive)) for _, slope in sections):
        sheet.refer("Downhill your friction helps to brake. To confirm it, give slider and belt_surface.")
    return pull_n(sheet)


def _find_worst_pull_n(
    case: PositiveDriveCase, sections: tuple[Section, ...], surface: str | None, sheet: Worksheet
) -> float:
    friction = sheet.cell("friction", "friction", "friction", slider=case.slider, belt_surface=surface)
    gravity = sheet.constant("gravity_m_per_s2")
    sheet.terms["dirt_factor"] = dirt = sheet.constant("dirty_friction_factor") if case.dirty else 1
    # For each section, the pull of one kilogram a metre.
    sliding, lifting = [], []
    for number, (length, slope) in enumerate(sections, 1):
        sheet.terms[f"length_{number}_m"], sheet.terms[f"incline_{number}_deg"] = length, slope
        sliding.append(friction * dirt * length * gravity * cos(radians(slope)))
        lifting.append(length * gravity * sin(radians(slope)))
    belt_kg, full_kg = case.belt_mass_kg_per_m, case.belt_mass_kg_per_m + case.line_load_kg_per_m
    formulas = _write_sum_formulas(len(sections))
    sheet.work("friction_pull_n", full_kg * sum(sliding), formulas[0])
    sheet.work("gravity_pull_n", full_kg * sum(lifting), formulas[1])
    scraper, held = _add_scraper_n(case, sheet), _add_accumulation_n(case, sheet, sections, dirt * gravity)
    along = sum(sliding) + sum(lifting)
    loaded = (
        full_kg * along + scraper + held,
        "friction_pull_n + gravity_pull_n + scraper_pull_n + accumulation_pull_n",
    )
    empty = belt_kg * along + scraper, formulas[2]

    sheet.assumed["reversing"] = reversing = case.omega_drive if case.reversing is None else case.reversing
    states: list[Pull] = []
    least = min(loaded[0] - held, empty[0])
    # The catalogue only sums. Where a section falls, the load peaks before the end, and with that one empty.
    for way in ((1, -1) if reversing else (1,)) if any(lifting) else ():
        pulls = [slide + way * lift for slide, lift in zip(sliding, lifting, strict=True)]
        most, parts = _find_greatest_run([(full_kg if pull > 0 else belt_kg) * pull for pull in pulls])
        formula = _write_run_formula(tuple((at + 1, pulls[at] > 0, way) for at in parts))
        states.append((most + scraper + held, f"{formula} + scraper_pull_n + accumulation_pull_n"))
        # Dirt helps to brake, but not on the day that the conveyor is cleaned.
        pulls = [slide / dirt + way * lift for slide, lift in zip(sliding, lifting, strict=True)]
        brakes = [(full_kg if pull < 0 else belt_kg) * -pull for pull in pulls]
        most, parts = _find_greatest_run(brakes)
        formula = _write_run_formula(tuple((at + 1, pulls[at] < 0, way) for at in parts), "friction")
        states.append((scraper - most, f"{formula} + scraper_pull_n"))
        least = min(least, scraper - sum(brakes))
    return select_governing_pull_n(sheet, loaded, empty, states, least)


def _find_greatest_run(pulls: list[float]) -> tuple[float, range]:
    """Find the neighbouring sections whose sum is greatest (Kadane's algorithm): a belt takes no thrust."""
    best, start, total = (pulls[0], range(1)), 0, 0.0
    for end, pull in enumerate(pulls):
        if total < 0:
            start, total = end, 0.0
        total += pull
        if total > best[0]:
            best = total, range(start, end + 1)
    return best


@lru_cache(maxsize=256)
def _write_run_formula(parts: tuple[Part, ...], friction: str = "friction * dirt_factor") -> str:
    terms = (
        f"{_LOADED if is_loaded else _EMPTY} * length_{at}_m * ({friction} * "
        f"cos(incline_{at}_deg°) {'+' if way > 0 else '-'} sin(incline_{at}_deg°))"
        for at, is_loaded, way in parts
    )
    return f"gravity_m_per_s2 * ({' + '.join(terms)})"


@lru_cache(maxsize=16)
def _write_sum_formulas(count: int) -> tuple[str, str, str]:
    """The formulas of the pull from friction, the pull from gravity, and the empty belt's pull."""
    numbers = range(1, count + 1)
    level, rise = (
        " + ".join(f"length_{at}_m * {function}(incline_{at}_deg°)" for at in numbers)
        for function in ("cos", "sin")
    )
    return (
        f"friction * dirt_factor * {_LOADED} * gravity_m_per_s2 * ({level})",
        f"{_LOADED} * gravity_m_per_s2 * ({rise})",
        f"{_write_run_formula(tuple((at, False, 1) for at in numbers))} + scraper_pull_n",
    )


def _add_scraper_n(case: PositiveDriveCase, sheet: Worksheet) -> float:
    if not case.scraper:
        return sheet.work("scraper_pull_n", 0.0, "0")
    pull = sheet.constant("scraper_load_n_per_m") * case.width_mm / 1000
    return sheet.work("scraper_pull_n", pull, "scraper_load_n_per_m * width_mm / 1000")


def _add_accumulation_n(
    case: PositiveDriveCase, sheet: Worksheet, sections: tuple[Section, ...], factor: float
) -> float:
    case.together("accumulation_length_m", "accumulated_load_kg_per_m", "accumulation_friction")
    if (length_m := case.accumulation_length_m) is None:
        return sheet.work("accumulation_pull_n", 0.0, "0")
    if length_m > sum(section.length_m for section in sections if not section.incline_deg):
        raise InputError(
            "accumulation_length_m exceeds the level length. The catalogue has no accumulation on a slope.",
            field="accumulation_length_m",
        )
    if (per_metre_kg := case.accumulated_load_kg_per_m or 0) < case.line_load_kg_per_m:
        sheet.refer("accumulated_load_kg_per_m is below line_load_kg_per_m, though goods close up (7.2).")
    mass_kg = length_m * per_metre_kg
    return sheet.work("accumulation_pull_n", factor * mass_kg * (case.accumulation_friction or 0), _HELD)
