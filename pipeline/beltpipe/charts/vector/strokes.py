"""The visible lines of a drawing, whether stroked or turned into filled outlines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.model import Floats
from beltpipe.charts.vector.drawing import Pen, Shape, is_square
from beltpipe.charts.vector.outlines import centre_line
from beltpipe.page.grid import Box

MAX_EDGED_DASH_PT = 24.0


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
    def closed(self) -> bool:
        return float(np.hypot(*(self.points[-1] - self.points[0]))) < 0.1 * geometry.diagonal(self.bbox)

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
