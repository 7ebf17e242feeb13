"""Tick labels gathered into runs: the rows and columns of numbers that may each be one scale."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

import numpy as np

from beltpipe.charts.axes.calibrate import STRAY_HEIGHTS, STRAY_STEPS, misses_by_pair
from beltpipe.charts.axes.numbers import has_unit, is_number, parse_labels
from beltpipe.charts.axes.rules import Lines, Rules
from beltpipe.charts.model import Floats, Text
from beltpipe.page import boxes

# In text heights: how well the labels of one scale line up, and how far their ticks may be.
ALIGNED_HEIGHTS = 0.45
MAX_TICK_DISTANCE_HEIGHTS = 4.5
MAX_STRAYS_IN_A_ROW = 2
# In text heights: how near its labels a mark ends, and how wide the gap in a broken axis is at most.
MAX_MARK_GAP_HEIGHTS = 2.0
MAX_BREAK_HEIGHTS = 3.0


def find_rows(words: Sequence[Text], rules: Rules, horizontal: bool) -> list[Sequence[Text]]:
    """The numbers that line up, parted where the line beside them ends."""
    # The numbers in a legend's "Type 14" and "T = 300 K" line up as a scale's do.
    named: set[Text] = set()
    for before, word in pairwise(words):
        if _leads_to(before, word, before in named):
            named.add(word)
    words = [word for word in words if word not in named]
    numbers = [word for word in words if is_number(word.text, word.ocr) and word.text[0] not in "×·⋅"]
    lines = [
        line
        for labels in (_find_labels_with_units(words), numbers)
        for line in _group_aligned(labels, horizontal)
    ]
    return [panel for line in lines for panel in _split_by_panel(line, rules, horizontal)]


def find_runs(rows: Sequence[Sequence[Text]], rules: Rules, horizontal: bool) -> list[tuple[Text, ...]]:
    """Longest first. They may share labels."""
    runs = dict.fromkeys(run for row in rows for run in _split_into_runs(row, rules, horizontal))
    return sorted(runs, key=lambda run: (-len(run), -sum(len(label.text) for label in run)))


def _leads_to(before: Text, word: Text, is_named: bool) -> bool:
    """Whether the word carries on a name, which the word before has begun or is itself a part of."""
    if (
        not (is_named or before.text[-1:].isalpha() or before.text[-1:] in "=≤≥<>")
        or before.angle_deg
        or word.angle_deg
    ):
        return False
    height = word.line_height
    in_line = abs(before.bbox[3] - word.bbox[3]) < 0.3 * height and not has_unit(before.text)
    return in_line and 0 < word.bbox[0] - before.bbox[2] < 0.6 * height


def _find_labels_with_units(words: Sequence[Text]) -> list[Text]:
    """Labels such as 10 kHz, as one word or two, and the zeros that go with them."""
    labels = [word for word in words if has_unit(word.text)]
    for number, unit in pairwise(words):
        close = boxes.box_gap(number.bbox, unit.bbox) < 0.7 * number.line_height
        if (
            close
            and number.text[-1].isdigit()
            and unit.text[0].isalpha()
            and has_unit(number.text + unit.text)
        ):
            bbox = boxes.union([number.bbox, unit.bbox])
            labels.append(replace(number, text=f"{number.text} {unit.text}", bbox=bbox))
    bare = [w for w in words if w.text == "0" and not any(boxes.encloses(t.bbox, w.bbox) for t in labels)]
    return labels + bare


def usual_height(labels: Sequence[Text]) -> float:
    return median(label.line_height for label in labels)


def middle_of(label: Text, horizontal: bool) -> float:
    return boxes.centre(label.bbox)[not horizontal]


def _group_aligned(numbers: Sequence[Text], horizontal: bool) -> list[tuple[Text, ...]]:
    """Groups of labels that share one edge, or their middles."""
    groups: dict[tuple[Text, ...], None] = {}
    for share in (1.0, 0.0, 0.5):
        edges = [((1 - share) * n.bbox[horizontal] + share * n.bbox[horizontal + 2], n) for n in numbers]
        lines: list[list[tuple[float, Text]]] = []
        for edge, label in sorted(edges, key=lambda pair: pair[0]):
            height = label.line_height
            for line in reversed(lines[-4:]):
                alike = 0.77 < height / max(line[0][1].line_height, 1e-9) < 1.3 or label.ocr
                if alike and edge - line[len(line) // 2][0] <= ALIGNED_HEIGHTS * height:
                    line.append((edge, label))
                    break
            else:
                lines.append([(edge, label)])
        for line in lines:
            groups[tuple(sorted((n for _, n in line), key=lambda n: middle_of(n, horizontal)))] = None
    return [group for group in groups if len(group) > 1]


def lines_beside(labels: Sequence[Text], rules: Rules, horizontal: bool) -> Lines:
    """The ticks and grid lines that come close to a row of labels, from its first to its last."""
    lines, height = rules.along(not horizontal), usual_height(labels)
    box = boxes.union(label.bbox for label in labels)
    (start, end), (low, high) = boxes.span(box, horizontal), boxes.span(box, not horizontal)
    near = lines.distance_to(low, high) < MAX_MARK_GAP_HEIGHTS * height
    near &= (lines.start < low - 0.2 * height) | (lines.end > high + 0.2 * height)
    room = float(np.diff([middle_of(label, horizontal) for label in labels]).max(initial=0)) + height
    near &= (lines.at > start - room) & (lines.at < end + room)
    return Lines(lines.at[near], lines.start[near], lines.end[near])


def _axis_lines(labels: Sequence[Text], lines: Lines, horizontal: bool) -> list[int | None]:
    """For each label, which of the lines runs past it nearest."""
    height = usual_height(labels)
    low, high = boxes.span(boxes.union(label.bbox for label in labels), not horizontal)
    distances = np.maximum(lines.at - high, low - lines.at)
    beside = (distances < MAX_TICK_DISTANCE_HEIGHTS * height) & (lines.end - lines.start > 3 * height)
    middles = (middle_of(label, horizontal) for label in labels)
    options = (np.flatnonzero(beside & (lines.distance_to(at, at) < height / 2)) for at in middles)
    return [int(own[distances[own].argmin()]) if len(own) else None for own in options]


def find_interruption(pair: Sequence[Text], rules: Rules, horizontal: bool) -> tuple[float, float] | None:
    """Where the axis line stops and starts again between two labels."""
    lines = rules.along(horizontal)
    first, second = _axis_lines(pair, lines, horizontal)
    if first is None or second is None or first == second or abs(lines.at[first] - lines.at[second]) > 0.5:
        return None
    start, end = (middle_of(label, horizontal) for label in pair)
    low, high = sorted(np.clip([lines.end[first], lines.start[second]], start, end).tolist())
    return low, high


def _split_by_panel(group: Sequence[Text], rules: Rules, horizontal: bool) -> Iterator[Sequence[Text]]:
    """Split a line of labels wherever the axis line beside them ends and another panel's begins."""
    lines = rules.along(horizontal)
    lined = [(k, line) for k, line in enumerate(_axis_lines(group, lines, horizontal)) if line is not None]
    first = 0
    for (j, before), (k, line) in pairwise(lined):
        gap = lines.end[before], lines.start[line]
        is_next = line != before and abs(lines.at[line] - lines.at[before]) < 0.5
        if is_next and not _is_break(group[max(j - 1, 0) : k + 2], gap, rules, horizontal):
            yield group[first:k]
            first = k
    yield group[first:]


