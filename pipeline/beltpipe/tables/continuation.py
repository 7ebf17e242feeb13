"""Matching the columns of a table's two parts, on either side of a page break."""

from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

from beltpipe.documents import boxes
from beltpipe.documents.grid import Grid
from beltpipe.tables.page import Found

SAME_WIDTH_SHARE = 0.25
SAME_PLACE_PT = 6.0


def row_count(grid: Grid) -> int:
    return max(cell.row + cell.rowspan for cell in grid.cells)


def aligned_with(first: Found, second: Found) -> Found | None:
    """The second part with the first's column numbers; None if the columns do not match.

    A column that is empty after the break is not seen there, and would shift all those to its right.
    """
    if first.heading and second.heading and first.heading != second.heading:
        return None
    second = replace(second, heading=first.heading or second.heading)
    widths = [boxes.size(part.box)[0] for part in (first, second)]
    if len(first.xs) == len(second.xs):
        return second if abs(widths[0] - widths[1]) <= SAME_WIDTH_SHARE * max(widths) else None
    is_same_width = abs(widths[0] - widths[1]) <= SAME_PLACE_PT
    shift = (
        first.xs[0] - second.xs[0] if is_same_width or abs(first.xs[0] - second.xs[0]) > widths[0] / 2 else 0
    )
    if len(second.xs) > len(first.xs):
        return second if is_same_width and _places(second, first, -shift) else None
    places = _places(first, second, shift)
    if not places:
        return None
    cells = tuple(
        replace(
            cell, col=places[cell.col], colspan=places[cell.col + cell.colspan - 1] - places[cell.col] + 1
        )
        for cell in second.grid.cells
    )
    xs = tuple(x - shift for x in first.xs)
    return replace(
        second, grid=replace(second.grid, cells=cells), xs=xs, middles=tuple(x - shift for x in first.middles)
    )


def _places(wide: Found, narrow: Found, shift: float) -> list[int]:
    """For each column of `narrow`, the column of `wide` that its text stands in."""
    places = [bisect_right(wide.xs[1:-1], x + shift) for x in narrow.middles]
    is_inside = wide.xs[0] < narrow.middles[0] + shift and narrow.middles[-1] + shift < wide.xs[-1]
    is_apart = all(left < right for left, right in pairwise(places))
    return places if is_inside and is_apart and len(places) >= len(wide.middles) / 2 else []
