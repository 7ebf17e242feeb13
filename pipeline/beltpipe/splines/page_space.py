"""Convert a curve's points to lengths on its chart, where an error is the same in every direction."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from beltpipe.page import polylines
from beltpipe.specs.curves import Scale
from beltpipe.specs.points import MemberPoints, PageGeometry
from beltpipe.splines.regression import FitSample, Floats, quantise
from beltpipe.splines.spline import PoorFitError, find_roundest, round_significant

DIGITS = 10
STEPS_ACROSS_FRAME = 300
# More points than this are averaged in runs for the fit, so that its time hardly grows.
MAX_FITTED_POINTS = 900
MIN_WEIGHT = 0.05
# No knot is spent on a miss below this share of the value, kept within these shares of the frame.
TOLERANCE = 5e-4
TOLERANCE_OF_FRAME = (2e-5, 2e-4)
# Nor on the jitter of a trace in pixels: this share of the line's width.
JITTER = 0.05
# Nor on a short bump of up to this share of it.
BUMP = 0.5
# A trace that ends within so many of its widths of the origin was drawn from there.
ORIGIN_WIDTHS, ORIGIN_WEIGHT = 1.5, 4.0
# A trace hooks into the corner of a line's end, or along a frame that cuts it, for this many line widths.
HOOK_WIDTHS = 2.5
# A stroke may step back by its own width and this share of the frame.
MAX_STEP_BACK = 0.005
# Log axes are taken for typed points that they make this much straighter.
STRAIGHTER = 0.5
# A domain's end moves to a round number by at most these shares of the domain: outward, and inward.
MAX_ROUNDING, MAX_TRIMMING = 0.02, 0.002
# A trace may stop this many of its widths short of its line's end.
SHORT_WIDTHS = 1.5
# The grid on which lengths are kept is this many halvings finer than the frame.
GRID_BITS = 26


@dataclass(frozen=True)
class PageAxes:
    """The chart's axes, as lengths that grow with the value."""

    x_scale: Scale
    y_scale: Scale
    drawn: PageGeometry

    @property
    def grid(self) -> float:
        return math.ldexp(1, math.frexp(self.drawn.frame)[1] - GRID_BITS)

    def across(self, x: Any) -> Floats:
        return quantise(_apply_scale(x, self.x_scale) * self.drawn.x_unit, self.grid)

    def up(self, y: Any) -> Floats:
        return quantise(_apply_scale(y, self.y_scale) * self.drawn.y_unit, self.grid)


def _apply_scale(values: Any, scale: Scale) -> Floats:
    return np.asarray(np.log(values) if scale == "log" else values, dtype=float)


