"""A PDF as a source. Its text is indexed first, and only the pages that matter go to the table reader."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product, zip_longest
from pathlib import Path

from beltpipe.failures import DoubtedReading
from beltpipe.grouping import group_by
from beltpipe.page import boxes
from beltpipe.page.cache import cached, shelf_for
from beltpipe.page.document import open_document
from beltpipe.page.grid import Cell, Grid
from beltpipe.specs.phrases import compile_phrase, fold
from beltpipe.specs.settled import Settled
from beltpipe.stages.extract.sources.document import Block, Matrix, SourceCell, Wanted, enclosing, join_cells
from beltpipe.tables.document.furniture import Furniture
from beltpipe.tables.document.order import order_contents, wraps_into
from beltpipe.tables.found import Found, Kind, PageReading
from beltpipe.tables.reader import Given, read_pages

# So short a document is read whole, whatever its text claims.
FEW_PAGES = 16
# Fewer pages do not show what is a running head.
_MIN_COMPARED_PAGES = 4
# The most text that a table's first rows hold.
_OPENING_CHARS = 800
# A scan may carry a stamp or a page number as text.
_MAX_CHARS_ON_A_SCAN = 120


@dataclass
class PdfSource:
    path: Path
    tables: Sequence[Wanted] = ()  # the words that each specified table begins with
    given: Given = field(default_factory=dict)
    settled: Settled = field(default_factory=Settled)

    def __post_init__(self) -> None:
        self._document = open_document(self.path)
        self._pages = range(1, self._document.page_count + 1)
        self._is_whole = len(self._pages) <= FEW_PAGES
        self._readings: dict[int, PageReading] = {}
        self._blocks: dict[int, list[Block]] = {}

    def blocks(self, wanted: Sequence[Wanted]) -> list[Block]:
        return self.blocks_on(self._pages_showing(wanted))

    def blocks_on(self, pages: Sequence[int]) -> list[Block]:
        self._read(pages := [page for page in pages if page in self._pages])  # a hint may name any
        return [block for page in pages for block in self._blocks_of_page(page)]

    def blocks_beside(self, block: Block, side: int, wanted: Sequence[Wanted] = ()) -> Iterator[Block]:
        page, index = block.place
        own = self._blocks_of_page(page)
        yield from own[index + 1 :] if side > 0 else own[:index][::-1]
        for other in self._pages[page:] if side > 0 else self._pages[: page - 1][::-1]:
            if not wanted or self._may_show(other, wanted):
                yield from self._blocks_of_page(other)[::side]

    @contextmanager
    def every_page(self) -> Iterator[bool]:
        """What one table needs must not change what the next is given."""
        _ = self._furniture
        was_whole, self._is_whole = self._is_whole, True
        try:
            yield not was_whole
        finally:
            self._is_whole = was_whole

    def folded_text(self) -> str:
        return " ".join(text[:end] for text, end in self._folded if end)

    def problems(self) -> list[str]:
        return [f"page {n} {own}" for n, page in sorted(self._readings.items()) for own in page.problems]

    @cached_property
    def _folded(self) -> list[tuple[str, int]]:
        """Each page's text with the start of the next, and where its own ends."""
        shelf = shelf_for("folded", ("page", "specs/phrases.py"))
        texts = cached(shelf, self._document.sha256, lambda: [*map(fold, self._document.rough_texts), ""])
        return [(f"{text} {after[:_OPENING_CHARS]}", len(text)) for text, after in pairwise(texts)]

    def _may_show(self, page: int, wanted: Sequence[Wanted]) -> bool:
        if self._is_whole or page in self.given:
            return True
        text, end = self._folded[page - 1]
        # pdfium takes some pages for vertical writing, and gives them a letter a line.
        is_scattered = self._document.rough_texts[page - 1].count("\n") > end / 4
        return end < _MAX_CHARS_ON_A_SCAN or is_scattered or any(_begins_in(text, end, own) for own in wanted)

    def _pages_showing(self, wanted: Sequence[Wanted]) -> list[int]:
        return [page for page in self._pages if wanted and self._may_show(page, wanted)]

    def _read(self, pages: Iterable[int]) -> None:
        unread = [page for page in pages if page not in self._readings]
        self._readings.update(zip(unread, read_pages(self.path, unread, self.given), strict=True))

    @cached_property
    def _furniture(self) -> Furniture:
        pages = self._pages_showing(self.tables) if self.tables else sorted(self._readings)
        if len(pages) < _MIN_COMPARED_PAGES:
            pages = sorted({*pages, *self._pages[-_MIN_COMPARED_PAGES:]})
        self._read(pages)
        return Furniture.of([self._readings[page] for page in pages])

    def _blocks_of_page(self, page: int) -> list[Block]:
        if page not in self._blocks:
            self._read([page])
            self._blocks[page], counts = [], Counter[str]()
            for found in order_contents(self._readings[page], self._furniture):
                counts[word := "table" if found.kind is Kind.TABLE else "line"] += 1
                rows = self._convert_grid(found, f"page {page} {word} {counts[word]}")
                if (last := self._blocks[page][-1:]) and last[0].found and wraps_into(last[0].found, found):
                    last[0].rows, last[0].found = [[join_cells([last[0].rows[0][0], rows[0][0]])]], found
                else:
                    self._blocks[page].append(Block(rows, found.kind, (page, len(self._blocks[page])), found))
        return self._blocks[page]

    def _convert_grid(self, found: Found, name: str) -> Matrix:
        """Convert a grid to rows of settled cells, in which a merged one is repeated wherever it reaches."""
        grid, placed = found.grid, {}
        on_page = (each.bbox for each in self.settled.settled if each.page == grid.page)
        is_decided = any(boxes.intersection(box, grid.bbox or box) for box in on_page)
        for cell, text_box in zip_longest([*grid.cells, *_list_blanks(grid)], found.text_boxes):
            text, items, decision = cell.text.strip(), cell.items, None
            if is_decided and grid.page and cell.bbox:
                printed = DoubtedReading("cell", grid.page, cell.bbox, text)
                decision = self.settled.find(self._document.sha256, printed)
            if decision and decision.corrected is not None:
                text, items = decision.corrected.strip(), ()
            place = (name, grid.page, None, cell.row, cell.col, cell.bbox, text_box)
            method, in_header = "ocr" if cell.ocr else "pdf", cell.row < (grid.header_rows or 0)
            own = SourceCell(text, method, *place, items, cell.doubts, decision, in_header=in_header)
            placed.update(dict.fromkeys(_list_slots(cell), own))
        last_row, last_col = max(placed)
        return [[placed[row, col] for col in range(last_col + 1)] for row in range(last_row + 1)]