def _is_break(around: Sequence[Text], gap: tuple[float, float], rules: Rules, horizontal: bool) -> bool:
    """The values go on across a narrow gap, whose sides are not both closed as frames are."""
    height, marks = usual_height(around), lines_beside(around, rules, horizontal)
    walls = marks.at[marks.end - marks.start > 5 * height]
    if gap[1] - gap[0] > MAX_BREAK_HEIGHTS * height or all((np.abs(walls - end) < 0.7).any() for end in gap):
        return False
    steps = np.diff(
        np.array(parse_labels([label.text for label in around], around[0].ocr)[0].values, dtype=float)
    )
    return len(around) > 3 and bool((steps > 0).all() or (steps < 0).all())


def _split_into_runs(group: Sequence[Text], rules: Rules, horizontal: bool) -> Iterator[tuple[Text, ...]]:
    """Split a line of labels into scales by their values, for panels that touch or have no frame."""
    if len(group) < 2:
        return
    first, last = _longest_run(group, horizontal)
    if last - first < 2:
        ticked = [label for label in group if _is_ticked(label, rules, horizontal)]
        yield from pairwise(ticked)
        return
    before, after = (
        list(_split_into_runs(group[:first], rules, horizontal)),
        list(_split_into_runs(group[last + 1 :], rules, horizontal)),
    )
    others = {label for run in before + after for label in run}
    step = (middle_of(group[last], horizontal) - middle_of(group[first], horizontal)) / (last - first)

    def is_misprint(k: int, neighbour: int) -> bool:
        # A 0 that stands a little off is the one that both axes share.
        if not 0 <= k < len(group) or group[k] in others or last - first < 3 or group[k].text == "0":
            return False
        gap = abs(middle_of(group[k], horizontal) - middle_of(group[neighbour], horizontal))
        return 0.8 * step < gap < 1.2 * step and _is_ticked(group[k], rules, horizontal)

    yield tuple(group[first - is_misprint(first - 1, first) : last + 1 + is_misprint(last + 1, last)])
    yield from before + after


