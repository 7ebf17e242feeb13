"""A table's place in its document: reading order, the text around it, and the table that it carries on."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from beltpipe.page import boxes
from beltpipe.page.grid import Box, Grid
from beltpipe.tables import wording
from beltpipe.tables.document.continuation import aligned
from beltpipe.tables.page import Found, PageReading, Text

CONTEXT_LINES = 6
MARGIN_SHARE = 0.065
RUNNING_HEAD_SHARE = 0.13
# A table that breaks off for want of room ends below this share of the page.
PAGE_END_SHARE = 0.7
_PAGE_NUMBER = re.compile(r"^\W*\d+\W*|(page |p\. ?)?\d+( ?(of|/) ?\d+)?\W*$", re.IGNORECASE)


def in_context(pages: Sequence[PageReading], unread: Mapping[int, Sequence[str]]) -> list[Grid]:
    """All tables in reading order. `unread` has the lines of neighbouring pages that were not parsed."""
    running = _running_heads(pages)
    by_number = {
        page.number: replace(
            page,
            texts=[text for text in page.texts if not _is_furniture(text, page, running)],
        )
        for page in pages
    }
    parts: list[Found] = []
    for page in by_number.values():
        scraps = [scrap for scrap in page.scraps if _is_in_body(scrap, page)]
        for table in _reading_order(page.tables + scraps):
            is_next = parts and _follows(table, page, parts[-1], by_number)
            pair = aligned(parts[-1], table) if is_next else None
            if pair:
                parts[-1:] = pair
            else:
                parts.append(table)
    grids = []
    for part in parts:
        if not part.is_scrap:
            page = by_number[part.grid.page or 0]
            above, below = (_context(part, page, by_number, unread, step) for step in (-1, 1))
            grids.append(replace(part.grid, above=above, below=below))
    return grids


def pages_claiming_scraps(page: PageReading) -> set[int]:
    """The neighbours that must be read to tell whether a page's scraps are parts of tables."""
    body = replace(page, texts=[text for text in page.texts if not _is_furniture(text, page, set())])
    return {
        page.number + step
        for scrap in page.scraps
        for step in (-1, 1)
        if _is_in_body(scrap, body) and _is_outermost(scrap, body, step)
    }


def _is_in_body(scrap: Found, page: PageReading) -> bool:
    """Whether it is more than a running head."""
    return sum(bool(boxes.intersection(text.box, scrap.box)) for text in page.texts) > 1


def _is_outermost(table: Found, page: PageReading, step: int) -> bool:
    lines, is_stopped = _lines_beyond(_column_of(table, page), page, table.turn, step)
    return len(lines) <= 1 and not is_stopped


def _distance_from_edge(text: Text, page: PageReading) -> float:
    _, top, _, bottom = boxes.turned(page.box, text.turn)
    middle = (text.box[1] + text.box[3]) / 2
    return min(middle - top, bottom - middle) / (bottom - top)


def _signature(text: Text) -> tuple[str, int]:
    return _PAGE_NUMBER.sub("", text.text).strip(), round(text.box[1])


def _running_heads(pages: Sequence[PageReading]) -> set[tuple[str, int]]:
    counts = Counter(
        signature
        for page in pages
        for signature in {
            _signature(t) for t in page.texts if _distance_from_edge(t, page) < RUNNING_HEAD_SHARE
        }
    )
    return {signature for signature, count in counts.items() if count >= max(2, 0.4 * len(pages))}


def _is_furniture(text: Text, page: PageReading, running: set[tuple[str, int]]) -> bool:
    """Running heads, footers and page numbers."""
    share, signature = _distance_from_edge(text, page), _signature(text)
    if share >= RUNNING_HEAD_SHARE or wording.is_caption(text.text):
        return False
    if any(boxes.intersection(text.box, s.box) for s in page.scraps if len(s.grid.cells) > 3):
        return False
    is_by_table = any(boxes.intersection(boxes.grown(text.box, 14), table.box) for table in page.tables)
    return (not signature[0] and not _is_in_row(text, page)) or (
        not is_by_table and (signature in running or share < MARGIN_SHARE * 0.75)
    )


def _is_in_row(text: Text, page: PageReading) -> bool:
    """A number in a scrap of a table is no page number, unless it stands far out."""
    is_inside = _distance_from_edge(text, page) > MARGIN_SHARE
    return is_inside and any(boxes.intersection(text.box, scrap.box) for scrap in page.scraps)


def _overlap(a: Box, b: Box) -> bool:
    return min(a[2], b[2]) > max(a[0], b[0])


def _reading_order(tables: Sequence[Found]) -> list[Found]:
    """Down a column of the page before the next; tables that start level, left to right."""
    if len(tables) < 2:
        return list(tables)
    by_top = sorted(tables, key=lambda table: (table.turn, table.box[1]))
    by_left = sorted(tables, key=lambda table: table.box[0])
    for order, start, end in ((by_left, 0, 2), (by_top, 1, 3)):
        for cut in range(1, len(order)):
            first, rest = order[:cut], order[cut:]
            is_clear = max(t.box[end] for t in first) <= min(t.box[start] for t in rest) + 1
            if is_clear and not (order is by_left and _has_twins(first, rest)):
                return _reading_order(first) + _reading_order(rest)
    return by_top


