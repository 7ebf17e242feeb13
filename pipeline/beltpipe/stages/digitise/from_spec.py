"""Take a curve's points from what its spec names: a printed table, or a formula that is sampled."""

from collections.abc import Callable, Iterator
from itertools import pairwise, takewhile
from typing import Any

from beltdata.calc.formula import evaluate
from beltdata.errors import InputError
from beltpipe.grouping import group_by
from beltpipe.paths import Edition
from beltpipe.specs.curves import CellReference, ColumnReference, ConstantReference, CurveSpec, Law, Value
from beltpipe.specs.extracted import ExtractedTable, Extraction, Row, describe
from beltpipe.specs.points import MemberPoints, Point, tidy_number

FIRST_INTERVALS = 4
MAX_HALVINGS = 8
# An interval is halved while its chord misses the law by more than this share of the value.
CHORD_TOLERANCE = 5e-4
# Few enough digits that no maths library's last ones show.
DIGITS = 10


class SpecError(InputError):
    """A curve's spec asks for what the catalogue does not have. The stage adds where."""


class DroppedError(Exception):
    """A curve rests on a table that the maker has withdrawn."""


def require_table(extraction: Extraction, name: str, columns: list[str]) -> ExtractedTable:
    if name in extraction.source.get("dropped", "").split():
        raise DroppedError(f"this edition no longer prints the table {name}")
    if name not in extraction.tables:
        raise SpecError(f"there is no table {name}. The tables are {', '.join(extraction.tables)}")
    table = extraction.tables[name]
    for column in columns:
        if column not in table.columns:
            raise SpecError(f"{name} has no column {column}. Its columns are {', '.join(table.columns)}")
    return table


def is_number(value: object) -> bool:
    return isinstance(value, int | float)


def read_table_members(spec: CurveSpec, extraction: Extraction) -> list[MemberPoints]:
    """One member for each set of parameters that has a number."""
    table = require_table(extraction, spec.table, spec.columns)
    names = [parameter.name for parameter in spec.parameters]
    usable = (row for row in table.rows if is_number(row[spec.x.name]) and row[spec.y.name] is not None)
    groups = group_by(usable, lambda r: tuple(tidy_number(r[n]) if is_number(r[n]) else r[n] for n in names))
    return [
        _member(spec, table, dict(zip(names, values, strict=True)), rows, extraction.source["edition"])
        for values, rows in groups.items()
        if any(is_number(row[spec.y.name]) for row in rows)
    ]


def _member(
    spec: CurveSpec, table: ExtractedTable, parameters: dict[str, Value], rows: list[Row], edition: str
) -> MemberPoints:
    x, y = spec.x.name, spec.y.name
    if len({row[x] for row in rows}) < len(rows):
        raise SpecError(
            f"{spec.table} has several rows for one {x} ({describe(parameters) or 'no parameters'}). "
            "List the rest of its key under `parameters`"
        )
    rows = sorted(rows, key=lambda row: row[x])
    rows = rows[next(at for at, row in enumerate(rows) if is_number(row[y])) :]
    # Nothing is drawn across a cell that holds a state, such as "consult".
    used = list(takewhile(lambda row: is_number(row[y]), rows))
    if len(used) == 1:
        note = f"The table prints one value, at {x} {used[0][x]:g}: read it there."
        return MemberPoints(parameters, "missing", note)
    keys = [table.key_of(row) for row in used]
    cells = [table.cells[key, name] for key in keys for name in spec.columns if (key, name) in table.cells]
    origins = [table.cells.get((key, y)) for key in keys]
    source = {"kind": "table", "table": table.resource["name"], "column": y}
    if earlier := {cell.edition for cell in cells} - {edition, ""}:
        source |= {"edition": min(earlier), "carried_over": True}
    return MemberPoints(
        parameters,
        "corrected" if any(cell.grade == "corrected" for cell in cells) else "printed",
        points=[
            Point(row[x], row[y], key, origin.page if origin else None, origin.line if origin else None)
            for row, key, origin in zip(used, keys, origins, strict=True)
        ],
        suspect=any(cell.suspect for cell in cells),
        above_domain="consult" if len(used) < len(rows) and rows[len(used)][y] == "consult" else "refuse",
        source=source,
    )


