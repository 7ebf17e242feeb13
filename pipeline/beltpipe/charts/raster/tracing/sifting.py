"""Telling curves from guide lines, leader lines, and what is left of grid and text."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.colours import is_grey
from beltpipe.charts.raster.grid import LIKE_HUE, LIKE_WEIGHT
from beltpipe.charts.raster.sheet import levels_at
from beltpipe.charts.raster.tracing import linking
from beltpipe.charts.raster.tracing.field import Field
from beltpipe.charts.raster.tracing.overlaps import is_same_ink
from beltpipe.charts.raster.tracing.pieces import Trace, evenly, smoothed
from beltpipe.page import boxes, polylines

# As shares of the plot's diagonal.
MIN_CURVE_EXTENT = 0.1
MIN_GUIDE_LENGTH = 0.04
MAX_LEADER_LENGTH = 0.25
MAX_TICK_LENGTH = 0.018
BLOT_WIDTH = 0.012
# How much of a curve must be seen, and seen apart from longer curves.
MIN_SEEN_LENGTH = 0.04
MIN_OWN_LENGTH = 0.025
# Ink this near to a curve of its colour is part of its markers.
MARKER_REACH = 0.011

# As shares of a trace's own length.
MIN_SEEN_SHARE = 0.15
MIN_LEADER_SEEN_SHARE = 0.55
MAX_SHARE_ON_GRID = 0.8
MAX_COVERED_SHARE = 0.65
# An arrow head makes an upright guide line this wide.
MIN_SLANT = 0.05

# A rim is narrower than this share of its line, or than two pixels.
RIM_SHARE = 0.55
MAX_TICK_WEIGHT = 1.25  # of the frame's
MIN_DOTS = 8
FAINTEST_CURVE = 0.27


def share_on_grid(trace: Trace, field: Field) -> float:
    """How much of a trace could be left of the grid, as where a scanned line swells or wanders."""
    on_grid, weight = np.zeros(len(trace.points), dtype=bool), trace.width * trace.ink.max()
    for line in field.grid:
        if weight < LIKE_WEIGHT * line.weight and math.dist(trace.hue, line.hue) < LIKE_HUE:
            reach = (line.rows.stop - line.rows.start + field.pixel) / 2
            on_grid |= np.abs(trace.points[:, int(line.level)] - line.at) < reach
    return float(on_grid.mean())


def is_of_frame(piece: Trace, field: Field) -> bool:
    """A tick, or a scale outside."""
    x0, top, x1, bottom = field.frame
    depths = np.column_stack([piece.points - (x0, top), (x1, bottom) - piece.points])
    edge = int(depths.max(axis=0).argmin())
    is_straight_out = np.ptp(piece.points[:, 1 - edge % 2]) < 0.8 * field.pixel + 0.15 * piece.length
    if depths.min(axis=1).max() < -1.5 * field.pixel:
        return bool(
            piece.length < field.text_height or np.ptp(piece.points[:, edge % 2]) < 0.3 * piece.length
        )
    # The first dash of a flat curve stands as a tick does, but is drawn with a broader pen.
    pen = max((line.thickness for line in field.grid if line.on_frame), default=np.inf)
    return bool(
        is_grey(piece.ink)
        and (piece.width < MAX_TICK_WEIGHT * pen + 0.5 * field.pixel or piece.length < 1.5 * piece.width)
        and np.abs(depths[:, edge]).max() < MAX_TICK_LENGTH * field.diagonal
        and depths[:, edge].min() < 3 * field.pixel + piece.width
        and (piece.length > piece.width or depths[:, edge].max() < piece.width)
        and is_straight_out
    )


def is_left_of_grid(piece: Trace, field: Field) -> bool:
    is_square = np.ptp(piece.points, axis=0).min() < 0.5 * field.pixel + 0.03 * piece.length
    if piece.length < piece.width or not (is_square or piece.length > MIN_GUIDE_LENGTH * field.diagonal):
        return False
    return share_on_grid(piece, field) > 0.9


def is_clutter(trace: Trace, field: Field) -> bool:
    """What is left of a grid, a tick or a label."""
    grey = is_grey(trace.ink)
    is_faint = grey and trace.ink.max() < FAINTEST_CURVE + field.noise
    return bool(is_faint or (grey and trace.pieces > 2 and trace.share_in(field.covered) > MAX_COVERED_SHARE))


def is_guide(trace: Trace, traces: Sequence[Trace], field: Field) -> bool:
    """An upright line, a box, or a level line that is neither a constant curve nor a curve's flat stretch."""
    if trace.length < MIN_GUIDE_LENGTH * field.diagonal or not linking.is_square(trace):
        return False
    width, height = np.ptp(trace.points, axis=0)
    reach = 3 * trace.width + 3
    if width < reach:
        return True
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


