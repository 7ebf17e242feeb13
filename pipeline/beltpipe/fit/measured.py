"""The fit of measured points: in the chart's own axes, with a band, or refused with the reason."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import PPoly

from beltpipe.digitise.store import Drawn, Member
from beltpipe.fit.regression import Floats, Sample, best_model
from beltpipe.fit.spline import SIGNS, Fitted, PoorFitError, Spline, interpolate, rounded
from beltpipe.specs.curves import Direction, Scale

DIGITS = 10
BAND_DIGITS = 3
BAND_STRETCHES = 12
STEPS_ACROSS_FRAME = 300
# More points than this are averaged in runs for the fit, so that its time hardly grows.
MAX_FITTED_POINTS = 900
# So few separate points cannot tell noise from shape, and the curve passes through them.
MAX_SPARSE_POINTS = 12
MIN_WEIGHT = 0.05
# No knot is spent on a miss below this share of the value, kept within these shares of the frame.
TOLERANCE = 5e-4
TOLERANCE_OF_FRAME = (2e-5, 2e-4)
COVERED = 0.95
# A fit is poor when the usual or the worst miss is beyond the line's width by these shares of the frame.
STROKE_LIMITS = (0.005, 0.02)
POINT_LIMITS = (0.06, 0.1)
# Log axes are taken for typed points that they make this much straighter.
STRAIGHTER = 0.5
# A domain's end moves to a round number by at most this share of the domain.
MAX_ROUNDING = 0.002


@dataclass(frozen=True)
class _Paper:
    """The chart's axes, as lengths that grow with the value."""

    x_scale: Scale
    y_scale: Scale
    drawn: Drawn

    def across(self, x: Any) -> Floats:
        return _scaled(x, self.x_scale) * self.drawn.x_unit

    def up(self, y: Any) -> Floats:
        return _scaled(y, self.y_scale) * self.drawn.y_unit


def fit_measured(member: Member, trend: Direction | None) -> Fitted:
    """Raises `PoorFitError`."""
    x, y = np.array([point[:2] for point in member.points], dtype=float).reshape(-1, 2).T
    if len(np.unique(x)) < 2:
        raise PoorFitError("it has fewer than two points with different x")
    paper = _paper(member, x, y)
    domain = _round_ends(float(x.min()), float(x.max()), paper)
    u, v = paper.across(x), paper.up(y)
    sample = _sample(u, v, paper, paper.across(domain))
    curve, quality = _curve(sample, paper.drawn, SIGNS[trend])
    misses = v - curve(u)
    _check_misses(member, np.abs(misses) / np.hypot(1, curve(u, 1)), paper.drawn, trend)
    at, half = _band(curve, u, misses, paper, member.band_pct, quality["method"] == "pchip")
    values = curve(u) / paper.drawn.y_unit
    residuals = y - (np.exp(values) if paper.y_scale == "log" else values)
    quality |= {
        "rms_residual": rounded(math.sqrt(np.mean(residuals**2)), BAND_DIGITS),
        "max_residual": rounded(np.abs(residuals).max(), BAND_DIGITS),
    }
    return Fitted(_in_axis_units(curve, paper.drawn), domain, at, half, paper.x_scale, paper.y_scale, quality)


def _scaled(values: Any, scale: Scale) -> Floats:
    return np.asarray(np.log(values) if scale == "log" else values, dtype=float)


def _paper(member: Member, x: Floats, y: Floats) -> _Paper:
    """Typed points have no page, so they get a square of side 1, with the axes that suit them."""
    likely: Scale = "linear"
    if None in (member.x_scale, member.y_scale) and len(x) > 2 and min(x.min(), y.min()) > 0:
        likely = (
            "log" if _crookedness(np.log(x), np.log(y)) < STRAIGHTER * _crookedness(x, y) - 1e-9 else likely
        )
    x_scale, y_scale = member.x_scale or likely, member.y_scale or likely
    if (x_scale == "log" and x.min() <= 0) or (y_scale == "log" and y.min() <= 0):
        raise PoorFitError("it has a value of 0 or less on a log axis")
    spans = float(np.ptp(_scaled(x, x_scale))), float(np.ptp(_scaled(y, y_scale))) or 1.0
    return _Paper(
        x_scale, y_scale, member.drawn or Drawn(1 / spans[0], 1 / spans[1], 0, 0, 0, 1, joined=False)
    )


