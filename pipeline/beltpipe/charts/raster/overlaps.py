"""Curves that share a stretch: one hidden under another, or two that cross at a shallow angle."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.linking import HUE_STEP, heading
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.sheet import Levels
from beltpipe.page import boxes, polylines

# A curve passes under another only if it meets it at less than this angle.
MAX_MERGE_RAD = 0.5
# It may meet the frame more steeply, since the frame shows whether a curve lies under it.
MAX_LANDING_RAD = 1.45
# The other way through a crossing is taken if it fits this much better.
SWAP_GAIN = 0.7
# How far lines may run side by side as one blot before they meet, as a share of the diagonal.
MAX_FUSED_LENGTH = 0.1
_STEP_PIXELS = 1.5


def evenly(points: Floats, step: float = _STEP_PIXELS) -> Floats:
    length = polylines.run_lengths(points)[-1]
    return polylines.points_along(points, np.linspace(0, length, max(round(length / step), 1) + 1))


def is_same_ink(a: Trace, b: Trace) -> bool:
    return bool(np.linalg.norm(a.hue - b.hue) < 1.5 * HUE_STEP)


def through_overlaps(
    traces: Sequence[Trace], beds: Sequence[Trace], blank: Levels, min_extent: float
) -> list[Trace]:
    """Carry each curve on where it passes under another, until it comes out again or that one ends.

    `beds` are stretches of the frame under which some curve shows.
    """
    traces = sorted(traces, key=lambda trace: -trace.seen)
    for _ in range(3):
        k = 0
        while k < len(traces):
            for _side in range(2) if traces[k].extent > min_extent else ():
                k = _carry_on(traces, k, beds, blank, min_extent)
                traces[k] = traces[k].turned()
            k += 1
    return traces


def _carry_on(traces: list[Trace], k: int, beds: Sequence[Trace], blank: Levels, min_extent: float) -> int:
    """Extend the end of trace k in place, and return where in the list it then stands."""
    while True:
        trace = traces[k]
        hosts = [t for t in traces if t is not trace and t.extent > min_extent]
        ahead = _ahead(trace, blank)
        rides = [ride for host in hosts if (ride := _ride(trace, ahead, host, MAX_MERGE_RAD))]
        rides = rides or [ride for bed in beds if (ride := _ride(trace, ahead, bed, MAX_LANDING_RAD))]
        if not rides:
            return k
        _, host, track = min(rides, key=lambda ride: ride[0])
        others = [t for t in traces if t is not trace and t is not host and is_same_ink(t, trace)]
        stop, comes_out, whole = _next_sighting(
            track,
            others,
            (trace.width + host.width) / 2,
            MAX_LANDING_RAD if host in beds else 1.4 * MAX_MERGE_RAD,
        )
        track = track[: stop + 1]
        hidden = float(polylines.run_lengths(track)[-1])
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


def _ahead(trace: Trace, blank: Levels) -> Floats:
    """Places straight on from a trace's end, for as far as it could run unseen."""
    steps = np.arange(0, max(MAX_FUSED_LENGTH * np.hypot(*blank.shape), _reach(trace)), _STEP_PIXELS)
    probes = trace.points[-1] + steps[:, None] * heading(trace)[0]
    columns, rows = probes.astype(int).clip(0, np.array(blank.shape[::-1]) - 1).T
    return np.asarray(
        probes[np.logical_and.accumulate((steps <= _reach(trace)) | (blank[rows, columns] == 0))]
    )


def _way(points: Floats) -> float:
    return float(np.sign(points[-1, 0] - points[0, 0]))


