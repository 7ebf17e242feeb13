"""Recover a dashed line that a program has converted to one path of small filled shapes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.page import boxes, polylines
from beltpipe.page.model import Pen

MAX_DASH_PT = 24.0
MAX_GAP_PT = 12.0
MAX_WIDTH_PT = 4.0
# Shorter than this many widths, a dash is a dot and has no direction of its own.
DOT_WIDTHS = 1.6
MIN_SOLIDITY = 0.55
MIN_ALIGNMENT = 0.8


@dataclass(frozen=True)
class _Dash:
    middle: Floats
    way: Floats
    length: float
    width: float


def recover_dashed_line(path: Sequence[FlatShape]) -> list[FlatShape]:
    """Return the path as one dashed line; nothing unless it is bars of one width at even gaps."""
    if len(path) < 2 or path[0].pen or not path[0].fill or any(s.size > MAX_DASH_PT for s in path):
        return []
    middles = np.array([boxes.centre(shape.bbox) for shape in path])
    dashes = []
    for shape, heading in zip(path, np.gradient(middles, axis=0), strict=True):
        if not (dash := _dash(shape.points, heading)):
            return []
        dashes.append(dash)
    width = float(np.median([dash.width for dash in dashes]))
    lengths = np.array([dash.length for dash in dashes])
    gaps = (
        np.diff(polylines.arc_lengths(np.array([d.middle for d in dashes])))
        - (lengths[1:] + lengths[:-1]) / 2
    )
    gap = float(np.median(gaps))
    even = np.mean([abs(dash.width - width) < 0.25 * width for dash in dashes]) > 0.8
    if not (even and width < MAX_WIDTH_PT and 0 < gap < MAX_GAP_PT and np.abs(gaps - gap).max() < 0.6 * gap):
        return []
    # Of so few, only a legend's level sample is a line; an i or a colon is not.
    if len(dashes) < 4 and (lengths.max() < DOT_WIDTHS * width or np.ptp(middles[:, 1]) > 0.1):
        return []
    ends = np.array([dash.middle + np.outer([-0.5, 0.5], dash.way) * dash.length for dash in dashes])
    points = _restore_corner(ends, width)
    pen = Pen(path[0].fill, round(width, 1), _pattern(lengths, gap))
    clip = next((shape.clip for shape in path if shape.clip), None)
    return [replace(path[0], points=points, pen=pen, fill=None, clip=clip)]


def _dash(outline: Floats, heading: Floats) -> _Dash | None:
    area, reach = polylines.enclosed_area(outline), float(np.hypot(*heading))
    if area == 0 or reach == 0:
        return None
    ring = polylines.points_along(
        outline, np.linspace(0, polylines.arc_lengths(outline)[-1], 64, endpoint=False)
    )
    middle = ring.mean(axis=0)
    spreads, axes = np.linalg.eigh(np.cov(ring.T))
    way = heading / reach
    if spreads[1] > DOT_WIDTHS**2 * spreads[0]:
        alignment = float(axes[:, 1] @ way)
        if abs(alignment) > MIN_ALIGNMENT:
            way = axes[:, 1] * np.sign(alignment)
        elif spreads[1] > 6 * spreads[0] and np.ptp(ring @ axes[:, 1]) > MAX_WIDTH_PT / 2:  # a row of ticks
            return None
    length, breadth = float(np.ptp(ring @ way)), float(np.ptp(ring @ (way[1], -way[0])))
    return _Dash(middle, way, length, area / length) if area > MIN_SOLIDITY * length * breadth else None


def _restore_corner(ends: Floats, width: float) -> Floats:
    """The line through the dashes' ends. A guide line gets its one corner back, which a dash has cut."""
    points = ends.reshape(-1, 2)
    first, last = points[0], points[-1]
    for corner in ((first[0], last[1]), (last[0], first[1])):
        guide = np.array([first, corner, last])
        misses = polylines.distances_to_line(ends.mean(axis=1), guide)
        if np.abs(last - first).min() > MAX_GAP_PT and (misses > width / 4).sum() <= 1:
            return guide
    return points


def _pattern(lengths: Floats, gap: float) -> tuple[float, ...]:
    """The last dash is cut short, so says nothing."""
    whole = lengths[:-1]
    long = whole > 0.7 * whole.max()
    kinds = [whole[long], *([whole[~long]] if (~long).mean() > 0.25 else [])]
    return tuple(round(float(value), 1) for kind in kinds for value in (np.median(kind), gap))
