"""Segment a plot into areas of one flat colour, by connected components and a majority filter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.preprocessing import (
    Pixels,
    Scan,
    Window,
    apply_morphology,
    box_of,
    ink_on,
    max_channel,
)
from beltpipe.charts.supplier import Region
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE

# Of 255: the least step between two tints, and the darkest that counts as bare paper.
MIN_STEP_LEVELS = 9
WHITE_LEVEL = 248
PALE_LEVEL = 150
MIN_AREA_SHARE = 0.004  # of the frame
MAX_TINTS = 16
_MAX_SIDE_PIXELS = 700
_VOTING_PIXELS = 5.0

Numbers = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Tints:
    """Found in every `stride`th pixel of a window."""

    window: Window
    stride: int
    colours: Floats  # a row each
    numbers: Numbers  # the row of each pixel


def find_tints(scan: Scan, frame: Box) -> Tints | None:
    """Return the flat colours of a frame, or None if it has one. Uneven light has no step, so is one."""
    window = scan.window(frame)
    stride = math.ceil(max(scan.paper[window].shape) / _MAX_SIDE_PIXELS)
    paper, pixels = (image[window][::stride, ::stride] for image in (scan.paper, scan.pixels))
    if min(paper.shape[:2]) < 8:
        return None
    steps = max_channel(
        apply_morphology(cv2.medianBlur(np.ascontiguousarray(paper), 5), cv2.MORPH_GRADIENT, 7)
    )
    _, patches, stats, _ = cv2.connectedComponentsWithStats(
        (steps < MIN_STEP_LEVELS).view(np.uint8), None, None, None, 4
    )
    smooth = np.asarray(cv2.medianBlur(np.ascontiguousarray(pixels), 3), dtype=np.uint8)
    is_bare = (
        max_channel(apply_morphology(smooth, cv2.MORPH_GRADIENT, 2 * scan.pixel / stride + 1))
        < 2 * MIN_STEP_LEVELS
    )
    is_bare &= max_channel(cv2.absdiff(smooth, np.ascontiguousarray(paper))) < 3 * MIN_STEP_LEVELS
    colours: list[Floats] = []
    seeds = np.full(patches.shape, -1, dtype=np.int32)
    for k in np.argsort(-stats[:, cv2.CC_STAT_AREA]):
        if stats[k, cv2.CC_STAT_AREA] < MIN_AREA_SHARE * patches.size or len(colours) == MAX_TINTS:
            break
        own = (patches == k) & is_bare
        if k and own.sum() > 0.1 * stats[k, cv2.CC_STAT_AREA]:
            colour = np.median(pixels[own][::7], axis=0)
            same = [j for j, known in enumerate(colours) if np.abs(known - colour).max() < MIN_STEP_LEVELS]
            colours += [] if same else [colour]
            seeds[own] = same[0] if same else len(colours) - 1
    if len(colours) < 2:
        return None
    numbers = _label_pixels(np.array(colours), seeds, smooth, scan.pixel / stride)
    return Tints(window, stride, np.array(colours), numbers)


def subtract_tints(scan: Scan, tints: Tints) -> Scan:
    """The scan with the tints as its paper. They are a surer guide than the pixels nearby."""
    height, width = scan.paper[tints.window].shape[:2]
    painted = tints.colours.astype(np.uint8)[tints.numbers.repeat(tints.stride, 0).repeat(tints.stride, 1)]
    paper, ink = scan.paper.copy(), scan.ink.copy()
    # Near an edge the darker tint counts, or a strip of it would be ink on the lighter.
    paper[tints.window] = apply_morphology(painted[:height, :width], cv2.MORPH_ERODE, 2 * tints.stride + 3)
    ink[tints.window] = ink_on(paper[tints.window], scan.pixels[tints.window])
    # A pale grid has another hue on each tint, so it is known by its own colour.
    ink[tints.window] *= (max_channel(255 - scan.pixels[tints.window]) > 255 - PALE_LEVEL)[..., None]
    return replace(scan, paper=paper, ink=ink)


def outline_tints(tints: Tints, scan: Scan, covered: Mask) -> list[Region]:
    """The largest first, so that each covers those around it. A tint goes on under text that covers it."""
    unseen = covered[tints.window][:: tints.stride, :: tints.stride]
    numbers = tints.numbers if unseen.all() else _fill_from_nearest(np.where(unseen, -1, tints.numbers))
    around = scan.pixels[
        scan.window(boxes.grow(box_of(tints.window), 0.02 * max(numbers.shape) * tints.stride))
    ]
    margin = np.median(np.vstack([around[0], around[-1], around[:, 0], around[:, -1]]), axis=0)
    regions = []
    for k, colour in enumerate(tints.colours):
        is_paper = colour.min() > WHITE_LEVEL or np.abs(colour - margin).max() < MIN_STEP_LEVELS
        for area, outline in find_contours(numbers == k):
            placed = outline * tints.stride + box_of(tints.window)[:2]
            regions.append((area, Region(placed, WHITE if is_paper else scan.colour_name(colour))))
    return [region for _, region in sorted(regions, key=lambda pair: -pair[0])]


def find_contours(mask: Mask) -> Iterator[tuple[float, Floats]]:
    """The area and the outer edge of each large patch."""
    contours, nesting = cv2.findContours(mask.view(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    for k, contour in enumerate(contours):
        if nesting[0, k, 3] < 0 and (area := cv2.contourArea(contour)) > MIN_AREA_SHARE * mask.size:
            yield area, cv2.approxPolyDP(contour, 1.0, closed=True)[:, 0].astype(float) + 0.5


def _label_pixels(colours: Floats, seeds: Numbers, pixels: Pixels, pixel: float) -> Numbers:
    """Each pixel's tint. A zone's narrow tip passed for ink, but has its colour and is joined to it."""
    steps = np.abs(colours[:, None] - colours).max(axis=2) + 255 * np.eye(len(colours))
    known = np.full_like(seeds, -1)
    for k, colour in enumerate(colours):
        slack = np.clip(steps[k].min() / 2.5, MIN_STEP_LEVELS / 2, 2 * MIN_STEP_LEVELS)
        is_like = cv2.inRange(pixels, colour - slack, colour + slack) > 0
        known[apply_morphology(is_like, cv2.MORPH_OPEN, max(1.5 * pixel, 3)) | (seeds == k)] = k
    spread = _apply_majority_filter(_fill_from_nearest(known), len(colours), pixel)
    for k in range(len(colours)):
        patches, _ = ndimage.label(spread == k)
        known[(known == k) & ~np.isin(patches, np.unique(patches[(seeds == k) & (spread == k)]))] = -1
    return _apply_majority_filter(_fill_from_nearest(known), len(colours), pixel)


def _apply_majority_filter(numbers: Numbers, count: int, pixel: float) -> Numbers:
    """A blurred grid line may have the grey of a tint, but is outvoted by the paper beside it."""
    size = (round(_VOTING_PIXELS * max(pixel, 1.5)) | 1,) * 2
    votes = [cv2.blur(255 * (numbers == k).view(np.uint8), size) for k in range(count)]
    return np.asarray(np.argmax(votes, axis=0), dtype=np.int32)


def _fill_from_nearest(numbers: Numbers) -> Numbers:
    nearest = ndimage.distance_transform_edt(numbers < 0, return_distances=False, return_indices=True)
    return np.asarray(numbers[tuple(nearest)])
