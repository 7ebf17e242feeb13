"""Find the ovals, boxes and dark patches that names stand on, and the swatches of a legend."""

from collections.abc import Sequence

import cv2
import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.preprocessing import (
    Levels,
    Scan,
    apply_morphology,
    box_of,
    dilate,
    fill_polygons,
    levels_at,
    max_channel,
)
from beltpipe.charts.raster.tints import MIN_STEP_LEVELS
from beltpipe.charts.supplier import Region
from beltpipe.page import boxes, polylines
from beltpipe.page.pixels.text_strips import Strip

# Of 255.
LIGHTEST_PATCH = 170
PATCH_SLACK_LEVELS = 20
# In heights of the text: how far a plate reaches beyond it.
MAX_MARGIN_HEIGHTS = 3.0
MAX_RING_HEIGHTS = 1.7
# A ring is inked nearly all round. A grid line may hide a part of it, but not all of an end or a side.
MIN_RING_INK = 0.22
MIN_INKED_SHARE = 0.93
MIN_OWN_SHARE = 0.35
MIN_ENCLOSED_SHARE = 0.7
# In heights of the tick labels.
SWATCH_HEIGHTS = (0.6, 3.0)
MAX_SWATCH_REACH_HEIGHTS = 9.0
_SAMPLES = 40


def find_label_box(strip: Strip, own: Levels, scan: Scan) -> Floats | None:
    """Return the outline of the dark patch, oval or box under a text. `own` is the ink without the grid."""
    plate = _find_dark_patch(strip, scan)
    plate = _fit_ring(strip, own, scan) if plate is None else plate
    return _find_enclosure(strip, own, scan) if plate is None else plate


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
                swatches.append(Region(outline, scan.colour_name(np.median(inner, axis=(0, 1)))))
    return swatches


def _find_dark_patch(strip: Strip, scan: Scan) -> Floats | None:
    """The outline of the dark patch that the text stands on, if that is little larger than the text."""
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


def _find_enclosure(strip: Strip, own: Levels, scan: Scan) -> Floats | None:
    """A roomy ring is known by the paper that it holds: convex, and with the text in its middle."""
    margin = MAX_MARGIN_HEIGHTS * strip.height
    window = scan.window(polylines.bounds(strip.outline(margin + 0.4 * strip.length, margin)))
    corner = np.array(box_of(window)[:2])
    if not own[window].size:
        return None
    drawn, lettered = (
        own[window] > MIN_RING_INK,
        fill_polygons([strip.outline(1) - corner], own[window].shape),
    )
    for walls in (scan.darkness[window] > MIN_RING_INK, drawn):
        _, numbers = cv2.connectedComponents((~walls | lettered).view(np.uint8), connectivity=4)
        room = numbers == levels_at(numbers, strip.centre - corner)
        if room[[0, -1]].any() or room[:, [0, -1]].any() or (room & ~lettered).sum() < lettered.sum():
            continue
        hull = cv2.convexHull(np.argwhere(room)[:, ::-1].astype(np.int32))[:, 0] + 0.5
        ring = polylines.densify(np.vstack([hull, hull[:1]]), 1.0)
        is_centred = np.abs(strip.offsets(ring + corner).mean(axis=0)).max() < 0.6 * strip.height
        is_drawn = levels_at(dilate(drawn, 2), ring).mean() > MIN_ENCLOSED_SHARE
        if is_centred and is_drawn and room.sum() > 0.9 * cv2.contourArea(hull.astype("f4")):
            outward = ring - ring.mean(axis=0)
            return np.asarray(ring + corner + scan.pixel * outward / np.hypot(*outward.T)[:, None])
    return None


def _fit_ring(strip: Strip, own: Levels, scan: Scan) -> Floats | None:
    """A close ring may be broken, or touch the letters, so each likely outline is tried."""
    height, step = strip.height, max(strip.height / 8, 1.2)
    widest, tallest = 0.75 * strip.length + 1.3 * height, MAX_RING_HEIGHTS * height
    window = scan.window(
        polylines.bounds(strip.outline(widest - strip.length / 2 + height, tallest + height))
    )
    corner = np.array(box_of(window)[:2])
    if not own[window].size or not (own[window] > MIN_RING_INK).any():
        return None
    inked, drawn = (dilate(ink[window] > MIN_RING_INK, step / 2 + 0.1) for ink in (scan.darkness, own))
    halves = np.meshgrid(
        np.arange(strip.length / 2 + 2, widest, step), np.arange(height / 2 + 2, tallest, step)
    )
    shifts = np.stack(np.meshgrid(*[step * np.arange(-2, 3)] * 2), axis=-1).reshape(-1, 2)
    rings = (
        _list_ring_shapes(halves[0].ravel(), halves[1].ravel(), strip) @ strip.axes + strip.centre - corner
    ).astype("f4")
    # Most are ruled out by a few of their points.
    ring, shift = np.nonzero(levels_at(inked, rings[:, None, ::7] + shifts[:, None]).mean(axis=2) > 0.8)
    rings = rings[ring] + shifts[shift, None]
    quarters = np.roll(levels_at(drawn, rings), _SAMPLES // 8, axis=1).reshape(-1, 4, _SAMPLES // 4)
    is_ring = levels_at(inked, rings).mean(axis=1) > MIN_INKED_SHARE
    is_ring &= (quarters[:, ::2].mean(axis=2).min(axis=1) > MIN_OWN_SHARE) & (
        quarters.mean(axis=(1, 2)) > 0.5
    )
    if not is_ring.any():
        return None
    rings = rings[is_ring]
    return np.asarray(rings[levels_at(scan.darkness[window], rings).mean(axis=1).argmax()] + corner)


def _list_ring_shapes(half_lengths: Floats, half_heights: Floats, strip: Strip) -> Floats:
    """Outlines of each size and shape that clear the text, from its right end round."""
    turns = np.linspace(0, 2 * np.pi, _SAMPLES, endpoint=False)
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    square = circle / np.abs(circle).max(axis=1, keepdims=True)
    halves = np.column_stack([half_lengths, half_heights])
    clears = np.hypot(*((strip.length / 2, 0.35 * strip.height) / halves).T) < 1
    radii = halves.min(axis=1)[:, None, None]
    boxes, cores = square * halves[:, None], halves[:, None] - radii
    nearest = boxes.clip(-cores, cores)
    rounded = nearest + radii * (boxes - nearest) / np.linalg.norm(boxes - nearest, axis=2, keepdims=True)
    return np.concatenate([circle * halves[clears, None], rounded, boxes])
