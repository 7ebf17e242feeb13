"""A curve that alone has its colour is joined from left to right, however ragged its pieces are."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from beltpipe.charts.model import Mask
from beltpipe.charts.raster.colours import DARKNESS_STEP, is_grey
from beltpipe.charts.raster.sheet import Levels
from beltpipe.charts.raster.tracing.linking import blank_lengths
from beltpipe.charts.raster.tracing.overlaps import is_same_ink
from beltpipe.charts.raster.tracing.pieces import Trace

# The share of an ink that one chain must account for.
MIN_SHARE = 0.8
# A piece is worth a gap this many times its own length.
GAP_PER_LENGTH = 2.5
# What is thinner than this share of a line is a speck, or the rim of another.
MIN_WIDTH_SHARE = 0.45
MAX_PIECES = 400


def chained(
    traces: Sequence[Trace], blank: Levels, covered: Mask, max_gap: float, max_blank: float
) -> list[Trace]:
    """`max_blank` is how much of a gap may be bare paper. Both limits are in pixels."""
    inks: list[list[Trace]] = []
    for trace in sorted(traces, key=lambda trace: -trace.seen):
        alike = (ink for ink in inks if _is_alike(trace, ink[0], covered))
        if ink := min(alike, key=lambda ink: float(np.linalg.norm(ink[0].hue - trace.hue)), default=None):
            ink.append(trace)
        else:
            inks.append([trace])
    return [trace for ink in inks for trace in _as_one(ink, blank, max_gap, max_blank)]


def _is_alike(trace: Trace, model: Trace, covered: Mask) -> bool:
    """A curve shows faintly through a legend, in its own hue."""
    if trace.width < MIN_WIDTH_SHARE * model.width:
        return False
    is_veiled = not is_grey(model.ink) and trace.share_in(covered) > 0.5
    return is_same_ink(trace, model) and (
        is_veiled or abs(trace.ink.max() - model.ink.max()) < 1.3 * DARKNESS_STEP
    )


def _as_one(traces: list[Trace], blank: Levels, max_gap: float, max_blank: float) -> list[Trace]:
    if not 1 < len(traces) <= MAX_PIECES:
        return traces
    row = sorted((trace.rightward() for trace in traces), key=lambda trace: trace.points[[0, -1], 0].sum())
    starts, ends = (np.array([trace.points[end] for trace in row]) for end in (0, -1))
    merits, before = np.array([trace.seen for trace in row]), np.full(len(row), -1)
    for k in range(1, len(row)):
        chords = ends[:k] - starts[k]
        gaps, bare = np.hypot(*chords.T), blank_lengths(blank, starts[k], chords)
        possible = (chords[:, 0] < 2 * traces[0].width) & (gaps < max_gap) & (bare < max_blank)
        gains = np.where(possible, merits[:k] - (bare + 0.2 * gaps) / GAP_PER_LENGTH, 0)
        if gains.max() > 0:
            merits[k] += gains.max()
            before[k] = gains.argmax()
    chain = [int(merits.argmax())]
    while before[chain[-1]] >= 0:
        chain.append(int(before[chain[-1]]))
    rest = [trace for k, trace in enumerate(row) if k not in chain]
    whole = reduce(Trace.then, (row[k] for k in reversed(chain)))
    # What lies beyond the chain's ends may be more of the same curve; what lies beside it is another.
    beside = [t for t in rest if whole.points[0, 0] < t.points[[0, -1], 0].mean() < whole.points[-1, 0]]
    return [whole, *rest] if MIN_SHARE * sum(t.seen for t in [whole, *beside]) < whole.seen else traces
