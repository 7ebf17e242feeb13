"""The error band of a measured curve."""

import math

import numpy as np
from scipy.interpolate import PPoly

from beltpipe.splines.paper import DIGITS, STEPS_ACROSS_FRAME, Paper
from beltpipe.splines.regression import Floats, on_grid
from beltpipe.splines.spline import rounded

BAND_DIGITS = 3
STRETCHES = 12
COVERED = 0.95


def band_of(
    curve: PPoly, u: Floats, misses: Floats, paper: Paper, band_pct: float, rival: PPoly | None
) -> tuple[list[float], list[float]]:
    """Calibration, half the line's width, any stated error, and the residual, added as squares.

    `rival` is another curve through the same few points.
    """
    drawn = paper.drawn
    at = on_grid(curve.x if rival else _even_stops(curve), paper.grid)
    stretches = np.linspace(at[:-1], at[1:], 9)
    slope = _at_stops(np.abs(curve(stretches, 1)).max(axis=0))
    stretch_of = np.clip(np.searchsorted(at, u) - 1, 0, len(at) - 2)
    local = [np.abs(misses[stretch_of == k]) for k in range(len(at) - 1)]
    residual = np.array([np.quantile(own, COVERED, method="higher") if len(own) else 0 for own in local])
    if not drawn.joined:
        residual = np.maximum(residual, 2 * math.sqrt(np.mean(misses**2)))
        # Between far points the shape is a guess, by about as much as it bows from the chord.
        residual += bows(curve, u, at)
        if rival:
            residual += np.abs(curve(stretches) - rival(stretches)).max(axis=0)
    stated = band_pct / 100 * (np.abs(curve(at)) if paper.y_scale == "linear" else drawn.y_unit)
    calibration = np.hypot(drawn.y_error, slope * drawn.x_error)
    line = drawn.line_width / 2 * np.hypot(1, slope)
    half = np.sqrt(calibration**2 + line**2 + stated**2 + _at_stops(residual) ** 2)
    half = on_grid(half, paper.grid)
    return (
        [rounded(stop / drawn.x_unit, DIGITS) for stop in at],
        # Rounded up, so that a point on the band's edge stays in it.
        [rounded(width * (1 + 5 / 10**BAND_DIGITS) / drawn.y_unit, BAND_DIGITS) for width in half],
    )


def bows(curve: PPoly, u: Floats, stops: Floats) -> Floats:
    """Between each two stops, how far the curve leaves its own chords from one `u` to the next."""
    places, held = np.linspace(stops[:-1], stops[1:], 9), np.unique(u)
    return np.asarray(np.abs(curve(places) - np.interp(places, held, curve(held))).max(axis=0))


def _even_stops(curve: PPoly) -> Floats:
    """Places at equal distances along the curve, so that a steep end has its own."""
    u = np.linspace(curve.x[0], curve.x[-1], 2 * STEPS_ACROSS_FRAME)
    run = np.concatenate([[0], np.cumsum(np.hypot(np.diff(u), np.diff(curve(u))))])
    return np.asarray(np.interp(np.linspace(0, run[-1], STRETCHES + 1), run, u))


def _at_stops(of_stretches: Floats) -> Floats:
    """At each stop, the greater of the stretches on its two sides."""
    padded = np.pad(of_stretches, 1, mode="edge")
    return np.asarray(np.maximum(padded[:-1], padded[1:]))
