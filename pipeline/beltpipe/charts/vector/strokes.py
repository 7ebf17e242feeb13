"""The visible lines of a drawing, whether stroked or turned into filled outlines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.model import Floats
from beltpipe.charts.vector.drawing import Pen, Shape, is_square
from beltpipe.documents.grid import Box

MAX_OUTLINE_WIDTH_PT = 5.0
MAX_EDGED_DASH_PT = 24.0
MIN_OUTLINE_ASPECT = 1.7
_MAX_OUTLINE_SAMPLES = 6000


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats
    pen: Pen
    order: int
    pieces: int = 1
    marker: str = ""
    # Whether it was drawn dash by dash, and whether it is markers alone, with no line between them.
    broken: bool = False
    scatter: bool = False
    note: str = ""
    gaps: tuple[int, ...] = ()  # the points at which it starts again

    @cached_property
    def bbox(self) -> Box:
        return geometry.bounds(self.points)

    @cached_property
    def length(self) -> float:
        return float(geometry.run_lengths(self.points)[-1])

    @cached_property
    def square(self) -> bool:
        return is_square(self.points)

    @cached_property
    def straight(self) -> bool:
        return self.length < 1.001 * float(np.hypot(*(self.points[-1] - self.points[0])))

    @cached_property
    def level(self) -> bool:
        return self.bbox[3] - self.bbox[1] < 0.05 + 0.002 * self.length

    def describe(self) -> str:
        parts = [f"{self.pen.colour} markers" if self.scatter else self.pen.describe(), f"path {self.order}"]
        parts += [f"{self.pieces} pieces"] * (self.pieces > 1) + [self.note] * bool(self.note)
        return ", ".join(parts)


def find_strokes(shapes: Sequence[Shape]) -> list[Stroke]:
    filled = [s for s in shapes if not s.pen and s.size < MAX_EDGED_DASH_PT]
    boxes, colours = (
        np.array([s.bbox for s in filled]).reshape(-1, 4),
        np.array([s.fill for s in filled], dtype=str),
    )

    def only_edges_a_dash(shape: Shape) -> bool:
        if not shape.pen or shape.size > MAX_EDGED_DASH_PT or not shape.closed:
            return False
        return bool(((np.abs(boxes - shape.bbox).max(axis=1) < 0.5) & (colours == shape.pen.colour)).any())

    return [stroke for shape in shapes if not only_edges_a_dash(shape) for stroke in _strokes(shape)]


def _strokes(shape: Shape) -> Iterator[Stroke]:
    is_solid = not shape.pen or (shape.closed and shape.pen.colour == shape.fill)
    found = centre_line(shape.points) if is_solid else None
    if found and shape.fill:
        line, width = found
        lines = geometry.clipped(line, shape.clip) if shape.clip else [line]
        pen = Pen(shape.fill, round(width + (shape.pen.width if shape.pen else 0), 2))
    elif shape.pen and not is_solid:  # the edge of a band in the band's own colour is no line
        lines, pen = shape.visible(), shape.pen
    else:
        return
    for line in lines:
        moved = np.concatenate([[True], (line[1:] != line[:-1]).any(axis=1)])
        if moved.sum() > 1:
            yield Stroke(line[moved], pen, shape.order, note="filled outline" if found else "")


def centre_line(outline: Floats) -> tuple[Floats, float] | None:
    """The line and width of the stroke that has this closed outline; None for any other shape."""
    perimeter = float(geometry.run_lengths(outline)[-1])
    area = geometry.enclosed_area(outline)
    # The sides of the rectangle with the same area and perimeter.
    spread = perimeter**2 / 16 - area
    if spread <= 0 or area == 0:
        return None
    width, length = perimeter / 4 - spread**0.5, perimeter / 4 + spread**0.5
    if width > MAX_OUTLINE_WIDTH_PT or length < MIN_OUTLINE_ASPECT * width:
        return None
    if len(outline) == 5:
        return _bar_centre(outline, width)
    count = int(min(perimeter / width * 4, _MAX_OUTLINE_SAMPLES))
    ring = geometry.points_along(outline, np.linspace(0, perimeter, count, endpoint=False))
    first, second = _tips(ring, width / (perimeter / count))
    one, other = ring[first : second + 1], np.vstack([ring[second:], ring[: first + 1]])
    cap = int(0.9 * width / (perimeter / count))
    if min(len(one), len(other)) < 2 * cap + 2:
        return np.array([ring[first], ring[second]]), round(width, 2)
    side = one[cap : len(one) - cap]
    opposite = geometry.nearest_on_line(side, other)
    widths = np.linalg.norm(side - opposite, axis=1)
    usual = float(np.median(widths))
    if np.quantile(np.abs(widths - usual), 0.8) > 0.3 * usual:
        return None
    return (side + opposite) / 2, round(usual, 2)


def _bar_centre(outline: Floats, width: float) -> tuple[Floats, float] | None:
    sides = np.diff(geometry.run_lengths(outline))
    k = int(sides[0] + sides[2] > sides[1] + sides[3])
    if abs(sides[k] - sides[k + 2]) > 0.5 * width:
        return None
    return (outline[[k, k + 2]] + outline[[k + 1, k + 3]]) / 2, round(width, 2)


def _tips(ring: Floats, samples_per_width: float) -> tuple[int, int]:
    """The two places where an outline turns back: from there its two sides run along together."""
    count = len(ring)
    steps = np.unique(np.geomspace(max(samples_per_width, 1), max(count / 4, 2), 8).astype(int))
    apart = sum(
        np.linalg.norm(np.roll(ring, k, axis=0) - np.roll(ring, -k, axis=0), axis=1) / k for k in steps
    )
    ranked = np.argsort(apart)
    first = int(ranked[0])
    around = np.abs((ranked - first) % count - count / 2)
    second = int(ranked[around < 0.15 * count + 1][0])
    return min(first, second), max(first, second)
