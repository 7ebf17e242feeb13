"""Line detection by run lengths: the frames, grid lines and ticks of a picture, to a fraction of a pixel."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import cv2
import numpy as np
from scipy import ndimage

from beltpipe.charts.axes.rules import Lines, Rules
from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.preprocessing import Levels, Scan, apply_morphology, box_of, dilate
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.polylines import find_true_runs

FAINTEST_LINE = 0.045
FAINTEST_TICK = 0.15
# As shares of the image's longer side.
MIN_SOLID_LENGTH = 0.022
MIN_DASHED_LENGTH = 0.15
MAX_DASH_GAP = 0.006
MAX_THICKNESS = 0.006
MAX_TICK_LENGTH = 0.03
MAX_BREAK = 0.02
MIN_PANEL_SIDE = 0.1
MIN_DASHED_FILL = 0.3
MIN_TINT = 6  # of 255
# The two ends of a rule lie this close to one row. A flat stretch of a curve drifts more.
MAX_DRIFT_PIXELS = 0.8
_MAX_RUNS = 2000


class Rule(NamedTuple):
    at: float
    start: float
    end: float
    thickness: float


def find_rules(scan: Scan, lettering: Mask) -> Rules:
    """Return the level and upright lines outside the lettering, in pixels."""
    dark = np.where(lettering, 0, scan.darkness)
    # A white grid on a tinted panel is part of the paper.
    light = np.divide(scan.paper[..., 1], 255, dtype=np.float32)
    panels = _find_tinted_panels(scan)
    level = _find_long_lines(dark, light, panels, scan)
    upright = _find_long_lines(
        dark.T.copy(), light.T.copy(), [(b[1], b[0], b[3], b[2]) for b in panels], scan
    )
    both = (
        [*level, *_find_ticks(dark, upright, level, scan)],
        [*upright, *_find_ticks(dark.T, level, upright, scan)],
    )
    across, down = (Lines(*np.array(rules, dtype=float).reshape(-1, 4).T[:3]) for rules in both)
    return Rules(across, down)


def find_frames(rules: Rules, side: int) -> list[Box]:
    """Return the boxes of long lines that meet at the bottom left. `side` is the picture's."""
    level, upright, least = rules.level, rules.upright, MIN_PANEL_SIDE * side
    tall = upright.end - upright.start > least
    options = [
        (float(upright.at[j]), float(upright.start[j]), float(level.end[k]), float(level.at[k]))
        for k in np.flatnonzero(level.end - level.start > least)
        for j in np.flatnonzero(
            tall & (np.hypot(upright.at - level.start[k], upright.end - level.at[k]) < least / 4)
        )
    ]
    frames: list[Box] = []
    # A border may be drawn round the chart with its labels, but no ticks or grid lines meet that.
    for box in sorted(options, key=lambda box: (_count_marks(box, level) > 2, boxes.area(box)), reverse=True):
        if all(boxes.overlap_share(box, frame) < 0.5 for frame in frames):
            frames.append(box)
    return frames


def _count_marks(frame: Box, level: Lines) -> int:
    """Count the ticks and grid lines that meet the left side of a frame."""
    is_between = (level.at > frame[1] + 3) & (level.at < frame[3] - 3)
    return int(np.count_nonzero(is_between & (level.distance_to(frame[0], frame[0]) < 3)))


def holds_a_curve(scan: Scan, frame: Box, mask: Mask) -> bool:
    """Tell a plot from a table, which has nothing but text and rules."""
    drawn = mask[scan.window(frame)]
    reach = round(0.03 * scan.side) | 1
    ruled = apply_morphology(drawn, cv2.MORPH_OPEN, 1, reach) | apply_morphology(
        drawn, cv2.MORPH_OPEN, reach, 1
    )
    stats = cv2.connectedComponentsWithStats(dilate(drawn & ~dilate(ruled, 2), 4).view(np.uint8))[2]
    return bool((stats[1:, 2:4].min(axis=1) > 0.12 * min(drawn.shape)).any())


