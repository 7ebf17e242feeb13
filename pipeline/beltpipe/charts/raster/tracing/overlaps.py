"""Curves that share a stretch: one hidden under another, or two that cross at a shallow angle."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.colours import HUE_STEP
from beltpipe.charts.raster.preprocessing import levels_at
from beltpipe.charts.raster.tracing.centre_lines import Trace, resample
from beltpipe.charts.raster.tracing.pairing import fit_heading
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.page import boxes, polylines

# A curve passes under another only if it meets it at less than this angle.
MAX_MERGE_RAD = 0.5
# As a share of the diagonal: a shorter trace is a scrap, which neither hides another nor is hidden.
MIN_HOST_EXTENT = 0.05
# How far lines may run side by side as one blot before they meet, as a share of the diagonal.
MAX_FUSED_LENGTH = 0.1
_STEP_PIXELS = 1.5


def is_same_ink(a: Trace, b: Trace) -> bool:
    return bool(np.linalg.norm(a.hue - b.hue) < 1.5 * HUE_STEP)


def extend_under_overlaps(traces: Sequence[Trace], plot: PlotPixels) -> list[Trace]:
    """Carry each curve on where it passes under another, until it comes out again or that one ends."""
    min_extent = MIN_HOST_EXTENT * plot.diagonal
    traces = sorted(traces, key=lambda trace: -trace.seen)
    for _ in range(3):
        k = 0
        while k < len(traces):
            for _side in range(2) if traces[k].extent > min_extent else ():
                k = _extend_end(traces, k, plot, min_extent)
                traces[k] = traces[k].turned()
            k += 1
    return traces


def _extend_end(traces: list[Trace], k: int, plot: PlotPixels, min_extent: float) -> int:
    """Extend the end of trace k in place, and return where in the list it then stands."""
    while True:
        trace = traces[k]
        hosts = [t for t in traces if t is not trace and t.extent > min_extent]
        ahead = _probe_ahead(trace, plot)
        rides = [ride for host in hosts if (ride := _merge_into(trace, ahead, host))]
        if not rides:
            return k
        _, host, track = min(rides, key=lambda ride: ride[0])
        others = [t for t in traces if t is not trace and t is not host and is_same_ink(t, trace)]
        stop, comes_out, whole = _find_reappearance(track, others, (trace.width + host.width) / 2)
        track = track[: stop + 1]
        hidden = float(polylines.arc_lengths(track)[-1])
        traces[k] = replace(trace, points=np.vstack([trace.points, track]), hidden=trace.hidden + hidden)
        if comes_out is None or whole is None:
            return k
        traces[k] = traces[k].then(comes_out)
        k -= traces.index(whole) < k
        traces.remove(whole)


def _reach(trace: Trace) -> float:
    """How far beyond its last ink a trace may go on: a dashed one can end in a gap."""
    gap = max(trace.length - trace.hidden - trace.seen, 0) / trace.pieces if trace.pieces > 3 else 0
    return 2 * trace.width + 2 + min(3 * gap, 8 * trace.width)


def _probe_ahead(trace: Trace, plot: PlotPixels) -> Floats:
    """Places straight on from a trace's end, for as far as it could run unseen."""
    steps = np.arange(0, max(MAX_FUSED_LENGTH * plot.diagonal, _reach(trace)), _STEP_PIXELS)
    probes = trace.points[-1] + steps[:, None] * fit_heading(trace)[0]
    is_unseen = (steps <= _reach(trace)) | (levels_at(plot.blank, probes) < 1)
    return np.asarray(probes[np.logical_and.accumulate(is_unseen)])


def _way(points: Floats) -> float:
    return float(np.sign(points[-1, 0] - points[0, 0]))


def _merge_into(trace: Trace, ahead: Floats, host: Trace) -> tuple[float, Trace, Floats] | None:
    """How well the trace's end merges into the host, and the host's course from there."""
    touching = 0.62 * (trace.width + host.width) + 1.5
    if boxes.box_gap(polylines.bounds(ahead), polylines.bounds(host.points)) > touching:
        return None
    course = resample(host.points)
    misses, places = KDTree(course).query(ahead)
    probe = int(np.argmax(misses < touching))
    at, span = int(places[probe]), round(2 * host.width) + 2
    tangent = course[min(at + span, len(course) - 1)] - course[max(at - span, 0)]
    cosine = tangent @ fit_heading(trace)[0] / max(np.hypot(*tangent), 1e-9)
    track = course[at + 1 :] if cosine > 0 else course[:at][::-1]
    if misses[probe] >= touching or abs(cosine) < np.cos(MAX_MERGE_RAD) or len(track) < 2:
        return None
    if _way(track) != _way(trace.points):
        return None
    turn = np.arccos(min(abs(cosine), 1)) / MAX_MERGE_RAD
    return (misses[probe] + probe) / touching + turn, host, track


def _find_reappearance(
    track: Floats, others: Sequence[Trace], touching: float
) -> tuple[int, Trace | None, Trace | None]:
    """Where on a track another trace first sets out the same way; that trace turned so, and as given."""
    best: tuple[int, Trace | None, Trace | None] = (len(track) - 1, None, None)
    tree = KDTree(track)
    for other in others:
        for leaving in (other, other.turned()):
            if _way(leaving.points) != _way(track) or tree.query(leaving.points[0])[
                0
            ] > touching + 1.5 + _reach(other):
                continue
            back, sureness = fit_heading(leaving.turned())
            misses, places = tree.query(leaving.points[0] + np.linspace(0, _reach(other), 5)[:, None] * back)
            probe = int(np.argmax(misses < touching + 1.5))
            at = int(places[probe])
            tangent = track[min(at + 4, len(track) - 1)] - track[max(at - 4, 0)]
            aligned = -back @ tangent > np.cos(1.4 * MAX_MERGE_RAD) * np.hypot(*tangent)
            onward = (leaving.points[-1] - track[0]) @ (track[min(at + 4, len(track) - 1)] - track[0]) > 0
            if misses[probe] < touching + 1.5 and aligned and onward and sureness > 0.5 and at < best[0]:
                best = at, leaving, other
    return best
