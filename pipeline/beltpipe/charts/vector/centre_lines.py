"""Find the centre line of a stroke that a program has converted to one filled outline."""

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.page import polylines

MAX_OUTLINE_WIDTH_PT = 5.0
MIN_OUTLINE_ASPECT = 1.7
_MAX_OUTLINE_SAMPLES = 6000
_MAX_CENTRE_POINTS = 600
_FLATNESS_WIDTHS = 0.005
_BAR_POINTS = 5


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
