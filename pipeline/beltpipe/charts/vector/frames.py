"""Find the frames of a drawing before any label is read: ruled corners or grids with a curve inside."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.rules import Lines, Rules
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.solver.markers import marker_sets
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.charts.vector.markers import split_markers
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.polylines import find_true_runs

MIN_FRAME_PT = 40.0
MAX_CORNER_GAP_PT = 8.0
# Axis lines may be set off from the plot, and so from each other.
MAX_AXIS_OFFSET_PT = 16.0
MIN_MARKS = 3
EVEN_STEPS = 0.03
MIN_LOG_STEPS = 4
MIN_DATA_POINTS = 5
MIN_TABLE_WORDS = 12
# A curve takes up this share of its frame's diagonal at least.
MIN_CURVE_SHARE = 0.15


def find_frames(rules: Rules, shapes: Sequence[FlatShape], words: Sequence[Text]) -> list[Box]:
    slanted = [s for s in shapes if s.size > MIN_CURVE_SHARE * MIN_FRAME_PT and not s.square]
    slanted += _scatters(shapes)
    frames: list[Box] = []
    options = {*_corners(rules), *_bundles(rules.level)} if slanted else set()
    for box in sorted(options, key=lambda box: (-_mark_count(box, rules), -boxes.area(box))):
        if any(boxes.overlap_share(box, frame) > 0.5 for frame in frames):
            continue
        if _mark_count(box, rules) >= MIN_MARKS and any(_could_be_curve(shape, box) for shape in slanted):
            frames.append(box)
    return [f for f in frames if _is_graduated(f, rules, words) and not _is_table(f, rules, words)]


def _is_graduated(box: Box, rules: Rules, words: Sequence[Text]) -> bool:
    """A side has marks in even or shrinking steps, or numbers stand beside it. Not so in a part's drawing."""
    for side in _marks(box, rules):
        steps = np.diff(np.unique(side.round(1)))
        ratios = steps[1:] / steps[:-1]
        runs = [*find_true_runs((ratios > 0.5) & (ratios < 1)), *find_true_runs((ratios > 1) & (ratios < 2))]
        if (abs(ratios - 1) < EVEN_STEPS).any() or any(end - start >= MIN_LOG_STEPS for start, end in runs):
            return True
    near = (w for w in words if 0 < boxes.box_gap(w.bbox, box) < 3 * w.line_height)
    return sum(is_number(word.text) for word in near) >= MIN_MARKS


def _scatters(shapes: Sequence[FlatShape]) -> Iterator[FlatShape]:
    """A line through each set of markers. Bullets and outlined letters stand in rows and columns instead."""
    for members in marker_sets(split_markers(shapes)[0]):
        points = np.array([marker.centre for marker in members])
        in_a_row = members[-1].order - members[0].order < 4 * len(members)
        distinct = min(len(np.unique(column.round(2))) for column in points.T)
        if in_a_row and distinct >= max(MIN_DATA_POINTS, len(points) / 2):
            yield FlatShape(points, None, None, members[0].order)


def stray_curves(shapes: Sequence[FlatShape], frames: Sequence[Box]) -> list[Box]:
    """The boxes of lines that run one way in x, as data does, and lie in none of the frames."""

    def is_data(shape: FlatShape) -> bool:
        width = shape.bbox[2] - shape.bbox[0]
        if not shape.pen or shape.square or width < 2 * MIN_FRAME_PT or len(shape.points) < MIN_DATA_POINTS:
            return False
        return _runs_one_way(shape)

    extents = [s.clipped_box for s in shapes if is_data(s)]
    return [box for box in extents if not any(boxes.holds(frame, boxes.centre(box)) for frame in frames)]


