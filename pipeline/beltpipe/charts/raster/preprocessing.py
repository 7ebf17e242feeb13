"""The working copy of a picture: scaled, deskewed, and split into background and ink by morphology."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from beltpipe.charts import placement
from beltpipe.charts.model import Floats, Mask
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.pixels.deskew import estimate_homography

Levels = NDArray[np.float32]
Pixels = NDArray[np.uint8]
Window = tuple[slice, slice]
Array = TypeVar("Array", bound=NDArray[Any])

# The longer side of the working copy. Thin lines and small letters need a few pixels each.
MIN_SIDE_PIXELS = 1000
MAX_SIDE_PIXELS = 3000
MAX_ZOOM = 4
# A dark area wider than this share of the picture is tinted paper, not ink.
MAX_INK_SHARE = 0.022
FAINTEST_INK = 0.16
EDGE_SHARE = 0.45
# Of 255.
_DARK_THEME_LEVEL = 90
_DARK_GROUND = 150
_DARKEST_PAPER = 70
_DARKEST_TINT = 45
_MIN_TINT_LEVELS = 10


@dataclass(frozen=True, eq=False)
class Scan:
    pixels: Pixels
    paper: Pixels
    # How much of the paper's red, green and blue is taken away at each pixel, from 0 to 1.
    ink: Levels
    noise: float
    pixel: float  # the size of the finest detail, in working pixels
    # From the given picture to this one. The centre of the first pixel is at 0.5, 0.5 in both.
    matrix: Floats
    inverted: bool

    @cached_property
    def darkness(self) -> Levels:
        return max_channel(self.ink)

    @cached_property
    def mask(self) -> Mask:
        return binarise(self.darkness, self.noise, round(self.pixel) + 1)

    @property
    def side(self) -> int:
        return int(max(self.ink.shape))

    def window(self, box: Box) -> Window:
        height, width = self.ink.shape[:2]
        x0, x1 = np.clip([math.floor(box[0]), math.ceil(box[2])], 0, width).tolist()
        top, bottom = np.clip([math.floor(box[1]), math.ceil(box[3])], 0, height).tolist()
        return slice(top, bottom), slice(x0, x1)

    def colour_name(self, levels: ArrayLike) -> str:
        """Red, green and blue of the working copy, as the picture shows them."""
        shown = 255 - np.asarray(levels) if self.inverted else np.asarray(levels)
        return "#" + bytes(shown.clip(0, 255).round().astype(np.uint8)).hex()


def max_channel(ink: Array) -> Array:
    """Return the darkness of ink: the largest of its three channels."""
    most: Array = np.maximum(ink[..., 0], ink[..., 1])
    np.maximum(most, ink[..., 2], out=most)
    return most


def box_of(window: Window) -> Box:
    rows, columns = window
    return columns.start, rows.start, columns.stop, rows.stop


def apply_morphology(image: Array, operation: int, height: float, width: float | None = None) -> Array:
    """One of OpenCV's morphological operations, with a rectangle that has a middle pixel."""
    kernel = np.ones([round(side) | 1 for side in (height, height if width is None else width)], np.uint8)
    plain = np.ascontiguousarray(image.view(np.uint8) if image.dtype == bool else image)
    changed: Any = cv2.morphologyEx(plain, operation, kernel)
    result: Array = changed.view(image.dtype)
    return result


def dilate(image: Array, reach: float) -> Array:
    return apply_morphology(image, cv2.MORPH_DILATE, 2 * round(reach) + 1)


def binarise(darkness: Levels, noise: float, reach: int) -> Mask:
    """Threshold ink against the darkest pixel within `reach`, so that a pale mark keeps its size."""
    return np.asarray(darkness > np.maximum(EDGE_SHARE * dilate(darkness, reach), FAINTEST_INK + noise))


def fill_polygons(outlines: list[Floats], shape: tuple[int, ...]) -> Mask:
    canvas = np.zeros(shape[:2], np.uint8)
    for outline in outlines:
        cv2.fillPoly(canvas, [(16 * (outline - 0.5)).round().astype(np.int32)], (1,), shift=4)
    return canvas.view(bool)


def levels_at(image: NDArray[Any], points: Floats) -> NDArray[Any]:
    """The pixel under each point, or the nearest at the picture's edge."""
    places = np.minimum(np.maximum(points.astype(int), 0), (image.shape[1] - 1, len(image) - 1))
    return np.asarray(image[places[..., 1], places[..., 0]])


def working_zoom(side: float) -> float:
    if side > MAX_SIDE_PIXELS:
        return 1 / math.ceil(side / MAX_SIDE_PIXELS)
    return min(math.ceil(MIN_SIDE_PIXELS / side), MAX_ZOOM)


