"""Trace the lines of one plot: a skeleton graph, and one least-cost pairing of its branches' ends."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.raster.tracing import artefacts
from beltpipe.charts.raster.tracing.centre_lines import Trace, find_pieces, split_at_reversals
from beltpipe.charts.raster.tracing.crossings import resolve_crossings, split_merged_curves
from beltpipe.charts.raster.tracing.overlaps import MIN_HOST_EXTENT, extend_under_overlaps
from beltpipe.charts.raster.tracing.pairing import fit_heading, pair_ends, straighten_end
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.page import boxes, polylines

# A line in this many pieces is dashed.
MIN_DASHES = 6
MAX_HOOK_WIDTHS = 4.0


def trace_lines(plot: PlotPixels) -> list[Trace]:
    """Return every line that the ink shows, from the top down and each from left to right."""
    pieces = find_pieces(plot.ink, plot.noise, plot.pixel, plot.diagonal)
    spare = [piece for piece in pieces if artefacts.is_tick_or_grid(piece, plot)]
    pieces = [piece for piece in pieces if piece not in spare]
    traces = [part for trace in pair_ends(pieces, plot) for part in split_at_reversals(trace)]
    traces = artefacts.drop_artefacts(traces, plot)
    traces = [_add_last_dash(_add_last_dash(trace, spare).turned(), spare).turned() for trace in traces]
    long = [
        trace
        for trace in traces
        if trace.extent > MIN_HOST_EXTENT * plot.diagonal
        and boxes.holds(plot.frame, trace.points[len(trace.points) // 2])
        and np.ptp(trace.points, axis=0).min() > 2 * trace.width + 2
    ]
    whole = artefacts.drop_doubles(extend_under_overlaps(long, plot))
    lines = split_merged_curves(resolve_crossings(whole), plot) + [t for t in traces if t not in long]
    lines = [_finish_end(_finish_end(line).turned()).rightward() for line in lines]
    return sorted(lines, key=lambda line: float(np.median(line.points[:, 1])))


def _finish_end(trace: Trace) -> Trace:
    """Straighten a trace's end, after cutting off a short hook in which it doubles back along x."""
    x = trace.points[:, 0] * np.sign(trace.points[-1, 0] - trace.points[0, 0])
    tip = int(x.argmax())
    hook = polylines.arc_lengths(trace.points[tip:])[-1] if tip < len(x) - 1 else 0
    if tip > len(x) / 2 and 0 < hook < MAX_HOOK_WIDTHS * trace.width and x[tip] - x[-1] > hook / 2:
        trace = replace(trace, points=trace.points[: tip + 1])
    return straighten_end(trace)


def _add_last_dash(trace: Trace, spare: Sequence[Trace]) -> Trace:
    """Give a dashed line the piece straight ahead of it, which at the frame was taken for a tick."""
    if trace.pieces < MIN_DASHES or not spare:
        return trace
    period, way = trace.length / trace.pieces, fit_heading(trace)[0]
    across = way[::-1] * (-1, 1)
    for piece in (piece for piece in spare if piece.width > trace.width / 2):
        offsets = piece.points - trace.points[-1]
        ahead, aside = offsets @ way, offsets @ across
        if (
            0 < ahead.min() < period
            and ahead.max() < 1.5 * period
            and np.abs(aside).max() < trace.width / 2 + 1
        ):
            return trace.then(
                replace(piece, points=piece.points[[ahead.argmax()]] - aside[ahead.argmax()] * across)
            )
    return trace
