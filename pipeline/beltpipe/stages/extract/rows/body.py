"""From one printed table to records: section rows, merged cells and cross tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from beltpipe.specs.phrases import plain
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.parts.header import (
    Header,
    HeaderError,
    bind_header,
    find_unit_conflicts,
    spans_in,
)
from beltpipe.stages.extract.records import Record, RecordEntry, fill_templates, read_entry
from beltpipe.stages.extract.sources.document import (
    Matrix,
    SourceCell,
    blank,
    is_title,
    join_cells,
    list_filled,
    quoted,
)
from beltpipe.tables.text import lexicon

_DIGIT = re.compile("[0-9]")
_WORD = re.compile(r"[^\W\d]{2,}")
# A lone cell with this many words is a note. With fewer, amid the rows, it may be one that lost its values.
_NOTE_WORDS = 4
# Fewer lines may be one text, broken to look well.
_MIN_LIST_ITEMS = 3


@dataclass(eq=False, kw_only=True)
class Body:
    """What one printed table gives, and what it leaves."""

    records: list[Record] = field(default_factory=list)
    cells: list[SourceCell] = field(default_factory=list)  # all that the records could have come from
    lost_rows: Matrix = field(default_factory=list)  # taken for header or a title, though they look like data
    unread_columns: list[list[SourceCell]] = field(default_factory=list)  # the headings or first cell of each
    unit_conflicts: list[str] = field(default_factory=list)


@dataclass
class BodyReader:
    """Reads the rows under one header, remembering the section and the merged cells above."""

    spec: TableSpec
    reader: CellReader
    header: Header
    context: Record
    listing: set[int]  # the printed columns whose cells hold lists
    above: dict[str, SourceCell] = field(default_factory=dict)
    _read_before: dict[tuple[SourceCell, str], RecordEntry] = field(default_factory=dict)

    def records(self, row: Sequence[SourceCell]) -> list[Record]:
        whole, cells, wordings = join_cells(row), list_filled(row), self.reader.wordings
        numbers = sum(bool(_DIGIT.search(cell.text)) for cell in cells)
        if self._takes_section(whole, is_title(row)) and numbers <= 1:
            return []
        if len(cells) == 1 and not numbers and wordings.found(self.spec.skip, whole.text):
            return []
        stub = {name: entry.spot for name, entry in self.context.items()}
        stub |= {name: self._read_named_cell(name, row) for name in self.header.named}
        records = [record for spots in self._unpivot(row, stub) for record in self._read(spots)]
        # Where its key should be, it may have a label that the spec skips.
        keys = (own[name] for own in records[:1] if self.spec.skip for name in self.spec.key if name in own)
        is_skipped = any(key.expected and wordings.equals(self.spec.skip, key.spot.text) for key in keys)
        return [] if is_skipped else records

    def _takes_section(self, whole: SourceCell, is_titled: bool) -> bool:
        """A column that would take any text takes only a worded cell that is alone in its row."""
        sections = {
            name: read_entry(whole, column, self.reader)
            for name, column in self.spec.columns.items()
            if column.section and self.reader.can_read(whole.text, column)
            if is_titled or column.type != "text" or column.pattern
        }
        self.context |= sections
        return bool(sections)

    def _read_named_cell(self, name: str, row: Sequence[SourceCell]) -> SourceCell:
        column = self.spec.columns[name]
        cells = [row[col] for col in self.header.named[name]]
        # Two numbers side by side must not pass for one with a space between its thousands.
        several = _is_bare_number(column) and sum(bool(_DIGIT.search(c.text)) for c in list_filled(cells)) > 1
        spot = join_cells(cells, "; " if several else " ")
        if column.merged and not spot.text:
            return self.above.get(name, spot)
        self.above[name] = spot
        return spot

    def _unpivot(
        self, row: Sequence[SourceCell], stub: dict[str, SourceCell]
    ) -> Iterator[dict[str, SourceCell]]:
        """The spots of each record in a row: one, or in a cross table one for each value."""
        bodies = {name: column for name, column in self.spec.columns.items() if column.body}
        if not bodies:
            yield stub
        for col, headings in self.header.across.items():
            cell = replace(row[col], text="") if spans_in(row, col) else row[col]
            if not cell.text and any(column.merged for column in bodies.values()):
                cell = self._find_merged_value(row, col) or cell
            if cell.text or not any(column.optional or column.key for column in bodies.values()):
                yield stub | headings | dict.fromkeys(bodies, cell)

    def _find_merged_value(self, row: Sequence[SourceCell], col: int) -> SourceCell | None:
        """The only filled cell under the same upper heading, which then covers all beneath it."""
        upper = {c: list(headings.values())[:-1] for c, headings in self.header.across.items()}
        group = list_filled(row[c] for c in upper if upper[c] == upper[col] and not spans_in(row, c))
        return group[0] if len(group) == 1 else None

    def _read(self, spots: dict[str, SourceCell]) -> Iterator[Record]:
        for split in self._split_entries(spots):
            record: Record = {}
            for name, column in self.spec.columns.items():
                source = column.same_as or name
                if source in split:
                    record[name] = read_entry(spots[source], column, self.reader, split[source])
                elif source in spots:
                    record[name] = self.context.get(name) or self._read_entry(name, spots[source])
                elif column.section and column.default is not None:
                    record[name] = read_entry(blank(next(iter(spots.values()))), column, self.reader)
                elif self.spec.columns[source].is_context:
                    raise HeaderError(_explain_missing_context(source, self.spec.columns[source]))
            fill_templates(record, self.spec, self.reader)
            yield record

    def _read_entry(self, name: str, spot: SourceCell) -> RecordEntry:
        """A heading or a row's label serves many records, and is read once."""
        if (spot, name) not in self._read_before:
            column = self.spec.columns[name]
            cols = self.header.named.get(column.same_as or name)
            is_listing = column.type in ("text", "label") and not self.listing.isdisjoint(cols or ())
            is_parted = is_listing or column.type == "list" or _is_bare_number(column)
            text = "; ".join(spot.items) if is_parted and not column.pattern else ""
            self._read_before[spot, name] = read_entry(spot, column, self.reader, text or None)
        return self._read_before[spot, name]

    def _split_entries(self, spots: dict[str, SourceCell]) -> list[dict[str, str]]:
        for name, pattern in self.spec.split.items():
            if name in spots and (matches := list(re.finditer(pattern, plain(spots[name].text)))):
                return [{name: match[0]} for match in matches]
        return [{}]


