"""Apply the user's hints to the plots: a region, and the calibration of one axis or both."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes.calibrate import AxisFit
from beltpipe.charts.axes.plots import Plot, assign_side_scales, distance_from
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.scales import MAX_TICK_PT, Ruler
from beltpipe.charts.model import Axis, Hints
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# How far the known positions may lie outside their frame, as a share of the distance between them.
ANCHOR_SLACK = 0.1


def is_wanted(frame: Box, hints: Hints) -> bool:
    """Whether a frame lies in the hinted region, and holds the hinted calibration's positions."""
    if hints.region and boxes.overlap_share(frame, hints.region) < 0.5:
        return False
    for axis in filter(None, (hints.x, hints.y)):
        (start, end), (low, high) = _between_anchors(axis), boxes.span(frame, axis.horizontal)
        if -boxes.span_gap((start, end), (low, high)) < (1 - 2 * ANCHOR_SLACK) * min(end - start, high - low):
            return False
    return True


def _between_anchors(axis: Axis) -> tuple[float, float]:
    (start, _), (end, _) = axis.anchors
    return min(start, end), max(start, end)


def apply_hints(
    plots: Sequence[Plot], frames: Sequence[Box], rulers: Sequence[Ruler], rules: Rules, hints: Hints
) -> list[Plot]:
    """Return the plots that the hints ask for, with the calibration that they give."""
    wanted = [plot for plot in plots if is_wanted(plot.frame, hints)]
    if not hints.x and not hints.y:
        return wanted
    if wanted:
        if hints.x and hints.y:
            wanted = [max(wanted, key=lambda plot: _measure_overlap(plot.frame, hints))]
        return [replace(p, x=_override_axis(p.x, hints.x), y=_override_axis(p.y, hints.y)) for p in wanted]
    options = [frame for frame in frames if is_wanted(frame, hints)] or (
        [hints.region] if hints.region else []
    )
    if hints.x and hints.y:
        options = (
            [max(options, key=lambda box: _measure_overlap(box, hints))]
            if options
            else [_find_frame_around(hints.x, hints.y, rules)]
        )
    pairs = [
        (box, _choose_ruler(hints.x, box, rulers, True), _choose_ruler(hints.y, box, rulers, False))
        for box in options
    ]
    return assign_side_scales([Plot(box, x, y) for box, x, y in pairs if x and y], rulers)


def _measure_overlap(frame: Box, hints: Hints) -> float:
    assert hints.x and hints.y
    (x0, x1), (top, bottom) = _between_anchors(hints.x), _between_anchors(hints.y)
    box = (x0, top, x1, bottom) if hints.x.horizontal else (top, x0, bottom, x1)
    return boxes.area(boxes.intersection(frame, box)) / boxes.area(boxes.union([frame, box]))


def _override_axis(ruler: Ruler, axis: Axis | None) -> Ruler:
    if not axis:
        return ruler
    return replace(ruler, fit=AxisFit(axis, labels=ruler.fit.labels, snapped=ruler.fit.snapped), given=True)


def _choose_ruler(axis: Axis | None, frame: Box, rulers: Sequence[Ruler], horizontal: bool) -> Ruler | None:
    reach = boxes.span(frame, horizontal)
    along = [r for r in rulers if r.horizontal == horizontal and boxes.span_gap(r.labelled, reach) < 0]
    near = [r for r in along if distance_from(frame, r) < 5 * r.height]
    found = min(near, key=lambda ruler: distance_from(frame, ruler), default=None)
    if not axis:
        return found
    return _override_axis(found, axis) if found else Ruler(AxisFit(axis), (), reach, None, given=True)


def _find_frame_around(x: Axis, y: Axis, rules: Rules) -> Box:
    """The box between the known positions, widened along the lines that run through it."""
    across, up = (_between_anchors(axis) for axis in ((x, y) if x.horizontal else (y, x)))
    reaches = []
    for horizontal, (start, end), (low, high) in ((True, across, up), (False, up, across)):
        lines, crossing = rules.along(horizontal), rules.along(not horizontal)
        slack = 3 * ANCHOR_SLACK * (high - low)
        through = (lines.cover(start, end) > 0.95) & (lines.at > low - slack) & (lines.at < high + slack)
        if through.any():
            start, end = min(start, np.median(lines.start[through])), max(end, np.median(lines.end[through]))
        # A tick in line with the grid makes it look longer.
        sides = crossing.at[crossing.cover(low, high) > 0.95]
        start = min(sides[(sides > start - 1) & (sides < start + MAX_TICK_PT)], default=start)
        end = max(sides[(sides < end + 1) & (sides > end - MAX_TICK_PT)], default=end)
        reaches.append((start, end))
    (x0, x1), (top, bottom) = reaches
    return float(x0), float(top), float(x1), float(bottom)
