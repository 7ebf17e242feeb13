"""Distances between points and lines, each an array of rows (x, y)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]


def distances(points: Points, line: Points) -> Points:
    starts, steps = line[:-1], np.diff(line, axis=0)
    offsets = points[:, None] - starts
    along = np.clip((offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-18), 0, 1)
    return np.linalg.norm(offsets - along[..., None] * steps, axis=2).min(axis=1)


def inside(points: Points, polygon: Points) -> NDArray[np.bool_]:
    (x0, y0), (x1, y1), (x, y) = polygon.T, np.roll(polygon, -1, axis=0).T, points.T[..., None]
    crossing_x = x0 + (x1 - x0) * (y - y0) / np.where(y1 == y0, 1, y1 - y0)
    return (((y0 > y) != (y1 > y)) & (x < crossing_x)).sum(axis=1) % 2 == 1


def closed(polygon: Points) -> Points:
    return np.vstack([polygon, polygon[:1]])


def length(line: Points) -> float:
    return float(np.linalg.norm(np.diff(line, axis=0), axis=1).sum())


def lattice(xs: ArrayLike, ys: ArrayLike) -> Points:
    return np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)


def sampled(line: Points, count: int = 12) -> Points:
    """With `count` points on each segment."""
    return np.linspace(line[:-1], line[1:], count, axis=1).reshape(-1, 2)
