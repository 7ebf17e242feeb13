"""Compare strokes with the pixels: whether each lies on ink, and whether ink is left that none explains."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import cv2
import numpy as np

from beltpipe.charts.check.ink import MIN_INK_LEVELS, Ink
from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.texts import midline
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.polylines import find_true_runs

# Of 255: the least contrast at which a line is seen at all.
FAINTEST_DRAWN = 8
FAINTEST_PICTURED = 24
# In the figure's units: the longest gap between dashes, and the widest between two parts of one stray line.
MAX_DASH_GAP = 10.0
MAX_STRAY_GAP = 5.0
MIN_STRAY_BREADTH = 4.0
# As shares of the frame's diagonal: how much a curve may be off its ink, and how much ink may be left over.
MAX_OFF_INK = 0.03
MAX_LEFT_OVER = 0.12
MAX_LEFT_AT_AN_END = 0.035
# Left-over ink counts if it has this share of the curves' strength, and is found along this much of itself.
MIN_STRENGTH = 0.5
MIN_COVER = 0.35
# A zone with left-over ink near this share of its area is hatched.
MIN_HATCHED_SHARE = 0.7
# A curve is judged in so many stretches, of this length at least, and must stand out by this much of 255.
RIDGE_STRETCHES = 4
MIN_RIDGE_LENGTH = 4.0
MIN_RIDGE_LEVELS = 10


def is_visible(stroke: Stroke, ink: Ink, hidden: Mask) -> Callable[[Floats], Mask]:
    """A test for which points of a stroke leave ink. `hidden` marks the pixels that say nothing about it."""
    width = math.ceil(stroke.pen.width)
    inked = ink.contrast(width / 2 + ink.slack) >= (FAINTEST_PICTURED if ink.grain else FAINTEST_DRAWN)
    return partial(
        is_seen, ink=ink, inked=inked, unknown=ink.near_rules(width) | hidden, dashes=stroke.pen.dashes
    )


def text_mask(ink: Ink, texts: Sequence[Text], areas: Iterable[Box], margin_heights: float) -> Mask:
    """The pixels on and around texts, and in some boxes."""
    texts = [text for text in texts if boxes.box_gap(text.bbox, ink.box) < 2 * text.line_height]
    slanted = ((midline(t), (1 + 2 * margin_heights) * t.line_height) for t in texts if t.angle_deg % 90)
    areas = (box for box in areas if boxes.intersection(box, ink.box))
    blocks = [boxes.grow(t.bbox, margin_heights * t.line_height) for t in texts if not t.angle_deg % 90]
    return ink.along(slanted) | ink.within([*blocks, *(boxes.grow(box, ink.slack + 1) for box in areas)])


def crossing_mask(ink: Ink, strokes: Sequence[Stroke]) -> Mask:
    """The pixels near two strokes or more, where the ink of one may pass for the other's."""
    count = np.zeros(ink.shape, np.uint8)
    for stroke in strokes:
        count += ink.along((part, stroke.pen.width) for part in stroke.parts)
    width = max((stroke.pen.width for stroke in strokes), default=0)
    return np.asarray(cv2.dilate((count > 1).view(np.uint8), ink.square(width + 2 * ink.slack)) > 0)


def is_seen(points: Floats, ink: Ink, inked: Mask, unknown: Mask, dashes: Sequence[float] = ()) -> Mask:
    """False along each long stretch without ink. Where other ink lies, nothing is learned."""
    is_known, run = ink.at(unknown, points) == 0, polylines.arc_lengths(points)
    is_off = is_known & (ink.at(inked, points) == 0)
    longest = max(MAX_OFF_INK * boxes.diagonal(ink.frame), MAX_DASH_GAP, 1.5 * max(dashes, default=0))
    seen, steps = np.ones(len(points), bool), np.gradient(run)
    for start, end in find_true_runs(is_off | ~is_known):
        if steps[start:end][is_off[start:end]].sum() > longest:
            first, last = start + np.flatnonzero(is_off[start:end])[[0, -1]]
            seen[first if start else 0 : last + 1 if end < len(points) else end] = False
    return seen


