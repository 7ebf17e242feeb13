"""Convert the model of a page to the table reader's input, without watermarks and typed rules."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.primitives.area import PageArea, usual_size
from beltpipe.tables.primitives.justified import mark_stretched_spaces
from beltpipe.tables.primitives.linework import classify_shapes
from beltpipe.tables.primitives.ruling_lines import MAX_THICKNESS_PT, find_rules

MIN_TYPED_RULE_LENGTH = 8
MIN_WATERMARK_SIZES = 2.2
MIN_WORDS_UNDER_A_WATERMARK = 2


def read_page_area(path: Path, number: int) -> PageArea:
    """Convert a page to words, rules and marks. One that cannot be read has only `problems`."""
    page = open_document(path).lettered_page(number)
    drawing = classify_shapes(page)
    shown = _drop_watermarks(page.words, drawing.strokes + [box for box, _ in drawing.fills])
    typed_rules = [word for word in shown if _is_typed_rule(word)]
    words = [word for word in shown if word.is_square and word not in typed_rules]
    slanted = [boxes.grow((w.x, w.y, w.x, w.y), w.size / 2) for w in shown if not w.is_square]
    _mark_stretched_spaces(words)
    horizontal, vertical = find_rules(drawing, list(map(_to_centre_line, typed_rules)), page)
    pictures = boxes.merge_overlapping(boxes.grow(p.bbox, 0.5) for p in page.pictures if p.pixels_per_point)
    fills = [(box, colour) for box, colour in drawing.fills if min(boxes.size(box)) > MAX_THICKNESS_PT]
    curves, marks = drawing.curves, page.marks + slanted
    return PageArea(
        page.box, words, horizontal, vertical, curves, marks, page.problems, page.placing, pictures, fills
    )


def _drop_watermarks(words: list[Word], strokes: Sequence[Box]) -> list[Word]:
    """A watermark or a stamp is much larger than the text, and lies slanted, or across words or rules."""
    least_size = MIN_WATERMARK_SIZES * usual_size(words) if words else 0
    large = [word for word in words if word.size > least_size]
    if not large:
        return words
    middles = boxes.as_rows((word.x, word.y) * 2 for word in words if word.size <= least_size)
    over, _ = boxes.find_overlaps(boxes.as_rows(word.box for word in large), middles)
    lies_across = np.bincount(over, minlength=len(large)) >= MIN_WORDS_UNDER_A_WATERMARK
    vertical = [box for box in strokes if boxes.size(box)[0] <= MAX_THICKNESS_PT < boxes.size(box)[1]]
    for k, word in enumerate(large):
        lies_across[k] |= any(
            word.x0 + word.size < x0 < word.x1 - word.size and top < word.top and word.bottom < bottom
            for x0, top, _, bottom in vertical
        )
    styles = {_style(word) for word, flag in zip(large, lies_across, strict=True) if flag or word.slant}
    return [word for word in words if word.size <= least_size or _style(word) not in styles]


def _style(word: Word) -> tuple[int, str, float]:
    return round(word.size), word.colour, word.angle_deg


def _is_typed_rule(word: Word) -> bool:
    return len(word.text) >= MIN_TYPED_RULE_LENGTH and not word.text.strip("-_=─━—+")


def _to_centre_line(word: Word) -> Box:
    return (word.x, word.top, word.x, word.bottom) if word.turn % 2 else (word.x0, word.y, word.x1, word.y)


def _mark_stretched_spaces(words: list[Word]) -> None:
    for turn in {word.turn for word in words}:
        own = [word for word in words if word.turn == turn and not word.ocr]
        turned = [word.turned(turn) for word in own] if turn else own
        mark_stretched_spaces(turned)
        for word, twin in zip(own, turned, strict=True):
            word.spaced = twin.spaced