def _crookedness(x: Floats, y: Floats) -> float:
    x, y = ((values - values.mean()) / (np.ptp(values) or 1) for values in (x, y))
    return float(np.std(y - x * (x @ y) / (x @ x)))


def _round_ends(low: float, high: float, paper: _Paper) -> tuple[float, float]:
    """A line that ends at 39.998 was drawn to 40: each end is the roundest number within its error."""
    reach = paper.drawn.x_error + paper.drawn.line_width / 2

    def roundest(end: float) -> float:
        options = [0.0] * (paper.x_scale == "linear") + [rounded(end, digits) for digits in range(1, DIGITS)]
        for option in options:
            is_near = abs(paper.across(option) - paper.across(end)) <= reach
            if is_near and abs(option - end) <= MAX_ROUNDING * (high - low):
                return option
        return end

    return roundest(low), roundest(high)


def _sample(u: Floats, v: Floats, paper: _Paper, ends: Floats) -> Sample:
    drawn = paper.drawn
    if drawn.joined:
        u, v = _along_stroke(u, v, drawn)
    order = np.argsort(u, kind="stable")
    u, v = u[order], v[order]
    runs = np.unique(u, return_index=True)[1]
    runs = runs[:: math.ceil(len(runs) / MAX_FITTED_POINTS)]
    u, v = (np.add.reduceat(values, runs) / np.diff(runs, append=len(values)) for values in (u, v))
    weights = np.ones(len(u))
    if drawn.joined:
        # A stroke errs across its own direction, so a miss in y counts for less where it is steep.
        weights = np.maximum(np.cos(np.arctan2(*(_running_change(values) for values in (v, u)))), MIN_WEIGHT)
    size = np.abs(v) if paper.y_scale == "linear" else np.full(len(v), drawn.y_unit)
    tolerance = np.clip(TOLERANCE * size, *(share * drawn.frame for share in TOLERANCE_OF_FRAME))
    return Sample(u, v, weights, tolerance, (float(ends[0]), float(ends[1])))


def _running_change(values: Floats, reach: int = 4) -> Floats:
    padded = np.pad(values, reach, mode="edge")
    return padded[2 * reach :] - padded[: -2 * reach]


def _along_stroke(u: Floats, v: Floats, drawn: Drawn) -> tuple[Floats, Floats]:
    """The stroke's own points, and more on its long segments."""
    if u[-1] < u[0]:
        u, v = u[::-1], v[::-1]
    back = np.maximum.accumulate(u) - u
    if back.max() > drawn.line_width + STROKE_LIMITS[0] * drawn.frame:
        raise PoorFitError("the line turns back on itself, so it has two values for one x")
    parts = np.ceil(np.hypot(np.diff(u), np.diff(v)) * STEPS_ACROSS_FRAME / drawn.frame)
    starts = np.concatenate([[0], np.cumsum(np.clip(parts, 1, 2 * STEPS_ACROSS_FRAME))])
    steps = np.arange(starts[-1] + 1)
    return np.interp(steps, starts, u), np.interp(steps, starts, v)


def _curve(sample: Sample, drawn: Drawn, sign: int) -> tuple[PPoly, dict[str, Any]]:
    if not drawn.joined and len(sample.u) <= MAX_SPARSE_POINTS and (sign * np.diff(sample.v) >= 0).all():
        through = interpolate(sample.u.tolist(), sample.v.tolist())
        breaks = np.array([sample.ends[0], *through.breaks[1:-1], sample.ends[1]])
        return _with_breaks(PPoly(np.array(through.coefficients).T, through.breaks), breaks), {
            "method": "pchip"
        }
    model = best_model(sample)
    breaks = np.unique([*sample.ends, *model.knots])
    return _with_breaks(model.spline(sign), breaks), {
        "method": "cross-validated monotone spline" if sign else "cross-validated spline",
        "knots": len(breaks) - 2,
        "corners": len(model.corners),
        "held_out_error_pct_of_frame": rounded(100 * model.held_out_error / drawn.frame, BAND_DIGITS),
    }