def find_stray_ink(
    curves: Sequence[Stroke], outlines: Sequence[Floats], explained: Mask, ink: Ink
) -> list[Floats]:
    """The points of each patch of ink, largest first, that is no curve, zone outline, grid or `explained`."""
    lines = [(part, 1.3 * c.pen.width + 0.5) for c in curves if not c.scatter for part in c.parts]
    explained = explained | ink.grid | ink.along([*lines, *((ring, 2.0) for ring in outlines)])
    explained |= ~ink.within([boxes.grow(ink.frame, -2)])
    strengths = [np.quantile(ink.at(ink.lines, _samples(curve)), 0.7) for curve in curves]
    least = max(MIN_INK_LEVELS, MIN_STRENGTH * min(strengths, default=0))
    loose = (ink.lines > least) & ~explained
    spread = cv2.dilate(loose.view(np.uint8), ink.square(MAX_DASH_GAP)) if outlines else loose
    for inside in map(ink.inside, outlines):
        if spread[inside].sum() > MIN_HATCHED_SHARE * inside.sum():
            loose &= ~inside
    _, labels, stats, _ = cv2.connectedComponentsWithStats(
        cv2.dilate(loose.view(np.uint8), ink.square(MAX_STRAY_GAP))
    )
    sizes = np.hypot(*stats[:, 2:4].T) / ink.zoom - MAX_STRAY_GAP
    patches = []
    for k in np.argsort(-sizes).tolist():
        if k and sizes[k] > MAX_LEFT_AT_AN_END * boxes.diagonal(ink.frame):
            x, y, width, height = stats[k, :4].tolist()
            window = slice(y, y + height), slice(x, x + width)
            rows, columns = np.nonzero(loose[window] & (labels[window] == k))
            if (len(set(rows)) / height if height > width else len(set(columns)) / width) > MIN_COVER:
                patches.append(ink.places(rows + y, columns + x))
    return patches


def _samples(curve: Stroke) -> Floats:
    return polylines.points_along(curve.points, np.linspace(0, curve.length, 200))


def carries_on(curve: Stroke, patch: Floats) -> bool:
    """Whether a patch of stray ink lies in line with one end of a curve."""
    for points in (curve.points, curve.points[::-1]) if not (curve.scatter or curve.closed) else ():
        way = points[0] - polylines.points_along(points, np.array([2 * MAX_DASH_GAP]))[0]
        way /= max(float(np.hypot(*way)), 1e-9)
        ahead, aside = (patch - points[0]) @ way, np.abs((patch - points[0]) @ (way[1], -way[0]))
        in_line = (ahead > 0) & (aside < curve.pen.width + 1 + 0.25 * ahead)
        if in_line.mean() > 0.7 and ahead[in_line].min() < MAX_DASH_GAP:
            return True
    return False


def is_large(patch: Floats, frame: Box) -> bool:
    """Whether stray ink is large enough to be a lost curve."""
    box = polylines.bounds(patch)
    return (
        boxes.diagonal(box) > MAX_LEFT_OVER * boxes.diagonal(frame)
        and min(boxes.size(box)) > MIN_STRAY_BREADTH
    )


def cut_hidden_parts(lines: Sequence[Stroke], texts: Sequence[Text], ink: Ink) -> list[Stroke]:
    """Cut from a drawing's sloping lines what leaves no ink, because it was painted over or is unseen."""
    sloping = [
        line
        for line in lines
        if not (ink.grain or line.square or line.scatter) and line.length > MAX_DASH_GAP
    ]
    if not sloping:
        return list(lines)
    hidden = text_mask(ink, texts, (), 0.8) | crossing_mask(ink, sloping)
    seen = (line.only_where(is_visible(line, ink, hidden)) if line in sloping else line for line in lines)
    return [line for line in seen if line]


def share_off_ridge(stroke: Stroke, ink: Ink, hidden: Mask) -> float:
    """The share of a stroke's stretches that are no nearer to its colour than the page is on either side.

    Colours are averaged along each stretch, so that the grid lines which cross it cancel out.
    """
    step = 1 / ink.zoom
    points = np.vstack(
        [polylines.points_along(p, np.arange(0, polylines.arc_lengths(p)[-1], step)) for p in stroke.parts]
    )
    if len(points) < RIDGE_STRETCHES or not stroke.pen.width or stroke.scatter:
        return 0.0
    way = np.gradient(points, axis=0)
    across = way[:, ::-1] * (1, -1) / np.hypot(*way.T).clip(min=1e-9)[:, None]
    side, colour = stroke.pen.width / 2 + 1.5 * ink.slack, list(bytes.fromhex(stroke.pen.colour[1:]))
    offsets = (0, ink.grain / 2, -ink.grain / 2, side, -side)
    apart = np.array([np.abs(ink.at(ink.image, points + k * across) - colour).max(axis=1) for k in offsets])
    is_known = ink.at(hidden | ~ink.within([ink.frame]), points) == 0
    stretches = [own[is_known[own]] for own in np.array_split(np.arange(len(points)), RIDGE_STRETCHES)]
    means = [apart[:, own].mean(axis=1) for own in stretches if len(own) * step > MIN_RIDGE_LENGTH]
    return float(np.mean([mean[3:].max() - mean[:3].min() < MIN_RIDGE_LEVELS for mean in means] or [0]))
