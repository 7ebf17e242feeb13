"""Ammeraal Beltech Soliflex PRO, 5 and 7: the load on a positively driven belt."""

from itertools import accumulate
from math import cos, isclose, radians, sin

from beltdata.calc.method import method
from beltdata.calc.sheet import Gap, Sheet
from beltdata.errors import InputError
from beltdata.forms.positive_drive import PositiveDrive, PositiveDriveCase, Section
from beltdata.methods.positive_parts import choose_parts
from beltdata.methods.pulls import governing_pull_n, put_power


@method("soliflex", PositiveDriveCase, PositiveDrive)
def positive_drive(case: PositiveDriveCase, sheet: Sheet) -> None:
    """A toothed homogeneous conveyor belt on sprockets (Soliflex PRO)."""
    sections = _sections(case, sheet)
    if case.belt and case.belt_surface and case.belt_surface.rpartition("_")[2] not in case.belt:
        raise InputError(f"belt_surface: {case.belt_surface} is not of the material of {case.belt}.")
    with sheet.essential():
        pull = _pull_n(case, sheet, sections)
        put_power(sheet, pull, case.belt_speed_m_per_s, case.efficiency)
        _allowable(case, sheet, pull)
    steepest_deg = max(abs(section.incline_deg) for section in sections)
    needs_cleats = steepest_deg > sheet.constant("max_smooth_incline_deg")
    sheet.put(needs_cleats=needs_cleats)
    _limits(case, sheet, steepest_deg, needs_cleats)
    has_cleats = bool(case.cleats or case.cleat_thickness_mm or (needs_cleats and case.cleats is None))
    choose_parts(case, sheet, sum(section.length_m for section in sections), has_cleats)


def _sections(case: PositiveDriveCase, sheet: Sheet) -> tuple[Section, ...]:
    if case.layout == "horizontal" and case.incline_deg:
        raise InputError("incline_deg: a horizontal conveyor has no slope. Give layout=inclined.")
    if case.trough_deg and case.layout != "troughed":
        raise InputError("trough_deg is for layout=troughed. Remove it, or change layout.")
    if case.sections is None:
        if case.layout == "swan_neck":
            sheet.warn(
                "The whole length is taken at incline_deg. Give sections to sum the swan-neck's parts."
            )
        return (Section(case.need("conveyor_length_m", "or, for a swan-neck, sections"), case.incline_deg),)
    if case.layout != "swan_neck":
        raise InputError("sections are for layout=swan_neck. Give conveyor_length_m, or change layout.")
    total_m = sum(section.length_m for section in case.sections)
    if case.incline_deg or not isclose(case.conveyor_length_m or total_m, total_m):
        raise InputError("sections hold the lengths and slopes. Remove conveyor_length_m and incline_deg.")
    return tuple(case.sections)


def _pull_n(case: PositiveDriveCase, sheet: Sheet, sections: tuple[Section, ...]) -> float:
    if case.friction is None:
        case.need("slider", "and belt_surface, or friction")
        case.need("belt_surface", "with slider")
    friction = sheet.cell(
        "friction", "friction", "friction", slider=case.slider, belt_surface=case.belt_surface
    )
    gravity, dirt = (
        sheet.constant("gravity_m_per_s2"),
        sheet.constant("dirty_friction_factor") if case.dirty else 1,
    )
    # For each section, the pull of one kilogram a metre.
    sliding = [friction * dirt * length * gravity * cos(radians(slope)) for length, slope in sections]
    lifting = [length * gravity * sin(radians(slope)) for length, slope in sections]
    mass = case.belt_mass_kg_per_m + case.line_load_kg_per_m
    scraper = sheet.constant("scraper_load_n_per_m") * case.width_mm / 1000 if case.scraper else 0.0
    held = dirt * gravity * _held_back_kg(case, sections)
    sheet.put(
        friction_pull_n=mass * sum(sliding),
        gravity_pull_n=mass * sum(lifting),
        scraper_pull_n=scraper,
        accumulation_pull_n=held,
    )
    along = list(accumulate(map(sum, zip(sliding, lifting, strict=True))))
    loaded, empty = mass * along[-1] + scraper + held, case.belt_mass_kg_per_m * along[-1] + scraper
    # The catalogue only sums. Where a section runs downhill, the load peaks before the end.
    return governing_pull_n(sheet, loaded, empty, mass * max(along) + held, mass * min(along) + scraper)


def _held_back_kg(case: PositiveDriveCase, sections: tuple[Section, ...]) -> float:
    """μ2·LA·mA."""
    case.together("accumulation_length_m", "accumulated_load_kg_per_m", "accumulation_friction")
    length_m = case.accumulation_length_m or 0
    if length_m > sum(section.length_m for section in sections if not section.incline_deg):
        raise InputError(
            "accumulation_length_m exceeds the level length. The catalogue has no accumulation on a slope."
        )
    return length_m * (case.accumulated_load_kg_per_m or 0) * (case.accumulation_friction or 0)


