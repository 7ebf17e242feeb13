"""Where a spec's printed tables begin, told by their words alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from beltpipe.specs.phrases import Wordings
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS, MAX_TITLE_WORDS, align_with_columns
from beltpipe.stages.extract.sources.document import Block, DocumentSource, Matrix, list_filled
from beltpipe.tables.found import Kind
from beltpipe.tables.text import lexicon

_WRAPPED_LINES = 3


class TableStart(NamedTuple):
    table: str
    row: int
    # The title or the first lines of the header, where they stand outside the block; and their rows.
    lead: Sequence[Block] = ()
    lead_rows: Matrix = []  # noqa: RUF012


@dataclass
class StartIndex:
    source: DocumentSource
    specs: Mapping[str, TableSpec]
    wordings: Wordings
    _known: dict[Block, list[TableStart]] = field(default_factory=dict)

    def of(self, block: Block) -> list[TableStart]:
        if block.is_lone or block.kind is Kind.FURNITURE:
            return []
        if block not in self._known:
            starts = self._find_starts(block.rows + self._rows_after(block), self.specs)
            own = [TableStart(name, row) for name, row in starts if row < len(block.rows)]
            own = [start for start in own if not self._is_in_body(start, block.rows, own)]
            is_at_top = any(not start.row for start in own)
            self._known[block] = own if is_at_top else self._find_starts_above(block, own) + own
        return self._known[block]

    def ending(self, name: str, block: Block) -> list[int]:
        """The rows before which table `name` ends. A headerless table may begin like a row of another."""
        is_weak = self.specs[name].headerless
        return sorted({o.row for o in self.of(block) if is_weak or not self.specs[o.table].headerless})

    def _is_in_body(self, start: TableStart, rows: Matrix, all_found: Sequence[TableStart]) -> bool:
        """Whether the words only happen to stand in a row of data: one like the row above, and no header."""
        spec, row = self.specs[start.table], rows[start.row]
        if not start.row or spec.headerless or spec.transposed or any(cell.in_header for cell in row):
            return False
        numbers, above = ([lexicon.is_number(c.text) for c in own] for own in (row, rows[start.row - 1]))
        first = min(other.row for other in all_found if other.table == start.table)
        if first < start.row:
            repeated = sum(a.text == b.text for a, b in zip(row, rows[first], strict=True) if a.text)
            return numbers == above and 1 < len(list_filled(row)) > 2 * repeated
        is_heading = any(self.wordings.equals(words, cell.text) for words in spec.begins for cell in row)
        return numbers == above and any(numbers) and not is_heading

    def _find_starts(self, rows: Matrix, specs: Mapping[str, TableSpec]) -> Iterator[tuple[str, int]]:
        whole = " ".join(cell.text for column in zip(*rows, strict=True) for cell in list_filled(column))
        for name, spec in specs.items():
            if all(self.wordings.found(phrases, whole) for phrases in spec.begins):
                yield from ((name, row) for row in _find_first_rows(rows, spec, self.wordings))

    def _rows_after(self, block: Block) -> Matrix:
        """A header may stand alone at the foot of a page, with more of the first words overleaf."""
        lacking, width = HEADER_WINDOW_ROWS - len(block.rows), len(block.rows[0])
        if lacking <= 0 or not (block.found and block.found.is_bold):
            return []
        after = (b for b in self.source.blocks_beside(block, 1) if b.kind is not Kind.FURNITURE)
        lines = list(islice((line for other in after for line in other.lines), lacking))
        has_values = any(lexicon.is_number(cell.text) for cell in list_filled(block.rows[-1]))
        if has_values and lines and lines[0].page == block.place[0]:
            return []  # it ends here
        return [[line] * width for line in lines if len(line.text.split()) <= MAX_TITLE_WORDS]

    def _find_starts_above(self, block: Block, own: Sequence[TableStart]) -> list[TableStart]:
        """A title row is easily taken for a caption. In a transcript, only that of a headerless table."""
        specs = {n: spec for n, spec in self.specs.items() if block.found or (spec.headerless and not own)}
        before = (b for b in self.source.blocks_beside(block, -1) if b.kind is not Kind.FURNITURE)
        lead: list[Block] = []
        rows: Matrix = []
        for line in islice(before, HEADER_WINDOW_ROWS - 1 if block.found else 1):
            if not self._may_lead(line, block) or not (placed := align_with_columns(block, line)):
                break
            lead, rows = [line, *lead], placed + rows
            starts = self._find_starts([*rows, *block.rows[:HEADER_WINDOW_ROWS]], specs)
            if found := [TableStart(name, 0, lead, rows) for name, row in starts if not row]:
                return [] if any(map(self.of, lead)) else found
        return []

    def _may_lead(self, line: Block, block: Block) -> bool:
        if line.is_lone:
            return not block.found or len(line.rows[0][0].text.split()) <= MAX_TITLE_WORDS
        return len(line.rows) < HEADER_WINDOW_ROWS and line.kind is not Kind.TABLE


def _find_first_rows(rows: Matrix, spec: TableSpec, wordings: Wordings) -> Iterator[int]:
    """The first row of each least run of rows that shows all the words that `spec` begins with."""
    showing = [{row for row, _ in find_phrase_cells(phrases, rows, wordings)} for phrases in spec.begins]
    latest: dict[int, int] = {}
    for index in sorted(set().union(*showing)):
        latest |= {number: index for number, own in enumerate(showing) if index in own}
        if len(latest) == len(spec.begins) and index - min(latest.values()) < HEADER_WINDOW_ROWS:
            yield min(latest.values())
            latest = {}


def find_phrase_cells(phrases: Sequence[str], rows: Matrix, wordings: Wordings) -> Iterator[tuple[int, int]]:
    """The row and column of each cell in which one of `phrases` starts. It may wrap into those below."""
    for col, column in enumerate(zip(*rows, strict=True)):
        if not wordings.found(phrases, " ".join(cell.text for cell in list_filled(column))):
            continue
        for row, cell in enumerate(column):
            if not cell.text or (row and cell is column[row - 1]) or (col and cell is rows[row][col - 1]):
                continue
            lines = [line.text for line in list_filled(column[row : row + _WRAPPED_LINES])]
            if wordings.found(phrases, cell.text) or (
                wordings.found(phrases, " ".join(lines)) and not wordings.found(phrases, " ".join(lines[1:]))
            ):
                yield row, col
