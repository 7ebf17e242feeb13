"""Pair x and y scales into plots, cheapest pair first, and give each plot the further scales beside it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from beltpipe.charts.axes import panels
from beltpipe.charts.axes.calibrate import fit_axis, rescale_axis
from beltpipe.charts.axes.numbers import is_number, parse_number
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.scales import Ruler, is_regular
from beltpipe.charts.model import Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MIN_SIDE_PT = 20.0
# In text heights: how far from the frame its labels may stand, and one side scale from the next.
MAX_LABEL_DISTANCE_HEIGHTS = 5.0
MAX_SIDE_DISTANCE_HEIGHTS = 22.0
MAX_UNTICKED_DISTANCE_HEIGHTS = (14.0, 4.0)  # beside the frame; above or below it, where tables stand
MAX_UNTICKED_GAP_HEIGHTS = 3.5  # to the frame or the next scale; further off stand a neighbour's labels
_DECIMAL = re.compile(r"[-−]?\d*([.,])(?:\d{1,2}|\d{4,})")
_THOUSANDS = re.compile(r"[-−]?[1-9]\d{0,2}[.,]\d{3}")
_BORROWING_COST = 30.0
_DETACHED_COST = 12.0
_UNEVEN_COST = 7.0


@dataclass(frozen=True, eq=False)
class Plot:
    frame: Box
    x: Ruler
    y: Ruler
    sides: tuple[Ruler, ...] = ()

    @property
    def rulers(self) -> tuple[Ruler, ...]:
        return self.x, self.y, *self.sides

    @property
    def is_sound(self) -> bool:
        """Whether its scales leave no doubt that it is a chart."""
        return all(r.ticked and len(r.labels) > 2 and not self.borrows(r) for r in (self.x, self.y))

    def borrows(self, ruler: Ruler) -> bool:
        """Whether the scale is printed beside another panel."""
        return (
            bool(ruler.labels)
            and distance_from(self.frame, ruler) > MAX_LABEL_DISTANCE_HEIGHTS * ruler.height
        )


@dataclass(frozen=True)
class Layout:
    """The scales of a figure, and the plots that they make."""

    rulers: Sequence[Ruler]
    found: Sequence[Plot]
    plots: Sequence[Plot]  # those that the hints ask for, calibrated as they say
    unread: Sequence[Box]  # frames that no scales were found for


def is_inset(small: Box, large: Box) -> bool:
    return boxes.area(small) < 0.5 * boxes.area(large) and boxes.overlap_share(small, large) > 0.8


def distance_from(frame: Box, ruler: Ruler) -> float:
    return max(boxes.span_gap(ruler.band, boxes.span(frame, not ruler.horizontal)), 0)


def find_plots(rulers: Sequence[Ruler], rules: Rules, words: Sequence[Text]) -> list[Plot]:
    """Return the plots that the scales make, in reading order, each with its side scales."""
    rulers = [
        r for r in rulers if not (_is_row_of_headings(r, rulers) or panels.heads_panels(r, rulers, rules))
    ]
    across, up = ([r for r in rulers if r.horizontal == way] for way in (True, False))
    options = [Plot(_frame(x, y), x, y) for x, y in product(across, up)]
    costs = [(_pairing_cost(plot, rules, words), plot) for plot in options]
    plots: list[Plot] = []
    for cost, plot in sorted(costs, key=lambda pair: pair[0]):
        if (
            math.isfinite(cost)
            and not any(_clash(plot, other) for other in plots)
            and not _is_table(plot, words)
        ):
            plots.append(plot)
    frames = [plot.frame for plot in plots]
    spare = [_snap_to_grid(ruler, rulers, plots, rules) for ruler in rulers]
    spare = [r for r in spare if not _is_accident(r, words) and not panels.opens_a_panel(r, frames, rules)]
    plots = [_settle_decimal_marks(plot) for plot in assign_side_scales(plots, spare)]
    return sorted(plots, key=lambda plot: (round(plot.frame[1] / MIN_SIDE_PT), plot.frame[0]))


def _snap_to_grid(ruler: Ruler, rulers: Sequence[Ruler], plots: Sequence[Plot], rules: Rules) -> Ruler:
    """Fit a scale with no ticks of its own to the grid lines of the plot that it stands beside."""
    is_inside = any(boxes.overlap_share(plot.frame, ruler.bbox) > 0.2 for plot in plots)
    beside = [plot.frame for plot in plots] + [
        r.bbox for r in rulers if r is not ruler and r.horizontal == ruler.horizontal
    ]
    is_apart = all(boxes.box_gap(box, ruler.bbox) > MAX_UNTICKED_GAP_HEIGHTS * ruler.height for box in beside)
    if ruler.ticked or is_inside or is_apart or not is_regular(ruler.labels):
        return ruler
    lines = rules.along(not ruler.horizontal)
    for frame in (plot.frame for plot in plots):
        if distance_from(frame, ruler) < MAX_UNTICKED_DISTANCE_HEIGHTS[ruler.horizontal] * ruler.height:
            low, high = boxes.span(boxes.grow(frame, 1), ruler.horizontal)
            is_grid = lines.cover(*boxes.span(frame, not ruler.horizontal)) > 0.5
            marks = lines.at[is_grid & (lines.at > low) & (lines.at < high)]
            fit = fit_axis(ruler.labels, marks.tolist(), ruler.horizontal)
            if fit and fit.snapped == len(ruler.labels) and not fit.doubts:
                return replace(ruler, fit=fit, ticked=True)
    return ruler


def _settle_decimal_marks(plot: Plot) -> Plot:
    """Read labels such as 1,025 by the decimal mark that the plot's other labels show."""
    texts = [label.text for ruler in plot.rulers for label in ruler.fit.labels]
    proven = {match[1] for text in texts if (match := _DECIMAL.fullmatch(text))}

    def settled(ruler: Ruler) -> Ruler:
        fit, own = ruler.fit, [label.text for label in ruler.fit.labels if label.text != "0"]
        if not all(_THOUSANDS.fullmatch(text) for text in own) or not own:
            return ruler
        if len(proven) == 1:
            largest = max(abs(parse_number(text, *proven) or 0) for text in own)
            axis = rescale_axis(fit.axis, largest / max(map(abs, fit.axis.ticks)))
            return replace(ruler, fit=replace(fit, axis=axis, warnings=()))
        if all(text.endswith("00") for text in own):
            return ruler
        doubt = f"nothing tells whether the label {own[0]} has a decimal mark or a thousands mark"
        return replace(ruler, fit=replace(fit, doubts=(*fit.doubts, doubt)))

    return Plot(plot.frame, settled(plot.x), settled(plot.y), tuple(map(settled, plot.sides)))


