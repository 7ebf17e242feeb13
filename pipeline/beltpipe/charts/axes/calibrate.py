"""Fit a linear or log axis to tick labels: RANSAC outvotes wrong labels, and the rest snap to their ticks."""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from beltpipe.charts.axes.numbers import LabelValues, parse_labels
from beltpipe.charts.model import Axis, Floats, Mask, Scale, Text

# How far a label's centre may stray from the scale: in text heights, and in steps between labels.
STRAY_HEIGHTS = 0.65
STRAY_STEPS = 0.3
# A tick counts as on the scale within this share of the axis's length.
TICK_TOLERANCE = 0.006
MIN_AGREEING_SHARE = 0.5
MAX_OUTVOTED_SHARE = 1 / 3
MAX_ERROR_SHARE = 0.015
# Without ticks, the centre of a label is trusted to this many text heights.
UNSNAPPED_ERROR_HEIGHTS = 0.2


class Unsure(NamedTuple):
    """A stretch of a scale that is in doubt only if data lies in it."""

    start: float
    end: float
    why: str


@dataclass(frozen=True)
class AxisFit:
    axis: Axis
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    # The labels that agree with the axis, and how many of them stand at a mark.
    labels: tuple[Text, ...] = ()
    snapped: int = 0
    offset: float = 0.0  # from a label's middle to its mark, where labels are set beside their lines
    unsure: tuple[Unsure, ...] = ()
    breaks: tuple[tuple[float, float], ...] = ()  # the stretches in which a broken axis has no values


@dataclass(frozen=True)
class _Row:
    """The labels of one axis, in the order of their positions."""

    labels: Sequence[Text]
    centres: Floats
    reach: Floats  # how far from its centre a label's tick may be
    height: float
    tolerance: float
    marks: Floats
    horizontal: bool


@dataclass(frozen=True)
class _Trial:
    reading: LabelValues
    scale: Scale
    levels: Floats  # the values, or their logarithms; NaN for a label without one
    agree: Mask


def fit_axis(
    labels: Sequence[Text], marks: Sequence[float], horizontal: bool, offset: float = 0.0
) -> AxisFit | None:
    """The scale that the labels state, or None when they state none.

    `marks` are the positions of ticks, grid lines and frame edges along the axis; they may be empty.
    """
    if len(labels) < 2:
        return None
    row = _lay_out(labels, marks, horizontal)
    row = replace(row, centres=row.centres + offset)
    trials = list(_list_trials(row))
    agreed = [trial for trial in trials if _is_straight(row, trial)]
    for trial in trials:
        to_beat = max((int(other.agree.sum()) for other in agreed), default=0)
        if trial.agree.sum() > to_beat and (voted := _vote_by_ransac(row, trial)):
            agreed.append(voted)
    agreed = [trial for trial in agreed if trial.agree.sum() >= MIN_AGREEING_SHARE * len(labels)]
    if not agreed:
        return None
    most = max(trial.agree.sum() for trial in agreed)
    fits = [_build_fit(row, trial) for trial in agreed if trial.agree.sum() == most]
    if _are_powers(labels):
        fits.sort(key=lambda fit: fit.axis.scale != "log")
    best = fits[0]
    for fit in fits[1:]:
        # The likelier reading, and linear before log, unless another is clearly better.
        closer = fit.axis.error < 0.5 * best.axis.error - 0.01 * row.height
        if (fit.snapped, -len(fit.doubts), closer) > (best.snapped, -len(best.doubts), False):
            best = fit
    return replace(best, offset=offset)


def rescale_axis(axis: Axis, factor: float, offset: float = 0.0) -> Axis:
    """Return the axis with each value multiplied by the factor, plus the offset."""
    start, end, *marks = ((at, value * factor + offset) for at, value in axis.anchors + axis.marks)
    ticks = tuple(value * factor + offset for value in axis.ticks)
    return replace(
        axis, anchors=(start, end), ticks=ticks, extent=(min(ticks), max(ticks)), marks=tuple(marks)
    )