def is_border(trace: Trace, field: Field) -> bool:
    """A level or upright line that is no curve, and too long and whole for a scrap of the grid."""
    is_long = min(trace.seen, trace.extent) > MIN_GUIDE_LENGTH * field.diagonal
    is_square = linking.is_square(trace) or np.ptp(trace.points[:, 0]) < MIN_SLANT * trace.extent
    return bool(
        is_long
        and is_square
        and not _is_along_frame(trace, field)
        and share_on_grid(trace, field) < MAX_SHARE_ON_GRID
    )


def _could_be_constant(trace: Trace, width: float, field: Field) -> bool:
    if any(entry.mismatch(trace, field.darkness) < 1 for entry in field.legend):
        return bool(width > 0.4 * boxes.size(field.frame)[0])
    is_solid = trace.seen > 0.85 * trace.length
    return (
        is_solid
        and width > 0.6 * boxes.size(field.frame)[0]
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
        entry.mismatch(trace, field.darkness)
        < min([1.0, *(entry.mismatch(other, field.darkness) / 2 for other in others)])
        for entry in field.legend
    )


def tip_of(trace: Trace, field: Field) -> Floats | None:
    """The far end of a short, plain line that starts at a label."""
    is_short = 0.8 * field.text_height < trace.length < MAX_LEADER_LENGTH * field.diagonal
    is_plain = trace.length < 1.15 * trace.extent and (trace.pieces < 4 or not field.is_dashed(trace))
    is_plain &= trace.seen > MIN_LEADER_SEEN_SHARE * trace.length
    if not (is_short and is_plain and field.text_boxes) or trace.share_in(field.ruled) > MAX_SHARE_ON_GRID:
        return None
    ends = trace.points[[0, -1]]
    gaps = np.array([polylines.distances_to_box(ends, box) for box in field.text_boxes])
    nearest = gaps[gaps.min(axis=1).argmin()]
    leads_away = nearest.min() < 1.7 * field.text_height and np.ptp(nearest) > 0.3 * trace.length
    return np.asarray(ends[nearest.argmax()]) if leads_away else None


def is_leader(trace: Trace, traces: Sequence[Trace], field: Field) -> bool:
    """It leads from a label to the side of a longer line, or into the frame."""
    tip, ends = tip_of(trace, field), trace.points[[0, -1]]
    if tip is None:
        return False
    if polylines.distances_to_box(ends, field.frame).max() > 0.7 * field.text_height:
        return boxes.holds(boxes.grown(field.frame, -0.5 * field.text_height), tip)
    for other in traces:
        if other.length > 1.5 * trace.length:
            far = polylines.distances_to_line(ends, other.points).max()
            at_its_side = np.linalg.norm(other.points[[0, -1]] - tip, axis=1).min() > field.text_height
            touches = polylines.distances_to_line(tip[None], other.points)[0] < field.text_height
            if touches and at_its_side and far > 0.35 * trace.length:
                return True
    return False


def _is_scribble(trace: Trace) -> bool:
    """Letters that were not known as such join into a line that wavers from each to the next."""
    if trace.pieces < MIN_DOTS or trace.seen / trace.pieces > 10 * trace.width:
        return False
    points = evenly(trace.points)
    return bool(
        np.median(np.hypot(*(points - smoothed(points, 4 * trace.width)).T)) > 0.8 * trace.width + 0.5
    )


def _is_along_frame(trace: Trace, field: Field) -> bool:
    inner = boxes.grown(field.frame, -trace.width - field.pixel)
    return bool((polylines.distances_to_box(trace.points, inner) > 0).mean() > 0.95)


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
    if _is_scribble(trace) or _is_along_frame(trace, field):
        return False
    is_blot = trace.width > max(BLOT_WIDTH * field.diagonal, trace.seen / 20)
    if (
        is_blot
        or trace.share_in(field.covered) > MAX_COVERED_SHARE
        or share_on_grid(trace, field) > MAX_SHARE_ON_GRID
    ):
        return False
    # The rim of a line, and the blend of two, can pass for a line of another colour.
    points = evenly(trace.points)
    apart = np.ones(len(points), dtype=bool)
    for other in longer:
        reach = (trace.width + other.width) / 2 + field.pixel
        if trace.pieces > 3 and is_same_ink(trace, other):
            reach = max(reach, MARKER_REACH * field.diagonal)
        elif not is_same_ink(trace, other) and trace.width > max(RIM_SHARE * other.width, 2 * field.pixel):
            reach = other.width / 2
        apart &= KDTree(evenly(other.points)).query(points)[0] > reach
    is_named = not any(is_same_ink(trace, other) for other in longer) and _is_named(trace, longer, field)
    stretches, _ = ndimage.label(apart)
    own = np.bincount(stretches, apart & levels_at(field.inked, points)).max() / len(points)
    return is_named or bool(own * trace.length > MIN_OWN_LENGTH * field.diagonal)
