"""A curve's way past a name that is set on it. Letters that touch it, or were not read, pull it aside."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.sheet import levels_at
from beltpipe.charts.raster.tracing.field import Field
from beltpipe.charts.raster.tracing.pieces import Trace
from beltpipe.page import polylines
from beltpipe.page.polylines import runs_of

# In heights of the text: how much of the curve on either side shows its course.
FLANK_HEIGHTS = 4.0
MAX_SCRAP_HEIGHTS = 2.0
HOOK_WIDTHS = 1.5
# In the picture's pixels: how far from that course a point may lie.
MAX_MISS_PIXELS = 0.7


def past_its_names(curve: Trace, field: Field) -> Trace:
    """Near text, only the points that lie on the smooth course from one side to the other are kept."""
    curve = _short_of_its_name(_short_of_its_name(curve, field).turned(), field).turned()
    points, run = curve.points, polylines.run_lengths(curve.points)
    is_near, is_kept = levels_at(field.near_text, points), np.ones(len(points), dtype=bool)
    reach, slack = FLANK_HEIGHTS * field.text_height, MAX_MISS_PIXELS * field.pixel
    for start, end in runs_of(is_near):
        before = ~is_near & (run < run[start]) & (run > run[start] - reach)
        after = ~is_near & (run > run[end - 1]) & (run < run[end - 1] + reach)
        if min(before.sum(), after.sum()) > field.text_height:
            misses = _misses(points, before | after)
            if np.quantile(misses[before | after], 0.9) < slack:
                is_kept[start:end] = misses[start:end] < slack
    # The ends on either side of a name may hook onto a letter, or a stub of the grid.
    hook = HOOK_WIDTHS * curve.width
    for jump in np.flatnonzero((np.diff(run) > field.text_height) & (is_near[:-1] | is_near[1:])):
        if 2 * hook < run[jump] and run[jump + 1] < run[-1] - 2 * hook:
            is_kept &= (run < run[jump] - hook) | (run > run[jump + 1] + hook)
    is_kept[[0, -1]] = True
    return replace(curve, points=points[is_kept])


def _short_of_its_name(curve: Trace, field: Field) -> Trace:
    """Without the scraps of a name at its end, which it reached by a jump over the letters."""
    steps, is_clear = np.diff(polylines.run_lengths(curve.points)), ~levels_at(field.near_text, curve.points)
    for jump in np.flatnonzero(steps > field.text_height):
        seen = steps[jump:][steps[jump:] < 2 * curve.width].sum()
        if jump and not is_clear[jump + 1 :].any() and seen < MAX_SCRAP_HEIGHTS * field.text_height:
            return replace(curve, points=curve.points[: jump + 1])
    return curve


def _misses(points: Floats, on_flanks: Mask) -> Floats:
    """From the parabola through the flanks."""
    x, y = np.subtract(*points[on_flanks][[-1, 0]])
    along, across = np.array([[x, y], [-y, x]]) @ points.T / max(np.hypot(x, y), 1e-9)
    return np.asarray(np.abs(Polynomial.fit(along[on_flanks], across[on_flanks], 2)(along) - across))
