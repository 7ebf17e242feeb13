"""What a page says, apart from its format. All text is plain: each format escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass

from beltdata.plots.svg import Plot


@dataclass(frozen=True)
class Cell:
    text: str
    detail: str = ""  # in small print
    tone: str = ""  # good, warn, bad or a grade


Row = Sequence[Cell | str]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Row]
    caption: str = ""
    # Text and Markdown stop here and count the rest, since a terminal and a pull request are small.
    brief_rows: int | None = None

    @property
    def cells(self) -> list[list[Cell]]:
        return [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in self.rows]


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: str = ""


@dataclass(frozen=True)
class Facts:
    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Figure:
    title: str
    plots: Sequence[Plot] = ()
    png: bytes = b""
    notes: Sequence[str] = ()
    grades: Sequence[str] = ()


@dataclass(frozen=True)
class Gallery:
    """Shown in HTML only."""

    figures: Sequence[Figure]
    caption: str = ""


Block = Table | Paragraph | Facts | Gallery


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    opening: Sequence[Block]
    sections: Sequence[Section] = ()


def graded(grade: str, detail: str = "") -> Cell:
    return Cell(grade, detail, tone=grade)


def sections(*candidates: tuple[str, Sequence[Block]]) -> list[Section]:
    """The sections that have something to say."""
    found = (
        Section(title, [block for block in blocks if _has_content(block)]) for title, blocks in candidates
    )
    return [section for section in found if section.blocks]


def _has_content(block: Block) -> bool:
    match block:
        case Table():
            return bool(block.rows)
        case Gallery():
            return bool(block.figures)
        case Facts():
            return bool(block.items)
    return bool(block.text)
