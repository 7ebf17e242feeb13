"""Binarising a picture of print, and separating its rules from the connected components of its letters."""

from dataclasses import dataclass

import cv2
import numpy as np

from beltpipe.page.pixels.backgrounds import find_dark_background
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyph_matching import Ink

MIN_CONTRAST = 45
# Ink is what reaches this share of the strongest nearby, so that a blurred letter keeps its shape.
EDGE_SHARE = 0.45
THICKEST_STROKE_PT = 5.0
MIN_RULE_PT = 16.0
MAX_RULE_WIDTH_PT = 6.0
MIN_SPECK_PT = 0.55
MAX_SLIVER_PIXELS = 2


@dataclass
class SeparatedInk:
    """All in pixels."""

    strength: Ink  # of the ink against its ground, be that light or dark, without the rules
    labels: np.ndarray  # each component's row in `components`, plus one
    components: Floats  # boxes of the connected components; a speck's is empty
    level: Floats  # boxes of rules
    upright: Floats


def separate_ink(grey: Ink, zoom: float) -> SeparatedInk:
    window = round(THICKEST_STROKE_PT * zoom) | 1
    square = np.ones((window, window), np.uint8)
    on_light, on_dark = (
        cv2.morphologyEx(grey, kind, square) for kind in (cv2.MORPH_BLACKHAT, cv2.MORPH_TOPHAT)
    )
    is_dark = find_dark_background(grey, zoom)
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
    is_component = (area >= (MIN_SPECK_PT * zoom) ** 2) & ~is_sliver
    components = np.column_stack([x, y, x + width, y + height]) * is_component[:, None]
    return SeparatedInk(strength, labels, components.astype(float), level, upright)


def _adjoins(rules: Ink, labels: np.ndarray) -> np.ndarray:
    """For each component. The pixels next to a rule have been cleared, so it looks one further."""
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
