"""What a spec reads from: printed tables and the lines of text around them, whatever the file's kind."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from beltpipe.page.grid import Box, Grid


@dataclass(frozen=True, eq=False, slots=True)
class Spot:
    """A cell or a line of text, and where it stands. A merged cell is one spot in several places."""

    text: str
    method: str
    table: str = ""  # as messages and hints name it: "page 4 table 2", "line 120"
    page: int | None = None
    line: int | None = None
    row: int | None = None
    col: int | None = None
    bbox: Box | None = None
    # Set where an erratum has replaced the text.
    erratum: str = ""
    misprint: str = ""

    @property
    def place(self) -> str:
        return f"page {self.page}" if self.page else f"line {self.line}"


Matrix = list[list[Spot]]
# For each table, the words that it begins with, each in all its wordings.
Wanted = Sequence[Sequence[Sequence[str]]]


@dataclass(frozen=True)
class Sheet:
    """One printed table, or the piece of it on one page."""

    rows: Matrix
    caption: Spot | None = None
    # Nothing stands between it and the sheet before.
    adjoins: bool = False
    # It may carry on the sheet before, though a running title stands between.
    may_continue: bool = False

    @property
    def name(self) -> str:
        return self.rows[0][0].table


class Surroundings(Protocol):
    def lines_before(self, cells: Sequence[Spot]) -> Iterator[Spot]:
        """The text before some cells, nearest first."""

    def lines_after(self, cells: Sequence[Spot]) -> Iterator[Spot]:
        """The text after some cells, nearest first."""


class Document(Surroundings, Protocol):
    def sheets(self) -> list[Sheet]:
        """The tables in reading order."""

    def prose(self, ocr: bool = True) -> list[tuple[int | None, str]]:
        """All the text, by page where there are pages."""

    def problems(self) -> list[str]:
        """What could not be read so far."""


def filled(cells: Iterable[Spot]) -> list[Spot]:
    """The cells that hold text, a merged one once."""
    return [cell for cell in dict.fromkeys(cells) if cell.text.strip()]


def enclosing(cells: Iterable[Spot]) -> Box | None:
    boxes = [cell.bbox for cell in cells if cell.bbox]
    if not boxes:
        return None
    left, top, right, bottom = zip(*boxes, strict=True)
    return min(left), min(top), max(right), max(bottom)


def joined(cells: Sequence[Spot], separator: str = " ") -> Spot:
    """Several cells read as one, placed at the first that holds text."""
    parts = filled(cells)
    if len(parts) <= 1:
        return parts[0] if parts else cells[0]
    mended = [part for part in parts if part.erratum]
    return replace(
        parts[0],
        text=separator.join(part.text for part in parts),
        bbox=enclosing(part for part in parts if part.page == parts[0].page),
        erratum=mended[0].erratum if mended else "",
        misprint=separator.join(part.misprint if part.erratum else part.text for part in parts),
    )


def matrix_of(grid: Grid, name: str) -> Matrix:
    height = max(cell.row + cell.rowspan for cell in grid.cells)
    width = max(cell.col + cell.colspan for cell in grid.cells)
    method = "ocr" if any(cell.ocr for cell in grid.cells) else "pdf"
    rows = [
        [Spot("", method, name, grid.page, None, row, col) for col in range(width)] for row in range(height)
    ]
    for cell in grid.cells:
        spot = Spot(cell.text.strip(), method, name, grid.page, None, cell.row, cell.col, cell.bbox)
        for row in rows[cell.row : cell.row + cell.rowspan]:
            row[cell.col : cell.col + cell.colspan] = [spot] * cell.colspan
    return rows
