"""The piecewise cubic that the bundle holds, and its shape-preserving interpolation (PCHIP).

Only the four basic operations are used, which give the same bits on every machine.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from beltdata.reader.spline import Member
from beltpipe.specs.curves import Scale
from beltpipe.specs.points import Point

SIGNS = {"rising": 1, "falling": -1, None: 0}
DIGITS = 12
# A term that adds less than this share to a piece is rounding noise.
NEGLIGIBLE = 1e-8
MAX_NUDGES = 8


class PoorFitError(Exception):
    """Points that no curve of the stated kind follows. The message says why."""


@dataclass(frozen=True)
class Spline:
    breaks: list[float]
    coefficients: list[list[float]]

    def piece_at(self, u: float) -> int:
        return min(max(bisect_right(self.breaks, u) - 1, 0), len(self.coefficients) - 1)

    def __call__(self, u: float) -> float:
        piece = self.piece_at(u)
        return evaluate_cubic(self.coefficients[piece], u - self.breaks[piece])


@dataclass(frozen=True)
class Fitted:
    """A member's numbers. The spline and the band are in the scales' terms; the domain is not."""

    spline: Spline
    domain: tuple[float, float]
    band_at: list[float]
    half_width: list[float]
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"
    quality: dict[str, Any] = field(default_factory=dict)

    def to_member(self, points: Sequence[Point] = ()) -> Member:
        """Return it as the evaluator reads it from a bundle."""
        band = {"at": self.band_at, "half_width": self.half_width}
        own = {"parameters": {}, "grade": "digitised", "band": band, "points": [p[:2] for p in points]}
        return Member(vars(self) | vars(self.spline) | own)


def evaluate_cubic(coefficients: Sequence[float], t: float) -> float:
    a, b, c, d = coefficients
    return ((a * t + b) * t + c) * t + d


def round_significant(value: float, digits: int = DIGITS) -> float:
    return float(f"{value:.{digits}g}") + 0.0


def find_roundest(value: float, is_near: Callable[[float], Any], has_zero: bool = True) -> float:
    """Return the roundest number that `is_near` accepts, or else `value`: 1250 is rounder than 1240."""
    rounded = (round_significant(value * k, digits) / k for digits in range(1, DIGITS) for k in (1, 2))
    return next(filter(is_near, [*[0.0] * has_zero, *rounded]), value)


def interpolate(x: Sequence[float], y: Sequence[float]) -> Spline:
    """Return the shape-preserving cubic (PCHIP) through points whose x rises."""
    return build_hermite(x, y, list(pairwise(compute_pchip_slopes(*measure_chords(x, y)))))


def measure_chords(x: Sequence[float], y: Sequence[float]) -> tuple[list[float], list[float]]:
    """Return the width and the slope of the chord between each two points."""
    widths = [right - left for left, right in pairwise(x)]
    return widths, [(right - left) / width for (left, right), width in zip(pairwise(y), widths, strict=True)]


def build_hermite(x: Sequence[float], y: Sequence[float], slopes: Sequence[tuple[float, float]]) -> Spline:
    """Return the cubic Hermite spline through the points, given the slopes at both ends of each piece."""
    widths, chords = measure_chords(x, y)
    pieces = []
    for k, (start, end) in enumerate(slopes):
        width, chord = widths[k], chords[k]
        third, second = start + end - 2 * chord, 3 * chord - 2 * start - end
        if abs(third) + abs(second) <= NEGLIGIBLE * abs(chord):
            third, second, start = 0.0, 0.0, chord
        pieces.append(
            [
                round_significant(third / width / width),
                round_significant(second / width),
                round_significant(start),
                y[k],
            ]
        )
    pieces[-1] = _pin_last_point(pieces[-1], widths[-1], y[-1])
    return Spline(list(x), pieces)


def compute_pchip_slopes(widths: Sequence[float], chords: Sequence[float]) -> list[float]:
    """Return each point's slope: Fritsch and Butland's weighted harmonic mean, which never overshoots."""
    if len(chords) == 1:
        return [chords[0], chords[0]]
    inner = [
        3 * (left + right) / ((2 * right + left) / before + (right + 2 * left) / after)
        if before * after > 0
        else 0.0
        for (left, right), (before, after) in zip(pairwise(widths), pairwise(chords), strict=True)
    ]
    return [
        _compute_end_slope(widths[:2], chords[:2]),
        *inner,
        _compute_end_slope(widths[:-3:-1], chords[:-3:-1]),
    ]


def _compute_end_slope(widths: Sequence[float], chords: Sequence[float]) -> float:
    (near, far), (outer, inner) = widths, chords
    slope = ((2 * near + far) * outer - near * inner) / (near + far)
    if slope * outer <= 0:
        return 0.0
    return 3 * outer if outer * inner < 0 and abs(slope) > 3 * abs(outer) else slope


def _pin_last_point(piece: list[float], width: float, target: float) -> list[float]:
    """Nudge the last piece's slope so that it ends exactly on its point. Other points start a piece."""
    a, b, c, d = piece
    if evaluate_cubic(piece, width) == target:
        return piece
    c += (target - evaluate_cubic(piece, width)) / width
    for _ in range(MAX_NUDGES):
        if not (miss := target - evaluate_cubic([a, b, c, d], width)):
            break
        c += math.copysign(max(math.ulp(c), math.ulp((a * width + b) * width + c)), miss)
    return [a, b, c, d]
