"""Check a bundle's tables against their declarations: unique keys, bounds, and ranges that do not overlap."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import polars as pl

from beltdata import Bundle
from beltpipe.failures import Failure
from beltpipe.folders import cell_text
from beltpipe.grouping import group_by
from beltpipe.specs.extracted import STATES, RangeKey, describe, key_of
from beltpipe.stages.validate import schemas
from beltpipe.stages.validate.findings import Checked, Findings

_DTYPES: dict[str, type[pl.DataType]] = {"string": pl.String, "integer": pl.Int64, "number": pl.Float64}


@dataclass
class TableUnderTest:
    bundle: Bundle
    resource: Mapping[str, Any]

    def __post_init__(self) -> None:
        self.name: str = self.resource["name"]
        self.key: list[str] = self.resource["schema"]["primaryKey"]
        self.fields: dict[str, Any] = {field["name"]: field for field in self.resource["schema"]["fields"]}

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The table's rows, with None for a state such as `consult`."""
        rows = self.bundle.table(self.name).rows
        return [{name: None if cell in STATES else cell for name, cell in row.items()} for row in rows]

    @cached_property
    def frame(self) -> pl.DataFrame:
        types = {name: _DTYPES[field["type"]] for name, field in self.fields.items()}
        return pl.DataFrame({name: [row[name] for row in self.rows] for name in types}, schema=types)

    @cached_property
    def cells(self) -> dict[tuple[str, str], dict[str, Any]]:
        return {(cell["key"], cell["column"]): cell for cell in self.bundle.cells(self.name)}

    def limits(self, column: str) -> dict[str, Any]:
        return dict(self.fields[column].get("constraints", {}))

    def key_of(self, row: Mapping[str, Any]) -> str:
        return key_of(self.resource, row)

    def suspect_keys(self, columns: set[str]) -> set[str]:
        return {own["key"] for own in self.resource["marks"] if own["suspect"] and own["column"] in columns}

    def shown(self, row: Mapping[str, Any], column: str) -> str:
        unit = self.fields.get(column.removeprefix("other_"), {}).get("unit", "")
        return f"{cell_text(row[column])} {unit}".strip()

    def failure(self, rule: str, row: Mapping[str, Any], column: str, problem: str) -> Failure:
        key, catalogue = self.key_of(row), self.resource["catalogue"]
        cell = self.cells.get((key, column), {})
        page, edition = cell.get("page") or None, cell.get("edition", "")
        place = f"page {page}" if page else f"{cell.get('document') or ''} line {cell.get('line')}".strip()
        where = [f"{catalogue} {edition}".strip(), *([place] if cell else []), self.name.partition(".")[2]]
        where.append(describe({name: row[name] for name in self.key}))
        cure = f"If the print is wrong, add an erratum to validation/errata/{catalogue}.toml."
        box: Any = tuple(map(float, (cell.get("bbox") or "").split())) or None
        about = (key, column, edition, page and int(page), box, cell.get("printed") or "")
        return Failure(rule, f"{', '.join(where)}: {problem} {cure}", catalogue, self.name, *about)


def check_schemas(tables: Sequence[TableUnderTest], findings: Findings) -> None:
    failures = [*_check_keys(tables), *_check_bounds(tables)]
    description = "types, bounds and a unique key, as its columns are declared"
    for table in tables:
        own = [failure for failure in failures if failure.resource == table.name]
        findings.add(Checked("schema", "schema", table.name, description, len(table.rows), len(own)), own)


def _check_keys(tables: Sequence[TableUnderTest]) -> Iterator[Failure]:
    rows, keys = [], []
    for table in tables:
        required = [name for name in table.fields if table.limits(name).get("required")]
        for row in table.rows:
            rows.append((table, row))
            is_whole = all(row[name] is not None for name in required)
            keys.append([f"{table.name}|{table.key_of(row)}" if is_whole else None])
    for table, row in (rows[at] for at in schemas.find_faults(schemas.KEYS, keys)):
        yield table.failure("schema", row, table.key[-1], "its key is empty, or is another row's too.")


def _check_bounds(tables: Sequence[TableUnderTest]) -> Iterator[Failure]:
    cells = [
        (table, row, column, limits)
        for table in tables
        for column, field in table.fields.items()
        if field["type"] != "string" and (limits := table.limits(column))
        for row in table.rows
    ]
    values = ((row[column], limits.get("minimum"), limits.get("maximum")) for _, row, column, limits in cells)
    for at, bound in schemas.find_faults(schemas.CELLS, values).items():
        table, row, column, limits = cells[at]
        problem = (
            f"{column} {table.shown(row, column)} is {'below' if bound == 'minimum' else 'above'} "
            f"{cell_text(limits[bound])}, the bound in raw/{table.resource['catalogue']}/tables.toml."
        )
        yield table.failure("bounds", row, column, problem)


def check_ranges(table: TableUnderTest, findings: Findings) -> None:
    for name, column in table.resource["ranges"].items():
        failures = [
            table.failure("ranges", row, f"min_{name}" if row[f"min_{name}"] is not None else column, problem)
            for row, problem in _find_range_faults(table, column)
        ]
        description = "a range runs upward, and ranges share no more than an end"
        check = Checked(column, "rule", table.name, description, len(table.rows), len(failures))
        findings.add(check, failures)


def _find_range_faults(table: TableUnderTest, column: str) -> Iterator[tuple[Mapping[str, Any], str]]:
    others = [name for name in table.key if name != column]
    spans = [(row, span) for row in table.rows if (span := RangeKey.from_notation(row[column] or ""))]
    yield from ((row, f"the range {span} runs downward.") for row, span in spans if span.low > span.high)
    groups = group_by(spans, lambda own: tuple(own[0][name] for name in others))
    for group in groups.values() if column in table.key else ():
        for (_, ours), (second, theirs) in combinations(group, 2):
            if ours.overlaps(theirs):
                yield second, f"the range {theirs} overlaps {ours}, but ranges may share no more than an end."
