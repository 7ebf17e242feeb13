"""A picture of print, taken apart: straightened, and its ink sorted into rules and the blots of letters."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from beltpipe.page.pixels.grounds import is_dark_ground
from beltpipe.page.polylines import Floats
from beltpipe.page.text.likeness import Ink

MIN_CONTRAST = 45
# Ink is what reaches this share of the strongest nearby, so that a blurred letter keeps its shape.
EDGE_SHARE = 0.45
THICKEST_STROKE_PT = 5.0
MIN_RULE_PT = 16.0
MAX_RULE_WIDTH_PT = 6.0
MAX_SKEW_DEG = 5.0
MIN_SPECK_PT = 0.55
MAX_SLIVER_PIXELS = 2


@dataclass
class Print:
    """All in pixels."""

    strength: Ink  # of the ink against its ground, be that light or dark, without the rules
    labels: np.ndarray  # each blot's row in `blots`, plus one
    blots: Floats  # boxes of separate patches of ink; a speck's is empty
    level: Floats  # boxes of rules
    upright: Floats


def skew_deg(grey: Ink) -> float:
    """The angle at which the ink falls into the sharpest lines."""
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


def straightened(grey: Ink, angle_deg: float) -> Ink:
    """Turned anticlockwise about its middle."""
    height, width = grey.shape
    matrix = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), angle_deg, 1)
    return np.asarray(
        cv2.warpAffine(grey, matrix, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    )


def take_apart(grey: Ink, zoom: float) -> Print:
    window = round(THICKEST_STROKE_PT * zoom) | 1
    square = np.ones((window, window), np.uint8)
    on_light, on_dark = (
        cv2.morphologyEx(grey, kind, square) for kind in (cv2.MORPH_BLACKHAT, cv2.MORPH_TOPHAT)
    )
    is_dark = is_dark_ground(grey, zoom)
    rim = cv2.dilate(is_dark.view(np.uint8), np.ones((5, 5), np.uint8)).view(bool)
    strength = np.where(is_dark, on_dark, on_light * ~rim)
    ink = (
        (strength > MIN_CONTRAST) & (strength > EDGE_SHARE * cv2.dilate(strength, np.ones((5, 5), np.uint8)))
    ).view(np.uint8)
    (level_mask, level), (upright_mask, upright) = (
        _rules(ink, zoom, is_level=flag) for flag in (True, False)
    )
    is_ruled = cv2.dilate(level_mask | upright_mask, np.ones((3, 3), np.uint8)).view(bool)
    strength[is_ruled], ink[is_ruled] = 0, 0
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink, connectivity=8)
    x, y, width, height, area = stats[1:].T
    # A rule that was scanned askew is a flight of steps, whose ends stick out when it is straightened.
    is_sliver = (height <= MAX_SLIVER_PIXELS) & (width >= 2 * height) & _adjoins(level_mask, labels)
    is_sliver |= (width == 1) & (height > 1) & _adjoins(upright_mask, labels)
    is_blot = (area >= (MIN_SPECK_PT * zoom) ** 2) & ~is_sliver
    blots = np.column_stack([x, y, x + width, y + height]) * is_blot[:, None]
    return Print(strength, labels, blots.astype(float), level, upright)


def _adjoins(rules: Ink, labels: np.ndarray) -> np.ndarray:
    """For each blot. The pixels next to a rule have been cleared, so it looks one further."""
    beside = labels[cv2.dilate(rules, np.ones((5, 5), np.uint8)).view(bool)]
    return np.bincount(beside, minlength=labels.max() + 1)[1:] > 0


def _rules(ink: Ink, zoom: float, *, is_level: bool) -> tuple[Ink, Floats]:
    length, thickest = round(MIN_RULE_PT * zoom) | 1, MAX_RULE_WIDTH_PT * zoom
    bar = np.ones((1, length) if is_level else (length, 1), np.uint8)
    runs = cv2.morphologyEx(ink, cv2.MORPH_OPEN, bar)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(runs, connectivity=8)
    x, y, width, height, _ = stats.T
    is_rule = (height if is_level else width) <= thickest
    is_rule[0] = False
    found = np.column_stack([x, y, x + width, y + height])[is_rule].astype(float)
    return is_rule.view(np.uint8)[labels], found
