"""One printed table of a spec, the pieces that carry it on, and their alignment with its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from beltpipe.grouping import group_by
from beltpipe.page.grid import Box
from beltpipe.stages.extract.sources.document import Block, Matrix, SourceCell, blank, enclosing
from beltpipe.tables.document.continuation import ColumnMatch, match_columns

# The words that a table begins with stand within this many rows.
HEADER_WINDOW_ROWS = 4
# A line with more is a sentence.
MAX_TITLE_WORDS = 10


class Position(NamedTuple):
    block: Block
    row: int


class PartPiece(NamedTuple):
    """What one block gives to a part."""

    name: str
    page: int | None
    bbox: Box | None

    @classmethod
    def of(cls, rows: Matrix) -> "PartPiece":
        return cls(rows[0][0].table, rows[0][0].page, enclosing(cell for row in rows for cell in row))


@dataclass(eq=False)
class Part:
    rows: Matrix
    start: Position
    end: Position
    blocks: list[Block]
    # It stands right after the part before, as the rest of a table does.
    continues: bool = False
    # What seems to carry it on, but does not stand in its columns.
    adrift: list[PartPiece] = field(default_factory=list)

    @property
    def pieces(self) -> list[PartPiece]:
        return list(map(PartPiece.of, split_pieces(self.rows)))

    @property
    def pages(self) -> list[int]:
        return sorted({row[0].page for row in self.rows if row[0].page})

    @property
    def name(self) -> str:
        """That of its table, though a title may come first."""
        tables = (row[0].table for row in self.rows if row[0] is not row[-1])
        return next(tables, self.rows[0][0].table)

    @property
    def home(self) -> PartPiece:
        name = self.name
        return next(piece for piece in self.pieces if piece.name == name)


def split_pieces(rows: Matrix) -> list[Matrix]:
    """Split rows by the block that each came from; in a transcript, at its blank lines."""
    return list(group_by(rows, lambda row: row[0].table).values())


def match_blocks(one: Block, other: Block) -> ColumnMatch | None:
    """Match the columns of the narrower block to the wider one's, by their place on the page."""
    if not (one.found and other.found) or one.found.turn != other.found.turn:
        return None
    is_wider = len(other.found.extents) > len(one.found.extents)
    return match_columns(other.found, one.found) if is_wider else match_columns(one.found, other.found)


def align_with_columns(model: Block, block: Block) -> Matrix | None:
    """Put a block's rows into the columns of `model`. A lone line becomes a title over all of them."""
    width = len(model.rows[0])
    if block.is_lone:
        return [[replace(block.rows[0][0], table=block.name if block.found else model.name)] * width]
    if len(block.rows[0]) > width or not (matched := match_blocks(model, block)):
        return None
    return spread(block.rows, matched.places, width)


def spread(rows: Matrix, places: Sequence[int], width: int) -> Matrix:
    """Rows with fewer columns, each of which goes to its place. A merged cell covers those between."""

    def spread_row(row: Sequence[SourceCell]) -> list[SourceCell]:
        cells = [blank(row[0], col) for col in range(width)]
        for index, (cell, col) in enumerate(zip(row, places, strict=True)):
            start = places[index - 1] if index and cell is row[index - 1] else col
            cells[start : col + 1] = [cell] * (col + 1 - start)
        return cells

    return rows if len(places) == width else list(map(spread_row, rows))