def _is_accident(ruler: Ruler, words: Sequence[Text]) -> bool:
    """In a long column of curves' names, a few lie on some scale by chance."""
    if ruler.fit.snapped < min(len(ruler.fit.labels), 0.85 * len(ruler.labels)):
        return True
    x0, top, x1, bottom = ruler.bbox
    low, high = ruler.reach
    strip = (low, top, high, bottom) if ruler.horizontal else (x0, low, x1, high)
    numbers = [w for w in words if boxes.holds(strip, boxes.centre(w.bbox)) and is_number(w.text, w.ocr)]
    return len(numbers) - len(ruler.fit.labels) > max(1, len(numbers) / 3)


def _ends_at_labels(ruler: Ruler) -> bool:
    return bool(np.abs(np.subtract(ruler.reach, ruler.labelled)).max() < 1)


def _frame(x: Ruler, y: Ruler) -> Box:
    (x0, x1), (top, bottom) = _reach(x, y), _reach(y, x)
    return x0, top, x1, bottom


def _reach(ruler: Ruler, other: Ruler) -> tuple[float, float]:
    """An axis line that is trimmed to its ticks and stands apart has data beyond its ends."""
    low, high = ruler.reach
    if other.line_at is None or ruler.line_at is None or not _ends_at_labels(ruler) or not other.ticked:
        return low, high
    gap = max(low - other.line_at, other.line_at - high)
    meets = other.reach[0] - 1 < ruler.line_at < other.reach[1] + 1
    if not 1 < gap < 1.2 * ruler.step or (meets and _ends_at_labels(other)):
        return low, high
    beyond = max(gap, ruler.step / 2)
    return (low - gap, high + beyond) if other.line_at < low else (low - beyond, high + gap)