def _with_breaks(curve: Any, breaks: Floats) -> PPoly:
    return PPoly(
        np.array([curve(breaks[:-1], order) / math.factorial(order) for order in (3, 2, 1, 0)]), breaks
    )


def _check_misses(member: Member, distances: Floats, drawn: Drawn, trend: Direction | None) -> None:
    usual, worst = (
        drawn.line_width + share * drawn.frame for share in (STROKE_LIMITS if drawn.joined else POINT_LIMITS)
    )
    if np.quantile(distances, COVERED) > usual or distances.max() > worst:
        point = member.points[int(distances.argmax())]
        line = f" (line {point.source_line})" if point.source_line else ""
        raise PoorFitError(
            f"no smooth {trend + ' ' if trend else ''}curve follows its points: the point {point.x:.4g}, "
            f"{point.y:.4g}{line} is {100 * distances.max() / drawn.frame:.2g} % of the chart away from the best"
        )


def _band(
    curve: PPoly, u: Floats, misses: Floats, paper: _Paper, band_pct: float, is_sparse: bool
) -> tuple[list[float], list[float]]:
    """Calibration, half the line's width, any stated error, and the residual, added as squares."""
    drawn = paper.drawn
    at = curve.x if is_sparse else _even_stops(curve)
    stretches = np.linspace(at[:-1], at[1:], 9)
    slope = _at_stops(np.abs(curve(stretches, 1)).max(axis=0))
    stretch_of = np.clip(np.searchsorted(at, u) - 1, 0, len(at) - 2)
    local = [np.abs(misses[stretch_of == k]) for k in range(len(at) - 1)]
    residual = np.array([np.quantile(own, COVERED, method="higher") if len(own) else 0 for own in local])
    if not drawn.joined:
        residual = np.maximum(residual, 2 * math.sqrt(np.mean(misses**2)))
    if is_sparse:
        # Between far points the shape is a guess, by about as much as it bows from the chord.
        residual += np.abs(curve(stretches[4]) - (curve(at[:-1]) + curve(at[1:])) / 2) / 2
    stated = band_pct / 100 * (np.abs(curve(at)) if paper.y_scale == "linear" else drawn.y_unit)
    calibration = np.hypot(drawn.y_error, slope * drawn.x_error)
    line = drawn.line_width / 2 * np.hypot(1, slope)
    half = np.sqrt(calibration**2 + line**2 + stated**2 + _at_stops(residual) ** 2)
    return (
        [rounded(stop / drawn.x_unit, DIGITS) for stop in at],
        # Rounded up, so that a point on the band's edge stays in it.
        [rounded(width * (1 + 5 / 10**BAND_DIGITS) / drawn.y_unit, BAND_DIGITS) for width in half],
    )


def _even_stops(curve: PPoly) -> Floats:
    """Places at equal distances along the curve, so that a steep end has its own."""
    u = np.linspace(curve.x[0], curve.x[-1], 2 * STEPS_ACROSS_FRAME)
    run = np.concatenate([[0], np.cumsum(np.hypot(np.diff(u), np.diff(curve(u))))])
    return np.asarray(np.interp(np.linspace(0, run[-1], BAND_STRETCHES + 1), run, u))


def _at_stops(of_stretches: Floats) -> Floats:
    """At each stop, the greater of the stretches on its two sides."""
    padded = np.pad(of_stretches, 1, mode="edge")
    return np.asarray(np.maximum(padded[:-1], padded[1:]))


def _in_axis_units(curve: PPoly, drawn: Drawn) -> Spline:
    pieces = curve.c.T * drawn.x_unit ** np.array([3, 2, 1, 0]) / drawn.y_unit
    return Spline(
        [rounded(at / drawn.x_unit) for at in curve.x],
        [[rounded(term, DIGITS) for term in piece] for piece in pieces],
    )