def _find_long_lines(dark: Levels, light: Levels, panels: list[Box], scan: Scan) -> list[Rule]:
    rules = list(_scan_for_rules(dark, FAINTEST_LINE + scan.noise, scan.side))
    rules += _scan_for_rules(light, FAINTEST_LINE, scan.side) if panels else ()
    rules = _join_collinear(rules, scan)
    for x0, top, x1, bottom in panels:
        for edge in (top, bottom):
            if not any(
                abs(r.at - edge) < 3 * scan.pixel and r.end - r.start > 0.95 * (x1 - x0) for r in rules
            ):
                rules.append(Rule(edge, x0, x1, 1.0))
    return rules


def _find_tinted_panels(scan: Scan) -> list[Box]:
    """Rectangles that are darker than the paper around them. Their edges serve as a frame."""
    paper = scan.paper[::2, ::2].min(axis=2)
    margin = np.median(np.r_[paper[[0, -1]].ravel(), paper[:, [0, -1]].ravel()])
    tinted = apply_morphology(paper < margin - MIN_TINT, cv2.MORPH_CLOSE, MAX_THICKNESS * scan.side)
    labels, _ = ndimage.label(tinted)
    return [
        (2 * box[0] - 0.5, 2 * box[1] - 0.5, 2 * box[2] - 0.5, 2 * box[3] - 0.5)
        for window in ndimage.find_objects(labels)
        if 2 * min(labels[window].shape) > MIN_PANEL_SIDE * scan.side and tinted[window].mean() > 0.6
        for box in [box_of(window)]
    ]


def _join_collinear(rules: list[Rule], scan: Scan) -> list[Rule]:
    """Join the pieces of a line that curves, labels or noise have cut."""

    def continues(first: Rule, second: Rule) -> bool:
        is_near = second.start - first.end < min(MAX_BREAK * scan.side, first.end - first.start)
        return is_near and abs(first.at - second.at) <= 0.6 + 0.6 * scan.pixel

    joined: list[Rule] = []
    for rule in sorted(rules, key=lambda rule: rule.start):
        k = next((k for k, first in enumerate(joined) if continues(first, rule)), None)
        if k is None:
            joined.append(rule)
        else:
            longer = max(joined[k], rule, key=lambda piece: piece.end - piece.start)
            joined[k] = longer._replace(start=joined[k].start, end=max(joined[k].end, rule.end))
    return joined


def thin_level_ink(darkness: Levels, thickness: int) -> Levels:
    """What is left when everything taller than `thickness` is taken away."""
    return np.asarray(apply_morphology(darkness, cv2.MORPH_TOPHAT, thickness, 1))


def _scan_for_rules(darkness: Levels, faintest: float, side: int) -> Iterator[Rule]:
    reach = round(MAX_THICKNESS * side) + 3
    thin = thin_level_ink(darkness, reach)
    on_line = thin > faintest
    # Where another line crosses, the ink is not thin, but the rule goes on.
    inked = darkness > faintest if darkness.min() < faintest else on_line
    claimed = np.zeros(darkness.shape, dtype=bool)
    for row, start, end in _find_ink_runs(inked, on_line, side):
        if claimed[row, start:end].mean() < 0.6 and (rule := _measure_rule(thin, row, start, end, reach)):
            low, high = rule.at - rule.thickness / 2 - 1, rule.at + rule.thickness / 2 + 1
            is_new = claimed[int(rule.at), start:end].mean() < 0.6
            claimed[max(min(int(low), row), 0) : max(int(high), row) + 1, start:end] = True
            if is_new:
                yield rule


