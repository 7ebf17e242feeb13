"""Many cases from one delimited file. A bad row does not stop the others."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from beltdata.bundle import Bundle
from beltdata.calc.fields import Number
from beltdata.calc.method import Method
from beltdata.calc.result import Result, failure_details
from beltdata.delimited import Delimited, Record, read_delimited, to_csv
from beltdata.errors import InputError
from beltdata.spelling import suggest

# Columns that label a row, and are passed through.
LABELS = ("name", "case", "id", "label", "note", "notes", "comment", "remarks", "description")


class Row(NamedTuple):
    line: int
    labels: dict[str, str]
    result: Result | None
    error: str = ""

    def to_dict(self) -> dict[str, Any]:
        return (self.result.to_dict() if self.result else {"error": self.error}) | self.place()

    def place(self) -> dict[str, Any]:
        return {"line": self.line, **self.labels}


def run_batch(
    method: Method[..., Result], path: str, shared: Mapping[str, Any], bundle: Bundle
) -> Iterator[Row]:
    """`shared` holds inputs for the rows that leave them empty."""
    fields = method.case.fields
    table = read_delimited(path, columns=fields)
    names = {column: name for column in table.header if (name := method.case.name_of(column))}
    for column in table.header:
        if column not in names and column not in LABELS:
            cure = f"Name a column of remarks {' or '.join(LABELS[:5])}. {suggest(column, fields)}"
            raise InputError(f"{path}: the column {column[:60]} is not an input. {cure}")
    if not table.records:
        raise InputError(f"{path} has a header but no cases. Add a row for each.")
    numeric = {column for column, name in names.items() if isinstance(fields[name], Number)}
    for record in table.records:
        labels = {column: record.cells[column] for column in LABELS if column in record.cells}
        try:
            given = {
                name: table.number(record, column) if column in numeric else record.cells[column]
                for column, name in names.items()
                if record.cells[column]
            }
            yield Row(record.line, labels, _calculated(method, table, record, {**shared, **given}, bundle))
        except InputError as error:
            yield Row(record.line, labels, None, str(error))


def _calculated(
    method: Method[..., Result], table: Delimited, record: Record, inputs: Mapping[str, Any], bundle: Bundle
) -> Result:
    try:
        if record.extra:
            raise InputError(
                "it has more cells than the header. Between commas, the decimal mark is a point."
            )
        return method.calculate(inputs, bundle)
    except InputError as error:
        raise InputError(f"{table.name}, line {record.line}: {error}") from None


def as_csv(method: Method[..., Result], rows: Iterable[Row]) -> str:
    """A column for each result that any row has."""
    lines = [
        row.place() | (_cells(row.result) if row.result else {"ok": "false", "error": row.error})
        for row in rows
    ]
    present = {column for line in lines for column in line}
    values = [name for name in method.result.steps if name in present]
    labels = [label for label in LABELS if label in present]
    header = ["line", *labels, "ok", "grade", *values, "failed", "warnings", "error", "bundle"]
    return to_csv([header, *([line.get(column) for column in header] for line in lines)])


def _cells(result: Result) -> dict[str, Any]:
    cells = {name: _cell(value) for name, value in (*result.results.items(), ("ok", result.ok))}
    return cells | {
        "grade": result.grade.value,
        "failed": failure_details(result),
        "warnings": " ".join(result.warnings),
        "bundle": result.bundle_version or result.bundle_digest,
    }


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return "; ".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else value
