"""Small separate marks, and the words and lines of text that they form. Nothing is read here."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.raster.sheet import Levels, box_of
from beltpipe.page import boxes
from beltpipe.page.grid import Box

FAINTEST_INK = 0.16
FAINTEST_TEXT = 0.28
# Ink is what reaches this share of the darkest pixel nearby, so a blurred mark keeps its size.
EDGE_SHARE = 0.45
# In heights of the taller glyph.
WORD_GAP_HEIGHTS = 0.6
PHRASE_GAP_HEIGHTS = 0.95
MAX_LINE_HEIGHTS = 1.9
MAX_HEIGHT_RATIO = 2.5
MAX_GLYPHS = 8000
EIGHT_WAYS = np.ones((3, 3), dtype=bool)

_Pairs = tuple[NDArray[np.intp], NDArray[np.intp]]


@dataclass(frozen=True, eq=False)
class Glyph:
    """One connected mark: a letter, a few that touch, a dash or a marker."""

    bbox: Box
    pixels: Floats  # rows of x, y

    @cached_property
    def extents(self) -> tuple[float, float]:
        """Its length, and its breadth across that."""
        offsets = self.pixels - self.pixels.mean(axis=0)
        breadth, length = np.ptp(offsets @ np.linalg.eigh(offsets.T @ offsets)[1], axis=0) + 1
        return float(length), float(breadth)

    @cached_property
    def solidity(self) -> float:
        """Near 1 for a dash, a dot or a filled marker; about a half for a letter."""
        offsets = self.pixels - self.pixels.mean(axis=0)
        spread = offsets.T @ offsets / len(offsets) + np.eye(2) / 12
        return len(offsets) / (12 * math.sqrt(np.linalg.det(spread)))

    def is_under(self, texts: Sequence[Text]) -> bool:
        return any(boxes.holds(text.bbox, boxes.centre(self.bbox)) for text in texts)

    @property
    def size(self) -> float:
        """The height of the text that it could be part of."""
        length, breadth = self.extents
        return min(length, 2.0 * breadth + 1)


@dataclass(frozen=True, eq=False)
class Inscription:
    """Glyphs that stand in a row."""

    glyphs: tuple[Glyph, ...]
    angle_deg: float = 0.0

    @cached_property
    def bbox(self) -> Box:
        return boxes.union(glyph.bbox for glyph in self.glyphs)

    @cached_property
    def pixels(self) -> Floats:
        return np.vstack([glyph.pixels for glyph in self.glyphs])

    @cached_property
    def height(self) -> float:
        return _thickness(self.pixels, self.angle_deg)


def inked(darkness: Levels, noise: float, reach: int) -> Mask:
    nearby = ndimage.maximum_filter(darkness, size=2 * reach + 1)
    return np.asarray(darkness > np.maximum(EDGE_SHARE * nearby, FAINTEST_INK + noise))


def find_glyphs(mask: Mask, max_height: float, min_pixels: float = 2) -> list[Glyph]:
    labels, _ = ndimage.label(mask, EIGHT_WAYS)
    glyphs = []
    for number, window in enumerate(ndimage.find_objects(labels), 1):
        short, long = sorted(labels[window].shape)
        if short * long < min_pixels or short > 2.5 * max_height or long > 6 * max_height:
            continue
        box = box_of(window)
        pixels = np.argwhere(labels[window] == number)[:, ::-1] + np.array(box[:2]) + 0.5
        glyph = Glyph(box, pixels)
        if long <= max_height or (glyph.extents[1] <= max_height and not _is_stroke(glyph)):
            glyphs.append(glyph)
    return sorted(glyphs, key=lambda glyph: -len(glyph.pixels))[:MAX_GLYPHS]


def _is_stroke(glyph: Glyph) -> bool:
    """A piece of line, however bent, is too slender or too sparse for letters that touch."""
    length, breadth = glyph.extents
    return length > 8 * breadth or not 0.33 < glyph.solidity < 0.85


def mask_of(glyphs: Sequence[Glyph], shape: tuple[int, ...], margin: int = 0) -> Mask:
    mask = np.zeros(shape, dtype=bool)
    for glyph in glyphs:
        mask[glyph.pixels[:, 1].astype(int), glyph.pixels[:, 0].astype(int)] = True
    return np.asarray(ndimage.maximum_filter(mask, size=2 * margin + 1)) if margin else mask


def _neighbours(glyphs: Sequence[Glyph]) -> tuple[Floats, Floats, _Pairs]:
    """The boxes of each pair of glyphs near each other, and their numbers."""
    spots = np.array([glyph.bbox for glyph in glyphs], dtype=float)
    count = min(len(glyphs), 12)
    centres = (spots[:, :2] + spots[:, 2:]) / 2
    second = np.ravel(KDTree(centres).query(centres, count)[1])
    first = np.repeat(np.arange(len(glyphs)), count)
    return spots[first], spots[second], (first, second)


def _groups(glyphs: Sequence[Glyph], pairs: _Pairs, linked: Mask) -> list[tuple[Glyph, ...]]:
    links = coo_array((np.ones(linked.sum()), (pairs[0][linked], pairs[1][linked])), shape=(len(glyphs),) * 2)
    count, numbers = connected_components(links, directed=False)
    groups: list[list[Glyph]] = [[] for _ in range(count)]
    for glyph, number in zip(glyphs, numbers, strict=True):
        groups[number].append(glyph)
    return [tuple(sorted(group, key=lambda glyph: glyph.bbox)) for group in groups]


def rows_of(glyphs: Sequence[Glyph], gap_heights: float, upright: bool = False) -> list[Inscription]:
    """Level words or phrases; or upright ones, which read from the bottom."""
    if not glyphs:
        return []
    a, b, pairs = _neighbours(glyphs)
    along, across = int(upright), int(not upright)
    gaps = np.maximum(a[:, :2], b[:, :2]) - np.minimum(a[:, 2:], b[:, 2:])
    low, tall = np.sort([a[:, across + 2] - a[:, across], b[:, across + 2] - b[:, across]], axis=0)
    # A comma hangs below its line, and the sign of an exponent floats at the top.
    in_line = -gaps[:, across] > np.where(low < 0.45 * tall, -0.1 * tall, 0.3 * low)
    # Points and signs are small and solid. A letter beside something far taller is no part of it.
    is_letter = np.array([glyph.solidity < 0.85 and glyph.extents[1] > 4 for glyph in glyphs])
    apart = is_letter[pairs[0]] & is_letter[pairs[1]] & (tall > MAX_HEIGHT_RATIO * low)
    linked = in_line & (gaps[:, along] < gap_heights * np.where(apart, low, tall))
    return [Inscription(group, 90.0 * upright) for group in _groups(glyphs, pairs, linked)]


def lines_of(glyphs: Sequence[Glyph], letters: Collection[Glyph], height: float) -> Iterator[Inscription]:
    """Lines of text at any angle. Letters set a line's course; other glyphs join it if they lie on it."""
    if not glyphs:
        return
    a, b, pairs = _neighbours(glyphs)
    gaps = (np.maximum(a[:, :2], b[:, :2]) - np.minimum(a[:, 2:], b[:, 2:])).clip(min=0)
    sizes = np.array([glyph.size for glyph in glyphs]).clip(min=0.8 * height)
    reach = PHRASE_GAP_HEIGHTS * np.maximum(*(sizes[side] for side in pairs))
    for group in _groups(glyphs, pairs, np.hypot(*gaps.T) < reach):
        own = tuple(glyph for glyph in group if glyph in letters)
        if not own:
            continue
        spine = Inscription(own, _angle_deg(own if len(own) > 1 else group))
        if spine.height < MAX_LINE_HEIGHTS * max(glyph.size for glyph in own):
            yield Inscription(tuple(glyph for glyph in group if _lies_on(glyph, spine)), spine.angle_deg)
        else:
            level, upright = (rows_of(group, PHRASE_GAP_HEIGHTS, way) for way in (False, True))
            rows = upright if 2 * len(upright) < len(level) else level
            yield from (row for row in rows if any(glyph in letters for glyph in row.glyphs))


