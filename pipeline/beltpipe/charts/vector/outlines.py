"""Recover strokes that a program has converted to filled outlines."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.vector.dashes import recover_dashed_line
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.page import polylines
from beltpipe.page.model import Pen

MAX_OUTLINE_WIDTH_PT = 5.0
MIN_OUTLINE_ASPECT = 1.7
_MAX_OUTLINE_SAMPLES = 6000
_MAX_CENTRE_POINTS = 600
_FLATNESS_WIDTHS = 0.005
_BAR_POINTS = 5


def recover_strokes(shapes: Sequence[FlatShape]) -> list[FlatShape]:
    """Return the shapes, with paths of filled bars or dashes turned back into stroked lines."""
    paths = (list(path) for _, path in groupby(shapes, key=lambda shape: shape.order))
    return _merge_fill_and_edge(
        [shape for path in paths for shape in _as_segments(path) or recover_dashed_line(path) or path]
    )


def _merge_fill_and_edge(shapes: Sequence[FlatShape]) -> list[FlatShape]:
    """PostScript and SVG fill a shape and then stroke its edge, which a PDF does in one go."""
    whole: list[FlatShape] = []
    for shape in shapes:
        last = whole[-1] if whole else shape
        is_edge = not last.pen and not shape.fill and shape.closed and last.points.shape == shape.points.shape
        if is_edge and np.abs(last.points - shape.points).max() < 0.02:
            whole[-1] = replace(shape, fill=last.fill)
        else:
            whole.append(shape)
    return whole


def _as_segments(path: Sequence[FlatShape]) -> list[FlatShape]:
    bars = np.array([shape.points for shape in path if len(shape.points) == _BAR_POINTS])
    if len(bars) < 2 or path[0].pen or not path[0].fill:
        return []
    sides = np.linalg.norm(np.diff(bars, axis=1), axis=2)
    for end in (1, 0):  # which side of a bar lies across the stroke
        width = float(np.median(sides[:, end]))
        even = bars[(np.abs(sides[:, [end, end + 2]] - width) < 0.1 * width).all(axis=1)]
        far = (even[:, end] + even[:, end + 1]) / 2
        near = (even[:, end + 2] + even[:, end + 3]) / 2
        touching = np.abs(far[:-1] - near[1:]).max(axis=1, initial=0) < 0.1 * width
        if width < MAX_OUTLINE_WIDTH_PT and touching.any():
            pen = Pen(path[0].fill, round(width, 1))
            runs = np.split(np.arange(len(even)), np.flatnonzero(~touching) + 1)
            clip = next((shape.clip for shape in path if shape.clip), None)
            return [
                replace(path[0], points=np.vstack([near[run[0]], far[run]]), pen=pen, fill=None, clip=clip)
                for run in runs
            ]
    return []


def find_centre_line(outline: Floats) -> tuple[Floats, float] | None:
    """The line and width of the stroke that has this closed outline; None for any other shape."""
    perimeter = float(polylines.arc_lengths(outline)[-1])
    area = polylines.enclosed_area(outline)
    # The sides of the rectangle with the same area and perimeter.
    spread = perimeter**2 / 16 - area
    if spread <= 0 or area == 0:
        return None
    width, length = perimeter / 4 - spread**0.5, perimeter / 4 + spread**0.5
    if width > MAX_OUTLINE_WIDTH_PT or length < MIN_OUTLINE_ASPECT * width:
        return None
    if len(outline) == _BAR_POINTS:
        return _bar_centre(outline, width)
    count = int(min(perimeter / width * 4, _MAX_OUTLINE_SAMPLES))
    ring = polylines.points_along(outline, np.linspace(0, perimeter, count, endpoint=False))
    first, second = _tips(ring, width / (perimeter / count))
    one, other = ring[first : second + 1], np.vstack([ring[second:], ring[: first + 1]])
    cap = int(0.9 * width / (perimeter / count))
    if min(len(one), len(other)) < 2 * cap + 2:
        return np.array([ring[first], ring[second]]), round(width, 2)
    side = one[cap : len(one) - cap]
    side = side[np.unique(np.linspace(0, len(side) - 1, _MAX_CENTRE_POINTS).round().astype(int))]
    opposite = polylines.nearest_on_line(side, polylines.simplify(other, _FLATNESS_WIDTHS * width))
    widths = np.linalg.norm(side - opposite, axis=1)
    usual = float(np.median(widths))
    if np.quantile(np.abs(widths - usual), 0.8) > 0.3 * usual:
        return None
    return (side + opposite) / 2, round(usual, 2)


def _bar_centre(outline: Floats, width: float) -> tuple[Floats, float] | None:
    sides = np.diff(polylines.arc_lengths(outline))
    k = int(sides[0] + sides[2] > sides[1] + sides[3])
    if abs(sides[k] - sides[k + 2]) > 0.5 * width:
        return None
    return (outline[[k, k + 2]] + outline[[k + 1, k + 3]]) / 2, round(width, 2)


def _tips(ring: Floats, samples_per_width: float) -> tuple[int, int]:
    """The two places where an outline turns back: from there its two sides run along together."""
    count = len(ring)
    steps = np.unique(np.geomspace(max(samples_per_width, 1), max(count / 4, 2), 8).astype(int))
    apart = sum(
        np.linalg.norm(np.roll(ring, k, axis=0) - np.roll(ring, -k, axis=0), axis=1) / k for k in steps
    )
    ranked = np.argsort(apart)
    first = int(ranked[0])
    around = np.abs((ranked - first) % count - count / 2)
    second = int(ranked[around < 0.15 * count + 1][0])
    return min(first, second), max(first, second)
