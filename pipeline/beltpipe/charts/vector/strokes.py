"""Convert a drawing's shapes to primitives: visible strokes, filled regions and arrowheads."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from beltpipe.charts.model import Floats
from beltpipe.charts.supplier import Region, Stroke
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.charts.zones.areas import polygons_of
from beltpipe.page import polylines
from beltpipe.page.model import Pen

MAX_EDGED_DASH_PT = 24.0
# Narrower fills are lines and letters: this is twice the area over the outline's length.
MIN_FILL_BREADTH_PT = 3.0
MAX_ARROWHEAD_POINTS = 7


def find_strokes(shapes: Sequence[FlatShape]) -> list[Stroke]:
    filled = [s for s in shapes if not s.pen and s.size < MAX_EDGED_DASH_PT]
    extents, colours = (
        np.array([s.bbox for s in filled]).reshape(-1, 4),
        np.array([s.fill for s in filled], dtype=str),
    )

    def only_edges_a_dash(shape: FlatShape) -> bool:
        if not shape.pen or shape.size > MAX_EDGED_DASH_PT or not shape.closed:
            return False
        return bool(((np.abs(extents - shape.bbox).max(axis=1) < 0.5) & (colours == shape.pen.colour)).any())

    return [stroke for shape in shapes if not only_edges_a_dash(shape) for stroke in _strokes(shape)]


def _strokes(shape: FlatShape) -> Iterator[Stroke]:
    is_solid = not shape.pen or (shape.closed and shape.pen.colour == shape.fill)
    found = shape.centre_line if is_solid else None
    if found and shape.fill:
        line, width = found
        lines = polylines.clip(line, shape.clip) if shape.clip else [line]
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


def find_fills(shapes: Sequence[FlatShape]) -> list[Region]:
    """The filled areas, cut to their clipping boxes."""
    fills = []
    for shape in shapes:
        if not shape.fill or shape.size < 2 * MIN_FILL_BREADTH_PT or len(shape.points) < 4:
            continue
        outlines = [shape.points]
        if shape.clip:
            parts = polygons_of(shapely.make_valid(shapely.Polygon(shape.points)) & shapely.box(*shape.clip))
            outlines = [shapely.get_coordinates(part.exterior) for part in parts]
        for outline in outlines:
            if (
                2 * polylines.enclosed_area(outline)
                > MIN_FILL_BREADTH_PT * polylines.arc_lengths(outline)[-1]
            ):
                fills.append(Region(outline, shape.fill))
    return fills


def as_arrowhead(shape: FlatShape) -> Floats | None:
    """The corners of a small shape that may be an arrowhead, filled or open."""
    if shape.square or len(shape.points) < 3 or not (shape.fill or len(shape.points) < MAX_ARROWHEAD_POINTS):
        return None
    corners = polylines.simplify(shape.points, 0.06 * shape.size)
    return corners if 3 <= len(corners) <= MAX_ARROWHEAD_POINTS else None