def _list_slots(cell: Cell) -> Iterator[tuple[int, int]]:
    return product(range(cell.row, cell.row + cell.rowspan), range(cell.col, cell.col + cell.colspan))


def _list_blanks(grid: Grid) -> Iterator[Cell]:
    """Yield the empty cells, each with the box where its row and column cross, for a person to correct."""
    taken = {slot for cell in grid.cells for slot in _list_slots(cell)}
    rows = group_by(grid.cells, lambda cell: (cell.row, cell.rowspan))
    cols = group_by(grid.cells, lambda cell: (cell.col, cell.colspan))
    for row, col in product(*(range(max(own) + 1) for own in zip(*taken, strict=True))):
        if (row, col) not in taken:
            a, b = enclosing(rows.get((row, 1), ())), enclosing(cols.get((col, 1), ()))
            crossings = [(b[0], a[1], b[2], a[3]), (a[0], b[1], a[2], b[3])] if a and b else []
            yield Cell(row, col, "", bbox=min(crossings, key=boxes.area, default=None))  # it may be turned


def _begins_in(folded: str, end: int, wanted: Wanted) -> bool:
    """Whether all the words stand close together, from before `end` on."""
    places = []
    for phrases in wanted:
        places.append([match.start() for own in phrases for match in compile_phrase(own).finditer(folded)])
        if not places[-1]:
            return False
    starts = (start for found in places for start in found if start < end)
    return any(all(any(0 <= at - start < _OPENING_CHARS for at in own) for own in places) for start in starts)
