"""What the digitiser finds, and the hints that it takes.

Positions count from the top left of the page as displayed: points in a PDF, pixels in an image.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import UNKNOWN

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Scale = Literal["linear", "log"]
Anchor = tuple[float, float]  # a position, and the axis value there
MIN_UNKNOWN_SHARE = 0.3
MAX_SQUARE_TILT_DEG = 5.0


@dataclass(frozen=True)
class Text:
    text: str
    bbox: Box
    angle_deg: float = 0.0
    ocr: bool = False
    # Known for a PDF's own text: its colour as #rrggbb, its place in the drawing, and its line height.
    colour: str = ""
    order: int = 0
    height: float = 0.0
    doubts: tuple[str, ...] = ()  # about what it says

    @cached_property
    def line_height(self) -> float:
        low, high = boxes.span(self.bbox, horizontal=45 < self.angle_deg % 180 < 135)
        return self.height or high - low

    @property
    def is_slanted(self) -> bool:
        return min(self.angle_deg % 90, -self.angle_deg % 90) > MAX_SQUARE_TILT_DEG

    @property
    def is_garbled(self) -> bool:
        """Whether its font names too few of its characters."""
        return self.text.count(UNKNOWN) >= MIN_UNKNOWN_SHARE * len(self.text)


@dataclass(frozen=True)
class Axis:
    scale: Scale
    anchors: tuple[Anchor, Anchor]
    title: str = ""
    # A bound on how far the calibration may be off, as a distance on the page.
    error: float = 0.0
    # Whether positions run across the page. Not so for y, nor for the x of a turned chart.
    horizontal: bool = True
    # The values at the two ends of the labelled scale, where known.
    extent: tuple[float, float] | None = None
    # The values of the tick labels that the scale rests on, and where it stands across its length.
    ticks: tuple[float, ...] = ()
    stands_at: float | None = None
    # Known places of a scale whose step changes. It is read between them, by its `scale`, and not beyond.
    marks: tuple[Anchor, ...] = ()
    # Reasons not to trust a side scale. Those of x and y are the chart's.
    doubts: tuple[str, ...] = ()

    def value_at(self, position: ArrayLike) -> Floats:
        if self.marks:
            places, levels = self._marked_levels()
            level = _between(position, places, levels)
            return np.asarray(np.exp(level)) if self.scale == "log" else level
        (start, first), (end, last) = self.anchors
        share = (np.asarray(position, dtype=float) - start) / (end - start)
        if self.scale == "log":
            return np.asarray(first * (last / first) ** share)
        return np.asarray(first + (last - first) * share)

    def position_of(self, value: ArrayLike) -> Floats:
        if self.marks:
            places, levels = self._marked_levels()
            return _between(np.log(value) if self.scale == "log" else value, levels, places)
        (start, first), (end, last) = self.anchors
        values = np.asarray(value, dtype=float)
        if self.scale == "log":
            return np.asarray(start + (end - start) * np.log(values / first) / np.log(last / first))
        return np.asarray(start + (end - start) * (values - first) / (last - first))

    def _marked_levels(self) -> tuple[Floats, Floats]:
        places, values = np.array(self.marks).T
        return places, np.log(values) if self.scale == "log" else values


def _between(at: ArrayLike, known: Floats, wanted: Floats) -> Floats:
    order = known.argsort()
    return np.asarray(
        np.interp(np.asarray(at, float), known[order], wanted[order], left=np.nan, right=np.nan)
    )


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    points: Floats  # rows of x, y in axis units, in drawing order
    path: Floats  # the same points as positions on the page
    line_width: float  # on the page; at least a pixel for a raster
    # Names the stroke for an auditor: its colour, dashes, and place in the drawing.
    stroke: str = ""
    # The points at which the curve starts again after leaving the frame or breaking off.
    # Nothing is known between such a point and the one before it.
    gaps: tuple[int, ...] = ()
    # The share of its length that lies hidden under another line, and was not seen.
    inferred_share: float = 0.0
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Zone:
    """A named region of a selection chart. Zones may overlap, and several may have one label."""

    label: str
    polygon: Floats  # rows of x, y in axis units; its sides are straight on the page
    path: Floats  # the same corners as positions on the page
    line_width: float  # of its border, on the page
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Chart:
    page: int
    bbox: Box  # the plot frame
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    kind: Literal["vector", "raster"]
    # Further scales beside the frame, each with the text that heads it as its title.
    side_axes: tuple[Axis, ...] = ()
    caption: str = ""
    # Remarks that leave the numbers sound, such as one tick label outvoted by the others.
    warnings: tuple[str, ...] = ()
    # Reasons not to trust the calibration. A pipeline must not publish from such a chart.
    doubts: tuple[str, ...] = ()
    # The caption's lines apart, nearest first. A chart at the top of a page has the last page's end above it.
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()
    zones: tuple[Zone, ...] = ()
    # On a skewed page, the matrix that takes a position to where the axes hold. See `placement.squared`.
    squaring: Floats | None = None

    @property
    def all_doubts(self) -> list[str]:
        """Its own, then those of its series and zones, each with what it is about."""
        parts = [(f"curve {k}", one.label, one.doubts) for k, one in enumerate(self.series, 1)]
        parts += [(f"zone {k}", one.label, one.doubts) for k, one in enumerate(self.zones, 1)]
        named = [(f"{place} ({label})" if label else place, doubts) for place, label, doubts in parts]
        return [*self.doubts, *(f"{place}: {doubt}" for place, doubts in named for doubt in doubts)]


@dataclass(frozen=True)
class Hints:
    """Optional help for a chart that cannot be read unaided."""

    region: Box | None = None
    x: Axis | None = None
    y: Axis | None = None
    ignore: tuple[Box, ...] = ()
    ignore_colours: tuple[str, ...] = ()  # as #rrggbb
    # Which curve is which: a label, and a point in axis units on or near its curve.
    labels: tuple[tuple[str, tuple[float, float]], ...] = ()
    # Lines that were lost: a label, and a few positions on the page along which to trace it.
    follow: tuple[tuple[str, tuple[tuple[float, float], ...]], ...] = ()


class Unread(NamedTuple):
    """A frame that gave no chart. `why` goes on from "the chart at ...", with the cure."""

    page: int
    bbox: Box
    why: str


@dataclass(frozen=True)
class Digitised:
    charts: list[Chart]
    # What looked like a chart but could not be read, and why.
    problems: list[str]
    unread: list[Unread] = field(default_factory=list)  # those of the problems that have a place
