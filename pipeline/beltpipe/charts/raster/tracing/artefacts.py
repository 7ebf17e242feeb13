"""Tell lines from what grid removal and compression leave: ticks, stubs, specks and colour fringes."""

import math
from collections.abc import Sequence

import numpy as np

from beltpipe.charts.raster.colours import is_grey
from beltpipe.charts.raster.grid import LIKE_HUE, LIKE_WEIGHT
from beltpipe.charts.raster.tracing.centre_lines import Trace, resample
from beltpipe.charts.raster.tracing.overlaps import is_same_ink
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.page import boxes, polylines
from beltpipe.page.polylines import find_true_runs

# As shares of the plot's diagonal.
MAX_TICK_LENGTH = 0.018
MIN_WANDERING_LENGTH = 0.04  # a longer stretch of a scanned grid line is not quite straight
MAX_RULE_BEND = 0.008
MIN_OWN_LENGTH = 0.025  # of a line, apart from longer ones
MARKER_REACH = 0.011  # ink this near to a line of its colour is a part of its markers
# As shares of a trace's own length.
MIN_SEEN_SHARE = 0.15
MAX_SHARE_ON_GRID = 0.8
# A fringe is narrower than this share of its line, or than two pixels.
FRINGE_SHARE = 0.55
MIN_DOTS = 8
FAINTEST_GREY_LINE = 0.27


def is_tick_or_grid(piece: Trace, plot: PlotPixels) -> bool:
    return _is_tick(piece, plot) or _is_left_of_grid(piece, plot) or _is_ragged_edge(piece, plot)


def drop_artefacts(traces: Sequence[Trace], plot: PlotPixels) -> list[Trace]:
    """Return the traces that are lines in their own right."""
    kept: list[Trace] = []
    sloping = [t for t in traces if np.ptp(t.points, axis=0).min() > 0.05 * plot.diagonal]
    curve_weight = max((t.width * t.ink.max() for t in sloping), default=0.0)
    for trace in sorted(traces, key=lambda trace: -trace.seen):
        is_speck = trace.extent < max(0.7 * plot.text_height, 2.5 * trace.width)
        is_sparse = trace.seen < (MIN_SEEN_SHARE if trace.pieces >= MIN_DOTS else 0.4) * trace.length
        is_faint = trace.ink.max() < FAINTEST_GREY_LINE + plot.noise and (
            is_grey(trace.ink) or trace.seen < trace.length / 2
        )
        if not (is_speck or is_sparse or is_faint or _is_stray_rule(trace, curve_weight, plot)) and (
            _share_on_grid(trace, plot) < MAX_SHARE_ON_GRID and not _is_fringe(trace, kept, plot)
        ):
            kept.append(trace)
    return kept


def _is_fringe(trace: Trace, longer: Sequence[Trace], plot: PlotPixels) -> bool:
    """The rim of a line, the blend of two, or a row of markers can pass for a line of another colour."""
    points, box = trace.course, polylines.bounds(trace.points)
    apart = np.ones(len(points), dtype=bool)
    for other in (o for o in longer if boxes.box_gap(polylines.bounds(o.points), box) < 3 * o.width):
        reach = (trace.width + other.width) / 2 + plot.pixel
        if trace.pieces > 3 and is_same_ink(trace, other):
            reach = max(reach, min(MARKER_REACH * plot.diagonal, 2 * reach))
        elif not is_same_ink(trace, other) and trace.width > max(FRINGE_SHARE * other.width, 2 * plot.pixel):
            reach = other.width / 2
        apart &= other.tree.query(points)[0] > reach
    own = max((end - start for start, end in find_true_runs(apart)), default=0) / len(points) * trace.length
    return bool(own < min(MIN_OWN_LENGTH * plot.diagonal, trace.length / 2))


