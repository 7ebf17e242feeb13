"""Finding the backgrounds of pictured print by morphology: shaded boxes, and dark bands."""

import cv2
import numpy as np

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.text.glyph_matching import Ink

DARK = 128
MAX_LETTER_PT = 20.0
MAX_STROKE_PT = 4.0
MIN_AREA_PT = (20.0, 7.0)  # across and down
MIN_BOX_FILL = 0.85
MIN_CLEAR_SHARE = 0.25
HALO_PT = 0.8
EDGE_PIXELS = 5
SHADE_STEPS = (7, 30, 70, 125)  # below the paper's grey


def find_dark_background(grey: Ink, zoom: float) -> np.ndarray:
    """Return a mask of the broad dark areas, together with the light letters on them."""
    is_light = (cv2.medianBlur(grey, 3) >= DARK).view(np.uint8)
    _, found, stats, _ = cv2.connectedComponentsWithStats(is_light, connectivity=4)
    labels = np.asarray(found, np.int32)
    is_dark_or_letter = stats[:, cv2.CC_STAT_HEIGHT] < MAX_LETTER_PT * zoom
    square = np.ones((round(MAX_STROKE_PT * zoom),) * 2, np.uint8)
    is_dark_or_letter[labels[::2, ::2][cv2.erode(is_light, square)[::2, ::2] > 0]] = False
    is_dark_or_letter[0] = True
    return np.asarray(_keep_broad_areas(is_dark_or_letter.view(np.uint8)[labels], zoom).view(bool))


def find_shaded_boxes(grey: Ink, is_letter: np.ndarray, zoom: float) -> list[tuple[Box, int]]:
    """Return each evenly shaded box with its grey, lightest first. Uneven light has no edges, so no box."""
    ground = np.asarray(cv2.medianBlur(grey, 3), np.uint8)
    paper = int(np.percentile(ground[::4, ::4], 90))
    halo = np.ones((round(2 * HALO_PT * zoom) | 1,) * 2, np.uint8)
    is_clear = cv2.dilate(is_letter.view(np.uint8), halo) == 0
    found: list[tuple[Box, int]] = []
    for step in SHADE_STEPS:
        # Packing a picture leaves light specks round its letters, and a dark band has light letters.
        is_shaded = cv2.morphologyEx(
            ((ground < paper - step) | is_letter).view(np.uint8), cv2.MORPH_CLOSE, halo
        )
        stats = cv2.connectedComponentsWithStats(_keep_broad_areas(is_shaded, zoom))[2]
        for x, y, width, height, area in stats[1:].tolist():
            tones = ground[y : y + height, x : x + width][is_clear[y : y + height, x : x + width]]
            if area < MIN_BOX_FILL * width * height or len(tones) < MIN_CLEAR_SHARE * area:
                continue
            tone = int(np.median(tones))
            box = x, y, x + width, y + height
            # A dark box is found again at each step, perhaps in pieces.
            if any(abs(tone - own) < SHADE_STEPS[0] and boxes.encloses(outer, box) for outer, own in found):
                continue
            if tone < paper - step and _has_edges(ground, tone, *box):
                found.append((box, tone))
    return found


def _has_edges(ground: Ink, tone: int, x0: int, top: int, x1: int, bottom: int) -> bool:
    off = EDGE_PIXELS
    beyond = (
        ground[max(top - off, 0) : max(top - off + 1, 0), x0:x1],
        ground[bottom + off - 1 : bottom + off, x0:x1],
        ground[top:bottom, max(x0 - off, 0) : max(x0 - off + 1, 0)],
        ground[top:bottom, x1 + off - 1 : x1 + off],
    )
    return all(abs(np.median(side) - tone) >= SHADE_STEPS[0] for side in beyond if side.size)


def _keep_broad_areas(mask: np.ndarray, zoom: float) -> Ink:
    across, down = (round(side * zoom) | 1 for side in MIN_AREA_PT)
    return np.asarray(cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((down, across), np.uint8)))
