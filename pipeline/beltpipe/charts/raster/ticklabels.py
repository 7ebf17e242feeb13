"""Which marks of an image may be tick labels, and what they say."""

import re
from collections.abc import Sequence

import numpy as np

from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.model import Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.glyphs import Glyph, Inscription
from beltpipe.charts.raster.reading import read
from beltpipe.charts.raster.rules import Rule
from beltpipe.charts.raster.sheet import Sheet
from beltpipe.page import boxes, ocr
from beltpipe.page.grid import Box

MIN_LETTER_PIXELS = 4.5
MAX_LETTER_GAP_HEIGHTS = 0.4
MAX_LABEL_GLYPHS = 10
MAX_LABEL_DISTANCE_HEIGHTS = 4.0
# With more words than this, only those beside a rule are read; and never more than the second number.
FEW_WORDS = 60
MAX_WORDS = 400


def level_rows(glyphs: Sequence[Glyph]) -> list[Inscription]:
    """An upright title may stand so close to the labels that its letters would join them."""

    def is_title(column: Inscription) -> bool:
        widths, heights = np.array([np.subtract(g.bbox[2:], g.bbox[:2]) for g in column.glyphs]).T
        is_slim = column.height < 1.5 * widths.max() and heights.sum() > 1.5 * column.height
        return bool(len(widths) > 2 and is_slim and (widths >= heights).mean() > 0.6)

    columns = marks.rows_of(glyphs, MAX_LETTER_GAP_HEIGHTS, upright=True)
    turned = {glyph for column in columns if is_title(column) for glyph in column.glyphs}
    return marks.rows_of([glyph for glyph in glyphs if glyph not in turned], marks.WORD_GAP_HEIGHTS)


def could_be_word(word: Inscription, sheet: Sheet) -> bool:
    """Dashes and dots are solid. So may a lone 1 be, but that is slim, upright and has a flag or a foot."""
    if sheet.darkness[sheet.window(word.bbox)].max() < marks.FAINTEST_TEXT:
        return False
    tallest = max(word.glyphs, key=lambda glyph: min(glyph.extents))
    return (
        word.height >= MIN_LETTER_PIXELS * sheet.pixel
        and min(tallest.extents) > 2
        and any(glyph.solidity < 0.9 and min(glyph.extents) > 0.2 * word.height for glyph in word.glyphs)
    )


def is_in_margin(row: Inscription, frame: Box, sheet: Sheet) -> bool:
    """Where tick labels stand, even a blot is worth reading: a small or bold digit is one."""
    x, y = boxes.centre(row.bbox)
    return (
        (x < frame[0] or y > frame[3])
        and row.height >= 0.8 * MIN_LETTER_PIXELS * sheet.pixel
        and boxes.box_gap(row.bbox, frame) < 2.5 * row.height
    )


def read_labels(
    sheet: Sheet, words: Sequence[Inscription], level: list[Rule], upright: list[Rule]
) -> list[Text]:
    if not ocr.available():
        return []
    short = [word for word in words if len(word.glyphs) <= MAX_LABEL_GLYPHS]
    if len(short) > FEW_WORDS:
        spots = np.array(
            [(r.start, r.at, r.end, r.at) for r in level] + [(r.at, r.start, r.at, r.end) for r in upright]
        ).reshape(-1, 4)

        def distance_heights(word: Inscription) -> float:
            gaps = np.maximum(spots[:, :2] - word.bbox[2:], word.bbox[:2] - spots[:, 2:]).max(axis=1)
            return float(gaps.min(initial=np.inf) / word.height)

        short = [word for word in short if distance_heights(word) < MAX_LABEL_DISTANCE_HEIGHTS]
        short = sorted(short, key=distance_heights)[:MAX_WORDS]
    texts = read(sheet.darkness, short)
    muddled = [
        (word, text)
        for word, text in zip(short, texts, strict=True)
        if text
        and not word.angle_deg
        and not is_number(text.text, True)
        and re.search(r"[0-9][^a-z]*[0-9]", text.text)
    ]
    halves = read(sheet.darkness, [half for word, _ in muddled for half in _halves(word)])
    # A title's letter, or the next label, may stand as close to a label as its own digits do.
    freed = [
        half
        for pair in zip(halves[::2], halves[1::2], strict=True)
        for half, other in (pair, pair[::-1])
        if half
        and is_number(half.text, True)
        and (not other or len(other.text) < 2 or is_number(other.text, True))
    ]
    return [text for text in texts if text] + freed


def without_names(labels: Sequence[Text], glyphs: Sequence[Glyph]) -> list[Text]:
    """The number that ends "β = 240" or "Type 5" is no tick label, however well such names line up."""
    leads = [text.bbox for text in labels if len(text.text) > 1 and not re.search("[0-9]", text.text)]
    leads += _equals_signs(glyphs)

    def is_led(label: Text) -> bool:
        x0, top, _, bottom = label.bbox
        return any(
            0 <= x0 - lead[2] < marks.PHRASE_GAP_HEIGHTS * (bottom - top)
            and top < boxes.centre(lead)[1] < bottom
            for lead in leads
        )

    return [label for label in labels if not is_led(label)]


def _equals_signs(glyphs: Sequence[Glyph]) -> list[Box]:
    bars = boxes.as_rows(g.bbox for g in glyphs if boxes.size(g.bbox)[0] > 1.8 * boxes.size(g.bbox)[1])
    offsets, lengths = bars[:, None] - bars, (bars[:, 2] - bars[:, 0])[:, None]
    is_below = (offsets[..., 1] > 0) & (offsets[..., 1] < 0.7 * lengths)
    pairs = np.argwhere(is_below & (np.abs(offsets[..., ::2]).max(axis=2, initial=0) < 0.25 * lengths))
    return [boxes.union(map(tuple, bars[pair].tolist())) for pair in pairs]


def _halves(word: Inscription) -> list[Inscription]:
    """Cut at the widest gap."""
    edges = np.array([glyph.bbox[::2] for glyph in word.glyphs])
    gaps = edges[1:, 0] - np.maximum.accumulate(edges[:-1, 1])
    if gaps.max(initial=0) < 0.15 * word.height:
        return []
    cut = int(gaps.argmax()) + 1
    return [Inscription(word.glyphs[:cut]), Inscription(word.glyphs[cut:])]
