"""From checked records to a tidy table, its Table Schema, and the origin of each value."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs.extracted import STATES, ExtractedTable, Origin, RangeKey, Row, describe, key_of
from beltpipe.specs.phrases import plain
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import Value
from beltpipe.stages.extract.records import Record, RecordEntry
from beltpipe.stages.extract.rows.part_reader import ReadPart
from beltpipe.stages.extract.sources.files import sha256_of

_METHOD_NOTES = {
    "ocr": "Read by OCR.",
    "override": "Supplied in a file by the data engineer.",
    "hint": "Given in edition.toml by the data engineer.",
}


def range_columns(name: str) -> tuple[str, str, str]:
    """A range is stored as its interval, and its two ends as numbers."""
    return f"{name.rpartition('_')[0] or name}_range", f"min_{name}", f"max_{name}"


def _describe_fields(name: str, column: ColumnSpec) -> list[dict[str, Any]]:
    def described(stored_name: str, kind: str, required: bool) -> dict[str, Any]:
        bounds = {"minimum": column.min, "maximum": column.max} if kind != "string" else {}
        limits: dict[str, Any] = {word: bound for word, bound in bounds.items() if bound is not None}
        if kind == "integer":
            limits = {word: int(bound) for word, bound in limits.items()}
        extras = {
            "description": column.description,
            "unit": column.unit,
            "label": column.type == "label",
            "constraints": limits | ({"required": True} if required else {}),
        }
        return {"name": stored_name, "type": kind} | {word: given for word, given in extras.items() if given}

    if column.type == "range":
        interval, *ends = range_columns(name)
        return [described(interval, "string", column.key), *(described(end, "number", False) for end in ends)]
    return [described(name, column.type if column.type in ("number", "integer") else "string", column.key)]


def describe_table(edition: Edition, name: str, spec: TableSpec) -> dict[str, Any]:
    """A table's resource descriptor, with its Table Schema."""
    shown = spec.shown_columns
    ranges = {name: range_columns(name)[0] for name, column in shown.items() if column.type == "range"}
    return {
        "name": edition.resource(name),
        "catalogue": edition.catalogue,
        "title": spec.title,
        "section": spec.section,
        "ranges": ranges,
        "lists": {column.item: name for name, column in shown.items() if column.item},
        "marks": [],
        "schema": {
            "fields": [field for name, column in shown.items() for field in _describe_fields(name, column)],
            "primaryKey": [ranges.get(name, name) for name in spec.key],
            "missingValues": ["", *STATES],
        },
    }


def _to_stored_columns(name: str, column: ColumnSpec, value: Value) -> Row:
    if column.type != "range":
        return {name: value}
    ends = (value.low, value.high) if isinstance(value, RangeKey) else (math.inf, math.inf)
    values = (value and str(value), *(end if math.isfinite(end) else None for end in ends))
    return dict(zip(range_columns(name), values, strict=True))


def stored_value(value: Value) -> int | float | str | None:
    return str(value) if isinstance(value, RangeKey) else value


def stored_row(record: Record, spec: TableSpec) -> Row:
    shown = (name for name in spec.shown_columns if name in record)
    parts = (_to_stored_columns(name, spec.columns[name], record[name].value) for name in shown)
    return {stored: value for part in parts for stored, value in part.items()}


def key_text(record: Record, spec: TableSpec) -> str:
    return "|".join(cell_text(record[name].value) for name in spec.key if name in record)


def describe_parts(parts: Sequence[ReadPart]) -> list[dict[str, Any]]:
    """The printed tables by the keys that their captions give. Halves and reprints count as one."""
    described: dict[str, dict[str, Any]] = {}
    for read in (read for read in parts if read.state in ("used", "reprint")):
        key = {name: stored_value(value) for name, value in read.keys.items()}
        caption = " / ".join(dict.fromkeys(plain(caption.spot.text) for caption in read.captions.values()))
        own = described.setdefault(describe(key), {"key": key, "pages": [], "rows": 0, "caption": caption})
        own["pages"] = sorted({*own["pages"], *read.part.pages})
        own["rows"] += len(read.records) * (read.state == "used")
    return list(described.values())


def _describe_origin(entry: RecordEntry, edition: Edition, supplied: Mapping[str, Any]) -> Origin:
    spot = entry.spot
    return Origin(
        grade=entry.grade,
        suspect=entry.suspect,
        erratum=entry.erratum,
        edition=edition.label,
        method=spot.method,
        **(supplied if spot.method == "override" else {}),
        page=spot.page,
        line=spot.line,
        table=spot.table,
        row=spot.row,
        col=spot.col,
        bbox=" ".join(f"{edge:.1f}" for edge in spot.bbox or ()),
        printed=" ".join((spot.misprint if spot.erratum else spot.text).split()),
    )


def tidy_table(
    edition: Edition,
    name: str,
    spec: TableSpec,
    records: Sequence[Record],
    file: Path | None,
    notes: Mapping[str, str],
) -> ExtractedTable:
    """Build the rows, schema and origins. `file` is any that supplies rows, and `notes` are by erratum."""
    resource, rows, cells = describe_table(edition, name, spec), [], {}
    shown = spec.shown_columns
    supplied = {"document": f"tables/{file.name}", "sha256": sha256_of(file)} if file else {}
    origins: dict[int, Origin] = {}  # many records share an entry
    for record in records:
        parts = {name: _to_stored_columns(name, column, record[name].value) for name, column in shown.items()}
        row = {stored: value for part in parts.values() for stored, value in part.items()}
        rows.append(row)
        key = key_of(resource, row)
        for column_name, part in parts.items():
            entry, column = record[column_name], shown[column_name]
            note = spec.lost if entry.grade == "missing" else notes.get(entry.erratum, "")
            note = " ".join(filter(None, (note, _METHOD_NOTES.get(entry.spot.method))))
            for stored in (stored for stored, value in part.items() if value is not None):
                if not column.counter:
                    if id(entry) not in origins:
                        origins[id(entry)] = _describe_origin(entry, edition, supplied)
                    cells[key, stored] = origins[id(entry)]
                if note and column.type != "label":
                    mark = {"key": key, "column": stored, "grade": entry.grade, "suspect": entry.suspect}
                    resource["marks"].append(mark | {"note": note})
    return ExtractedTable.of(resource, rows, cells)
