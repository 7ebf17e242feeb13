"""Small separate marks, and the words and lines of text that they form. Nothing is read here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.raster.sheet import Levels, box_of, dilated
from beltpipe.page import boxes
from beltpipe.page.grid import Box

FAINTEST_INK = 0.16
FAINTEST_TEXT = 0.28
# Ink is what reaches this share of the darkest pixel nearby, so a blurred mark keeps its size.
EDGE_SHARE = 0.45
# In heights of the taller glyph.
WORD_GAP_HEIGHTS = 0.6
PHRASE_GAP_HEIGHTS = 0.95
MAX_HEIGHT_RATIO = 2.5
MAX_COMMA_RATIO = 4.0
MAX_POINT_RATIO = 7.0  # of a letter's height to its decimal point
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
    nearby = dilated(darkness, reach)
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
    return dilated(mask, margin)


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
    # In a fine scan a comma is as large and bent as a letter, but hangs out of the line.
    apart &= (-gaps[:, across] > 0.8 * low) | (tall > MAX_COMMA_RATIO * low)
    lesser = np.minimum((a[:, 2:] - a[:, :2]).max(axis=1), (b[:, 2:] - b[:, :2]).max(axis=1))
    height = np.where(apart, low, np.minimum(tall, MAX_POINT_RATIO * lesser))
    linked = in_line & (gaps[:, along] < gap_heights * height)
    return [Inscription(group, 90.0 * upright) for group in _groups(glyphs, pairs, linked)]


def _thickness(pixels: Floats, angle_deg: float) -> float:
    turn = math.radians(angle_deg)
    return float(np.ptp(pixels @ [math.sin(turn), math.cos(turn)]) + 1)
