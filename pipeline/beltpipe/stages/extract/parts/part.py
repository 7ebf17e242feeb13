"""One printed table of a spec, with the pieces that carry it on."""

from dataclasses import dataclass, field
from typing import NamedTuple

from beltpipe.grouping import group_by
from beltpipe.page.grid import Box
from beltpipe.stages.extract.sources.document import Block, Matrix, enclosing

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
