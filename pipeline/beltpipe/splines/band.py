"""Compute the error band of a digitised curve."""

import math

import numpy as np
from scipy.interpolate import PPoly

from beltpipe.splines.page_space import DIGITS, STEPS_ACROSS_FRAME, PageAxes
from beltpipe.splines.regression import Floats, quantise
from beltpipe.splines.spline import round_significant

BAND_DIGITS = 3
STRETCHES = 12
COVERED = 0.95


def compute_band(
    curve: PPoly, u: Floats, misses: Floats, paper: PageAxes, band_pct: float, rival: PPoly | None
) -> tuple[list[float], list[float]]:
    """Return the band's nodes and half widths.

    Calibration error, half the line's width, any stated error and the residuals are added in quadrature.
    `rival` is another curve through the same few points.
    """
    drawn = paper.drawn
    at = quantise(curve.x if rival else _space_by_arc_length(curve), paper.grid)
    stretches = np.linspace(at[:-1], at[1:], 9)
    slope = _take_larger_side(np.abs(curve(stretches, 1)).max(axis=0))
    stretch_of = np.clip(np.searchsorted(at, u) - 1, 0, len(at) - 2)
    local = [np.abs(misses[stretch_of == k]) for k in range(len(at) - 1)]
    residual = np.array([np.quantile(own, COVERED, method="higher") if len(own) else 0 for own in local])
    if not drawn.joined:
        residual = np.maximum(residual, 2 * math.sqrt(np.mean(misses**2)))
        # Between far points the shape is a guess, by about as much as it bows from the chord.
        residual += measure_chord_deviation(curve, u, at)
        if rival:
            residual += np.abs(curve(stretches) - rival(stretches)).max(axis=0)
    stated = band_pct / 100 * (np.abs(curve(at)) if paper.y_scale == "linear" else drawn.y_unit)
    calibration = np.hypot(drawn.y_error, slope * drawn.x_error)
    line = drawn.line_width / 2 * np.hypot(1, slope)
    half = np.sqrt(calibration**2 + line**2 + stated**2 + _take_larger_side(residual) ** 2)
    half = quantise(half, paper.grid)
    return (
        [round_significant(stop / drawn.x_unit, DIGITS) for stop in at],
        # Rounded up, so that a point on the band's edge stays in it.
        [round_significant(width * (1 + 5 / 10**BAND_DIGITS) / drawn.y_unit, BAND_DIGITS) for width in half],
    )


def measure_chord_deviation(curve: PPoly, u: Floats, stops: Floats) -> Floats:
    """Between each two stops, measure how far the curve leaves the polyline through its values at `u`."""
    places, held = np.linspace(stops[:-1], stops[1:], 9), np.unique(u)
    return np.asarray(np.abs(curve(places) - np.interp(places, held, curve(held))).max(axis=0))


def _space_by_arc_length(curve: PPoly) -> Floats:
    """Return values of u at equal distances along the curve, so that a steep end has its own."""
    u = np.linspace(curve.x[0], curve.x[-1], 2 * STEPS_ACROSS_FRAME)
    run = np.concatenate([[0], np.cumsum(np.hypot(np.diff(u), np.diff(curve(u))))])
    return np.asarray(np.interp(np.linspace(0, run[-1], STRETCHES + 1), run, u))


def _take_larger_side(of_stretches: Floats) -> Floats:
    """At each stop, take the greater value of the intervals on its two sides."""
    padded = np.pad(of_stretches, 1, mode="edge")
    return np.asarray(np.maximum(padded[:-1], padded[1:]))
