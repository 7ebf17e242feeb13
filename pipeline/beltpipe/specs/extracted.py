"""Write and read the tables, constants and errata that the extract stage keeps under `digitised/`."""

import csv
import io
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from beltpipe.folders import cell_text, csv_lines, csv_text, json_text, write_folder
from beltpipe.paths import Workspace

Row = dict[str, Any]
STATES = ("consult", "not_recommended", "not_available", "missing")
_POSITIONS = ("page", "line", "original_line", "row", "col")
NUMERIC_FIELDS = {"value": "number"} | dict.fromkeys(_POSITIONS, "integer")
INDEX, CONSTANTS, ERRATA, CELLS = "index.json", "constants.csv", "errata.csv", "cells"


@dataclass(frozen=True)
class RangeKey:
    low: float
    high: float
    low_closed: bool = True
    high_closed: bool = True

    def __str__(self) -> str:
        opening, closing = "[" if self.low_closed else "(", "]" if self.high_closed else ")"
        return f"{opening}{cell_text(self.low)}, {cell_text(self.high)}{closing}"

    def overlaps(self, other: "RangeKey") -> bool:
        """Whether the two share more than an end."""
        return min(self.high, other.high) > max(self.low, other.low)

    @classmethod
    def from_notation(cls, text: str) -> "RangeKey | None":
        """Parse text such as `[0, 10)`. Return None for any other text."""
        match = re.fullmatch(r"([\[(])(-inf|-?\d+(?:\.\d+)?), ?(inf|-?\d+(?:\.\d+)?)([\])])", text.strip())
        return cls(float(match[2]), float(match[3]), match[1] == "[", match[4] == "]") if match else None


def describe(values: Mapping[str, object]) -> str:
    """Format a row's key as messages give it: `pitch_mm 8, teeth 44`."""
    return ", ".join(f"{name} {cell_text(value)}" for name, value in values.items())


@dataclass(frozen=True)
class Origin:
    """Where one value came from, with its grade and suspect flag."""

    grade: str = "printed"
    suspect: bool = False
    erratum: str = ""
    edition: str = ""
    method: str = ""
    document: str = ""
    sha256: str = ""
    page: int | None = None
    line: int | None = None
    table: str = ""
    row: int | None = None
    col: int | None = None
    bbox: str = ""
    printed: str = ""


@dataclass(frozen=True)
class ExtractedConstant:
    name: str
    value: float
    unit: str
    section: str
    description: str
    grade: str
    suspect: bool
    note: str
    edition: str
    status: str = "stated"
    page: int | None = None
    printed: str = ""  # the number alone
    words: str = ""  # the number with the words round it
    bbox: str = ""
    line: int | None = None
    original_line: int | None = None  # in the text that the transcript was cut from


@dataclass(frozen=True)
class ErratumStatus:
    id: str
    catalogue: str
    resource: str
    key: str
    column: str
    printed: str
    corrected: str
    kind: str
    blame: str
    proof: str
    status: str


def field_names(record: type) -> list[str]:
    return [item.name for item in fields(record)]


CELL_COLUMNS = ("key", "column", *field_names(Origin))


def _format_origin(origin: Origin) -> tuple[object, ...]:
    grade, suspect, *rest = vars(origin).values()
    return grade, cell_text(suspect), *rest


def key_of(resource: Mapping[str, Any], row: Mapping[str, Any]) -> str:
    return "|".join(cell_text(row[name]) for name in resource["schema"]["primaryKey"])


