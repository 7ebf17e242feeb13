"""The inventory of a document: every table, plot frame and picture, with its box. No curve is read for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from itertools import pairwise
from pathlib import Path

from beltpipe.page import boxes
from beltpipe.page.grid import Box, Grid
from beltpipe.tables.document.context import add_context
from beltpipe.tables.find.plot_frames import overlaps_any
from beltpipe.tables.found import LooseText, PageReading, to_displayed_box
from beltpipe.tables.reader import checked_pages, read_pages

# A smaller picture is a logo, a symbol or a strip of decoration.
MIN_PICTURE_PT = 50.0
# A picture that a table or a plot covers to this share is listed as that.
SAME_ITEM_SHARE = 0.5
MAX_TITLE_GAP_PT = 60.0
MIN_TITLE_LETTERS = 3


class ItemKind(StrEnum):
    TABLE = auto()
    CHART = auto()
    PICTURE = auto()


@dataclass(frozen=True)
class Item:
    kind: ItemKind
    page: int
    bbox: Box
    title: str = ""  # the heading above it
    why: str = ""  # why what looks like a table gave none
    grid: Grid | None = None  # the table as it was read
    words: frozenset[str] = frozenset()  # those printed in it, to know it by in another edition


def take_inventory(path: Path, pages: Sequence[int] | None = None) -> list[Item]:
    """List the items on the given pages (from 1), or on all, by page and from the top."""
    readings = read_pages(path, checked_pages(path, pages), {})
    grids = add_context(readings, {})
    items = [item for page in readings for item in _list_items(page, grids)]
    tables = [index for index, item in enumerate(items) if item.grid]
    for before, index in pairwise(tables):
        if (grid := items[index].grid) and grid.continues:
            items[index] = replace(items[index], title=items[before].title)
    return sorted(items, key=lambda item: (item.page, item.bbox[1], item.bbox[0]))


def is_table_at(path: Path, page: int, box: Box) -> bool:
    """Tell whether a table, read or not, fills most of the box."""
    tables = (item.bbox for item in take_inventory(path, [page]) if item.kind is ItemKind.TABLE)
    return any(boxes.area(boxes.intersection(box, own)) > SAME_ITEM_SHARE * boxes.area(box) for own in tables)


def _list_items(page: PageReading, grids: Sequence[Grid]) -> Iterator[Item]:
    texts = [(to_displayed_box(text.box, text.turn, page.placing), text) for text in page.texts]

    def describe(kind: ItemKind, box: Box, why: str = "", grid: Grid | None = None) -> Item:
        printed = [cell.text for cell in grid.cells] if grid else _texts_in(box, texts)
        words = frozenset(" ".join(printed).casefold().split())
        return Item(kind, page.number, box, _find_title(box, texts), why, grid, words)

    items = [describe(ItemKind.TABLE, g.bbox, grid=g) for g in grids if g.page == page.number and g.bbox]
    read = [item.bbox for item in items if item.grid and item.grid.continues]
    unread = [doubt for doubt in page.unread if not overlaps_any(doubt.bbox, read)]
    items += [describe(ItemKind.TABLE, doubt.bbox, str(doubt)) for doubt in unread]
    items += [describe(ItemKind.CHART, frame) for frame in page.plot_frames]
    yield from items
    for box in page.pictures:
        covered = sum(boxes.area(boxes.intersection(box, item.bbox)) for item in items)
        if min(boxes.size(box)) >= MIN_PICTURE_PT and covered < SAME_ITEM_SHARE * boxes.area(box):
            yield describe(ItemKind.PICTURE, box)


def _texts_in(box: Box, texts: Sequence[tuple[Box, LooseText]]) -> list[str]:
    near = boxes.grow(box, MAX_TITLE_GAP_PT / 3)  # with the labels of a chart's axes
    return [text.text for own, text in texts if boxes.holds(near, boxes.centre(own))]


def _find_title(box: Box, texts: Sequence[tuple[Box, LooseText]]) -> str:
    """Return the nearest bold line just above the box, or else the nearest that ends no sentence."""
    above = [
        (text.is_bold, own[3], -own[0], text.text)
        for own, text in texts
        if 0 < box[1] - boxes.centre(own)[1] < MAX_TITLE_GAP_PT
        and own[0] < box[2]
        and box[0] < own[2]
        and sum(map(str.isalpha, text.text)) >= MIN_TITLE_LETTERS
        and not text.text.endswith(".")
    ]
    return max(above)[-1] if above else ""
