"""Join skeleton branches into lines by least-cost pairing of their ends, at junctions and gaps.

The cost adds up the bend, the bare paper crossed, and the difference in colour and width.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.colours import DARKNESS_STEP, HUE_STEP
from beltpipe.charts.raster.preprocessing import levels_at
from beltpipe.charts.raster.tracing.centre_lines import Trace
from beltpipe.charts.raster.tracing.plot_pixels import UNDER_TEXT, PlotPixels
from beltpipe.page import boxes

# Each of these costs 1. Lengths are shares of the plot's diagonal.
TURN_RAD = 0.3
BLANK_LENGTH = 0.012
COVERED_LENGTH = 0.09
WIDTH_FACTOR = 1.6
# The cost of a joint at a dot, which points nowhere.
AIMLESS_COST = 1.2
DOUBLING_BACK_COST = 3.0
# A line that crosses the frame is a leader, and goes straight on.
FRAME_COST = 4.0
MAX_COST = 7.5
# A short piece that lies apart is more often a tick or a speck, so it must fit better.
MAX_SCRAP_LENGTH = 0.03
MAX_SCRAP_COST = 5.0
MIN_LABELLED_LENGTH = 0.12
MAX_BRIDGED_BLANK = 0.45  # of a gap
MAX_FIT_MISS_PIXELS = 0.3
# However sharp, a corner costs no more than this, if the curve keeps its way along x.
SHARPEST_CORNER_COST = 4.2
MAX_GAP = 0.3
_CANDIDATES = 24
_GAP_SAMPLES = np.linspace(0.03, 0.97, 20)


@lru_cache(maxsize=64)
def fit_end(trace: Trace) -> tuple[Floats, Floats, float]:
    """Return a trace's end, the unit vector in which it points there, and how sure that is, from 0 to 1.

    A skeleton bends where it ends or meets another line. So a parabola is fitted to the longest stretch
    before the end that one fits, and the end is put on that.
    """
    reach, end = 4 * trace.width + 8, trace.points[-1]
    tail = trace.points[: -int(6 * reach) : -1]
    distances = np.maximum.accumulate(np.hypot(*(tail - end).T))
    for span in (5 * reach, 2.2 * reach):
        body = tail[(distances > 1.2 * trace.width) & (distances < span)]
        if (
            distances[-1] > 0.7 * span
            and len(body) > 8
            and (chord := math.dist(body[0], body[-1])) > span / 3
        ):
            way = (body[0] - body[-1]) / chord
            aside = way[::-1] * (-1, 1)
            powers, offsets = np.vander((body - end) @ way / span, 3), (body - end) @ aside
            terms = np.linalg.solve(powers.T @ powers + np.diag([0.02, 1e-9, 1e-9]), powers.T @ offsets)
            if (
                np.abs(powers @ terms - offsets).mean() < MAX_FIT_MISS_PIXELS + 0.04 * trace.width
                and abs(terms[2]) < 1.5 * trace.width + 2
            ):
                way = way + aside * terms[1] / span
                return end + aside * terms[2], way / np.hypot(*way), 1.0
    last = min(int(np.searchsorted(distances, reach)), len(tail) - 1)
    way = tail[: (last + 2) // 3 or 1].mean(axis=0) - tail[last - last // 3 : last + 1].mean(axis=0)
    sureness = min(max((distances[last] - 0.4 * trace.width) / (1.5 * trace.width + 3), 0), 1)
    return end, way / max(np.hypot(*way), 1e-9), float(sureness)


def straighten_end(trace: Trace) -> Trace:
    """Replace the last stretch of a trace by the end that `fit_end` gives."""
    end = fit_end(trace)[0]
    if (end == trace.points[-1]).all():
        return trace
    count = int(np.argmax(np.hypot(*(trace.points[::-1] - trace.points[-1]).T) > 1.2 * trace.width))
    return replace(trace, points=np.vstack([trace.points[:-count], end]))


def pair_ends(traces: Sequence[Trace], plot: PlotPixels) -> list[Trace]:
    """Join traces end to end, always the cheapest pair next, until no pair is cheap enough."""
    ends = _Ends(traces, plot)
    queue = [joint for end in range(2 * len(traces)) for joint in ends.joints(end)]
    heapq.heapify(queue)
    while queue:
        _, first, second = heapq.heappop(queue)
        if ends.free[first] and ends.free[second]:
            for end in ends.join(first, second):
                for joint in ends.joints(end):
                    heapq.heappush(queue, joint)
    return [trace for k, trace in enumerate(ends.traces) if ends.free[2 * k]]


class _Ends:
    """The ends of the traces, as arrays. Trace k starts at end 2k and finishes at end 2k + 1."""

    def __init__(self, traces: Sequence[Trace], plot: PlotPixels) -> None:
        count = 4 * len(traces)
        self.plot, self.diagonal = plot, plot.diagonal
        self.traces: list[Trace] = []
        self.free, self.is_inside = np.zeros((2, count), dtype=bool)
        self.place, self.way, self.hue = np.zeros((count, 2)), np.zeros((count, 2)), np.zeros((count, 3))
        self.sure, self.width, self.darkness, self.seen, self.run, self.dash_gap, self.clear = np.zeros(
            (7, count)
        )
        for trace in traces:
            self._add(trace)

    def _add(self, trace: Trace) -> tuple[int, int]:
        first = 2 * len(self.traces)
        self.traces.append(trace)
        for end, outward in enumerate((trace.turned(), trace), first):
            self.run[end] = outward.points[-1, 0] - outward.points[0, 0]
            self.place[end], self.way[end], self.sure[end] = fit_end(outward)
        both = slice(first, first + 2)
        self.free[both], self.hue[both], self.width[both] = True, trace.hue, trace.width
        self.is_inside[both] = boxes.holds(
            boxes.grow(self.plot.frame, trace.width + 2), trace.points[len(trace.points) // 2]
        )
        self.darkness[both], self.seen[both] = trace.ink.max(), trace.seen
        self.clear[both] = 1 - 0.8 * trace.share_in(self.plot.ruled)
        self.dash_gap[both] = max(trace.length - trace.seen, 0) / trace.pieces if trace.pieces > 3 else 0
        return first, first + 1

    def join(self, first: int, second: int) -> tuple[int, int]:
        """A long gap in which the line may pass unseen is filled with a cubic Hermite arc."""
        a, b = (
            self.traces[end // 2] if end % 2 else self.traces[end // 2].turned() for end in (first, second)
        )
        self.free[[first, first ^ 1, second, second ^ 1]] = False
        start, end = self.place[[first, second]]
        if (self.way[first] @ self.way[second]) < -0.7:  # not at a corner
            a, b = straighten_end(a), straighten_end(b)
        gap = math.dist(start, end)
        if (
            gap > 4 * a.width + 8
            and self._blank_lengths(first, np.array([second]))[0] < MAX_BRIDGED_BLANK * gap
        ):
            t = np.linspace(0, 1, round(gap / 2))[1:-1, None]
            chord = (end - start) / gap
            out, back = (
                self.way[k] if self.sure[k] == 1 and self.way[k] @ way > 0.8 else way
                for k, way in ((first, chord), (second, -chord))
            )
            near, far = start + gap / 3 * out, end + gap / 3 * back
            arc = (1 - t) ** 3 * start + 3 * t * (1 - t) * ((1 - t) * near + t * far) + t**3 * end
            a = replace(a, points=np.vstack([a.points, arc]))
        return self._add(a.then(b.turned()))

    def joints(self, end: int) -> list[tuple[float, int, int]]:
        others = self._candidates(end)
        if not len(others):
            return []
        costs = self._bend_costs(end, others) + self._gap_costs(end, others) + self._pen_costs(end, others)
        gaps = np.hypot(*(self.place[others] - self.place[end]).T)
        is_scrap = np.minimum(self.seen[end], self.seen[others]) < MAX_SCRAP_LENGTH * self.diagonal
        limits = np.where(is_scrap & (gaps > 3 * self.width[end] + 3), MAX_SCRAP_COST, MAX_COST)
        return [(float(costs[k]), end, int(others[k])) for k in np.argsort(costs)[:6] if costs[k] < limits[k]]

    def _blank_lengths(self, end: int, others: np.ndarray) -> Floats:
        """Return how much of the jump to each of the other ends crosses bare paper."""
        chords = self.place[others] - self.place[end]
        blanks = levels_at(self.plot.blank, self.place[end] + _GAP_SAMPLES[:, None, None] * chords)
        # Two leaders, or two samples of a legend, stand in line with the text between them.
        is_short = np.maximum(self.seen[end], self.seen[others]) < MIN_LABELLED_LENGTH * self.diagonal
        blanks = np.where(is_short & (blanks == np.float32(UNDER_TEXT)), 1, blanks)
        return np.asarray(np.hypot(*chords.T) * blanks.mean(axis=0))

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
        onward = (
            (runs[0] * runs[1] > 0)
            & (np.minimum(abs(runs[0]), np.abs(runs[1])) > width / 2)
            & (chords[:, 0] * np.sign(runs[0]) > -width)
        )
        doubles_back = (runs[0] * runs[1] < 0) & (np.minimum(abs(runs[0]), np.abs(runs[1])) > 3 * width)
        room = 2 * width + 2 + np.maximum(self.dash_gap[end], self.dash_gap[others])
        corner = np.where(onward, SHARPEST_CORNER_COST + 0.5 * turn / np.pi + (gaps / room) ** 2 / 2, np.inf)
        return np.asarray(np.minimum(smooth + DOUBLING_BACK_COST * doubles_back, corner))

    def _gap_costs(self, end: int, others: np.ndarray) -> Floats:
        chords = self.place[others] - self.place[end]
        gaps = np.hypot(*chords.T)
        blank = self._blank_lengths(end, others)
        # A gap is the less likely the longer it is beside what it joins.
        shorter = np.minimum(self.seen[end], self.seen[others])
        allowance = BLANK_LENGTH * self.diagonal + 0.08 * np.minimum(shorter, 0.15 * self.diagonal)
        crossing = FRAME_COST * (self.is_inside[others] != self.is_inside[end])
        blank = blank / allowance
        return np.asarray(blank + blank**2 / 2 + gaps / (COVERED_LENGTH * self.diagonal) + crossing)

    def _pen_costs(self, end: int, others: np.ndarray) -> Floats:
        # A speck, or a piece on a grid line, shows its colour and width only roughly.
        shorter = np.minimum(self.seen[end], self.seen[others])
        trust = (shorter / (0.04 * self.diagonal)).clip(0.3, 1) * np.minimum(
            self.clear[end], self.clear[others]
        )
        colour = np.linalg.norm(self.hue[others] - self.hue[end], axis=1) / HUE_STEP
        width = np.abs(np.log(self.width[others] / self.width[end])) / np.log(WIDTH_FACTOR)
        darkness = np.abs(self.darkness[others] - self.darkness[end]) / DARKNESS_STEP
        return np.asarray(np.sqrt(trust) * colour**1.5 + trust * (width**2 + darkness**2).clip(max=3.5))
