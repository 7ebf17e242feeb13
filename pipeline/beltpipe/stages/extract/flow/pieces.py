"""The pieces of a table that runs over pages, and how far each has moved sideways."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

from beltpipe.stages.extract.flow.blocks import SAME_PLACE_PT, Block
from beltpipe.stages.extract.flow.columns import Column, find_columns, fit, nearest
from beltpipe.stages.extract.flow.rows import Row

_EDGES = [attrgetter(edge) for edge in ("x0", "x", "x1")]


@dataclass
class Piece:
    """The part of a table on one page, or in one column of a page."""

    rows: list[Row]
    repeated: list[Row] = field(default_factory=list)
    shift: float = 0.0
    # Its columns are not those of the first piece, but it has as many.
    is_reset: bool = False
    # It may belong to the table, but nothing shows which columns its cells stand in.
    is_adrift: bool = False

    def moved(self, row: Row) -> list[Block]:
        return [replace(b, x0=b.x0 - self.shift, x1=b.x1 - self.shift) for b in row.blocks]


def under_repeated_header(header: Sequence[Row], repeated: list[Row]) -> Piece:
    shifts = [
        theirs.x - ours.x
        for first, again in zip(header, repeated, strict=False)
        for ours, theirs in zip(first.blocks, again.blocks, strict=False)
    ]
    return Piece([], repeated, shifts[0], is_reset=max(shifts) - min(shifts) > repeated[0].blocks[0].size)


def without_header(
    row: Row, columns: Sequence[Column], last: Sequence[Block], likely: Sequence[float]
) -> Piece:
    """A piece that starts with `row`, moved into the columns: by a `likely` shift, if one will do."""
    pieces = [Piece([], shift=shift) for shift in likely]
    fitting = [piece for piece in pieces if fit(piece.moved(row), columns) == 1]
    if len(row.blocks) > len(columns):  # as under a header that leaves its corner empty
        pieces += [Piece([], shift=edge(row.blocks[-1]) - edge(last[-1])) for edge in _EDGES]
        fitting += [piece for piece in pieces if fit(last, find_columns([piece.moved(row)])) == 1]
    elif 1 < len(row.blocks) < len(columns):  # merged cells line up with no column, but their label does
        fitting += [piece for piece in pieces if columns[0].lines_up(piece.moved(row)[0])]
    is_full = len(row.blocks) == len(columns)
    return (
        next(iter(fitting), None)
        or _only_fit(row, columns)
        or Piece([], is_reset=is_full, is_adrift=not is_full)
    )


def _only_fit(row: Row, columns: Sequence[Column]) -> Piece | None:
    """The shift that lines up all the row's cells, where all such shifts agree on their columns."""
    shifts = [edge(row.blocks[0]) - edge(column.blocks[0]) for column in columns for edge in _EDGES]
    pieces = [piece for shift in shifts if fit((piece := Piece([], shift=shift)).moved(row), columns) == 1]

    def is_flush(piece: Piece) -> bool:
        blocks = piece.moved(row)
        pairs = list(zip(blocks, nearest(blocks, columns), strict=True))
        return any(
            all(abs(edge(b) - edge(columns[at])) < SAME_PLACE_PT for b, at in pairs) for edge in _EDGES
        )

    pieces = list(filter(is_flush, pieces)) or pieces
    return pieces[0] if len({tuple(nearest(piece.moved(row), columns)) for piece in pieces}) == 1 else None
