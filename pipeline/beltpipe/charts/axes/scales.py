"""The numbered scales of a page: rows and columns of tick labels, each with its ticks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from beltpipe.charts.axes.calibrate import AxisFit, fit_axis
from beltpipe.charts.axes.numbers import is_misplaced_mark, parse_labels
from beltpipe.charts.axes.offset_labels import fit_offset_labels
from beltpipe.charts.axes.rules import Lines, Rules
from beltpipe.charts.axes.runs import (
    MAX_TICK_DISTANCE_HEIGHTS,
    find_rows,
    find_runs,
    middle_of,
    tick_distance,
    usual_height,
)
from beltpipe.charts.axes.uneven import fit_uneven
from beltpipe.charts.model import Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MAX_TICK_PT = 7.0
MIN_EVEN_SHARE = 0.7
# In text heights: labels this near their marks are centred on them; further aside, other marks are tried too.
CENTRED_HEIGHTS = 0.2
ASIDE_HEIGHTS = 0.5
MAJOR_TICK_EXCESS_PT = 0.4
# A scale's line may run on past its last label by this many steps.
MAX_OVERRUN_STEPS = 2.0


@dataclass(frozen=True, eq=False)
class Ruler:
    """A scale where it stands on the page."""

    fit: AxisFit
    labels: tuple[Text, ...]  # outvoted ones too
    reach: tuple[float, float]  # the ends of its line
    line_at: float | None  # where its line stands, if it has one
    ticked: bool = False  # its labels stand at the ends of ticks or grid lines
    given: bool = False  # calibrated by a hint
    graduated: tuple[float, ...] = ()  # the places of its ticks beyond the labelled ones

    @property
    def horizontal(self) -> bool:
        return self.fit.axis.horizontal

    @cached_property
    def bbox(self) -> Box:
        return boxes.union(label.bbox for label in self.labels)

    @cached_property
    def band(self) -> tuple[float, float]:
        """The strip that the labels fill, across the scale."""
        return boxes.span(self.bbox, not self.horizontal)

    @cached_property
    def height(self) -> float:
        return usual_height(self.labels)

    @cached_property
    def step(self) -> float:
        """The widest distance from one label to the next."""
        return float(np.diff([middle_of(label, self.horizontal) for label in self.labels]).max())

    @property
    def labelled(self) -> tuple[float, float]:
        (start, _), (end, _) = self.fit.axis.anchors
        return min(start, end), max(start, end)


def find_rulers(words: Sequence[Text], rules: Rules) -> list[Ruler]:
    """Return each row or column of numbers that lies on a linear, log or stepped scale."""
    return [ruler for horizontal in (True, False) for ruler in _find_rulers_along(words, rules, horizontal)]


def _find_rulers_along(words: Sequence[Text], rules: Rules, horizontal: bool) -> list[Ruler]:
    rulers: list[Ruler] = []
    taken: set[tuple[float, float]] = set()
    rows = find_rows(words, rules, horizontal)
    for run in find_runs(rows, rules, horizontal):
        if taken.isdisjoint(label.bbox[:2] for label in run) and (
            ruler := _fit_ruler(run, rules, horizontal)
        ):
            for other in [other for other in rulers if _carries_on(other, ruler)]:
                labels = sorted({*other.labels, *run}, key=lambda label: middle_of(label, horizontal))
                whole = _fit_ruler(labels, rules, horizontal)
                if whole and len(whole.fit.labels) >= len(other.fit.labels) + len(ruler.fit.labels):
                    rulers.remove(other)
                    ruler, run = whole, whole.labels
            rulers.append(ruler)
            taken.update(label.bbox[:2] for label in ruler.fit.labels)
    for row in sorted(rows, key=len, reverse=True):
        parts = [ruler for ruler in rulers if not set(row).isdisjoint(ruler.labels)]
        if ruler := _fit_uneven_ruler(row, parts, rules, horizontal):
            rulers = [other for other in rulers if other not in parts] + [ruler]
    return [_split_shared_line(ruler, rulers, rules) for ruler in rulers]


def _fit_uneven_ruler(
    row: Sequence[Text], parts: Sequence[Ruler], rules: Rules, horizontal: bool
) -> Ruler | None:
    """The whole row as one scale, unless an even one holds it but for a misprint or a rough drawing."""
    if any(part.fit.axis.marks for part in parts):
        return None
    main = max(parts, key=lambda part: len(part.fit.labels), default=None)
    is_left = not main or bool(main.fit.doubts) or _leaves_an_end(row, main)
    if not is_left and any(part.fit.snapped >= MIN_EVEN_SHARE * len(row) for part in parts):
        return None
    fit = fit_uneven(row, rules, horizontal, on_grid=is_left and main is not None)
    if not fit or (main and not fit.axis.marks and fit.snapped <= main.fit.snapped):
        return None
    ruler = Ruler(fit, fit.labels, (0, 0), None, ticked=True)
    ruler = _find_axis_line(ruler, _find_ticks(ruler, rules), rules)
    if main and fit.breaks:
        ends = [end for part in (ruler, *parts) for end in part.reach]
        ruler = replace(ruler, reach=(min(ends), max(ends)), line_at=main.line_at)
    return ruler if ruler.line_at is not None else None


def _leaves_an_end(row: Sequence[Text], ruler: Ruler) -> bool:
    """Whether two labels in a row are off the scale at one end, by more than a lost point or zero."""
    middles = [middle_of(label, ruler.horizontal) + ruler.fit.offset for label in row]
    values = parse_labels([label.text for label in row], row[0].ocr)[0].values
    start, end = ruler.labelled
    off = [
        at
        for label, at, value in zip(row, middles, values, strict=True)
        if label not in ruler.fit.labels and not is_misplaced_mark(value, float(ruler.fit.axis.value_at(at)))
    ]
    return max(sum(at < start for at in off), sum(at > end for at in off)) > 1


def _carries_on(ruler: Ruler, other: Ruler) -> bool:
    """One scale seems two where some labels are overprinted, or are set in a second row for want of room."""
    if boxes.span_gap(ruler.band, other.band) > ruler.height or boxes.span_gap(ruler.reach, other.reach) > -1:
        return False
    long, short = (r.fit.axis for r in sorted((ruler, other), key=lambda r: r.labelled[0] - r.labelled[1]))
    with np.errstate(all="ignore"):
        misses = np.abs(long.position_of(short.ticks) - short.position_of(short.ticks))
    return bool(misses.max() < 1 + long.error + short.error)


def _find_marks(run: Sequence[Text], rules: Rules, horizontal: bool) -> list[list[float]]:
    """The lines that end near the labels, on their one side: the major ticks, all ticks, and the grid too."""
    height = usual_height(run)
    distances = np.array([tick_distance(label, rules, horizontal) for label in run])
    distances = distances[np.abs(distances) < MAX_TICK_DISTANCE_HEIGHTS * height]
    if len(distances) < max(2, 0.4 * len(run)):
        return []
    side = 1 if np.median(distances) > 0 else -1
    edge = float(np.median([boxes.span(label.bbox, not horizontal)[side > 0] for label in run]))
    lines = rules.along(not horizontal)
    rooms = (np.quantile(np.abs(distances), 0.25) + 0.2 * height, np.median(np.abs(distances)) + height)
    strips = (sorted((edge + side * 0.1 * height, edge + side * room)) for room in rooms)
    ticks, grid = (lines.distance_to(*strip) == 0 for strip in strips)
    lengths = lines.end - lines.start
    major = ticks & (lengths > np.median(lengths[ticks] if ticks.any() else 0) + MAJOR_TICK_EXCESS_PT)
    tiers = (major, ticks, grid) if major.sum() >= len(run) > 2 else (ticks, grid)
    return [lines.at[tier].tolist() for tier in tiers]


def is_regular(run: Sequence[Text]) -> bool:
    """Whether the labels rise by equal steps or factors, which a table's numbers seldom do."""
    if len(run) > 3 and all(re.search("10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+$", label.text) for label in run):
        return True  # a log axis labels some of its minor steps too
    for reading in parse_labels([label.text for label in run], run[0].ocr):
        values = np.array(reading.values, dtype=float)
        with np.errstate(all="ignore"):
            for steps in (np.diff(values), np.diff(np.log(values))):
                if len(steps) > 1 and np.isclose(steps, np.median(steps), rtol=0.01, atol=0).mean() > 0.55:
                    return True
    return False


