"""Siegling Transilon: what a belt for bulk goods carries, and how steep it may be."""

from beltdata.calc.sheet import ROUNDING, Gap, Worksheet
from beltdata.forms.bulk_conveyor import BulkConveyorCase
from beltdata.reader.rows import Row

_CAPACITY = "table_capacity_m3_per_h"
_TOO_STEEP = "The material would slide back: make the conveyor flatter."


def _read_capacity(case: BulkConveyorCase, sheet: Worksheet, width_mm: float) -> float:
    """The table's capacity. It rises with width, surcharge and trough, so the next lower one stands in."""
    table = "trough_capacity" if case.trough_deg else "flat_capacity"
    asked = width_mm, case.surcharge_deg, case.trough_deg
    width, surcharge, trough = taken = sheet.recall(_find_printed_sizes, table, *asked)
    sheet.terms["capacity_errs_low"] = taken != asked and not case.table_capacity_m3_per_h
    if sheet.terms["capacity_errs_low"]:
        text = (
            "This capacity is not printed. That of {:g} mm, {:g}° of surcharge and a {:g}° trough errs low."
        )
        sheet.warn(text, *taken)
    if trough:
        return sheet.curve(_CAPACITY, table, width, trough_deg=trough, surcharge_deg=surcharge).value
    if case.side_profiles:
        height_mm = sheet.constant("side_profile_height_mm")
        sheet.warn("The capacity of a flat belt assumes side profiles {:g} mm high.", height_mm)
    return sheet.curve(_CAPACITY, table, width, surcharge_deg=surcharge).value


def _find_printed_sizes(
    sheet: Worksheet, table: str, width: float, surcharge: float, trough: float
) -> tuple[float, ...]:
    troughs = sheet.table(table).choices("trough_deg") if trough else ()
    trough = max((each for each in troughs if each <= trough), default=trough)
    return (
        min(width, sheet.greatest(table, "width_mm")),
        min(surcharge, sheet.greatest(table, "surcharge_deg")),
        trough,
    )


def compute_capacity(case: BulkConveyorCase, sheet: Worksheet, width_mm: float) -> None:
    level = _read_capacity(case, sheet, width_mm)
    if case.incline_deg or case.c6:
        # Between a level belt and the first printed slope, that slope's factor errs low if at all.
        slope = max(abs(case.incline_deg), sheet.member("c6", "c6").start)
        c6 = sheet.curve("c6", "c6", slope).value
    else:
        c6 = sheet.work("c6", 1.0, "1")
    volume = level * case.belt_speed_m_per_s / sheet.constant("capacity_speed_m_per_s") * c6
    shortfall = sheet.constant("capacity_shortfall_pct")
    sheet.put(c6=c6, capacity_m3_per_h=volume, least_capacity_m3_per_h=volume * (1 - shortfall / 100))
    sheet.warn("The capacity is theoretical. Uneven loading can take {:g} % off it.", shortfall)
    if case.material or case.density_t_per_m3:
        with sheet.essential() if case.required_mass_flow_t_per_h else sheet.advisory():
            lightest, densest = _read_densities(case, sheet)
            sheet.put(mass_flow_t_per_h=volume * lightest, max_mass_flow_t_per_h=volume * densest)


def check_demand(case: BulkConveyorCase, sheet: Worksheet) -> None:
    for wanted, most, least, unit in _list_demands(case, sheet):
        cure = "Use a wider or faster belt, or a deeper trough."
        if most < wanted and sheet.terms["capacity_errs_low"]:
            cause = f"The nearest printed capacity gives only {most:.4g}{unit}."
            raise Gap("capacity", f"{cause} {cure} Or give table_capacity_m3_per_h.")
        if sheet.at_least("capacity", "The capacity", most, wanted, unit, cure) and least < wanted:
            text = "Unevenly loaded, the belt's capacity may be {0:.4g}{2}, below the {1:g}{2} required."
            sheet.flag("uneven_loading", text, least, wanted, unit)


def _list_demands(case: BulkConveyorCase, sheet: Worksheet) -> list[tuple[float, float, float, str]]:
    """What is required, what the belt carries at best and when unevenly loaded, and the unit."""
    most, least = sheet.results["capacity_m3_per_h"], sheet.results["least_capacity_m3_per_h"] * ROUNDING
    demands = []
    if case.required_capacity_m3_per_h:
        demands.append((case.required_capacity_m3_per_h, most, least, " m³/h"))
    if case.required_mass_flow_t_per_h and (flow := sheet.results.get("mass_flow_t_per_h")):
        demands.append((case.required_mass_flow_t_per_h, flow, flow * least / most, " t/h"))
    return demands


def _read_densities(case: BulkConveyorCase, sheet: Worksheet) -> tuple[float, float]:
    least, most = "min_density_t_per_m3", "max_density_t_per_m3"
    if own := sheet.own("density_t_per_m3"):
        if case.material and (rows := _find_rows(sheet, case.material, "densities", "incline_limits")):
            sheet.hold("density_t_per_m3", min(row[least] for row in rows), max(row[most] for row in rows))
        sheet.terms.update({least: own, most: own})
        return own, own
    row = sheet.row("density_t_per_m3", "densities", {"name": case.material})
    return sheet.take(least, "densities", row, least), sheet.take(most, "densities", row, most)


def check_incline(case: BulkConveyorCase, sheet: Worksheet) -> None:
    slope, table = abs(case.incline_deg), "incline_limits"
    kin = _find_rows(sheet, case.material, table, "densities") if case.material else ()
    row = min(kin, key=lambda row: row["max_incline_deg"], default=None)
    rows = [row] if row else sheet.table(table).rows
    if not rows:
        raise Gap("max_incline_deg", "The slope is unchecked: give max_incline_deg.")
    if case.max_incline_deg:
        most = sheet.held("max_incline_deg", table, rows, "max_incline_deg")
    else:
        steepest = max(rows, key=lambda row: row["max_incline_deg"])
        most = sheet.take("max_incline_deg", table, steepest, "max_incline_deg")
    if row or case.max_incline_deg:
        sheet.put(max_incline_deg=most)
    if not sheet.at_most("incline", "The slope", slope, most, "°", _TOO_STEEP):
        return
    if row or not case.max_incline_deg:
        flattest = min(rows, key=lambda row: row["min_incline_deg"])
        least = sheet.take("min_incline_deg", table, flattest, "min_incline_deg")
        if slope <= least and case.material and not row:
            sheet.warn(
                "{} has no steepest slope printed. If it slides easily, give max_incline_deg.", case.material
            )
        elif slope > least and row:
            text = "The steepest slope for {} is {:g} to {:g}°, by its grain: try it."
            sheet.flag("incline_in_doubt", text, case.material, least, row["max_incline_deg"])
        elif slope > least:
            text = "The slope is unchecked, and some materials slide from {:g}°: give max_incline_deg{}."
            sheet.flag("incline_in_doubt", text, least, "" if case.material else " or material")


def _find_rows(sheet: Worksheet, material: str, table: str, other: str) -> tuple[Row, ...]:
    """A material's rows in `table`, or else those of its group in `other`, as dry and wet ash are for ash."""
    kin = (name for row in sheet.rows(other, name=material) for name in row["names"].split(", "))
    return sheet.rows(table, name=material) or tuple(
        row for name in kin for row in sheet.rows(table, name=name)
    )