def _are_powers(labels: Sequence[Text]) -> bool:
    """Only a log axis is labelled 10², 10³."""
    return all(re.fullmatch("(10|2)⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", label.text) for label in labels)


def _lay_out(labels: Sequence[Text], marks: Sequence[float], horizontal: bool) -> _Row:
    along = 0 if horizontal else 1
    ordered = sorted(labels, key=lambda label: label.bbox[along] + label.bbox[along + 2])
    spots = np.array([label.bbox for label in ordered], dtype=float)
    sizes = spots[:, 2:] - spots[:, :2]
    centres = spots[:, along] + sizes[:, along] / 2
    height = float(np.median([label.line_height for label in ordered]))
    tolerance = min(STRAY_HEIGHTS * height, STRAY_STEPS * float(np.median(np.diff(centres))))
    reach = sizes[:, along] / 2 + height * (1.2 if _are_slanted(ordered) else 0.5)
    return _Row(ordered, centres, reach, height, tolerance, np.unique(np.asarray(marks, float)), horizontal)


def _are_slanted(labels: Sequence[Text]) -> bool:
    return sum(10 < label.angle_deg % 90 < 80 for label in labels) > len(labels) / 2


def _list_trials(row: _Row) -> Iterator[_Trial]:
    ocr = any(label.ocr for label in row.labels)
    for plain in parse_labels([label.text for label in row.labels], ocr):
        for reading in (plain, *_restore_minus_signs(plain, row.horizontal)):
            values = np.array(reading.values, dtype=float)
            logarithms = np.log10(np.where(values > 0, values, np.nan))
            scales: tuple[tuple[Scale, Floats], ...] = (("linear", values), ("log", logarithms))
            for scale, levels in scales:
                known = np.isfinite(levels)
                if len(set(levels[known])) >= 2:
                    yield _Trial(reading, scale, levels, known)


def _restore_minus_signs(reading: LabelValues, horizontal: bool) -> Iterator[LabelValues]:
    """2 1 0 1 2: the minus signs are drawn as strokes, or OCR missed them."""
    if 0 in reading.values[1:-1]:
        zero = reading.values.index(0)
        values = tuple(
            -abs(value) if value and (k < zero) == horizontal else value
            for k, value in enumerate(reading.values)
        )
        if values != reading.values:
            side = "left of" if horizontal else "below"
            yield LabelValues(values, f"the labels {side} 0 show no minus sign, and were taken as negative")


def _fit_line(levels: Floats, positions: Floats) -> tuple[float, float]:
    """Slope and intercept of position against level, by least squares."""
    spread = levels - levels.mean()
    slope = float(spread @ positions / (spread @ spread))
    return slope, float(positions.mean() - slope * levels.mean())


def _is_straight(row: _Row, trial: _Trial) -> bool:
    levels, centres = trial.levels[trial.agree], row.centres[trial.agree]
    steps = np.diff(levels)
    if not len(steps) or not ((steps > 0).all() or (steps < 0).all()):
        return False
    slope, intercept = _fit_line(levels, centres)
    return bool(np.abs(slope * levels + intercept - centres).max() < row.tolerance)


def misses_by_pair(levels: Floats, centres: Floats) -> Floats:
    """A row for each of many pairs of labels: how far every label is from the scale through those two."""
    count = len(levels)
    pairs = [(k, k + gap) for gap in (1, 2, 3, 5, 8, 13, 21, count - 1) for k in range(count - gap)]
    a, b = np.array(pairs).T
    with np.errstate(all="ignore"):
        slope = (centres[b] - centres[a]) / (levels[b] - levels[a])
        return np.asarray(np.abs(centres[a, None] + slope[:, None] * (levels - levels[a, None]) - centres))


