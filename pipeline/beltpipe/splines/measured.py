"""Fit digitised points in the chart's own axes: a smoothing spline, or PCHIP where they are few."""

import math
from typing import Any

import numpy as np
from scipy.interpolate import PPoly

from beltpipe.specs.curves import Direction
from beltpipe.specs.points import MemberPoints, PageGeometry
from beltpipe.splines.band import BAND_DIGITS, COVERED, compute_band, measure_chord_deviation
from beltpipe.splines.page_space import (
    DIGITS,
    PageAxes,
    choose_axes,
    prepare_sample,
    round_ends,
    starts_at_origin,
)
from beltpipe.splines.regression import FitSample, Floats, quantise, select_knots
from beltpipe.splines.sparse import interpolate_sparse
from beltpipe.splines.spline import SIGNS, Fitted, PoorFitError, Spline, round_significant

# So few separate points cannot tell noise from shape, and the curve passes through them.
MAX_SPARSE_POINTS = 12
# It does so too where a smoothed curve would bow from a chord by more than this share of the frame.
MAX_SMOOTH_BOW = 0.01
# A fit is poor when the usual or the worst miss is beyond the line's width by these shares of the frame.
STROKE_LIMITS = (0.005, 0.02)
POINT_LIMITS = (0.06, 0.1)
MAX_OVERSHOOT = 0.05
# A miss of a few steps of the grid comes from the grid itself.
MISS_GRIDS = 16
_POWERS = np.array([3, 2, 1, 0])


def fit_measured(member: MemberPoints, trend: Direction | None) -> Fitted:
    """Return the spline with its error band and residuals. Raise `PoorFitError` if none fits."""
    x, y = np.array([point[:2] for point in member.points], dtype=float).reshape(-1, 2).T
    if len(x) < 2 or x.min() == x.max():
        raise PoorFitError("it has fewer than two points with different x")
    paper = choose_axes(member, x, y)
    drawn, u, v = paper.drawn, paper.across(x), paper.up(y)
    spline, domain, quality, rival = _choose_spline(x, y, paper, trend)
    curve = _scale_to_page(spline, drawn)
    misses = quantise(v - curve(u), MISS_GRIDS * paper.grid)
    _check_residuals(member, np.abs(misses), curve(u, 1), drawn, trend)
    heights = curve(np.linspace(curve.x[:-1], curve.x[1:], 9))
    if max(heights.max() - v.max(), v.min() - heights.min()) > MAX_OVERSHOOT * drawn.frame:
        raise PoorFitError("the best curve swings far beyond its points, which are too uneven to hold it")
    at, half = compute_band(curve, u, misses, paper, member.band_pct, rival and _scale_to_page(rival, drawn))
    residuals = -y * np.expm1(-misses / drawn.y_unit) if paper.y_scale == "log" else misses / drawn.y_unit
    sizes = {"rms_residual": math.sqrt(np.mean(residuals**2)), "max_residual": np.abs(residuals).max()}
    sizes = {name: round_significant(size, BAND_DIGITS) for name, size in sizes.items()}
    return Fitted(spline, domain, at, half, paper.x_scale, paper.y_scale, quality | sizes)


def _choose_spline(
    x: Floats, y: Floats, paper: PageAxes, trend: Direction | None
) -> tuple[Spline, tuple[float, float], dict[str, Any], Spline | None]:
    """Return a spline, its domain and its quality; and, if it interpolates, a rival that fits as well."""
    drawn, u, v = paper.drawn, paper.across(x), paper.up(y)
    start, end = round_ends(x, v, paper)
    are_apart = not drawn.joined and bool((np.diff(u) > 0).all())
    if not are_apart or len(u) > MAX_SPARSE_POINTS:
        ends = 0.0 if starts_at_origin(u, v, paper) else start, end
        spline, quality = _smooth(prepare_sample(u, v, paper, paper.across(ends), SIGNS[trend]), drawn)
        curve = _scale_to_page(spline, drawn)
        if not are_apart or measure_chord_deviation(curve, u, u).max() <= MAX_SMOOTH_BOW * drawn.frame:
            return spline, ends, quality, None
    x = np.r_[min(start, x[0]), x[1:-1], max(end, x[-1])]  # a click may stop short of a tick too
    spline, rival = interpolate_sparse(x, y, paper, SIGNS[trend])
    return spline, (float(x[0]), float(x[-1])), {"method": "pchip"}, rival


def _smooth(sample: FitSample, drawn: PageGeometry) -> tuple[Spline, dict[str, Any]]:
    model = select_knots(sample)
    breaks, pieces = model.pieces()
    pieces = pieces * np.cumprod([1 / drawn.y_unit, *[drawn.x_unit] * 3])[::-1]
    spline = Spline(
        [round_significant(at / drawn.x_unit) for at in breaks],
        [[round_significant(term, DIGITS) for term in piece] for piece in pieces],
    )
    return spline, {
        "method": "cross-validated monotone spline" if sample.sign else "cross-validated spline",
        "knots": len(breaks) - 2,
        "corners": len(model.corners),
        "held_out_error_pct_of_frame": round_significant(
            100 * model.held_out_error / drawn.frame, BAND_DIGITS
        ),
    }


def _scale_to_page(spline: Spline, drawn: PageGeometry) -> PPoly:
    pieces = np.array(spline.coefficients) * drawn.y_unit / drawn.x_unit**_POWERS
    return PPoly(pieces.T, np.array(spline.breaks) * drawn.x_unit)


def _check_residuals(
    member: MemberPoints, misses: Floats, slopes: Floats, drawn: PageGeometry, trend: Direction | None
) -> None:
    distances = misses / np.hypot(1, slopes)
    usual, worst = (
        drawn.line_width + share * drawn.frame for share in (STROKE_LIMITS if drawn.joined else POINT_LIMITS)
    )
    if np.quantile(distances, COVERED) > usual or distances.max() > worst:
        # A mistyped point makes the curve steep beside it, and so seems nearer than its neighbours.
        point = member.points[int((distances if drawn.joined else misses).argmax())]
        line = f" (line {point.source_line})" if point.source_line else ""
        raise PoorFitError(
            f"no smooth {trend + ' ' if trend else ''}curve follows its points: the point {point.x:.4g}, "
            f"{point.y:.4g}{line} is {100 * distances.max() / drawn.frame:.2g} % of the chart "
            "away from the best"
        )
