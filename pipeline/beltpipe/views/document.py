"""The model of a report, which is rendered as HTML, Markdown or text. Each format escapes its text."""

from collections.abc import Sequence
from dataclasses import dataclass

from beltdata.plots.svg import LinePlot


@dataclass(frozen=True)
class ReportCell:
    text: str
    detail: str = ""  # in small print
    tone: str = ""  # good, warn, bad or a grade


Row = Sequence[ReportCell | str]


@dataclass(frozen=True)
class ReportTable:
    header: Sequence[str]
    rows: Sequence[Row]
    caption: str = ""
    # Text and Markdown stop here and count the rest, since a terminal and a pull request are small.
    brief_rows: int | None = None

    @property
    def cells(self) -> list[list[ReportCell]]:
        return [
            [cell if isinstance(cell, ReportCell) else ReportCell(cell) for cell in row] for row in self.rows
        ]


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: str = ""


@dataclass(frozen=True)
class Facts:
    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class ReportFigure:
    title: str
    plots: Sequence[LinePlot] = ()
    png: bytes = b""
    notes: Sequence[str] = ()
    grades: Sequence[str] = ()


@dataclass(frozen=True)
class Gallery:
    """Plots and pictures side by side. Only HTML shows them."""

    figures: Sequence[ReportFigure]
    caption: str = ""


Block = ReportTable | Paragraph | Facts | Gallery


@dataclass(frozen=True)
class ReportSection:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    opening: Sequence[Block]
    sections: Sequence[ReportSection] = ()


def make_grade_cell(grade: str, detail: str = "") -> ReportCell:
    return ReportCell(grade, detail, tone=grade)


def make_sections(*candidates: tuple[str, Sequence[Block]]) -> list[ReportSection]:
    """Make a section of each title and its blocks, leaving out empty blocks and empty sections."""
    found = (
        ReportSection(title, [block for block in blocks if _has_content(block)])
        for title, blocks in candidates
    )
    return [section for section in found if section.blocks]


def _has_content(block: Block) -> bool:
    match block:
        case ReportTable():
            return bool(block.rows)
        case Gallery():
            return bool(block.figures)
        case Facts():
            return bool(block.items)
    return bool(block.text)