def _lies_on(glyph: Glyph, line: Inscription) -> bool:
    turn = math.radians(line.angle_deg)
    band, own = (pixels @ [math.sin(turn), math.cos(turn)] for pixels in (line.pixels, glyph.pixels))
    return bool(band.min() - 0.25 * line.height < own.mean() < band.max() + 0.15 * line.height)


def _thickness(pixels: Floats, angle_deg: float) -> float:
    turn = math.radians(angle_deg)
    return float(np.ptp(pixels @ [math.sin(turn), math.cos(turn)]) + 1)


def _angle_deg(glyphs: Sequence[Glyph]) -> float:
    """Counter-clockwise. Text is level unless it is clearly thinner at another angle."""
    pixels = np.vstack([glyph.pixels for glyph in glyphs])[::2]
    turns = np.radians(np.arange(-84, 92, 2))
    thicknesses = np.ptp(pixels @ np.array([np.sin(turns), np.cos(turns)]), axis=0) + 1
    thinnest = thicknesses.min()
    if _thickness(pixels, 0) < (1.25 if len(glyphs) > 1 else 2.2) * thinnest:
        return 0.0
    return (
        90.0 if _thickness(pixels, 90) < 1.15 * thinnest else float(np.degrees(turns[thicknesses.argmin()]))
    )