def sample_laws(edition: Edition, spec: CurveSpec, extraction: Extraction) -> Iterator[MemberPoints]:
    for law in spec.laws:
        inputs = {name: _resolve_input(edition, given, extraction) for name, given in law.inputs.items()}
        for parameters in _parameter_sets(spec, law, extraction):
            yield _sample_member(spec, law, parameters, inputs)


def _resolve_input(
    edition: Edition, given: float | CellReference | ConstantReference, extraction: Extraction
) -> dict[str, Any]:
    """A value, with what an auditor needs to find it."""
    if isinstance(given, ConstantReference):
        if (constant := extraction.constants.get(given.constant)) is None:
            raise SpecError(f"there is no constant {given.constant} in constants.toml")
        return {"value": constant.value, "constant": constant.name, "suspect": constant.suspect}
    if not isinstance(given, CellReference):
        return {"value": given}
    table = require_table(extraction, given.table, [given.column])
    value = next((row[given.column] for row in table.rows if table.key_of(row) == given.key), None)
    if not is_number(value):
        raise SpecError(f"{given.table} has no number under {given.column} in a row {given.key}")
    origin = table.cells.get((given.key, given.column))
    place = {"table": edition.resource(given.table), "key": given.key, "column": given.column}
    return {"value": value, **place, "suspect": bool(origin and origin.suspect)}


def _parameter_sets(spec: CurveSpec, law: Law, extraction: Extraction) -> list[dict[str, Value]]:
    if spec.interpolated is None:
        return [dict(law.parameters)]
    name = spec.interpolated.name
    if isinstance(law.at, ColumnReference):
        rows = require_table(extraction, law.at.table, [name]).rows
        own = [row for row in rows if all(row.get(key, to) == to for key, to in law.parameters.items())]
        values = [row[name] for row in own if is_number(row[name])]
    else:
        values = law.at
    return [law.parameters | {name: tidy_number(value)} for value in sorted(set(values))]


def _sample_member(
    spec: CurveSpec, law: Law, parameters: dict[str, Value], inputs: dict[str, dict[str, Any]]
) -> MemberPoints:
    known = {name: given["value"] for name, given in inputs.items()}
    known |= {name: value for name, value in parameters.items() if is_number(value)}
    low, high = (evaluate(str(end), known) for end in law.domain)
    if not low < high:
        raise SpecError(f"the law's domain, {low:g} to {high:g}, must rise")
    return MemberPoints(
        parameters,
        law.grade,
        law.note,
        _sample_adaptively(lambda x: evaluate(law.formula, known | {spec.x.name: x}), low, high),
        suspect=any(given.get("suspect") for given in inputs.values()),
        band_pct=law.band_pct,
        source={"kind": "law", "formula": law.formula, "inputs": inputs},
    )


def _sample_adaptively(law: Callable[[float], float], low: float, high: float) -> list[Point]:
    def at(x: float) -> Point:
        x = float(f"{x:.{DIGITS}g}")
        return Point(x, float(f"{law(x):.{DIGITS}g}"))

    def between(left: Point, right: Point, halvings: int) -> list[Point]:
        middle = at((left.x + right.x) / 2)
        if not halvings or abs((left.y + right.y) / 2 - middle.y) <= CHORD_TOLERANCE * abs(middle.y):
            return []
        return [*between(left, middle, halvings - 1), middle, *between(middle, right, halvings - 1)]

    first = [at(low + (high - low) * step / FIRST_INTERVALS) for step in range(FIRST_INTERVALS + 1)]
    return sorted(first + [point for ends in pairwise(first) for point in between(*ends, MAX_HALVINGS)])
