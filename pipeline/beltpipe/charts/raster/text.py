"""The text of a pictured chart: detected and read by `page`, and supplemented by letters that stand alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from beltpipe.charts.model import Mask, Text
from beltpipe.charts.raster.preprocessing import Pixels, apply_morphology, fill_polygons, levels_at
from beltpipe.charts.texts import midline, words_and_phrases
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.page.pixels.labels import read_strips
from beltpipe.page.pixels.text_strips import CAPITAL_SHARE, Strip, detect_strips

MAX_LINES = 300
MAX_LONE_MARKS = 60
# In heights of its strip: a line of prose beside the chart is longer than any title, or runs out of the
# picture.
MAX_LINE_LENGTH = 40
MAX_CUT_LINE_LENGTH = 8
# In heights of the usual text.
LETTER_HEIGHTS = (0.6, 1.7)
MAX_STRIP_HEIGHTS = 9.0  # a taller one is a watermark, or a zigzag curve
MAX_LETTER_GAP = 0.6
# The share of its length that even a dotted sample inks.
MIN_SAMPLE_INK = 0.35
# What OCR makes of a marker, a dash, or two lines that cross.
_STROKE_LIKE = frozenset("1xXoOvVyYZlIitJrΛ一二三十丨人口")


@dataclass(frozen=True, eq=False)
class StripText:
    """A strip that holds text, and its words. It has none if it could not be read."""

    strip: Strip
    words: Sequence[Word] = ()

    @property
    def is_sure(self) -> bool:
        return bool(self.words) and not any(word.doubts for word in self.words)


@dataclass(frozen=True, eq=False)
class PictureText:
    """The lines read from a picture's pixels, and a PDF's own text over it, which the pixels do not show."""

    lines: Sequence[StripText]
    printed_words: Sequence[Text]
    printed_phrases: Sequence[Text]
    height: float  # of the tick labels


def estimate_text_height(mask: Mask, pixel: float) -> float:
    """Return the usual height of the connected components that are shaped like letters."""
    _, _, width, height, area = cv2.connectedComponentsWithStats(mask.view(np.uint8))[2][1:].T
    is_letter = (height > 3.5 * pixel) & (height < 0.06 * max(mask.shape)) & (area < 0.8 * width * height)
    is_letter &= (width > 0.3 * height) & (width < 4 * height) & (area > 0.25 * width * height)
    return float(np.quantile(height[is_letter], 0.6)) if is_letter.sum() > 3 else 0.015 * max(mask.shape)


def read_text(pixels: Pixels, text_height: float) -> list[StripText]:
    """Detect and read the lines of text in an RGB picture."""

    def is_prose(strip: Strip) -> bool:
        x = strip.outline()[:, 0]
        is_cut = not strip.angle_deg and (x.min() < 2 or x.max() > pixels.shape[1] - 2)
        return strip.length > (MAX_CUT_LINE_LENGTH if is_cut else MAX_LINE_LENGTH) * strip.height

    strips = detect_strips(pixels, text_height) if ocr.available() else []
    strips = [s for s in strips if not is_prose(s) and s.height < MAX_STRIP_HEIGHTS * text_height]
    return drop_duplicates(read_lines(pixels, strips[:MAX_LINES]))


def drop_duplicates(lines: Sequence[StripText]) -> list[StripText]:
    """Of lines that share letters, keep the one that is sure, and then the longest."""
    kept: dict[StripText, Box] = {}
    for line in sorted(lines, key=lambda one: (not one.is_sure, -sum(len(word.text) for word in one.words))):
        box = (
            boxes.union(word.box for word in line.words)
            if line.words
            else polylines.bounds(line.strip.outline(-2))
        )
        if line.strip.angle_deg % 90 or all(boxes.overlap_share(box, other) < 0.5 for other in kept.values()):
            kept[line] = (0, 0, 0, 0) if line.strip.angle_deg % 90 else box
    return [line for line in lines if line in kept]


def read_lines(pixels: Pixels, strips: Sequence[Strip]) -> list[StripText]:
    """Read these strips. One in which OCR sees only dashes or strokes holds no text, and is left out."""
    if not ocr.available():
        return [StripText(strip) for strip in strips]
    read = (_drop_sample_dash(words, pixels) for words in read_strips(pixels, strips))
    lines = (StripText(strip, words) for strip, words in zip(strips, read, strict=True))
    return [line if _says_something(line) else StripText(line.strip) for line in lines]


def _drop_sample_dash(words: Sequence[Word], pixels: Pixels) -> Sequence[Word]:
    """OCR may read the last dash of a legend's sample with its name. A minus sign has no dash before it."""
    if len(words) < 2 or words[0].text.strip("-–—−=.·_") or not any(map(str.isalpha, words[1].text)):
        return words
    (x0, top, _, bottom), name = words[0].box, words[1].box
    height, row = name[3] - name[1], int((top + bottom) / 2)
    before = pixels[max(row - 1, 0) : row + 2, max(int(x0 - 1.5 * height), 0) : max(int(x0), 0)]
    is_dashed = before.size and (before.min(axis=(0, 2)) < 128).mean() > MIN_SAMPLE_INK
    return words[1:] if is_dashed else words


