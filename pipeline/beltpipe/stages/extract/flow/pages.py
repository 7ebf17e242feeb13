"""A PDF as one stream of rows. Its pages are parsed when they are first needed."""

import re
from collections.abc import Iterable, Iterator, Sequence

from beltpipe.stages.extract.flow.rows import Row, read_rows
from beltpipe.stages.extract.sources.document import Spot, Wanted, filled
from beltpipe.stages.extract.sources.pdf import PdfDocument
from beltpipe.stages.extract.sources.pdf_lines import without_digits
from beltpipe.tables.sheet.reading import read_sheet

_MAX_RUNNING_BLOCKS = 3
_MANY_PAGES, _MOST_PAGES = 1 / 3, 3 / 4
_PAGE_NUMBER = re.compile("[0-9]{1,4}")
_FEWEST_PAGES = 4
_APART_EM = 1.3


class Flow:
    def __init__(self, document: PdfDocument, wanted: Wanted) -> None:
        self._document = document
        self._rows: dict[int, list[Row]] = {}
        self._places: dict[Spot, Row] = {}
        self.likely_pages = document.pages_showing(wanted)
        self._parse(self.likely_pages)
        if len(self._rows) < _FEWEST_PAGES:  # too few to tell a footer by
            self._parse(document.pages[:_FEWEST_PAGES])

    def _parse(self, pages: Iterable[int]) -> None:
        unread = {page for page in pages if page in self._document.pages} - set(self._rows)
        for page in unread:
            # A scan is left to the general reader, which also reports a page that cannot be read.
            sheet = read_sheet(self._document.path, page)
            self._rows[page] = [] if sheet.placing else read_rows(sheet, page)
        if unread:
            self._mark_running()

    def _mark_running(self) -> None:
        """Headers and footers stand outermost, at one height on many pages, alike but for the page number."""
        likes: dict[tuple[object, ...], set[Row]] = {}
        for row in (row for rows in self._rows.values() for row in _outermost(rows)):
            row.is_running = False
            height = round(row.box[1] / 2)
            likes.setdefault((height, row.text), set()).add(row)
            for number in _PAGE_NUMBER.finditer(row.text):
                around = (row.text[: number.start()], row.text[number.end() :])
                likes.setdefault((height, around, int(number[0]) - row.page), set()).add(row)
        for (_, words, *_), rows in likes.items():
            # The same numbers on a few pages may be a row of a table that is printed twice.
            share = _MOST_PAGES if isinstance(words, str) and _PAGE_NUMBER.search(words) else _MANY_PAGES
            for row in rows if len(rows) >= max(2, share * len(self._rows)) else ():
                row.is_running = row.is_lone or share == _MOST_PAGES or self._runs_in_text(row)

    def _runs_in_text(self, row: Row) -> bool:
        return any(map(str.isalpha, row.text)) and without_digits(row.text) in self._document.running

    def rows(self, page: int) -> list[Row]:
        self._parse([page])
        return self._rows.get(page, [])

    def from_row(self, row: Row) -> Iterator[Row]:
        """The row, and those after it but for headers and footers. An empty page ends the stream."""
        rows = self.rows(row.page)
        yield row
        yield from (later for later in rows[rows.index(row) + 1 :] if not later.is_running)
        page = row.page + 1
        while rows := self.rows(page):
            yield from (later for later in rows if not later.is_running)
            page += 1

    def note_place(self, cells: Iterable[Spot], row: Row) -> None:
        self._places |= dict.fromkeys(cells, row)

    def lines_before(self, cells: Sequence[Spot]) -> Iterator[Spot]:
        return self._lines_beside(cells, -1)

    def lines_after(self, cells: Sequence[Spot]) -> Iterator[Spot]:
        return self._lines_beside(cells, 1)

    def _lines_beside(self, cells: Sequence[Spot], side: int) -> Iterator[Spot]:
        row = next((self._places[cell] for cell in filled(cells) if cell in self._places), None)
        if row is None:
            return
        rows = self._rows[row.page][::side]
        yield from (other.line for other in rows[rows.index(row) + 1 :])
        page = row.page + side
        while page in self._document.pages:
            lines = [other.line for other in self._rows.get(page, ())] or self._document.lines_of(page)
            yield from lines[::side]
            page += side


def _outermost(rows: Sequence[Row]) -> list[Row]:
    ordered = sorted((row for row in rows if not row.turn), key=lambda row: row.box[1])
    lone = [row for row in (*ordered[:2], *ordered[-2:]) if row.is_lone]
    # A table's repeated header stands outermost too, but close over its rows.
    ends = [(ordered[0], *ordered[:2]), (ordered[-1], *ordered[-2:])] if len(ordered) > 1 else []
    return lone + [
        row
        for row, upper, lower in ends
        if len(row.blocks) <= _MAX_RUNNING_BLOCKS
        and lower.box[1] - upper.box[3] > _APART_EM * row.blocks[0].size
    ]
