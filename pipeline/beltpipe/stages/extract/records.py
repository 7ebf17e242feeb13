"""A row of a tidy table in the making: each value with the spot that it was read from."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from string import Formatter

from beltdata.text.delimited import column_name
from beltpipe.folders import cell_text
from beltpipe.grouping import group_by
from beltpipe.specs.extracted import STATES, RangeKey
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import CellReader, Value
from beltpipe.stages.extract.numbers import UnreadableError
from beltpipe.stages.extract.sources.document import SourceCell, join_cells

_SCIENTIFIC = re.compile(r"-?[0-9]([.,][0-9]+)?[Ee][-+][0-9]{1,2}")  # as spreadsheets write it


@dataclass(frozen=True, slots=True)
class RecordEntry:
    value: Value
    spot: SourceCell
    # What was expected, where the text could not be read. An erratum may yet mend it.
    expected: str = ""
    grade: str = "printed"
    suspect: bool = False
    erratum: str = ""


Record = dict[str, RecordEntry]


def read_entry(
    spot: SourceCell, column: ColumnSpec, reader: CellReader, text: str | None = None
) -> RecordEntry:
    """Read a cell as its column declares. If that fails, the entry says what was expected."""
    try:
        value = reader.read(spot.text if text is None else text, column)
    except UnreadableError as error:
        return RecordEntry(None, spot, str(error))
    if value is None and not column.optional:
        return RecordEntry(None, spot, "a value")
    return RecordEntry(value, spot, grade="corrected" if spot.erratum else "printed", erratum=spot.erratum)


def fill_templates(record: Record, spec: TableSpec, reader: CellReader) -> None:
    """Add the columns that are made of others, where those could be read."""
    for name, column in spec.columns.items():
        sources = [field for _, field, _, _ in Formatter().parse(column.template) if field]
        if name in record or not sources or not all(source in record for source in sources):
            continue
        spot = join_cells([record[source].spot for source in sources])
        if faulty := [record[source] for source in sources if record[source].expected]:
            record[name] = faulty[0]
        else:
            text = column.template.format_map({source: cell_text(record[source].value) for source in sources})
            record[name] = read_entry(spot, column, reader, text.replace("_", " "))


def values_of(record: Record, names: list[str]) -> tuple[Value, ...]:
    return tuple(record[name].value if name in record else None for name in names)


def has_values(record: Record, wanted: Mapping[str, object]) -> bool:
    """Whether the record has each wanted value, or one from a list of them."""
    return all(
        name in record
        and cell_text(record[name].value) in map(cell_text, value if isinstance(value, list) else [value])
        for name, value in wanted.items()
    )


def count_entries(records: list[Record], spec: TableSpec) -> None:
    """Number the rows that share the rest of their key."""
    for name in (name for name, column in spec.columns.items() if column.counter):
        others = [key for key in spec.key if key != name]
        for alike in group_by(records, partial(values_of, names=others)).values():
            for count, record in enumerate(alike, 1):
                first = next(iter(record.values()))
                record.setdefault(name, RecordEntry(count, replace(first.spot, text="")))


def read_typed(spot: SourceCell, column: ColumnSpec, reader: CellReader) -> RecordEntry:
    """Read a value that a person has typed, to which the patterns for printed text do not apply."""
    word = column_name(spot.text)
    if word in STATES and not column.key:
        return RecordEntry(word, spot, grade="missing" if word == "missing" else "printed")
    if column.type == "range" and (interval := RangeKey.from_notation(spot.text)):
        return RecordEntry(interval, spot)
    if column.type in ("text", "list") and spot.text:
        return RecordEntry(spot.text, spot)
    if column.type == "number" and _SCIENTIFIC.fullmatch(spot.text):
        return RecordEntry(float(spot.text.replace(",", ".")), spot)
    if column.type == "choice":
        names = {column_name(str(name)): name for name in (*column.values, column.default) if name}
        if word in names:
            return RecordEntry(names[word], spot)
    bare = {"pattern": "", "part": None, "optional": column.optional or column.type == "label"}
    return read_entry(spot, column.model_copy(update=bare), reader, spot.text.replace("_", " "))
