"""Telling curves from guide lines, leader lines, and what is left of grid and text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from beltpipe.charts.model import Mask
from beltpipe.charts.raster import linking
from beltpipe.charts.raster.colours import is_grey
from beltpipe.charts.raster.glyphs import FAINTEST_INK
from beltpipe.charts.raster.grid import GridLine, share_on_grid
from beltpipe.charts.raster.legend import Entry
from beltpipe.charts.raster.overlaps import evenly, is_same_ink
from beltpipe.charts.raster.pieces import Trace, lies_in
from beltpipe.charts.raster.sheet import Levels, strongest
from beltpipe.page import polylines
from beltpipe.page.grid import Box

# As shares of the plot's diagonal.
MIN_CURVE_EXTENT = 0.1
MIN_GUIDE_LENGTH = 0.04
MAX_LEADER_LENGTH = 0.25
BLOT_WIDTH = 0.01
# How much of a curve must be seen, and seen apart from longer curves.
MIN_SEEN_LENGTH = 0.04
MIN_OWN_LENGTH = 0.025
# Ink this near to a curve of its colour is part of its markers.
MARKER_REACH = 0.011

# As shares of a trace's own length.
MIN_SEEN_SHARE = 0.15
MAX_SHARE_ON_GRID = 0.8
MAX_COVERED_SHARE = 0.65
# An arrow head makes an upright guide line this wide.
MIN_SLANT = 0.05

MIN_DOTS = 8
FAINTEST_CURVE = 0.27


@dataclass(frozen=True)
class Field:
    """A plot's pixels."""

    ink: Levels  # without grid and text
    whole: Levels  # the darkness of all that is drawn
    covered: Mask  # by text, a legend or an ignored box
    noise: float
    pixel: float
    text_boxes: Sequence[Box]
    text_height: float
    legend: Sequence[Entry]
    frame: Box
    grid: Sequence[GridLine]

    @cached_property
    def inked(self) -> Mask:
        return np.asarray(strongest(self.ink) > FAINTEST_INK + self.noise)

    @property
    def diagonal(self) -> float:
        return float(np.hypot(*self.covered.shape))


def is_left_of_grid(piece: Trace, field: Field) -> bool:
    is_square = np.ptp(piece.points, axis=0).min() < 0.5 * field.pixel + 0.03 * piece.length
    if piece.length < piece.width or not (is_square or piece.length > MIN_GUIDE_LENGTH * field.diagonal):
        return False
    return share_on_grid(piece, field.grid, field.pixel) > 0.9


def is_clutter(trace: Trace, field: Field) -> bool:
    """What is left of a grid, a tick or a label."""
    grey = is_grey(trace.ink)
    width, height = np.ptp(trace.points, axis=0)
    is_upright = grey and width < 0.8 * field.pixel and height > 2 * trace.width + 2
    is_faint = grey and trace.ink.max() < FAINTEST_CURVE + field.noise
    return bool(
        is_upright
        or is_faint
        or (grey and trace.pieces > 2 and trace.share_in(field.covered) > MAX_COVERED_SHARE)
    )


def is_guide(trace: Trace, traces: Sequence[Trace], field: Field) -> bool:
    """An upright line, a box, or a level line that is neither a constant curve nor a curve's flat stretch."""
    if trace.length < MIN_GUIDE_LENGTH * field.diagonal or not linking.is_square(trace):
        return False
    width, height = np.ptp(trace.points, axis=0)
    reach = 3 * trace.width + 3
    slanted = [
        t
        for t in traces
        if t is not trace and is_same_ink(t, trace) and t.extent > 2 * reach and not linking.is_square(t)
    ]
    if any(
        np.linalg.norm(t.points[[0, -1]] - end, axis=1).min() < 2 * reach
        for t in slanted
        for end in trace.points[[0, -1]]
    ):
        return False
    return bool(height > reach or not _could_be_constant(trace, width, field))


def _could_be_constant(trace: Trace, width: float, field: Field) -> bool:
    if any(entry.mismatch(trace, field.whole) < 1 for entry in field.legend):
        return bool(width > 0.4 * field.covered.shape[1])
    is_solid = trace.seen > 0.85 * trace.length
    return (
        is_solid
        and width > 0.6 * field.covered.shape[1]
        and (not is_grey(trace.ink) or trace.width > 2.2 * field.pixel)
    )


