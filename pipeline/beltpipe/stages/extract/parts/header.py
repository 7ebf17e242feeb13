"""Binding a spec's columns to a printed table's, by the words of its header."""

import re
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass

from beltdata.text.units import kind_of, same_unit, unit_of
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.records import read_entry
from beltpipe.stages.extract.sources.document import (
    Matrix,
    SourceCell,
    join_cells,
    list_filled,
    quoted,
    row_words,
)
from beltpipe.tables.text import lexicon

_MAX_HEADER_ROWS = 5
# Only units of these kinds are compared: another word in brackets may be a symbol or a note.
_KINDS = ("a length", "a mass", "a force", "a power")
_BRACKETED = re.compile(r"[(\[] ?(\w+)\.? ?[)\]]")


class HeaderError(ValueError):
    """A table's header is not the one that its spec describes."""

    def __init__(self, cause: str, bound: float = 0) -> None:
        super().__init__(cause)
        self.bound = bound  # how many columns were found before it


@dataclass(frozen=True)
class Header:
    depth: int
    # The printed columns behind each column that is found by its header or position.
    named: dict[str, list[int]]
    # For each printed column of a cross table's body, the header cell of each `across` column.
    across: dict[int, dict[str, SourceCell]]


def bind_header(rows: Matrix, spec: TableSpec, reader: CellReader) -> Header:
    """Take the fewest rows as header that name every column."""
    if not rows:
        raise HeaderError("it is empty")
    if spec.headerless:
        return _bind(rows, 0, spec, reader)
    errors: list[HeaderError] = []
    least = spec.header_rows
    if any(column.level for column in spec.columns.values()) and not spec.transposed:
        least = max(least, header_depth(rows[: max(_MAX_HEADER_ROWS, least) + 1]))
    for depth in range(least, min(max(_MAX_HEADER_ROWS, least), len(rows) - 1) + 1):
        try:
            header = _bind(rows, depth, spec, reader)
        except HeaderError as error:
            is_heading = not rows[depth - 1][0].text[:1].isdigit()
            errors.insert(0 if is_heading else len(errors), error)
        else:
            if errors and _ends_in_data(header, rows, spec):
                break
            return header
    if 0 < (depth := header_depth(rows[:least])) < least and not any(c.body for c in spec.columns.values()):
        with suppress(HeaderError):  # the spec was written when its header was read in more rows
            return _bind(rows, depth, spec, reader)
    # The depth at which most columns were bound shows the true cause; of those, the one with all headings.
    raise max(errors, key=lambda error: error.bound, default=HeaderError("it has no rows under its header"))


def header_depth(rows: Matrix) -> int:
    """How many of these rows are header, as the table reader has it."""
    marks = ({cell.in_header for cell in list_filled(row)} for row in rows)
    return max((at + 1 for at, own in enumerate(marks) if own == {True}), default=0)


def _ends_in_data(header: Header, rows: Matrix, spec: TableSpec) -> bool:
    """A cross table's first values may read as its headings, but their row has a number for a key."""
    keys = [col for name, cols in header.named.items() if spec.columns[name].key for col in cols]
    return bool(header.across) and any(lexicon.is_number(rows[header.depth - 1][col].text) for col in keys)


def _bind(rows: Matrix, depth: int, spec: TableSpec, reader: CellReader) -> Header:
    width = len(rows[0])
    headings = [list_filled(row[col] for row in rows[:depth]) for col in range(width)]
    named: dict[str, list[int]] = {}
    taken: set[int] = set()
    for name, column in spec.columns.items():
        if column.header and (column.pattern or column.part):  # it may share its printed column
            named[name] = find_headed_columns(column.header, headings, reader.wordings, len(named))
        elif column.header:
            named[name] = find_headed_columns(column.header, headings, reader.wordings, len(named), taken)
            taken.update(named[name])
        elif column.position == "row":
            named[name] = list(range(width))
        elif column.position:
            named[name] = [(column.position - (column.position > 0)) % width]
    _check_positions(named, spec)
    claimed = {col for name, cols in named.items() if spec.columns[name].position != "row" for col in cols}
    for name, cols in named.items():
        # A header over several columns, printed over the first only.
        while spec.columns[name].header and (col := cols[-1] + 1) < width:
            if headings[col] or col in claimed:
                break
            cols.append(col)
            claimed.add(col)
    if not any(column.body for column in spec.columns.values()):
        return Header(depth, named, {})
    free = [col for col in range(width) if col not in claimed]
    return Header(depth, named, _bind_across(rows, depth, free, spec, reader))


def _check_positions(named: dict[str, list[int]], spec: TableSpec) -> None:
    """A plain `position` that falls on a column with a `header` shows that the columns have shifted."""
    headed = {tuple(cols): name for name, cols in named.items() if spec.columns[name].header}
    for name, cols in named.items():
        column = spec.columns[name]
        is_plain = column.position and column.type != "label" and not (column.pattern or column.part)
        if is_plain and (other := headed.get(tuple(cols))):
            cause = f"{name} has position = {column.position}, but that is the column of {other}"
            raise HeaderError(f"{cause}. Correct the position, or use `same_as`", len(named))


