"""Interpolate a few separate points by a cubic Hermite spline that stays near their chords."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from itertools import pairwise

import numpy as np
from scipy.optimize import isotonic_regression

from beltpipe.specs.curves import Scale
from beltpipe.splines.page_space import PageAxes
from beltpipe.splines.regression import Floats
from beltpipe.splines.spline import (
    Spline,
    build_hermite,
    compute_pchip_slopes,
    measure_chords,
    round_significant,
)

# Chords that turn by more than this on the chart meet in a corner, which says nothing of their own bend.
CORNER_RAD = math.radians(35)
# Chords that turn by less than this, the error of a point read by eye, are one straight line.
STRAIGHT_RAD = math.radians(0.5)
# A piece may bend this many times as much as the gentler of the two bends beside it.
MAX_BEND_RATIO = 2.5
# And it bows from its chord by at most this share of the frame.
MAX_BOW = 0.02


def interpolate_sparse(x: Floats, y: Floats, paper: PageAxes, sign: int) -> tuple[Spline, Spline]:
    """Return the curve, and a freer one that the points allow as well, for the band.

    Points that go against the trend are first pooled by isotonic regression.
    """
    u, v = _apply_scale(x, paper.x_scale), _apply_scale(y, paper.y_scale)
    if sign:
        v = [round_significant(height) for height in isotonic_regression(v, increasing=sign > 0).x]
    widths, chords = measure_chords(u, v)
    free = list(pairwise(compute_pchip_slopes(widths, chords)))
    turns = np.abs(np.diff(np.arctan(np.array(chords) * paper.drawn.y_unit / paper.drawn.x_unit)))
    bends = [
        0.0 if turn > CORNER_RAD else abs(after - before) / (left + right)
        for turn, (before, after), (left, right) in zip(
            turns, pairwise(chords), pairwise(widths), strict=True
        )
    ]
    held, allowed = [], []
    for k, (chord, slopes) in enumerate(zip(chords, free, strict=True)):
        # An end piece has one joint, so the next one is asked too.
        first = max(min(k - 1, len(bends) - 2), 0)
        slack = MAX_BEND_RATIO * widths[k] * min(bends[first : first + 2], default=0)
        slack = min(slack, 4 * MAX_BOW * paper.drawn.frame / paper.drawn.y_unit / widths[k])
        held.append(_clamp_slopes(slopes, chord, slack))
        beside = turns[max(k - 1, 0) : k + 1]
        runs_into_corner = beside.size == 2 and beside.min() < STRAIGHT_RAD and beside.max() > CORNER_RAD
        allowed.append(held[-1] if runs_into_corner else slopes)
    return build_hermite(u, v, held), build_hermite(u, v, allowed)


def _clamp_slopes(slopes: Sequence[float], chord: float, slack: float) -> tuple[float, float]:
    start, end = (min(max(slope, chord - slack), chord + slack) for slope in slopes)
    return start, end


def _apply_scale(values: Floats, scale: Scale) -> list[float]:
    # Decimal's logarithm, unlike a maths library's, is the same everywhere.
    return [float(Decimal(each).ln(Context(prec=17))) if scale == "log" else each for each in values.tolist()]
