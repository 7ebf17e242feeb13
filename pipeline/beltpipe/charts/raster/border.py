"""What happens at a plot's frame: the stubs of its ticks, and curves that run along it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from beltpipe.charts.raster.colours import is_grey
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.sheet import Levels
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# As shares of the frame's diagonal.
MAX_TICK_LENGTH = 0.018
MAX_DASH_GAP = 0.015
MIN_BED_LENGTH = 0.03
# A curve shows under the frame by this much more ink, as the width of a black line in pixels.
MIN_EXTRA_WIDTH = 0.12
_HALF_BAND_PIXELS = 3


def is_of_frame(piece: Trace, frame: Box, pixel: float) -> bool:
    """A tick, or the rim of a label outside."""
    x0, top, x1, bottom = frame
    depths = np.column_stack([piece.points - (x0, top), (x1, bottom) - piece.points])
    if depths.min(axis=1).max() < -1.5 * pixel:
        return True
    edge = int(depths.max(axis=0).argmin())
    return bool(
        is_grey(piece.ink)
        and depths[:, edge].max() < MAX_TICK_LENGTH * boxes.diagonal(frame)
        and (depths[:, edge].min() < 4 * pixel + piece.width or piece.length > piece.width / 2)
        and np.ptp(piece.points[:, 1 - edge % 2]) < 0.8 * pixel + 0.15 * piece.length
    )


def is_in_bed(piece: Trace, beds: Sequence[Trace]) -> bool:
    """Curves that lie on the frame show only scraps of their rims."""
    return piece.length < 6 * piece.width and any(
        polylines.distances_to_line(piece.points, bed.points).max() < bed.width / 2 for bed in beds
    )


def within(curve: Trace, box: Box) -> Trace:
    """The rim of a line can show outside the frame that it runs along."""
    inside = polylines.distances_to_box(curve.points, box) == 0
    return replace(curve, points=curve.points[inside]) if inside.sum() > 1 else curve


def find_beds(darkness: Levels, frame: Box, noise: float, pixel: float) -> Iterator[Trace]:
    """The stretches of the bottom and the top of the frame that are thicker than the rest of it."""
    x0, top, x1, bottom = frame
    diagonal, half, left = boxes.diagonal(frame), _HALF_BAND_PIXELS * pixel, max(round(x0), 0)
    for edge in (bottom, top):
        band = darkness[max(round(edge - half), 0) : max(round(edge + half), 0), left : round(x1)]
        if not band.size:
            continue
        # The median passes over ticks.
        weight = ndimage.median_filter(band.sum(axis=0), size=round(7 * pixel) | 1)
        plain = np.quantile(weight, 0.1)
        thick = weight > 1.05 * plain + (MIN_EXTRA_WIDTH + 4 * noise) * pixel
        thick = ndimage.grey_closing(thick, size=round(MAX_DASH_GAP * diagonal) | 1)
        for (columns,) in ndimage.find_objects(ndimage.label(thick)[0]):
            if (length := columns.stop - columns.start) > MIN_BED_LENGTH * diagonal:
                ends = np.array([[left + columns.start, edge], [left + columns.stop, edge]], dtype=float)
                yield Trace(ends, 2 * half, np.ones(3), length)
