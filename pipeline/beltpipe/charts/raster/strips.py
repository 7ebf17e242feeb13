"""The strip in which a line of text stands, at any angle, and which of the ink there is its letters."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.raster.glyphs import Glyph, Inscription
from beltpipe.charts.raster.sheet import Levels, Sheet, box_of, levels_at
from beltpipe.charts.texts import midline
from beltpipe.page import polylines
from beltpipe.page.polylines import runs_of

# The letters fill about this share of the height of the strip in which OCR finds them.
LETTERED_SHARE = 0.6
# And this share of the height of a PDF's line.
LETTER_SHARE = 0.75
# In heights of the letters. OCR may miss this much of a line's end.
OVERHANG_HEIGHTS = 2.5
MIN_STEM_HEIGHTS = 0.42
MIN_TOUCHING_STEM_HEIGHTS = 0.65
# A line of text ends at blank paper, at a stroke, or at mere dashes and dots, if they are this long.
MAX_SPACE_HEIGHTS = 1.05
MAX_DASH_HEIGHTS = 1.0
MAX_SIGNS_HEIGHTS = 2.2
# A sign or a point this close belongs to the word.
MAX_SIGN_GAP_HEIGHTS = 0.3
MAX_TILT_DEG = 10.0
# A strip may hold several lines if it is this many tick labels tall. Tails leave some ink between them.
MIN_BLOCK_HEIGHTS = 2.4
MAX_VALLEY_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Strip:
    centre: Floats
    length: float
    height: float
    angle_deg: float  # counter-clockwise

    @cached_property
    def ways(self) -> Floats:
        """Along the text, and down across it."""
        cos, sin = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        return np.array([[cos, -sin], [sin, cos]])

    @property
    def overhang(self) -> float:
        return OVERHANG_HEIGHTS * LETTERED_SHARE * self.height

    def outline(self, along: float = 0.0, across: float | None = None) -> Floats:
        """With these margins."""
        x, y = self.length / 2 + along, self.height / 2 + (along if across is None else across)
        return np.asarray(self.centre + polylines.corners((-x, -y, x, y)) @ self.ways)

    def offsets(self, points: Floats) -> Floats:
        return np.asarray((points - self.centre) @ self.ways.T)


def is_level(text: Text) -> bool:
    """Roughly: a short word with a tail or a degree sign seems tilted."""
    return min(text.angle_deg, 360 - text.angle_deg) < MAX_TILT_DEG


def strip_between(corners: Floats, text_height: float) -> Strip:
    """Text reads rightward, or upward. A short word is too round to show a small tilt."""
    sides = sorted(np.diff(corners[:3], axis=0), key=lambda side: math.hypot(*side))
    height, length = (math.hypot(*side) for side in sides)
    angle_deg = (math.degrees(math.atan2(-sides[1][1], sides[1][0])) + 85) % 180 - 85
    if abs(angle_deg) > 50 and length < max(1.4 * height, 2.2 * text_height):
        height, length, angle_deg = length, height, angle_deg - math.copysign(90, angle_deg)
    square_deg = 90.0 * round(angle_deg / 90)
    is_square = length * abs(math.sin(math.radians(angle_deg - square_deg))) < 0.17 * height
    return Strip(corners.mean(axis=0), length, height, square_deg if is_square else angle_deg)


def line_by_line(strip: Strip, darkness: Levels, text_height: float) -> list[Strip]:
    """OCR finds lines that are set close as one block. It is parted where little ink lies between them."""
    if strip.height < MIN_BLOCK_HEIGHTS * text_height:
        return [strip]
    along, across = (np.arange(-side / 2, side / 2) for side in (strip.length, strip.height + text_height))
    places = strip.centre + np.stack(np.meshgrid(along, across), axis=-1) @ strip.ways
    profile = levels_at(darkness, places).mean(axis=1)
    bands = [
        (across[start], across[end - 1] + 1)
        for start, end in runs_of(profile > MAX_VALLEY_SHARE * np.quantile(profile, 0.85))
        if 0.6 * text_height < end - start < 2 * text_height
    ]
    if len(bands) < 2:
        return [strip]
    return [
        replace(strip, centre=strip.centre + (a + b) / 2 * strip.ways[1], height=(b - a) / LETTERED_SHARE)
        for a, b in bands
    ]


def strip_around(inscription: Inscription) -> Strip:
    at_origin = Strip(np.zeros(2), 0, 0, inscription.angle_deg)
    offsets = at_origin.offsets(inscription.pixels)
    low, high = offsets.min(axis=0), offsets.max(axis=0)
    length, height = (high - low + 1).tolist()
    return replace(at_origin, centre=(low + high) / 2 @ at_origin.ways, length=length, height=height)


def strip_of(text: Text) -> Strip:
    start, end = midline(text)[[0, -1]]
    return Strip((start + end) / 2, math.dist(start, end), LETTER_SHARE * text.line_height, text.angle_deg)


def inscriptions_in(strip: Strip, mask: Mask, sheet: Sheet) -> Iterator[tuple[Inscription, list[Glyph]]]:
    """Each line of text there, and those of its glyphs that touch no other ink."""
    window = sheet.window(polylines.bounds(strip.outline(strip.overhang + 4, 4)))
    if not mask[window].any():
        return
    _, numbers = cv2.connectedComponents(np.ascontiguousarray(mask[window]).view(np.uint8))
    points = np.argwhere(numbers)[:, ::-1] + np.array(box_of(window)[:2]) + 0.5
    marks, (along, across) = numbers[numbers > 0], strip.offsets(points).T
    is_near = (np.abs(along) < strip.length / 2 + strip.overhang) & (np.abs(across) < strip.height / 2 + 1)
    is_free = ~np.isin(marks, marks[~is_near])
    is_within = np.abs(along) < strip.length / 2
    top, bottom = _band(across[is_free & is_within], marks[is_free & is_within], strip)
    height = bottom - top
    is_beside = (across < top - 0.35 * height) | (across > bottom + 0.35 * height)
    is_free &= ~np.isin(marks, marks[is_beside])
    own = is_free | (is_within & (across >= top) & (across <= bottom))
    for start, end in _extents(along[own], across[own], is_free[own], height) if own.any() else ():
        part = own & (along >= start) & (along < end)
        if start < strip.length / 2 and end > -strip.length / 2 and part.any():
            glyphs = {k: _glyph(points[part & (marks == k)]) for k in np.unique(marks[part]).tolist()}
            free = [glyphs[k] for k in np.unique(marks[part & is_free]).tolist()]
            angle_deg = (
                0.0 if _stand_level(free, height) and abs(strip.angle_deg) < MAX_TILT_DEG else strip.angle_deg
            )
            yield Inscription(tuple(sorted(glyphs.values(), key=lambda g: g.bbox)), angle_deg), free


def _stand_level(glyphs: Sequence[Glyph], height: float) -> bool:
    """A tall letter at one end of a word tilts the strip that OCR finds, but not the letters' feet."""
    feet = np.array([glyph.bbox[3] for glyph in glyphs if glyph.bbox[3] - glyph.bbox[1] > height / 2])
    return len(feet) > 1 and bool((np.abs(feet - np.median(feet)) <= 1 + 0.05 * height).mean() > 0.65)


