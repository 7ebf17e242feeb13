"""Trace the lines of one plot: a skeleton graph, and one least-cost pairing of its branches' ends."""

import math
from dataclasses import replace

import numpy as np

from beltpipe.charts.raster.preprocessing import EDGE_SHARE, levels_at
from beltpipe.charts.raster.tracing import artefacts
from beltpipe.charts.raster.tracing.centre_lines import Trace, find_pieces, resample, split_at_reversals
from beltpipe.charts.raster.tracing.crossings import resolve_crossings, split_merged_curves
from beltpipe.charts.raster.tracing.overlaps import MIN_HOST_EXTENT, extend_under_overlaps
from beltpipe.charts.raster.tracing.pairing import fit_end, pair_ends, straighten_end
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.page import boxes, polylines
from beltpipe.page.polylines import find_true_runs

# A hook turns by more than 60°, and gains nothing along x. One that is left of the frame may be longer.
HOOK_COSINE = 0.5
MAX_HOOK_WIDTHS = 4.0
# A grid line with a curve on it is at least this many times as heavy as without.
MIN_OVERDRAWN_WEIGHT = 1.15
# As shares of the frame's diagonal.
MAX_HOOK_ON_FRAME = 0.05
MIN_SPECK_GAP = 0.025
MAX_EXTENSION = 0.06
MIN_EXTENDED_LENGTH = 0.2  # a shorter trace may be a leader or a legend's sample


def trace_lines(plot: PlotPixels) -> list[Trace]:
    """Return every line that the ink shows, from the top down and each from left to right."""
    pieces = find_pieces(plot)
    pieces = [piece for piece in pieces if not artefacts.is_tick_or_grid(piece, plot)]
    traces = [part for trace in pair_ends(pieces, plot) for part in split_at_reversals(trace)]
    traces = artefacts.drop_artefacts(traces, plot)
    long = [
        trace
        for trace in traces
        if trace.extent > MIN_HOST_EXTENT * plot.diagonal
        and boxes.holds(plot.frame, trace.points[len(trace.points) // 2])
        and np.ptp(trace.points, axis=0).min() > 2 * trace.width + 2
    ]
    whole = extend_under_overlaps(long, plot)
    lines = split_merged_curves(resolve_crossings(whole), plot) + [t for t in traces if t not in long]
    for _end in range(2):
        lines = [_extend_along_ink(_trim_end(line, plot), plot).turned() for line in lines]
    lines = [_add_level_start(line.rightward(), plot) for line in lines]
    return sorted(lines, key=lambda line: float(np.median(line.points[:, 1])))


def _trim_end(trace: Trace, plot: PlotPixels) -> Trace:
    """Cut from a trace's end a speck that lies far beyond its line, and a hook. Then straighten it."""
    points = resample(trace.points, 1)
    is_inside = polylines.distances_to_box(points, boxes.grow(plot.frame, -trace.width - plot.pixel)) == 0
    seen = find_true_runs(levels_at(plot.inked, points) | (levels_at(plot.covered, points) & is_inside))
    if len(seen) > 1 and not trace.hidden:
        speck, gap = len(points) - seen[-1][0], seen[-1][0] - seen[-2][1]
        if gap > max(MIN_SPECK_GAP * plot.diagonal, 3 * speck) and seen[-2][1] - seen[-2][0] > gap:
            trace = replace(trace, points=points[: seen[-2][1]])
    corners = polylines.simplify(trace.points, trace.width / 2)[-3:]
    if len(corners) == 3:
        before, last = np.diff(corners, axis=0)
        length, is_back = math.hypot(*last), last[0] * np.sign(before[0]) < trace.width / 2
        is_on_side = np.abs(corners[1:, 0, None] - plot.frame[::2]).max(axis=0).min() < 1.5 * trace.width
        longest = MAX_HOOK_WIDTHS * trace.width + is_on_side * MAX_HOOK_ON_FRAME * plot.diagonal
        if is_back and length < longest and before @ last < HOOK_COSINE * length * math.hypot(*before):
            tip = int(np.hypot(*(trace.points - corners[1]).T).argmin())
            trace = replace(trace, points=trace.points[: max(tip + 1, 2)])
    return straighten_end(trace)


def _add_level_start(trace: Trace, plot: PlotPixels) -> Trace:
    """Lead a curve that falls from a grid line back to the frame, if the line is heavier all that way."""
    (x, y), (left, _, right, _) = trace.points[0], plot.frame
    if min(x - left, right - x, trace.points[-1, 1] - y) < 2 * plot.text_height:
        return trace
    for line in (line for line in plot.grid if line.level and abs(line.at - y) < trace.width + plot.pixel):
        weights = plot.whole[max(line.rows.start - 1, 0) : line.rows.stop + 1].sum(axis=0)
        before, after = weights[max(int(left), 0) : int(x)], weights[int(x) : int(right)]
        if min(map(np.median, np.array_split(before, 3))) > MIN_OVERDRAWN_WEIGHT * np.median(after):
            start = resample(np.array([(left, line.at), (x, line.at)]))[:-1]
            return replace(trace, points=np.vstack([start, trace.points]))
    return trace


def _extend_along_ink(trace: Trace, plot: PlotPixels) -> Trace:
    """Carry a curve straight on while there is ink: its last dashes may have passed for ticks or specks."""
    (end, way, sureness), reach = fit_end(trace), round(MAX_EXTENSION * plot.diagonal)
    if sureness < 1 or trace.extent < MIN_EXTENDED_LENGTH * plot.diagonal:
        return trace
    probes = end + np.arange(-2 * reach, reach)[:, None] * way
    probes[: 2 * reach] = polylines.points_along(
        trace.points, np.arange(-2 * reach, 0, dtype=float) + trace.length
    )
    is_ruled = levels_at(plot.ruled, probes)
    is_inked = levels_at(plot.darkness, probes) > EDGE_SHARE * trace.ink.max()
    gaps = find_true_runs(~is_inked & ~is_ruled)
    dash_gap = np.median([high - low for low, high in gaps if high <= 2 * reach] or [0])
    longest = min(1.5 * dash_gap, reach / 2) + plot.pixel
    stop = next((low for low, high in gaps if high > 2 * reach and high - low > longest), len(probes))
    is_own = is_inked & ~is_ruled & (polylines.distances_to_box(probes, plot.frame) == 0)
    last = int(np.flatnonzero(is_own[:stop]).max(initial=0) - trace.width / 2)
    if last < 2 * reach + trace.width:
        return trace
    return replace(trace, points=np.vstack([trace.points, probes[2 * reach + 1 : last + 1]]))