def _ride(trace: Trace, ahead: Floats, host: Trace, max_rad: float) -> tuple[float, Trace, Floats] | None:
    """How well the trace's end merges into the host, and the host's course from there."""
    touching = 0.62 * (trace.width + host.width) + 1.5
    if boxes.box_gap(polylines.bounds(ahead), polylines.bounds(host.points)) > touching:
        return None
    course = evenly(host.points)
    misses, places = KDTree(course).query(ahead)
    probe = int(np.argmax(misses < touching))
    at, span = int(places[probe]), round(2 * host.width) + 2
    tangent = course[min(at + span, len(course) - 1)] - course[max(at - span, 0)]
    cosine = tangent @ heading(trace)[0] / max(np.hypot(*tangent), 1e-9)
    track = course[at + 1 :] if cosine > 0 else course[:at][::-1]
    if misses[probe] >= touching or abs(cosine) < np.cos(max_rad) or len(track) < 2:
        return None
    if _way(track) != _way(trace.points):
        return None
    turn = np.arccos(min(abs(cosine), 1)) / max_rad
    return (misses[probe] + probe) / touching + turn, host, track


def _next_sighting(
    track: Floats, others: Sequence[Trace], touching: float, max_rad: float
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
            back, sureness = heading(leaving.turned())
            misses, places = tree.query(leaving.points[0] + np.linspace(0, _reach(other), 5)[:, None] * back)
            probe = int(np.argmax(misses < touching + 1.5))
            at = int(places[probe])
            tangent = track[min(at + 4, len(track) - 1)] - track[max(at - 4, 0)]
            aligned = -back @ tangent > np.cos(max_rad) * np.hypot(*tangent)
            onward = (leaving.points[-1] - track[0]) @ (track[min(at + 4, len(track) - 1)] - track[0]) > 0
            if misses[probe] < touching + 1.5 and aligned and onward and sureness > 0.5 and at < best[0]:
                best = at, leaving, other
    return best


def untangled(traces: Sequence[Trace]) -> list[Trace]:
    """Where two curves of one ink touch, swap their far parts if both then run more smoothly."""
    traces = [trace.rightward() for trace in traces]
    for j, k in combinations(range(len(traces)), 2):
        if is_same_ink(traces[j], traces[k]):
            traces[j], traces[k] = _untangled_pair(traces[j], traces[k])
    return traces


def _untangled_pair(first: Trace, second: Trace) -> tuple[Trace, Trace]:
    a, b = evenly(first.points), evenly(second.points)
    width = (first.width + second.width) / 2
    done, swapped = 0, False
    while True:
        distances, nearest = KDTree(b).query(a)
        # One meeting, even if the traces part for a moment within it.
        touching = np.r_[ndimage.grey_closing(distances < 1.3 * width + 1, size=round(3 * width) | 1), False]
        touching[:done] = False
        if not touching.any():
            break
        start = int(touching.argmax())
        done = start + int(touching[start:].argmin())
        low, high = int(nearest[start]), int(nearest[done - 1]) + 1
        span = int(np.clip(done - start, 6 * width, 60))
        before = a[max(start - span, 0) : start], b[max(low - span, 0) : low]
        after = a[done : done + span], b[high : high + span]
        if low >= high or min(len(part) for part in before + after) < 2 * width:
            continue
        kept, crossed = (_misfit(before[0], after[k]) + _misfit(before[1], after[1 - k]) for k in (0, 1))
        if crossed < SWAP_GAIN * kept - 0.1:
            a, b, swapped = np.vstack([a[:done], b[high:]]), np.vstack([b[:high], a[done:]]), True
            # The joint is ragged, and would pass for a second crossing.
            done += span
    return (replace(first, points=a), replace(second, points=b)) if swapped else (first, second)


def _misfit(before: Floats, after: Floats) -> float:
    """How far two stretches are from lying on one parabola."""
    points = np.vstack([before, after])
    chord = points[-1] - points[0]
    along, across = ((points - points.mean(axis=0)) @ np.array([chord, chord[::-1] * (1, -1)]).T).T / max(
        np.hypot(*chord), 1e-9
    )
    powers = np.vander(along / max(np.ptp(along), 1e-9), 3)
    return float(np.std(across - powers @ np.linalg.lstsq(powers, across)[0]))
