"""Binarising a picture of print, and separating its rules from the connected components of its letters."""

from dataclasses import dataclass

import cv2
import numpy as np

from beltpipe.page import boxes
from beltpipe.page.model import Word
from beltpipe.page.pixels.backgrounds import find_dark_background
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyph_matching import Ink
from beltpipe.page.text.glyphs import Mask, Places

MIN_CONTRAST = 45
# Ink is what reaches this share of the strongest nearby, so that a blurred letter keeps its shape.
EDGE_SHARE = 0.45
THICKEST_STROKE_PT = 5.0
MIN_RULE_PT = 16.0
MAX_RULE_WIDTH_PT = 6.0
MIN_SPECK_PT = 0.55
MAX_SLIVER_PT = 1.0  # thick: what sticks out of a rule that is wavy or was scanned askew
# The scraps of a broken rule are thinner than this share of the strokes of letters.
MAX_SCRAP_STROKES = 0.7
MIN_LETTER_PT = 2.5
MAX_BRACKET_LETTERS = 1.7  # a taller bar is a short rule
MAX_SCRAP_GAP_PT = 10.0
_TRANSPOSED = [1, 0, 3, 2]
MAX_SCRAP_REACH_PT = 40.0  # beyond the end of its rule


@dataclass
class SeparatedInk:
    """A binarised picture, as rules and connected components. All is in pixels."""

    strength: Ink  # of the ink against its ground, be that light or dark, without the rules
    labels: np.ndarray  # each component's row in `components`, plus one
    components: Floats  # boxes of the connected components; a speck's is empty
    level: Floats  # boxes of rules
    upright: Floats

    def turn(self, members: Places, turns: int) -> "SeparatedInk":
        """Return only those components, after quarter turns clockwise."""
        height, width = self.labels.shape
        kept, walls = (
            boxes.as_rows(boxes.turn_box(box, turns) for box in rows.tolist())
            + ((height, 0) if turns == 1 else (0, width)) * 2
            for rows in (self.components[members], self.level)
        )
        components = np.zeros_like(self.components)
        components[members] = kept
        return SeparatedInk(
            np.rot90(self.strength, -turns), np.rot90(self.labels, -turns), components, walls[:0], walls
        )

    def turn_back(self, word: Word, turns: int) -> Word:
        """Bring a word of this turned picture back to the picture that it was turned from."""
        x, y = (self.labels.shape[1], 0) if turns == 1 else (0, self.labels.shape[0])
        word.move_to((word.x0 - x, word.top - y, word.x1 - x, word.bottom - y))
        return word.turned(-turns)


def separate_ink(grey: Ink, zoom: float) -> SeparatedInk:
    """Binarise by top-hat filters, take out the rules by opening, and label the connected components."""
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
        _find_rules(ink, zoom, is_level=flag) for flag in (True, False)
    )
    is_ruled = cv2.dilate(level_mask | upright_mask, np.ones((3, 3), np.uint8)).view(bool)
    strength[is_ruled], ink[is_ruled] = 0, 0
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink, connectivity=8)
    x, y, width, height, area = stats[1:].T
    components = np.column_stack([x, y, x + width, y + height]).astype(float)
    at_level, at_upright = _find_adjoining(level_mask, labels), _find_adjoining(upright_mask, labels)
    is_sliver = (height <= MAX_SLIVER_PT * zoom) & (width >= 2 * height) & at_level
    is_sliver |= (width <= MAX_SLIVER_PT * zoom / 2) & (height >= 2 * width) & at_upright
    is_post = (area <= 2 * MAX_SLIVER_PT * zoom * height) & (height > 2 * width) & (at_level | at_upright)
    is_scrap = _find_scraps(ink, labels, components, area, zoom)
    letters = height[(height > MIN_LETTER_PT * zoom) & ~is_scrap]
    is_tall = height > MAX_BRACKET_LETTERS * (np.percentile(letters, 70) if len(letters) else np.inf)
    upright = np.vstack([upright, components[is_post & is_tall]])
    is_upright_scrap = is_scrap | (is_post & (is_tall | (height > 5 * width)))
    level, on_level = _mend_rules(level, components, is_scrap, zoom)
    upright, on_upright = _mend_rules(
        upright[:, _TRANSPOSED], components[:, _TRANSPOSED], is_upright_scrap, zoom
    )
    is_kept = (area >= (MIN_SPECK_PT * zoom) ** 2) & ~(is_sliver | on_level | on_upright)
    return SeparatedInk(strength, labels, components * is_kept[:, None], level, upright[:, _TRANSPOSED])