def _vote_by_ransac(row: _Row, trial: _Trial) -> _Trial | None:
    """Keep the labels that agree with the best line through two of them: RANSAC over fixed pairs."""
    levels, centres = trial.levels[trial.agree], row.centres[trial.agree]
    needed = max(3, MIN_AGREEING_SHARE * len(row.labels))
    if len(levels) < 4 or row.tolerance <= 0:
        return None
    misses = misses_by_pair(levels, centres)
    within = misses < row.tolerance
    best = np.lexsort((np.where(within, misses, 0).sum(axis=1), -within.sum(axis=1)))[0]
    majority = within[best]
    if row.labels[0].ocr and needed <= majority.sum() < len(levels) - 1:
        majority = _widen_by_theil_sen(majority, levels, centres, row.tolerance)
    # Among roughly set labels, the line through all of them may leave out one that a pair's line held.
    while majority.sum() >= needed and np.ptp(levels[majority]):
        slope, intercept = _fit_line(levels[majority], centres[majority])
        off = np.abs(slope * levels + intercept - centres) * majority
        if off.max() < row.tolerance:
            break
        majority[off.argmax()] = False
    agree = trial.agree.copy()
    agree[trial.agree] = majority
    voted = replace(trial, agree=agree)
    return voted if agree.sum() >= needed and _is_straight(row, voted) else None


def _widen_by_theil_sen(majority: Mask, levels: Floats, centres: Floats, tolerance: float) -> Mask:
    """OCR places labels too roughly for two to fix a scale, so a robust line through all may hold more."""
    from sklearn.linear_model import TheilSenRegressor

    column = (levels / np.abs(levels).max())[:, None]
    with warnings.catch_warnings(action="ignore"):
        fitted = TheilSenRegressor(random_state=0).fit(column, centres).predict(column)
    within = np.abs(fitted - centres) < tolerance
    return np.asarray(within if within.sum() > majority.sum() else majority)


def _nearest(marks: Floats, positions: Floats) -> Floats:
    return np.asarray(marks[np.abs(positions[:, None] - marks).argmin(axis=1)])


def _snap_to_marks(row: _Row, trial: _Trial) -> Floats:
    """Each agreeing label's mark, or NaN. On a dense grid the nearest mark may be the wrong one,
    so the marks are chosen together: those that lie on one scale, and then the closest."""
    levels, centres, reach = trial.levels[trial.agree], row.centres[trial.agree], row.reach[trial.agree]
    tight = TICK_TOLERANCE * float(np.ptp(centres))
    near = [
        sorted(row.marks[np.abs(row.marks - centre) <= limit], key=lambda mark: abs(mark - centre))[:4]
        for centre, limit in zip(centres, reach, strict=True)
    ]
    ticked = [k for k, marks in enumerate(near) if marks]
    best, best_cost = np.full(len(levels), np.nan), np.inf
    for first, last in product(ticked[:2], ticked[-2:]):
        for start, end in product(near[first], near[last]):
            if first >= last or start >= end:
                continue
            expected = start + (end - start) * (levels - levels[first]) / (levels[last] - levels[first])
            marks = _nearest(row.marks, expected)
            hit = (np.abs(marks - expected) <= tight) & (np.abs(marks - centres) <= reach)
            misfit = np.where(hit, 0.5 * np.abs(marks - expected) / tight, 1.0).mean()
            cost = misfit + 0.2 * np.abs(expected - centres).mean() / row.height
            if trial.scale == "log":  # the marks between the labels tell 10 from the 9 beside it
                between = row.marks[(row.marks >= start) & (row.marks <= end)]
                cost += 10 * _off_whole_digits(np.interp(between, (start, end), levels[[first, last]])).mean()
            if cost < best_cost:
                best, best_cost = np.where(hit, marks, np.nan), cost
    return best


