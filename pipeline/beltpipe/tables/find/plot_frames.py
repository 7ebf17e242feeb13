"""Find the frames of drawn charts from their rules and tick labels, without reading any curve."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.find.rule_grids import (
    TOUCH_PT,
    find_rule_grids,
    group_touching_rules,
    is_tabular,
    rules_box,
)
from beltpipe.tables.primitives.area import PageArea, RulingLine, cluster_values
from beltpipe.tables.text import lexicon

MIN_FRAME_PT = 35.0
MIN_TICK_LABELS = 3
MAX_LABEL_GAP_EM = 2.5
# Further scales and titles follow each other with small gaps, out to this distance from the frame.
MAX_SCALE_GAP_EM = 1.2
MAX_MARGIN_EM = 7.0
ON_TICK_SHARE = 0.6
MIN_GRID_LINES = 4
# Curves that are drawn in tiny pieces show only as many marks.
MIN_CURVE_MARKS = 100
# A curve's box takes up at least this share of its frame's diagonal; an outlined letter's does not.
MIN_CURVE_SHARE = 0.25
# Words cover less of a plot than this, and more of a table.
MAX_TEXT_SHARE = 0.12
SAME_FRAME_SHARE = 0.5


def find_plot_frames(area: PageArea) -> list[Box]:
    """Return the boxes of rules that show two of: a vertical scale, a horizontal scale, a grid, a curve."""
    frames: list[Box] = []
    for box in sorted(_list_candidate_boxes(area), key=boxes.area, reverse=True):
        if min(boxes.size(box)) < MIN_FRAME_PT or overlaps_any(box, frames):
            continue
        part = area.within(box)
        if sum([(w.x1 - w.x0) * (w.bottom - w.top) for w in part.words]) > MAX_TEXT_SHARE * boxes.area(box):
            continue
        numbers = [word for word in area.words if lexicon.is_number(word.text)]
        scales = [labels for turn in (0, 1) if (labels := _find_scale(box, numbers, turn))]
        has_grid = _has_grid(part)
        # Some programs store a chart's curves as a picture, under or over its drawn grid.
        part.curves += [p for p in area.pictures if not (part.words and boxes.encloses(p, box))]
        is_plotted = bool(scales or has_grid) and _has_curve(part, bool(scales))
        is_plotted |= (
            has_grid and not part.words and _has_even_grid(part) and len(part.marks) > MIN_CURVE_MARKS
        )
        if is_plotted or (len(scales) + has_grid > 1 and any(_are_on_ticks(own, part) for own in scales)):
            frames.append(box)
    return frames


def find_chart_words(area: PageArea, frames: Sequence[Box]) -> list[Word]:
    """Return the words in the frames and those that label their axes, except any in a grid of its own."""
    if not frames:
        return []
    grids = [grid.box for grid in find_rule_grids(area) if is_tabular(grid)]
    grids = [
        box
        for box in grids
        if not any(boxes.overlap_share(box, f) > 0 and 2 * boxes.area(box) > boxes.area(f) for f in frames)
    ]
    words = [word for word in area.words if not any(boxes.holds(box, (word.x, word.y)) for box in grids)]
    found: list[Word] = []
    for frame in frames:
        found += [word for word in words if boxes.holds(frame, (word.x, word.y))]
        for turns in range(4):
            found += _find_axis_labels(boxes.turn_box(frame, turns), words, turns)
    return found


def _find_axis_labels(frame: Box, words: Sequence[Word], turns: int) -> Iterator[Word]:
    """Yield the words under the frame, on the page turned so, out to the first blank line."""
    x0, _, x1, bottom = frame
    placed = ((boxes.turn_box(word.box, turns), word) for word in words)
    under = [(box, word) for box, word in placed if 0 < box[3] - bottom < MAX_MARGIN_EM * word.size]
    reach = bottom
    for (left, top, right, lower), word in sorted(under, key=lambda pair: pair[0][1]):
        if x0 - MAX_LABEL_GAP_EM * word.size < (left + right) / 2 < x1 + MAX_LABEL_GAP_EM * word.size:
            if top - reach > MAX_SCALE_GAP_EM * word.size:
                return
            reach = max(reach, lower)
            yield word


def overlaps_any(box: Box, others: Sequence[Box]) -> bool:
    return any(boxes.overlap_share(box, other) > SAME_FRAME_SHARE for other in others)


def _list_candidate_boxes(area: PageArea) -> Iterator[Box]:
    """Yield the boxes of touching rules, and of horizontal grid lines that no axis line joins."""
    drawn = [[rule for rule in rules if rule.drawn] for rules in (area.horizontal, area.vertical)]
    for horizontal, vertical in (drawn, (area.horizontal, area.vertical)):
        yield from (rules_box(*group) for group in group_touching_rules(horizontal, vertical))
    stacks: dict[tuple[int, int], list[RulingLine]] = {}
    for rule in drawn[0]:
        stacks.setdefault((round(rule.start), round(rule.end)), []).append(rule)
    for rules in (stack for stack in stacks.values() if len(stack) >= MIN_GRID_LINES):
        step = sorted(b.at - a.at for a, b in pairwise(rules))[len(rules) // 2 - 1]
        for ys in cluster_values((rule.at for rule in rules), step + TOUCH_PT):
            yield rules[0].start, ys[0], rules[0].end, ys[-1]


def _find_scale(box: Box, numbers: Sequence[Word], turn: int) -> list[Word]:
    """Return a monotonic run of numbers that stands beside the box or, with `turn` 1, above or below it."""
    x0, top, x1, bottom = boxes.turn_box(box, turn)
    sides: tuple[list[Word], list[Word]] = ([], [])
    for word in numbers:
        left, upper, right, lower = boxes.turn_box(word.box, turn)
        if top - word.size < (upper + lower) / 2 < bottom + word.size:
            for side, gap in zip(sides, (x0 - right, left - x1), strict=True):
                side += [word] * (-word.size < gap < MAX_LABEL_GAP_EM * word.size)
    for labels in (side for side in sides if len(side) >= MIN_TICK_LABELS):
        placed = sorted((word.x if turn else word.y, lexicon.leading_number(word.text)) for word in labels)
        steps = [(b > a) - (b < a) for (_, a), (_, b) in pairwise(placed)]
        if 2 * abs(sum(steps)) >= len(steps) and 2 * (placed[-1][0] - placed[0][0]) > bottom - top:
            return labels
    return []


def _are_on_ticks(labels: Sequence[Word], part: PageArea) -> bool:
    """Tell whether most labels stand at the end of a rule. The headings of a table stand between rules."""
    is_on_tick = [
        any(
            abs(rule.at - at) < word.size / 3
            for rules, at in ((part.horizontal, word.y), (part.vertical, word.x))
            for rule in rules
        )
        for word in labels
    ]
    return sum(is_on_tick) > ON_TICK_SHARE * len(labels)


def _has_grid(part: PageArea) -> bool:
    """Tell whether many rules cross the box, with few words between them."""
    width, height = boxes.size(part.box)
    counts = [
        sum(2 * (rule.end - rule.start) > side for rule in rules)
        for rules, side in ((part.horizontal, width), (part.vertical, height))
    ]
    return max(counts) >= MIN_GRID_LINES and len(part.words) < max(counts[0], 2) * max(counts[1], 2)


def _has_even_grid(part: PageArea) -> bool:
    steps = (
        [b.at - a.at for a, b in pairwise(r for r in rules if r.drawn)]
        for rules in (part.horizontal, part.vertical)
    )
    return all(len(own) >= MIN_GRID_LINES - 1 and max(own) - min(own) < 1 for own in steps)


def _has_curve(part: PageArea, has_scale: bool) -> bool:
    """Tell whether a large sloping line lies in the box. Without a scale, it must cross the grid lines."""
    inner = [boxes.grow(curve, -TOUCH_PT) for curve in [*part.curves, *boxes.merge_overlapping(part.curves)]]
    return any(
        boxes.diagonal(curve) > MIN_CURVE_SHARE * boxes.diagonal(part.box)
        and boxes.encloses(boxes.grow(part.box, MIN_FRAME_PT), curve)
        and (has_scale or _measure_crossed_share(curve, part) > MIN_CURVE_SHARE)
        for curve in inner
    )


def _measure_crossed_share(curve: Box, part: PageArea) -> float:
    """Return the share of the long rules that run through the curve's box and on beyond it."""
    width, height = boxes.size(part.box)
    horizontal = [curve[1] < r.at < curve[3] for r in part.horizontal if r.end - r.start > 0.8 * width]
    vertical = [curve[0] < r.at < curve[2] for r in part.vertical if r.end - r.start > 0.8 * height]
    return (sum(horizontal) + sum(vertical)) / max(len(horizontal) + len(vertical), MIN_GRID_LINES * 2)