def find_headed_columns(
    words: Sequence[str],
    headings: Sequence[list[SourceCell]],
    wordings: Wordings,
    bound: int = 0,
    taken: Set[int] = frozenset(),
) -> list[int]:
    """The columns under the one heading that equals the words, or else contains them, and is not `taken`."""
    for matches in (wordings.equals, wordings.found):
        hits: dict[object, list[int]] = {}
        for col, cells in enumerate(headings):
            cell = next((cell for cell in reversed(cells) if matches(words, cell.text)), None)
            if cell or (len(cells) > 1 and matches(words, join_cells(cells).text)):
                hits.setdefault(cell or tuple(cells), []).append(col)
        if len(hits) > 1:  # a title over all columns may have the words too
            hits = {cell: hits[cell] for cell in hits if not all(cell in own for own in headings)} or hits
        exact = [cols for cell, cols in hits.items() if isinstance(cell, SourceCell) and cell.text in words]
        if len(exact) == 1 and matches == wordings.equals:  # `d` and `D` differ by their case alone
            return exact[0]
        if len(hits) == 1:
            return next(iter(hits.values()))
        if len(free := [cols for cols in hits.values() if taken.isdisjoint(cols)]) == 1:
            return free[0]
        if hits:
            cause = f'{len(hits)} of its columns are headed "{words[0]}". Give more words, or a `position`'
            raise HeaderError(cause, bound + 0.5)
    raise HeaderError(f'none of its columns is headed "{words[0]}"', bound)


def _bind_across(
    rows: Matrix, depth: int, free: list[int], spec: TableSpec, reader: CellReader
) -> dict[int, dict[str, SourceCell]]:
    # A row's label may span an empty column, and a section's title spans them all.
    used = [col for col in free if any(row[col].text and not spans_in(row, col) for row in rows[depth:])]
    if any(column.body and column.merged for column in spec.columns.values()):
        # A column may hold nothing but the far end of merged cells.
        used = [col for col in free if col in used or (used and col > used[0] and rows[depth - 1][col].text)]
    if not used:
        raise HeaderError("it has no columns of values")
    tiers = heading_tiers(rows[:depth], used)
    across: dict[int, dict[str, SourceCell]] = {col: {} for col in used}
    for index, col in enumerate(used):
        cells = list_filled(tier[index] for tier in tiers)
        own = list_filled(tier[index] for tier in tiers if tier.count(tier[index]) == 1)
        for name, column in ((name, column) for name, column in spec.columns.items() if column.across):
            if column.level and column.level <= len(tiers):
                across[col][name] = tiers[-column.level][index]
                continue
            if not (heading := _choose_heading(cells, own, column, reader)):
                expected = ((cell, read_entry(cell, column, reader).expected or "a value") for cell in cells)
                misfits = "; ".join(f"{quoted([cell])} is not {what}" for cell, what in expected)
                cause = f"no heading of its column {col + 1} gives {name}: {misfits or 'it has none'}"
                if col and cells and row_words(cells) == row_words([row[0] for row in rows[:depth]]):
                    cause += ". If another table starts there, set beside_another = true"
                raise HeaderError(cause, len(spec.columns) * (index + 1) + len(across[col]))
            across[col][name] = heading
    return across


def heading_tiers(header: Matrix, cols: Sequence[int]) -> Matrix:
    """Each header row's headings of these columns. An upper one also covers the empty cells beside it."""
    rows = [[row[col] for col in cols] for row in header]
    return [*map(_fill_spanned_headings, rows[:-1]), *rows[-1:]]


def _choose_heading(
    cells: Sequence[SourceCell], own: Sequence[SourceCell], column: ColumnSpec, reader: CellReader
) -> SourceCell | None:
    """The lowest that gives the value. Those over this column alone may be one, as `1 / to / 2` is."""
    tried = list(reversed(cells))
    if column.type == "range" and own:
        tried.insert(0, join_cells(own))
    elif column.pattern:
        tried += [join_cells(run) for run in (own, cells) if run]
    return next((cell for cell in tried if reader.can_read(cell.text, column)), None)


def spans_in(row: Sequence[SourceCell], col: int) -> bool:
    """Whether the cell at `col` is the row's first cell, merged that far."""
    return col > 0 and row[col] is row[0]


def _fill_spanned_headings(cells: list[SourceCell]) -> list[SourceCell]:
    """Give each empty cell of an upper header row the heading to its left, or, if centred, the nearest."""
    at = [index for index, cell in enumerate(cells) if cell.text]
    if not at:
        return cells
    if at[0] == 0:
        return [cells[max(i for i in at if i <= index)] for index in range(len(cells))]
    return [cells[min(at, key=lambda i: abs(i - index))] for index in range(len(cells))]


def find_unit_conflicts(rows: Matrix, header: Header, spec: TableSpec) -> Iterator[str]:
    """Compare each column's unit with the units in its printed header and at the end of its name."""
    for name, column in spec.columns.items():
        if kind_of(column.unit) not in _KINDS:
            continue
        cols = header.named.get(name, [])
        headings = " ".join(row[col].text for row in rows[: header.depth] for col in cols)
        # Of single letters, all but these are more often symbols.
        words = [word for word in _BRACKETED.findall(headings) if len(word) > 1 or word in "mWN"]
        printed = [word for word in words if kind_of(word) in _KINDS]
        if printed and not any(same_unit(word, column.unit) for word in printed):
            yield f'{name} has unit = "{column.unit}", but its header says {printed[0]}'
        elif kind_of(named := unit_of(name)) in _KINDS and not same_unit(named, column.unit):
            yield f'{name} has unit = "{column.unit}", but its name says {named}'
