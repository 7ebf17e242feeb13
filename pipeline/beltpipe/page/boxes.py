"""Arithmetic on boxes: x0, top, x1, bottom."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from beltpipe.page.grid import Box

_BOXES_AT_ONCE = 128


def bound_points(points: Iterable[Sequence[float]]) -> Box:
    """Return the bounding box of points."""
    rest = iter(points)
    x0, top = x1, bottom = next(rest)
    for x, y in rest:  # three times as quick as min and max, for the few points of most shapes
        x0, x1 = x if x < x0 else x0, x if x > x1 else x1
        top, bottom = y if y < top else top, y if y > bottom else bottom
    return x0, top, x1, bottom


def union(boxes: Iterable[Box]) -> Box:
    """Return the bounding box of boxes."""
    x0s, tops, x1s, bottoms = zip(*boxes, strict=True)
    return min(x0s), min(tops), max(x1s), max(bottoms)


def intersection(a: Box, b: Box) -> Box | None:
    x0, top, x1, bottom = max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])
    return (x0, top, x1, bottom) if x0 <= x1 and top <= bottom else None


def size(box: Box) -> tuple[float, float]:
    return box[2] - box[0], box[3] - box[1]


def area(box: Box | None) -> float:
    return (box[2] - box[0]) * (box[3] - box[1]) if box else 0.0


def grow(box: Box, margin: float) -> Box:
    """Return the box with a margin added on every side."""
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin


def encloses(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def sides(box: Box) -> list[Box]:
    x0, top, x1, bottom = box
    return [(x0, top, x1, top), (x0, bottom, x1, bottom), (x0, top, x0, bottom), (x1, top, x1, bottom)]


def turn_point(x: float, y: float, turns: int) -> tuple[float, float]:
    """Where a point lies once the page has had that many quarter turns clockwise about its origin."""
    return ((x, y), (-y, x), (-x, -y), (y, -x))[turns % 4]


def turn_box(box: Box, turns: int) -> Box:
    """Return a box after quarter turns clockwise about the page's origin."""
    for _ in range(turns % 4):
        box = -box[3], box[0], -box[1], box[2]
    return box


def centre(box: Box) -> tuple[float, float]:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def holds(box: Box, point: Iterable[float]) -> bool:
    x, y = point
    return box[0] <= x <= box[2] and box[1] <= y <= box[3]


def as_rows(many: Iterable[Box]) -> NDArray[np.float64]:
    """Stack boxes into an array with a row for each."""
    return np.fromiter(chain.from_iterable(many), float).reshape(-1, 4)  # twice as quick as np.array


def find_overlaps(
    a: NDArray[np.float64], b: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Spatial join: return the rows, in `a` and in `b`, of each pair of boxes that overlap or touch."""
    firsts, seconds = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
    downward = np.argsort(a[:, 1])
    for start in range(0, len(a) if len(b) else 0, _BOXES_AT_ONCE):
        rows = downward[start : start + _BOXES_AT_ONCE]
        x0, top, x1, bottom = a[rows].T[:, :, None]
        near = np.flatnonzero((b[:, 3] >= top[0, 0]) & (b[:, 1] <= bottom.max()))
        left, upper, right, lower = b[near].T.copy()
        first, second = np.nonzero((x0 <= right) & (left <= x1) & (top <= lower) & (upper <= bottom))
        firsts.append(rows[first])
        seconds.append(near[second])
    return np.concatenate(firsts), np.concatenate(seconds)


def list_overlapping(a: Sequence[Box], b: Sequence[Box]) -> list[list[int]]:
    """Return for each box in `a` the places in `b`, in order, of those that overlap or touch it."""
    found: list[list[int]] = [[] for _ in a]
    for k, j in sorted(np.transpose(find_overlaps(as_rows(a), as_rows(b))).tolist()):
        found[k].append(j)
    return found


def are_enclosed(inner: NDArray[np.float64], outer: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Tell for each of the `inner` boxes whether it lies wholly within one of the `outer`."""
    a, b = find_overlaps(inner, outer)
    fits = (inner[a, :2] >= outer[b, :2]).all(axis=1) & (inner[a, 2:] <= outer[b, 2:]).all(axis=1)
    return np.bincount(a[fits], minlength=len(inner)) > 0


def are_centred_in(inner: NDArray[np.float64], outer: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Tell for each of the `inner` boxes whether its middle lies within one of the `outer`."""
    return are_enclosed(np.tile((inner[:, :2] + inner[:, 2:]) / 2, 2), outer)


def label_components(count: int, a: NDArray[np.intp], b: NDArray[np.intp]) -> NDArray[np.intp]:
    """Label the connected components of a graph with edges from `a` to `b`, each by its first node."""
    group = np.arange(count)
    while (group[a] != group[b]).any():
        lowest = np.minimum(group[a], group[b])
        np.minimum.at(group, np.r_[group[a], group[b]], np.r_[lowest, lowest])
        while (group != group[group]).any():
            group = group[group]
    return group


def merge_linked(rows: NDArray[np.float64], a: NDArray[np.intp], b: NDArray[np.intp]) -> NDArray[np.float64]:
    """Return the bounding box of each group of boxes that the pairs in `a` and `b` link."""
    group = label_components(len(rows), a, b)
    joined = rows.copy()
    np.minimum.at(joined[:, :2], group, rows[:, :2])
    np.maximum.at(joined[:, 2:], group, rows[:, 2:])
    return joined[np.unique(group)]


def merge_overlapping(many: Iterable[Box]) -> list[Box]:
    """Merge boxes that overlap or touch, until none do."""
    rows = as_rows(many)
    while len(fewer := merge_linked(rows, *find_overlaps(rows, rows))) < len(rows):
        rows = fewer
    return [(x0, top, x1, bottom) for x0, top, x1, bottom in rows.tolist()]


def diagonal(box: Box) -> float:
    return math.hypot(box[2] - box[0], box[3] - box[1])


def overlap_share(a: Box, b: Box) -> float:
    """The share of the smaller box that lies in the other."""
    return area(intersection(a, b)) / max(min(area(a), area(b)), 1e-9)


def box_gap(a: Box, b: Box) -> float:
    return math.hypot(max(a[0] - b[2], b[0] - a[2], 0), max(a[1] - b[3], b[1] - a[3], 0))


def span(box: Box, horizontal: bool) -> tuple[float, float]:
    return (box[0], box[2]) if horizontal else (box[1], box[3])


def span_gap(a: tuple[float, float], b: tuple[float, float]) -> float:
    """The distance between two intervals; minus their overlap when they meet."""
    return max(a[0], b[0]) - min(a[1], b[1])