def _is_bare_number(column: ColumnSpec) -> bool:
    return column.type in ("number", "integer") and not (column.pattern or column.part)


def _explain_missing_context(name: str, column: ColumnSpec) -> str:
    for side, phrases in (("before", column.before), ("after", column.after)):
        if phrases:
            by = f" by /{column.pattern}/" if column.pattern else ""
            return f'no line {side} it has "{phrases[0]}" and gives its {name}{by}'
    return f"neither its header nor a section row gives its {name}"


def read_body(rows: Matrix, context: Record, spec: TableSpec, reader: CellReader) -> Body:
    """Read one printed table, and account for what gave no record. Raises `HeaderError`."""
    rows = drop_empty_lines(rows, spec.transposed)
    header = bind_header(rows, spec, reader)
    # A heading that reaches down into the rows is none of their values.
    headings = set(list_filled(rows[header.depth - 1] if header.depth else []))
    body = [[blank(c, c.col) if c in headings else c for c in row] for row in rows[header.depth :]]
    bound = sorted({*header.across, *(col for cols in header.named.values() for col in cols)})
    cells = [row[col] for row in body for col in bound]
    for col in {cols[0] for name, cols in header.named.items() if spec.columns[name].merged}:
        body = _fill_upwards(body, col)
    if spec.one_row:
        body = [[join_cells(column) for column in zip(*body, strict=True)]]
    listing = {col for row in body for col in bound if len(row[col].items) >= _MIN_LIST_ITEMS}
    body_reader = BodyReader(spec, reader, header, dict(context), listing)
    records: list[Record] = []
    dropped: Matrix = []
    last_full = max((index for index, row in enumerate(body) if len(list_filled(row)) > 1), default=0)
    for index, row in enumerate(body):
        section = dict(body_reader.context)
        found = body_reader.records(row)
        if not found and section != body_reader.context and len(list_filled(row)) > 1:
            values = (row[col] for col in bound if row[col] is not list_filled(row)[0])
            dropped += [row] * any(lexicon.is_number(cell.text) for cell in values)
        is_first = not records and found and _is_data(found[0], spec)
        if is_first and (more := _count_more_header_rows(body[index:], header, spec, reader)):
            raise HeaderError(
                f"its row {quoted(list_filled(row))} has no key and seems to be more of the header. "
                "Give that row an `across` column, or pass over it with "
                f"header_rows = {header.depth + index + more}"
            )
        is_subheader = not records and _is_subheader(found, body[index + 1 :], spec)
        is_aside = is_subheader or _is_note(row, is_at_foot=index > last_full)
        if not is_aside or any(_is_data(record, spec) for record in found):
            records += found
    may_be_empty = any(column.body and column.optional for column in spec.columns.values())
    if not (any(_is_data(record, spec) for record in records) or (spec.lost if records else may_be_empty)):
        raise HeaderError(_explain_unread(body, body_reader))
    unbound = {
        col: list_filled(row[col] for row in rows[: header.depth])
        or list_filled(row[col] for row in body)[:1]
        for col in range(len(rows[0]))
        if col not in bound and any(_is_lost(row, col, bound) for row in body)
    }
    lost = [row for row in rows[: header.depth] if _is_data_in_header(row, records, spec, reader, header)]
    lost = [
        row for row in (*lost, *dropped) if not reader.wordings.equals(spec.skip, list_filled(row)[0].text)
    ]
    unread, conflicts = list(unbound.values()), list(find_unit_conflicts(rows, header, spec))
    return Body(records=records, cells=cells, lost_rows=lost, unread_columns=unread, unit_conflicts=conflicts)


