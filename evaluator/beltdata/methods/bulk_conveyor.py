"""Siegling Transilon: a conveyor for bulk goods. Its belt and drums are sized as for unit goods."""

from math import radians, sin, sqrt

from beltdata.calc.method import method
from beltdata.calc.sheet import Sheet
from beltdata.forms.bulk_conveyor import BulkConveyor, BulkConveyorCase
from beltdata.methods.pulls import governing_pull_n, put_power


@method("transilon", BulkConveyorCase, BulkConveyor)
def bulk_conveyor(case: BulkConveyorCase, sheet: Sheet) -> None:
    """A flat or troughed conveyor belt for bulk goods (Transilon)."""
    if case.sag_mm:
        case.need("belt_force_n", "to space the idlers for sag_mm")
    widest_mm = sheet.constant("max_idler_spacing_widths") * case.width_mm
    sheet.put(max_idler_spacing_mm=widest_mm)
    if case.incline_deg:
        with sheet.advisory():
            _incline_limit(case, sheet)
    load_kg = case.load_kg
    with sheet.essential():
        capacity = _capacity_m3_per_h(case, sheet)
        if case.material or case.density_t_per_m3:
            with sheet.advisory():
                lightest, densest = _densities_t_per_m3(case, sheet)
                sheet.put(mass_flow_t_per_h=capacity * lightest, max_mass_flow_t_per_h=capacity * densest)
                hours_on_belt = case.conveyor_length_m / case.belt_speed_m_per_s / 3600
                load_kg = 1000 * capacity * densest * hours_on_belt if load_kg is None else load_kg

    if load_kg is None or case.belt_mass_kg is None or case.roller_mass_kg is None:
        load = "density_t_per_m3" if case.material else "material"
        sheet.warn(f"For the pull and the idlers, give belt_mass_kg, roller_mass_kg, and load_kg or {load}.")
        return
    sheet.put(load_kg=load_kg)
    if case.belt_force_n:
        belt_kg_per_m = case.belt_mass_kg_per_m or case.belt_mass_kg / (2 * case.conveyor_length_m)
        _idlers(
            case, sheet, case.belt_force_n / (load_kg / case.conveyor_length_m + belt_kg_per_m), widest_mm
        )

    c4, gravity = sheet.curve("c4", "c4", case.conveyor_length_m).value, sheet.constant("gravity_m_per_s2")
    resistance = c4 * sheet.constant(f"idler_resistance_{case.bearings}", "idler_resistance")
    empty = gravity * resistance * (case.belt_mass_kg + case.roller_mass_kg) + case.scraper_pull_n
    loaded = empty + gravity * load_kg * (resistance + sin(radians(case.incline_deg)))
    sheet.put(c4=c4)
    put_power(sheet, governing_pull_n(sheet, loaded, empty), case.belt_speed_m_per_s, case.efficiency)


def _capacity_m3_per_h(case: BulkConveyorCase, sheet: Sheet) -> float:
    name, width, surcharge = "table_capacity_m3_per_h", case.width_mm, case.surcharge_deg
    if case.trough_deg:
        level = sheet.curve(
            name, "trough_capacity", width, trough_deg=case.trough_deg, surcharge_deg=surcharge
        )
    else:
        level = sheet.curve(name, "flat_capacity", width, surcharge_deg=surcharge)
        height_mm = sheet.constant("side_profile_height_mm")
        sheet.warn(f"The capacity of a flat belt assumes side profiles {height_mm:g} mm high.")
    c6 = 1.0
    if case.incline_deg or case.c6:
        # Between a level belt and the first printed slope, that slope's factor errs low if at all.
        slope = max(abs(case.incline_deg), sheet.member("c6", "c6").start)
        c6 = sheet.curve("c6", "c6", slope).value
    capacity = level.value * case.belt_speed_m_per_s / sheet.constant("capacity_speed_m_per_s") * c6
    shortfall = sheet.constant("capacity_shortfall_pct")
    sheet.put(c6=c6, capacity_m3_per_h=capacity, least_capacity_m3_per_h=capacity * (1 - shortfall / 100))
    sheet.warn(f"The capacity is theoretical. Uneven loading can take {shortfall:g} % off it.")
    return capacity


def _densities_t_per_m3(case: BulkConveyorCase, sheet: Sheet) -> tuple[float, float]:
    if own := sheet.own("density_t_per_m3"):
        return own, own
    row = sheet.row("density_t_per_m3", "densities", {"name": case.material})
    lightest, densest = (
        sheet.take(name, "densities", row, name) for name in ("min_density_t_per_m3", "max_density_t_per_m3")
    )
    return lightest, densest


def _incline_limit(case: BulkConveyorCase, sheet: Sheet) -> None:
    if not (case.material or case.max_incline_deg):
        sheet.warn("The slope is unchecked: give material or max_incline_deg.")
        return
    slope, cure = abs(case.incline_deg), "The material would slide back: make the conveyor flatter."
    material = None if case.max_incline_deg else _steepness_known_as(sheet, case.need("material", ""))
    most = sheet.put_cell("max_incline_deg", "incline_limits", "max_incline_deg", name=material)
    if sheet.at_most("incline", "The slope", slope, most, "°", cure) and material:
        least = sheet.cell("min_incline_deg", "incline_limits", "min_incline_deg", name=material)
        if slope > least:
            sheet.warn(f"The steepest slope for {material} is {least:g} to {most:g}°, by its grain: try it.")


def _steepness_known_as(sheet: Sheet, material: str) -> str:
    """The two tables group materials differently. Ash, say, takes the lower limit of dry and wet ash."""
    limits = sheet.table("incline_limits")
    if limits.select(name=material):
        return material
    kin = [
        name for row in sheet.table("densities").select(name=material) for name in row["names"].split(", ")
    ]
    known = [(row["max_incline_deg"], name) for name in kin for row in limits.select(name=name)]
    return str(min(known)[1]) if known else material


def _idlers(case: BulkConveyorCase, sheet: Sheet, force_per_line_mass: float, widest_mm: float) -> None:
    if case.sag_mm:
        by_sag_mm = sqrt(case.sag_mm * sheet.constant("idler_sag_factor") * force_per_line_mass)
    else:
        by_sag_mm = sheet.constant("idler_spacing_factor") * force_per_line_mass
    spacing = min(by_sag_mm, widest_mm)
    sheet.put(
        sag_idler_spacing_mm=by_sag_mm,
        idler_spacing_mm=spacing,
        min_return_spacing_mm=spacing * sheet.constant("min_return_spacing_ratio"),
        max_return_spacing_mm=spacing * sheet.constant("max_return_spacing_ratio"),
    )
