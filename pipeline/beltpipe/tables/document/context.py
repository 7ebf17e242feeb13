"""A table's place in its document: the text around it, and the table that it carries on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from beltpipe.page import boxes
from beltpipe.page.grid import Grid
from beltpipe.tables.document.continuation import join_continuation
from beltpipe.tables.document.furniture import Furniture
from beltpipe.tables.document.order import order_contents
from beltpipe.tables.found import Found, Kind, PageReading
from beltpipe.tables.text import lexicon

CONTEXT_LINES = 6
MAX_LINES_OVER_CONTINUED = 3
# A table that breaks off for want of room ends below this share of the page.
PAGE_END_SHARE = 0.7


def add_context(pages: Sequence[PageReading], unread: Mapping[int, Sequence[str]]) -> list[Grid]:
    """Return all tables in reading order, with captions. `unread` has the lines of pages not read."""
    furniture, by_number = Furniture.of(pages), {page.number: page for page in pages}
    stream = [found for page in pages for found in _list_body(page, furniture)]
    candidates = [index for index, found in enumerate(stream) if found.kind in (Kind.TABLE, Kind.SCRAP)]
    for last, index in pairwise(candidates):
        is_next = _follows(stream[last], stream[last + 1 : index], stream[index], by_number)
        if is_next and (pair := join_continuation(stream[last], stream[index])):
            stream[last], stream[index] = pair
    grids = []
    for index, found in enumerate(stream):
        if found.kind is Kind.TABLE:
            above, below = (_list_lines_beyond(stream, index, step, unread) for step in (-1, 1))
            lines = (tuple(islice(side, CONTEXT_LINES)) for side in (above, below))
            grids.append(replace(found.grid, above=next(lines), below=next(lines)))
    return grids


def list_pages_claiming_scraps(page: PageReading) -> set[int]:
    """List the neighbouring pages that tell whether this page's lone rows are pieces of tables."""
    body = _list_body(page, Furniture()) if page.scraps else []
    ends = {-1: body[:2], 1: body[-2:]}
    return {page.number + step for step, end in ends.items() if any(f.kind is Kind.SCRAP for f in end)}


def _list_body(page: PageReading, furniture: Furniture) -> list[Found]:
    return [found for found in order_contents(page, furniture) if found.kind is not Kind.FURNITURE]


def _join_rows(found: Found) -> list[str]:
    rows: dict[int, list[str]] = {}
    for cell in found.grid.cells:
        rows.setdefault(cell.row, []).append(cell.text)
    return [" ".join(row) for row in rows.values()]


def _list_lines_beyond(
    stream: Sequence[Found], index: int, step: int, unread: Mapping[int, Sequence[str]]
) -> Iterator[str]:
    """Yield the lines before (step -1) or after a table, nearest first, up to the next table."""
    table, page = stream[index], stream[index].grid.page or 0
    is_past_neighbour = False
    for found in (stream[at] for at in range(index + step, len(stream) if step > 0 else -1, step)):
        if abs((found.grid.page or 0) - page) > 1:
            break
        is_on_page, is_over = (
            found.grid.page == page,
            found.box[0] < table.box[2] and table.box[0] < found.box[2],
        )
        if found.kind is Kind.TABLE:
            # Tables that stand side by side may share a caption.
            if not is_on_page or is_over or found.box[3] < table.box[1] or table.box[3] < found.box[1]:
                return
            is_past_neighbour = True
        elif found.turn == table.turn and (not is_past_neighbour or (is_on_page and is_over)):
            yield from _join_rows(found)[::step]
    yield from unread.get(page + step, [])[::step]


def _follows(
    previous: Found, between: Sequence[Found], table: Found, pages: Mapping[int, PageReading]
) -> bool:
    """Tell whether `previous` ends a page or a column, and `table` opens the next."""
    before, page = previous.grid.page or 0, table.grid.page or 0
    if page - before > 1 or table.turn != previous.turn:
        return False
    if before == page and (table.box[0] < previous.box[2] or table.box[1] > previous.box[1] + 2):
        return False
    between = [found for found in between if found.turn == table.turn]
    lines = [(found.grid.page, row) for found in between for row in _join_rows(found)]
    over = [row for at, row in lines if at == page][-MAX_LINES_OVER_CONTINUED:]
    if before != page and any(map(lexicon.says_continued, over)):
        return True
    _, top, _, bottom = boxes.turn_box(pages[before].box, table.turn)
    is_low = previous.box[3] > top + PAGE_END_SHARE * (bottom - top)
    return is_low and all(lexicon.says_continued(row) for _, row in lines)
