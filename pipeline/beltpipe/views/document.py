"""The model of a report, which is rendered as HTML, Markdown or text. Each format escapes its text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from beltdata.plots.svg import LinePlot
from beltpipe.views.spelling import spelled


@dataclass(frozen=True)
class ReportCell:
    text: str
    detail: str = ""  # in small print
    tone: str = ""  # good, warn, bad or a grade


Row = Sequence[object]  # of cells, or of values to be spelled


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
            [c if isinstance(c, ReportCell) else ReportCell(spelled(c)) for c in row] for row in self.rows
        ]


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: str = ""


@dataclass(frozen=True)
class Facts:
    items: Sequence[tuple[str, str]]

    @property
    def given(self) -> list[tuple[str, str]]:
        return [(name, text) for name, text in self.items if text]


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


Block = ReportTable | Paragraph | Facts | Gallery
Section = tuple[str, Iterable[Block]]  # its title, and its content


@dataclass
class Report:
    """A titled document. Empty blocks, and sections that have no other, are left out."""

    title: str
    opening: Iterable[Block]
    sections: Iterable[Section] = ()

    def __post_init__(self) -> None:
        self.opening = list(filter(_has_content, self.opening))
        filled = ((title, list(filter(_has_content, blocks))) for title, blocks in self.sections)
        self.sections = [(title, blocks) for title, blocks in filled if blocks]


def _has_content(block: Block) -> bool:
    match block:
        case ReportTable():
            return bool(block.rows)
        case Gallery():
            return bool(block.figures)
        case Facts():
            return bool(block.given)
    return bool(block.text)
