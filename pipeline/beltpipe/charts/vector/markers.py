"""Recognise the small symbols that mark data points among a drawing's shapes."""

import math
from collections.abc import Sequence

import numpy as np

from beltpipe.charts.supplier import Marker
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.page import boxes, polylines
from beltpipe.page.model import WHITE

MAX_MARKER_PT = 16.0
# Word processors fill the joints of a table's rules with tiny squares.
MAX_JOINT_PT = 1.6
MIN_MARKER_ASPECT = 0.58
# A filled shape thinner than this share of its size is a slanted dash.
MAX_DASH_WIDTH = 0.25
_EQUILATERAL_HEIGHT = math.sqrt(3) / 2
_ROUND_CORNERS = 12
_STAR_CORNERS = (5, 10)


def split_markers(shapes: Sequence[FlatShape]) -> tuple[list[Marker], list[FlatShape]]:
    """The markers, and the shapes that are none."""
    markers: list[Marker] = []
    rest: list[FlatShape] = []
    k = 0
    while k < len(shapes):
        end = k + 1
        while end < len(shapes) and _concentric(shapes[k], shapes[end]):
            end += 1
        if marker := _marker(shapes[k:end]):
            markers.append(marker)
        else:
            rest += shapes[k:end]
        k = end
    return markers, rest


def _concentric(first: FlatShape, second: FlatShape) -> bool:
    """The arms of a cross or a star, or a fill and its edge."""
    if max(first.size, second.size) > MAX_MARKER_PT:
        return False
    return math.dist(boxes.centre(first.bbox), boxes.centre(second.bbox)) <= 0.06 * first.size


def _marker(parts: Sequence[FlatShape]) -> Marker | None:
    first = parts[0]
    if first.size > MAX_MARKER_PT or (first.square and not first.pen and first.size < MAX_JOINT_PT):
        return None
    box = boxes.union(part.bbox for part in parts)
    width, height = box[2] - box[0], box[3] - box[1]
    colours = [c for part in parts for c in (part.fill, part.pen and part.pen.colour) if c]
    colour = next((c for c in colours if c != WHITE), WHITE)
    if first.size == 0 and first.pen:  # a dot, drawn as a line of no length with round ends
        return Marker(boxes.centre(box), first.pen.width, colour, "dot", first.order)
    is_cross = len(parts) > 1 and any(_slant(part) != _slant(first) for part in parts)
    if min(width, height) < MIN_MARKER_ASPECT * max(width, height) or not (
        first.closed or first.fill or is_cross
    ):
        return None
    if (
        first.fill
        and polylines.enclosed_area(first.points) < MAX_DASH_WIDTH * math.sqrt(2) * first.size**2
        and (line := first.centre_line)
        and line[1] < MAX_DASH_WIDTH * first.size
        and not is_cross
    ):
        return None
    centre, corners = boxes.centre(box), min(len(first.points) - 1, _ROUND_CORNERS)
    middle = first.points[:-1].mean(axis=0)
    if corners in _STAR_CORNERS or (
        corners == 3 and abs(min(width, height) / max(width, height) - _EQUILATERAL_HEIGHT) < 0.06
    ):
        centre = (float(middle[0]), float(middle[1]))
    lean = np.round((middle - boxes.centre(box)) / first.size * 6).astype(int) if corners == 3 else ""
    solid = any(part.fill not in (None, WHITE) for part in parts)
    symbol = f"{corners} {first.square} {lean} {solid} {len(parts) if is_cross else 1}"
    return Marker(centre, max(width, height), colour, symbol, first.order, first.closed and not solid)


def _slant(shape: FlatShape) -> float:
    dx, dy = shape.points[-1] - shape.points[0]
    return round(math.atan2(dy, dx) % math.pi, 1)
