"""The table reader's one input: what a page shows, as words, rules and marks."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.sheet.justified import mark_stretched_spaces
from beltpipe.tables.sheet.model import Sheet, usual_size
from beltpipe.tables.sheet.ruling import MAX_THICKNESS_PT, find_rules
from beltpipe.tables.sheet.strokes import sort_out

MIN_TYPED_RULE_LENGTH = 8
MIN_WATERMARK_SIZES = 2.2
MIN_WORDS_UNDER_A_WATERMARK = 2


def page_count(path: Path) -> int:
    return open_document(path).page_count


def read_sheet(path: Path, number: int) -> Sheet:
    """A page that cannot be read has no words, and `problems` that go on from "page 3 ..."."""
    page = open_document(path).lettered_page(number)
    drawing = sort_out(page)
    shown = _without_watermarks(page.words, drawing.strokes + [box for box, _ in drawing.fills])
    typed_rules = [word for word in shown if _is_typed_rule(word)]
    words = [word for word in shown if word.is_square and word not in typed_rules]
    slanted = [boxes.grown((w.x, w.y, w.x, w.y), w.size / 2) for w in shown if not w.is_square]
    _mark_stretched_spaces(words)
    level, upright = find_rules(drawing, list(map(_middle_line, typed_rules)), page.box)
    pictures = boxes.merged(boxes.grown(p.bbox, 0.5) for p in page.pictures if p.pixels_per_point)
    fills = [(box, colour) for box, colour in drawing.fills if min(boxes.size(box)) > MAX_THICKNESS_PT]
    marks = page.marks + slanted
    return Sheet(
        page.box, words, level, upright, drawing.curves, marks, page.problems, page.placing, pictures, fills
    )


def _without_watermarks(words: list[Word], strokes: Sequence[Box]) -> list[Word]:
    """A watermark or a stamp is much larger than the text, and lies slanted, or across words or rules."""
    least_size = MIN_WATERMARK_SIZES * usual_size(words) if words else 0
    large = [word for word in words if word.size > least_size]
    if not large:
        return words
    middles = boxes.as_rows((word.x, word.y) * 2 for word in words if word.size <= least_size)
    over, _ = boxes.meeting(boxes.as_rows(word.box for word in large), middles)
    lies_across = np.bincount(over, minlength=len(large)) >= MIN_WORDS_UNDER_A_WATERMARK
    upright = [box for box in strokes if boxes.size(box)[0] <= MAX_THICKNESS_PT < boxes.size(box)[1]]
    for k, word in enumerate(large):
        lies_across[k] |= any(
            word.x0 + word.size < x0 < word.x1 - word.size and top < word.top and word.bottom < bottom
            for x0, top, _, bottom in upright
        )
    styles = {_style(word) for word, flag in zip(large, lies_across, strict=True) if flag or word.slant}
    return [word for word in words if word.size <= least_size or _style(word) not in styles]


def _style(word: Word) -> tuple[int, str, float]:
    return round(word.size), word.colour, word.angle_deg


def _is_typed_rule(word: Word) -> bool:
    return len(word.text) >= MIN_TYPED_RULE_LENGTH and not word.text.strip("-_=─━—+")


def _middle_line(word: Word) -> Box:
    return (word.x, word.top, word.x, word.bottom) if word.turn % 2 else (word.x0, word.y, word.x1, word.y)


def _mark_stretched_spaces(words: list[Word]) -> None:
    for turn in {word.turn for word in words}:
        own = [word for word in words if word.turn == turn and not word.ocr]
        upright = [word.turned(turn) for word in own] if turn else own
        mark_stretched_spaces(upright)
        for word, twin in zip(own, upright, strict=True):
            word.spaced = twin.spaced
