"""The working copy of an image: of a handy size, straightened, and split into paper and ink."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps
from scipy import ndimage

from beltpipe.charts import placement
from beltpipe.charts.model import Floats
from beltpipe.page.grid import Box

Levels = NDArray[np.float32]
Window = tuple[slice, slice]

# The longer side of the working copy. Thin lines and small letters need a few pixels each.
MIN_SIDE_PIXELS = 1000
MAX_SIDE_PIXELS = 3000
MAX_ZOOM = 4
MAX_SKEW_DEG = 6.0
# A skew is left alone unless lines drift by this many pixels across the image, and straighten this much.
MIN_DRIFT_PIXELS = 1.0
MIN_SHARPENING = 1.03
# A dark area wider than this share of the image is tinted paper, not ink.
MAX_INK_SHARE = 0.022
_DARK_THEME_LEVEL = 90
_DARKEST_PAPER = 70
_WHITE_LEVEL = 243
_MIN_TINT_LEVELS = 10
_MIN_TINTED_SHARE = 0.2
_EDGE_CONTRAST = 20
_MAX_EDGE_PIXELS = 60_000


@dataclass(frozen=True, eq=False)
class Sheet:
    # How much of the paper's red, green and blue is taken away at each pixel, from 0 to 1.
    ink: Levels
    paper: NDArray[np.uint8]
    noise: float
    zoom: float
    skew_deg: float
    # From the given image to this one. The centre of the first pixel is at 0.5, 0.5 in both.
    matrix: Floats
    inverted: bool

    @cached_property
    def darkness(self) -> Levels:
        return strongest(self.ink)

    @property
    def side(self) -> int:
        return int(max(self.ink.shape))

    @property
    def pixel(self) -> float:
        """The size of the finest detail, in working pixels."""
        return max(self.zoom, 1.0)

    def window(self, box: Box) -> Window:
        height, width = self.ink.shape[:2]
        x0, x1 = np.clip([math.floor(box[0]), math.ceil(box[2])], 0, width).tolist()
        top, bottom = np.clip([math.floor(box[1]), math.ceil(box[3])], 0, height).tolist()
        return slice(top, bottom), slice(x0, x1)

    def colour_name(self, ink: Floats) -> str:
        shown = ink if self.inverted else 1 - ink
        return "#" + bytes(np.clip(shown * 255, 0, 255).round().astype(np.uint8)).hex()


def strongest(ink: Levels) -> Levels:
    return np.asarray(np.maximum(np.maximum(ink[..., 0], ink[..., 1]), ink[..., 2]))


def box_of(window: Window) -> Box:
    rows, columns = window
    return columns.start, rows.start, columns.stop, rows.stop


def prepare(image: Image.Image) -> Sheet:
    inverted = bool(np.median(np.asarray(image.convert("L"))[::4, ::4]) < _DARK_THEME_LEVEL)
    image = ImageOps.invert(image) if inverted else image
    skew_deg = find_skew(image)
    image, zoom = _resized(image)
    image, turn = _straightened(image, skew_deg)
    pixels = np.asarray(image)
    reach = 2 * round(MAX_INK_SHARE * min(max(image.size), 1.6 * min(image.size)) / 2) + 3
    paper = _paper(pixels, reach)
    ink = (_under_light_lines(paper, pixels, reach).astype(np.float32) - pixels) / np.maximum(
        paper, _DARKEST_PAPER
    )
    # The paper is the lightest of its noise, so all of it would count as faint ink.
    floor = np.median(ink[::5, ::5].reshape(-1, 3), axis=0)
    ink = ((ink - floor) / np.maximum(1 - floor, 0.5)).clip(0, 1)
    matrix = placement.zoom_and_shift(zoom, 0, 0) @ turn
    return Sheet(ink, paper, float(floor.max()), zoom, skew_deg, matrix, inverted)


def _paper(pixels: NDArray[np.uint8], reach: int) -> NDArray[np.uint8]:
    return np.dstack([ndimage.grey_closing(pixels[..., channel], size=reach) for channel in range(3)])


def _under_light_lines(paper: NDArray[np.uint8], pixels: NDArray[np.uint8], reach: int) -> NDArray[np.uint8]:
    """On a tint, a close white grid or the halos of a sharpened scan would pass for the paper."""
    noise = np.quantile(paper[::5, ::5, 1] - pixels[::5, ::5, 1], 0.3)
    if (pixels[::5, ::5].min(axis=2) < _WHITE_LEVEL - 2 * noise).mean() < _MIN_TINTED_SHARE:
        return paper
    line = max(reach // 6, 3) | 1
    plain = _paper(ndimage.grey_opening(pixels, size=(line, line, 1)), reach)
    lighter, darker = (image.mean(axis=2, dtype=np.float32) for image in (paper, plain))
    # Between the lines of a close dark grid, the lighter colour is the commoner, and is the paper.
    is_dark = pixels.mean(axis=2, dtype=np.float32) < (lighter + darker) / 2
    dark_share = ndimage.uniform_filter(is_dark.astype(np.float32), reach)
    is_tint = (lighter - darker > _MIN_TINT_LEVELS + 4 * noise) & (dark_share > 0.5)
    return np.where(is_tint[..., None], plain, paper)


def _resized(image: Image.Image) -> tuple[Image.Image, float]:
    side = max(image.size)
    if side > MAX_SIDE_PIXELS:
        factor = math.ceil(side / MAX_SIDE_PIXELS)
        return image.reduce(factor), 1 / factor
    zoom = min(math.ceil(MIN_SIDE_PIXELS / side), MAX_ZOOM)
    # Sharper filters overshoot, which would make the paper beside a line look lighter.
    return image.resize((image.width * zoom, image.height * zoom), Image.Resampling.BILINEAR), zoom


def find_skew(image: Image.Image) -> float:
    """The clockwise turn at which level and upright edges line up best."""
    grey = np.asarray(image.convert("L").reduce(math.ceil(max(image.size) / 1800)), dtype=np.int16)
    level, upright = _edges(grey), _edges(grey.T)

    def sharpness(angle_deg: float) -> float:
        slope = math.tan(math.radians(angle_deg))
        return _lined_up(level, slope) + _lined_up(upright, -slope)

    best = 0.0
    for reach, step in ((MAX_SKEW_DEG, 0.15), (0.15, 0.02), (0.02, 0.005)):
        best = float(max(best + np.arange(-reach, reach + step / 2, step), key=sharpness))
    slope = math.tan(math.radians(best))
    # A sloping curve lines up one way only, or best at the end of the range.
    is_page = abs(best) < MAX_SKEW_DEG and all(
        _lined_up(edges, way * slope) >= _lined_up(edges, 0) for edges, way in ((level, 1), (upright, -1))
    )
    drifts = abs(slope) * max(image.size) > MIN_DRIFT_PIXELS
    return best if is_page and drifts and sharpness(best) > MIN_SHARPENING * sharpness(0) else 0.0


def _edges(grey: NDArray[np.int16]) -> Floats:
    """Rows of: place along, place across, contrast."""
    contrast = np.abs(grey[1:] - grey[:-1])
    across, along = np.nonzero(contrast > _EDGE_CONTRAST)
    edges = np.array([along, across, contrast[across, along]], dtype=float)
    random = np.random.default_rng(0)
    edges = edges[:, random.permutation(len(along))[:_MAX_EDGE_PIXELS]]
    # Spread over its pixel, an edge does not favour the angle 0.
    edges[1] += random.random(edges.shape[1])
    return edges


def _lined_up(edges: Floats, slope: float) -> float:
    if not edges.size:
        return 0.0
    places = 3 * (edges[1] - slope * edges[0])
    profile = ndimage.gaussian_filter1d(np.bincount((places - places.min()).astype(int), edges[2]), 1.5)
    return float(((profile - ndimage.uniform_filter1d(profile, 45)) ** 2).sum())


def _straightened(image: Image.Image, skew_deg: float) -> tuple[Image.Image, Floats]:
    if not skew_deg:
        return image, np.eye(3)
    paper = tuple(int(level) for level in np.median(np.asarray(image)[::5, ::5].reshape(-1, 3), axis=0))
    turned = image.rotate(skew_deg, Image.Resampling.BICUBIC, expand=True, fillcolor=paper)
    cos, sin = math.cos(math.radians(skew_deg)), math.sin(math.radians(skew_deg))
    to_centre = placement.zoom_and_shift(1, -image.width / 2, -image.height / 2)
    from_centre = placement.zoom_and_shift(1, turned.width / 2, turned.height / 2)
    return turned, to_centre @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ from_centre
