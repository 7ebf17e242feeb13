"""The places of a table's grid, and which cell holds each."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise, product

from beltpipe.tables.structure.layout import Piece, TableLayout

Slots = dict[tuple[int, int], Piece]


def index_slots(layout: TableLayout) -> Slots:
    return {slot: piece for piece in layout.pieces for slot in product(piece.rows, piece.cols)}


def is_free(slots: Slots, rows: range, cols: range, *own: Piece) -> bool:
    return all(slots.get(slot, own[0]) in own for slot in product(rows, cols))


def claim_slots(slots: Slots, piece: Piece, rows: range, cols: range) -> None:
    """Give the piece those rows and columns, if no other holds any of them."""
    if is_free(slots, rows, cols, piece):
        piece.first_row, piece.last_row = rows[0], rows[-1]
        piece.first_col, piece.last_col = cols[0], cols[-1]
        slots.update(dict.fromkeys(product(rows, cols), piece))


def mark_ruled_edges(layout: TableLayout, x: float, *, drawn: bool = False) -> list[bool]:
    """Tell, for each edge between two rows, whether a rule crosses it at `x`."""
    places = [r.at for r in layout.area.horizontal if r.start <= x <= r.end and (r.drawn or not drawn)]
    crossed = {bisect_left(layout.middles, at) for at in places}
    return [edge in crossed for edge in range(1, len(layout.middles))]


def split_at_rules(ruled: Sequence[bool]) -> list[range]:
    """Return the runs of rows between the ruled edges."""
    starts = [0, *(edge + 1 for edge, is_ruled in enumerate(ruled) if is_ruled), len(ruled) + 1]
    return [range(start, end) for start, end in pairwise(starts)]


def has_room_beside(slots: Slots, piece: Piece, column_count: int) -> bool:
    row, left, right = piece.first_row, piece.first_col - 1, piece.last_col + 1
    return (left >= 0 and (row, left) not in slots) or (right < column_count and (row, right) not in slots)
