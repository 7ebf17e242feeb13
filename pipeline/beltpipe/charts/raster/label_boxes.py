"""Find the dark patches that light names stand on, and the swatches of a legend."""

from collections.abc import Sequence

import cv2
import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.preprocessing import (
    Scan,
    apply_morphology,
    box_of,
    fill_polygons,
    max_channel,
)
from beltpipe.charts.raster.tints import MIN_STEP_LEVELS
from beltpipe.charts.supplier import Region
from beltpipe.page import boxes, polylines
from beltpipe.page.pixels.text_strips import Strip

# Of 255.
LIGHTEST_PATCH = 170
PATCH_SLACK_LEVELS = 20
# In heights of the text: how far a patch reaches beyond it.
MAX_MARGIN_HEIGHTS = 3.0
# In heights of the tick labels.
SWATCH_HEIGHTS = (0.6, 3.0)
MAX_SWATCH_REACH_HEIGHTS = 9.0


def find_swatches(scan: Scan, strips: Sequence[Strip], height: float) -> list[Region]:
    """Return the small rectangles, filled or outlined, that stand just before a level text."""
    swatches: list[Region] = []
    for strip in (strip for strip in strips if not strip.angle_deg):
        (left, middle), reach = strip.centre - (strip.length / 2 + 1, 0), SWATCH_HEIGHTS[1] * height
        window = scan.window((left - MAX_SWATCH_REACH_HEIGHTS * height, middle - reach, left, middle + reach))
        if min((pixels := scan.pixels[window]).shape[:2]) < height:
            continue
        is_paper = (
            max_channel(np.abs(pixels - np.median(pixels[:, -2:], axis=(0, 1))))
            < MIN_STEP_LEVELS + 255 * scan.noise
        )
        _, around = cv2.connectedComponents(np.pad(is_paper, 1, constant_values=True).view(np.uint8), None, 4)
        solid = apply_morphology(around[1:-1, 1:-1] != around[0, 0], cv2.MORPH_OPEN, max(0.4 * height, 5))
        for x, y, wide, tall, area in cv2.connectedComponentsWithStats(solid.view(np.uint8))[2][1:].tolist():
            is_apart = min(x, y) > 0 and y + tall < len(pixels) and x + wide < pixels.shape[1]
            is_sized = SWATCH_HEIGHTS[0] < tall / height < SWATCH_HEIGHTS[1] and wide > 0.85 * tall
            outline = polylines.corners((x, y, x + wide, y + tall)) + box_of(window)[:2]
            is_new = not any(
                boxes.overlap_share(polylines.bounds(outline), polylines.bounds(s.outline)) for s in swatches
            )
            if is_apart and is_sized and is_new and area > 0.8 * wide * tall and y < reach < y + tall:
                inner = pixels[y + tall // 4 : y + tall - tall // 4, x + tall // 4 : x + wide - tall // 4]
                if inner.std(axis=(0, 1)).max() < PATCH_SLACK_LEVELS:
                    swatches.append(Region(outline, scan.colour_name(np.median(inner, axis=(0, 1)))))
    return swatches


def find_dark_patch(strip: Strip, scan: Scan) -> Floats | None:
    """Return the outline of the dark patch under a text, if that is little larger than the text."""
    margin = MAX_MARGIN_HEIGHTS * strip.height
    window = scan.window(polylines.bounds(strip.outline(margin + 0.2 * strip.length, margin)))
    pixels, corner = scan.pixels[window], np.array(box_of(window)[:2])
    if not pixels.size:
        return None
    lettered = fill_polygons([strip.outline(1) - corner], pixels.shape)
    around = fill_polygons([strip.outline(1 + 0.2 * strip.height) - corner], pixels.shape) & ~lettered
    if not around.any() or (ground := np.median(pixels[around], axis=0)).mean() > LIGHTEST_PATCH:
        return None
    is_like = max_channel(np.abs(pixels - ground)) < PATCH_SLACK_LEVELS
    solid = apply_morphology(is_like | lettered, cv2.MORPH_OPEN, 0.5 * strip.height)
    for contour in cv2.findContours(solid.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        outline = contour[:, 0] + 0.5
        is_whole = outline.min() > 1 and (outline.max(axis=0) < np.array(solid.shape[::-1]) - 1).all()
        holds_text = cv2.pointPolygonTest(contour, (strip.centre - corner).tolist(), False) > 0
        if is_whole and holds_text and cv2.contourArea(contour) > 1.25 * lettered.sum():
            return np.asarray(outline + corner)
    return None
