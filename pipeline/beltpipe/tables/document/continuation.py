"""Matching the columns of a table's two pieces, as on either side of a page break."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from beltpipe.page import boxes
from beltpipe.tables.found import Found, Kind

SAME_WIDTH_SHARE = 0.25
SAME_WIDTH_PT = 6.0
SAME_PLACE_PT = 1.5

Extent = tuple[float, float]


class ColumnMatch(NamedTuple):
    places: list[int]  # for each column of the piece with fewer, the other's column
    lined_up: float  # the share of them whose text shares an edge or a middle with it


def match_columns(wide: Found, narrow: Found) -> ColumnMatch | None:
    """Match the columns of two pieces of a table. One may lack empty columns, or be shifted sideways."""
    offset, width = wide.xs[0] - narrow.xs[0], boxes.size(wide.box)[0]
    has_moved = abs(width - boxes.size(narrow.box)[0]) <= SAME_WIDTH_PT or abs(offset) > width / 2
    is_ruled_alike = has_moved and len(narrow.extents) > 1
    likely = [
        m
        for shift in ([offset, 0.0] if is_ruled_alike else [0.0])
        if (m := _match_at_shift(shift, wide, narrow))
    ]
    if best := next((match for match in likely if match.lined_up == 1), None):
        return best
    flush = {
        tuple(match.places)
        for edge in range(3)
        for own in wide.extents
        if (
            match := _match_at_shift(
                _list_alignments(own)[edge] - _list_alignments(narrow.extents[0])[edge], wide, narrow, [edge]
            )
        )
        and match.lined_up == 1
    }
    if len(flush) == 1:
        return ColumnMatch(list(flush.pop()), 1.0)
    if len(wide.extents) == len(narrow.extents):
        return ColumnMatch(
            list(range(len(wide.extents))), max((match.lined_up for match in likely), default=0.0)
        )
    return likely[0] if likely else None


def _list_alignments(extent: Extent) -> tuple[float, float, float]:
    return extent[0], sum(extent) / 2, extent[1]


def _match_at_shift(
    shift: float, wide: Found, narrow: Found, edges: Sequence[int] = (0, 1, 2)
) -> ColumnMatch | None:
    moved = [_list_alignments((x0 + shift, x1 + shift)) for x0, x1 in narrow.extents]
    places = [bisect_right(wide.xs[1:-1], middle) for _, middle, _ in moved]
    if abs(moved[0][0] - wide.extents[0][0]) < SAME_PLACE_PT:
        places[0] = 0  # a long label may run over its neighbour
    is_inside = wide.xs[0] < moved[0][2] and moved[-1][0] < wide.xs[-1]
    if not is_inside or any(left >= right for left, right in pairwise(places)):
        return None
    reach = SAME_PLACE_PT * len(edges) / 3  # a search among shifts meets more chance fits
    lined_up = sum(
        any(abs(own[edge] - _list_alignments(wide.extents[col])[edge]) < reach for edge in edges)
        for own, col in zip(moved, places, strict=True)
    )
    return ColumnMatch(places, lined_up / len(places))


def join_continuation(first: Found, second: Found) -> tuple[Found, Found] | None:
    """Return both pieces with the same column numbers, or None if they are not of one table."""
    if Kind.TABLE not in (first.kind, second.kind) or "" != first.heading != second.heading != "":
        return None
    narrow, wide = sorted((first, second), key=lambda piece: (len(piece.extents), piece.kind is Kind.TABLE))
    widths = [boxes.size(piece.box)[0] for piece in (wide, narrow)]
    difference = abs(widths[0] - widths[1])
    if not (match := match_columns(wide, narrow)):
        return None
    if len(narrow.extents) == len(wide.extents):
        is_like = match.lined_up > 0.5 or difference <= SAME_WIDTH_SHARE * max(widths)
    else:
        is_much = 2 * len(match.places) >= len(wide.extents) and (
            narrow is second or narrow.kind is Kind.SCRAP
        )
        is_like = difference <= SAME_WIDTH_PT or is_much
    if not is_like:
        return None
    upper, lower = (
        _adopt_columns(piece, wide, match.places) if piece is narrow else piece for piece in (first, second)
    )
    grid, heading = replace(lower.grid, continues=True), first.heading or second.heading
    return replace(upper, kind=Kind.TABLE), replace(lower, kind=Kind.TABLE, grid=grid, heading=heading)


def _adopt_columns(narrow: Found, wide: Found, places: list[int]) -> Found:
    """Return the narrow piece with the columns of the wide one."""
    if len(places) == len(wide.extents):
        return narrow
    cells = tuple(
        replace(
            cell, col=places[cell.col], colspan=places[cell.col + cell.colspan - 1] - places[cell.col] + 1
        )
        for cell in narrow.grid.cells
    )
    shift = (sum(narrow.extents[-1]) - sum(wide.extents[places[-1]])) / 2
    xs, extents = [x + shift for x in wide.xs], [(x0 + shift, x1 + shift) for x0, x1 in wide.extents]
    return replace(narrow, grid=replace(narrow.grid, cells=cells), xs=tuple(xs), extents=tuple(extents))
