"""A piecewise cubic as the bundle holds it, and the one that passes through printed points.

Only the four basic operations are used, which give the same bits on every machine.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from beltpipe.specs.curves import Scale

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
        return cubic(self.coefficients[piece], u - self.breaks[piece])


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

    def edges(self, x: float) -> tuple[float, float, float]:
        """The band's low edge, the value and the high edge."""
        u = math.log(x) if self.x_scale == "log" else x
        right = min(max(bisect_right(self.band_at, u), 1), len(self.band_at) - 1)
        (start, end), (first, last) = (row[right - 1 : right + 1] for row in (self.band_at, self.half_width))
        half = first + (last - first) * (u - start) / ((end - start) or 1)
        v = self.spline(u)
        if self.y_scale == "log":
            return math.exp(v - half), math.exp(v), math.exp(v + half)
        return v - half, v, v + half


def cubic(coefficients: Sequence[float], t: float) -> float:
    a, b, c, d = coefficients
    return ((a * t + b) * t + c) * t + d


def rounded(value: float, digits: int = DIGITS) -> float:
    return float(f"{value:.{digits}g}") + 0.0


def interpolate(x: Sequence[float], y: Sequence[float]) -> Spline:
    """The shape-preserving cubic (PCHIP) through points whose x rises."""
    return hermite(x, y, list(pairwise(shape_keeping_slopes(*chords_of(x, y)))))


def chords_of(x: Sequence[float], y: Sequence[float]) -> tuple[list[float], list[float]]:
    """Their widths and their slopes."""
    widths = [right - left for left, right in pairwise(x)]
    return widths, [(right - left) / width for (left, right), width in zip(pairwise(y), widths, strict=True)]


def hermite(x: Sequence[float], y: Sequence[float], slopes: Sequence[tuple[float, float]]) -> Spline:
    """Through the points, with the given slopes at the start and the end of each piece."""
    widths, chords = chords_of(x, y)
    pieces = []
    for k, (start, end) in enumerate(slopes):
        width, chord = widths[k], chords[k]
        third, second = start + end - 2 * chord, 3 * chord - 2 * start - end
        if abs(third) + abs(second) <= NEGLIGIBLE * abs(chord):
            third, second, start = 0.0, 0.0, chord
        pieces.append([rounded(third / width / width), rounded(second / width), rounded(start), y[k]])
    pieces[-1] = _ending_on(pieces[-1], widths[-1], y[-1])
    return Spline(list(x), pieces)


def shape_keeping_slopes(widths: Sequence[float], chords: Sequence[float]) -> list[float]:
    """Fritsch and Butland's weighted harmonic means, which never overshoot a point."""
    if len(chords) == 1:
        return [chords[0], chords[0]]
    inner = [
        3 * (left + right) / ((2 * right + left) / before + (right + 2 * left) / after)
        if before * after > 0
        else 0.0
        for (left, right), (before, after) in zip(pairwise(widths), pairwise(chords), strict=True)
    ]
    return [_end_slope(widths[:2], chords[:2]), *inner, _end_slope(widths[:-3:-1], chords[:-3:-1])]


def _end_slope(widths: Sequence[float], chords: Sequence[float]) -> float:
    (near, far), (outer, inner) = widths, chords
    slope = ((2 * near + far) * outer - near * inner) / (near + far)
    if slope * outer <= 0:
        return 0.0
    return 3 * outer if outer * inner < 0 and abs(slope) > 3 * abs(outer) else slope


def _ending_on(piece: list[float], width: float, target: float) -> list[float]:
    """Every other point starts a piece and so is exact. The last needs its slope's last bits set."""
    a, b, c, d = piece
    if cubic(piece, width) == target:
        return piece
    c += (target - cubic(piece, width)) / width
    for _ in range(MAX_NUDGES):
        if not (miss := target - cubic([a, b, c, d], width)):
            break
        c += math.copysign(max(math.ulp(c), math.ulp((a * width + b) * width + c)), miss)
    return [a, b, c, d]
