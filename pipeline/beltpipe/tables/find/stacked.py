"""Parting tables that stand close, one under another, and so were found as one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from statistics import median

from beltpipe.page.grid import Box
from beltpipe.tables.find.next_row import HEADING_SIZE, SET_OFF_EM, has_values, is_in_column, is_new_header
from beltpipe.tables.primitives.area import PageArea
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import TextLine, lines_size
from beltpipe.tables.text.row_lines import merge_row_lines

COMPARED_ROWS = 3
MAX_TIER_LINES = 7
LOOK_AHEAD_PT = 50.0


def split_stacked_tables(box: Box, area: PageArea) -> Iterator[Box]:
    """Yield the box, or its parts without the headings between them."""
    x0, top, x1, bottom = box
    # A box may end with the next table's header, whose rows lie beyond.
    part = area.within((x0, top, x1, bottom + LOOK_AHEAD_PT))
    is_walled = any(rule.drawn and rule.overlap(top, bottom) > bottom - top - 1 for rule in part.vertical)
    lines = [] if is_walled else merge_row_lines(part.words, part)
    rows = [index for index, line in enumerate(lines) if len(line.phrases) > 1 and line.top < bottom]
    across = [rule.at for rule in part.horizontal if rule.overlap(x0, x1) > 0.9 * (x1 - x0)]
    start = 0
    for last, first in pairwise(rows):
        gap = _find_gap(lines, start, last, first)
        if gap is None or not _starts_table(lines[start : gap + 1], lines[gap + 1 : first], lines[first:]):
            continue
        upper, lower, head = lines[gap], lines[gap + 1], lines[first]
        if any(rule.drawn and rule.start < upper.y and lower.y < rule.end for rule in part.vertical):
            continue
        closing = [y for y in across if upper.bottom - 1 < y < min(upper.bottom + upper.size, lower.top)]
        opening = [y for y in across if max(closing, default=upper.bottom) < y < head.y]
        yield x0, top, x1, max(closing, default=upper.bottom + 1)
        top, start = min(opening, default=head.top - 1), first
    yield x0, top, x1, bottom


def _find_gap(lines: Sequence[TextLine], start: int, last: int, first: int) -> int | None:
    """Return the index of the line between two rows that has clearly more room under it, or a heading."""
    steps = [a.step_to(b) for a, b in pairwise(lines[start : last + 1][-8:])]
    steps += [a.step_to(b) for a, b in pairwise(lines[first : first + COMPARED_ROWS])]
    if not steps:
        return None
    limit = median(steps) + SET_OFF_EM * lines_size(lines[last : last + 1])
    is_headed = _is_bold(lines[first]) and not _is_bold(lines[last])
    least_size = HEADING_SIZE * max(lines[last].size, lines[first].size) if is_headed else inf
    gaps = (
        k
        for k in range(last, first)
        if lines[k].step_to(lines[k + 1]) > limit or lines[k + 1].size > least_size
    )
    return next(gaps, None)


def _starts_table(above: Sequence[TextLine], between: Sequence[TextLine], below: Sequence[TextLine]) -> bool:
    upper = [line for line in above if len(line.phrases) > 1]
    lower = [line for line in below if len(line.phrases) > 1][:COMPARED_ROWS]
    is_top_tier = len(upper) == 1 and (
        not has_values(upper[0]) or lexicon.is_number(upper[0].phrases[0].text)
    )
    if (is_top_tier and sum(len(line.printed) for line in above) < MAX_TIER_LINES) or len(lower) < 2:
        return False
    head = lower[0]
    if any(line.size > HEADING_SIZE * max(upper[-1].size, head.size) for line in between):
        return True
    if _is_bold(head) and not _is_bold(upper[-1]) and not _is_bold(lower[-1]):
        is_wider = len(head.phrases) > max(len(line.phrases) for line in upper)
        return is_wider or not has_values(head) or not _keep_columns(upper, lower)
    left = min(line.x0 for line in upper)
    if not any(has_values(line) and line.x0 < left + 3 * line.size for line in upper):
        return False
    has_stub = head.x0 < min(line.phrases[0].x1 for line in upper)
    is_whole = has_stub or len(head.phrases) >= len(upper[-1].phrases) - 1
    return (is_whole and is_new_header(head, upper)) or (
        not _keep_columns(upper, lower) and not _keep_columns(lower, upper[-COMPARED_ROWS:])
    )


def _is_bold(line: TextLine) -> bool:
    return all(phrase.bold for phrase in line.phrases)


def _keep_columns(model: Sequence[TextLine], rows: Sequence[TextLine]) -> bool:
    cells = [cell for row in rows for cell in row.phrases[1:]]
    return sum(is_in_column(cell, model) for cell in cells) >= len(cells) / 2