def _fit(run: Sequence[Text], rules: Rules, horizontal: bool) -> AxisFit | None:
    regular = is_regular(run)
    fits = []
    for marks in _find_marks(run, rules, horizontal) or ([[]] if regular else []):
        fit = fit_axis(run, marks, horizontal)
        if not fit:
            return None
        fits.append(fit)
        # On a log axis the minor ticks at 9 fit as well as the major ones beside them, so all are tried.
        if fit.snapped == len(fit.labels) and not fit.doubts and fit.axis.scale == "linear":
            if _offset_heights(fit) < CENTRED_HEIGHTS:
                return fit
            if _offset_heights(fit) < ASIDE_HEIGHTS:
                break
    if regular and not any(fit.snapped for fit in fits):
        return fit_axis(run, [], horizontal)
    usable = [fit for fit in fits if fit.snapped or regular or len(fit.labels) > 5]
    return max(usable, key=lambda fit: (fit.snapped, -len(fit.doubts), -_offset_heights(fit)), default=None)


def _offset_heights(fit: AxisFit) -> float:
    """How far the labels' middles stand from the places that they were given."""
    middles = [middle_of(label, fit.axis.horizontal) for label in fit.labels]
    return float(np.abs(fit.axis.position_of(fit.axis.ticks) - middles).mean()) / usual_height(fit.labels)


