"""Separate a picture of charts into layers: tints, hatching, grids, text, and the ink to trace."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import chain
from typing import NamedTuple

import cv2
import numpy as np

from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.raster import text as lettering
from beltpipe.charts.raster.grid import find_grid
from beltpipe.charts.raster.grid_removal import remove_grid
from beltpipe.charts.raster.hatching import find_hatchings, outline_hatchings, remove_hatching
from beltpipe.charts.raster.label_boxes import find_dark_patch, find_swatches
from beltpipe.charts.raster.preprocessing import (
    Levels,
    Scan,
    binarise,
    box_of,
    dilate,
    fill_polygons,
    max_channel,
)
from beltpipe.charts.raster.text import PictureText, StripText
from beltpipe.charts.raster.tints import find_tints, outline_tints, subtract_tints
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.charts.supplier import Region
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE
from beltpipe.page.pixels.text_strips import CAPITAL_SHARE, Strip

# In heights of a text: the room that is left round it, in which a curve may be interrupted.
ROOM_ALONG = 2.0
ROOM_ACROSS = 0.6
MAX_LETTER_ASPECT = 3.0
PICTURES_KEPT = 6


class PlotArea(NamedTuple):
    frame: Box
    ticks: tuple[tuple[float, ...], ...]  # the labelled places, across and down


@dataclass(frozen=True, eq=False)
class Layers:
    """All in the scan's pixels. `fills` has an item for each plot."""

    scan: Scan
    plots: Sequence[PlotPixels]
    fills: Sequence[Sequence[Region]]
    words: Sequence[Text]
    phrases: Sequence[Text]
    unread: Sequence[Box]  # letters that OCR could not read


@lru_cache(maxsize=PICTURES_KEPT)
def separate_layers(scan: Scan, text: PictureText, areas: tuple[PlotArea, ...]) -> Layers:
    """Take the tints, hatching, grid and text out of a picture's ink, in that order."""
    frames, printed = [area.frame for area in areas], text.printed_phrases
    tints = [find_tints(scan, frame) for frame in frames]
    scan = reduce(subtract_tints, filter(None, tints), scan)
    hatchings = [find_hatchings(scan, frame) for frame in frames]
    scan = reduce(remove_hatching, chain(*hatchings), scan)
    grids = [find_grid(scan, *area, bool(tinted)) for area, tinted in zip(areas, tints, strict=True)]
    ink = remove_grid(scan, list(chain(*grids)))
    mask = binarise(max_channel(ink), scan.noise, round(scan.pixel) + 1)
    lines = lettering.drop_duplicates(_read_again(text.lines, ink, mask, frames, text.height))
    words, phrases = lettering.texts_of(lines)
    strips = [lettering.strip_of(text) for text in (*phrases, *printed)]
    patches = [patch for strip in strips if (patch := find_dark_patch(strip, scan)) is not None]
    swatches = find_swatches(scan, strips, text.height) if any(tints) else []
    for strip in strips[: len(phrases)]:
        _erase_letters(ink, mask, scan, strip, is_read=True)
    unread = [line.strip for line in lines if not line.words and _erase_letters(ink, mask, scan, line.strip)]
    on_boxes = dilate(fill_polygons([*patches, *(s.outline for s in swatches)], mask.shape), scan.pixel + 1.5)
    ink[on_boxes] = 0
    rooms = [strip.outline(ROOM_ALONG * strip.height, ROOM_ACROSS * strip.height) for strip in strips]
    covered = fill_polygons([*rooms, *(strip.outline() for strip in unread)], mask.shape) | dilate(
        on_boxes, 3
    )
    small = [*swatches, *(Region(patch, WHITE) for patch in patches)]
    fills = [
        [*(outline_tints(tinted, scan, covered) if tinted else []), *outline_hatchings(hatched), *small]
        for tinted, hatched in zip(tints, hatchings, strict=True)
    ]
    unread_boxes = [polylines.bounds(strip.outline()) for strip in unread]
    plots = [
        PlotPixels(ink, scan.darkness, covered, scan.noise, scan.pixel, text.height, *area, grid)
        for area, grid in zip(areas, grids, strict=True)
    ]
    return Layers(scan, plots, fills, [*words, *text.printed_words], [*phrases, *printed], unread_boxes)


def _read_again(
    lines: Sequence[StripText], ink: Levels, mask: Mask, frames: Sequence[Box], text_height: float
) -> list[StripText]:
    """With the grid gone, read the unsure lines in the frames again, and any letters that it hid."""
    unsure = [
        line for line in lines if not line.is_sure and any(boxes.holds(f, line.strip.centre) for f in frames)
    ]
    inside = fill_polygons([polylines.corners(frame) for frame in frames], mask.shape)
    marks = lettering.find_lone_marks(mask & inside, lines, text_height)
    if not unsure and not marks:
        return list(lines)
    again = lettering.read_lines(
        np.asarray(255 - cv2.convertScaleAbs(ink, alpha=255), np.uint8), [*(u.strip for u in unsure), *marks]
    )
    better = {old: new for old, new in zip(unsure, again, strict=False) if new.is_sure}
    kept = [better.get(line, line) for line in lines]
    for line in again[len(unsure) :]:
        # Dashes, hollow markers and arrowheads read as the characters that are rings or straight strokes.
        if line.is_sure and line.words[0].text.strip("017AIKLMNOTVWXYZovx"):
            kept.append(line)
        elif line.strip.length > 1.3 * line.strip.height:
            kept.append(line if line.is_sure and line.words[0].text.strip("1I") else StripText(line.strip))
    return kept


def _erase_letters(ink: Levels, mask: Mask, scan: Scan, strip: Strip, is_read: bool = False) -> bool:
    """Clear the connected components that lie within a strip, and tell whether they were shaped like letters.

    In text that was read, letters that touch a line are cleared too, and the line is traced across the gap.
    """
    room = 0.45 * strip.height if is_read else 0.0
    window = scan.window(polylines.bounds(strip.outline(room + 3)))
    if not mask[window].size:
        return False
    corner: Floats = np.array(box_of(window)[:2])
    _, found, stats, _ = cv2.connectedComponentsWithStats(np.ascontiguousarray(mask[window]).view(np.uint8))
    labels = np.asarray(found, np.int32)
    is_free = ~np.isin(
        np.arange(len(stats)), np.r_[0, labels[~fill_polygons([strip.outline(room) - corner], labels.shape)]]
    )
    if is_read:
        core = fill_polygons([strip.outline(0.5) - corner], labels.shape)
        is_free &= np.isin(np.arange(len(stats)), labels[core])
        touching = core & mask[window] & ~is_free[labels]
        is_letters = touching.sum() > 0.25 * is_free[labels].sum()
        gone = dilate(is_free[labels] | (core & is_letters), scan.pixel + 1) & (
            is_free[labels] | core & is_letters | ~mask[window]
        )
    else:
        is_letter = is_free & (stats[:, 2:4].min(axis=1) > 0.4 * CAPITAL_SHARE * strip.height)
        for k in np.flatnonzero(is_letter):  # a dash is slender, at whatever angle it lies
            sides = np.add(cv2.minAreaRect(np.argwhere(labels == k).astype(np.int32))[1], 1)
            is_letter[k] = sides.max() < MAX_LETTER_ASPECT * sides.min()
        is_letter &= stats[:, 4] > 0.3 * stats[:, 2] * stats[:, 3]
        if stats[is_letter, 4].sum() <= stats[is_free, 4].sum() / 2:
            return False
        gone = dilate(is_free[labels], scan.pixel + 1) & (is_free[labels] | ~mask[window])
    ink[window][gone] = 0
    return True
