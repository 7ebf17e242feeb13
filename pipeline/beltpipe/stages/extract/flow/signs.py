"""What a spec says about a row of text, before there is a table to put it in."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.flow.rows import Row, is_break
from beltpipe.stages.extract.layout.segments import HEADER_WINDOW_ROWS

_MAX_TITLE_WORDS = 10
_MAX_CELL_WORDS = 3


@dataclass(frozen=True)
class Signs:
    spec: TableSpec
    reader: CellReader

    def shown_by(self, row: Row, tail: str = "") -> set[int]:
        """Which of the words that the table begins with stand in the row."""
        if row.is_lone and not _may_be_title(row):
            return set()
        found = self.reader.wordings.found
        return {number for number, phrases in enumerate(self.spec.begins) if found(phrases, row.text + tail)}

    def opening_depth(self, rows: Sequence[Row]) -> int:
        """How many rows it takes to show all those words, if the table begins with the first; else 0."""
        # The last heading may have wrapped into rows of its own.
        tail = (
            []
            if rows[0].is_lone
            else takewhile(lambda row: row.is_lone and row.box[0] > rows[0].blocks[0].x1, rows[1:])
        )
        first = self.shown_by(rows[0], "".join(f" {row.text}" for row in tail))
        later: set[int] = set()
        if (
            rows[0].is_lone
            and len(self.spec.begins) > 1
            and first <= set().union(*map(self.shown_by, rows[1:]))
        ):
            return 0  # a caption, in the header's words
        is_split = any(is_break(*pair) for pair in pairwise(rows[:3]))
        if is_split and 0 not in first and (rows[0].is_lone or self.is_data(rows[0])):
            return 0  # the end of one piece, before the header of the next
        for depth, row in enumerate(rows[:HEADER_WINDOW_ROWS], 1):
            later |= self.shown_by(row) if depth > 1 else set()
            if len(first | later) == len(self.spec.begins):
                has_cells = not all(row.is_lone for row in rows[: max(depth, 2)])
                return depth if has_cells and first - later else 0
        return 0

    def is_title(self, row: Row) -> bool:
        """Whether a lone cell is the title of some of the table's rows."""
        sections = [column for column in self.spec.columns.values() if column.section]
        return _may_be_title(row) and (
            any(self.reader.can_read(row.text, column) for column in sections)
            or bool(self.reader.wordings.found(self.spec.skip, row.text))
        )

    @cached_property
    def _telling_columns(self) -> list[ColumnSpec]:
        return [column for name, column in self.spec.columns.items() if self.spec.tells_data(name)]

    def may_be_cell(self, row: Row) -> bool:
        columns = self._telling_columns
        return len(row.text.split()) <= _MAX_CELL_WORDS and any(
            self.reader.can_read(row.text, c) for c in columns
        )

    def is_data(self, row: Row) -> bool:
        if self.spec.transposed:
            headers = [words for column in self.spec.columns.values() for words in column.header]
            return not row.is_lone and bool(self.reader.wordings.found(headers, row.blocks[0].text))
        cells = row.blocks[1:] or row.blocks
        return any(self.reader.can_read(cell.text, c) for cell in cells for c in self._telling_columns)


def _may_be_title(row: Row) -> bool:
    return len(row.text.split()) <= _MAX_TITLE_WORDS
