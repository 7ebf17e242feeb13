"""Check a calibration that a person gave against the grid: find a slip, and measure an uneven grid."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from beltpipe.charts.model import Axis, Floats

# Fewer lines fall at round values by chance.
MIN_LINES = 4
MAX_MISS_SHARE = 0.003  # of the grid's width: about a point
# A line that is further from its round value, in steps of the grid, marks some other value.
MAX_UNEVEN_STEPS = 0.25
# A calibration that puts this share of the lines at round values is not questioned.
BORNE_OUT_SHARE = 0.7
_LOG_STOPS = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10])
_PREFERRED_STOPS = np.array([1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8, 10])  # the Renard series R10
_LINEAR_STEPS = np.array([1, 2, 2.5, 5, 10])


def doubt_calibration(axis: Axis, grid: Floats) -> Iterator[str]:
    """Yield a sentence if one slip would put the grid, given as ordered positions, at round values."""
    if len(grid) < MIN_LINES or _round_share(axis, grid) >= BORNE_OUT_SHARE:
        return
    for other, change in _list_slips(axis):
        if _round_share(other, grid) == 1:
            yield f"as calibrated, the grid's lines fall at odd values; they fall at round ones {change}"
            return


def measure_unevenness(axis: Axis, grid: Floats) -> float:
    """Return the furthest that a grid line lies from its round value, or 0 if the lines mark none."""
    if len(grid) < MIN_LINES or axis.marks:
        return 0.0
    misses, limit = _measure_misses(axis, grid), MAX_UNEVEN_STEPS * float(np.median(np.diff(grid)))
    worst = float(misses[misses < limit].max()) if (misses < limit).mean() >= BORNE_OUT_SHARE else 0.0
    return worst if worst > MAX_MISS_SHARE * np.ptp(grid) else 0.0


def _list_slips(axis: Axis) -> Iterator[tuple[Axis, str]]:
    """The wrong kind of scale, and a zero too many or too few."""
    (start, first), (end, last) = axis.anchors
    if axis.scale == "log":
        yield replace(axis, scale="linear"), "on a linear scale"
    elif min(first, last) > 0:
        yield replace(axis, scale="log"), "on a log scale"
    for factor in (10, 0.1):
        # Which of the two values slipped, the grid cannot tell.
        if not np.isclose(first, last * factor):
            change = f"with {last * factor:g} for {last:g}, or {first / factor:g} for {first:g}"
            yield replace(axis, anchors=((start, first), (end, last * factor))), change


def _round_share(axis: Axis, grid: Floats) -> float:
    return float(np.mean(_measure_misses(axis, grid) < MAX_MISS_SHARE * np.ptp(grid)))


def _measure_misses(axis: Axis, grid: Floats) -> Floats:
    """How far each line is from the place of the nearest round value, in the series that fits best."""
    values = axis.value_at(grid)
    if axis.scale == "log":
        options = [_nearest(values, stops) for stops in (_LOG_STOPS, _PREFERRED_STOPS)]
    else:
        step = _nearest(np.abs(np.diff(values)).min(keepdims=True), _LINEAR_STEPS)
        options = [step * np.round(values / step)]
    return min((np.abs(axis.position_of(nearest) - grid) for nearest in options), key=np.mean)


def _nearest(values: Floats, stops: Floats) -> Floats:
    """For each value, the nearest of the stops in its decade."""
    decades = 10 ** np.floor(np.log10(values))
    return np.asarray(decades * stops[np.abs(np.log(stops / (values / decades)[:, None])).argmin(axis=1)])
