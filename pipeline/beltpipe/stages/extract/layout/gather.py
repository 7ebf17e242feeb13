"""One tidy table's records, gathered from all its printed tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from beltpipe.specs.edition import TableHint
from beltpipe.specs.tables import Scalar, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.corrections import Corrections
from beltpipe.stages.extract.layout.body import read_segment
from beltpipe.stages.extract.layout.header import HeaderError
from beltpipe.stages.extract.layout.segments import Segment, row_words
from beltpipe.stages.extract.records import Record, has_values, values_of
from beltpipe.stages.extract.sources.document import Surroundings, filled


@dataclass
class Gathered:
    records: list[Record] = field(default_factory=list)
    # Printed tables that begin like this one but do not read as it, each with the reason.
    near_misses: list[str] = field(default_factory=list)
    # Printed tables that read as this one, but perhaps not in full, each with the reason.
    doubts: dict[str, str] = field(default_factory=dict)


def gather(
    name: str,
    spec: TableSpec,
    segments: Sequence[Segment],
    document: Surroundings,
    reader: CellReader,
    corrections: Corrections,
    hint: TableHint,
) -> Gathered:
    def is_wanted(table: str, page: int | None) -> bool:
        return table not in hint.ignore and (not hint.pages or page is None or page in hint.pages)

    gathered = Gathered()
    headers: set[str] = set()
    unread: list[tuple[Segment, HeaderError]] = []
    for segment in segments:
        if not is_wanted(segment.name, segment.rows[0][0].page):
            continue
        rows = [row for row in segment.rows if is_wanted(row[0].table, row[0].page)]
        kept = replace(segment, rows=rows, joints=[joint for joint in segment.joints if joint < len(rows)])
        try:
            records = read_segment(corrections.mend_cells(name, kept), spec, reader, document)
        except HeaderError as error:
            gathered.near_misses.append(f"{segment.name} begins like it, but {error}")
            unread.append((segment, error))
            continue
        gathered.records += records
        if records:
            headers.add(_corner(segment))
            gathered.doubts |= {
                piece: why for piece, why in segment.doubts.items() if piece not in hint.ignore
            }
    # What begins just as a part that was read is no look-alike.
    for segment, cause in unread:
        if _corner(segment) in headers and not spec.headerless:
            gathered.doubts[segment.name] = str(cause)
    _mark_lost(gathered.records, spec)
    return gathered


def _corner(segment: Segment) -> str:
    return row_words(filled(segment.rows[0])[:2])


def _mark_lost(records: list[Record], spec: TableSpec) -> None:
    """A column that a transcript has lost in every row is `missing`, where the spec expects that."""
    for name in spec.columns if spec.lost else ():
        readings = [record[name] for record in records if name in record]
        if all(reading.expected and reading.spot.method == "transcript" for reading in readings):
            for record, reading in zip(records, readings, strict=False):
                record[name] = replace(reading, value="missing", expected="", grade="missing")


def part_name(table: str, part: dict[str, Scalar]) -> str:
    return " ".join([table, *map(str, part.values())])


def absent_parts(spec: TableSpec, records: Sequence[Record]) -> Iterator[tuple[dict[str, Scalar], int]]:
    """Each expected part that has too few rows, and how many it has."""
    for part in spec.parts or [{}]:
        count = sum(has_values(record, part) for record in records)
        if count < spec.min_rows:
            yield part, count


def home_of(record: Record, spec: TableSpec) -> str:
    """The printed table that holds the record's values."""
    return next(
        (r.spot.table for name, r in reversed(record.items()) if not spec.source_of(name).is_context), ""
    )


def printed_twice(records: Sequence[Record], spec: TableSpec) -> Iterator[tuple[str, str]]:
    """Pairs of printed tables where most of the second's keys are the first's too."""
    key = [name for name in spec.key if not spec.columns[name].counter]
    keys: dict[str, set[object]] = {}
    for record in (record for record in records if None not in values_of(record, key)):
        keys.setdefault(home_of(record, spec), set()).add(values_of(record, key))
    tables = list(keys)
    for index, later in enumerate(tables):
        for earlier in tables[:index]:
            shared = len(keys[earlier] & keys[later])
            if 2 * shared > len(keys[later]) and 2 * shared > len(keys[earlier]):
                yield earlier, later


def merge_repeats(
    records: Sequence[Record], spec: TableSpec
) -> tuple[list[Record], list[tuple[Record, Record]]]:
    """Keep one of the rows that agree in key and values. Also returns the pairs that agree in key alone."""
    compared = [name for name, column in spec.columns.items() if column.type != "label"]
    merged = {name for name, column in spec.columns.items() if column.merged and column.type != "label"}
    kept: dict[object, Record] = {}
    clashes = []
    for record in records:
        first = kept.setdefault(values_of(record, spec.key), record)
        # Twins under one merged cell are rather a sign that the second has lost its own.
        is_twin = first is not record and any(
            first[name].spot is record[name].spot for name in merged & {*first} & {*record}
        )
        if is_twin or values_of(first, compared) != values_of(record, compared):
            clashes.append((first, record))
    return list(kept.values()), clashes
