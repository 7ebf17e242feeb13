"""Tables supplied as `tables/NAME.csv` or `.xlsx` in an edition's folder, tidy or laid out as printed."""

import difflib
import re
from dataclasses import replace
from pathlib import Path

from beltdata.delimited import Delimited, RawRow, RawRows, column_name, read_rows, under_header
from beltdata.errors import InputError
from beltpipe.paths import Edition
from beltpipe.specs.edition import TableHint
from beltpipe.specs.extracted import STATES
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.corrections import Corrections
from beltpipe.stages.extract.layout.gather import gather
from beltpipe.stages.extract.layout.segments import find_segments
from beltpipe.stages.extract.numbers import Interval
from beltpipe.stages.extract.records import Reading, Record, fill_templates, read_spot
from beltpipe.stages.extract.resource import range_columns
from beltpipe.stages.extract.sources.document import Spot
from beltpipe.stages.extract.sources.transcript import Transcript, read_lines
from beltpipe.stages.extract.sources.workbook import read_workbook

METHOD = "override"
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
# What `beltdata table` writes beside the table's own columns.
_ANNOTATIONS = ("grade", "suspect", "note")
_SCIENTIFIC = re.compile(r"-?[0-9]([.,][0-9]+)?[Ee][-+][0-9]{1,2}")  # as spreadsheets write it


def find_overrides(edition: Edition) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for path in sorted((edition.folder / "tables").glob("[!.~]*")):
        name = column_name(path.stem.rpartition(".")[2])
        if path.suffix.lower() not in _SUFFIXES:
            raise InputError(f"{path}: a table must be supplied as CSV or XLSX. Convert or remove it.")
        if files.setdefault(name, path) != path:
            raise InputError(f"{path} and {files[name].name} supply the same table. Remove one.")
    return files


def read_override(
    path: Path, name: str, spec: TableSpec, reader: CellReader, errata: Corrections
) -> list[Record]:
    is_workbook = path.suffix.lower() == ".xlsx"
    lines = read_workbook(path, reader.decimal_mark) if is_workbook else read_lines(path)
    raw = RawRows([RawRow(*line) for line in lines if any(line[1])], "") if is_workbook else read_rows(path)
    stored = {
        range_columns(name)[0] if column.type == "range" else name: name
        for name, column in spec.columns.items()
        if not column.hidden
    }
    if any(len({column_name(cell) for cell in row.cells} & set(stored)) > 1 for row in raw.rows):
        table = under_header(raw, str(path), columns=stored)
        mark = (
            table.decimal_mark
            if not is_workbook and table.decimal_mark in (",", ".")
            else reader.decimal_mark
        )
        records = _tidy_records(table, stored, spec, replace(reader, decimal_mark=str(mark)))
    else:
        document = Transcript(lines, METHOD)
        segments = find_segments(document.sheets(), {name: spec}, reader.wordings)[name]
        gathered = gather(name, spec, segments, document, reader, errata, TableHint())
        records = gathered.records
        if gathered.near_misses and not records:
            raise InputError(f"{path}: {gathered.near_misses[0]}. Or use the columns {', '.join(stored)}.")
    if not records:
        raise InputError(
            f"{path} holds no rows of {name}. Lay it out as printed, or with columns {', '.join(stored)}."
        )
    return records


def _tidy_records(
    table: Delimited, stored: dict[str, str], spec: TableSpec, reader: CellReader
) -> list[Record]:
    _check_header(table, stored, spec)
    records = []
    for number, row in enumerate(table.records, 1):
        if row.extra:
            raise InputError(
                f"{table.name}, line {row.line}: {row.extra[0]!r} stands under no column. "
                "In a file separated by commas, write decimals with a point."
            )
        record: Record = {}
        for heading, name in stored.items():
            column = spec.columns[name]
            if heading in row.cells or not (column.template or column.counter):
                col = table.header.index(heading) if heading in row.cells else None
                text = row.cells.get(heading, "").removeprefix("'")
                spot = Spot(text, METHOD, f"tables/{Path(table.name).name}", None, row.line, number, col)
                record[name] = _tidy_reading(spot, column, reader)
        fill_templates(record, spec, reader)
        records.append(record)
    return records


def _check_header(table: Delimited, stored: dict[str, str], spec: TableSpec) -> None:
    ends = [
        end for name, column in spec.columns.items() if column.type == "range" for end in range_columns(name)
    ]
    for heading in table.header:
        if heading not in (*stored, *ends, *_ANNOTATIONS):
            near = difflib.get_close_matches(heading, stored, n=1, cutoff=0)
            raise InputError(f"{table.name}: there is no column {heading}. Did you mean {near[0]}?")
    for heading, name in stored.items():
        column = spec.columns[name]
        is_made = column.counter or (column.template and column.type != "choice")
        if heading not in table.header and not (column.optional or column.type == "label" or is_made):
            raise InputError(f"{table.name}: the column {heading} is absent. Add it.")


def _tidy_reading(spot: Spot, column: ColumnSpec, reader: CellReader) -> Reading:
    """A tidy cell holds the value itself, so the patterns for printed text do not apply."""
    word = column_name(spot.text)
    if word in STATES and not column.key:
        return Reading(word, spot, grade="missing" if word == "missing" else "printed")
    if column.type == "range" and (interval := Interval.from_notation(spot.text)):
        return Reading(interval, spot)
    if column.type in ("text", "list") and spot.text:
        return Reading(spot.text, spot)
    if column.type == "number" and _SCIENTIFIC.fullmatch(spot.text):
        return Reading(float(spot.text.replace(",", ".")), spot)
    if column.type == "choice":
        names = {column_name(str(name)): name for name in (*column.values, column.default) if name}
        if word in names:
            return Reading(names[word], spot)
    bare = {"pattern": "", "part": None, "optional": column.optional or column.type == "label"}
    return read_spot(spot, column.model_copy(update=bare), reader, spot.text.replace("_", " "))
