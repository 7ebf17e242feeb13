"""Tables supplied as `tables/NAME.csv` or `.xlsx` in an edition's folder, tidy or laid out as printed."""

import difflib
from dataclasses import replace
from pathlib import Path

from beltdata.errors import InputError
from beltdata.text.delimited import Delimited, RawRow, RawRows, column_name, read_rows, under_header
from beltpipe.paths import Edition
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.corrections import Corrections
from beltpipe.stages.extract.parts.search import PartSearch
from beltpipe.stages.extract.records import Record, fill_templates, read_typed
from beltpipe.stages.extract.resource import range_columns
from beltpipe.stages.extract.rows.part_reader import PartReader
from beltpipe.stages.extract.sources.document import SourceCell
from beltpipe.stages.extract.sources.transcript import Transcript, read_lines, read_workbook

METHOD = "override"
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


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
    stored = {range_columns(k)[0] if own.type == "range" else k: k for k, own in spec.shown_columns.items()}
    if any(len({column_name(cell) for cell in row.cells} & set(stored)) > 1 for row in raw.rows):
        table = under_header(raw, str(path), columns=stored)
        if not is_workbook and table.decimal_mark in (",", "."):
            reader = replace(reader, decimal_mark=str(table.decimal_mark))
        records = _tidy_records(table, stored, spec, reader)
    else:
        parts = PartReader(
            name, PartSearch(Transcript(lines, METHOD), {name: spec}, reader), errata
        ).read_all()
        records = [record for part in parts for record in part.records]
        if parts and not records:
            cause = f"{parts[0].part.name} begins like it, but {parts[0].why}"
            raise InputError(f"{path}: {cause}. Or use the columns {', '.join(stored)}.")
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
                spot = SourceCell(
                    text, METHOD, f"tables/{Path(table.name).name}", None, row.line, number, col
                )
                record[name] = read_typed(spot, column, reader)
        fill_templates(record, spec, reader)
        records.append(record)
    return records


def _check_header(table: Delimited, stored: dict[str, str], spec: TableSpec) -> None:
    """Other columns are passed over, unless one looks like a slip for a column that is absent."""
    absent = [heading for heading in stored if heading not in table.header]
    ranges = (range_columns(name) for name, column in spec.columns.items() if column.type == "range")
    known = {*stored, *(end for ends in ranges for end in ends)}
    for heading in (heading for heading in table.header if heading not in known):
        if near := difflib.get_close_matches(heading, absent, n=1):
            raise InputError(f"{table.name}: there is no column {heading}. Did you mean {near[0]}?")
    for heading, name in stored.items():
        column = spec.columns[name]
        is_made = column.counter or (column.template and column.type != "choice")
        if heading not in table.header and not (column.optional or column.type == "label" or is_made):
            raise InputError(f"{table.name}: the column {heading} is absent. Add it.")
