"""Soliflex PRO, 4.1 to 4.6 and 8.1: the rows of teeth, and the sprockets and rollers on a shaft."""

from math import ceil, isclose

from beltdata.calc.sheet import Sheet
from beltdata.errors import InputError

_REACH = "(width_mm - sprocket_width_mm - tooth_row_spacing_mm) / 2"
_DUPLEX_ROLLERS = f"2 * max(ceil(min_support_rollers / 2), ceil({_REACH} / max_roller_spacing_mm))"
_ROLLER_SPACING = f"{_REACH} / (support_rollers / 2)"
_BETWEEN = "(tooth_rows - 1) * (ceil(tooth_row_spacing_mm / max_roller_spacing_mm) - 1)"
_BESIDE = (
    " + 2 * ceil((width_mm - sprocket_width_mm - (tooth_rows - 1) * tooth_row_spacing_mm) / 2"
    " / max_roller_spacing_mm)"
)


def fit_out_shafts(sheet: Sheet, series: str, width_mm: float, rows: int, spacing_mm: float | None) -> None:
    sheet.assumed["tooth_row_spacing_mm"] = standard_mm = sheet.constant("tooth_row_spacing_mm")
    if count := sheet.own("sprocket_count"):
        what, cure = "The sprocket count", "Each row of teeth needs one."
        sheet.at_least("sprocket_count", what, count, rows, "", cure)
    if spacing_mm and not isclose(spacing_mm, standard_mm):
        _check_custom_rows(sheet, series, width_mm, rows, spacing_mm)
        _custom_rollers(sheet, series, width_mm, rows, spacing_mm)
        return
    if rows == 2 and not count and not sheet.rows("duplex_counts", width_mm=width_mm):
        text = (
            "No belt of {:g} mm is listed with the standard rows of teeth: give tooth_row_spacing_mm (4.2)."
        )
        sheet.refer(text, width_mm)
        return
    with sheet.essential() if rows == 4 else sheet.reviewed():
        _rollers(sheet, series, width_mm, rows)


def _check_custom_rows(sheet: Sheet, series: str, width_mm: float, rows: int, spacing_mm: float) -> None:
    if series != "pro":
        message = f"tooth_row_spacing_mm: the series {series} is made with the standard spacing only (4.2)."
        raise InputError(message, field="tooth_row_spacing_mm")
    what, outer_mm = "The spacing of the rows of teeth", (rows - 1) * spacing_mm
    if step_mm := sheet.limit("tooth_row_step_mm", what):
        detail = "The rows of teeth are {:g} mm apart; it must be a multiple of {:g} mm (4.2)."
        is_whole = isclose(spacing_mm, round(spacing_mm / step_mm) * step_mm)
        sheet.check("tooth_row_step", is_whole, detail, "Change it.", spacing_mm, step_mm)
    if least_mm := sheet.limit("min_tooth_row_spacing_mm", what):
        sheet.at_least("tooth_row_spacing", what, spacing_mm, least_mm, " mm", "Move them apart (4.2).")
    what, kind = (
        "The distance between the outer rows of teeth",
        "quattro" if rows == 4 else "duplex",
    )
    if most_mm := sheet.limit(f"max_outer_rows_{kind}_mm", what):
        sheet.at_most("outer_rows", what, outer_mm, most_mm, " mm", "Move them closer (4.2).")
    what, cure = "The distance from a row of teeth to the edge", "Move the rows closer (4.2)."
    if least_mm := sheet.limit("min_tooth_row_edge_mm", what):
        sheet.at_least("tooth_row_edge", what, (width_mm - outer_mm) / 2, least_mm, " mm", cure)
    if kind == "duplex":
        widest_mm = sheet.limit("max_custom_duplex_width_mm", "The width for this spacing")
        if widest_mm and width_mm > widest_mm:
            sheet.refer(
                "Above {:g} mm, consult the maker about two rows at this spacing (4.2).",
                widest_mm,
            )


def _custom_rollers(sheet: Sheet, series: str, width_mm: float, rows: int, spacing_mm: float) -> None:
    """The table of 8.1 is for the standard spacing, so only the greatest gap on a shaft counts (4.3.2)."""
    sheet.unused("it is for the standard spacing", "min_support_rollers")
    if own := sheet.own("sprocket_count"):
        sheet.put(sprocket_count=own)
    else:
        sheet.work("sprocket_count", rows, "tooth_rows")
    sheet.terms["sprocket_width_mm"] = sprocket_mm = sheet.constant(f"sprocket_width_{series}_mm")
    gaps, most_mm = rows - 1, sheet.constant("max_roller_spacing_mm")
    reach_mm = (width_mm - sprocket_mm - gaps * spacing_mm) / 2
    # A roller needs its own width of room beside the sprocket.
    each_side = ceil(reach_mm / most_mm) if reach_mm >= sprocket_mm else 0
    between = gaps * (ceil(spacing_mm / most_mm) - 1)
    sheet.work("support_rollers", 2 * each_side + between, _BETWEEN + _BESIDE * bool(each_side))


def _rollers(sheet: Sheet, series: str, width_mm: float, rows: int) -> None:
    table = "quattro_counts" if rows == 4 else "duplex_counts"
    name = "min_support_rollers"
    if "sprocket_count" in sheet.given and not sheet.rows(table, width_mm=width_mm):
        sheet.uncovered("sprocket_count", f"No belt with {rows} rows of teeth is listed at this width.")
    sheet.put_cell("sprocket_count", table, "sprockets", width_mm=width_mm)
    if rows == 4:
        own = sheet.own(name)
        if own is not None:
            sheet.work("support_rollers", own, name)
            for row in sheet.rows(table, width_mm=width_mm):
                sheet.hold(name, (fewest := ceil(width_mm / row["roller_spacing_mm"])), fewest)
        else:
            fewest = ceil(
                width_mm / sheet.cell("width_per_roller_mm", table, "roller_spacing_mm", width_mm=width_mm)
            )
            sheet.work("support_rollers", fewest, "ceil(width_mm / width_per_roller_mm)")
        return
    fewest = sheet.cell(name, table, "support_rollers", width_mm=width_mm)
    sheet.terms["sprocket_width_mm"] = sprocket_mm = sheet.constant(f"sprocket_width_{series}_mm")
    # From a sprocket to the roller at the belt's edge.
    reach_mm = (width_mm - sprocket_mm - sheet.constant("tooth_row_spacing_mm")) / 2
    if not fewest:
        sheet.work("support_rollers", 0, name)
        return
    each_side = max(ceil(fewest / 2), ceil(reach_mm / sheet.constant("max_roller_spacing_mm")))
    sheet.work("support_rollers", 2 * each_side, _DUPLEX_ROLLERS)
    if reach_mm > 0:
        sheet.work("roller_spacing_mm", reach_mm / each_side, _ROLLER_SPACING)