def _says_something(line: StripText) -> bool:
    text = "".join(word.text for word in line.words)
    if line.is_sure and (text in ("I", "V", "%", "o", "O", "or", "to") or any(map(str.isdigit, text))):
        return True
    telling = [c for c in text if c.isalnum() and c not in _STROKE_LIKE]
    count = sum(c not in "'%=°" for c in text)  # a formula's signs speak neither for it nor against it
    return len(telling) > (0 if line.is_sure else 0.4 * count) and (
        line.is_sure or len(text) > 1 or text.isdigit()
    )


def find_lone_marks(mask: Mask, lines: Sequence[StripText], text_height: float) -> list[Strip]:
    """Return a strip for each row of letter-sized components that the detector missed, as a lone digit."""
    _, labels, stats, middles = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    width, height, area = stats[:, 2:].T / np.array([[text_height], [text_height], [text_height**2]])
    is_letter = (height > LETTER_HEIGHTS[0]) & (height < LETTER_HEIGHTS[1]) & (width > 0.2) & (width < 4)
    is_letter &= (area > 0.22 * width * height) & (area < 0.88 * width * height)
    # A column of tick labels may have been read, and badly, as one line that stands on end.
    read = [line for line in lines if abs(line.strip.angle_deg) < 80 or not all(w.doubts for w in line.words)]
    known = fill_polygons([strip_of(text).outline(2) for text in texts_of(read)[1]], mask.shape)
    is_letter &= ~levels_at(known, np.asarray(middles, dtype=float))
    rows = apply_morphology(is_letter[labels] & mask, cv2.MORPH_CLOSE, 1, MAX_LETTER_GAP * text_height)
    return [
        Strip(np.array([x + wide / 2, y + tall / 2]), wide + 0.7 * tall, tall / CAPITAL_SHARE)
        for x, y, wide, tall, _ in cv2.connectedComponentsWithStats(rows.view(np.uint8))[2][1:].tolist()
        if tall < LETTER_HEIGHTS[1] * text_height
    ][:MAX_LONE_MARKS]


def texts_of(lines: Sequence[StripText]) -> tuple[list[Text], list[Text]]:
    """Return the words of the lines, and the phrases that they make."""
    return words_and_phrases(
        [replace(word, painted=k) for k, line in enumerate(lines) for word in line.words]
    )


def strip_of(text: Text) -> Strip:
    """Return the strip that a text's capitals fill, with no room round them."""
    start, end = midline(text)[[0, -1]]
    return Strip((start + end) / 2, float(np.hypot(*(end - start))), text.line_height, text.angle_deg)