def prepare_scan(image: Image.Image, pixel: float, frame: Box) -> Scan:
    """Scale a picture, deskew it by the rules in `frame`, and separate its ink from its paper.

    `pixel` is the size of the picture's stored pixels, if it was enlarged.
    """
    zoom = working_zoom(max(image.size))
    reduced = image.reduce(round(1 / zoom)) if zoom < 1 else image
    grey, pixels = np.asarray(reduced.convert("L")), np.asarray(reduced)
    inverted = bool(np.median(grey[::4, ::4]) < _DARK_THEME_LEVEL > np.median(grey[[0, -1]]))
    grey, pixels = (255 - grey, 255 - pixels) if inverted else (grey, pixels)
    x0, top, x1, bottom = (max(round(edge * min(zoom, 1)), 0) for edge in boxes.grow(frame, 4))
    deskew = placement.zoom_and_shift(1, -x0, -top) @ estimate_homography(grey[top:bottom, x0:x1])
    deskew = deskew @ placement.zoom_and_shift(1, x0, top) @ placement.zoom_and_shift(max(zoom, 1), 0, 0)
    pixels, deskew = _warp(pixels, deskew)
    paper = _estimate_background(pixels)
    ink = ink_on(paper, pixels)
    if (is_dark := cv2.cvtColor(paper, cv2.COLOR_RGB2GRAY) < _DARK_GROUND).any():  # light lines are ink there
        light = ink_on(255 - paper[is_dark], 255 - pixels[is_dark])
        ink[is_dark] = np.maximum(ink[is_dark], light.mean(axis=1, keepdims=True))
    # The paper is the lightest of its noise, so all of it would count as faint ink.
    floor = np.quantile(ink[::5, ::5].reshape(-1, 3), 0.4, axis=0).astype(np.float32)
    if floor.any():
        ink = ((ink - floor) / np.maximum(1 - floor, 0.5)).clip(0, 1)
    matrix = placement.zoom_and_shift(min(zoom, 1), 0, 0) @ deskew
    return Scan(pixels, paper, ink, float(floor.max()), max(pixel * zoom, 1.0), matrix, inverted)


def ink_on(paper: Pixels, pixels: Pixels) -> Levels:
    return np.asarray(cv2.subtract(paper, pixels).astype(np.float32) / np.maximum(paper, _DARKEST_PAPER))


def _warp(pixels: Pixels, matrix: Floats) -> tuple[Pixels, Floats]:
    """The whole picture under the matrix, and the matrix with the shift that this takes."""
    if np.allclose(matrix, np.eye(3)):
        return pixels, np.eye(3)
    height, width = pixels.shape[:2]
    x0, top, x1, bottom = map(round, polylines.transform_box((0, 0, width, height), matrix))
    matrix = matrix @ placement.zoom_and_shift(1, -x0, -top)
    by_centres = placement.zoom_and_shift(1, 0.5, 0.5) @ matrix @ placement.zoom_and_shift(1, -0.5, -0.5)
    # When enlarging, a sharper filter overshoots, and the paper beside a line would look lighter.
    flags = cv2.INTER_LINEAR if matrix[0, 0] > 1.5 else cv2.INTER_CUBIC
    rim = np.median(np.vstack([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]]), axis=0).tolist()
    size = x1 - x0, bottom - top
    warped = cv2.warpPerspective(pixels, by_centres.T, size, flags=flags, borderValue=rim)
    return np.asarray(warped, dtype=np.uint8), matrix


def _estimate_background(pixels: Pixels) -> Pixels:
    """What is left when dark marks are taken away; and light ones too, where they lie on a tint."""
    reach = MAX_INK_SHARE * min(max(pixels.shape[:2]), 1.6 * min(pixels.shape[:2])) + 3
    lightest = apply_morphology(pixels, cv2.MORPH_CLOSE, reach)
    plain = apply_morphology(
        apply_morphology(pixels, cv2.MORPH_OPEN, max(reach / 6, 3)), cv2.MORPH_CLOSE, reach
    )
    grey, high, low = (cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) for image in (pixels, lightest, plain))
    noise = float(np.quantile(cv2.subtract(high, grey)[::5, ::5], 0.3))
    lead = cv2.subtract(high, low)
    # Between the lines of a close dark grid, no darker colour is the usual one.
    is_plain = cv2.absdiff(grey, low) <= np.minimum(lead // 2, _MIN_TINT_LEVELS + round(2 * noise))
    is_usual = cv2.blur(255 * is_plain.view(np.uint8), (round(reach), round(reach))) > 115
    is_tint = (lead > _MIN_TINT_LEVELS + 4 * noise) & is_usual & (low > _DARKEST_TINT)
    lightest[is_tint] = plain[is_tint]
    return lightest