def _clash(plot: Plot, other: Plot) -> bool:
    if boxes.overlap_share(plot.frame, other.frame) < 0.2:
        return False
    small, large = sorted((boxes.area(plot.frame), boxes.area(other.frame)))
    labels = {*plot.x.labels, *plot.y.labels}
    is_own = small < 0.4 * large and labels.isdisjoint({*other.x.labels, *other.y.labels})
    # The labels at the ends of curves, along two sides of the frame, make no inset.
    is_own &= (np.abs(np.subtract(plot.frame, other.frame)) < 0.5).sum() < 2
    return not is_own or any(
        p.borrows(r) or not r.ticked
        for p in (plot, other)
        for r in (p.x, p.y)
        if small == boxes.area(p.frame)
    )


def _pairing_cost(plot: Plot, rules: Rules, words: Sequence[Text]) -> float:
    """Lower for a likelier pair: labels close by, on the left and below, at ticks, around a large frame."""
    x0, top, x1, bottom = plot.frame
    if min(x1 - x0, bottom - top) < MIN_SIDE_PT or len(set(plot.x.labels) & set(plot.y.labels)) > 1:
        return math.inf
    cost = -4 * math.log(boxes.area(plot.frame))
    cost += _DETACHED_COST * ((x0, x1, top, bottom) != (*plot.x.reach, *plot.y.reach))
    for ruler in (plot.x, plot.y):
        if not ruler.labels:
            continue
        low, high = boxes.span(plot.frame, not ruler.horizontal)
        middle = sum(ruler.band) / 2
        if plot.borrows(ruler):
            anchored = all(r.fit.snapped or r.line_at is not None for r in (plot.x, plot.y))
            if not (anchored and panels.may_borrow(plot.frame, ruler, rules, words)):
                return math.inf
            cost += _BORROWING_COST + distance_from(plot.frame, ruler) / (high - low)
        else:
            cost += distance_from(plot.frame, ruler) / ruler.height
        if not ruler.fit.snapped and ruler.line_at is None and ruler.fit.doubts:
            return math.inf
        if low + ruler.height < middle < high - ruler.height:
            if not ruler.fit.snapped and not _lies_on_its_line(ruler, plot):
                return math.inf
            cost += 6
        elif (middle < low + ruler.height) == ruler.horizontal:
            cost += 4
        detached = ruler.line_at is not None and not low - ruler.height < ruler.line_at < high + ruler.height
        cost += 4 * detached + 6 * (not ruler.fit.snapped) + 6 * bool(ruler.fit.doubts)
        # The numbers of points that lie on an axis stand across its line.
        cost += 8 * (
            ruler.band[0] + ruler.height / 4 < (ruler.line_at or -math.inf) < ruler.band[1] - ruler.height / 4
        )
        cost += _UNEVEN_COST * bool(ruler.fit.axis.marks)
    return cost


def _lies_on_its_line(ruler: Ruler, plot: Plot) -> bool:
    """A spreadsheet sets its x labels under the line y = 0, with no ticks."""
    other = plot.y if ruler is plot.x else plot.x
    zero = other.fit.axis.position_of(0) if other.fit.axis.scale == "linear" else math.inf
    return other.ticked and not ruler.fit.doubts and abs(sum(ruler.band) / 2 - float(zero)) < 3 * ruler.height


