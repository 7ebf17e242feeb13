"""Check each scale against its printed tick labels, the labels that it left out, and the grid."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.axes.calibrate import Unsure
from beltpipe.charts.axes.multipliers import apply_multiplier
from beltpipe.charts.axes.numbers import is_misplaced_mark, is_number, parse_labels
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.runs import lines_beside, middle_of
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.check.calibration import doubt_calibration
from beltpipe.charts.model import Axis, Floats, Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MIN_GRID_LINES = 3
# Lines are evenly spaced if their gaps differ by less than this factor, and as a log scale's if by more.
EVEN_RATIO = 1.2
LOG_RATIO = 3.0
# In heights of the labels: how far an end label is off its value's place before it counts.
MAX_END_MISS_HEIGHTS = 1.5
MAX_LABEL_MISS_HEIGHTS = 2.0  # from its value's place


def doubt_ticks(axis: Axis, ruler: Ruler, texts: Sequence[Text]) -> Iterator[str]:
    """Parse the tick labels again, and hold them against the finished axis. `texts` are the plot's others."""
    if ruler.given or not ruler.labels:
        return
    unsure = [label for label in ruler.fit.labels if label.doubts and not label.ocr]
    if unsure and 2 * len(unsure) >= len(ruler.fit.labels):  # fewer are vouched for by the others
        yield f"its label {unsure[0].text} may be misread: {unsure[0].doubts[0]}"
    places = np.array([middle_of(label, ruler.horizontal) for label in ruler.labels]) + ruler.fit.offset
    plain = Axis("linear", ((0, 0), (1, 1)), ticks=(0, 1))
    notes = (t for t in texts if boxes.box_gap(t.bbox, ruler.bbox) < ruler.step + 10 * ruler.height)
    stated = [
        apply_multiplier(replace(plain, title=title), note)
        for t in notes
        for title, note in ((t.text, None), (f"({t.text})", t))
    ]
    for reading in parse_labels([label.text for label in ruler.labels], ruler.labels[0].ocr):
        printed = np.array([np.nan if value is None else value for value in reading.values])
        for factor in {plain.anchors: plain, **{each.anchors: each for each in stated}}.values():
            with np.errstate(all="ignore"):
                misses = np.abs(axis.position_of(factor.value_at(printed)) - places)
            is_in_place = misses < min(MAX_LABEL_MISS_HEIGHTS * ruler.height, ruler.step / 2)
            if (is_in_place & (printed != 0)).sum() >= max(len(ruler.fit.labels) / 3, 1):
                return
    yield "its tick labels, read again with any factor beside them, do not state the values that it gives"


def doubt_grid(ruler: Ruler, frame: Box, rules: Rules) -> Iterator[str]:
    """Yield a sentence for each way in which the grid's spacing contradicts a scale."""
    axis, grid = ruler.fit.axis, rules.find_grid(frame, ruler.horizontal)
    if axis.marks:
        return
    start, end = boxes.span(frame, ruler.horizontal)
    if ruler.given:
        yield from doubt_calibration(axis, grid)
    if ruler.given or len(grid) < MIN_GRID_LINES:
        return
    ticks = axis.position_of(axis.ticks)
    misses = np.abs(ticks[:, None] - np.r_[start, grid, end]).min(axis=1)
    if not ruler.fit.snapped and len(grid) >= len(ticks) - 2 and np.median(misses) > 0.01 * (end - start):
        yield "its labels stand at none of the grid's lines, so the places that they mark are unknown"
    steps = [
        (_spread(grid, a, b), max(p, q) / min(p, q) if min(p, q) > 0 else 1)
        for (a, p), (b, q) in pairwise(sorted(zip(ticks, axis.ticks, strict=True)))
    ]
    spreads = [(spread, ratio) for spread, ratio in steps if spread]
    if len(spreads) < len(steps) / 2:
        return
    if axis.scale == "log" and all(spread < EVEN_RATIO and ratio >= 2 for spread, ratio in spreads):
        yield "its labels make a log scale, but the grid between them is evenly spaced"
    if axis.scale == "linear" and all(spread > LOG_RATIO for spread, _ in spreads):
        yield "its labels make a linear scale, but the grid between them is spaced as a log scale's"


def _spread(grid: Floats, start: float, end: float) -> float:
    """The widest gap between two labels over the narrowest; 0 unless the gaps show a pattern."""
    gaps = np.diff(np.r_[start, grid[(grid > start + 1) & (grid < end - 1)], end])
    if len(gaps) <= MIN_GRID_LINES:
        return 0.0
    spread = float(gaps.max() / gaps.min())
    runs_one_way = (np.diff(gaps) < 0.3).all() or (np.diff(gaps) > -0.3).all()
    return spread if spread < EVEN_RATIO or runs_one_way else 0.0


def find_ends_off_scale(ruler: Ruler, plot: Plot, words: Sequence[Text], rules: Rules) -> Iterator[Unsure]:
    """A last label that is in order but off the scale: the axis is broken there, or its step changes."""
    if ruler.given or not ruler.labels:
        return
    axis, (start, end) = ruler.fit.axis, ruler.labelled
    low, high = boxes.span(plot.frame, ruler.horizontal)
    taken = {label for other in plot.rulers for label in other.fit.labels}
    marks = lines_beside(ruler.labels, rules, ruler.horizontal).at
    for word in words:
        at = middle_of(word, ruler.horizontal) + ruler.fit.offset
        beyond = max(start - at, at - end)
        if word in taken or not (
            ruler.height < beyond < 1.6 * ruler.step and low - ruler.height < at < high + ruler.height
        ):
            continue
        in_line = ruler.band[0] < middle_of(word, not ruler.horizontal) < ruler.band[1]
        if not (in_line and is_number(word.text) and (np.abs(marks - at) < 0.8 * ruler.height).any()):
            continue
        value = parse_labels([word.text, *(label.text for label in ruler.fit.labels)])[0].values[0]
        last, expected = axis.value_at([start if at < start else end, at]).tolist()
        if value is None or (axis.scale == "log" and value <= 0) or is_misplaced_mark(value, expected):
            continue
        miss = abs(float(axis.position_of(value)) - at)
        if (value - last) * (expected - last) > 0 and miss > MAX_END_MISS_HEIGHTS * ruler.height:
            why = f"its end label {word.text} is off the scale, so it may be broken beyond {last:.6g}"
            yield Unsure(low - 1, start, why) if at < start else Unsure(end, high + 1, why)


def frame_strip(frame: Box, horizontal: bool, start: float, end: float) -> Box:
    """The part of a frame, and of what overhangs it, between two positions along an axis."""
    x0, top, x1, bottom = boxes.grow(frame, boxes.diagonal(frame))
    return (start, top, end, bottom) if horizontal else (x0, start, x1, end)
