"""Parting a page where it is set in columns, so that no table reaches over a gutter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from beltpipe.page import boxes
from beltpipe.tables.primitives.area import PageArea
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import Phrase, TextLine, lines_box, read_lines, sort_by_drawing_order

MIN_PARAGRAPH_LINES = 3
PROSE_COLUMN_SHARE = (0.22, 0.62)
MIN_COLUMN_HEIGHT_EM = 3.0
MIN_VALUES = 6
MAX_DEPTH = 4

Gutter = tuple[float, float, float]  # x, top, bottom


def split_page_columns(
    area: PageArea, find: Callable[[PageArea], Gutter | None], depth: int = MAX_DEPTH
) -> Iterator[PageArea]:
    """Yield the columns of a page, by a recursive XY-cut at the gutters that `find` gives."""
    gutter = find(area) if depth and area.words else None
    if gutter is None:
        yield area
        return
    x, top, bottom = gutter
    beside = replace(area, words=[word for word in area.words if top <= word.y <= bottom])
    for part in (
        replace(area, words=[word for word in area.words if word.y < top]),
        beside.between(area.box[0], x),
        beside.between(x, area.box[2]),
        replace(area, words=[word for word in area.words if word.y > bottom]),
    ):
        yield from split_page_columns(part, find, depth - 1)


def find_drawn_gutter(area: PageArea) -> Gutter | None:
    """Find the gutter where the order of drawing jumps from the foot of a column to the next head."""
    lines = read_lines(area.words, area.vertical)
    phrases = sort_by_drawing_order(lines)
    for index, (last, first) in enumerate(pairwise(phrases), 1):
        if first.x0 < last.x1 or last.y - first.y < MIN_COLUMN_HEIGHT_EM * last.size:
            continue
        if gutter := _find_gutter_between(phrases[:index], phrases[index:], lines, area):
            return gutter
    return None


def _find_gutter_between(
    earlier: Sequence[Phrase], later: Sequence[Phrase], lines: Sequence[TextLine], area: PageArea
) -> Gutter | None:
    last = earlier[-1]
    right = list(takewhile(lambda p: p.x0 >= last.x1 and p.y < last.bottom, later))
    edge, top, _, _ = boxes.union(phrase.box for phrase in right)
    left = list(takewhile(lambda p: p.x1 < edge and p.y > top - last.size, reversed(earlier)))[::-1]
    if not left or min(p.y for p in left) > right[-1].y or not all(map(_is_column, (left, right))):
        return None
    x = (max(phrase.x1 for phrase in left) + edge) / 2
    own = [k for k, line in enumerate(lines) if top <= line.y <= last.bottom]
    tabled = [_count_rows(side) >= 2 for side in (left, right)]
    if not any(tabled) or any(_spans(lines[k], x) for k in own):
        return None
    # Grids set side by side may touch; but so do two cells of justified text.
    is_ruled_over = any(top - last.size < r.at < last.bottom and r.covers(x) for r in area.horizontal)
    if is_ruled_over and not all(_count_values(side) >= MIN_VALUES for side in (left, right)):
        return None
    # The gutter runs midway between the rules of the two sides, if they have any.
    walls = sorted(r.at for r in area.vertical if abs(r.at - x) < edge - x and r.overlap(top, last.y) > 0)
    ends = [r.end for r in area.horizontal if top < r.at < last.bottom and r.start < x and r.end < edge]
    x = (walls[0] + walls[-1]) / 2 if walls else max([x, *ends])
    above, below = (
        list(takewhile(lambda line: not _spans(line, x), side))
        for side in (lines[: own[0]][::-1], lines[own[-1] + 1 :])
    )
    return x, lines[own[0] - len(above)].top, lines[own[-1] + len(below)].bottom


def _count_rows(phrases: Sequence[Phrase]) -> int:
    """Count how often the order of drawing sweeps from left to right."""
    count, has_moved_right = 0, False
    for a, b in pairwise(phrases):
        if b.x0 > a.x1 and b.y < a.bottom:
            count += not has_moved_right
            has_moved_right = True
        elif b.x1 < a.x0:
            has_moved_right = False
    return count


def _count_values(phrases: Sequence[Phrase]) -> int:
    return sum(lexicon.is_value(phrase.text) for phrase in phrases) if _count_rows(phrases) > 2 else 0


def _is_column(phrases: Sequence[Phrase]) -> bool:
    """Tell whether the phrases are more than one cell: they have rows of their own, or are prose."""
    return _count_rows(phrases) >= 2 or sum(phrase.is_wordy for phrase in phrases) >= MIN_PARAGRAPH_LINES


def _spans(line: TextLine, x: float) -> bool:
    is_drawn_over = any(a.x1 <= x <= b.x0 and a.leads_to(b) for a, b in pairwise(line.phrases))
    return is_drawn_over or line.is_crossed_at(x)


def _find_paragraphs(lines: Sequence[TextLine]) -> list[list[Phrase]]:
    found: list[list[Phrase]] = []
    widest = PROSE_COLUMN_SHARE[1] * boxes.size(lines_box(lines))[0]
    for phrase in (
        phrase
        for line in lines
        for phrase in line.phrases
        if phrase.is_wordy or (len(phrase.words) > 3 and phrase.text[0].islower())
    ):
        for paragraph in reversed(found[-6:]):
            last = paragraph[-1]
            # Text that flows round a table is another paragraph where it narrows.
            is_even = abs(phrase.x1 - last.x1) < 0.35 * (max(phrase.x1, last.x1) - last.x0)
            is_under = (
                0 < phrase.y - last.y < 1.7 * phrase.size and abs(phrase.x0 - last.x0) < 2 * phrase.size
            )
            if is_under and (is_even or max(phrase.x1, last.x1) - last.x0 < widest):
                paragraph.append(phrase)
                break
        else:
            found.append([phrase])
    return [p for p in found if len(p) >= MIN_PARAGRAPH_LINES and any(q.text[0].islower() for q in p[1:])]


def find_prose_gutter(area: PageArea) -> Gutter | None:
    """Find the tallest clear strip between a paragraph and other text."""
    lines = read_lines(area.words)
    if not lines:
        return None
    left, _, right, _ = lines_box(lines)
    found = []
    for paragraph in _find_paragraphs(lines):
        x0, top, x1, bottom = boxes.union(phrase.box for phrase in paragraph)
        if not PROSE_COLUMN_SHARE[0] < (x1 - x0) / (right - left) < PROSE_COLUMN_SHARE[1]:
            continue
        own = [k for k, line in enumerate(lines) if top <= line.y <= bottom]
        size = paragraph[0].size
        for x in (x0 - size / 2, x1 + size / 2):
            if not own or min(x - left, right - x) < PROSE_COLUMN_SHARE[0] * (right - left):
                continue
            if any(lines[k].is_crossed_at(x) for k in own):
                continue
            first = own[0] - _count_clear_lines(lines[: own[0]][::-1], x)
            last = own[-1] + _count_clear_lines(lines[own[-1] + 1 :], x)
            run = lines[first : last + 1]
            if any(line.x0 < x for line in run) and any(line.x1 > x for line in run):
                found.append((x, run[0].top, run[-1].bottom))
    return max(found, key=lambda gutter: gutter[2] - gutter[1], default=None)


def _count_clear_lines(lines: Sequence[TextLine], x: float) -> int:
    """Count the lines that a gutter runs on for, until text or rows of cells cross it."""
    count = next((k for k, line in enumerate(lines) if line.is_crossed_at(x)), len(lines))
    is_row = [
        len(line.phrases) > 2 and line.x0 < x < line.x1 and not any(p.is_wordy for p in line.phrases)
        for line in lines[:count]
    ]
    return next((k for k in range(count - 3) if all(is_row[k : k + 4])), count)
