"""Arithmetic on boxes: x0, top, x1, bottom."""

from collections.abc import Iterable, Sequence

from beltpipe.page.grid import Box


def around(points: Iterable[Sequence[float]]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def union(boxes: Iterable[Box]) -> Box:
    x0s, tops, x1s, bottoms = zip(*boxes, strict=True)
    return min(x0s), min(tops), max(x1s), max(bottoms)


def intersection(a: Box, b: Box) -> Box | None:
    x0, top, x1, bottom = max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])
    return (x0, top, x1, bottom) if x0 <= x1 and top <= bottom else None


def size(box: Box) -> tuple[float, float]:
    return box[2] - box[0], box[3] - box[1]


def area(box: Box | None) -> float:
    return (box[2] - box[0]) * (box[3] - box[1]) if box else 0.0


def grown(box: Box, margin: float) -> Box:
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin


def encloses(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def sides(box: Box) -> list[Box]:
    x0, top, x1, bottom = box
    return [(x0, top, x1, top), (x0, bottom, x1, bottom), (x0, top, x0, bottom), (x1, top, x1, bottom)]


def turn_point(x: float, y: float, turns: int) -> tuple[float, float]:
    """Where a point lies once the page has had that many quarter turns clockwise about its origin."""
    return ((x, y), (-y, x), (-x, -y), (y, -x))[turns % 4]


def turned(box: Box, turns: int) -> Box:
    if turns % 4 == 0:
        return box
    return around([turn_point(box[0], box[1], turns), turn_point(box[2], box[3], turns)])
