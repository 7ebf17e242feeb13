"""A PDF as a source. Its text is indexed first, and only the pages that matter go to the table reader."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from beltpipe.failures import DoubtedReading
from beltpipe.page.cache import cached, shelf_for
from beltpipe.page.document import open_document
from beltpipe.specs.phrases import compile_phrase, fold
from beltpipe.specs.settled import Settled
from beltpipe.stages.extract.sources.document import (
    Block,
    Matrix,
    SourceCell,
    Wanted,
    grid_to_matrix,
    join_cells,
)
from beltpipe.tables.document.furniture import Furniture
from beltpipe.tables.document.order import order_contents, wraps_into
from beltpipe.tables.found import Kind, PageReading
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
        self._read(pages)
        return [block for page in pages for block in self._blocks_of_page(page)]

    def blocks_beside(self, block: Block, side: int, wanted: Sequence[Wanted] = ()) -> Iterator[Block]:
        page, index = block.place
        yield from (
            self._blocks_of_page(page)[index + 1 :] if side > 0 else self._blocks_of_page(page)[:index][::-1]
        )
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
        return [
            f"page {n} {problem}" for n, page in sorted(self._readings.items()) for problem in page.problems
        ]

    @cached_property
    def _folded(self) -> list[tuple[str, int]]:
        """Each page's text with the start of the next, and where its own ends."""
        shelf = shelf_for("folded", ("page", "specs/phrases.py"), ("pypdfium2",))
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
                rows = self._as_settled(
                    grid_to_matrix(found.grid, f"page {page} {word} {counts[word]}", found.text_boxes)
                )
                if (last := self._blocks[page][-1:]) and last[0].found and wraps_into(last[0].found, found):
                    last[0].rows, last[0].found = [[join_cells([last[0].rows[0][0], rows[0][0]])]], found
                else:
                    self._blocks[page].append(Block(rows, found.kind, (page, len(self._blocks[page])), found))
        return self._blocks[page]

    def _as_settled(self, rows: Matrix) -> Matrix:
        if not any(decision.page == rows[0][0].page for decision in self.settled.settled):
            return rows
        settled = {cell: self._decided(cell) for row in rows for cell in row}
        return [[settled[cell] for cell in row] for row in rows]

    def _decided(self, cell: SourceCell) -> SourceCell:
        if cell.page is None or cell.bbox is None:
            return cell
        decision = self.settled.find(
            self._document.sha256, DoubtedReading("cell", cell.page, cell.bbox, cell.text)
        )
        if decision and decision.corrected is not None:
            return replace(cell, text=decision.corrected.strip(), items=(), decision=decision)
        return replace(cell, decision=decision)


def _begins_in(folded: str, end: int, wanted: Wanted) -> bool:
    """Whether all the words stand close together, from before `end` on."""
    places = []
    for phrases in wanted:
        places.append(
            [match.start() for phrase in phrases for match in compile_phrase(phrase).finditer(folded)]
        )
        if not places[-1]:
            return False
    starts = (start for found in places for start in found if start < end)
    return any(
        all(any(0 <= at - start < _OPENING_CHARS for at in found) for found in places) for start in starts
    )
