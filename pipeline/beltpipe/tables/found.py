"""What the reader finds on a page. Boxes here are on the page turned so that the text is upright."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto

from beltpipe.page import boxes
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box, Grid
from beltpipe.page.model import Placing


class Kind(Enum):
    TABLE = auto()
    SCRAP = auto()  # a row or two: a table only if one on another page or column claims it
    LOOK_ALIKE = auto()  # set in columns like a list: a table only if a spec claims it
    LINE = auto()
    FURNITURE = auto()  # a running head, a footer or a page number


@dataclass(frozen=True, eq=False)
class Found:
    """A table, or anything else as a grid: a line of text is one row with a cell for each phrase."""

    kind: Kind
    grid: Grid
    turn: int
    box: Box
    xs: tuple[float, ...]  # the edges of the columns
    extents: tuple[tuple[float, float], ...]  # how far the text of each column reaches
    text_boxes: tuple[Box, ...]  # of each cell's text
    size: float
    order: int  # the place of its first word in the drawing
    is_bold: bool = False  # its first row
    heading: str = ""  # its first row, if that stands out as a header


@dataclass(frozen=True, eq=False)
class LooseText:
    """A phrase outside the tables."""

    text: str
    turn: int
    box: Box
    size: float
    order: int
    is_bold: bool
    ocr: bool
    doubts: tuple[str, ...]  # about its numbers


@dataclass
class PageReading:
    number: int
    box: Box = (0, 0, 0, 0)
    tables: list[Found] = field(default_factory=list)
    scraps: list[Found] = field(default_factory=list)  # and look-alikes; their words are among the texts too
    texts: list[LooseText] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    # The rest of the page's inventory, with boxes on the page as displayed.
    unread: list[Doubt] = field(default_factory=list)
    plot_frames: list[Box] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    placing: Placing | None = None


def to_displayed_box(box: Box, turn: int, placing: Placing | None) -> Box:
    """Convert a box on the page turned upright to one on the page as it is displayed."""
    box = boxes.turn_box(box, -turn) if turn else box
    x0, top, x1, bottom = placing.displayed(box) if placing else box
    return round(100 * x0) / 100, round(100 * top) / 100, round(100 * x1) / 100, round(100 * bottom) / 100


def place_doubts(doubts: Iterable[Doubt], turn: int, placing: Placing | None) -> tuple[Doubt, ...]:
    """Return the doubts with their boxes on the page as it is displayed."""
    return tuple(Doubt(d.kind, to_displayed_box(d.bbox, turn, placing), d) for d in doubts)
