"""The curves of one plot, from its ink with the grid and the text taken out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from beltpipe.charts.model import Mask
from beltpipe.charts.raster import linking
from beltpipe.charts.raster.border import find_beds, is_in_bed, is_of_frame, within
from beltpipe.charts.raster.chains import chained
from beltpipe.charts.raster.glyphs import FAINTEST_INK
from beltpipe.charts.raster.overlaps import evenly, through_overlaps, untangled
from beltpipe.charts.raster.pieces import Trace, find_pieces, one_way
from beltpipe.charts.raster.sheet import Levels, strongest
from beltpipe.charts.raster.sifting import (
    MARKER_REACH,
    Field,
    is_clutter,
    is_curve,
    is_guide,
    is_leader,
    is_left_of_grid,
    marks_a_level,
)
from beltpipe.page import boxes

# As shares of the plot's diagonal.
MIN_HOST_EXTENT = 0.05
MAX_RAGGED_GAP = 0.04
MAX_COVERED_GAP = 0.25
# How much a stretch under text or a grid line counts as blank.
_UNDER_TEXT = 0.12
_UNDER_GRID = 0.45


@dataclass(frozen=True)
class Traced:
    curves: list[Trace]  # from the top down, each from left to right
    leaders: list[Trace]  # the lines that point from labels to curves
    # The length of what is drawn and is neither curve, grid, guide nor text, as a share of the diagonal.
    untraced: float = 0.0


def find_curves(field: Field) -> Traced:
    blank = _blank(field)
    beds = list(find_beds(field.whole, field.frame, field.noise, field.pixel))
    pieces = [
        piece
        for piece in find_pieces(field.ink, field.noise, field.pixel)
        if not is_of_frame(piece, field.frame, field.pixel)
        and not is_in_bed(piece, beds)
        and not is_left_of_grid(piece, field)
    ]
    traces = linking.link(pieces, blank, linking.SMOOTH_COST)
    leaders = [trace for trace in traces if is_leader(trace, traces, field)]
    traces = [
        t for t in traces if t not in leaders and not is_guide(t, traces, field) and not is_clutter(t, field)
    ]
    traces = linking.link(traces, blank, linking.CORNER_COST)
    traces = [part for trace in traces for part in one_way(trace) if not is_clutter(part, field)]
    short_gap, long_gap = MAX_RAGGED_GAP * field.diagonal, MAX_COVERED_GAP * field.diagonal
    drawn = [trace for trace in traces if trace.share_in(field.covered) < 0.5]
    traces = chained(traces, blank, field.covered, short_gap, short_gap)
    traces = through_overlaps(traces, beds, blank, MIN_HOST_EXTENT * field.diagonal)
    traces = chained(traces, blank, field.covered, long_gap, short_gap)
    curves: list[Trace] = []
    for trace in sorted(traces, key=lambda trace: -trace.seen):
        if is_curve(trace, curves, field):
            curves.append(trace)
    curves = untangled([curve for curve in curves if not marks_a_level(curve, curves, field)])
    curves = [within(curve, boxes.grown(field.frame, 1.2 * field.pixel)) for curve in curves]
    curves.sort(key=lambda curve: float(np.median(curve.points[:, 1])))
    return Traced(curves, leaders, _untraced(drawn, curves, field))


def _untraced(drawn: Sequence[Trace], curves: Sequence[Trace], field: Field) -> float:
    if not curves:
        return 0.0
    tree = KDTree(np.vstack([evenly(curve.points) for curve in curves]))
    reach = 2 * MARKER_REACH * field.diagonal
    apart = (t.seen * (tree.query(t.points)[0] > reach).mean() for t in drawn if not linking.is_square(t))
    return float(sum(apart)) / field.diagonal


def _blank(field: Field) -> Levels:
    def near_ink(darkness: Levels) -> Mask:
        return np.asarray(ndimage.maximum_filter(darkness > FAINTEST_INK + field.noise, size=3))

    blank = np.where(near_ink(field.whole), _UNDER_GRID, 1).astype(np.float32)
    blank[field.covered] = _UNDER_TEXT
    blank[near_ink(strongest(field.ink))] = 0
    return blank
