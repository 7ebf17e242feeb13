"""A PDF as a document. Its pages are indexed first, and only those that matter are parsed."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from beltpipe.page import ocr
from beltpipe.page.grid import Box, Grid
from beltpipe.page.page_text import page_texts
from beltpipe.specs.phrases import fold, phrase_pattern
from beltpipe.stages.extract.sources.document import Sheet, Spot, Wanted, enclosing, filled, matrix_of
from beltpipe.stages.extract.sources.pdf_lines import (
    is_scattered,
    running_lines,
    scanned_lines,
    text_lines,
    texts_as_drawn,
    without_digits,
    without_running,
)

# Lines that may stand between a table and its continuation: "(continued)", a section's running title.
_MAX_LINES_BETWEEN = 1
# The most text that a table's first rows hold.
_OPENING_CHARS = 800


class PdfDocument:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._texts = page_texts(path)
        self._scattered = [page for page, text in enumerate(self._texts, 1) if is_scattered(text)]
        for page, text in texts_as_drawn(path, self._scattered):
            self._texts[page - 1] = text
        self.running = running_lines(self._texts)
        self._lines: dict[int, list[Spot]] = {}
        self._problems: list[str] = []

    @property
    def pages(self) -> range:
        return range(1, len(self._texts) + 1)

    def problems(self) -> list[str]:
        return self._problems

    def prose(self, ocr: bool = True) -> list[tuple[int | None, str]]:
        return [
            (
                page,
                without_running(text, self.running)
                or "\n".join(line.text for line in (self.lines_of(page) if ocr else ())),
            )
            for page, text in enumerate(self._texts, 1)
        ]

    def pages_showing(self, wanted: Wanted) -> list[int]:
        """The pages on which a wanted table may begin, though its first rows run over to the next."""
        texts = list(map(fold, self._texts))
        return [
            page
            for page, (text, after) in enumerate(pairwise([*texts, ""]), 1)
            if page in self._scattered
            or any(_may_begin(f"{text} {after[:_OPENING_CHARS]}", len(text), begins) for begins in wanted)
        ]

    def sheets(self) -> list[Sheet]:
        sheets = []
        previous: Grid | None = None
        for page in self.pages:
            for number, grid in enumerate((grid for grid in self._grids if grid.page == page), 1):
                rows = matrix_of(grid, f"page {page} table {number}")
                between = self._lines_between(previous, grid) if previous else None
                caption = next(self.lines_before(rows[0]), None)
                is_near = between is not None and (grid.continues or between <= _MAX_LINES_BETWEEN)
                sheets.append(Sheet(rows, caption, adjoins=between == 0, may_continue=is_near))
                previous = grid
        return sheets

    @cached_property
    def _grids(self) -> list[Grid]:
        from beltpipe.tables import read_tables

        reading = read_tables(self.path)
        self._problems += reading.problems
        return [grid for grid in reading.tables if grid.cells]

    def lines_of(self, page: int) -> list[Spot]:
        if page not in self._lines:
            is_scan = not self._texts[page - 1] and ocr.available()
            self._lines[page] = (scanned_lines if is_scan else text_lines)(self.path, page)
        return self._lines[page]

    def _text_outside(self, grid: Grid, side: int) -> int:
        """How many lines of running text stand above (-1) or below (1) a table, on its page."""
        assert grid.page and grid.bbox
        return sum(
            _side(line.bbox, grid.bbox) == side and _overlap(line.bbox, grid.bbox)
            for line in self.lines_of(grid.page)
            if line.bbox and without_digits(line.text) not in self.running and without_digits(line.text)
        )

    def _lines_between(self, earlier: Grid, later: Grid) -> int | None:
        """For a table that ends a page or column and one that starts the next; otherwise None."""
        assert earlier.page and later.page and earlier.bbox and later.bbox
        is_next_column = later.page == earlier.page and later.bbox[0] >= earlier.bbox[2]
        if later.page == earlier.page + 1 or is_next_column:
            return self._text_outside(earlier, 1) + self._text_outside(later, -1)
        return None

    def lines_before(self, cells: Sequence[Spot]) -> Iterator[Spot]:
        return self._lines_beside(cells, -1)

    def lines_after(self, cells: Sequence[Spot]) -> Iterator[Spot]:
        return self._lines_beside(cells, 1)

    def _lines_beside(self, cells: Sequence[Spot], side: int) -> Iterator[Spot]:
        page, box = cells[0].page, enclosing(filled(cells))
        if page is None or box is None:
            return
        yield from _in_order_from(box, self.lines_of(page), side)
        for other in range(page + side, len(self._texts) + 1 if side > 0 else 0, side):
            yield from self.lines_of(other)[::side]


def _may_begin(folded: str, end: int, begins: Sequence[Sequence[str]]) -> bool:
    """Whether all the words stand close together, from before `end` on."""
    places = []
    for phrases in begins:
        places.append(
            [match.start() for phrase in phrases for match in phrase_pattern(phrase).finditer(folded)]
        )
        if not places[-1]:
            return False
    starts = (start for found in places for start in found if start < end)
    return any(
        all(any(0 <= at - start < _OPENING_CHARS for at in found) for found in places) for start in starts
    )


def _side(line: Box, table: Box) -> int:
    middle = (line[1] + line[3]) / 2
    return -1 if middle < table[1] else int(middle > table[3])


def _overlap(line: Box, table: Box) -> bool:
    return line[0] < table[2] and table[0] < line[2]


def _in_order_from(box: Box, lines: Sequence[Spot], side: int) -> list[Spot]:
    """The lines on one side of a row, nearest first.

    Those over or under it are ranked by distance. Of the others, only the drawing order can tell a
    heading that starts farther left from the text of another column.
    """
    placed = [(line, line.bbox) for line in lines if line.bbox]
    own = [index for index, (_, at) in enumerate(placed) if _side(at, box) == 0 and _overlap(at, box)]
    in_flow = (
        {line for line, _ in (placed[: own[0]] if side < 0 else placed[own[-1] + 1 :])} if own else set()
    )
    beside = [
        (line, at) for line, at in placed if _side(at, box) == side and (_overlap(at, box) or line in in_flow)
    ]
    # Text of the column before or after comes last: it starts or ends beyond the row.
    is_columned = any(
        line in in_flow and _side(at, box) == -side for line, at in placed if not _overlap(at, box)
    )
    near = sorted(beside, key=lambda pair: (side * pair[1][1], not _overlap(pair[1], box)))
    ranked = [line for line, at in near if _overlap(at, box) or not is_columned]
    return ranked + [
        line for line, at in placed[::side] if is_columned and line in in_flow and not _overlap(at, box)
    ]