def _is_table(plot: Plot, words: Sequence[Text]) -> bool:
    """Scales with little to show for themselves, around a field that is full of numbers."""
    if all(ruler.ticked and not ruler.fit.doubts for ruler in (plot.x, plot.y)):
        return False
    if len(plot.x.labels) == len(plot.y.labels) == 2 and plot.x.fit.doubts and plot.y.fit.doubts:
        return sum(boxes.holds(plot.frame, boxes.centre(word.bbox)) for word in words) > 4
    if not any(ruler.ticked or ruler.line_at is not None for ruler in (plot.x, plot.y)):
        return True
    inside = sum(boxes.holds(plot.frame, boxes.centre(word.bbox)) and is_number(word.text) for word in words)
    return inside > 2 * (len(plot.x.labels) + len(plot.y.labels))


def assign_side_scales(plots: list[Plot], rulers: Sequence[Ruler]) -> list[Plot]:
    """Hand each spare scale to the nearest plot that it runs along, working outwards."""
    used = {label for plot in plots for label in (*plot.x.labels, *plot.y.labels)}
    spare = [r for r in rulers if r.ticked and used.isdisjoint(r.fit.labels)]
    # Any two numbers of a heading stand near the ticks of the frame's top.
    spare = [r for r in spare if not r.horizontal or len(r.labels) > 2]
    plots = list(plots)
    while spare and plots:
        distance, k, ruler = min(
            ((_side_distance(plot, ruler), k, ruler) for k, plot in enumerate(plots) for ruler in spare),
            key=lambda option: option[0],
        )
        if distance > MAX_SIDE_DISTANCE_HEIGHTS:
            break
        spare.remove(ruler)
        sides = sorted(
            (*plots[k].sides, ruler),
            key=lambda side: (side.horizontal, side.band),
        )
        plots[k] = replace(plots[k], sides=tuple(sides))
    return plots


def _is_row_of_headings(ruler: Ruler, others: Sequence[Ruler]) -> bool:
    """Numbers that head upright scales stand in a row, each at the end of a line, as a scale's labels do."""
    if not ruler.horizontal or (len(ruler.labels) == 2 and not ruler.fit.doubts):
        return False
    columns = [
        other.band
        for other in others
        if not other.horizontal
        and other.ticked
        and boxes.span_gap(other.reach, ruler.band) < other.reach[1] - other.reach[0]
    ]
    heads = [
        any(boxes.span_gap(boxes.span(label.bbox, True), column) < 1.5 * ruler.height for column in columns)
        for label in ruler.labels
    ]
    return sum(heads) > 0.7 * len(heads)


def _side_distance(plot: Plot, ruler: Ruler) -> float:
    start, end = ruler.labelled
    alongside = -boxes.span_gap(ruler.labelled, boxes.span(plot.frame, ruler.horizontal))
    # With no line of their own, numbers that run on far past the frame belong to the page.
    if alongside < (0.75 if ruler.line_at is None else 0.5) * (end - start):
        return math.inf
    # Among the curves, a legend's samples and the grid would pass for ticks and a line.
    if boxes.encloses(plot.frame, ruler.bbox) and (
        ruler.line_at is None or ruler.fit.doubts or not _ends_at_labels(ruler)
    ):
        return math.inf
    own = [main for main in (plot.x, plot.y) if main.labels and not plot.borrows(main)]
    gaps = [
        boxes.span_gap(ruler.band, side.band)
        for side in (*own, *plot.sides)
        if side.horizontal == ruler.horizontal
    ]
    distance = min([distance_from(plot.frame, ruler), *gaps]) / max(
        r.height for r in (ruler, plot.y) if r.labels
    )
    # Further x scales stand close under the first; a row of numbers far below belongs to a table.
    return distance * (3 if ruler.horizontal else 1)
