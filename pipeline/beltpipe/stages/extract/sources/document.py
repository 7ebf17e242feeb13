"""What a spec reads from: printed tables and the lines of text around them, whatever the file's kind."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

from beltpipe.page import boxes
from beltpipe.page.grid import Box, Cell
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.specs.settled import Decision
from beltpipe.tables.found import Found, Kind

_QUOTED_CHARS = 70
_WORD = re.compile(r"[^\W\d]{3}")


@dataclass(frozen=True, eq=False, slots=True)
class SourceCell:
    """A cell or a line of text, and where it stands. A merged cell is one spot in several places."""

    text: str
    method: str
    table: str = ""  # as messages and hints name it: "page 4 table 2", "line 120"
    page: int | None = None
    line: int | None = None
    row: int | None = None
    col: int | None = None
    bbox: Box | None = None
    text_box: Box | None = None  # on the page turned upright
    items: tuple[str, ...] = ()  # if it holds a list
    doubts: tuple[str, ...] = ()
    decision: Decision | None = None  # a person's, which has settled the doubts
    members: tuple["SourceCell", ...] = ()  # the cells, if it was joined from several
    # Set where an erratum has replaced the text.
    erratum: str = ""
    misprint: str = ""
    in_header: bool = False  # as the table reader has it

    @property
    def place(self) -> str:
        return f"page {self.page}" if self.page else f"line {self.line}"


Matrix = list[list[SourceCell]]
# Words that stand close together, each in all its wordings.
Wanted = Sequence[Sequence[str]]


@dataclass(eq=False)
class Block:
    """A printed table, the piece of one on a page, or a line of text."""

    rows: Matrix
    kind: Kind
    place: tuple[int, int]  # its page, or 0, and its number there in reading order
    found: Found | None = None  # how it lies on its page

    @property
    def name(self) -> str:
        return self.rows[0][0].table

    @property
    def is_lone(self) -> bool:
        return len(self.rows) == len(self.rows[0]) == 1

    @cached_property
    def lines(self) -> list[SourceCell]:
        """Each row as a line of text."""
        return [as_line(row) for row in self.rows]


class DocumentSource(Protocol):
    def blocks(self, wanted: Sequence[Wanted]) -> list[Block]:
        """In reading order. Pages that show none of the wanted words may be left out."""

    def blocks_on(self, pages: Sequence[int]) -> list[Block]:
        """Those of some pages, in reading order."""

    def blocks_beside(self, block: Block, side: int, wanted: Sequence[Wanted] = ()) -> Iterator[Block]:
        """Those before (side -1) or after it, nearest first."""

    def every_page(self) -> AbstractContextManager[bool]:
        """Leave no page out meanwhile. It gives False if none was."""

    def folded_text(self) -> str:
        """All the text that the file claims to hold, unchecked, as `fold` gives it."""

    def problems(self) -> list[str]:
        """What could not be read so far."""


def list_filled(cells: Iterable[SourceCell]) -> list[SourceCell]:
    """The cells that hold text, a merged one once."""
    return [cell for cell in dict.fromkeys(cells) if cell.text]


def is_title(row: Sequence[SourceCell]) -> bool:
    """Whether a row is one worded cell that starts it or spans columns: a title or a note."""
    cells = list_filled(row)
    is_placed = len(cells) == 1 and (cells[0] is row[0] or row.count(cells[0]) > 1)
    return is_placed and bool(_WORD.search(cells[0].text))


def row_words(row: Sequence[SourceCell]) -> str:
    return "".join(squeeze(cell.text) for cell in list_filled(row))


def enclosing(cells: Iterable[SourceCell | Cell]) -> Box | None:
    placed = [cell.bbox for cell in cells if cell.bbox]
    return boxes.union(placed) if placed else None


def crop(rows: Matrix, box: Box) -> tuple[list[int], Matrix]:
    """The numbers of the rows that have a cell's centre in the box, and those rows cut to its columns."""
    inside = [
        (number, col)
        for number, row in enumerate(rows)
        for col, cell in enumerate(row)
        if cell.bbox and boxes.holds(box, boxes.centre(cell.bbox))
    ]
    numbers, cols = sorted({number for number, _ in inside}), [col for _, col in inside]
    return numbers, [rows[number][min(cols) : max(cols) + 1] for number in numbers]


def join_cells(cells: Sequence[SourceCell], separator: str = " ") -> SourceCell:
    """Several cells read as one, placed at the first that holds text."""
    parts = list_filled(cells)
    if len(parts) <= 1:
        return parts[0] if parts else cells[0]
    mended = [part for part in parts if part.erratum]
    return replace(
        parts[0],
        text=separator.join(part.text for part in parts),
        bbox=enclosing(part for part in parts if part.page == parts[0].page),
        items=(),
        members=tuple(member for part in parts for member in part.members or [part]),
        erratum=mended[0].erratum if mended else "",
        misprint=separator.join(part.misprint if part.erratum else part.text for part in parts),
    )


def as_line(row: Sequence[SourceCell]) -> SourceCell:
    return replace(join_cells(row), table="", row=None, col=None)


def blank(beside: SourceCell, col: int | None = None) -> SourceCell:
    """An empty cell in the same row."""
    return SourceCell("", beside.method, beside.table, beside.page, beside.line, beside.row, col)


def quoted(cells: Sequence[SourceCell]) -> str:
    text = " | ".join(plain(cell.text) for cell in cells)
    return f'"{text[:_QUOTED_CHARS]}…"' if len(text) > _QUOTED_CHARS else f'"{text}"'