def marks_a_level(trace: Trace, curves: Sequence[Trace], field: Field) -> bool:
    """A level line from side to side of a frame that the data do not fill, with no name of its own."""

    def fills(curve: Trace) -> bool:
        return bool(np.ptp(curve.points[:, 0]) > 0.97 * (field.frame[2] - field.frame[0]))

    others = [curve for curve in curves if not linking.is_square(curve)]
    return bool(
        others
        and trace not in others
        and fills(trace)
        and not any(map(fills, others))
        and not _is_named(trace, others, field)
    )


def _is_named(trace: Trace, others: Sequence[Trace], field: Field) -> bool:
    """Whether a sample in the legend is much more like this trace than like any of the others."""
    return any(
        entry.mismatch(trace, field.whole)
        < min([1.0, *(entry.mismatch(other, field.whole) / 2 for other in others)])
        for entry in field.legend
    )


def is_leader(trace: Trace, traces: Sequence[Trace], field: Field) -> bool:
    """A short line from a label to the side of a longer one."""
    if not 0.8 * field.text_height < trace.length < MAX_LEADER_LENGTH * field.diagonal or trace.pieces > 3:
        return False
    if trace.length > 1.15 * trace.extent:
        return False
    for outward in (trace, trace.turned()):
        start, tip = outward.points[:1], outward.points[-1:]
        if not any(
            polylines.distances_to_box(start, box)[0] < 1.2 * field.text_height for box in field.text_boxes
        ):
            continue
        for other in traces:
            if (
                other.length > 2 * trace.length
                and polylines.distances_to_line(tip, other.points)[0] < 0.7 * field.text_height
            ):
                apart = polylines.distances_to_line(start, other.points)[0] > 0.35 * trace.length
                if apart and np.linalg.norm(other.points[[0, -1]] - tip, axis=1).min() > field.text_height:
                    return True
    return False


def is_curve(trace: Trace, longer: Sequence[Trace], field: Field) -> bool:
    shown = trace.length - trace.hidden
    if (
        min(trace.extent, shown * 1.5) < MIN_CURVE_EXTENT * field.diagonal
        or trace.seen < MIN_SEEN_SHARE * shown
    ):
        return False
    # A few specks far apart are no dotted line.
    if trace.seen < MIN_SEEN_LENGTH * field.diagonal or (
        trace.seen < 0.5 * shown and trace.pieces < MIN_DOTS
    ):
        return False
    # Nor is the ragged edge of a tint; and an arrow does not go on under the curve that it points at.
    is_ragged = trace.seen < 0.5 * shown and trace.ink.max() < FAINTEST_CURVE
    if is_ragged or trace.seen < min(trace.hidden / 3, MIN_CURVE_EXTENT * field.diagonal):
        return False
    width, height = np.ptp(trace.points, axis=0)
    if width < MIN_SLANT * height or (
        linking.is_square(trace) and not _could_be_constant(trace, width, field)
    ):
        return False
    is_blot = trace.width > max(BLOT_WIDTH * field.diagonal, trace.seen / 25)
    if (
        is_blot
        or trace.share_in(field.covered) > MAX_COVERED_SHARE
        or share_on_grid(trace, field.grid, field.pixel) > MAX_SHARE_ON_GRID
    ):
        return False
    # The rim of a line, and the blend of two, can pass for a line of another colour.
    points = evenly(trace.points)
    apart = np.ones(len(points), dtype=bool)
    for other in longer:
        reach = (trace.width + other.width) / 2 + field.pixel
        if trace.pieces > 3 and is_same_ink(trace, other):
            reach = max(reach, MARKER_REACH * field.diagonal)
        apart &= KDTree(evenly(other.points)).query(points)[0] > reach
    is_named = not any(is_same_ink(trace, other) for other in longer) and _is_named(trace, longer, field)
    stretches, _ = ndimage.label(apart)
    own = np.bincount(stretches, apart & lies_in(field.inked, points)).max() / len(points)
    return is_named or bool(own * trace.length > MIN_OWN_LENGTH * field.diagonal)
