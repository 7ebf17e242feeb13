"""All that stands on a page, tables and lines, in the order in which it is read."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.page.grid import Cell, Grid
from beltpipe.tables.document.furniture import Furniture
from beltpipe.tables.found import Found, Kind, LooseText, PageReading, to_displayed_box
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import MAX_LEADING_EM, MIN_PROSE_WORDS, SAME_LINE_EM

MAX_TITLE_GAP_EM = 3.0

Item = Found | LooseText


def order_contents(page: PageReading, furniture: Furniture) -> list[Found]:
    """Return the page's tables and lines of text in reading order, with running heads marked."""
    margins = {text for text in page.texts if furniture.holds(text, page)}
    scraps = [scrap for scrap in page.scraps if not any(_is_in(text, scrap) for text in margins)]
    scraps = [scrap for scrap in scraps if not _are_titles(scrap, page.tables)]
    texts = [text for text in page.texts if not any(_is_in(text, scrap) for scrap in scraps)]
    items: list[Item] = [*page.tables, *scraps, *texts]
    ordered = []
    for turn in sorted({item.turn for item in items}):
        for band in _sort_by_xy_cut([item for item in items if item.turn == turn]):
            if line := [item for item in band if isinstance(item, LooseText)]:
                ordered.append(
                    _build_row(line, Kind.FURNITURE if margins.issuperset(line) else Kind.LINE, page)
                )
            ordered += [item for item in band if isinstance(item, Found)]
    return ordered


def wraps_into(upper: Found, lower: Found) -> bool:
    """Tell whether two lone lines are one title or sentence."""
    if not all(line.kind is Kind.LINE and len(line.grid.cells) == 1 for line in (upper, lower)):
        return False
    (x0, top, x1, _), size = upper.box, upper.size
    is_alike = (upper.is_bold, round(size), upper.turn) == (lower.is_bold, round(lower.size), lower.turn)
    is_under = 0 < lower.box[1] - top < MAX_LEADING_EM * size and lower.box[0] < x1 and x0 < lower.box[2]
    texts = upper.grid.cells[0].text, lower.grid.cells[0].text
    return is_alike and is_under and all(texts) and (upper.is_bold or lexicon.runs_on(*texts))


def _are_titles(scrap: Found, tables: Sequence[Found]) -> bool:
    """Tell whether its columns stand over different tables, which are side by side."""
    reach = MAX_TITLE_GAP_EM * scrap.size
    under = [t for t in tables if t.turn == scrap.turn and -1 < t.box[1] - scrap.box[3] < reach]
    return len({t for t in under for own in scrap.extents if t.box[0] < sum(own) / 2 < t.box[2]}) > 1


def _is_in(text: LooseText, scrap: Found) -> bool:
    return text.turn == scrap.turn and boxes.holds(scrap.box, boxes.centre(text.box))


def _sort_by_xy_cut(items: Sequence[Item]) -> Iterator[list[Item]]:
    """Yield the items in bands from the top, but where they stand side by side, column by column."""
    bands = _group_bands(items)
    done = 0
    for index, band in enumerate(bands):
        if index < done or (x := _find_gutter(band)) is None:
            continue
        first, end = index, index + 1
        while first > done and _is_clear(bands[first - 1], x):
            first -= 1
        while end < len(bands) and _is_clear(bands[end], x):
            end += 1
        end = _find_end_of_columns(bands, index, end, x)
        yield from (line for above in bands[done:first] for line in _split_band(above))
        beside = [item for own in bands[first:end] for item in own]
        yield from _sort_by_xy_cut([item for item in beside if item.box[0] < x])
        yield from _sort_by_xy_cut([item for item in beside if item.box[0] >= x])
        done = end
    yield from (line for below in bands[done:] for line in _split_band(below))


def _trim_extent(item: Item) -> tuple[float, float]:
    """Return the item's top and bottom, less what may overlap the line before or after."""
    _, top, _, bottom = item.box
    return min(top + SAME_LINE_EM * item.size, bottom), max(bottom - SAME_LINE_EM * item.size, top)


def _group_bands(items: Sequence[Item]) -> list[list[Item]]:
    bands: list[list[Item]] = []
    floor = float("-inf")
    for item in sorted(items, key=_trim_extent):
        top, bottom = _trim_extent(item)
        if top > floor or not bands:
            bands.append([])
        bands[-1].append(item)
        floor = max(floor, bottom)
    return bands


def _split_band(band: Sequence[Item]) -> list[list[Item]]:
    """Where no gutter parts a table from what is level with it, it is read where it starts."""
    lines = _group_bands([item for item in band if isinstance(item, LooseText)])
    lines += [[item] for item in band if isinstance(item, Found)]
    return sorted(lines, key=lambda line: line[0].box[1])


def _find_gutter(band: Sequence[Item]) -> float | None:
    """Return the x of a clear strip beside a table, or between two lines of prose."""
    by_left = sorted(band, key=lambda item: item.box[0])
    has_table = any(isinstance(item, Found) for item in band)
    edge = by_left[0].box[2]
    for left, right in pairwise(by_left):
        if edge <= right.box[0] + 1 and left.box[0] < right.box[0] and (has_table or _is_prose(left, right)):
            return right.box[0] - min(right.size, max(right.box[0] - edge, 0) / 2)
        edge = max(edge, right.box[2])
    return None


def _is_prose(*items: Item) -> bool:
    return all(isinstance(item, LooseText) and len(item.text.split()) >= MIN_PROSE_WORDS for item in items)


def _is_clear(band: Sequence[Item], x: float) -> bool:
    return not any(item.box[0] < x < item.box[2] - 1 for item in band)


def _find_end_of_columns(bands: Sequence[Sequence[Item]], parted: int, clear_end: int, x: float) -> int:
    """What is on the left, but is drawn after the right column has begun, starts afresh under both.

    On a scan nothing is drawn, and the columns end where nothing stands on the right.
    """
    begun = min(item.order for item in bands[parted] if item.box[0] >= x)
    if all(item.order == begun for item in bands[parted]):
        left_only = (k for k in range(parted + 1, clear_end) if all(item.box[0] < x for item in bands[k]))
        return next(left_only, clear_end)
    later = (
        k for k in range(parted + 1, clear_end) if any(i.box[0] < x and i.order > begun for i in bands[k])
    )
    return next(later, clear_end)


def _build_row(line: Sequence[LooseText], kind: Kind, page: PageReading) -> Found:
    texts = sorted(line, key=lambda text: text.box[0])
    box, turn = boxes.union(text.box for text in texts), texts[0].turn
    cells = tuple(
        Cell(0, col, text.text, 1, 1, to_displayed_box(text.box, turn, page.placing), text.ocr, text.doubts)
        for col, text in enumerate(texts)
    )
    return Found(
        kind,
        Grid(cells, page.number, to_displayed_box(box, turn, page.placing)),
        turn,
        box,
        (box[0], *((a.box[2] + b.box[0]) / 2 for a, b in pairwise(texts)), box[2]),
        tuple((text.box[0], text.box[2]) for text in texts),
        tuple(text.box for text in texts),
        max(texts, key=lambda text: len(text.text)).size,
        texts[0].order,
        all(text.is_bold for text in texts),
    )
