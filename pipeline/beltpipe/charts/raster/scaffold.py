"""The rules, frames and tick labels of an image."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import ndimage

from beltpipe.charts import placement
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.rules import Lines, Rules
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Mask, Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.glyphs import Glyph
from beltpipe.charts.raster.rules import Rule, find_rules
from beltpipe.charts.raster.sheet import Sheet, dilated, morphed
from beltpipe.charts.raster.ticklabels import (
    could_be_word,
    is_in_margin,
    level_rows,
    read_labels,
    without_names,
)
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# As shares of the image's longer side.
MAX_LETTER_HEIGHT = 0.05
MIN_FRAME_SIDE = 0.1
LABEL_HEIGHT_PT = 5.0
MIN_PIXELS_PER_POINT = 2.0


@dataclass(frozen=True)
class Scaffold:
    """What the scales are read from. Rules, frames and words are in points, the rest in pixels."""

    pixels_per_point: float
    rules: Rules
    frames: list[Box]
    words: list[Text]
    glyphs: list[Glyph]
    level: list[Rule]
    upright: list[Rule]


def find_scaffold(sheet: Sheet, texts: Sequence[Text]) -> Scaffold:
    """`texts` are the words known without OCR, in the sheet's pixels."""
    mask = marks.inked(sheet.darkness, sheet.noise, round(sheet.pixel) + 1)
    glyphs = marks.find_glyphs(mask, MAX_LETTER_HEIGHT * sheet.side, 2 * sheet.pixel)
    rows = level_rows(glyphs)
    words = [row for row in rows if could_be_word(row, sheet)]
    lettering = marks.mask_of(
        [glyph for word in words for glyph in word.glyphs], mask.shape, round(sheet.pixel)
    )
    level, upright = find_rules(sheet, lettering)
    outlines = _frames(Rules(_lines(level, 1), _lines(upright, 1)), MIN_FRAME_SIDE * sheet.side)
    words += [
        row for row in rows if row not in words and any(is_in_margin(row, box, sheet) for box in outlines)
    ]
    labels = [*texts, *without_names(read_labels(sheet, words, level, upright), glyphs)]
    heights = [label.line_height for label in labels if len(label.text) > 1 and is_number(label.text)]
    height = float(np.median(heights)) if heights else 0.015 * sheet.side
    zoom = max(height / LABEL_HEIGHT_PT, MIN_PIXELS_PER_POINT * sheet.pixel)
    to_points = placement.zoom_and_shift(1 / zoom, 0, 0)
    rules = Rules(_lines(level, zoom), _lines(upright, zoom))
    frames = [
        polylines.transformed_box(box, to_points)
        for box in outlines
        if _holds_a_curve(sheet, box, mask & ~lettering)
    ]
    labels = placement.moved_texts(labels, to_points)
    return Scaffold(zoom, rules, frames, labels, glyphs, level, upright)


def with_upright_labels(scaffold: Scaffold, sheet: Sheet, rulers: Sequence[Ruler]) -> Scaffold:
    """R and some catalogues set the labels of the y axis along it."""
    to_pixels = placement.zoom_and_shift(scaffold.pixels_per_point, 0, 0)
    spent = placement.moved_texts([t for r in rulers if r.horizontal for t in r.labels], to_pixels)
    free = [glyph for glyph in scaffold.glyphs if not glyph.is_under(spent)]
    words = [w for w in marks.rows_of(free, marks.WORD_GAP_HEIGHTS, upright=True) if could_be_word(w, sheet)]
    read = read_labels(sheet, words, scaffold.level, scaffold.upright)
    turned = placement.moved_texts(
        [text for text in read if len(text.text) > 1 or text.text.isdigit()],
        placement.zoom_and_shift(1 / scaffold.pixels_per_point, 0, 0),
    )
    if sum(len(text.text) > 1 and text.text[-1].isdigit() for text in turned) < 2:
        return scaffold
    others = [t for t in scaffold.words if all(boxes.shared_area(t.bbox, new.bbox) < 0.5 for new in turned)]
    return replace(scaffold, words=others + turned)


def turns_by_labels(scaffold: Scaffold, sheet: Sheet) -> int:
    """A chart on its side has short words on end along two edges. Those of its y axis belong on the left."""
    rows = marks.rows_of(scaffold.glyphs, marks.WORD_GAP_HEIGHTS, upright=True)
    words = [row for row in rows if 1 < len(row.glyphs) < 8 and could_be_word(row, sheet)]
    # Such a word's letters are wider than they are tall.
    words = [w for w in words if np.median([np.divide(*boxes.size(g.bbox)) for g in w.glyphs]) > 1.1]
    for frame in scaffold.frames:
        box = polylines.transformed_box(frame, placement.zoom_and_shift(scaffold.pixels_per_point, 0, 0))
        near = [boxes.centre(w.bbox) for w in words if 0 < boxes.box_gap(w.bbox, box) < 3 * w.height]
        beside = sum(not box[0] < x < box[2] for x, _ in near)
        above, below = sum(y < box[1] for _, y in near), sum(y > box[3] for _, y in near)
        if min(beside, above + below) >= 2:
            return 1 if below >= above else 3
    return 0


def likely_height(scaffold: Scaffold) -> float:
    """Of the letters, in pixels, when no tick labels were read."""
    heights = [boxes.size(g.bbox)[1] for g in scaffold.glyphs if g.solidity < 0.8 and g.extents[1] > 4]
    usual = LABEL_HEIGHT_PT * scaffold.pixels_per_point
    return float(np.quantile(heights, 0.6)) if len(heights) > 3 else usual


def _lines(rules: Sequence[Rule], zoom: float) -> Lines:
    at, start, end, _ = np.array(rules, dtype=float).reshape(-1, 4).T / zoom
    return Lines(at, start, end)


def _frames(rules: Rules, min_side: float) -> list[Box]:
    """Pairs of long lines that meet at the bottom left, the largest first."""
    level, upright = rules.level, rules.upright
    tall = upright.end - upright.start > min_side
    options = [
        (float(upright.at[j]), float(upright.start[j]), float(level.end[k]), float(level.at[k]))
        for k in np.flatnonzero(level.end - level.start > min_side)
        for j in np.flatnonzero(
            tall & (np.hypot(upright.at - level.start[k], upright.end - level.at[k]) < 0.25 * min_side)
        )
    ]
    frames: list[Box] = []
    for box in sorted(options, key=boxes.area, reverse=True):
        if all(boxes.shared_area(box, frame) < 0.5 for frame in frames):
            frames.append(box)
    return frames


def _holds_a_curve(sheet: Sheet, frame: Box, mask: Mask) -> bool:
    """A table has nothing but text and rules."""
    drawn = mask[sheet.window(frame)]
    reach = round(0.03 * sheet.side) | 1
    ruled = morphed(drawn, cv2.MORPH_OPEN, 1, reach) | morphed(drawn, cv2.MORPH_OPEN, reach, 1)
    labels, _ = ndimage.label(dilated(drawn & ~dilated(ruled, 2), 4))
    return any(min(labels[window].shape) > 0.12 * min(drawn.shape) for window in ndimage.find_objects(labels))
