"""A bundle's table as a typed frame, and its schema from the table's own declaration."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import pandera.polars as pa
import polars as pl

from beltdata import Bundle
from beltpipe.failures import Failure
from beltpipe.folders import cell_text
from beltpipe.specs.extracted import STATES
from beltpipe.stages.extract.numbers import Interval
from beltpipe.stages.extract.records import describe
from beltpipe.stages.validate.findings import Checked, Findings, failure_cases

_DTYPES: dict[str, type[pl.DataType]] = {"string": pl.String, "integer": pl.Int64, "number": pl.Float64}


@dataclass
class TableUnderTest:
    bundle: Bundle
    resource: Mapping[str, Any]

    @property
    def name(self) -> str:
        return str(self.resource["name"])

    @property
    def key(self) -> list[str]:
        return list(self.resource["schema"]["primaryKey"])

    @cached_property
    def fields(self) -> dict[str, Mapping[str, Any]]:
        return {field["name"]: field for field in self.resource["schema"]["fields"]}

    @cached_property
    def frame(self) -> pl.DataFrame:
        """A state is no number, so here it is null."""
        rows = self.bundle.table(self.name).rows
        return pl.DataFrame(
            {name: [None if row[name] in STATES else row[name] for row in rows] for name in self.fields},
            schema={name: _DTYPES[field["type"]] for name, field in self.fields.items()},
        )

    @cached_property
    def cells(self) -> dict[tuple[str, str], dict[str, Any]]:
        return {(cell["key"], cell["column"]): cell for cell in self.bundle.cells(self.name)}

    def key_of(self, row: Mapping[str, Any]) -> str:
        return "|".join(cell_text(row[name]) for name in self.key)

    def suspect_keys(self, columns: set[str]) -> set[str]:
        return {
            mark["key"] for mark in self.resource["marks"] if mark["suspect"] and mark["column"] in columns
        }

    def shown(self, row: Mapping[str, Any], column: str) -> str:
        unit = self.fields.get(column.removeprefix("other_"), {}).get("unit", "")
        return f"{cell_text(row[column])} {unit}".strip()

    def failure(self, rule: str, row: Mapping[str, Any], column: str, problem: str) -> Failure:
        key, catalogue = self.key_of(row), self.resource["catalogue"]
        cell = self.cells.get((key, column), {})
        page, edition = cell.get("page") or None, cell.get("edition", "")
        place = f"page {page}" if page else f"{cell.get('document') or ''} line {cell.get('line')}".strip()
        where = [f"{catalogue} {edition}".strip(), *([place] if cell else []), self.name.partition(".")[2]]
        box = [float(edge) for edge in (cell.get("bbox") or "").split()]
        return Failure(
            rule=rule,
            message=(
                f"{', '.join(where)}, {describe({name: row[name] for name in self.key})}: {problem} "
                f"If the print is wrong, add an erratum to validation/errata/{catalogue}.toml."
            ),
            catalogue=catalogue,
            resource=self.name,
            key=key,
            column=column,
            edition=edition,
            page=int(page) if page else None,
            bbox=(box[0], box[1], box[2], box[3]) if box else None,
            printed=cell.get("printed") or "",
        )


def check_schema(table: TableUnderTest, findings: Findings) -> None:
    columns = {}
    for name, field in table.fields.items():
        limits = field.get("constraints", {})
        bounds = (("minimum", pa.Check.ge), ("maximum", pa.Check.le))
        checks = [check(limits[word], name=word, error=word) for word, check in bounds if word in limits]
        columns[name] = pa.Column(_DTYPES[field["type"]], checks, nullable=not limits.get("required"))
    schema = pa.DataFrameSchema(columns, unique=table.key, strict=True, ordered=True)
    failures = [_schema_failure(table, case) for case in failure_cases(schema, table.frame)]
    description = "types, bounds and a unique key, as its columns are declared"
    findings.checks.append(
        Checked("schema", "schema", table.name, description, len(table.frame), len(failures))
    )
    findings.failures += failures


def _schema_failure(table: TableUnderTest, case: Mapping[str, Any]) -> Failure:
    row, column = table.frame.row(case["index"] or 0, named=True), case["column"]
    if case["check"] not in ("minimum", "maximum"):
        column = column if column in table.fields else table.key[-1]
        return table.failure("schema", row, column, "its key is empty, or is another row's too.")
    side = "below" if case["check"] == "minimum" else "above"
    bound = cell_text(table.fields[column]["constraints"][case["check"]])
    problem = (
        f"{column} {table.shown(row, column)} is {side} {bound}, "
        f"the bound in raw/{table.resource['catalogue']}/tables.toml."
    )
    return table.failure("bounds", row, column, problem)


def check_ranges(table: TableUnderTest, findings: Findings) -> None:
    for name, column in table.resource["ranges"].items():
        failures = [
            table.failure("ranges", row, f"min_{name}" if row[f"min_{name}"] is not None else column, problem)
            for row, problem in _range_faults(table, column)
        ]
        description = "a range runs upward, and ranges share no more than an end"
        findings.checks.append(
            Checked(column, "rule", table.name, description, len(table.frame), len(failures))
        )
        findings.failures += failures


def _range_faults(table: TableUnderTest, column: str) -> Iterator[tuple[Mapping[str, Any], str]]:
    ranged = [
        (row, span) for row in table.frame.to_dicts() if (span := Interval.from_notation(row[column] or ""))
    ]
    yield from ((row, f"the range {span} runs downward.") for row, span in ranged if span.low > span.high)
    others = [name for name in table.key if name != column]
    for (first, ours), (second, theirs) in combinations(ranged, 2) if column in table.key else ():
        overlap = min(ours.high, theirs.high) > max(ours.low, theirs.low)
        if overlap and all(first[name] == second[name] for name in others):
            yield second, f"the range {theirs} overlaps {ours}, but ranges may share no more than an end."
