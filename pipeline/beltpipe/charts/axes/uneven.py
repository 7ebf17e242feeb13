"""A scale whose step changes, or that is broken: it is known only at its labelled ticks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.axes.calibrate import AxisFit, Unsure, fit_axis
from beltpipe.charts.axes.numbers import parse_labels
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.runs import find_interruption, lines_beside, middle_of, usual_height
from beltpipe.charts.model import Anchor, Axis, Floats, Mask, Scale, Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MIN_LABELS = 4
# In text heights: how long a tick is at most, and how far aside from its label.
MAX_TICK_HEIGHTS = 2.0
MAX_OFFSET_HEIGHTS = 0.8
FLUSH_HEIGHTS = 0.25
# Two steps are one scale if their slopes agree within this share; a break is this many times steeper.
SAME_SLOPE = 0.06
BREAK_RATIO = 2.2
# Between two labels, a straight reading may be off by this share of the scale without a doubt.
MAX_BEND_SHARE = 0.01


def fit_uneven(row: Sequence[Text], rules: Rules, horizontal: bool, on_grid: bool) -> AxisFit | None:
    """None unless the values run one way, each at a short tick of its own, or if allowed at a grid line."""
    found = _match_marks(row, rules, horizontal, on_grid)
    row, positions = [label for label, _ in found], np.array([place for _, place in found])
    if len(row) < MIN_LABELS or (np.diff(positions) <= 0).any():
        return None
    values = np.array(parse_labels([label.text for label in row], row[0].ocr)[0].values, dtype=float)
    if not ((np.diff(values) > 0).all() or (np.diff(values) < 0).all()):
        return None
    even = fit_axis(row, positions.tolist(), horizontal)
    # Labels that restate another scale in rounded values miss their lines a little.
    if (
        even
        and len(even.labels) == len(row)
        and even.snapped
        and even.axis.error < MAX_BEND_SHARE * np.ptp(positions)
    ):
        return even
    scale = _likelier_scale(positions, values)
    marks = tuple(zip(positions.tolist(), values.tolist(), strict=True))
    extent = (float(values.min()), float(values.max()))
    axis = Axis(
        scale, (marks[0], marks[-1]), "", 0.0, horizontal, extent, tuple(values.tolist()), None, marks
    )
    fit = AxisFit(
        axis, ("it is neither linear nor log, and is read between its labels",), (), tuple(row), len(row)
    )
    return _find_breaks(fit, _slopes(positions, values, scale), rules)


def _match_marks(
    row: Sequence[Text], rules: Rules, horizontal: bool, on_grid: bool
) -> list[tuple[Text, float]]:
    """The labels with their marks. Numbers at the ends of the row that have none are from elsewhere."""
    lines, height = lines_beside(row, rules, horizontal), usual_height(row)
    ticks = lines.at[lines.end - lines.start < MAX_TICK_HEIGHTS * height]
    middles = _anchors(row, lines.at, horizontal)
    best: list[tuple[Text, float]] = []
    for marks in (ticks, lines.at) if on_grid else (ticks,):
        if len(marks) < MIN_LABELS:
            continue
        own = marks[np.abs(middles[:, None] - marks).argmin(axis=1)]
        kept = np.flatnonzero(np.abs(own - middles) < MAX_OFFSET_HEIGHTS * height)
        if len(kept) > max(len(best), len(row) / 2) and (np.diff(kept) == 1).all():
            best = [(row[k], float(own[k])) for k in kept.tolist()]
    return best


def _anchors(row: Sequence[Text], marks: Floats, horizontal: bool) -> Floats:
    """The labels' middles, unless they all start at a mark, or all end at one."""
    middles = np.array([middle_of(label, horizontal) for label in row])
    edges = [np.array([label.bbox[side] for label in row]) for side in (0, 2)] if horizontal else []

    def miss(places: Floats) -> float:
        return float(np.abs(places[:, None] - marks).min(axis=1, initial=np.inf).max())

    flush = FLUSH_HEIGHTS * usual_height(row)
    return next((places for places in edges if miss(places) < flush < miss(middles) / 2), middles)