def find_unscaled_panels(shapes: Sequence[FlatShape], frames: Sequence[Box]) -> list[Box]:
    """Curves with no scales that stand beside a chart, or beside each other, and are about as wide."""
    sloped = [s for s in shapes if s.pen and not s.square and _runs_one_way(s)]
    is_read = {s: any(boxes.holds(frame, boxes.centre(s.clipped_box)) for frame in frames) for s in sloped}
    pens = {s.pen for s in sloped if is_read[s]}
    alike = [s.clipped_box for s in sloped if s.pen in pens and not is_read[s]]
    strays, panels = boxes.merge_overlapping([*stray_curves(shapes, frames), *alike]), list(frames)
    for known in panels:
        panels += [
            box
            for box in strays
            if box not in panels
            and boxes.box_gap(box, known) < boxes.size(known)[0]
            and any(0.5 * width < boxes.size(box)[0] < 1.2 * width for width, _ in map(boxes.size, frames))
        ]
    return panels[len(frames) :]


def _runs_one_way(shape: FlatShape) -> bool:
    return bool(np.abs(np.diff(shape.points[:, 0])).sum() < 1.01 * (shape.bbox[2] - shape.bbox[0]))


def _is_table(box: Box, rules: Rules, words: Sequence[Text]) -> bool:
    """Most of its rows and columns hold text."""
    centres = np.array([c for word in words if boxes.holds(box, c := boxes.centre(word.bbox))]).reshape(-1, 2)
    cells, count = [], 1
    for horizontal, lines in ((True, rules.level), (False, rules.upright)):
        low, high = boxes.span(box, not horizontal)
        borders = np.sort(
            lines.at[
                (lines.cover(*boxes.span(box, horizontal)) > 0.5)
                & (lines.at > low + 1)
                & (lines.at < high - 1)
            ]
        )
        cells.append(np.searchsorted(borders, centres[:, int(horizontal)]).tolist())
        count *= len(borders) + 1
    return len(centres) >= MIN_TABLE_WORDS and count > 2 and len(set(zip(*cells, strict=True))) > 0.6 * count


def _could_be_curve(shape: FlatShape, frame: Box) -> bool:
    box = shape.clipped_box
    large = boxes.diagonal(box) > MIN_CURVE_SHARE * boxes.diagonal(frame)
    return large and boxes.encloses(boxes.grow(frame, MAX_CORNER_GAP_PT), box)


def _corners(rules: Rules) -> Iterator[Box]:
    """Each pair of long lines that meet at the bottom left."""
    level, upright = rules.level, rules.upright
    tall = upright.end - upright.start > MIN_FRAME_PT
    for k in np.flatnonzero(level.end - level.start > MIN_FRAME_PT):
        meets = (np.abs(upright.at - level.start[k]) < MAX_AXIS_OFFSET_PT) & (
            np.abs(upright.end - level.at[k]) < MAX_AXIS_OFFSET_PT
        )
        for j in np.flatnonzero(tall & meets):
            yield float(upright.at[j]), float(upright.start[j]), float(level.end[k]), float(level.at[k])


def _bundles(lines: Lines) -> Iterator[Box]:
    """Level grid lines of one length, with no frame."""
    rows = defaultdict(list)
    for at, start, end in zip(lines.at.tolist(), lines.start.tolist(), lines.end.tolist(), strict=True):
        rows[round(start), round(end)].append(at)
    for (start, end), places in rows.items():
        if len(places) > MIN_MARKS and min(end - start, max(places) - min(places)) > MIN_FRAME_PT:
            yield start, min(places), end, max(places)


def _mark_count(box: Box, rules: Rules) -> int:
    return sum(map(len, _marks(box, rules)))


def _marks(box: Box, rules: Rules) -> tuple[Floats, Floats]:
    """Where ticks or grid lines meet the left side, and the bottom."""
    x0, top, x1, bottom = box
    level, upright = rules.level, rules.upright
    left = (level.at > top + 1) & (level.at < bottom - 1) & (level.distance_to(x0, x0) < 1)
    under = (upright.at > x0 + 1) & (upright.at < x1 - 1) & (upright.distance_to(bottom, bottom) < 1)
    return level.at[left], upright.at[under]
