"""Lines that the order of drawing ties together.

Typesetters draw a table cell by cell. So when the pen moves right and to another level, it is still in
one row, and the lines that it has passed are wrapped or centred text of that row.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise

from beltpipe.page import boxes
from beltpipe.page.model import Word
from beltpipe.tables.primitives.area import PageArea, has_rule_between
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import (
    MAX_LEADING_EM,
    SAME_LINE_EM,
    Phrase,
    TextLine,
    read_lines,
    sort_by_drawing_order,
)

MAX_CELL_LINES = 25
MAX_STAGGER_EM = 3.0
MIN_COLUMN_ENTRIES = 4

CellLines = list[Phrase]


def merge_row_lines(words: Iterable[Word], area: PageArea) -> list[TextLine]:
    """Return the lines from the top, with those of one row merged into one that has a phrase a cell."""
    lines = read_lines(words, area.vertical)
    phrases = sort_by_drawing_order(lines)
    if all(a.y == b.y or b.x1 < a.x0 for a, b in pairwise(phrases)):  # it only runs along and starts afresh
        return lines
    line_of = {phrase: index for index, line in enumerate(lines) for phrase in line.phrases}
    blocks = _group_cell_lines(phrases, area)
    is_tied_up = [False] * len(lines)
    for row in filter(_is_uneven, _group_cells(blocks)):
        if any(is_column(block, [len(lines[line_of[p]].phrases) for p in block]) for block in row):
            continue
        own = [line_of[phrase] for block in row for phrase in block]
        is_tied_up[min(own) + 1 : max(own) + 1] = [True] * (max(own) - min(own))
    starts = [index for index, is_tied in enumerate(is_tied_up) if not is_tied]
    block_of = {phrase: index for index, block in enumerate(blocks) for phrase in block}
    return [
        _merge_lines(lines[start:stop], block_of) if stop > start + 1 else lines[start]
        for start, stop in pairwise([*starts, len(lines)])
    ]


def _group_cell_lines(phrases: Sequence[Phrase], area: PageArea) -> list[CellLines]:
    blocks: list[CellLines] = []
    for phrase in phrases:
        if blocks and _is_next_line(blocks[-1][-1], phrase, area):
            blocks[-1].append(phrase)
        else:
            blocks.append([phrase])
    return blocks


def _is_next_line(upper: Phrase, lower: Phrase, area: PageArea) -> bool:
    return (
        0 < lower.y - upper.y < 1.15 * MAX_LEADING_EM * upper.size
        and upper.leads_to(lower)
        and min(upper.x1, lower.x1) > max(upper.x0, lower.x0)
        and upper.bold == lower.bold
        and not has_rule_between(area.horizontal, upper.y, lower.y, lower.x)
    )


def _group_cells(blocks: Sequence[CellLines]) -> list[list[CellLines]]:
    rows: list[list[CellLines]] = []
    for block in blocks:
        if rows and _is_next_cell(rows[-1][-1], block):
            rows[-1].append(block)
        else:
            rows.append([block])
    return rows


def _is_next_cell(left: CellLines, right: CellLines) -> bool:
    size = left[0].size
    if len(left) == len(right) == 1 and left[0].y == right[0].y:  # most cells
        return (
            left[0].leads_to(right[0])
            and left[0].x1 < right[0].x0
            and abs(right[0].size - size) < 0.15 * size
        )
    return (
        left[-1].leads_to(right[0])
        and max(len(left), len(right)) <= MAX_CELL_LINES
        and max([phrase.x1 for phrase in left]) < min([phrase.x0 for phrase in right])
        and left[0].y - right[-1].y < MAX_STAGGER_EM * size
        and right[0].y - left[-1].y < 0.8 * size
        and abs(right[0].size - size) < 0.15 * size
    )


def _is_uneven(row: Sequence[CellLines]) -> bool:
    is_stepped = any(abs(a[-1].y - b[0].y) > SAME_LINE_EM * b[0].size for a, b in pairwise(row))
    is_wrapped = len(row) > 1 and any(lexicon.runs_on(a.text, b.text) for a, b in pairwise(row[0]))
    return is_stepped or is_wrapped or any(len(block) > 1 for block in row[1:])


def is_column(block: CellLines, cell_counts: Sequence[int]) -> bool:
    """Tell whether lines, each with that many cells level with it, are a column drawn as one text."""
    is_listed = len(block) >= MIN_COLUMN_ENTRIES and min(cell_counts) > 1
    return is_listed and not any(lexicon.runs_on(a.text, b.text) for a, b in pairwise(block))


def _merge_lines(lines: Sequence[TextLine], block_of: Mapping[Phrase, int]) -> TextLine:
    cells = []
    for _, (first, *rest) in groupby(sort_by_drawing_order(lines), key=block_of.get):
        cells.append(Phrase(first.words))
        cells[-1].move_to(boxes.union([phrase.box for phrase in (first, *rest)]))
    return TextLine(sorted(cells, key=lambda cell: cell.x0), lines)
