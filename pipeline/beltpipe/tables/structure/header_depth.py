"""Decide how many rows of a finished table are its header, from spans, style and the types of its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from beltpipe.tables.structure.layout import Piece, TableLayout
from beltpipe.tables.text import lexicon

MAX_HEADER_ROWS = 7
# The share of a column's lower cells that make it a column of numbers.
NUMERIC_SHARE = 0.7
MIN_SERIES = 3
MAX_HEADING_ROWS = 4

Cells = Sequence[Piece]


def count_header_rows(layout: TableLayout) -> int:
    """Start from the lines that rules and spacing set apart, drop rows of data, then add rows of headings."""
    rows: list[list[Piece]] = [[] for _ in layout.middles]
    for piece in sorted(layout.pieces, key=lambda piece: piece.first_col):
        rows[piece.first_row].append(piece)
    table = _HeaderEvidence(rows, layout)
    depth = min(layout.header_rows, len(rows) - 1)
    while depth and not table.may_be_header(depth - 1):
        depth -= 1
    while depth < min(len(rows) - 1, MAX_HEADER_ROWS) and table.must_be_header(depth):
        depth += 1
    # A label beside many rows belongs to the body, however its first row looks.
    return min(
        [depth, *(p.first_row for p in layout.pieces if p.first_row and len(p.rows) > MAX_HEADING_ROWS)]
    )


def _is_series(cells: Cells) -> bool:
    """Tell whether the cells are numbers that rise or fall all along."""
    numbers = [lexicon.leading_number(cell.text) for cell in cells if lexicon.is_number(cell.text)]
    steps = {(after > before) - (after < before) for before, after in pairwise(numbers)}
    return len(numbers) == len(cells) >= MIN_SERIES and steps in ({1}, {-1})


class _HeaderEvidence:
    def __init__(self, rows: Sequence[Cells], layout: TableLayout) -> None:
        self.rows, self.layout = rows, layout
        records = [row for row in rows[1:] if len(row) > 1] or rows[-1:]
        self.body = records[len(records) // 2 :][-6:]
        columns: dict[int, list[str]] = {}
        for cell in (cell for row in records[len(records) // 3 :] for cell in row):
            columns.setdefault(cell.first_col, []).append(cell.text)
        self.numeric = {
            col for col, own in columns.items() if sum(map(lexicon.is_value, own)) >= NUMERIC_SHARE * len(own)
        }
        self.body_styles = Counter(
            (cell.first_col > 0, self._style(cell)) for row in self.body for cell in row
        )

    def _style(self, cell: Piece) -> tuple[bool, str, str]:
        word = cell.phrases[0].words[0]
        return word.bold, word.colour, self.layout.area.fill_at(word.x, word.y)

    def _stands_out(self, row: Cells) -> bool:
        """Tell whether the row's weight, ink or shading is one that the lower rows do not have."""
        cells = [cell for cell in row if cell.first_col] or row
        return 2 * sum(
            (cell.first_col > 0, self._style(cell)) not in self.body_styles for cell in cells
        ) > len(cells)

    def _count_types(self, row: Cells) -> tuple[int, int]:
        """Count the words and the values that the row has in columns of numbers."""
        values = [lexicon.is_value(cell.text) for cell in row if self.numeric.intersection(cell.cols)]
        return len(values) - sum(values), sum(values)

    def _is_tied_up(self, index: int) -> bool:
        """Tell whether a heading above reaches down into the row."""
        return any(cell.last_row >= index for row in self.rows[:index] for cell in row)

    def _groups(self, index: int) -> list[Cells]:
        """Return the cells under each heading of the row above that spans several of them, but not all."""
        spanning = (
            [c for c in self.rows[index - 1] if 1 < len(c.cols) < self.layout.column_count] if index else []
        )
        under = ([cell for cell in self.rows[index] if cell.first_col in upper.cols] for upper in spanning)
        return [cells for cells in under if len(cells) > 1]

    def _is_key_value(self) -> bool:
        """Tell whether each row of two columns is another quantity, so that the values share no form."""
        if self.layout.column_count in (4, 6):  # pairs side by side, with a number in the first row too
            labels = [cell.text for row in self.rows for cell in row if cell.first_col % 2 == 0]
            has_number = any(lexicon.is_number(cell.text) for cell in self.rows[0])
            return has_number and all(label[0].isalpha() for label in labels)
        if self.layout.column_count > 2 or 0 in self.numeric:
            return False
        values = [row[-1].text for row in self.rows[1:] if len(row) > 1]
        units = {re.sub(r"[\d\W]+", "", text) for text in values}
        has_digits = 2 * sum(any(map(str.isdigit, text)) for text in values) >= len(values)
        return has_digits and (len(units) > 1 or (len(values) == 1 and units != {""}))

    def may_be_header(self, index: int) -> bool:
        row = self.rows[index]
        words, values = self._count_types(row)
        if len(row) < 2 or self._is_tied_up(index) or self._stands_out(row):
            return True
        if self._is_key_value():
            return False
        if not values or words > values:
            return True
        is_labelled = not (0 in self.numeric and row[0].first_col == 0 and lexicon.is_value(row[0].text))
        return is_labelled and (bool(self._groups(index)) or _is_series(row[1:]) or not index)

    def must_be_header(self, index: int) -> bool:
        """It takes a reason, since a row of values must not be lost in the header."""
        row = self.rows[index]
        words, values = self._count_types(row)
        if self._is_tied_up(index) and (words >= values or self._groups(index) or self._stands_out(row)):
            return True
        if len(row) < 2:
            return not row or (
                not values
                and len(self.rows) > 2
                and (not index or (row[0].first_col > 0 < words and len(row[0].cols) > 1))
            )
        is_labelled = row[0].first_col == 0
        if is_labelled and 0 in self.numeric and lexicon.is_value(row[0].text):
            return False
        is_first = all(len(own) < 2 for own in self.rows[:index])
        stands_out, groups = self._stands_out(row), self._groups(index)
        is_worded_stub = is_labelled and 0 in self.numeric and not any(map(str.isdigit, row[0].text))
        if words > values:
            is_unit_row = not values and words > 1 and (not is_labelled or is_worded_stub)
            return stands_out or bool(groups) or is_unit_row or (is_first and not self._is_key_value())
        if not values:
            return stands_out and (is_first or bool(groups))
        if is_worded_stub and (stands_out or (not is_first and _is_series(self.rows[index - 1][1:4]))):
            return True
        if _is_series(row[1:]) and (stands_out or not is_labelled or is_worded_stub):
            return is_first or bool(groups) or _is_series(self.rows[index - 1][1:])
        return bool(groups) and (stands_out or not is_labelled)
