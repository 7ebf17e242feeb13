"""The plots of an image. Its rules and words are handed, in points, to the search that vector pages use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from beltpipe.charts import geometry, placement
from beltpipe.charts.model import Hints, Mask, Text
from beltpipe.charts.numbers import is_number
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.glyphs import Glyph, Inscription
from beltpipe.charts.raster.reading import read
from beltpipe.charts.raster.rules import Rule, find_rules
from beltpipe.charts.raster.sheet import Sheet
from beltpipe.charts.vector.given import hinted_plots, is_wanted
from beltpipe.charts.vector.plots import Plot, find_plots
from beltpipe.charts.vector.rules import Lines, Rules
from beltpipe.charts.vector.scales import Ruler, find_rulers
from beltpipe.documents import ocr
from beltpipe.documents.grid import Box

# As shares of the image's longer side.
MAX_LETTER_HEIGHT = 0.05
MIN_FRAME_SIDE = 0.1
MIN_LETTER_PIXELS = 4.5
LABEL_HEIGHT_PT = 5.0
MIN_PIXELS_PER_POINT = 2.0
MAX_LABEL_GLYPHS = 10
MAX_LABEL_DISTANCE_HEIGHTS = 4.0
# With more words than this, only those beside a rule are read; and never more than the second number.
FEW_WORDS = 60
MAX_WORDS = 400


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


def find_layout(sheet: Sheet, hints: Hints, texts: Sequence[Text]) -> Layout:
    """Hints and texts are in the sheet's pixels."""
    mask = marks.inked(sheet.darkness, sheet.noise, round(sheet.pixel) + 1)
    glyphs = marks.find_glyphs(mask, MAX_LETTER_HEIGHT * sheet.side, 2 * sheet.pixel)
    glyphs = [glyph for glyph in glyphs if not glyph.is_under(texts)]
    rows = marks.rows_of(glyphs, marks.WORD_GAP_HEIGHTS)
    words = [row for row in rows if _could_be_word(row, sheet)]
    lettering = marks.mask_of(
        [glyph for word in words for glyph in word.glyphs], mask.shape, round(sheet.pixel)
    )
    for text in texts:
        lettering[sheet.window(text.bbox)] = True
    level, upright = find_rules(sheet, lettering)
    boxes = _frames(Rules(_lines(level, 1), _lines(upright, 1)), MIN_FRAME_SIDE * sheet.side)
    words += [
        row for row in rows if row not in words and any(_is_in_margin(row, box, sheet) for box in boxes)
    ]
    labels = [*texts, *_read_labels(sheet, words, level, upright)]
    heights = [
        geometry.text_height(label) for label in labels if len(label.text) > 1 and is_number(label.text)
    ]
    height = float(np.median(heights)) if heights else 0.015 * sheet.side
    zoom = max(height / LABEL_HEIGHT_PT, MIN_PIXELS_PER_POINT * sheet.pixel)
    rules = Rules(_lines(level, zoom), _lines(upright, zoom))
    labels = [scaled_text(label, 1 / zoom) for label in labels]
    rulers = find_rulers(labels, rules)
    found = find_plots(rulers, rules, labels)
    if not any(not plot.y.fit.doubts for plot in found) and any(ruler.horizontal for ruler in rulers):
        labels = _with_upright_labels(sheet, glyphs, labels, rulers, zoom, level, upright)
        rulers = find_rulers(labels, rules)
        found = find_plots(rulers, rules, labels) or found
    hints = placement.moved_hints(hints, placement.zoom_and_shift(1 / zoom, 0, 0))
    frames = [_scaled_box(box, 1 / zoom) for box in boxes]
    plots = hinted_plots(found, frames, rulers, rules, hints)
    unread = [
        frame
        for frame in frames
        if is_wanted(frame, hints)
        and _holds_a_curve(sheet, _scaled_box(frame, zoom), mask & ~lettering)
        and all(geometry.shared_area(frame, p.frame) < 0.5 for p in plots + found)
    ]
    return Layout(zoom, plots, found, unread, labels, glyphs, level, upright)


def _could_be_word(word: Inscription, sheet: Sheet) -> bool:
    """Dashes and dots are solid. So may a lone 1 be, but that is slim, upright and has a flag or a foot."""
    if sheet.darkness[sheet.window(word.bbox)].max() < marks.FAINTEST_TEXT:
        return False
    tallest = max(word.glyphs, key=lambda glyph: min(glyph.extents))
    return (
        word.height >= MIN_LETTER_PIXELS * sheet.zoom
        and min(tallest.extents) > 2
        and any(glyph.solidity < 0.9 and min(glyph.extents) > 0.2 * word.height for glyph in word.glyphs)
    )


def _is_in_margin(row: Inscription, frame: Box, sheet: Sheet) -> bool:
    """Where tick labels stand, even a blot is worth reading: a small or bold digit is one."""
    x, y = geometry.centre(row.bbox)
    return (
        (x < frame[0] or y > frame[3])
        and row.height >= 0.8 * MIN_LETTER_PIXELS * sheet.zoom
        and geometry.box_gap(row.bbox, frame) < 2.5 * row.height
    )


def _read_labels(
    sheet: Sheet, words: Sequence[Inscription], level: list[Rule], upright: list[Rule]
) -> list[Text]:
    if not ocr.available():
        return []
    short = [word for word in words if len(word.glyphs) <= MAX_LABEL_GLYPHS]
    if len(short) > FEW_WORDS:
        boxes = np.array(
            [(r.start, r.at, r.end, r.at) for r in level] + [(r.at, r.start, r.at, r.end) for r in upright]
        ).reshape(-1, 4)

        def distance_heights(word: Inscription) -> float:
            gaps = np.maximum(boxes[:, :2] - word.bbox[2:], word.bbox[:2] - boxes[:, 2:]).max(axis=1)
            return float(gaps.min(initial=np.inf) / word.height)

        short = [word for word in short if distance_heights(word) < MAX_LABEL_DISTANCE_HEIGHTS]
        short = sorted(short, key=lambda word: len(word.glyphs))[:MAX_WORDS]
    return [text for text in read(sheet.darkness, short) if text]


def _with_upright_labels(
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
    turned = _read_labels(sheet, [word for word in words if _could_be_word(word, sheet)], level, upright)
    turned = [scaled_text(text, 1 / zoom) for text in turned if len(text.text) > 1 or text.text.isdigit()]
    if sum(len(text.text) > 1 and text.text[-1].isdigit() for text in turned) < 2:
        return labels
    others = [t for t in labels if all(geometry.shared_area(t.bbox, new.bbox) < 0.5 for new in turned)]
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
    for box in sorted(options, key=geometry.area, reverse=True):
        if all(geometry.shared_area(box, frame) < 0.5 for frame in frames):
            frames.append(box)
    return frames


def _holds_a_curve(sheet: Sheet, frame: Box, mask: Mask) -> bool:
    """A table has nothing but text and rules."""
    drawn = mask[sheet.window(frame)]
    reach = round(0.03 * sheet.side) | 1
    ruled = ndimage.grey_opening(drawn, size=(1, reach)) | ndimage.grey_opening(drawn, size=(reach, 1))
    labels, _ = ndimage.label(ndimage.maximum_filter(drawn & ~ndimage.maximum_filter(ruled, size=5), size=9))
    return any(min(labels[window].shape) > 0.12 * min(drawn.shape) for window in ndimage.find_objects(labels))
