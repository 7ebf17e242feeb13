"""Tick labels that are set beside their lines, such as just above them, rather than centred on them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes.calibrate import AxisFit, fit_axis
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.runs import lines_beside, middle_of, usual_height
from beltpipe.charts.model import Floats, Text
from beltpipe.page import boxes

MIN_LABELS = 3
# In text heights: how far labels may be set off, and how much that may differ among them.
MAX_OFFSET_HEIGHTS = 2.0
UNEVEN_HEIGHTS = 0.5
# A grid often runs on for half a step at each end.
MAX_OFFSET_STEPS = 0.4
# Lines on the other side are rivals unless they are this much further off.
RIVAL_RATIO = 1.5


def fit_offset_labels(run: Sequence[Text], rules: Rules, horizontal: bool, has_marks: bool) -> AxisFit | None:
    """Where the labels have marks of their own, only the two ends of the grid can overrule those."""
    height, middles = usual_height(run), np.array([middle_of(label, horizontal) for label in run])
    lines = lines_beside(run, rules, horizontal)
    marks = np.unique(lines.at)
    if len(run) < MIN_LABELS or len(marks) < len(run):
        return None
    reach = min(MAX_OFFSET_HEIGHTS * height, 0.7 * float(np.diff(middles).min()))
    options = []
    for mark in marks[np.abs(marks - middles[len(run) // 2]) < reach]:
        places = middles + mark - middles[len(run) // 2]
        own = marks[np.abs(places[:, None] - marks).argmin(axis=1)]
        offset = float(np.mean(own - middles))
        spans_grid = max(own[0] - marks[0], marks[-1] - own[-1]) < 0.2 * height
        may_overrule = spans_grid or _lacks_one_end(own, marks, offset, 0.2 * height)
        if np.abs(own - middles - offset).max() < UNEVEN_HEIGHTS * height and (may_overrule or not has_marks):
            options.append((not spans_grid, abs(offset), offset, own.tolist()))
    if not options:
        return None
    (is_inner, distance, offset, own), *others = sorted(options)
    if distance < UNEVEN_HEIGHTS * height and has_marks:
        return None
    fit = fit_axis(run, own, horizontal, offset)
    if not fit or fit.snapped < len(fit.labels) - 1 or not fit.snapped:
        return None
    if is_inner and (has_marks or (others and others[0][1] < RIVAL_RATIO * distance)):
        if (lines.cover(*boxes.span(run[0].bbox, not horizontal)) > 0.9).mean() > 0.5:
            return None  # the cells of a ruled table
        doubt = "its labels stand among the grid's lines, and may belong to those on either side"
        return replace(fit, doubts=(*fit.doubts, doubt))
    return replace(fit, warnings=(*fit.warnings, "its labels are set beside their lines, which were used"))


def _lacks_one_end(own: Floats, marks: Floats, offset: float, slack: float) -> bool:
    """Whether the labels' lines start at one end of the grid, and stop a whole step short of the other."""
    step = float(np.diff(own).mean())
    less, more = sorted((own[0] - marks[0], marks[-1] - own[-1]))
    return bool(less < slack and abs(more - step) < slack and abs(offset) < MAX_OFFSET_STEPS * step)
