"""What a drawing or a picture supplies to the flow. The two differ in nothing else.

A figure has units of its own: upright, square, and such that a tick label is 4 to 12 units tall.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np
import shapely
from PIL.Image import Image

from beltpipe.charts.model import Floats, Hints, Mask, Text
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import Pen
from beltpipe.page.polylines import find_true_runs

if TYPE_CHECKING:
    from beltpipe.charts.axes.plots import Layout, Plot
    from beltpipe.charts.axes.rules import Rules


# In the figure's units.
CUTTING_STEP = 0.25
MIN_PART_LENGTH = 2.0
MAX_GREY_SPREAD = 24  # of 255, between red, green and blue: a printer's black is not quite neutral


def is_coloured(colour: str) -> bool:
    """False for black, white and the greys."""
    levels = bytes.fromhex(colour[1:])
    return bool(levels) and max(levels) - min(levels) > MAX_GREY_SPREAD


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line as it is seen, from end to end."""

    points: Floats
    pen: Pen
    order: int = 0
    pieces: int = 1
    marker: str = ""
    # Whether it was drawn dash by dash, and whether it is markers alone, with no line between them.
    broken: bool = False
    scatter: bool = False
    look: str = ""  # its colour, width and dashes in words, as they are on the page
    note: str = ""
    gaps: tuple[int, ...] = ()  # the points at which it starts again
    inferred_share: float = 0.0  # of its length, hidden under another line
    doubts: tuple[str, ...] = ()
    label: str = ""  # the name that a `follow` hint gives it

    @cached_property
    def bbox(self) -> Box:
        return polylines.bounds(self.points)

    @cached_property
    def length(self) -> float:
        return float(polylines.arc_lengths(self.points)[-1])

    @cached_property
    def square(self) -> bool:
        return polylines.is_square(self.points)

    @cached_property
    def straight(self) -> bool:
        return self.length < 1.001 * float(np.hypot(*(self.points[-1] - self.points[0])))

    @cached_property
    def closed(self) -> bool:
        return float(np.hypot(*(self.points[-1] - self.points[0]))) < 0.1 * boxes.diagonal(self.bbox)

    @cached_property
    def level(self) -> bool:
        return self.bbox[3] - self.bbox[1] < 0.05 + 0.002 * self.length

    @cached_property
    def shape(self) -> shapely.LineString:
        return shapely.LineString(self.points)

    @property
    def dashed(self) -> bool:
        return self.broken or bool(self.pen.dashes)

    @property
    def parts(self) -> list[Floats]:
        return np.split(self.points, self.gaps)

    def only_where(self, is_kept: Callable[[Floats], Mask]) -> "Stroke | None":
        """What is left of it. `is_kept` is given the closely set points of each part."""
        parts = [part if self.scatter else polylines.densify(part, CUTTING_STEP) for part in self.parts]
        kept = [is_kept(part) for part in parts]
        if all(mask.all() for mask in kept):
            return self
        if self.scatter:
            return replace(self, points=parts[0][kept[0]]) if kept[0].sum() > 1 else None
        runs = [part[a:b] for part, mask in zip(parts, kept, strict=True) for a, b in find_true_runs(mask)]
        runs = [polylines.simplify(run, 1e-6) for run in runs if len(run) * CUTTING_STEP > MIN_PART_LENGTH]
        if not runs:
            return None
        return replace(self, points=np.vstack(runs), gaps=tuple(accumulate(map(len, runs[:-1]))))

    def without(self, blanks: Sequence[Box]) -> "Stroke | None":
        near = [box for box in blanks if boxes.intersection(box, self.bbox)]
        if not near:
            return self
        return self.only_where(
            lambda at: np.min([polylines.distances_to_box(at, b) for b in near], axis=0) > 0
        )

    def describe(self) -> str:
        parts = (
            [self.look]
            + [f"path {self.order}"] * bool(self.order)
            + [f"{self.pieces} pieces"] * (self.pieces > 1)
        )
        return ", ".join(parts + [self.note] * bool(self.note))


@dataclass(frozen=True, eq=False)
class Region:
    """An area of one tint. A later region covers an earlier one."""

    outline: Floats
    colour: str  # as #rrggbb

    @cached_property
    def bbox(self) -> Box:
        return polylines.bounds(self.outline)


@dataclass(frozen=True)
class Marker:
    """A small symbol: a data point, the sample of a legend entry, or the dot at the end of a leader."""

    centre: tuple[float, float]
    size: float
    colour: str
    symbol: str  # the same for markers that look alike
    order: int = 0
    is_hollow: bool = False

    @property
    def style(self) -> tuple[str, str, int]:
        return self.colour, self.symbol, round(self.size)

    @property
    def bbox(self) -> Box:
        return boxes.grow(self.centre * 2, self.size / 2)


@dataclass(frozen=True)
class Primitives:
    """What is seen in and around one plot, legend included. Nothing here has a role yet."""

    strokes: Sequence[Stroke]
    # Each line of text but the tick labels, whole: "3 mm GT3", not its words.
    texts: Sequence[Text]
    fills: Sequence[Region] = ()  # tints, legend swatches, and the patches that text stands on
    markers: Sequence[Marker] = ()
    arrowheads: Sequence[Floats] = ()  # the corners of each small wedge
    # Ink that is known to be no data, such as letters that were not read, or a colour to ignore.
    other_lines: Sequence[Stroke] = ()
    other_boxes: Sequence[Box] = ()
    remarks: tuple[str, ...] = ()  # such as that a colour to ignore, or a line to follow, is not there
    grid_pens: frozenset[Pen] = frozenset()  # of the grid that was left out, if they are known


class Figure(Protocol):
    @property
    def kind(self) -> Literal["vector", "raster"]: ...

    @property
    def to_page(self) -> Floats:
        """From the figure's units to positions on the page. It may zoom, turn and shear."""

    @property
    def grain(self) -> float:
        """The size of a picture's own pixel, which bounds every error. 0 for a drawing."""

    @property
    def rules(self) -> "Rules":
        """The level and upright lines: frames, grids and ticks."""

    @property
    def words(self) -> Sequence[Text]:
        """Those that may be tick labels, at least."""

    @property
    def frames(self) -> Sequence[Box]:
        """What looks like a chart before any label is read. Each is read, or reported as a problem."""

    def reread(self, layout: "Layout") -> "Figure | None":
        """The figure with better words, if the scales so far call for it. Asked twice at most."""

    def turned(self, quarter_turns: int) -> "Figure":
        """The figure turned clockwise."""

    def primitives(self, plot: "Plot", layout: "Layout", hints: Hints) -> Primitives:
        """The hints are in the figure's units. Those to apply are `ignore`, `ignore_colours` and `follow`."""

    def pixels(self, box: Box) -> tuple[Image, Floats]:
        """That part as a person sees it, in RGB, and the matrix from the figure's units to its pixels."""
