"""When a panel may be read on a scale that is printed beside another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.runs import middle_of
from beltpipe.charts.axes.scales import MAX_TICK_PT, Ruler
from beltpipe.charts.model import Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MIN_PANEL_HEIGHTS = 6.0


def may_borrow(frame: Box, ruler: Ruler, rules: Rules, words: Sequence[Text]) -> bool:
    """A panel shares its neighbour's scale if it is as long, has the same ticks, and no labels of its own."""
    low, high = boxes.span(frame, not ruler.horizontal)
    lines, marks = rules.along(ruler.horizontal), rules.along(not ruler.horizontal)
    inside = (lines.at > low - 1) & (lines.at < high + 1)
    if not (inside & (lines.cover(*ruler.reach) > 0.95)).any():
        return False
    own_marks = marks.at[marks.distance_to(low, high) < 1]
    ticks = ruler.fit.axis.position_of(ruler.fit.axis.ticks)
    if not len(own_marks):
        return False
    if ruler.fit.snapped and np.abs(ticks[:, None] - own_marks).min(axis=1).max() > 0.5:
        return False
    return not _has_own_labels(frame, ruler, words)


def opens_a_panel(ruler: Ruler, frames: Sequence[Box], rules: Rules) -> bool:
    """Whether long lines run from the scale away from its labels, and into none of the known frames."""
    lines, (low, high) = rules.along(not ruler.horizontal), ruler.reach
    leaving = (lines.distance_to(*ruler.band) < 2 * MAX_TICK_PT) & (lines.cover(*ruler.band) < 0.5)
    leaving &= (lines.end - lines.start > MIN_PANEL_HEIGHTS * ruler.height) & (
        abs(lines.at - (low + high) / 2) < (high - low) / 2 + 1
    )
    for frame in frames:
        if boxes.span_gap(boxes.span(frame, ruler.horizontal), ruler.labelled) < 0:
            leaving &= lines.distance_to(*boxes.span(frame, not ruler.horizontal)) > ruler.height
    return bool(leaving.sum() > 1)


def heads_panels(ruler: Ruler, rulers: Sequence[Ruler], rules: Rules) -> bool:
    """Numbers that each stand in a box of their own, over panels that have a proper scale."""
    if ruler.fit.snapped:
        return False
    across = rules.along(not ruler.horizontal)
    walls = across.at[across.cover(*ruler.band) > 0.99]
    cells = np.searchsorted(np.sort(walls), [middle_of(label, ruler.horizontal) for label in ruler.labels])
    return len(set(cells)) == len(cells) and any(
        other.ticked
        and other.horizontal == ruler.horizontal
        and boxes.span_gap(other.reach, ruler.reach) < 0
        and other.labelled[1] - other.labelled[0] < ruler.step
        for other in rulers
    )


def _has_own_labels(frame: Box, ruler: Ruler, words: Sequence[Text]) -> bool:
    (start, end), room = ruler.reach, 2.5 * ruler.height
    strip = (
        (start, frame[3], end, frame[3] + room)
        if ruler.horizontal
        else (frame[0] - room, start, frame[0], end)
    )
    own: list[Text] = []
    for word in (w for w in words if boxes.overlap_share(strip, w.bbox) > 0.2):
        if own and boxes.box_gap(own[-1].bbox, word.bbox) < 0.6 * ruler.height:  # a panel's heading
            own[-1] = replace(word, bbox=boxes.union([own[-1].bbox, word.bbox]))
        else:
            own.append(word)
    ticks = ruler.fit.axis.position_of(ruler.fit.axis.ticks)
    at_ticks = [w for w in own if np.abs(ticks - middle_of(w, ruler.horizontal)).min() < ruler.height]
    return len(at_ticks) >= max(2, len(ticks) / 2)
