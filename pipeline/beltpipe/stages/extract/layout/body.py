"""From one printed table to records: section rows, merged cells and cross tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from beltpipe.specs.phrases import plain
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.layout.header import Header, HeaderError, bind_header, spans_in
from beltpipe.stages.extract.layout.segments import Segment
from beltpipe.stages.extract.records import Record, fill_templates, has_values, read_spot
from beltpipe.stages.extract.sources.document import Matrix, Spot, Surroundings, filled, joined

_DIGIT = re.compile("[0-9]")
_WORD = re.compile(r"[^\W\d]{2,}")
# A lone cell with this many words is a note. With fewer, amid the rows, it may be one that lost its values.
_NOTE_WORDS = 4


@dataclass
class BodyReader:
    """Reads the rows under one header, remembering the section and the merged cells above."""

    spec: TableSpec
    reader: CellReader
    header: Header
    context: dict[str, Spot]
    above: dict[str, Spot] = field(default_factory=dict)

    def records(self, row: Sequence[Spot]) -> list[Record]:
        whole = joined(row)
        if self._takes_section(whole) and sum(bool(_DIGIT.search(c.text)) for c in filled(row)) <= 1:
            return []
        if len(filled(row)) == 1 and self._is_skipped(whole):
            return []
        stub = self.context | {name: self._named(name, row) for name in self.header.named}
        return [record for spots in self._crossed(row, stub) for record in self._read(spots)]

    def _takes_section(self, whole: Spot) -> bool:
        sections = {
            name: whole
            for name, column in self.spec.columns.items()
            if column.section and self.reader.can_read(whole.text, column)
        }
        self.context |= sections
        return bool(sections)

    def _is_skipped(self, whole: Spot) -> bool:
        return bool(self.reader.wordings.found(self.spec.skip, whole.text)) and not _DIGIT.search(whole.text)

    def _named(self, name: str, row: Sequence[Spot]) -> Spot:
        column = self.spec.columns[name]
        cells = [row[col] for col in self.header.named[name]]
        is_bare_number = column.type in ("number", "integer") and not (column.pattern or column.part)
        # Two numbers side by side must not pass for one with a space between its thousands.
        several = is_bare_number and sum(bool(_DIGIT.search(cell.text)) for cell in filled(cells)) > 1
        spot = joined(cells, "; " if several else " ")
        if column.merged and not spot.text:
            return self.above.get(name, spot)
        self.above[name] = spot
        return spot

    def _crossed(self, row: Sequence[Spot], stub: dict[str, Spot]) -> Iterator[dict[str, Spot]]:
        """The spots of each record in a row: one, or in a cross table one for each value."""
        bodies = {name: column for name, column in self.spec.columns.items() if column.body}
        if not bodies:
            yield stub
        for col, headings in self.header.across.items():
            cell = replace(row[col], text="") if spans_in(row, col) else row[col]
            if not cell.text and any(column.merged for column in bodies.values()):
                cell = self._merged_into(row, col) or cell
            if cell.text or not any(column.optional or column.key for column in bodies.values()):
                yield stub | headings | dict.fromkeys(bodies, cell)

    def _merged_into(self, row: Sequence[Spot], col: int) -> Spot | None:
        """The only filled cell under the same upper heading, which then covers all beneath it."""
        upper = {c: list(headings.values())[:-1] for c, headings in self.header.across.items()}
        group = filled(row[c] for c in upper if upper[c] == upper[col] and not spans_in(row, c))
        return group[0] if len(group) == 1 else None

    def _read(self, spots: dict[str, Spot]) -> Iterator[Record]:
        for entries in self._entries(spots):
            record: Record = {}
            for name, column in self.spec.columns.items():
                source = column.same_as or name
                if source in spots:
                    record[name] = read_spot(spots[source], column, self.reader, entries.get(source))
                elif self.spec.columns[source].is_context:
                    raise HeaderError(_no_context(source, self.spec.columns[source]))
            fill_templates(record, self.spec, self.reader)
            yield record

    def _entries(self, spots: dict[str, Spot]) -> list[dict[str, str]]:
        for name, pattern in self.spec.split.items():
            if name in spots and (matches := list(re.finditer(pattern, plain(spots[name].text)))):
                return [{name: match[0]} for match in matches]
        return [{}]


def _no_context(name: str, column: ColumnSpec) -> str:
    for side, phrases in (("before", column.before), ("after", column.after)):
        if phrases:
            return f'no line {side} it has "{phrases[0]}" and gives its {name}'
    return f"neither its header nor a section row gives its {name}"


def read_segment(
    segment: Segment, spec: TableSpec, reader: CellReader, document: Surroundings
) -> list[Record]:
    """The records of one printed table, or none if `only` rules it out. Raises `HeaderError`."""
    context = _context(segment.rows, spec, reader, document)
    known = {name: read_spot(spot, spec.columns[name], reader) for name, spot in context.items()}
    if not has_values(known, spec.only):
        return []
    rows = _oriented(segment.rows, spec)
    header = bind_header(rows, spec, reader)
    body = rows[header.depth :]
    if segment.is_as_drawn and not spec.transposed:
        for col in {cols[0] for name, cols in header.named.items() if spec.columns[name].merged}:
            body = _merged_upwards(body, col)
    if spec.one_row:
        body = [[joined(column) for column in zip(*body, strict=True)]]
    body_reader = BodyReader(spec, reader, header, context)
    read = [(row, body_reader.records(row)) for row in body]
    foreign = _foreign_pieces(segment, read, spec)
    records: list[Record] = []
    last_full = max((index for index, row in enumerate(body) if len(filled(row)) > 1), default=0)
    for index, (row, found) in enumerate(read):
        is_note = _is_note(row, is_at_foot=index > last_full)
        is_aside = is_note or row[0].table in foreign or (not records and _is_subheader(found, spec))
        if not is_aside or any(_is_data(record, spec) for record in found):
            records += found
    if not any(_is_data(record, spec) for record in records) and not (spec.lost and records):
        raise HeaderError("none of its rows can be read")
    return records


def _merged_upwards(body: Matrix, col: int) -> Matrix:
    """Where the first row's cell is empty and the last one's is not, each stands at the foot of its rows."""
    if not body or body[0][col].text or not body[-1][col].text:
        return body
    below = [next(row[col] for row in body[index:] if row[col].text) for index in range(len(body))]
    return [[*row[:col], cell, *row[col + 1 :]] for row, cell in zip(body, below, strict=True)]


def _oriented(rows: Matrix, spec: TableSpec) -> Matrix:
    columns = [list(column) for column in zip(*filter(filled, rows), strict=True) if filled(column)]
    return columns if spec.transposed else [list(row) for row in zip(*columns, strict=True)]


def _context(rows: Matrix, spec: TableSpec, reader: CellReader, document: Surroundings) -> dict[str, Spot]:
    def candidates(column: ColumnSpec) -> Iterator[Spot]:
        if column.heading:
            yield from filled(cell for row in rows[:3] for cell in row)
        for phrases, lines in (
            (column.before, document.lines_before(rows[0])),
            (column.after, document.lines_after(rows[-1])),
        ):
            if phrases:
                yield from (line for line in lines if reader.wordings.found(phrases, line.text))

    context = {}
    for name, column in spec.columns.items():
        if spot := next((spot for spot in candidates(column) if reader.can_read(spot.text, column)), None):
            context[name] = spot
    return context


def _own_readings(record: Record, spec: TableSpec) -> Record:
    """What the row itself gives, in columns that can tell a row of data from other text."""
    return {name: reading for name, reading in record.items() if spec.tells_data(name)}


def _is_data(record: Record, spec: TableSpec) -> bool:
    """Whether anything in the record reads as its column declares, beyond a lone key."""
    own = _own_readings(record, spec)
    telling = [reading for name, reading in own.items() if not spec.columns[name].key] or list(own.values())
    return not telling or any(reading.value is not None for reading in telling)


def _is_subheader(records: Sequence[Record], spec: TableSpec) -> bool:
    """A row of units, or the rest of a wrapped header: nothing in it even starts like a number."""
    readings = [reading for record in records for reading in _own_readings(record, spec).values()]
    return not any(reading.value is not None or _DIGIT.match(reading.spot.text) for reading in readings)


def _is_note(row: Sequence[Spot], is_at_foot: bool) -> bool:
    cells = filled(row)
    return len(cells) == 1 and len(_WORD.findall(cells[0].text)) >= (1 if is_at_foot else _NOTE_WORDS)


def _foreign_pieces(
    segment: Segment, read: Sequence[tuple[Sequence[Spot], list[Record]]], spec: TableSpec
) -> set[str]:
    """The pieces that follow with no header, and turn out to have no row that reads in full."""
    pieces = {segment.rows[joint][0].table for joint in segment.joints}
    for row, records in read:
        if any(not any(reading.expected for reading in record.values()) for record in records):
            pieces.discard(row[0].table)
    return pieces