def _longest_run(group: Sequence[Text], horizontal: bool) -> tuple[int, int]:
    """The first and last of the most labels that lie on one scale, with few strays between them."""
    centres = np.array([middle_of(label, horizontal) for label in group])
    tolerance = min(STRAY_HEIGHTS * usual_height(group), STRAY_STEPS * float(np.median(np.diff(centres))))
    best = (0, 0, 0)
    for reading in parse_labels([label.text for label in group], any(label.ocr for label in group)):
        values = np.array(reading.values, dtype=float)
        options = [values, np.log(np.where(values > 0, values, np.nan))]
        for zero in (
            np.flatnonzero(values[1:-1] == 0)[:4] + 1 if group[0].ocr else ()
        ):  # OCR loses minus signs
            options.append(np.abs(values) * np.sign(np.arange(len(values)) - zero))
        for levels in options:
            best = max(best, _agreeing(levels, centres, tolerance), key=lambda run: run[0])
            if best[0] == len(group):
                return best[1:]
    return best[1:]


def _agreeing(levels: Floats, centres: Floats, tolerance: float) -> tuple[int, int, int]:
    agree = misses_by_pair(levels, centres) < tolerance
    best = (0, 0, 0)
    for row in np.argsort(-agree.sum(axis=1), kind="stable")[:20]:
        members = np.flatnonzero(agree[row])
        if len(members) <= max(best[0], 2):
            break
        for run in np.split(members, np.flatnonzero(np.diff(members) > MAX_STRAYS_IN_A_ROW + 1) + 1):
            if len(run) > max(best[0], 2) and len(run) > 0.6 * (run[-1] - run[0] + 1):
                best = (len(run), int(run[0]), int(run[-1]))
    return best


def tick_distance(label: Text, rules: Rules, horizontal: bool) -> float:
    """How far off the nearest line is that points at the label: negative before it, infinite for none."""
    lines = rules.along(not horizontal)
    (start, end), (low, high) = (
        boxes.span(label.bbox, horizontal),
        boxes.span(label.bbox, not horizontal),
    )
    slack = (1.0 if label.angle_deg % 90 else 0.3) * label.line_height
    # The strokes of a label drawn as outlines are not its tick.
    margin = 0.15 * min(high - low, 1.5 * label.line_height)
    own = (lines.start > low - margin) & (lines.end < high + margin)
    pointing = np.flatnonzero((lines.at > start - slack) & (lines.at < end + slack) & ~own)
    if not len(pointing):
        return np.inf
    distances = lines.distance_to(low, high)[pointing]
    k = pointing[distances.argmin()]
    return float(np.copysign(distances.min() + 1e-6, lines.start[k] + lines.end[k] - low - high))


def _is_ticked(label: Text, rules: Rules, horizontal: bool) -> bool:
    return abs(tick_distance(label, rules, horizontal)) < 2 * label.line_height
