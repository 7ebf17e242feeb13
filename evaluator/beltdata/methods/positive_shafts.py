"""Soliflex PRO, 4.1 to 4.6 and 8.1: the rows of teeth, and the sprockets and rollers on a shaft."""

from math import ceil, isclose

from beltdata.calc.sheet import Worksheet
from beltdata.errors import InputError

_REACH = "(width_mm - sprocket_width_mm - tooth_row_spacing_mm) / 2"
_DUPLEX_ROLLERS = f"2 * max(ceil(min_support_rollers / 2), ceil({_REACH} / max_roller_spacing_mm))"
_ROLLER_SPACING = f"{_REACH} / (support_rollers / 2)"
_BETWEEN = "(tooth_rows - 1) * (ceil(tooth_row_spacing_mm / max_roller_spacing_mm) - 1)"
_BESIDE = (
    " + 2 * ceil((width_mm - sprocket_width_mm - (tooth_rows - 1) * tooth_row_spacing_mm) / 2"
    " / max_roller_spacing_mm)"
)


def fit_out_shafts(
    sheet: Worksheet, series: str, width_mm: float, rows: int, spacing_mm: float | None
) -> None:
    sheet.assumed["tooth_row_spacing_mm"] = standard_mm = sheet.constant("tooth_row_spacing_mm")
    if count := sheet.own("sprocket_count"):
        what, cure = "The sprocket count", "Each row of teeth needs one."
        sheet.at_least("sprocket_count", what, count, rows, "", cure)
    table = "quattro_counts" if rows == 4 else "duplex_counts"
    is_custom = bool(spacing_mm and not isclose(spacing_mm, standard_mm))
    if is_custom and series != "pro":
        message = f"tooth_row_spacing_mm: the series {series} is made with the standard spacing only (4.2)."
        raise InputError(message, field="tooth_row_spacing_mm")
    if not is_custom and sheet.rows(table, width_mm=width_mm):
        _count_rollers(sheet, table, series, width_mm)
        return
    if not is_custom:
        spacing, edge = map(sheet.constant_if_any, ("min_tooth_row_spacing_mm", "min_tooth_row_edge_mm"))
        may_move = series == "pro" and spacing and edge and width_mm >= (rows - 1) * spacing + 2 * edge
        ask = "consult the maker, or give tooth_row_spacing_mm" if may_move else "consult the maker"
        text = "No belt of {:g} mm is listed with {} rows of teeth at the standard spacing (8.1): {}."
        sheet.flag("listed_rows", text, width_mm, rows, ask)
    if is_custom or rows == 4:
        outer_mm = (rows - 1) * (spacing_mm or standard_mm)
        sheet.terms.update(custom_rows=True, outer_rows_mm=outer_mm, row_edge_mm=(width_mm - outer_mm) / 2)
        _space_custom_rollers(sheet, series, width_mm, rows, spacing_mm or standard_mm)


def _space_custom_rollers(
    sheet: Worksheet, series: str, width_mm: float, rows: int, spacing_mm: float
) -> None:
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


def _count_rollers(sheet: Worksheet, table: str, series: str, width_mm: float) -> None:
    name = "min_support_rollers"
    sheet.put_cell("sprocket_count", table, "sprockets", width_mm=width_mm)
    if table == "quattro_counts":
        fewest = ceil(
            width_mm / sheet.cell("width_per_roller_mm", table, "roller_spacing_mm", width_mm=width_mm)
        )
        if (own := sheet.own(name)) is None:
            sheet.work("support_rollers", fewest, "ceil(width_mm / width_per_roller_mm)")
        else:
            sheet.work("support_rollers", own, name)
            sheet.hold(name, fewest, fewest)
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
