"""Text detection among line art: the strip in which each line of text stands, at any angle, and its ink."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from beltpipe.page import ocr, polylines
from beltpipe.page.polylines import Floats, find_true_runs

Pixels = NDArray[np.uint8]

# The detector finds text best at about this height, and its capitals fill this share of the strip that
# it gives.
DETECTION_HEIGHT_PIXELS = 11.0
CAPITAL_SHARE = 0.56
# A strip is enlarged to this height, so that the gaps between small letters can be measured.
PATCH_HEIGHT_PIXELS = 44
# In heights of the usual text: a taller strip may hold several lines.
MIN_BLOCK_HEIGHTS = 2.6
# Ink is what differs from its ground by this share of the letters' contrast.
INK_SHARE = 0.45


@dataclass(frozen=True, eq=False)
class Strip:
    """A rotated rectangle round one line of text, with some room, in pixels."""

    centre: Floats
    length: float
    height: float
    angle_deg: float = 0.0  # anticlockwise

    @cached_property
    def axes(self) -> Floats:
        """The unit vectors along the text, and down across it."""
        cos, sin = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        return np.array([[cos, -sin], [sin, cos]]).round(12)

    def outline(self, along: float = 0.0, across: float | None = None) -> Floats:
        """Return its corners, with these margins."""
        x, y = self.length / 2 + along, self.height / 2 + (along if across is None else across)
        return np.asarray(self.centre + polylines.corners((-x, -y, x, y)) @ self.axes)

    def offsets(self, points: Floats) -> Floats:
        """Return points as distances from its centre: along the text, and down."""
        return np.asarray((points - self.centre) @ self.axes.T)

    def turned_to(self, angle_deg: float) -> "Strip":
        """Return the strip at another angle that holds this one."""
        turned = replace(self, angle_deg=angle_deg)
        length, height = np.ptp(turned.offsets(self.outline()), axis=0).tolist()
        return replace(turned, length=length, height=height)


class Patch:
    """The pixels of a strip, turned level and enlarged, with the ink of its letters told from other lines."""

    def __init__(self, image: Pixels, strip: Strip, height: int = PATCH_HEIGHT_PIXELS) -> None:
        self.strip, self.zoom = strip, height / strip.height
        self.margin = margin = PATCH_HEIGHT_PIXELS // 5
        self.size = round(strip.length * self.zoom) + 2 * margin, height + 2 * margin
        to_image = np.column_stack([*(strip.axes / self.zoom), self.locate(0.5, 0.5) - 0.5])
        flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
        self.pixels = cv2.warpAffine(image, to_image, self.size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
        inner = self.pixels[margin:-margin, margin:-margin].reshape(-1, 3)
        # The distance from the ground's colour makes light letters on a dark ground ink, too.
        distance = np.linalg.norm(self.pixels - np.median(inner[::3], axis=0).astype(np.float32), axis=2)
        contrast = max(float(np.quantile(distance[2 * margin : -2 * margin, margin:-margin], 0.95)), 1.0)
        self.strength = (distance / (1.15 * contrast)).clip(max=1)
        self.ink = distance > INK_SHARE * contrast

    def find_letter_columns(self, top: int, bottom: int) -> list[tuple[int, int]]:
        """Return the runs of columns that hold letters in these rows."""
        return find_true_runs(np.asarray(self.letters[top:bottom].any(axis=0)))

    def locate(self, x: float, y: float) -> Floats:
        """Return where a place in the patch lies in the picture."""
        return np.asarray(
            self.strip.centre + ((x, y) - np.divide(self.size, 2)) / self.zoom @ self.strip.axes
        )

    @cached_property
    def letters(self) -> NDArray[np.bool_]:
        """The connected components that stay within the patch, once rules right across it are taken out."""
        is_ruled = self.ink.all(axis=0) | (self.ink.mean(axis=1) > 0.95)[:, None]
        is_ruled = _grow(is_ruled, 1)
        _, labels, stats, _ = cv2.connectedComponentsWithStats((self.ink & ~is_ruled).view(np.uint8))
        is_letter = np.ones(len(stats), bool)
        is_letter[np.r_[0, labels[[0, -1]].ravel(), labels[:, [0, -1]].ravel()]] = False
        on_rules = labels[_grow(is_ruled, 1)]
        is_letter[on_rules] &= (
            stats[on_rules, cv2.CC_STAT_HEIGHT] > 0.2 * PATCH_HEIGHT_PIXELS
        )  # or it is a tick
        return np.asarray(is_letter[labels])

    @cached_property
    def text_ink(self) -> NDArray[np.bool_]:
        """The letters, with any that touch a line, but without upright lines or thin ones at either end."""
        (top, bottom), columns = self.band, np.flatnonzero(self.letters[slice(*self.band)].any(axis=0))
        middle, others = (top + bottom) // 2, self.ink & ~self.letters
        is_out = _grow((others[:middle].all(axis=0) | others[middle:].all(axis=0))[None], 1)[0]
        is_thin = ~_grow((others[top:bottom].sum(axis=0) > 0.3 * (bottom - top))[None] & ~is_out, 3)[0]
        if len(columns):
            is_thin[columns[0] : columns[-1]] = False
        kept = self.letters | (others & ~is_out & ~is_thin)
        kept[:top] = kept[bottom:] = False
        return np.asarray(kept)

    @cached_property
    def band(self) -> tuple[int, int]:
        """The rows from the top of the letters to their foot."""
        middle, half = self.size[1] / 2, CAPITAL_SHARE * PATCH_HEIGHT_PIXELS / 2
        is_lettered = self.letters[:, self.margin : -self.margin].any(axis=1)
        for top, bottom in find_true_runs(np.asarray(is_lettered)):
            if top < middle < bottom and half < bottom - top < PATCH_HEIGHT_PIXELS:
                return top, bottom
        return round(middle - half), round(middle + half)

    def crop(self, is_close: bool = True) -> Image.Image:
        """Return the line for the recogniser: black on white and cut close, or else as it is."""
        (top, bottom), inner = self.band, slice(self.margin, -self.margin)
        if not is_close:
            return Image.fromarray(self.pixels[self.margin + 3 : -self.margin - 3, inner])
        own = self.strength * (_grow(self.text_ink, 2) | ~_grow(self.ink, 2))
        return Image.fromarray((255 - 255 * own[max(top - 4, 0) : bottom + 4, inner]).astype(np.uint8))


def _grow(mask: NDArray[np.bool_], reach: int) -> NDArray[np.bool_]:
    return cv2.dilate(
        np.ascontiguousarray(mask).view(np.uint8), np.ones((2 * reach + 1,) * 2, np.uint8)
    ).view(bool)


def detect_strips(image: Pixels, text_height: float) -> list[Strip]:
    """Find the lines of text in an RGB picture whose usual capitals are that many pixels tall."""
    zoom = min(DETECTION_HEIGHT_PIXELS / text_height, 2.0)
    way = cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC
    scaled = Image.fromarray(cv2.resize(image, None, fx=zoom, fy=zoom, interpolation=way))
    strips = [
        _strip_between((np.array(corners) + 0.5) / zoom, text_height) for corners in ocr.find_lines(scaled)
    ]
    return [line for strip in strips if strip.height > 2 for line in _split_lines(image, strip, text_height)]


def _strip_between(corners: Floats, text_height: float) -> Strip:
    """Text reads rightward or upward. A short word is too round to show its angle, and is taken as level."""
    short, long = sorted(np.diff(corners[:3], axis=0), key=lambda side: math.hypot(*side))
    angle_deg = (math.degrees(math.atan2(-long[1], long[0])) + 85) % 180 - 85
    strip = Strip(corners.mean(axis=0), math.hypot(*long), math.hypot(*short), angle_deg)
    square_deg = 90.0 * round(angle_deg / 90)
    is_stubby = strip.length < (1.35 if abs(angle_deg) > 18 else 2.0) * strip.height
    if is_stubby or (square_deg and strip.length < 2.4 * text_height):
        return strip.turned_to(0)
    is_square = strip.length * abs(math.sin(math.radians(angle_deg - square_deg))) < 0.25 * strip.height
    return replace(strip, angle_deg=square_deg) if is_square else strip


def _split_lines(image: Pixels, strip: Strip, text_height: float) -> list[Strip]:
    """Part lines that the detector took for one, at the valleys of their projection profile."""
    # A column of tick labels passes for a line that stands on end.
    block = strip.turned_to(0) if abs(strip.angle_deg) > 80 else strip
    if strip.height < (0.8 if block is not strip else 1) * MIN_BLOCK_HEIGHTS * text_height:
        return [strip]
    patch = Patch(image, block, max(PATCH_HEIGHT_PIXELS, round(block.height)))
    profile = patch.letters.sum(axis=1)
    bands = [
        (top, bottom)
        for top, bottom in find_true_runs(profile > 0.15 * np.quantile(profile, 0.85))
        if 0.6 < (bottom - top) / patch.zoom / text_height < 1.6
    ]
    lines = [
        replace(
            block,
            centre=patch.locate(patch.size[0] / 2, (top + bottom) / 2),
            height=max((bottom - top) / patch.zoom, text_height) / CAPITAL_SHARE,
        )
        for top, bottom in bands
    ]
    # The digits of a number that stands on end make bands too, but each is one piece.
    wordy = sum(len(patch.find_letter_columns(top, bottom)) > 1 for top, bottom in bands)
    return lines if wordy > max(1, len(bands) / 2) else [strip]
