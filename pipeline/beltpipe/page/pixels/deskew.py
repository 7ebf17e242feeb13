"""Deskewing: finding the angle by which a picture was scanned askew, and turning it back."""

import math

import cv2
import numpy as np

from beltpipe.page.pixels.ink import MIN_CONTRAST
from beltpipe.page.text.glyph_matching import Ink

MAX_SKEW_DEG = 5.0


def estimate_skew_deg(grey: Ink) -> float:
    """Return the angle at which the projection profile of the horizontal edges is sharpest."""
    ys, xs = np.nonzero(np.abs(np.diff(grey[:, ::4].astype(np.int16), axis=0)) > MIN_CONTRAST)
    if not len(ys):
        return 0.0

    def sharpness(angle_deg: float) -> float:
        rows = np.rint(ys - 4 * xs * math.tan(math.radians(angle_deg))).astype(int)
        return float(np.square(np.bincount(rows - rows.min()).astype(float)).sum())

    best = 0.0
    for step, reach in ((0.2, MAX_SKEW_DEG), (0.025, 0.2)):
        offsets = sorted(range(-round(reach / step), round(reach / step) + 1), key=abs)
        best = max([best + k * step for k in offsets], key=sharpness)
    return best


def rotate(grey: Ink, angle_deg: float) -> Ink:
    """Turn a picture anticlockwise about its middle, keeping its size."""
    height, width = grey.shape
    matrix = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), angle_deg, 1)
    return np.asarray(
        cv2.warpAffine(grey, matrix, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    )
