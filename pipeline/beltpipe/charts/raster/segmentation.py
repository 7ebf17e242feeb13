"""Page segmentation: the area of each chart in a picture, by the connected components of its rules.

Each part is then deskewed, scaled and read by itself, so a page of small pasted charts is read as well as one
large chart, and its prose and tables cost no OCR.
"""

import math
from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image

from beltpipe.charts.model import Mask
from beltpipe.charts.raster.preprocessing import apply_morphology, dilate
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MIN_CONTRAST = 24  # of 255
# As shares of the picture's longer side.
MIN_RULE_LENGTH = 0.025
MIN_FRAME_SIDE = 0.055
# As shares of a frame's longer side. Panels that stand closer may share a scale, so they are read together.
MAX_PANEL_GAP = 0.1
# The room for labels, titles and a legend: on the left, above, on the right and below. Towards another
# chart it ends at that share of the gap, since a chart's own labels stand on its left and below it.
MARGINS = (0.5, 0.35, 0.7, 0.55)
GAP_SHARES = (0.8, 0.45, 0.55, 0.8)
# A curve shows in this share of its frame's columns or rows. A table has none, and many letters.
MIN_CURVE_SHARE = 0.15
MIN_TABLE_LETTERS = 60
_MAX_SIDE_PIXELS = 1300


def find_chart_areas(image: Image.Image) -> list[tuple[Box, Box]]:
    """Return each likely frame, with the area round it that holds its text, in reading order."""
    factor = math.ceil(max(image.size) / _MAX_SIDE_PIXELS)
    grey = np.asarray(image.convert("L").reduce(factor))
    ink = apply_morphology(grey, cv2.MORPH_BLACKHAT, 9) > MIN_CONTRAST
    ink |= (apply_morphology(grey, cv2.MORPH_TOPHAT, 9) > 2 * MIN_CONTRAST) & (cv2.medianBlur(grey, 9) < 150)
    length, least = (share * max(grey.shape) for share in (MIN_RULE_LENGTH, MIN_FRAME_SIDE))
    # Long straight edges: those of dark rules, of light ones, and of tinted panels.
    level, upright = (
        apply_morphology(
            apply_morphology(grey, cv2.MORPH_GRADIENT, *across) > MIN_CONTRAST / 2, cv2.MORPH_OPEN, *along
        )
        for across, along in (((3, 1), (1, length)), ((1, 3), (length, 1)))
    )
    ruled = dilate(level | upright, 1)
    stats = cv2.connectedComponentsWithStats(dilate(ruled, 1).view(np.uint8))[2][1:].tolist()
    frames: list[Box] = [
        (x, y, x + wide, y + tall) for x, y, wide, tall, _ in stats if min(wide, tall) > least
    ]
    shares = {frame: _measure_contents(frame, frames, ink, ruled) for frame in frames}
    charts = [frame for frame in frames if shares[frame][0] > MIN_CURVE_SHARE]
    # Nor is a border round several charts one itself.
    charts += [
        frame
        for frame in frames
        if frame not in charts
        and shares[frame][1] < MIN_TABLE_LETTERS
        and sum(boxes.area(chart) for chart in charts if boxes.encloses(frame, chart))
        < 0.1 * boxes.area(frame)
    ]
    groups = _merge_panels(charts)
    groups.sort(key=lambda box: (round(box[1] / least / 2), box[0]))
    whole = (0, 0, grey.shape[1], grey.shape[0])
    pairs = [(box, boxes.intersection(_add_margins(box, groups), whole) or box) for box in groups]
    return [(_scaled(frame, factor), _scaled(area, factor)) for frame, area in pairs]


def _scaled(box: Box, factor: int) -> Box:
    x0, top, x1, bottom = (round(edge) * factor for edge in box)
    return x0, top, x1, bottom


def _measure_contents(frame: Box, frames: Sequence[Box], ink: Mask, ruled: Mask) -> tuple[float, int]:
    """Return the share of a frame's columns or rows that curves pass, and its number of letters."""
    x0, top, x1, bottom = map(int, frame)
    own = ink[top:bottom, x0:x1].copy()
    for inner in (other for other in frames if other != frame and boxes.encloses(frame, other)):
        left, upper, right, lower = (np.array(boxes.grow(inner, 8), int) - (x0, top, x0, top)).clip(0)
        own[upper:lower, left:right] = False
    _, labels, stats, _ = cv2.connectedComponentsWithStats(own.view(np.uint8))
    is_long = stats[:, 2:4].min(axis=1) > 0.12 * min(own.shape)
    curved = is_long[labels] & own & ~dilate(ruled[top:bottom, x0:x1], 1)
    return max(float(curved.any(axis=way).mean()) for way in (0, 1)), int(
        (~is_long & (stats[:, 3] > 3)).sum()
    )


def _merge_panels(frames: Sequence[Box]) -> list[Box]:
    groups = boxes.merge_overlapping(
        boxes.grow(frame, MAX_PANEL_GAP / 2 * max(boxes.size(frame))) for frame in frames
    )
    return [boxes.union(frame for frame in frames if boxes.encloses(group, frame)) for group in groups]


def _add_margins(frame: Box, frames: Sequence[Box]) -> Box:
    room = [margin * max(boxes.size(frame)) for margin in MARGINS]
    for other in frames:
        gaps = [frame[0] - other[2], frame[1] - other[3], other[0] - frame[2], other[1] - frame[3]]
        if max(gaps) > 0 and sorted(gaps)[-2] < 0:
            side = int(np.argmax(gaps))
            room[side] = min(room[side], GAP_SHARES[side] * gaps[side])
    return frame[0] - room[0], frame[1] - room[1], frame[2] + room[2], frame[3] + room[3]
