"""The rules, frames and tick labels of an image."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.rules import Lines, Rules
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Mask, Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.glyphs import Glyph
from beltpipe.charts.raster.rules import Rule, find_rules
from beltpipe.charts.raster.sheet import Sheet
from beltpipe.charts.raster.ticklabels import (
    could_be_word,
    is_in_margin,
    level_rows,
    read_labels,
)
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# As shares of the image's longer side.
MAX_LETTER_HEIGHT = 0.05
MIN_FRAME_SIDE = 0.1
LABEL_HEIGHT_PT = 5.0
MIN_PIXELS_PER_POINT = 2.0


@dataclass(frozen=True)
class Layout:
    """Plots, rulers, frames and words are in points."""

    pixels_per_point: float
    plots: list[Plot]  # those that the hints ask for
    found: list[Plot]
    unread: list[Box]
    words: list[Text]
    glyphs: list[Glyph]
    level: list[Rule]
    upright: list[Rule]

    def in_pixels(self, box: Box) -> Box:
        return _scaled_box(box, self.pixels_per_point)

    def in_points(self, text: Text) -> Text:
        return scaled_text(text, 1 / self.pixels_per_point)


def _scaled_box(box: Box, zoom: float) -> Box:
    return box[0] * zoom, box[1] * zoom, box[2] * zoom, box[3] * zoom


def scaled_text(text: Text, zoom: float) -> Text:
    return replace(text, bbox=_scaled_box(text.bbox, zoom), height=text.height * zoom)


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
    glyphs = [glyph for glyph in glyphs if not glyph.is_under(texts)]
    rows = level_rows(glyphs)
    words = [row for row in rows if could_be_word(row, sheet)]
    lettering = marks.mask_of(
        [glyph for word in words for glyph in word.glyphs], mask.shape, round(sheet.pixel)
    )
    for text in texts:
        lettering[sheet.window(text.bbox)] = True
    level, upright = find_rules(sheet, lettering)
    outlines = _frames(Rules(_lines(level, 1), _lines(upright, 1)), MIN_FRAME_SIDE * sheet.side)
    words += [
        row for row in rows if row not in words and any(is_in_margin(row, box, sheet) for box in outlines)
    ]
    labels = [*texts, *read_labels(sheet, words, level, upright)]
    heights = [label.line_height for label in labels if len(label.text) > 1 and is_number(label.text)]
    height = float(np.median(heights)) if heights else 0.015 * sheet.side
    zoom = max(height / LABEL_HEIGHT_PT, MIN_PIXELS_PER_POINT * sheet.pixel)
    rules = Rules(_lines(level, zoom), _lines(upright, zoom))
    frames = [_scaled_box(box, 1 / zoom) for box in outlines if _holds_a_curve(sheet, box, mask & ~lettering)]
    labels = [scaled_text(label, 1 / zoom) for label in labels]
    return Scaffold(zoom, rules, frames, labels, glyphs, level, upright)


def with_upright_labels(
    sheet: Sheet,
    glyphs: Sequence[Glyph],
    labels: list[Text],
    rulers: Sequence[Ruler],
    zoom: float,
    level: list[Rule],
    upright: list[Rule],
) -> list[Text]:
    """R and some catalogues set the labels of the y axis along it."""
    kept = [label for ruler in rulers if ruler.horizontal for label in ruler.labels]
    spent = [scaled_text(label, zoom) for label in kept]
    words = marks.rows_of([g for g in glyphs if not g.is_under(spent)], marks.WORD_GAP_HEIGHTS, upright=True)
    turned = read_labels(sheet, [word for word in words if could_be_word(word, sheet)], level, upright)
    turned = [scaled_text(text, 1 / zoom) for text in turned if len(text.text) > 1 or text.text.isdigit()]
    if sum(len(text.text) > 1 and text.text[-1].isdigit() for text in turned) < 2:
        return labels
    others = [t for t in labels if all(boxes.shared_area(t.bbox, new.bbox) < 0.5 for new in turned)]
    return others + turned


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
    ruled = ndimage.grey_opening(drawn, size=(1, reach)) | ndimage.grey_opening(drawn, size=(reach, 1))
    labels, _ = ndimage.label(ndimage.maximum_filter(drawn & ~ndimage.maximum_filter(ruled, size=5), size=9))
    return any(min(labels[window].shape) > 0.12 * min(drawn.shape) for window in ndimage.find_objects(labels))