def _fit_ruler(run: Sequence[Text], rules: Rules, horizontal: bool) -> Ruler | None:
    fit = _fit(run, rules, horizontal)
    if fit or is_regular(run):
        has_marks = bool(fit and fit.snapped > MIN_EVEN_SHARE * len(fit.labels))
        fit = fit_offset_labels(run, rules, horizontal, has_marks) or fit
    if not fit:
        return None
    ruler = Ruler(fit, tuple(run), (0, 0), None)
    ticks = _find_ticks(ruler, rules)
    ruler = _find_axis_line(
        replace(ruler, ticked=len(ticks.at) >= max(2, 0.7 * len(fit.labels))), ticks, rules
    )
    # Any two numbers lie on some scale, and three often do.
    if len(fit.labels) == 2:
        return ruler if ruler.ticked and ruler.line_at is not None else None
    return ruler if fit.snapped or ruler.line_at is not None or len(fit.labels) > 3 else None


def _find_ticks(ruler: Ruler, rules: Rules) -> Lines:
    """For each label, the mark that points at it. A line that runs past it is a table's rule."""
    lines, (low, high) = rules.along(not ruler.horizontal), ruler.band
    distances = lines.distance_to((low + high) / 2, (low + high) / 2)
    middles = np.array([middle_of(label, ruler.horizontal) for label in ruler.labels]) + ruler.fit.offset
    through = np.abs(lines.at[:, None] - middles).min(axis=1) < 0.3 * ruler.height
    near = ((distances > 0) | (through & (len(middles) > 2))) & (
        lines.distance_to(low, high) < MAX_TICK_DISTANCE_HEIGHTS * ruler.height
    )
    near &= (lines.start < low - 0.2 * ruler.height) | (lines.end > high + 0.2 * ruler.height)
    found = []
    for position in ruler.fit.axis.position_of(ruler.fit.axis.ticks) if ruler.fit.snapped else ():
        options = np.flatnonzero(near & (np.abs(lines.at - position) <= ruler.fit.axis.error + 0.1))
        found += [options[distances[options].argmin()]] if len(options) else []
    return Lines(lines.at[found], lines.start[found], lines.end[found])


