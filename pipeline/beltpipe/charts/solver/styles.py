"""How unlike two colours, two pens, or a curve and a legend's sample are."""

from collections.abc import Sequence

import numpy as np

from beltpipe.charts.supplier import Stroke

# Each of these differences costs 1. Hue is the ink's shares of red, green and blue; shade is its strength.
HUE_STEP = 0.06
DRAWN_SHADE_STEP = 0.15
PICTURED_SHADE_STEP = 0.35  # a thin line fades in a picture
WIDTH_FACTOR = 2.5
# Dashed against solid, and one marker against another.
DASHING_COST = 4.0
MARKER_COST = 3.0
MAX_RHYTHM_COST = 2.5


def colour_distance(one: str, other: str, is_picture: bool = False) -> float:
    """The distance between two #rrggbb colours. Below 1 they look the same."""
    if one == other:
        return 0.0
    inks = [1.05 - np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255 for colour in (one, other)]
    hue = np.linalg.norm(inks[0] / inks[0].sum() - inks[1] / inks[1].sum())
    shade = abs(inks[0].max() - inks[1].max())
    return float(hue / HUE_STEP + shade / (PICTURED_SHADE_STEP if is_picture else DRAWN_SHADE_STEP))


def width_ratio(one: Stroke, other: Stroke) -> float:
    """How many times as wide the first line is. A hairline counts as 0.2 wide."""
    return max(one.pen.width, 0.2) / max(other.pen.width, 0.2)


def is_drawn_like(one: Stroke, other: Stroke, is_picture: bool) -> bool:
    """Whether two lines have the same colour and dashing, and nearly the same width."""
    return (
        one.dashed == other.dashed
        and abs(np.log(width_ratio(one, other))) < (0.4 if is_picture else 0.2)
        and colour_distance(one.pen.colour, other.pen.colour, is_picture) < 1 + is_picture
    )


def style_distance(sample: Stroke, curve: Stroke, is_picture: bool) -> float:
    """The cost of reading a legend's sample as this curve's: colour, marker, dashes and width."""
    cost = colour_distance(sample.pen.colour, curve.pen.colour, is_picture)
    if sample.scatter:  # a dot or a square may show nothing but the colour
        return (
            cost
            + (sample.marker != curve.marker) * (MARKER_COST if curve.marker else 1)
            + (not curve.scatter)
        )
    cost += (sample.marker != curve.marker) * (MARKER_COST if sample.marker and curve.marker else 2)
    if curve.scatter:
        return cost + MARKER_COST
    cost += abs(np.log(width_ratio(sample, curve))) / np.log(WIDTH_FACTOR)
    if sample.dashed != curve.dashed:
        return float(cost + DASHING_COST)
    return float(cost + _rhythm_distance(sample.pen.dashes, curve.pen.dashes))


def _rhythm_distance(one: Sequence[float], other: Sequence[float]) -> float:
    """Compare two dash patterns. A sample may be drawn to another scale, so proportions count for most."""
    if not sum(one) or not sum(other):
        return 0.5 * (bool(one) != bool(other))
    if len(one) != len(other):
        return MAX_RHYTHM_COST
    shares = np.abs(np.divide(one, sum(one)) - np.divide(other, sum(other))).sum()
    return float(min(3 * shares + abs(np.log(sum(one) / sum(other))), MAX_RHYTHM_COST))