def _allowable(case: PositiveDriveCase, sheet: Sheet, pull: float) -> None:
    fastest, daily_use = sheet.constant("max_speed_m_per_s"), None
    if case.belt_speed_m_per_s > fastest:
        sheet.warn(f"The belts are tested up to {fastest:g} m/s: consult the maker (4).")
    if case.service_factor is None:
        if case.dirty or case.belt_speed_m_per_s >= fastest:
            scope = f"clean surroundings and speeds below {fastest:g} m/s"
            raise Gap(
                "service_factor",
                f"The service factors cover only {scope}. Consult the maker, and give service_factor.",
            )
        hours, parting = (
            case.need("hours_per_day", "or service_factor"),
            sheet.constant("long_use_hours_per_day"),
        )
        daily_use = "short" if hours < parting else "long"
        if hours == parting:
            sheet.warn(
                f"Exactly {parting:g} hours a day is in neither row of the service factors. "
                "The lower is taken."
            )
    # The footnote puts any conveyor with back-flex rollers in the swan-neck's column.
    layout = "swan_neck" if case.omega_drive else case.layout
    service = sheet.put_cell(
        "service_factor", "service_factor", "service_factor", daily_use=daily_use, layout=layout
    )
    load_factor = sheet.constant(
        "load_factor_oversized" if case.oversized_sprocket else "load_factor_standard"
    )
    per_stiffness = load_factor * case.width_mm * service
    sheet.put(min_stiffness_1pct_n_per_mm=pull / per_stiffness)
    if case.stiffness_1pct_n_per_mm is None:
        sheet.warn("The belt's load is unchecked: give stiffness_1pct_n_per_mm from the data sheet.")
        return
    allowable = per_stiffness * case.stiffness_1pct_n_per_mm
    sheet.put(allowable_pull_n=allowable)
    detail = f"The belt's load is {pull:.6g} N; it must stay below {allowable:.6g} N."
    sheet.check("load", pull < allowable, detail, "Use a wider or stiffer belt, or oversized sprockets.")


def _limits(case: PositiveDriveCase, sheet: Sheet, steepest_deg: float, needs_cleats: bool) -> None:
    if needs_cleats:
        detail = (
            f"Beyond {sheet.constant('max_smooth_incline_deg'):g}° the goods slide on a smooth belt (4.10)."
        )
        if case.cleats is None and case.cleat_thickness_mm is None:
            sheet.warn(f"{detail} It needs cleats.")
        else:
            sheet.check("cleats", case.cleats is not False, detail, "Add cleats.")
    if case.slider == "stainless_steel" and not (case.belt or "").startswith("tpe"):
        case.need("belt_surface", "with a steel slider, on which smooth TPU must not run")
    if case.slider == "stainless_steel" and case.belt_surface == "smooth_tpu":
        detail = "Smooth TPU must not slide on steel (4.10)."
        sheet.check("slider", False, detail, "Use HDPE sliders, TPE, or TPU with a diamond profile.")
    if case.layout == "swan_neck":
        most_deg, widest_mm = (
            sheet.constant("swan_neck_max_incline_deg"),
            sheet.constant("swan_neck_max_width_mm"),
        )
        sheet.at_most("incline", "The slope", steepest_deg, most_deg, "°", "Make it flatter.")
        sheet.at_most(
            "swan_neck_width", "The width", case.width_mm, widest_mm, " mm", "For more, consult the maker."
        )
        if steepest_deg < (least_deg := sheet.constant("swan_neck_min_incline_deg")):
            sheet.warn(f"Swan-neck conveyors usually rise at {least_deg:g}° or more (5.3).")
    if case.layout == "troughed":
        most_deg = sheet.constant("max_trough_deg")
        if case.trough_deg is None:
            sheet.warn(f"The trough angle is unchecked; it may be {most_deg:g}° at most. Give trough_deg.")
        else:
            sheet.at_most("trough", "The trough angle", case.trough_deg, most_deg, "°", "Make it flatter.")
        if case.line_load_kg_per_m > (heaviest := sheet.constant("trough_outer_support_load_kg_per_m")):
            sheet.warn(f"Above {heaviest:g} kg/m a trough needs a slider between the rows of teeth (5.4).")
    most_pct = sheet.put_cell("max_pretension_pct", "pretension", "max_pretension_pct", execution="standard")
    if case.pretension_pct is not None:
        sheet.at_most(
            "pretension", "The pretension", case.pretension_pct, most_pct, " %", "Slacken the belt."
        )
    if case.scraper:
        sheet.put(scraper_pretension_pct=(needed_pct := sheet.constant("scraper_pretension_pct")))
        if case.pretension_pct is not None:
            cure = "A scraper needs it: tighten the belt."
            sheet.at_least(
                "scraper_pretension", "The pretension", case.pretension_pct, needed_pct, " %", cure
            )