def _find_ink_runs(inked: Mask, on_line: Mask, side: int) -> list[tuple[int, int, int]]:
    """Rows with the start and end of a long stretch of ink, solid or dashed; the longest first."""
    rows, edges = np.nonzero(np.diff(inked, axis=1, prepend=False, append=False))
    rows, starts, ends = rows[::2], edges[::2], edges[1::2]
    if not len(rows):
        return []
    counts = np.pad(on_line.cumsum(axis=1, dtype=np.int16), ((0, 0), (1, 0)))
    found = []
    for gap, shortest, fill in (
        (1, MIN_SOLID_LENGTH, 0.6),
        (MAX_DASH_GAP * side, MIN_DASHED_LENGTH, MIN_DASHED_FILL),
    ):
        breaks = (np.diff(rows) > 0) | (starts[1:] - ends[:-1] > gap)
        first, last = np.r_[True, breaks], np.r_[breaks, True]
        row, start, end = rows[first], starts[first], ends[last]
        filled = counts[row, end] - counts[row, start]
        keep = (end - start > shortest * side) & (filled > fill * (end - start))
        # A solid line that is most of a dashed one is the better account of it.
        merit = filled * (1.0 if gap == 1 else 0.75)
        found.append(np.column_stack([row, start, end, merit])[keep])
    runs = np.vstack(found).astype(int)
    return [(row, start, end) for row, start, end, _ in runs[np.argsort(-runs[:, 3])][:_MAX_RUNS].tolist()]


def _measure_rule(thin: Levels, row: int, start: int, end: int, reach: int) -> Rule | None:
    top = max(row - reach, 0)
    strip = thin[top : row + reach + 1, start:end]
    strip = strip[:, strip[row - top] > 0.3 * strip[row - top].mean()]
    if strip.shape[1] < 3:
        return None
    thirds = [measure_peak(np.median(part, axis=1), row - top) for part in np.array_split(strip, 3, axis=1)]
    centres, thicknesses = np.array(thirds).T
    if np.ptp(centres) > MAX_DRIFT_PIXELS + 0.002 * (end - start) + (end - start > 50 * reach):
        return None
    return Rule(top + float(np.median(centres)), start, end, float(np.median(thicknesses)))


def measure_peak(profile: Floats | Levels, place: int) -> tuple[float, float]:
    """The centre and the width of the peak on whose slope a place lies."""
    levels = [0.0, *profile.tolist(), 0.0]
    top = place + 1
    while (step := max((0, -1, 1), key=lambda step: levels[top + step])) != 0:
        top += step
    if levels[top] <= 0:
        return place + 0.5, 1.0
    low = high = top
    while 0.4 * levels[top] < levels[low] and levels[low - 1] <= levels[low] + 0.1 * levels[top]:
        low -= 1
    while 0.4 * levels[top] < levels[high] and levels[high + 1] <= levels[high] + 0.1 * levels[top]:
        high += 1
    weights = np.array(levels[low : high + 1])
    return float(weights @ np.arange(low, high + 1) / weights.sum() - 0.5), float(weights.sum() / levels[top])


def _find_ticks(darkness: Levels, axes: list[Rule], known: list[Rule], scan: Scan) -> Iterator[Rule]:
    """Yield the short level strokes that run straight out from either side of upright lines."""
    places, starts, ends, _ = np.array(known).reshape(-1, 4).T
    longest, reach = round(MAX_TICK_LENGTH * scan.side), round(MAX_THICKNESS * scan.side) + 3
    for axis, way in product(axes, (-1, 1)):
        top, edge = max(int(axis.start) - 3, 0), int(axis.at + way * (axis.thickness / 2 + 0.6 * scan.pixel))
        if not 0 <= edge < darkness.shape[1]:
            continue
        strip = darkness[top : int(axis.end) + 3, edge::way][:, :longest]
        profile = thin_level_ink(strip[:, : round(1.5 * scan.pixel)].min(axis=1, keepdims=True), reach)[:, 0]
        ruled = places[(starts < min(axis.at, edge) + 2) & (ends > max(axis.at, edge) - 2)] - top
        for low, high in find_true_runs(profile > FAINTEST_TICK + scan.noise):
            if ((low <= ruled) & (ruled <= high)).any():
                continue
            row, first = low + int(profile[low:high].argmax()), max(low - 3, 0)
            length = int(np.append(strip[row] > 0.5 * profile[row], False).argmin())
            (near, thickness), (far, _) = (
                measure_peak(strip[first : high + 3, column], row - first)
                for column in (length // 3, max(length - 2, 0))
            )
            if abs(near - far) < MAX_DRIFT_PIXELS:
                start, end = sorted((axis.at, edge + 0.5 + way * length))
                yield Rule(top + first + (near + far) / 2, start, end, thickness)
