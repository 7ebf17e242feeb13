"""Joining pieces into curves, across crossings, dashes and labels: the likeliest joint first."""

import heapq
from collections.abc import Sequence

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.colours import DARKNESS_STEP, HUE_STEP
from beltpipe.charts.raster.sheet import Levels, levels_at
from beltpipe.charts.raster.tracing.pieces import Trace
from beltpipe.page import polylines

# Each of these costs 1. Lengths are shares of the plot's diagonal.
TURN_RAD = 0.3
BLANK_LENGTH = 0.012
COVERED_LENGTH = 0.09
WIDTH_FACTOR = 1.6
# The cost of a joint at a dot, which points nowhere.
AIMLESS_COST = 1.2
DOUBLING_BACK_COST = 3.0
SMOOTH_COST = 4.5
CORNER_COST = 7.5
# However sharp, a corner costs no more than this, if the curve keeps its way along x.
SHARPEST_CORNER_COST = 4.2
MAX_GAP = 0.3
_CANDIDATES = 24
_GAP_SAMPLES = np.linspace(0.03, 0.97, 20)


def heading(trace: Trace) -> tuple[Floats, float]:
    """The way that a trace points at its end, and how sure that is, from 0 to 1."""
    reach = 4 * trace.width + 8
    tail = trace.points[: -int(3 * reach) : -1]
    distances = np.hypot(*(tail - tail[0]).T)
    last = int(np.argmax(distances > reach)) if distances.max() > reach else len(tail) - 1
    way = tail[: (last + 2) // 3 or 1].mean(axis=0) - tail[last - last // 3 : last + 1].mean(axis=0)
    sureness = np.clip((distances[last] - 0.4 * trace.width) / (1.5 * trace.width + 3), 0, 1)
    return way / max(np.hypot(*way), 1e-9), float(sureness)


def blank_lengths(blank: Levels, start: Floats, chords: Floats) -> Floats:
    """How much of each straight jump from a place crosses bare paper."""
    samples = start + _GAP_SAMPLES[:, None, None] * chords
    return np.asarray(np.hypot(*chords.T) * levels_at(blank, samples).mean(axis=0))


def link(traces: Sequence[Trace], blank: Levels, diagonal: float, max_cost: float) -> list[Trace]:
    """`blank` is 1 where a curve could not pass unseen, and 0 under ink."""
    ends = _Ends(traces, blank, diagonal)
    queue = [joint for end in range(2 * len(traces)) for joint in ends.joints(end, max_cost)]
    heapq.heapify(queue)
    while queue:
        _, first, second = heapq.heappop(queue)
        if ends.free[first] and ends.free[second]:
            for end in ends.join(first, second):
                for joint in ends.joints(end, max_cost):
                    heapq.heappush(queue, joint)
    return [trace for k, trace in enumerate(ends.traces) if ends.free[2 * k]]


class _Ends:
    """Trace k starts at end 2k and finishes at end 2k + 1."""

    def __init__(self, traces: Sequence[Trace], blank: Levels, diagonal: float) -> None:
        count = 4 * len(traces)
        self.blank, self.diagonal = blank, diagonal
        self.traces: list[Trace] = []
        self.free = np.zeros(count, dtype=bool)
        self.place, self.way, self.hue = np.zeros((count, 2)), np.zeros((count, 2)), np.zeros((count, 3))
        self.sure, self.width, self.darkness, self.seen, self.run, self.dash_gap = np.zeros((6, count))
        for trace in traces:
            self._add(trace)

    def _add(self, trace: Trace) -> tuple[int, int]:
        first = 2 * len(self.traces)
        self.traces.append(trace)
        for end, outward in enumerate((trace.turned(), trace), first):
            self.place[end], self.run[end] = outward.points[-1], outward.points[-1, 0] - outward.points[0, 0]
            self.way[end], self.sure[end] = heading(outward)
        both = slice(first, first + 2)
        self.free[both], self.hue[both], self.width[both] = True, trace.hue, trace.width
        self.darkness[both], self.seen[both] = trace.ink.max(), trace.seen
        self.dash_gap[both] = max(trace.length - trace.seen, 0) / trace.pieces if trace.pieces > 3 else 0
        return first, first + 1

    def join(self, first: int, second: int) -> tuple[int, int]:
        a, b = self.traces[first // 2], self.traces[second // 2]
        self.free[[first, first ^ 1, second, second ^ 1]] = False
        return self._add((a if first % 2 else a.turned()).then(b.turned() if second % 2 else b))

    def joints(self, end: int, max_cost: float) -> list[tuple[float, int, int]]:
        others = self._candidates(end)
        if not len(others):
            return []
        costs = self._bend_costs(end, others) + self._gap_costs(end, others) + self._pen_costs(end, others)
        return [(float(costs[k]), end, int(others[k])) for k in np.argsort(costs)[:6] if costs[k] < max_cost]

    def _candidates(self, end: int) -> np.ndarray:
        others = np.flatnonzero(self.free)
        others = others[others // 2 != end // 2]
        chords = self.place[others] - self.place[end]
        gaps = np.hypot(*chords.T)
        # Look further ahead than aside, and further for long traces than for specks.
        remote = (gaps - 0.8 * self.sure[end] * chords @ self.way[end]) / (1 + 2 * self.sure[others])
        remote *= 1 + np.linalg.norm(self.hue[others] - self.hue[end], axis=1) / HUE_STEP
        order = np.argsort(remote)[:_CANDIDATES]
        return np.asarray(others[order[gaps[order] < MAX_GAP * self.diagonal]])

    def _bend_costs(self, end: int, others: np.ndarray) -> Floats:
        chords = self.place[others] - self.place[end]
        gaps = np.hypot(*chords.T).clip(min=1e-6)
        width = (self.width[end] + self.width[others]) / 2
        sure_out, sure_in = self.sure[end], self.sure[others]
        out, into = self.way[end], -self.way[others]
        both = np.minimum(sure_out, sure_in)
        turn = both * np.arccos((into @ out).clip(-1, 1))
        # On an arc, the chord runs midway between the two headings.
        mean = sure_out * out + sure_in[:, None] * into + 1e-3 * chords / gaps[:, None]
        mean /= np.hypot(*mean.T).clip(min=1e-9)[:, None]
        along = (chords * mean).sum(axis=1)
        aside = np.where(along > 0, np.sqrt((gaps**2 - along**2).clip(min=0)), gaps)
        slack = 0.4 * width + 0.6 + gaps * (0.05 + 0.15 * (1 - both))
        sure = np.maximum(sure_out, sure_in)
        smooth = (
            turn / TURN_RAD * (1 + gaps / (0.1 * self.diagonal))
            + sure * aside / slack
            + AIMLESS_COST * (2 - sure - both) / 2
        )
        # A corner is believed only between traces that carry on along x.
        runs = self.run[end], -self.run[others]
        onward = (runs[0] * runs[1] > 0) & (chords[:, 0] * np.sign(runs[0]) > -width)
        doubles_back = (runs[0] * runs[1] < 0) & (np.minimum(abs(runs[0]), np.abs(runs[1])) > 3 * width)
        room = 2 * width + 2 + np.maximum(self.dash_gap[end], self.dash_gap[others])
        corner = np.where(onward, SHARPEST_CORNER_COST + 0.5 * turn / np.pi + (gaps / room) ** 2 / 2, np.inf)
        return np.asarray(np.minimum(smooth + DOUBLING_BACK_COST * doubles_back, corner))

    def _gap_costs(self, end: int, others: np.ndarray) -> Floats:
        chords = self.place[others] - self.place[end]
        gaps = np.hypot(*chords.T)
        blank = blank_lengths(self.blank, self.place[end], chords)
        # A gap is the less likely the longer it is beside what it joins.
        shorter = np.minimum(self.seen[end], self.seen[others])
        allowance = BLANK_LENGTH * self.diagonal + 0.08 * np.minimum(shorter, 0.15 * self.diagonal)
        return np.asarray(blank / allowance + gaps / (COVERED_LENGTH * self.diagonal))

    def _pen_costs(self, end: int, others: np.ndarray) -> Floats:
        # A speck shows its colour and width only roughly.
        shorter = np.minimum(self.seen[end], self.seen[others])
        trust = (shorter / (0.04 * self.diagonal)).clip(0.3, 1)
        colour = np.linalg.norm(self.hue[others] - self.hue[end], axis=1) / HUE_STEP
        width = np.abs(np.log(self.width[others] / self.width[end])) / np.log(WIDTH_FACTOR)
        darkness = np.abs(self.darkness[others] - self.darkness[end]) / DARKNESS_STEP
        return np.asarray(np.sqrt(trust) * colour**1.5 + trust * (width**2 + darkness**2).clip(max=3.5))


def is_square(trace: Trace) -> bool:
    """Whether it runs only level and upright, as grids, guide lines and boxes do."""
    stride = max(trace.length / 24, 2 * trace.width + 2)
    stops = np.linspace(0, trace.length, max(round(trace.length / stride), 1) + 1)
    points = polylines.points_along(trace.points, stops)
    steps = np.abs(np.diff(points, axis=0))
    square = steps.min(axis=1) < 0.5 + 0.01 * stride
    # A flat curve is level from step to step, too, but drifts.
    spread = [
        np.ptp(run[1:-1], axis=0).min()
        for run in np.split(points, np.flatnonzero(~square) + 1)
        if len(run) > 3
    ]
    turns = np.diff(steps[square].argmax(axis=1)).any()
    return bool(
        square.mean() > (0.75 if turns else 0.9)
        and (turns or max(spread, default=0) < 1.2 + 0.2 * trace.width)
    )
