"""Trace the lines of one plot: a skeleton graph, and one least-cost pairing of its branches' ends."""

import numpy as np

from beltpipe.charts.raster.tracing import remnants
from beltpipe.charts.raster.tracing.crossings import resolve_crossings, split_merged_curves
from beltpipe.charts.raster.tracing.field import Field
from beltpipe.charts.raster.tracing.overlaps import MIN_HOST_EXTENT, extend_under_overlaps
from beltpipe.charts.raster.tracing.pairing import pair_ends, straighten_end
from beltpipe.charts.raster.tracing.pieces import Trace, find_pieces, split_at_reversals
from beltpipe.page import boxes


def trace_lines(field: Field) -> list[Trace]:
    """Return every line that the ink shows, from the top down and each from left to right."""
    pieces = find_pieces(field.ink, field.noise, field.pixel, field.diagonal)
    pieces = [piece for piece in pieces if not remnants.is_tick_or_grid(piece, field)]
    traces = [part for trace in pair_ends(pieces, field) for part in split_at_reversals(trace)]
    traces = remnants.drop_remnants(traces, field)
    long = [
        trace
        for trace in traces
        if trace.extent > MIN_HOST_EXTENT * field.diagonal
        and boxes.holds(field.frame, trace.points[len(trace.points) // 2])
        and np.ptp(trace.points, axis=0).min() > 2 * trace.width + 2
    ]
    lines = split_merged_curves(resolve_crossings(extend_under_overlaps(long, field)), field) + [
        t for t in traces if t not in long
    ]
    lines = [straighten_end(straighten_end(line).turned()).rightward() for line in lines]
    return sorted(lines, key=lambda line: float(np.median(line.points[:, 1])))
