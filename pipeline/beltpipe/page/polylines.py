"""Geometry of polylines, given as arrays with a row of x, y for each point."""

import math
from collections.abc import Collection
from functools import cache

import numpy as np
from numpy.typing import NDArray

from beltpipe.page import boxes
from beltpipe.page.grid import Box

FLATNESS_PT = 0.005
MAX_STEPS_PER_BEZIER = 128
# A segment is level or upright when it strays less than this share of its length, plus a rounding error.
SQUARE_SLOPE = 0.003
SQUARE_SLACK_PT = 0.02
_MAX_PAIRS_AT_ONCE = 1_000_000

Floats = NDArray[np.float64]


def bounds(points: Floats) -> Box:
    (x0, top), (x1, bottom) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return x0, top, x1, bottom


def arc_lengths(line: Floats) -> Floats:
    """Return the arc length from the start of a polyline to each of its points."""
    steps = line[1:] - line[:-1]
    return np.concatenate([[0.0], np.hypot(steps[:, 0], steps[:, 1]).cumsum()])


def points_along(line: Floats, stops: Floats) -> Floats:
    """Interpolate the points of a polyline at the given arc lengths."""
    run = arc_lengths(line)
    return np.column_stack([np.interp(stops, run, line[:, 0]), np.interp(stops, run, line[:, 1])])


def densify(line: Floats, max_step: float) -> Floats:
    """Return the polyline with points added, so that no segment is longer than `max_step`."""
    run = arc_lengths(line)
    counts = np.ceil(np.diff(run) / max_step).astype(int)
    segment = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)) / counts[segment]
    return np.vstack([line[segment] + share[:, None] * (line[segment + 1] - line[segment]), line[-1:]])


def simplify(line: Floats, tolerance: float) -> Floats:
    """Simplify a polyline within the tolerance (Douglas-Peucker)."""
    import shapely

    return np.asarray(shapely.LineString(line).simplify(tolerance, preserve_topology=False).coords)


def clip(line: Floats, box: Box) -> list[Floats]:
    """Return the stretches of a polyline that lie in a box (Liang-Barsky)."""
    extent = bounds(line)
    if boxes.encloses(box, extent):
        return [line]
    if not boxes.intersection(box, extent):
        return []
    start, step = line[:-1], line[1:] - line[:-1]
    safe_step = np.where(step == 0, 1e-30, step)
    to_low, to_high = (np.array(box[:2]) - start) / safe_step, (np.array(box[2:]) - start) / safe_step
    enter = np.minimum(to_low, to_high).max(axis=1).clip(min=0)
    leave = np.maximum(to_low, to_high).min(axis=1).clip(max=1)
    seen = np.flatnonzero(enter < leave)
    breaks = np.flatnonzero((np.diff(seen) > 1) | (leave[seen[:-1]] < 1)) + 1
    return [
        np.vstack([start[run[0]] + enter[run[0]] * step[run[0]], start[run] + leave[run, None] * step[run]])
        for run in np.split(seen, breaks)
        if len(run)
    ]


def flatten(knots: Floats, bends: Collection[int]) -> Floats:
    """Flatten a path to a polyline. `bends` has the place of each knot that ends a cubic Bézier."""
    if not bends:
        return knots
    bulges = np.abs(knots[:-2] - 2 * knots[1:-1] + knots[2:]).sum(axis=1).tolist()
    parts, k = [knots[:1]], 1
    while k < len(knots):
        if k + 2 in bends:
            # A cubic strays from its chords by at most 3/4 of its largest second difference over steps².
            steps = math.ceil(math.sqrt(0.75 * max(bulges[k - 1], bulges[k]) / FLATNESS_PT))
            parts.append(_bezier_weights(min(max(steps, 1), MAX_STEPS_PER_BEZIER)) @ knots[k - 1 : k + 3])
            k += 3
        else:
            parts.append(knots[k : k + 1])
            k += 1
    return np.vstack(parts)


@cache
def _bezier_weights(steps: int) -> Floats:
    t = np.linspace(0, 1, steps + 1)[1:, None]
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])


def corners(box: Box) -> Floats:
    x0, top, x1, bottom = box
    return np.array([[x0, top], [x1, top], [x1, bottom], [x0, bottom]], dtype=float)


def enclosed_area(outline: Floats) -> float:
    """Return the area of a polygon (shoelace formula)."""
    x, y = (outline - outline[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def distances_to_box(points: Floats, box: Box) -> Floats:
    outside = np.maximum(np.maximum(np.array(box[:2]) - points, points - np.array(box[2:])), 0)
    return np.asarray(np.hypot(outside[:, 0], outside[:, 1]))


def nearest_on_line(points: Floats, line: Floats) -> Floats:
    """For each point, the closest place on the polyline."""
    if len(line) == 1:
        return np.repeat(line, len(points), axis=0)
    if len(points) > 1 and len(points) * len(line) > _MAX_PAIRS_AT_ONCE:
        return np.vstack([nearest_on_line(half, line) for half in np.array_split(points, 2)])
    start, step = line[:-1], line[1:] - line[:-1]
    offset = points[:, None] - start
    share = ((offset * step).sum(axis=2) / np.maximum((step**2).sum(axis=1), 1e-18)).clip(0, 1)
    miss = offset - share[..., None] * step
    return np.asarray(points - miss[np.arange(len(points)), (miss**2).sum(axis=2).argmin(axis=1)])


def distances_to_line(points: Floats, line: Floats) -> Floats:
    return np.asarray(np.linalg.norm(points - nearest_on_line(points, line), axis=1))


def transform(points: Floats, matrix: Floats) -> Floats:
    """Points under a 3×3 matrix that acts on rows (x, y, 1), as a PDF's matrices do."""
    moved = points @ matrix[:2, :2] + matrix[2, :2]
    if matrix[0, 2] or matrix[1, 2] or matrix[2, 2] != 1:  # a perspective
        moved = moved / (points @ matrix[:2, 2:] + matrix[2, 2])
    return np.asarray(moved)


def transform_box(box: Box, matrix: Floats) -> Box:
    return bounds(transform(corners(box), matrix))


def square_steps(points: Floats) -> NDArray[np.bool_]:
    """Which segments are level or upright."""
    steps = np.abs(points[1:] - points[:-1])
    long, short = steps.max(axis=1), steps.min(axis=1)
    return np.asarray(short <= SQUARE_SLOPE * long + np.minimum(SQUARE_SLACK_PT, 0.02 * long))


def is_square(points: Floats) -> bool:
    return bool(square_steps(points).all())


def find_true_runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Return the start and the exclusive end of each run of true values."""
    padded = np.concatenate([[False], mask, [False]])
    return [(a, b) for a, b in np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2).tolist()]
