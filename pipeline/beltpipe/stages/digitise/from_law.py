"""Sample a curve's points from a formula in its spec, more densely where it bends."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from beltdata.calc.formula import evaluate
from beltpipe.paths import Edition
from beltpipe.specs.curves import CellReference, ColumnReference, ConstantReference, CurveSpec, Law, Value
from beltpipe.specs.extracted import Extraction
from beltpipe.specs.points import MemberPoints, Point, tidy_number
from beltpipe.stages.digitise.from_table import SpecError, is_number, require_table

FIRST_INTERVALS = 4
MAX_HALVINGS = 8
# An interval is halved while its chord misses the law by more than this share of the value.
CHORD_TOLERANCE = 5e-4
# Few enough digits that no maths library's last ones show.
DIGITS = 10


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
