"""The small symbols that mark data points."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.vector.drawing import Shape
from beltpipe.charts.vector.outlines import centre_line
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Pen

MAX_MARKER_PT = 16.0
# Word processors fill the joints of a table's rules with tiny squares.
MAX_JOINT_PT = 1.6
MIN_MARKER_ASPECT = 0.58
# A filled shape thinner than this share of its size is a slanted dash.
MAX_DASH_WIDTH = 0.25
MIN_SCATTER_POINTS = 4
MIN_SCATTER_WIDTH = 0.15  # of the frame
_EQUILATERAL_HEIGHT = math.sqrt(3) / 2
_ROUND_CORNERS = 12
_STAR_CORNERS = (5, 10)


@dataclass(frozen=True)
class Marker:
    centre: tuple[float, float]
    size: float
    colour: str
    symbol: str  # the same for markers that look alike
    order: int

    @property
    def style(self) -> tuple[str, str, int]:
        return self.colour, self.symbol, round(self.size)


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
    """The arms of a cross or a star, or a fill and its edge."""
    if max(first.size, second.size) > MAX_MARKER_PT:
        return False
    if _are_rays(first, second):
        return True
    return math.dist(boxes.centre(first.bbox), boxes.centre(second.bbox)) <= 0.06 * first.size


def _are_rays(first: Shape, second: Shape) -> bool:
    if first.order != second.order or len(first.points) != 2 or len(second.points) != 2:
        return False
    same_length = math.isclose(math.dist(*first.points), math.dist(*second.points), rel_tol=0.05)
    return same_length and math.dist(first.points[0], second.points[0]) < 0.01


def _marker(parts: Sequence[Shape]) -> Marker | None:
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
    if len(parts) == 2 and _are_rays(*parts):  # an arrowhead
        return None
    if min(width, height) < MIN_MARKER_ASPECT * max(width, height) or not (
        first.closed or first.fill or is_cross
    ):
        return None
    if (
        first.fill
        and (line := centre_line(first.points))
        and line[1] < MAX_DASH_WIDTH * first.size
        and not is_cross
    ):
        return None
    centre, corners = boxes.centre(box), min(len(first.points) - 1, _ROUND_CORNERS)
    middle = first.points[:-1].mean(axis=0)
    if len(parts) > 2 and _are_rays(first, parts[1]):
        centre = (float(first.points[0, 0]), float(first.points[0, 1]))
    elif corners in _STAR_CORNERS or (
        corners == 3 and abs(min(width, height) / max(width, height) - _EQUILATERAL_HEIGHT) < 0.06
    ):
        centre = (float(middle[0]), float(middle[1]))
    lean = np.round((middle - boxes.centre(box)) / first.size * 6).astype(int) if corners == 3 else ""
    solid = any(part.fill not in (None, WHITE) for part in parts)
    symbol = f"{corners} {first.square} {lean} {solid} {len(parts) if is_cross else 1}"
    return Marker(centre, max(width, height), colour, symbol, first.order)


def _slant(shape: Shape) -> float:
    dx, dy = shape.points[-1] - shape.points[0]
    return round(math.atan2(dy, dx) % math.pi, 1)


def with_markers(
    curves: Sequence[Stroke],
    markers: Sequence[Marker],
    guides: Sequence[Stroke],
    frame: Box,
    apart: Sequence[Marker],
) -> list[Stroke]:
    """Markers on a line belong to it, unless a legend shows them `apart`. The others are a series."""
    lines, scatters = list(curves), []
    for members in marker_sets(markers):
        colour, symbol, size = members[0].style
        centres = np.array(list(dict.fromkeys(marker.centre for marker in members)))
        in_legend = any((m.colour, m.symbol) == (colour, symbol) for m in apart)
        free = np.ones(len(centres), dtype=bool)
        for k in sorted(range(len(lines)), key=lambda k: abs(lines[k].order - members[0].order)):
            if free.sum() < 2 or in_legend:
                break
            on = polylines.distances_to_line(centres, lines[k].points) < max(0.08 * size, 0.3)
            if (on & free).sum() >= 2 and _is_marked(lines[k], centres, on, len(lines)):
                lines[k], free = replace(lines[k], marker=lines[k].marker or symbol), free & ~on
        for guide in guides:
            free &= polylines.distances_to_line(centres, guide.points) > size / 2
        points = centres[free]
        enough = len(points) >= max(2 if in_legend else MIN_SCATTER_POINTS, len(centres) / 2)
        if colour != WHITE and enough and np.ptp(points[:, 0]) > MIN_SCATTER_WIDTH * (frame[2] - frame[0]):
            by_x = points[np.argsort(points[:, 0], kind="stable")]
            points = min(by_x, points, key=lambda line: polylines.run_lengths(line)[-1].round(3))
            scatters.append(Stroke(points, Pen(colour, 0.0), members[0].order, marker=symbol, scatter=True))
    return lines + scatters


def marker_sets(markers: Sequence[Marker]) -> Iterator[list[Marker]]:
    """Markers that look alike. Series in one style are drawn one after the other, each in one sweep."""
    by_style: dict[tuple[str, str, int], list[Marker]] = defaultdict(list)
    for marker in markers:
        by_style[marker.style].append(marker)
    for alike in by_style.values():
        xs = np.array([marker.centre[0] for marker in alike])
        steps = np.diff(xs) * (1 if (np.diff(xs) >= 0).sum() >= (np.diff(xs) <= 0).sum() else -1)
        stops = [0, *(np.flatnonzero(steps < -0.3 * np.ptp(xs)) + 1), len(alike)]
        runs = [alike[start:end] for start, end in pairwise(stops)]
        sweeps = (steps < -0.1).sum() == len(runs) - 1 and np.median(np.diff(stops)) >= MIN_SCATTER_POINTS
        yield from runs if sweeps else [alike]


def _is_marked(line: Stroke, centres: Floats, on: Mask, line_count: int) -> bool:
    """A fitted line passes through a few of its data's markers by chance, but has no corner there."""
    alongside = ((centres[:, 0] >= line.bbox[0] - 1) & (centres[:, 0] <= line.bbox[2] + 1)).sum()
    if on.sum() >= 0.9 * alongside:
        return True
    at_corner = np.abs(centres[on][:200, None] - line.points).max(axis=2).min(axis=1) < 0.2
    return bool(at_corner.mean() > 0.9 and on.sum() >= 0.8 * alongside / line_count)