def _build_fit(row: _Row, trial: _Trial) -> AxisFit:
    levels, centres = trial.levels[trial.agree], row.centres[trial.agree]
    marks = _snap_to_marks(row, trial)
    hit = np.isfinite(marks)
    remarks = [trial.reading.remark] if trial.reading.remark else []
    # Any two marks fit a scale, so two prove nothing about more labels.
    if hit.sum() >= max(min(3, len(levels)), 0.4 * len(levels)):
        used, positions, slack = levels[hit], marks[hit], 0.0
    else:
        hit[:] = False
        used, positions, slack = levels, centres, UNSNAPPED_ERROR_HEIGHTS * row.height
        remarks.append("the labels stand at no ticks or grid lines, so their centres were used")
    slope, intercept = _fit_line(used, positions)
    error = float(np.abs(slope * used + intercept - positions).max()) + slack
    if hit.any() and not hit.all():  # a grid drawn by hand misses the scale at some of its labels
        expected = slope * levels[~hit] + intercept
        misses = np.abs([_nearest(row.marks, expected), centres[~hit]] - expected).min(axis=0)
        error = max(error, float(misses.max()))
    values = np.array(trial.reading.values, dtype=float)[trial.agree]
    start, end = ((float(slope * levels[k] + intercept), float(values[k])) for k in (0, -1))
    extent = (float(values.min()), float(values.max()))
    axis = Axis(trial.scale, (start, end), "", error, row.horizontal, extent, tuple(values.tolist()))
    for label, centre, agrees in zip(row.labels, row.centres, trial.agree, strict=True):
        if not agrees:
            there = float(axis.value_at(centre))
            remarks.append(f"the label {label.text!r} disagrees with the others, which put {there:.3g} there")
    labels = tuple(label for label, agrees in zip(row.labels, trial.agree, strict=True) if agrees)
    doubts = list(_find_doubts(row, axis, labels))
    if not hit.any() and _are_slanted(labels):
        doubts.append("the labels are slanted and stand at no ticks, so the places they mark are unknown")
    return AxisFit(axis, tuple(remarks), tuple(doubts), labels, int(hit.sum()))


def _find_doubts(row: _Row, axis: Axis, labels: Sequence[Text]) -> Iterator[str]:
    outvoted = len(row.labels) - len(labels)
    if outvoted > MAX_OUTVOTED_SHARE * len(row.labels):
        yield f"{outvoted} of {len(row.labels)} tick labels disagree with the scale"
    is_settled = (axis.scale == "log" and _are_powers(labels)) or min(axis.ticks) <= 0
    is_shown = len(labels) == 2 and _marks_show_scale(row.marks, axis)
    # A log grid bears out the ratio of two labels that OCR read.
    if len(labels) == 2 and not (
        (is_shown and axis.scale == "log") if labels[0].ocr else is_settled or is_shown
    ):
        yield "only two tick labels were read, so nothing checks them or tells linear from log"
    if any(re.fullmatch(r"0\d+", t.text) for t in labels) and not any(tick % 1 for tick in axis.ticks):
        yield "labels that begin with 0 are dates, or numbers that have lost their first digit"
    share = axis.error / abs(axis.anchors[1][0] - axis.anchors[0][0])
    if share > MAX_ERROR_SHARE:
        yield f"the tick labels fit a {axis.scale} scale only to {share:.1%} of its length"


def _marks_show_scale(marks: Floats, axis: Axis) -> bool:
    """Whether the marks between two labels are spaced as the axis's scale would have them."""
    (start, _), (end, _) = axis.anchors
    margin = TICK_TOLERANCE * (end - start)
    inner = marks[(marks > start + margin) & (marks < end - margin)]
    if len(inner) < 2:
        return False
    if axis.scale == "linear":
        return bool(np.ptp(np.diff([start, *inner, end])) < 2 * margin)
    off = _off_whole_digits(np.log10(axis.value_at(inner)))
    return bool((off < 0.013).all() or (off < 0.002).sum() >= max(5, len(inner) / 2))


def _off_whole_digits(logarithms: Floats) -> Floats:
    """How far each lies from the nearest of 1, 2, … 9 times a power of ten, in decades."""
    return np.asarray(np.abs(logarithms[:, None] % 1 - np.log10(np.arange(1, 11))).min(axis=1))
