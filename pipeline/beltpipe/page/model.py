"""What a person sees on a page. Positions count from its top left as displayed, in points."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from beltpipe.page import boxes, polylines
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box
from beltpipe.page.polylines import Floats

ASCENT_EM = 0.75
DESCENT_EM = 0.2
CAP_HEIGHT_EM = 0.72
UNKNOWN = "\ufffd"
BLACK, WHITE = "#000000", "#ffffff"
# Text within this angle of a quarter turn still reads as a row or a column.
MAX_SQUARE_TILT_DEG = 8.5
MAX_RULE_SLANT_PT = 0.6

Point = tuple[float, float]


@dataclass(slots=True, eq=False)
class Word:
    """A word on a page. Its box spans its advance, from the font's descent to its ascent."""

    text: str
    x0: float
    top: float
    x1: float
    bottom: float
    size: float
    turn: int = 0  # quarter turns clockwise that would make it upright
    bold: bool = False
    spaced: bool = False  # one typed space leads from it to the next word
    leader: bool = False  # a row of dots followed it
    order: int = 0  # its place among the words in the order of drawing; the same for all if not known
    colour: str = BLACK
    painted: int = 0  # its place among all that is drawn, as `Shape.order`
    slant: tuple[Point, Point] | None = None  # the ends of its baseline, unless that is level or upright
    gaps_em: tuple[float, ...] = ()  # between its characters, if it is all digits and they are uneven
    ocr: bool = False  # read from pixels
    doubts: tuple[str, ...] = ()
    x: float = field(init=False)  # its middle
    y: float = field(init=False)

    def __post_init__(self) -> None:
        self.x, self.y = (self.x0 + self.x1) / 2, (self.top + self.bottom) / 2
        if self.doubts:
            self.add_doubts()

    def add_doubts(self, *doubts: str) -> None:
        """Add those that are new. Each `Doubt` takes the word's box, here and whenever the word moves."""
        self.doubts = tuple(
            Doubt(each.kind, self.box, each) if isinstance(each, Doubt) else each
            for each in dict.fromkeys((*self.doubts, *doubts))
        )

    @property
    def box(self) -> Box:
        return self.x0, self.top, self.x1, self.bottom

    def move_to(self, box: Box) -> None:
        self.x0, self.top, self.x1, self.bottom = box
        self.__post_init__()

    @property
    def baseline(self) -> tuple[Point, Point]:
        """The start and the end of the word's baseline, on the page."""
        if self.slant:
            return self.slant
        x0, _, x1, bottom = boxes.turn_box(self.box, self.turn)
        y = bottom - DESCENT_EM * self.size
        return boxes.turn_point(x0, y, -self.turn), boxes.turn_point(x1, y, -self.turn)

    @property
    def angle_deg(self) -> float:
        """The direction of the word, anticlockwise from level."""
        if not self.slant:
            return 90.0 * self.turn
        (x0, y0), (x1, y1) = self.slant
        return round(math.degrees(math.atan2(y0 - y1, x1 - x0)), 1) % 360

    @property
    def is_square(self) -> bool:
        return not self.slant or abs((self.angle_deg + 45) % 90 - 45) <= MAX_SQUARE_TILT_DEG

    def turned(self, turns: int) -> "Word":
        word = Word(*_word_fields(self))
        word.move_to(boxes.turn_box(self.box, turns))
        word.turn = (self.turn - turns) % 4
        if self.slant:
            word.slant = boxes.turn_point(*self.slant[0], turns), boxes.turn_point(*self.slant[1], turns)
        return word

    def __reduce__(self) -> tuple[Any, ...]:
        return Word, _word_fields(self)  # several times quicker than the default


_word_fields = attrgetter(*(each.name for each in fields(Word) if each.init))


class Pen(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...] = ()


@dataclass(eq=False)
class Shape:
    """One subpath of a drawn path: its knots, with the pen that strokes it and the colour that fills it."""

    knots: Sequence[Point]
    pen: Pen | None
    fill: str | None
    order: int  # the place of its path in the drawing, which the runs of one path share
    clip: Box | None = None  # only if that cuts it
    bends: frozenset[int] = frozenset()  # see `polylines.flatten`
    uncovered: Sequence[Floats] | None = None  # what is left of its line, if a part was painted over
    window: Floats | None = None  # the outline that an area is clipped to, if that is no box
    hull: Box = field(init=False)  # round its knots: quick, but too wide for a curve

    def __post_init__(self) -> None:
        self.hull = boxes.bound_points(self.knots)

    @cached_property
    def points(self) -> Floats:
        return polylines.flatten(np.array(self.knots, dtype=float), self.bends)

    def visible(self) -> list[Floats]:
        """The stretches of its line that are neither clipped nor covered."""
        lines = [self.points] if self.uncovered is None else list(self.uncovered)
        if not self.clip:
            return lines
        return [part for line in lines for part in polylines.clip(line, boxes.grow(self.clip, 0.01))]

    def sides(self) -> Iterator[tuple[Point, Point, bool]]:
        """From corner to corner, and whether that side is a level or upright line."""
        start = self.knots[0]
        for k, end in enumerate(self.knots):
            if k and k + 1 not in self.bends and k + 2 not in self.bends:
                is_square = min(abs(end[0] - start[0]), abs(end[1] - start[1])) <= MAX_RULE_SLANT_PT
                yield start, end, is_square and k not in self.bends
                start = end


@dataclass(frozen=True)
class Picture:
    """An embedded image or a gradient, clipped to what can be seen."""

    bbox: Box
    pixels_per_point: float  # 0 for a gradient
    order: int = 0
    window: Floats | None = field(default=None, compare=False)  # a gradient's outline, if that is no box


@dataclass
class Page:
    number: int
    box: Box
    words: list[Word] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    # Small patches of ink that no word explains, found in the pixels alone.
    marks: list[Box] = field(default_factory=list)
    # Unseen text on a picture: what a scanner's own OCR claims that the picture says.
    claims: list[Word] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # each goes on from "page 3 ..."
    placing: "Placing | None" = None  # if it was straightened or scaled so that its lettering could be read


@dataclass(frozen=True)
class Placing:
    """A similarity transform, from a deskewed page to the page as displayed. Points are x + y·i."""

    factor: complex
    shift: complex

    def displayed(self, box: Box) -> Box:
        """Transform a box's middle and size. Its sides stay level."""
        middle = complex(*boxes.centre(box)) * self.factor + self.shift
        width, height = (side * abs(self.factor) / 2 for side in boxes.size(box))
        if abs(self.factor.imag) > abs(self.factor.real):
            width, height = height, width
        x, y = middle.real, middle.imag
        return round(x - width, 2), round(y - height, 2), round(x + width, 2), round(y + height, 2)
