"""Evaluates piecewise cubics by bisection and Horner's rule: one member of a family, or a blend of two."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property
from itertools import chain, pairwise
from math import exp, inf, isfinite, log, nextafter

from beltdata.reader.grades import Grade, weakest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any

# Beyond this many cells, a grid over the breaks is no quicker than a search of them.
MAX_GRID_CELLS = 4096


class Member:
    """A piecewise cubic with its band. It does not check its domain: `Curve` does."""

    # On linear axes: the domain's ends and the breaks between, and the piece before each, or None outside.
    edges: Sequence[float] = ()
    linear_pieces: Sequence[tuple[float, ...] | None] = (None,)

    def __init__(self, document: Mapping[str, Any]) -> None:
        self.document = document
        self.parameters: dict[str, Any] = dict(document["parameters"])
        self.grade = Grade(document["grade"])
        self.suspect = bool(document.get("suspect"))
        self.note = str(document.get("note") or "")
        self.consult_above = document.get("above_domain") == "consult"
        self.is_missing = self.grade is Grade.MISSING
        if not self.is_missing:
            self._read_pieces(document)

    def _read_pieces(self, document: Mapping[str, Any]) -> None:
        self.start, self.end = map(float, document["domain"])
        self._log_x, self._log_y = document["x_scale"] == "log", document["y_scale"] == "log"
        self._breaks = [float(at) for at in document["breaks"]]
        self._inner_breaks = self._breaks[1:-1]
        self._pieces = [
            (at, float(a), float(b), float(c), float(d))
            for at, (a, b, c, d) in zip(self._breaks[:-1], document["coefficients"], strict=True)
        ]
        self._band_at = [float(at) for at in document["band"]["at"]]
        self._half_widths = [float(width) for width in document["band"]["half_width"]]
        if not all(map(isfinite, chain(self._breaks, self._band_at, self._half_widths, *self._pieces))):
            raise ValueError("a number is not finite")
        if not self._pieces or any(left >= right for left, right in pairwise(self._breaks)):
            raise ValueError("the breaks do not rise")
        if len(self._band_at) != len(self._half_widths) or (self._log_x and self.start <= 0):
            raise ValueError("the band or the domain does not fit the curve")
        if not (self._log_x or self._log_y):
            first, last = (bisect_right(self._inner_breaks, end) for end in (self.start, self.end))
            self.edges = [self.start, *self._inner_breaks[first:last], nextafter(self.end, inf)]
            self.linear_pieces = [None, *self._pieces[first : last + 1], None]

    def __repr__(self) -> str:
        return f"<Member {self.parameters} {self.grade}>"

    def value(self, x: float) -> float:
        if self._log_x:
            x = log(x)
        at, a, b, c, d = self._pieces[bisect_right(self._inner_breaks, x)]
        t = x - at
        return exp(((a * t + b) * t + c) * t + d) if self._log_y else ((a * t + b) * t + c) * t + d

    def banded(self, x: float) -> tuple[float, float, float]:
        """The value, and the low and high edges of its band."""
        if self._log_x:
            x = log(x)
        at, a, b, c, d = self._pieces[bisect_right(self._inner_breaks, x)]
        t = x - at
        value = ((a * t + b) * t + c) * t + d
        at, half, slope = self._band_pieces[bisect_right(self._band_at, x)]
        half += slope * (x - at)
        if self._log_y:
            return exp(value), exp(value - half), exp(value + half)
        return value, value - half, value + half

    @cached_property
    def _band_pieces(self) -> list[tuple[float, float, float]]:
        """Where each straight piece starts, its half width there, and its slope. The ends are level."""
        points = [*zip(self._band_at, self._half_widths, strict=True)] or [(0.0, 0.0)]
        inner = [(u, half, (then - half) / ((v - u) or inf)) for (u, half), (v, then) in pairwise(points)]
        return [(*points[0], 0.0), *inner, (*points[-1], 0.0)]

    def values(self, x: Any) -> Any:
        """The values at a flat NumPy array of x."""
        import numpy as np

        u = np.log(x) if self._log_x else x
        (at, a, *others), ends, cells_per_unit, first_pieces = self._arrays
        if cells_per_unit:
            piece = first_pieces.take(((u - at[0]) * cells_per_unit).astype(np.intp), mode="clip")
            piece += u >= ends.take(piece, mode="clip")
        else:
            piece = np.searchsorted(ends, u, side="right")
        t = u - at.take(piece, mode="clip")  # nothing is clipped, but this mode is the quickest
        value = a.take(piece, mode="clip")
        for coefficient in others:
            value *= t
            value += coefficient.take(piece, mode="clip")
        return np.exp(value, out=value) if self._log_y else value

    @cached_property
    def _arrays(self) -> tuple[Any, Any, float, Any]:
        """The pieces by column, their ends, and a grid so fine that a cell holds one break at most."""
        import numpy as np

        columns, ends = np.array(self._pieces).T.copy(), np.array([*self._inner_breaks, inf])
        cell = min(right - left for left, right in pairwise(self._breaks)) / 2
        count = (self._breaks[-1] - self._breaks[0]) / cell
        if count > MAX_GRID_CELLS:
            return columns, ends, 0, None
        # Half a cell early, so that rounding never puts a point before its cell's first piece.
        starts = self._breaks[0] + cell * (np.arange(int(count) + 1) - 0.5)
        return columns, ends, 1 / cell, np.searchsorted(ends, starts, side="right")


class Blend:
    """The curve between two members, where both are defined."""

    edges, linear_pieces = Member.edges, Member.linear_pieces

    def __init__(self, lower: Member, upper: Member, parameter: str, at: float, is_log: bool) -> None:
        ends = lower.parameters[parameter], upper.parameters[parameter]
        self._share = (
            log(at / ends[0]) / log(ends[1] / ends[0]) if is_log else (at - ends[0]) / (ends[1] - ends[0])
        )
        self._lower, self._upper, self._is_log = lower, upper, is_log
        shorter = lower if lower.end <= upper.end else upper
        self.start = lower.start if lower.start > upper.start else upper.start
        self.end, self.consult_above = shorter.end, shorter.consult_above
        self.grade = lower.grade if lower.grade is upper.grade else weakest(lower.grade, upper.grade)
        self.suspect = lower.suspect or upper.suspect
        self.note = lower.note if lower.note == upper.note else f"{lower.note} {upper.note}".strip()

    def value(self, x: float) -> float:
        return self._interpolate(self._lower.value(x), self._upper.value(x))

    def banded(self, x: float) -> tuple[float, float, float]:
        lower, upper = self._lower.banded(x), self._upper.banded(x)
        between = self._interpolate
        return between(lower[0], upper[0]), between(lower[1], upper[1]), between(lower[2], upper[2])

    def _interpolate(self, lower: float, upper: float) -> float:
        if self._is_log and lower > 0 and upper > 0:
            return lower * exp(self._share * log(upper / lower))
        return lower + self._share * (upper - lower)

    def values(self, x: Any) -> Any:
        import numpy as np

        lower, upper = self._lower.values(x), self._upper.values(x)
        linear = lower + self._share * (upper - lower)
        if not self._is_log:
            return linear
        with np.errstate(all="ignore"):
            return np.where((lower > 0) & (upper > 0), lower * (upper / lower) ** self._share, linear)
