"""Whether each curve lies on ink, and whether any ink is left that nothing explains."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import cv2
import numpy as np

from beltpipe.charts.check.ink import MIN_INK_LEVELS, Ink
from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.names.labels import midline
from beltpipe.charts.supplier import Drawn, Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.polylines import runs_of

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


def covered(ink: Ink, drawn: Drawn, margin_heights: float) -> Mask:
    """The lettering, and what it stands on."""
    texts = ((midline(text), (1 + 2 * margin_heights) * text.line_height) for text in drawn.phrases)
    blocks = [
        boxes.grown(t.bbox, margin_heights * t.line_height) for t in drawn.phrases if not t.angle_deg % 90
    ]
    blocks += [boxes.grown(box, ink.slack + 1) for box in (*drawn.plates, *drawn.other_boxes)]
    blocks += [boxes.grown(key.sample, 3) for key in drawn.legend]
    return ink.along(texts) | ink.within(blocks)


def on_their_ink(drawn: Drawn, ink: Ink, is_picture: bool) -> list[Stroke]:
    """A drawing's curve loses what is not seen of it. A picture's is doubted where it leaves the ink."""
    least = FAINTEST_PICTURED if is_picture else FAINTEST_DRAWN
    tracks = [ink.along((part, curve.pen.width) for part in curve.parts) for curve in drawn.curves]
    others = (
        ink.ruled | (np.sum(tracks, axis=0, dtype=np.uint8) > 1) | ~ink.within([boxes.grown(ink.frame, 1)])
    )
    lettered = covered(ink, drawn, 0.8)

    @cache
    def inked_and_unknown(width: int) -> tuple[Mask, Mask]:
        near_others = cv2.dilate(others.view(np.uint8), ink.square(width + 2 * ink.slack)) > 0
        return ink.contrast(width / 2 + ink.slack) >= least, near_others | lettered

    curves = []
    for curve in drawn.curves:
        inked, unknown = inked_and_unknown(math.ceil(curve.pen.width))
        where = partial(is_seen, ink=ink, inked=inked, unknown=unknown, dashes=curve.pen.dashes)
        seen = curve if curve.scatter else curve.only_where(where)
        if is_picture and seen is not curve:
            share = 1 - sum(polylines.run_lengths(p)[-1] for p in seen.parts) / curve.length if seen else 1
            seen = replace(curve, doubts=(*curve.doubts, f"{share:.0%} of its length lies on no ink"))
        curves += [seen] if seen else []
    return curves


def is_seen(points: Floats, ink: Ink, inked: Mask, unknown: Mask, dashes: Sequence[float] = ()) -> Mask:
    """False along each long stretch without ink. Where other ink lies, nothing is learned."""
    is_known, run = ink.at(unknown, points) == 0, polylines.run_lengths(points)
    is_off = is_known & (ink.at(inked, points) == 0)
    longest = max(MAX_OFF_INK * boxes.diagonal(ink.frame), MAX_DASH_GAP, 1.5 * max(dashes, default=0))
    seen, steps = np.ones(len(points), bool), np.gradient(run)
    for start, end in runs_of(is_off | ~is_known):
        if steps[start:end][is_off[start:end]].sum() > longest:
            first, last = start + np.flatnonzero(is_off[start:end])[[0, -1]]
            seen[first if start else 0 : last + 1 if end < len(points) else end] = False
    return seen


def left_over(drawn: Drawn, outlines: Sequence[Floats], blanks: Sequence[Box], ink: Ink) -> list[Floats]:
    """The places of each patch of ink that is no curve, border, grid, leader or text, the largest first."""
    strokes = [
        s for s in (*drawn.curves, *drawn.leaders, *drawn.borders, *drawn.other_lines) if not s.scatter
    ]
    lines = [(part, 1.3 * stroke.pen.width + 0.5) for stroke in strokes for part in stroke.parts]
    explained = ink.grid | covered(ink, drawn, 0.4) | ink.along([*lines, *((ring, 2.0) for ring in outlines)])
    explained |= ink.within(blanks) | ~ink.within([boxes.grown(ink.frame, -2)])
    strengths = [np.quantile(ink.at(ink.lines, _samples(curve)), 0.7) for curve in drawn.curves]
    least = max(MIN_INK_LEVELS, MIN_STRENGTH * min(strengths, default=255))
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


def with_loose_ends(curves: Sequence[Stroke], patches: Sequence[Floats]) -> list[Stroke]:
    """A curve is doubted if left-over ink carries it on."""
    doubt = "its ink runs on beyond its end, so it may be cut short"
    return [
        replace(curve, doubts=(*curve.doubts, doubt))
        if any(_carries_on(curve, patch) for patch in patches)
        else curve
        for curve in curves
    ]


def _carries_on(curve: Stroke, patch: Floats) -> bool:
    for points in (curve.points, curve.points[::-1]) if not (curve.scatter or curve.closed) else ():
        way = points[0] - polylines.points_along(points, np.array([2 * MAX_DASH_GAP]))[0]
        way /= max(float(np.hypot(*way)), 1e-9)
        ahead, aside = (patch - points[0]) @ way, np.abs((patch - points[0]) @ (way[1], -way[0]))
        in_line = (ahead > 0) & (aside < curve.pen.width + 1 + 0.25 * ahead)
        if in_line.mean() > 0.7 and ahead[in_line].min() < MAX_DASH_GAP:
            return True
    return False


def unexplained(patches: Sequence[Floats], curves: Sequence[Stroke], frame: Box) -> Iterator[Box]:
    for patch in patches:
        box = polylines.bounds(patch)
        is_large = boxes.diagonal(box) > MAX_LEFT_OVER * boxes.diagonal(frame)
        if (
            is_large
            and min(boxes.size(box)) > MIN_STRAY_BREADTH
            and not any(_carries_on(c, patch) for c in curves)
        ):
            yield box
