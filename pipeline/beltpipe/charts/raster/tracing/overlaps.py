"""Curves that share a stretch: one hidden under another, or two that cross at a shallow angle."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.colours import HUE_STEP
from beltpipe.charts.raster.preprocessing import levels_at
from beltpipe.charts.raster.tracing.centre_lines import Trace
from beltpipe.charts.raster.tracing.pairing import fit_end
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.page import polylines

# A curve passes under another only if it meets it, and leaves it, at less than these angles.
MAX_MERGE_RAD = 0.5
MAX_PARTING_RAD = 0.7
# As a share of the diagonal: a shorter trace is a scrap, which neither hides another nor is hidden.
MIN_HOST_EXTENT = 0.05
# How far lines may run side by side as one blot before they meet, as a share of the diagonal.
MAX_FUSED_LENGTH = 0.1
_STEP_PIXELS = 1.5
_ROUNDS = 3  # a curve may pass under one that is itself carried on later


def is_same_ink(a: Trace, b: Trace) -> bool:
    return bool(np.linalg.norm(a.hue - b.hue) < 1.5 * HUE_STEP)


class _Merge(NamedTuple):
    """Where the end of a trace runs into a host."""

    cost: float
    at: int  # among the points of the host's course
    way: int  # along that course: 1 or -1


def extend_under_overlaps(traces: Sequence[Trace], plot: PlotPixels) -> list[Trace]:
    """Carry each curve on where it passes under another, until it comes out again or that one ends."""
    queue = sorted(traces, key=lambda trace: -trace.seen)
    for _ in range(_ROUNDS):
        done: list[Trace] = []
        while queue:
            trace = queue.pop(0)
            for _side in range(2):
                trace, joined = _extend_end(trace, [*done, *queue], plot)
                done, queue = ([t for t in part if t not in joined] for part in (done, queue))
                trace = trace.turned()
            done.append(trace)
        queue = done
    return [trace for trace in queue if not any(_doubles(trace, other) for other in queue)]


def _doubles(trace: Trace, other: Trace) -> bool:
    """Tell whether a trace was carried on under a line of its ink, and nowhere parts from it."""
    is_lesser = trace.hidden and trace.seen < other.seen and is_same_ink(trace, other)
    return bool(is_lesser and other.tree.query(trace.points)[0].max() < other.width + 1)


def _extend_end(trace: Trace, others: Sequence[Trace], plot: PlotPixels) -> tuple[Trace, list[Trace]]:
    """Return the trace with its end carried on, and the other traces that it has taken in."""
    merges = [(merge, host) for host in others if (merge := _find_merge(trace, host, plot, MAX_MERGE_RAD))]
    if not merges:
        return trace, []
    (_, start, way), host = min(merges, key=lambda pair: pair[0])
    track = host.course[start::way][1:]
    # A trace that leaves the host is one that, followed backwards, merges into it.
    exits = [
        (way * (merge.at - start), other, back)
        for other in others
        if other is not host and is_same_ink(other, trace)
        for back in (other, other.turned())
        if (merge := _find_merge(back, host, plot, MAX_PARTING_RAD)) and merge.way == -way
        if way * (merge.at - start) > -2 * host.width and _way(back.points) == -_way(track)
    ]
    steps, other, back = min(exits, key=lambda option: option[0], default=(len(track), None, None))
    track = track[: max(steps, 1)]
    hidden = trace.hidden + float(polylines.arc_lengths(track)[-1])
    trace = replace(trace, points=np.vstack([trace.points, track]), hidden=hidden)
    if other is None or back is None:
        return trace, []
    trace, joined = _extend_end(trace.then(back.turned()), [t for t in others if t is not other], plot)
    return trace, [other, *joined]


def _find_merge(trace: Trace, host: Trace, plot: PlotPixels, max_rad: float) -> _Merge | None:
    """Probe straight on from a trace's end, as far as it could run unseen, for a host that goes its way."""
    touching, heading = 0.62 * (trace.width + host.width) + 1.5, fit_end(trace)[1]
    # A dashed line can end in a gap.
    gap = max(trace.length - trace.hidden - trace.seen, 0) / trace.pieces if trace.pieces > 3 else 0
    reach = 2 * trace.width + 2 + min(3 * gap, 8 * trace.width)
    steps = np.arange(0, max(MAX_FUSED_LENGTH * plot.diagonal, reach), _STEP_PIXELS)
    probes = trace.points[-1] + steps[:, None] * heading
    is_unseen = np.logical_and.accumulate((steps <= reach) | (levels_at(plot.blank, probes) < 1))
    misses, places = host.tree.query(probes[is_unseen], distance_upper_bound=touching)
    if not np.isfinite(misses).any():
        return None
    probe = int(np.isfinite(misses).argmax())
    at, span = int(places[probe]), round(2 * host.width) + 2
    tangent = np.diff(host.course.take([at - span, at + span], axis=0, mode="clip"), axis=0)[0]
    cosine = tangent @ heading / max(np.hypot(*tangent), 1e-9)
    way, turn = 1 if cosine > 0 else -1, np.arccos(min(abs(cosine), 1))
    track = host.course[at::way][1:]
    if turn > max_rad or len(track) < max(2, probe) or _way(track) != _way(trace.points):
        return None
    return _Merge((misses[probe] + probe) / touching + turn / max_rad, at, way)


def _way(points: Floats) -> float:
    return float(np.sign(points[-1, 0] - points[0, 0]))