def _slopes(positions: Floats, values: Floats, scale: Scale) -> Floats:
    return np.asarray(np.diff(np.log(values) if scale == "log" else values) / np.diff(positions))


def _are_alike(slopes: Floats) -> Mask:
    return np.asarray(np.abs(slopes[1:] / slopes[:-1] - 1) < SAME_SLOPE)


def _likelier_scale(positions: Floats, values: Floats) -> Scale:
    """The one on which more steps are even, or else on which they differ less."""

    def evenness(scale: Scale) -> tuple[int, float]:
        slopes = _slopes(positions, values, scale)
        return int(_are_alike(slopes).sum()), -float(np.ptp(np.log(np.abs(slopes))))

    return "log" if values.min() > 0 and evenness("log") > evenness("linear") else "linear"


def _find_breaks(fit: AxisFit, slopes: Floats, rules: Rules) -> AxisFit:
    """A step that is like neither of its neighbours is a break, or a bend of unknown course."""
    axis, alike = fit.axis, np.r_[False, _are_alike(slopes), False]
    marks, breaks, unsure, remarks = list(axis.marks), [], [], []
    length = axis.marks[-1][0] - axis.marks[0][0]
    for k, ((start, first), (end, last)) in enumerate(pairwise(axis.marks)):
        sides = [j for j in (k - 1, k + 1) if 0 <= j < len(slopes)]
        seen = find_interruption(fit.labels[k : k + 2], rules, axis.horizontal)
        is_jump = len(sides) == 2 and all(slopes[k] / slopes[j] > BREAK_RATIO for j in sides)
        seen = seen or (
            _find_covered_stretch(fit.labels[k : k + 2], rules, axis.horizontal) if is_jump else None
        )
        between = f"between {min(first, last):g} and {max(first, last):g}"
        if len(sides) == 2 and (seen or is_jump):
            low, high = seen or (start + 0.45 * (end - start), end - 0.45 * (end - start))
            marks += [_extrapolate_step(axis, k - 1, low), _extrapolate_step(axis, k + 1, high)]
            breaks.append((low, high))
            remarks.append(f"it is broken {between}, and nothing is read in the break")
            if not seen:
                unsure.append(Unsure(start, end, f"its scale jumps {between}, and it is not seen where"))
        elif not (alike[k] or alike[k + 1]):
            bend = max(abs(np.log(slopes[k] / slopes[j])) for j in sides) / 8 * (end - start)
            if bend > MAX_BEND_SHARE * length:
                unsure.append(
                    Unsure(start, end, "its steps are uneven, and nothing says how it runs between labels")
                )
    axis = replace(axis, marks=tuple(sorted(set(marks))))
    return replace(
        fit, axis=axis, warnings=tuple(remarks) or fit.warnings, unsure=tuple(unsure), breaks=tuple(breaks)
    )


def _find_covered_stretch(pair: Sequence[Text], rules: Rules, horizontal: bool) -> tuple[float, float] | None:
    """Where a patch hides the axis line between two labels."""
    (start, end), labels = (middle_of(label, horizontal) for label in pair), boxes.union(t.bbox for t in pair)
    near = (box for box in rules.hidden if boxes.box_gap(box, labels) < MAX_TICK_HEIGHTS * usual_height(pair))
    spans = (boxes.span(box, horizontal) for box in near)
    return next(((low, high) for low, high in spans if start < low < high < end), None)


def _extrapolate_step(axis: Axis, step: int, position: float) -> Anchor:
    """The value that one step's scale would have at a position beyond it."""
    return position, float(Axis(axis.scale, (axis.marks[step], axis.marks[step + 1])).value_at(position))


def extend_to_frame(axis: Axis, frame: Box) -> Axis:
    """As on any x or y axis, the scale of the first and last steps holds on to the frame."""
    if not axis.marks:
        return axis
    low, high = boxes.span(boxes.grow(frame, 1), axis.horizontal)
    before = [_extrapolate_step(axis, 0, low)] * (low < axis.marks[0][0])
    after = [_extrapolate_step(axis, len(axis.marks) - 2, high)] * (high > axis.marks[-1][0])
    return replace(axis, marks=(*before, *axis.marks, *after))