def _has_twins(left: Sequence[Found], right: Sequence[Found]) -> bool:
    """Pairs of tables set side by side are read pair by pair."""
    return (
        len(left) > 1
        and all(any(abs(a.box[1] - b.box[1]) < 2 for a in left) for b in right)
        and len(right) > 1
    )


def _column_of(table: Found, page: PageReading) -> Box:
    """The table's width, stretched to the left over text that begins a little before it."""
    x0, top, x1, bottom = table.box
    beside = [other.box for other in page.tables if other is not table] + [text.box for text in page.texts]
    walls = [box[2] for box in beside if box[2] <= x0 and box[1] < bottom and box[3] > top]
    left = boxes.turned(page.box, table.turn)[0]
    is_centred = (
        abs(x0 + x1 - 2 * left - boxes.size(boxes.turned(page.box, table.turn))[0]) < 0.1 * (x1 - x0) + 30
    )
    return (left if is_centred and not walls else x0, top, x1, bottom)


def _lines_beyond(column: Box, page: PageReading, turn: int, step: int) -> tuple[list[str], bool]:
    """The lines above (step -1) or below a box, nearest first, and whether a table stops them."""

    def distance(box: Box) -> float:
        return ((box[1] + box[3]) / 2 - column[2 + step]) * step

    others = [distance(t.box) for t in page.tables if t.turn == turn and _overlap(t.box, column)]
    limit = min((far for far in others if far > 0), default=float("inf"))
    texts = [
        t for t in page.texts if t.turn == turn and _overlap(t.box, column) and 0 < distance(t.box) < limit
    ]
    lines: list[list[Text]] = []
    for text in sorted(texts, key=lambda text: distance(text.box)):
        if lines and distance(text.box) - distance(lines[-1][0].box) < boxes.size(text.box)[1] / 2:
            lines[-1].append(text)
        else:
            lines.append([text])
    joined = [" ".join(text.text for text in sorted(line, key=lambda text: text.box[0])) for line in lines]
    return joined, limit < float("inf")


def _context(
    table: Found,
    page: PageReading,
    pages: Mapping[int, PageReading],
    unread: Mapping[int, Sequence[str]],
    step: int,
) -> tuple[str, ...]:
    lines, is_stopped = _lines_beyond(_column_of(table, page), page, table.turn, step)
    if not is_stopped and len(lines) < CONTEXT_LINES:
        lines += _overleaf(table, page, pages, step) or unread.get(page.number + step, [])[::step]
    return tuple(lines[:CONTEXT_LINES])


def _overleaf(table: Found, page: PageReading, pages: Mapping[int, PageReading], step: int) -> list[str]:
    """The lines that are read before or after the table's column: in the next column, or on the next page."""
    x0, top, x1, bottom = boxes.turned(page.box, table.turn)
    middle, start = (x0 + x1) / 2, top if step > 0 else bottom
    if _has_two_columns(page, table.turn) and (
        table.box[2] < middle + 10 if step > 0 else table.box[0] > middle - 10
    ):
        other = page
    elif page.number + step in pages:
        other = pages[page.number + step]
        x0, top, x1, bottom = boxes.turned(other.box, table.turn)
        middle, start = (x0 + x1) / 2, top if step > 0 else bottom
    else:
        return []
    if _has_two_columns(other, table.turn):
        x0, x1 = (middle, x1) if (step > 0) == (other is page) else (x0, middle)
    return _lines_beyond((x0, start, x1, start), other, table.turn, step)[0]


def _has_two_columns(page: PageReading, turn: int) -> bool:
    x0, _, x1, _ = boxes.turned(page.box, turn)
    middle = (x0 + x1) / 2
    things = [t.box for t in page.texts if t.turn == turn] + [t.box for t in page.tables if t.turn == turn]
    crossing = sum(boxes.size(box)[1] for box in things if box[0] < middle - 10 and box[2] > middle + 10)
    left, right = (
        sum(boxes.size(b)[1] for b in things if (b[0] > middle - 10) == side) for side in (False, True)
    )
    return crossing < 0.1 * min(left, right)


def _follows(table: Found, page: PageReading, previous: Found, pages: Mapping[int, PageReading]) -> bool:
    """Whether `previous` ends a page or a column, and `table` opens the next."""
    before = pages[previous.grid.page or 0]
    if page.number - before.number > 1 or table.turn != previous.turn:
        return False
    _, top, _, bottom = boxes.turned(before.box, table.turn)
    if before is page and (table.box[0] < previous.box[2] or table.box[1] > previous.box[1] + 2):
        return False
    over, is_under_table = _lines_beyond(_column_of(table, page), page, table.turn, -1)
    if before is not page and not is_under_table and any(map(wording.says_continued, over[:3])):
        return True
    under, is_over_table = _lines_beyond(_column_of(previous, before), before, table.turn, 1)
    under = [line for line in under if not wording.says_continued(line)]
    is_low = previous.box[3] > top + PAGE_END_SHARE * (bottom - top)
    return is_low and not (over or under or is_under_table or is_over_table)
