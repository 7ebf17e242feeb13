"""Cut a region where its rules show that it holds several grids: a recursive XY-cut."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.find.rule_grids import MIN_CELL_PT, TOUCH_PT, find_rule_grids
from beltpipe.tables.primitives.area import PageArea, RulingLine
from beltpipe.tables.text.lines import SAME_LINE_EM, TextLine, read_lines

SAME_COLUMN_PT = 4.0
MIN_LINES = 2


def split_abutting_grids(box: Box, area: PageArea) -> Iterator[Box]:
    """Yield the box, or its parts if grids with other columns or other rows stand against each other."""
    part = area.within(box)
    halves = _cut_across(part) or _cut_down(part) if part.vertical else None
    if not halves:
        yield box
    for half in halves or ():
        yield from split_abutting_grids(half, area)


def _cut_across(part: PageArea) -> tuple[Box, Box] | None:
    """Cut where no vertical rule runs on, if those below stand elsewhere or have a frame of their own."""
    x0, top, x1, bottom = part.box
    drawn = [rule for rule in part.vertical if rule.drawn and rule.end - rule.start > MIN_CELL_PT]
    inner = sorted((r for r in drawn if x0 + MIN_CELL_PT < r.at < x1 - MIN_CELL_PT), key=lambda r: r.start)
    end = top
    for index, rule in enumerate(inner):
        if index and rule.start > end - TOUCH_PT:
            upper = [r.at for r in inner[:index] if r.end > end - TOUCH_PT]
            lower = [r.at for r in inner[index:]]
            shared = sum(any(abs(a - b) < SAME_COLUMN_PT for b in lower) for a in upper)
            is_apart = 2 * shared <= min(len(upper), len(set(lower))) or (
                _are_framed_apart(drawn, end, rule.start, part.box)
                and any(end < word.y < rule.start for word in part.words)
            )
            halves = (x0, top, x1, end), (x0, rule.start, x1, bottom)
            if is_apart and all(_holds_rows(read_lines(part.within(half).words, drawn)) for half in halves):
                return halves
        end = max(end, rule.end)
    return None


def _are_framed_apart(drawn: Sequence[RulingLine], end: float, start: float, box: Box) -> bool:
    """Tell whether the left border stops at `end` and starts again at `start`."""
    border = [rule for rule in drawn if rule.at < box[0] + MIN_CELL_PT]
    return start - end > TOUCH_PT and any(
        abs(a.end - end) < TOUCH_PT and abs(b.start - start) < TOUCH_PT for a in border for b in border
    )


def _holds_rows(lines: Sequence[TextLine]) -> bool:
    rows = [line for line in lines if len(line.phrases) > 1]
    return len(rows) >= MIN_LINES and any(char.isdigit() for line in rows[1:] for char in line.text)


def _cut_down(part: PageArea) -> tuple[Box, Box] | None:
    """Cut between two grids side by side whose lines of text do not run on from one to the other."""
    x0, top, x1, bottom = part.box
    grids = [grid.box for grid in find_rule_grids(part) if 2 * boxes.size(grid.box)[1] > bottom - top]
    for left, right in pairwise(sorted(grids)):
        if left[2] > right[0]:
            continue
        halves = (x0, top, left[2], bottom), (right[0], top, x1, bottom)
        one, other = (read_lines(part.within(half).words) for half in halves)
        for own, beside in ((one, other), (other, one)):
            alone = sum(all(abs(a.y - b.y) > SAME_LINE_EM * a.size for b in beside) for a in own)
            if 3 * alone > len(own):
                return halves
    return None
