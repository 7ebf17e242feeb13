"""Deskewing by projection profiles: the rotation, shear and keystone at which edges line up best."""

import math
from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyph_matching import Ink

MAX_SKEW_DEG = 6.0
MAX_SHEAR_DEG = 2.4
# From one side of a photograph to the other, the angle of its lines changes by less than this.
MAX_KEYSTONE_DEG = 3.0
# A correction is made only if it sharpens the profile by this factor. A family of gently sloping curves
# can pass for shear, so that takes more.
MIN_GAIN = 1.02
MIN_SHEAR_GAIN = 1.06
MIN_EDGE_CONTRAST = 20  # of 255
_MAX_SIDE_PIXELS = 1200
_MAX_EDGE_POINTS = 20_000
_BINS_A_PIXEL = 3


def estimate_skew_deg(grey: Ink) -> float:
    """Return the angle by which to turn a picture anticlockwise, so that its lines of print are level."""
    sharpness = partial(_measure_sharpness, _find_edges(grey))
    return _maximise(sharpness, 0.0, MAX_SKEW_DEG, 1.0)


def estimate_homography(grey: Ink) -> Floats:
    """Return the matrix that makes a picture's rules level and upright, and keeps its middle.

    It takes rows of x, y, 1 on its left, as `polylines.transform` does.
    """
    factor = math.ceil(max(grey.shape) / _MAX_SIDE_PIXELS)
    small = np.asarray(
        cv2.resize(grey, None, fx=1 / factor, fy=1 / factor, interpolation=cv2.INTER_AREA), np.uint8
    )
    level, upright = (partial(_measure_sharpness, _find_edges(image)) for image in (small, small.T.copy()))
    turn_deg = _maximise(lambda angle: level(angle) * upright(-angle), 0.0, MAX_SKEW_DEG, MIN_GAIN**2)
    # Each row is the vanishing point of one kind of line.
    askew = np.eye(3)
    for k, (sharpness, angle_deg) in enumerate(((level, turn_deg), (upright, -turn_deg))):
        angle_deg = _maximise(sharpness, angle_deg, MAX_SHEAR_DEG, MIN_SHEAR_GAIN)
        if fan_deg := _maximise(partial(sharpness, angle_deg), 0.0, MAX_KEYSTONE_DEG, MIN_SHEAR_GAIN):
            for _ in range(3):
                angle_deg = _maximise(partial(sharpness, fan_deg=fan_deg), angle_deg, 1.0, 1.0)
                fan_deg = _maximise(partial(sharpness, angle_deg), fan_deg, 1.0, 1.0)
        askew[k, 1 - k], askew[k, 2] = (
            math.tan(math.radians(angle_deg)),
            -math.radians(fan_deg) / grey.shape[k],
        )
    askew[:2] /= np.hypot(askew[:2, 0], askew[:2, 1])[:, None]
    centred = np.array([[1, 0, 0], [0, 1, 0], [-grey.shape[1] / 2, -grey.shape[0] / 2, 1]])
    return np.asarray(centred @ np.linalg.inv(askew) @ np.linalg.inv(centred), dtype=float)


def rotate(grey: Ink, angle_deg: float) -> Ink:
    """Turn a picture anticlockwise about its middle, keeping its size."""
    height, width = grey.shape
    matrix = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), angle_deg, 1)
    return np.asarray(
        cv2.warpAffine(grey, matrix, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    )


def _find_edges(grey: Ink) -> tuple[Floats, Floats, int]:
    """Return subpixel points on the level edges, counted from the middle, and the picture's height."""
    levels = cv2.blur(grey, (5, 1))[:, ::4].astype(np.float32)
    steps = np.abs(levels[2:] - levels[:-2])
    above, middle, below = steps[:-2], steps[1:-1], steps[2:]
    rows, columns = np.nonzero((middle > above) & (middle >= below) & (middle > MIN_EDGE_CONTRAST))
    stride = len(rows) // _MAX_EDGE_POINTS + 1
    rows, columns = rows[::stride], columns[::stride]
    a, b, c = (row[rows, columns].astype(float) for row in (above, middle, below))
    return (
        4.0 * columns - grey.shape[1] / 2,
        rows + 2.5 + (a - c) / (a - 2 * b + c) / 2 - len(grey) / 2,
        len(grey),
    )


def _measure_sharpness(edges: tuple[Floats, Floats, int], angle_deg: float, fan_deg: float = 0.0) -> float:
    """Return the energy of the projection profile at an angle that grows by `fan_deg` downward."""
    x, y, height = edges
    rows = (y - math.tan(math.radians(angle_deg)) * x) / (1 + math.radians(fan_deg) / height * x)
    counts = np.bincount((_BINS_A_PIXEL * (rows - rows.min(initial=0))).astype(int), minlength=1)
    return float(np.square(np.convolve(counts, [1, 3, 5, 6, 5, 3, 1])).sum())


def _maximise(sharpness: Callable[[float], float], start: float, reach: float, min_gain: float) -> float:
    """Search coarsely and then finely round an angle. It stays as it is, unless the best has that gain."""
    best = start
    for step, count in ((0.15, round(reach / 0.15)), (0.02, 7)):
        best = max([best + k * step for k in sorted(range(-count, count + 1), key=abs)], key=sharpness)
    return best if sharpness(best) > min_gain * sharpness(start) else start