@dataclass
class ExtractedTable:
    """A table and its cells' origins, held as CSV text and parsed only when asked for."""

    resource: dict[str, Any]  # as in datapackage.json, less the path and hash
    rows_csv: str
    cells_csv: str

    @classmethod
    def of(cls, resource: dict[str, Any], rows: list[Row], cells: Mapping[tuple[str, str], Origin]) -> Self:
        columns = [column["name"] for column in resource["schema"]["fields"]]
        origins = (place + _format_origin(cell) for place, cell in cells.items())
        return cls(resource, csv_text(columns, rows), csv_lines([CELL_COLUMNS, *origins]))

    @property
    def columns(self) -> list[str]:
        return [column["name"] for column in self.resource["schema"]["fields"]]

    @cached_property
    def rows(self) -> list[Row]:
        types = {column["name"]: column["type"] for column in self.resource["schema"]["fields"]}
        return [{key: _parse_value(row[key], types[key]) for key in row} for row in _parse_csv(self.rows_csv)]

    @cached_property
    def cells(self) -> dict[tuple[str, str], Origin]:
        rows = _parse_csv(self.cells_csv)
        return {(row.pop("key"), row.pop("column")): Origin(**_parse_fields(row)) for row in rows}

    def key_of(self, row: Mapping[str, Any]) -> str:
        return key_of(self.resource, row)


@dataclass
class Extraction:
    source: dict[str, str]
    tables: Mapping[str, ExtractedTable]  # by short name, as are the constants
    constants: dict[str, ExtractedConstant]
    errata: list[ErratumStatus]
    settled: list[dict[str, Any]] = field(default_factory=list)  # the doubts about constants


def write_extraction(folder: Path, extraction: Extraction) -> None:
    resources = {name: table.resource for name, table in extraction.tables.items()}
    index = {"source": extraction.source, "tables": resources}
    files = {
        INDEX: json_text(index | ({"settled": extraction.settled} if extraction.settled else {})),
        CONSTANTS: csv_text(field_names(ExtractedConstant), map(asdict, extraction.constants.values())),
        ERRATA: csv_text(field_names(ErratumStatus), map(asdict, extraction.errata)),
    }
    for name, table in extraction.tables.items():
        files |= {f"{name}.csv": table.rows_csv, f"{CELLS}/{name}.csv": table.cells_csv}
    write_folder(folder, files)


def read_index(folder: Path) -> dict[str, Any]:
    index: dict[str, Any] = json.loads((folder / INDEX).read_text(encoding="utf-8"))
    return index


def read_extraction(folder: Path) -> Extraction:
    index = read_index(folder)
    tables = {
        name: ExtractedTable(own, *(_read_text(place / f"{name}.csv") for place in (folder, folder / CELLS)))
        for name, own in index["tables"].items()
    }
    errata = [ErratumStatus(**row) for row in read_csv(folder / ERRATA)]
    return Extraction(index["source"], tables, read_constants(folder), errata, index.get("settled", []))


def read_constants(folder: Path) -> dict[str, ExtractedConstant]:
    rows = map(_parse_fields, read_csv(folder / CONSTANTS))
    return {row["name"].partition(".")[2]: ExtractedConstant(**row) for row in rows}


def read_validation(workspace: Workspace, digest: str) -> dict[str, Any] | None:
    """Return what the validate stage found, if that was of the bundle with this digest."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        found: dict[str, Any] = json.loads((workspace.reports / "validation.json").read_bytes())
        return found if found["digest"] == digest and "ok" in found else None
    return None


def _read_text(path: Path) -> str:
    return path.read_bytes().decode()


def read_csv(path: Path) -> Iterator[dict[str, str]]:
    return _parse_csv(_read_text(path))


def _parse_csv(text: str) -> Iterator[dict[str, str]]:
    return csv.DictReader(io.StringIO(text, newline=""))


def _parse_value(text: str, kind: str) -> Any:
    if not text or text in STATES or kind == "string":
        return text or None
    return int(text) if kind == "integer" else float(text)


def _parse_fields(row: dict[str, str]) -> dict[str, Any]:
    numbers = {name: _parse_value(row[name], kind) for name, kind in NUMERIC_FIELDS.items() if name in row}
    return row | numbers | {"suspect": row["suspect"] == "true"}
