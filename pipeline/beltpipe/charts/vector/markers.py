"""The small symbols that mark data points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.vector.drawing import Shape

MAX_MARKER_PT = 16.0
MIN_MARKER_ASPECT = 0.58
_EQUILATERAL_HEIGHT = math.sqrt(3) / 2
_ROUND_CORNERS = 12


@dataclass(frozen=True)
class Marker:
    centre: tuple[float, float]
    size: float
    colour: str
    symbol: str  # the same for markers that look alike
    order: int


def split_markers(shapes: Sequence[Shape]) -> tuple[list[Marker], list[Shape]]:
    """The markers, and the shapes that are none."""
    markers: list[Marker] = []
    rest: list[Shape] = []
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


def _concentric(first: Shape, second: Shape) -> bool:
    """The arms of a cross, or a fill and its edge."""
    if max(first.size, second.size) > MAX_MARKER_PT:
        return False
    return math.dist(geometry.centre(first.bbox), geometry.centre(second.bbox)) <= 0.06 * first.size


def _marker(parts: Sequence[Shape]) -> Marker | None:
    first = parts[0]
    if first.size > MAX_MARKER_PT:
        return None
    box = geometry.union(part.bbox for part in parts)
    width, height = box[2] - box[0], box[3] - box[1]
    colours = [c for part in parts for c in (part.fill, part.pen and part.pen.colour) if c]
    colour = next((c for c in colours if c != "#ffffff"), "#ffffff")
    if first.size == 0 and first.pen:  # a dot, drawn as a line of no length with round ends
        return Marker(geometry.centre(box), first.pen.width, colour, "dot", first.order)
    is_cross = len(parts) > 1 and any(not np.allclose(_slant(part), _slant(first)) for part in parts)
    if min(width, height) < MIN_MARKER_ASPECT * max(width, height) or not (
        first.closed or first.fill or is_cross
    ):
        return None
    centre, corners = geometry.centre(box), min(len(first.points) - 1, _ROUND_CORNERS)
    middle = first.points[:-1].mean(axis=0)
    if corners == 3 and abs(min(width, height) / max(width, height) - _EQUILATERAL_HEIGHT) < 0.06:
        centre = (float(middle[0]), float(middle[1]))
    lean = np.round((middle - geometry.centre(box)) / first.size * 6).astype(int) if corners == 3 else ""
    solid = any(part.fill not in (None, "#ffffff") for part in parts)
    symbol = f"{corners} {first.square} {lean} {solid} {len(parts) if is_cross else 1}"
    return Marker(centre, max(width, height), colour, symbol, first.order)


def _slant(shape: Shape) -> float:
    dx, dy = shape.points[-1] - shape.points[0]
    return round(math.atan2(dy, dx) % math.pi, 1)
