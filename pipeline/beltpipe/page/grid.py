"""A table as any source gives it: PDF, transcript and spreadsheet all become a grid of cells."""

from dataclasses import dataclass
from typing import Any

# x0, top, x1, bottom, from the top left of the page as it is displayed
Box = tuple[float, float, float, float]


@dataclass(frozen=True, slots=True)
class Cell:
    row: int
    col: int
    text: str
    rowspan: int = 1
    colspan: int = 1
    bbox: Box | None = None
    ocr: bool = False
    doubts: tuple[str, ...] = ()
    items: tuple[str, ...] = ()  # if it holds a list

    def __reduce__(self) -> tuple[Any, ...]:
        """Several times quicker than the default."""
        place = (self.row, self.col, self.text, self.rowspan, self.colspan, self.bbox)
        return Cell, (*place, self.ocr, self.doubts, self.items)


@dataclass(frozen=True, slots=True)
class Grid:
    """One table, or the part of it that stands on one page. Empty cells may be left out."""

    cells: tuple[Cell, ...]
    page: int | None = None
    bbox: Box | None = None
    # The nearest lines of text outside any table, nearest first: where a caption would be.
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()
    # True when this carries on the last table of the page before.
    continues: bool = False
    doubts: tuple[str, ...] = ()
    # How many rows at the top are the header: 0 if it has none, None if the source does not say.
    header_rows: int | None = None