def _share_on_grid(trace: Trace, plot: PlotPixels) -> float:
    """Return how much of a trace could be left of one level and one upright grid line, as in a scan.

    In a dense grid a gently sloping curve lies on some line everywhere, but not on the same one.
    """
    weight, shares = trace.width * trace.ink.max(), [0.0, 0.0]
    for line in plot.grid:
        if weight < LIKE_WEIGHT * line.weight and math.dist(trace.hue, line.hue) < LIKE_HUE:
            reach = (line.rows.stop - line.rows.start + plot.pixel) / 2
            reach += line.on_frame * MAX_RULE_BEND * plot.diagonal / 2
            on_line = np.count_nonzero(np.abs(trace.points[:, int(line.level)] - line.at) < reach)
            shares[line.level] = max(shares[line.level], on_line / len(trace.points))
    return max(shares) if trace.length < MIN_WANDERING_LENGTH * plot.diagonal else sum(shares)


def _is_tick(piece: Trace, plot: PlotPixels) -> bool:
    """Tell whether a piece is short, grey, and stands straight on a side of the frame, inside or outside."""
    depths = np.abs(np.tile(piece.points, 2) - plot.frame)
    side = int(depths.max(axis=0).argmin())
    is_straight = np.ptp(piece.points[:, 1 - side % 2]) < 0.8 * plot.pixel + 0.15 * piece.length
    is_short = depths[:, side].max() < MAX_TICK_LENGTH * plot.diagonal
    return bool(
        is_short
        and is_straight
        and depths[:, side].min() < 3 * plot.pixel + piece.width
        and is_grey(piece.ink)
    )


def _is_left_of_grid(piece: Trace, plot: PlotPixels) -> bool:
    is_square = np.ptp(piece.points, axis=0).min() < 0.5 * plot.pixel + 0.03 * piece.length
    if piece.length < piece.width or not (is_square or piece.length > MIN_WANDERING_LENGTH * plot.diagonal):
        return False
    return _share_on_grid(piece, plot) > 0.9


def _is_ragged_edge(piece: Trace, plot: PlotPixels) -> bool:
    """A scanner leaves narrow specks along the edges of a grid line, and JPEG leaves faint ones."""
    box, is_short = polylines.bounds(piece.points), piece.length < MIN_WANDERING_LENGTH * plot.diagonal
    is_faint = is_short and piece.ink.max() < FAINTEST_GREY_LINE + plot.noise
    return any(
        max(abs(edge - line.at) for edge in box[line.level :: 2]) < line.thickness / 2 + 2.5 * plot.pixel
        and (
            is_faint
            or (piece.width < FRINGE_SHARE * line.thickness and math.dist(piece.hue, line.hue) < LIKE_HUE)
        )
        for line in plot.grid
    )


def _is_stray_rule(trace: Trace, curve_weight: float, plot: PlotPixels) -> bool:
    """On a photograph, a line of the frame or the grid may be too bent or broken to be removed as one."""
    # A trace that slopes at all must be as light as the usual grid line, and not just as the heaviest.
    sides = np.abs(np.diff(polylines.simplify(trace.points, trace.width), axis=0))
    is_straight = sides.min(axis=1).max() < trace.width + plot.pixel
    grid_weight = np.quantile([line.weight for line in plot.grid] or [0], 1 if is_straight else 0.5)
    limit = max(0.75 * curve_weight, 1.2 * grid_weight)
    is_thin = is_grey(trace.ink) and trace.width * trace.ink.max() < limit
    is_on = np.zeros(len(trace.points), dtype=bool)
    for k, places in enumerate(trace.points.T):
        lines = [*plot.frame[k::2], *plot.ticks[k], *(line.at for line in plot.grid if line.level == k)]
        reach = trace.width + plot.pixel + is_thin * MAX_RULE_BEND * plot.diagonal
        nearest = min(lines[: None if is_thin else 2], key=lambda at: abs(at - np.median(places)))
        is_on |= np.abs(places - nearest) < reach
    is_square = np.abs(np.diff(resample(trace.points, 3 * reach), axis=0)).min(axis=1).mean() < 0.15 * reach
    return bool(is_on.mean() > 0.9 and (is_square or not is_thin))