def _find_scraps(ink: Ink, labels: np.ndarray, components: Floats, area: Places, zoom: float) -> Mask:
    """Flag the components that are thinner than the strokes of letters, and do not stand beside a letter."""
    width, height = (components[:, 2:] - components[:, :2]).T
    rim = cv2.subtract(ink, cv2.erode(ink, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))).view(bool)
    thickness = 2 * area / np.bincount(labels[rim], minlength=len(area) + 1)[1:].clip(min=1)
    is_letter = (height > MIN_LETTER_PT * zoom) & (width > 0.3 * height) & (area > 0.2 * width * height)
    stroke = float(np.percentile(thickness[is_letter], 35)) if is_letter.any() else 0
    is_thin = area < MAX_SCRAP_STROKES * stroke * (
        width + height - np.minimum(width, height).clip(max=stroke)
    )
    letters = components[is_letter & ~is_thin]
    a, b = boxes.find_overlaps(components, letters + np.array([-1, 0, 1, 0]) * MIN_LETTER_PT * zoom)
    is_thin[a[height[a] < MAX_BRACKET_LETTERS * (letters[b, 3] - letters[b, 1])]] = False
    return np.asarray(is_thin)


def _mend_rules(rules: Floats, components: Floats, is_scrap: Mask, zoom: float) -> tuple[Floats, Mask]:
    """Join level rules with the scraps in line with them. Return the rules, and flag their scraps."""
    width, height = (components[:, 2:] - components[:, :2]).T
    scraps = components[is_scrap & (height <= MAX_SLIVER_PT * zoom)]
    pieces = np.vstack([rules, scraps])
    a, b = boxes.find_overlaps(scraps + np.array([-1, 0, 1, 0]) * MAX_SCRAP_GAP_PT * zoom, pieces)
    group = np.unique(boxes.label_components(len(pieces), a + len(rules), b), return_inverse=True)[1]
    joined = boxes.merge_linked(pieces, a + len(rules), b)
    inked = np.bincount(group, pieces[:, 2] - pieces[:, 0], minlength=len(joined)).astype(float)
    inked[group[: len(rules)]] = np.inf
    joined = joined[inked >= np.maximum(MIN_RULE_PT * zoom, (joined[:, 2] - joined[:, 0]) / 2)]
    reach = np.array([-MAX_SCRAP_REACH_PT * zoom, -1, MAX_SCRAP_REACH_PT * zoom, 1])
    return joined, is_scrap & (
        np.bincount(boxes.find_overlaps(components, joined + reach)[0], minlength=len(width)) > 0
    )


def _find_adjoining(rules: Ink, labels: np.ndarray) -> np.ndarray:
    """Flag the components beside a rule. The pixels next to one have been cleared, so look one further."""
    beside = labels[cv2.dilate(rules, np.ones((5, 5), np.uint8)).view(bool)]
    return np.bincount(beside, minlength=labels.max() + 1)[1:] > 0


def _find_rules(ink: Ink, zoom: float, *, is_level: bool) -> tuple[Ink, Floats]:
    """Return the mask and the boxes of long thin runs of ink, level or upright."""
    length, thickest = round(MIN_RULE_PT * zoom) | 1, MAX_RULE_WIDTH_PT * zoom
    bar = np.ones((1, length) if is_level else (length, 1), np.uint8)
    runs = cv2.morphologyEx(ink, cv2.MORPH_OPEN, bar)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(runs, connectivity=8)
    x, y, width, height, _ = stats.T
    is_rule = (height if is_level else width) <= thickest
    is_rule[0] = False
    found = np.column_stack([x, y, x + width, y + height])[is_rule].astype(float)
    return is_rule.view(np.uint8)[labels], found