def _find_axis_line(ruler: Ruler, ticks: Lines, rules: Rules) -> Ruler:
    """Without a line of its own, a scale reaches as far as the nearest grid line does."""
    start, end = ruler.labelled
    lines = rules.along(ruler.horizontal)
    distances = np.maximum(lines.at - ruler.band[1], ruler.band[0] - lines.at)
    limit = MAX_TICK_DISTANCE_HEIGHTS * ruler.height
    near = np.flatnonzero((lines.cover(start, end) > 0.8) & (distances < max((end - start) / 2, limit)))
    # In a picture, the box of a label may hide the ends of its ticks.
    slack = max(1, ruler.labels[0].ocr * ruler.height / 2)
    touched = [
        k for k in near if (ticks.distance_to(lines.at[k], lines.at[k]) < slack).sum() > len(ticks.at) / 2
    ]
    near = np.array(touched) if touched else near
    if not len(near):
        return replace(ruler, reach=(start, end))
    nearest = near[distances[near].argmin()]
    beside = near[np.abs(lines.at[near] - lines.at[nearest]) < 2]
    low = np.clip(lines.start[beside].min(), start - MAX_OVERRUN_STEPS * ruler.step, start)
    high = np.clip(lines.end[beside].max(), end, end + MAX_OVERRUN_STEPS * ruler.step)
    line_at = float(lines.at[nearest]) if distances[nearest] < limit else None
    # A tick in line with the frame makes it look longer.
    across = rules.along(not ruler.horizontal)
    meets = across.distance_to(lines.at[nearest], lines.at[nearest]) < 1
    sides = across.at[meets & (across.end - across.start > 3 * MAX_TICK_PT)]
    low = min(sides[(sides > low - 1) & (sides < min(low + MAX_TICK_PT, start + 1))], default=low)
    high = max(sides[(sides < high + 1) & (sides > max(high - MAX_TICK_PT, end - 1))], default=high)
    # The line may run on under further panels of the same width, which have no labels.
    walls = sides[(sides > end - 1) & (sides < high - 1)]
    if len(walls) == 1 and lines.end[beside].max() > high:
        widths = (lines.end[beside].max() - low) / (walls[0] - low)
        high = walls[0] if widths > 1.5 and abs(widths - round(widths)) < 0.05 else high
    is_tick = (
        meets & (across.end - across.start < MAX_TICK_PT) & (across.at > low - 0.1) & (across.at < high + 0.1)
    )
    beyond = across.at[is_tick & ((across.at < start - 1) | (across.at > end + 1))]
    return replace(ruler, reach=(float(low), float(high)), line_at=line_at, graduated=tuple(beyond.tolist()))


def _split_shared_line(ruler: Ruler, rulers: Sequence[Ruler], rules: Rules) -> Ruler:
    """Panels that touch share one line; each scale stops at the rule between them."""
    low, high = ruler.reach
    across = rules.along(not ruler.horizontal)
    for other in rulers:
        apart = boxes.span_gap(ruler.labelled, other.labelled) > -1
        # Lattice labels its panels on alternate sides.
        in_line = boxes.span_gap(ruler.band, other.band) <= 0 or ruler.fit.axis.ticks == other.fit.axis.ticks
        if other is ruler or not apart or not in_line:
            continue
        if boxes.span_gap(ruler.reach, other.reach) > -1:
            continue
        first, second = sorted((ruler.labelled, other.labelled))
        between = (across.at > first[1] - 1) & (across.at < second[0] + 1)
        between &= across.distance_to(*ruler.band) < MAX_TICK_DISTANCE_HEIGHTS * ruler.height
        lengths = np.where(between, across.end - across.start, 0)
        border = float(across.at[lengths.argmax()]) if between.any() else (first[1] + second[0]) / 2
        low, high = (low, min(high, border)) if first == ruler.labelled else (max(low, border), high)
    return replace(ruler, reach=(low, high))
