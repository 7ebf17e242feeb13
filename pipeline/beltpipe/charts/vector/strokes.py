"""The visible lines of a drawing, whether stroked or turned into filled outlines."""

from collections.abc import Iterator, Sequence

import numpy as np

from beltpipe.charts.supplier import Stroke
from beltpipe.charts.vector.drawing import Shape
from beltpipe.charts.vector.outlines import centre_line
from beltpipe.page import polylines
from beltpipe.page.model import Pen

MAX_EDGED_DASH_PT = 24.0


def find_strokes(shapes: Sequence[Shape]) -> list[Stroke]:
    filled = [s for s in shapes if not s.pen and s.size < MAX_EDGED_DASH_PT]
    extents, colours = (
        np.array([s.bbox for s in filled]).reshape(-1, 4),
        np.array([s.fill for s in filled], dtype=str),
    )

    def only_edges_a_dash(shape: Shape) -> bool:
        if not shape.pen or shape.size > MAX_EDGED_DASH_PT or not shape.closed:
            return False
        return bool(((np.abs(extents - shape.bbox).max(axis=1) < 0.5) & (colours == shape.pen.colour)).any())

    return [stroke for shape in shapes if not only_edges_a_dash(shape) for stroke in _strokes(shape)]


def _strokes(shape: Shape) -> Iterator[Stroke]:
    is_solid = not shape.pen or (shape.closed and shape.pen.colour == shape.fill)
    found = centre_line(shape.points) if is_solid else None
    if found and shape.fill:
        line, width = found
        lines = polylines.clipped(line, shape.clip) if shape.clip else [line]
        pen = Pen(shape.fill, round(width + (shape.pen.width if shape.pen else 0), 2))
    elif shape.pen and not is_solid:  # the edge of a band in the band's own colour is no line
        lines, pen = shape.visible(), shape.pen
        if len(shape.points) == 2 and shape.square and lines:  # a rule is one line, whatever lies on it
            lines = [np.array([lines[0][0], lines[-1][-1]])]
    else:
        return
    for line in lines:
        moved = np.concatenate([[True], (line[1:] != line[:-1]).any(axis=1)])
        if moved.sum() > 1:
            yield Stroke(line[moved], pen, shape.order, note="filled outline" if found else "")