def choose_axes(member: MemberPoints, x: Floats, y: Floats) -> PageAxes:
    """Return the figure's axes. Typed points get a unit square, log or linear as makes them straighter."""
    likely: Scale = "linear"
    if None in (member.x_scale, member.y_scale) and len(x) > 2 and min(x.min(), y.min()) > 0:
        on_log, on_linear = _measure_nonlinearity(np.log(x), np.log(y)), _measure_nonlinearity(x, y)
        # Round a corner, neither is straight as a whole, but the stretches on its two sides may be.
        is_straighter = on_log[0] < STRAIGHTER * on_linear[0] - 1e-9
        is_straight_in_parts = on_log[1] < STRAIGHTER**2 * on_linear[1] - 1e-3
        likely = "log" if is_straighter or is_straight_in_parts else likely
    x_scale, y_scale = member.x_scale or likely, member.y_scale or likely
    if (x_scale == "log" and x.min() <= 0) or (y_scale == "log" and y.min() <= 0):
        raise PoorFitError("it has a value of 0 or less on a log axis")
    x_unit, y_unit = (
        round_significant(1 / (np.ptp(_apply_scale(values, scale)) or 1), DIGITS // 2)
        for values, scale in ((x, x_scale), (y, y_scale))
    )
    return PageAxes(x_scale, y_scale, member.drawn or PageGeometry(x_unit, y_unit, 0, 0, 0, 1, joined=False))


def _measure_nonlinearity(x: Floats, y: Floats) -> tuple[float, float]:
    """Return the points' spread about a straight line, and the median angle between their chords."""
    x, y = ((values - values.mean()) / (np.ptp(values) or 1) for values in (x, y))
    turns = np.abs(np.diff(np.arctan2(np.diff(y), np.diff(x))))
    usual = np.median(turns) if len(turns) > 2 else 0
    return float(np.std(y - x * (x @ y) / (x @ x))), float(usual)


def round_ends(x: Floats, v: Floats, paper: PageAxes) -> tuple[float, float]:
    """Return the domain, with each end at the roundest number within its error: 39.998 was drawn as 40.

    A trace stops short of the tick or grid line that its line ends on, so it may be carried on a little.
    """
    drawn, order = paper.drawn, x.argsort(kind="stable")
    reach, u, span = drawn.x_error + drawn.line_width / 2, paper.across(x), np.ptp(x)

    def round_end(end: int, inner: int) -> float:
        run = abs(u[end] - u[inner]) / (math.hypot(u[end] - u[inner], v[end] - v[inner]) or 1)
        onward = reach + SHORT_WIDTHS * drawn.line_width * drawn.traced * run

        def is_near(option: float) -> bool:
            most = span * (MAX_TRIMMING if x.min() < option < x.max() else MAX_ROUNDING)
            return bool(abs(paper.across(option) - u[end]) <= onward and abs(option - x[end]) <= most)

        return find_roundest(float(x[end]), is_near, paper.x_scale == "linear")

    tenth = max(len(x) // 10, 1)
    return round_end(order[0], order[tenth]), round_end(order[-1], order[-1 - tenth])


def prepare_sample(u: Floats, v: Floats, paper: PageAxes, ends: Floats, sign: int) -> FitSample:
    """Resample, thin and weight a curve's points for the regression, and give each its tolerance."""
    drawn, from_origin = paper.drawn, starts_at_origin(u, v, paper)
    if drawn.joined:
        stroke = np.column_stack([u, v])[:: -1 if u[-1] < u[0] else 1]
        # Just over the step, since a segment of exactly so many steps would be cut either way.
        u, v = quantise(polylines.densify(stroke, 1.000001 * drawn.frame / STEPS_ACROSS_FRAME), paper.grid).T
        if drawn.traced:
            u, v = _trim_end_hooks(u, v, drawn)
        if (np.maximum.accumulate(u) - u).max() > drawn.line_width + MAX_STEP_BACK * drawn.frame:
            raise PoorFitError("the line turns back on itself, so it has two values for one x")
    order = np.argsort(u, kind="stable")
    u, v = u[order], v[order]
    runs = np.unique(u, return_index=True)[1]
    runs = runs[:: math.ceil(len(runs) / MAX_FITTED_POINTS)]
    u, v = (np.add.reduceat(values, runs) / np.diff(runs, append=len(values)) for values in (u, v))
    weights = np.ones(len(u))
    if drawn.joined:
        # A stroke errs across its own direction, so a miss in y counts for less where it is steep.
        run, rise = _take_central_difference(u), _take_central_difference(v)
        weights = np.maximum(run / np.sqrt(run * run + rise * rise), MIN_WEIGHT)
    if from_origin:
        beyond = u > 0
        u, v, weights = np.r_[0, u[beyond]], np.r_[0, v[beyond]], np.r_[ORIGIN_WEIGHT, weights[beyond]]
    size = np.abs(v) if paper.y_scale == "linear" else np.full(len(v), drawn.y_unit)
    least, most = (share * drawn.frame for share in TOLERANCE_OF_FRAME)
    tolerance = np.clip(TOLERANCE * size, least, most)
    tolerance = np.maximum(tolerance, JITTER * drawn.line_width * drawn.traced)
    span = float(min(ends[0], u[0])), float(max(ends[1], u[-1]))
    return FitSample(u, v, weights, tolerance, span, paper.grid, sign, BUMP * drawn.line_width * drawn.traced)


def starts_at_origin(u: Floats, v: Floats, paper: PageAxes) -> bool:
    drawn, first = paper.drawn, u.argmin()
    reach = ORIGIN_WIDTHS * drawn.line_width + math.hypot(drawn.x_error, drawn.y_error)
    is_trace = drawn.traced and drawn.joined and paper.x_scale == paper.y_scale == "linear"
    return is_trace and math.hypot(u[first], v[first]) <= reach < u.max()


def _trim_end_hooks(u: Floats, v: Floats, drawn: PageGeometry) -> tuple[Floats, Floats]:
    kept = np.ones(len(u), dtype=bool)
    for end, blurred in zip((0, -1), drawn.blurred, strict=True):
        lengths = np.hypot(u - u[end], v - v[end])
        kept &= lengths >= min(max(HOOK_WIDTHS * drawn.line_width, blurred), lengths.max() / 6)
    return (u[kept], v[kept]) if np.ptp(u[kept]) > 0 else (u, v)


def _take_central_difference(values: Floats, reach: int = 4) -> Floats:
    padded = np.pad(values, reach, mode="edge")
    return padded[2 * reach :] - padded[: -2 * reach]