def _is_lost(row: Sequence[SourceCell], col: int, bound: Sequence[int]) -> bool:
    """Whether the cell has text that no bound column reads. A title or a note belongs to no column."""
    return (
        bool(row[col].text)
        and len(list_filled(row)) > 1
        and all(row[col] is not row[other] for other in bound)
    )


def _is_data_in_header(
    row: Sequence[SourceCell], records: Sequence[Record], spec: TableSpec, reader: CellReader, header: Header
) -> bool:
    """Whether a row that the spec takes for header reads as a record with a number in it."""
    entries = [
        (spec.columns[name], read_entry(join_cells([row[col] for col in cols]), spec.columns[name], reader))
        for name, cols in header.named.items()
    ]
    keys = [entry for column, entry in entries if column.key]
    values = [entry for column, entry in entries if not column.key]
    bodies = [column for column in spec.columns.values() if column.body]
    values += [read_entry(row[col], column, reader) for column in bodies for col in header.across]
    if any(entry.expected for entry in keys) or not any(_is_numeric(entry) for entry in values):
        return False
    if any(map(_is_numeric, keys)):
        return True
    # Under a worded key, numbers may well be headings.
    headings = {entry.spot for record in records[: len(header.across)] for entry in record.values()}
    is_heading = any(cell.in_header or cell in headings for cell in row) or any(
        reader.wordings.found(column.header, join_cells(row).text) for column in spec.columns.values()
    )
    return not is_heading


def _is_numeric(entry: RecordEntry) -> bool:
    return entry.value is not None and not isinstance(entry.value, str) and lexicon.is_number(entry.spot.text)


def drop_empty_lines(rows: Matrix, is_transposed: bool = False) -> Matrix:
    """Drop empty rows and columns, and transpose if asked. A cell in doubt is not surely empty."""

    def has_print(cells: Sequence[SourceCell]) -> bool:
        return any(cell.text or (cell.doubts and not cell.decision) for cell in cells)

    columns = [list(column) for column in zip(*filter(has_print, rows), strict=True) if has_print(column)]
    return columns if is_transposed else [list(row) for row in zip(*columns, strict=True)]


def _count_more_header_rows(body: Matrix, header: Header, spec: TableSpec, reader: CellReader) -> int:
    """How many first rows of a cross table have words or nothing for a key, where the next has a number."""
    keys = {name: cols for name, cols in header.named.items() if spec.columns[name].key}
    for count, row in enumerate(body if header.across and keys else ()):
        cells = {name: join_cells([row[col] for col in cols]) for name, cols in keys.items()}
        if any(_DIGIT.search(cell.text) for cell in cells.values()):
            return count
        if any(cell.doubts or reader.can_read(cell.text, spec.columns[name]) for name, cell in cells.items()):
            break
    return 0


def _explain_unread(body: Matrix, reader: BodyReader) -> str:
    entries = (item for row in body[-1:] for record in reader.records(row) for item in record.items())
    faults = [f": {n} should be {e.expected}, but is {quoted([e.spot])}" for n, e in entries if e.expected]
    return "".join(["none of its rows can be read", *faults[-1:]])


def _own_entries(record: Record, spec: TableSpec) -> Record:
    """What the row itself gives, in columns that can tell a row of data from other text."""
    return {name: entry for name, entry in record.items() if spec.tells_data(name)}


def _is_data(record: Record, spec: TableSpec) -> bool:
    """Whether anything in the record reads as its column declares, beyond a lone key."""
    own = _own_entries(record, spec)
    telling = [entry for name, entry in own.items() if not spec.columns[name].key] or list(own.values())
    return not telling or any(entry.value is not None for entry in telling)


def _is_subheader(records: Sequence[Record], below: Matrix, spec: TableSpec) -> bool:
    """A row of units, or the rest of a wrapped header: nothing in it even starts like a number.

    A row with a key of its own is none if it has a dash for a value, or words that recur as values below.
    """
    entries = [entry for record in records for entry in _own_entries(record, spec).values()]
    if any(entry.value is not None or _DIGIT.match(entry.spot.text) for entry in entries):
        return False
    keys = [name for name in spec.key if spec.source_of(name).header or spec.source_of(name).position]
    if not (records and keys and all(re.search(r"\w", records[0][name].spot.text) for name in keys)):
        return True
    if any(records[0][name].expected for name in keys):
        return True
    recurring = {"-", *(plain(cell.text) for row in below for cell in list_filled(row))}
    return not any(plain(e.spot.text) in recurring or lexicon.is_number(e.spot.text) for e in entries)


def _is_note(row: Sequence[SourceCell], is_at_foot: bool) -> bool:
    cells = list_filled(row)
    return len(cells) == 1 and len(_WORD.findall(cells[0].text)) >= (1 if is_at_foot else _NOTE_WORDS)


def _fill_upwards(body: Matrix, col: int) -> Matrix:
    """In a `merged` column that starts empty and ends filled, an empty cell repeats the one after it."""
    if not body or body[0][col].text or not body[-1][col].text or not body[-1][col].page:
        return body
    cells = [next(row[col] for row in body[index:] if row[col].text) for index in range(len(body))]
    return [[*row[:col], cell, *row[col + 1 :]] for row, cell in zip(body, cells, strict=True)]
