"""The lines that bound zones."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from beltpipe.charts.supplier import Stroke
from beltpipe.charts.zones.areas import MAX_SHORTFALL, tints_apart
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

WIDTH_RATIO = 1.5
SAME_INK_LEVELS = 70
# As shares of the frame's diagonal.
MIN_STRETCH = 0.04
MAX_LOOSE_LINE = 0.12


def drawn_as_curves(borders: Sequence[Stroke], curves: Sequence[Stroke], frame: Box) -> list[Stroke]:
    """The level and upright lines that may bound a zone. Guide lines are drawn with another pen."""
    edge = shapely.box(*frame).exterior.buffer(MAX_SHORTFALL * boxes.diagonal(frame) / 3)
    inner = [line for line in borders if not edge.contains(shapely.LineString(line.points))]
    return [line for line in inner if not curves or line.closed or any(_alike(line, c) for c in curves)]


def _alike(one: Stroke, other: Stroke) -> bool:
    thin, thick = sorted((one.pen.width, other.pen.width))
    dashed = {bool(line.pen.dashes or line.broken) for line in (one, other)}
    same_ink = tints_apart(one.pen.colour, other.pen.colour) < SAME_INK_LEVELS
    return thick <= WIDTH_RATIO * thin and same_ink and len(dashed) == 1


def heaviest(lines: Sequence[Stroke]) -> list[Stroke]:
    """Without the dashed and the clearly thinner."""
    solid = [line for line in lines if not (line.pen.dashes or line.broken)]
    width = max((line.pen.width for line in solid), default=0)
    return [line for line in solid if WIDTH_RATIO * line.pen.width >= width]


def are_built_as_borders(lines: Sequence[Stroke], frame: Box) -> bool:
    """Curves seldom close, end on each other, or turn from a slope into a level or upright stretch."""
    diagonal = boxes.diagonal(frame)
    for line in lines:
        corners = polylines.simplified(line.points, 0.004 * diagonal)
        steps = np.abs(np.diff(corners, axis=0))
        long = steps.max(axis=1) > MIN_STRETCH * diagonal
        square = (steps.min(axis=1) < 0.02 * steps.max(axis=1)) | polylines.square_steps(corners)
        if line.closed or ((long & square).any() and len(steps) < 8):
            return True
    return False


def has_loose_line(shape: shapely.Polygon, lines: Sequence[Stroke], frame: Box) -> bool:
    """Whether a line runs into an area and stops, as a border does whose end was lost."""
    diagonal = boxes.diagonal(frame)
    inner = shape.buffer(-MAX_SHORTFALL * diagonal / 2)
    return any((shapely.LineString(line.points) & inner).length > MAX_LOOSE_LINE * diagonal for line in lines)


def along_zones(stretches: Sequence[Stroke], shapes: Sequence[shapely.Polygon], frame: Box) -> list[Stroke]:
    reach = MAX_SHORTFALL * boxes.diagonal(frame) / 2
    rims = shapely.union_all([s.boundary.simplify(reach / 10).buffer(reach, quad_segs=2) for s in shapes])
    return [line for line in stretches if (shapely.LineString(line.points) & rims).length > 0.5 * line.length]


def carried_on(
    curves: Sequence[Stroke], stretches: Sequence[Stroke], frame: Box
) -> tuple[list[Stroke], list[Stroke]]:
    """The curves, each with the level and upright lines that go on from its ends; and the other lines."""
    whole, left = list(curves), []
    for line in sorted(stretches, key=lambda line: -line.length):
        joints = [
            (math.dist(curve.points[::way][-1], line.points[::onward][0]), k, way, onward)
            for k, curve in enumerate(whole)
            for way in (1, -1)
            for onward in (1, -1)
            if not curve.gaps and not curve.closed and _alike(curve, line)
        ]
        gap, k, way, onward = min(joints, default=(math.inf, 0, 1, 1))
        if gap < MAX_SHORTFALL * boxes.diagonal(frame) / 2:
            points = np.vstack([whole[k].points[::way], line.points[::onward][1:]])[::way]
            whole[k] = replace(whole[k], points=points, pieces=whole[k].pieces + line.pieces)
        else:
            left.append(line)
    return whole, left


def as_limits(curves: Sequence[Stroke], stretches: Sequence[Stroke], frame: Box) -> Sequence[Stroke]:
    """With no zones, the curves take their stretches only if most have one: a single one is a guide line."""
    long = [line for line in stretches if line.straight and line.length > MIN_STRETCH * boxes.diagonal(frame)]
    whole, _ = carried_on(curves, long, frame)
    count = sum(new is not old for new, old in zip(whole, curves, strict=True))
    return whole if count > max(1, len(curves) / 2) else curves
