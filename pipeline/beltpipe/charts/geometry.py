"""Boxes and polylines on a page."""

import math
from collections.abc import Iterable

import numpy as np

from beltpipe.charts.model import Floats, Text
from beltpipe.page.boxes import encloses as encloses
from beltpipe.page.boxes import grown as grown
from beltpipe.page.boxes import union as union
from beltpipe.page.grid import Box

_MAX_PAIRS_AT_ONCE = 1_000_000


def bounds(points: Floats) -> Box:
    (x0, top), (x1, bottom) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return x0, top, x1, bottom


def corners(box: Box) -> Floats:
    x0, top, x1, bottom = box
    return np.array([[x0, top], [x1, top], [x1, bottom], [x0, bottom]], dtype=float)


def intersection(a: Box, b: Box) -> Box:
    """Its sides are crossed when the boxes do not meet."""
    return max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


def centre(box: Box) -> tuple[float, float]:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def area(box: Box) -> float:
    return max(box[2] - box[0], 0) * max(box[3] - box[1], 0)


def enclosed_area(outline: Floats) -> float:
    x, y = (outline - outline[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def diagonal(box: Box) -> float:
    return math.hypot(box[2] - box[0], box[3] - box[1])


def shared_area(a: Box, b: Box) -> float:
    """The share of the smaller box that lies in the other."""
    return area(intersection(a, b)) / max(min(area(a), area(b)), 1e-9)


def holds(box: Box, point: Iterable[float]) -> bool:
    x, y = point
    return box[0] <= x <= box[2] and box[1] <= y <= box[3]


def box_gap(a: Box, b: Box) -> float:
    return math.hypot(max(a[0] - b[2], b[0] - a[2], 0), max(a[1] - b[3], b[1] - a[3], 0))


def span(box: Box, horizontal: bool) -> tuple[float, float]:
    return (box[0], box[2]) if horizontal else (box[1], box[3])


def span_gap(a: tuple[float, float], b: tuple[float, float]) -> float:
    """The distance between two intervals; minus their overlap when they meet."""
    return max(a[0], b[0]) - min(a[1], b[1])


def text_height(text: Text) -> float:
    low, high = span(text.bbox, horizontal=45 < text.angle_deg % 180 < 135)
    return text.height or high - low


def distances_to_box(points: Floats, box: Box) -> Floats:
    outside = np.maximum(np.maximum(np.array(box[:2]) - points, points - np.array(box[2:])), 0)
    return np.asarray(np.hypot(outside[:, 0], outside[:, 1]))


def run_lengths(line: Floats) -> Floats:
    """The distance along the line to each of its points."""
    steps = line[1:] - line[:-1]
    return np.concatenate([[0.0], np.hypot(steps[:, 0], steps[:, 1]).cumsum()])


def points_along(line: Floats, stops: Floats) -> Floats:
    run = run_lengths(line)
    return np.column_stack([np.interp(stops, run, line[:, 0]), np.interp(stops, run, line[:, 1])])


def densified(line: Floats, max_step: float) -> Floats:
    """The same line, with its own points and more between those that are far apart."""
    run = run_lengths(line)
    counts = np.ceil(np.diff(run) / max_step).astype(int)
    segment = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)) / counts[segment]
    return np.vstack([line[segment] + share[:, None] * (line[segment + 1] - line[segment]), line[-1:]])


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


def clipped(line: Floats, box: Box) -> list[Floats]:
    """The stretches of a polyline that lie in a box."""
    extent = bounds(line)
    if encloses(box, extent):
        return [line]
    if box_gap(box, extent) > 0 or box[0] > box[2] or box[1] > box[3]:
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


def transformed(points: Floats, matrix: Floats) -> Floats:
    """Points under a 3×3 matrix that acts on rows (x, y, 1), as a PDF's matrices do."""
    return np.asarray(points @ matrix[:2, :2] + matrix[2, :2])


def transformed_box(box: Box, matrix: Floats) -> Box:
    return bounds(transformed(corners(box), matrix))