def _glyph(pixels: Floats) -> Glyph:
    x0, top, x1, bottom = polylines.bounds(pixels)
    return Glyph((x0 - 0.5, top - 0.5, x1 + 0.5, bottom + 0.5), pixels)


def _band(across: Floats, marks: np.ndarray, strip: Strip) -> tuple[float, float]:
    """From the top of the letters to their foot. Those that touch a line tell nothing of that."""
    spans = np.array([(own.min(), own.max()) for own in (across[marks == k] for k in np.unique(marks))])
    spans = spans.reshape(-1, 2)
    letters = spans[np.ptp(spans, axis=1) > 0.25 * strip.height]
    if len(letters) and np.ptp(letters) > 0.4 * strip.height:
        return float(letters.min()) - 0.5, float(letters.max()) + 0.5
    return -LETTERED_SHARE * strip.height / 2, LETTERED_SHARE * strip.height / 2


def _extents(along: Floats, across: Floats, is_free: Mask, height: float) -> Iterator[tuple[float, float]]:
    """Where words stand, apart from the samples, leaders and curves that are in line with them."""
    first = math.floor(along.min())
    columns = (along - first).astype(int)
    inked = np.bincount(columns)
    top, bottom = np.full(len(inked), np.inf), np.full(len(inked), -np.inf)
    np.minimum.at(top, columns, across)
    np.maximum.at(bottom, columns, across)
    least = np.where(np.bincount(columns, is_free) > 0, MIN_STEM_HEIGHTS, MIN_TOUCHING_STEM_HEIGHTS) * height
    is_lettered = (bottom - top + 1 > least) | (bottom - top > inked + 0.1 * height)
    words: list[list[int]] = []
    for start, end in runs_of(is_lettered):
        if words and _is_within_a_line(inked[words[-1][1] : start] > 0, height):
            words[-1][1] = end
        else:
            words.append([start, end])
    for start, end in words:
        before, after = (_attached(side > 0, height) for side in (inked[:start][::-1], inked[end:]))
        yield first + start - before, first + end + after


def _is_within_a_line(is_inked: Mask, height: float) -> bool:
    dash, space = (max((b - a for a, b in runs_of(mask)), default=0) for mask in (is_inked, ~is_inked))
    is_short = len(is_inked) < MAX_SIGNS_HEIGHTS * height
    return is_short and dash < MAX_DASH_HEIGHTS * height and space < MAX_SPACE_HEIGHTS * height


def _attached(is_inked: Mask, height: float) -> int:
    """How far a word goes on beyond its last stem: by the bar of a T, a minus or a point, but not a line."""
    runs, reach = runs_of(is_inked), 0
    for (start, end), (following, _) in zip(runs, [*runs[1:], (math.inf, 0)], strict=False):
        if start - reach > MAX_SIGN_GAP_HEIGHTS * height or end - start > 0.85 * height:
            return reach if start else round(0.15 * height)
        if start and following - end < 0.7 * height:
            break
        reach = end
    return reach
