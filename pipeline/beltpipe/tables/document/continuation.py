"""Matching the columns of a table's two parts, on either side of a page break."""

from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.tables.page import Found

SAME_WIDTH_SHARE = 0.25
SAME_PLACE_PT = 6.0


def aligned(first: Found, second: Found) -> tuple[Found, Found] | None:
    """The two parts with the same column numbers; None if they are not parts of one table.

    A column that is empty on one side of the break is not seen there, and would shift all those to its right.
    """
    if (first.heading and second.heading and first.heading != second.heading) or (
        first.is_scrap and second.is_scrap
    ):
        return None
    widths = [boxes.size(part.box)[0] for part in (first, second)]
    is_same_width = abs(widths[0] - widths[1]) <= SAME_PLACE_PT
    offset = first.xs[0] - second.xs[0]
    shift = offset if is_same_width or abs(offset) > widths[0] / 2 else 0
    is_alike = abs(widths[0] - widths[1]) <= SAME_WIDTH_SHARE * max(widths)
    upper: Found | None
    lower: Found | None
    if len(first.xs) == len(second.xs) and is_alike and not (first.is_scrap or second.is_scrap):
        upper, lower = first, second
    elif len(first.xs) > len(second.xs) or (second.is_scrap and len(first.xs) == len(second.xs)):
        upper, lower = first, _spread(second, first, shift)
    else:
        upper, lower = _spread(first, second, -shift) if is_same_width or first.is_scrap else None, second
    if not upper or not lower:
        return None
    grid, heading = replace(lower.grid, continues=True), first.heading or second.heading
    return replace(upper, is_scrap=False), replace(lower, grid=grid, heading=heading, is_scrap=False)


def _spread(narrow: Found, wide: Found, shift: float) -> Found | None:
    """The narrow part, with the columns of the wide one."""
    places = _places(wide, narrow, shift)
    if not places:
        return None
    cells = tuple(
        replace(
            cell, col=places[cell.col], colspan=places[cell.col + cell.colspan - 1] - places[cell.col] + 1
        )
        for cell in narrow.grid.cells
    )
    xs, middles = (tuple(x - shift for x in values) for values in (wide.xs, wide.middles))
    return replace(narrow, grid=replace(narrow.grid, cells=cells), xs=xs, middles=middles)


def _places(wide: Found, narrow: Found, shift: float) -> list[int]:
    """For each column of `narrow`, the column of `wide` that its text stands in."""
    places = [bisect_right(wide.xs[1:-1], x + shift) for x in narrow.middles]
    is_inside = wide.xs[0] < narrow.middles[0] + shift and narrow.middles[-1] + shift < wide.xs[-1]
    is_flush = (
        abs(wide.xs[0] - narrow.xs[0] - shift) + abs(wide.xs[-1] - narrow.xs[-1] - shift) < SAME_PLACE_PT
    )
    is_apart = all(left < right for left, right in pairwise(places))
    return places if is_inside and is_apart and (len(places) >= len(wide.middles) / 2 or is_flush) else []
