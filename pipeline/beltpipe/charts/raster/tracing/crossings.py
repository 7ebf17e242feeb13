"""Settle shallow crossings of one ink by parabola fits, and split curves that merge into one broad line.

Where both ways through a crossing fit about as well, the place is kept, and becomes a doubt.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.tracing.centre_lines import (
    Trace,
    compute_normals,
    measure_cross_sections,
    resample,
    smooth_line,
)
from beltpipe.charts.raster.tracing.overlaps import is_same_ink
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.page.polylines import find_true_runs

# The other way through a crossing is taken if it fits this much better.
SWAP_GAIN = 0.7
# In line widths: the least stretch that two curves must share, and how much wider they are than one.
MIN_SHARED_WIDTHS = 4.0
MIN_WIDENING = 0.25


def resolve_crossings(traces: Sequence[Trace]) -> list[Trace]:
    """Where two curves of one ink touch, swap their far parts if both then run more smoothly."""
    traces = [trace.rightward() for trace in traces]
    for j, k in combinations(range(len(traces)), 2):
        if is_same_ink(traces[j], traces[k]):
            traces[j], traces[k] = _resolve_pair(traces[j], traces[k])
    return traces


def _resolve_pair(first: Trace, second: Trace) -> tuple[Trace, Trace]:
    a, b = resample(first.points), resample(second.points)
    width = (first.width + second.width) / 2
    done, swapped, close_calls = 0, False, []
    while True:
        distances, nearest = KDTree(b).query(a)
        # One meeting, even if the traces part for a moment within it.
        touching = np.r_[ndimage.grey_closing(distances < 1.3 * width + 1, size=round(3 * width) | 1), False]
        touching[:done] = False
        if not touching.any():
            break
        start = int(touching.argmax())
        done = start + int(touching[start:].argmin())
        low, high = int(nearest[start]), int(nearest[done - 1]) + 1
        span = int(np.clip(done - start, 6 * width, 60))
        before = a[max(start - span, 0) : start], b[max(low - span, 0) : low]
        after = a[done : done + span], b[high : high + span]
        if low >= high or min(len(part) for part in before + after) < 2 * width:
            continue
        kept, crossed = (_misfit(before[0], after[k]) + _misfit(before[1], after[1 - k]) for k in (0, 1))
        if crossed < SWAP_GAIN * kept - 0.1:
            a, b, swapped = np.vstack([a[:done], b[high:]]), np.vstack([b[:high], a[done:]]), True
            # The joint is ragged, and would pass for a second crossing.
            done += span
        elif SWAP_GAIN * crossed < kept:
            close_calls.append(a[(start + done) // 2])
    first, second = (replace(t, close_calls=(*t.close_calls, *close_calls)) for t in (first, second))
    return (replace(first, points=a), replace(second, points=b)) if swapped else (first, second)


def _misfit(before: Floats, after: Floats) -> float:
    """How far two stretches are from lying on one parabola."""
    points = np.vstack([before, after])
    chord = points[-1] - points[0]
    along, across = ((points - points.mean(axis=0)) @ np.array([chord, chord[::-1] * (1, -1)]).T).T / max(
        np.hypot(*chord), 1e-9
    )
    powers = np.vander(along / max(np.ptp(along), 1e-9), 3)
    return float(np.std(across - powers @ np.linalg.lstsq(powers, across)[0]))


def split_merged_curves(curves: Sequence[Trace], plot: PlotPixels) -> list[Trace]:
    """Where curves run together as one broad line, move each to its own side of it."""
    courses = [resample(curve.points) for curve in curves]
    return [
        _move_to_own_side(
            curve,
            [c for o, c in zip(curves, courses, strict=True) if o is not curve and is_same_ink(curve, o)],
            plot,
        )
        for curve in curves
    ]


def _move_to_own_side(curve: Trace, others: Sequence[Floats], plot: PlotPixels) -> Trace:
    points = resample(curve.points)
    nearest = [other[KDTree(other).query(points)[1]] for other in others]
    is_shared = [np.hypot(*(points - places).T) < 0.6 * curve.width for places in nearest]
    is_alone = ~np.any(is_shared, axis=0)
    if not others or is_alone.all() or is_alone.sum() < 5:
        return curve
    middles, widths = measure_cross_sections(points, plot.darkness, 6 * curve.width, sigma=5.0)
    pen, across, moved = float(np.median(widths[is_alone])), compute_normals(points, 5.0), points.copy()
    spare = ndimage.median_filter(widths - pen, size=round(4 * pen) | 1).clip(0, 2 * pen)
    sides = np.zeros(len(points))
    for places, shared in zip(nearest, is_shared, strict=True):
        offsets = ((points - places) * across).sum(axis=1)
        for start, end in find_true_runs(ndimage.binary_closing(np.pad(shared, 4, "edge"), np.ones(9))[4:-4]):
            beside = (offsets[max(start - 8, 0) : start], offsets[end : end + 8])
            known = [float(np.sign(side.mean())) for side in beside if len(side) > 3]
            if known and 1.5 * (end - start) > MIN_SHARED_WIDTHS * pen:
                # If they cross, the narrowest place is where.
                turn = start + int(
                    ndimage.uniform_filter1d(spare[start:end], (end - start) // 3 + 1).argmin()
                )
                sides[start:turn] += known[0]
                sides[turn:end] += known[-1]
    fused = sides != 0
    moved[fused] = (middles + across * (np.sign(sides) * spare / 2)[:, None])[fused]
    moved[fused] = smooth_line(moved, 4.0)[fused]
    seen = 1.5 * float((fused & (spare > MIN_WIDENING * pen)).sum())
    return (
        replace(curve, points=moved, width=pen, hidden=max(curve.hidden - seen, 0)) if fused.any() else curve
    )
