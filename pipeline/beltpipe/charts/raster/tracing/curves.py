"""The lines of one plot, from its ink with the grid and the text taken out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from beltpipe.charts.raster.tracing import linking, sifting
from beltpipe.charts.raster.tracing.bridges import past_its_names
from beltpipe.charts.raster.tracing.chains import chained
from beltpipe.charts.raster.tracing.field import Field
from beltpipe.charts.raster.tracing.overlaps import through_overlaps
from beltpipe.charts.raster.tracing.pairs import parted, untangled
from beltpipe.charts.raster.tracing.pieces import Trace, find_pieces, one_way
from beltpipe.page import boxes, polylines

# As shares of the plot's diagonal.
MAX_RAGGED_GAP = 0.04
MAX_COVERED_GAP = 0.25
WALL = 3.0  # times as blank as bare paper


@dataclass(frozen=True)
class Traced:
    curves: list[Trace]  # from the top down, each from left to right
    leaders: list[Trace]  # the lines that point from labels to curves
    borders: list[Trace]  # level and upright lines that are no grid


def find_curves(field: Field) -> Traced:
    pieces = [
        piece
        for piece in find_pieces(field.ink, field.noise, field.pixel, field.diagonal)
        if not sifting.is_of_frame(piece, field) and not sifting.is_left_of_grid(piece, field)
    ]
    # Two leaders in line would be joined through the name between them, so names are walls at first.
    walled = np.where(field.covered & (field.blank > 0), np.float32(WALL), field.blank)
    traces = linking.link(pieces, walled, field.diagonal, linking.SMOOTH_COST)
    leaders = [trace for trace in traces if sifting.is_leader(trace, traces, field)]
    traces = _within_frame([trace for trace in traces if trace not in leaders], field)
    traces = linking.link(traces, field.blank, field.diagonal, linking.SMOOTH_COST)
    traces = [trace for trace in traces if not sifting.is_clutter(trace, field)]
    guides = [trace for trace in traces if sifting.is_guide(trace, traces, field)]
    traces = _whole([trace for trace in traces if trace not in guides], field)
    curves: list[Trace] = []
    for trace in sorted(traces, key=lambda trace: -trace.seen):
        if sifting.is_curve(trace, curves, field):
            curves.append(trace)
    curves = [curve for curve in curves if not sifting.marks_a_level(curve, curves, field)]
    borders = [t for t in (*guides, *traces) if t not in curves and sifting.is_border(t, field)]
    spare = [trace for trace in traces if trace not in curves and trace not in borders and not trace.hidden]
    leaders += [trace for trace in spare if sifting.tip_of(trace, field) is not None]
    curves = [past_its_names(curve, field) for curve in curves]
    curves = [_unhooked(curve) for curve in parted(untangled(curves), field)]
    curves.sort(key=lambda curve: float(np.median(curve.points[:, 1])))
    return Traced(curves, leaders, borders)


def _whole(traces: Sequence[Trace], field: Field) -> list[Trace]:
    """Joined round corners, across gaps, and under each other."""
    traces = linking.link(traces, field.blank, field.diagonal, linking.CORNER_COST)
    traces = [part for trace in traces for part in one_way(trace) if not sifting.is_clutter(part, field)]
    short_gap, long_gap = MAX_RAGGED_GAP * field.diagonal, MAX_COVERED_GAP * field.diagonal
    traces = chained(traces, field.blank, field.covered, short_gap, short_gap)
    traces = through_overlaps(traces, field)
    return chained(traces, field.blank, field.covered, long_gap, short_gap)


def _unhooked(curve: Trace) -> Trace:
    """The middle of a blunt end forks towards its corners. Let each end run straight on instead."""
    for _ in range(2):
        run = polylines.run_lengths(curve.points)
        body = replace(curve, points=curve.points[run < run[-1] - 1.5 * curve.width])
        if len(body.points) > 10:
            way, last = linking.heading(body)[0], body.points[-1]
            ahead, aside = np.array([way, way[::-1] * (1, -1)]) @ (curve.points[-1] - last)
            # A last dot lies in line. A speck that was reached by a jump aside is left off.
            is_in_line = abs(aside) < curve.width + 0.15 * ahead
            end = last + way * np.clip(ahead, 0.1, np.inf if is_in_line else 1.5 * curve.width)
            curve = replace(curve, points=np.vstack([body.points, end]))
        curve = curve.turned()
    return curve


def _within_frame(traces: Sequence[Trace], field: Field) -> list[Trace]:
    box, kept = boxes.grown(field.frame, 1.5 * field.pixel), []
    for trace in traces:
        inside = polylines.distances_to_box(trace.points, box) == 0
        if inside.any():
            kept.append(replace(trace, points=trace.points[inside], seen=trace.seen * float(inside.mean())))
    return kept
