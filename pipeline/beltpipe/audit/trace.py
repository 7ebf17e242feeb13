"""Where a number came from: a table's cell, a constant, or a point on a curve."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from beltdata import Curve, InputError, NoValueError
from beltdata.spelling import suggest
from beltdata.spline import Member
from beltpipe.audit.origins import cell_origin, constant_origin, member_origin
from beltpipe.audit.question import Question
from beltpipe.views.contents import Contents, Record


def trace(contents: Contents, question: Question, as_curve: bool = False) -> Record:
    """Where a table and a curve share the name, a printed row answers before the curve does."""
    name = question.name
    is_curve = name in contents.curves
    if as_curve and not is_curve:
        raise InputError(f"{name} is not a curve. Leave out --curve.")
    if name in contents.tables and not as_curve:
        try:
            return {"kind": "table", "values": _trace_row(contents, question)}
        except NoValueError:
            if not (is_curve and question.keys.keys() == _inputs(contents.bundle.curve(name))):
                raise
    if is_curve:
        return {"kind": "curve", **_trace_curve(contents, question)}
    if question.keys or question.columns:
        raise InputError(f"{name} is a constant. Give its name alone.")
    return {"kind": "constant", "values": [trace_constant(contents, name)]}


def _trace_row(contents: Contents, question: Question) -> list[Record]:
    table = contents.bundle.table(question.name)
    for column in (column for column in question.columns if column not in table.fields):
        raise InputError(f"{table.name} has no column {column}. {suggest(column, table.columns)}")
    row = table.lookup(**question.for_table(contents))
    values = [
        name
        for name, field in table.fields.items()
        if name not in table.primary_key and not field.get("label")
    ]
    return [
        trace_cell(contents, table.name, row.key, column)
        for column in question.columns or values or table.columns
    ]


def trace_cell(contents: Contents, name: str, key: str, column: str) -> Record:
    table = contents.bundle.table(name)
    row = next(row for row in table.rows if row.key == key)
    source, mark = cell_origin(contents, name, key, column), row.mark(column)
    erratum = (source["catalogue"], source.get("erratum"))
    return {
        "resource": name,
        "key": {part: row[part] for part in table.primary_key},
        "column": column,
        "value": row[column],
        "unit": table.fields[column].get("unit", ""),
        **mark._asdict(),
        "source": source | {"section": table.section},
        "erratum": next(
            (item for item in contents.errata if (item["catalogue"], item["id"]) == erratum), None
        ),
    }


def trace_constant(contents: Contents, name: str) -> Record:
    told = {
        word: contents.constants[name][word]
        for word in ("value", "unit", "description", "grade", "suspect", "note")
    }
    place = {"resource": name, "key": {}, "column": ""}
    return place | told | {"source": constant_origin(contents, name), "erratum": None}


def _inputs(curve: Curve) -> set[str]:
    return {curve.x_name, *curve.parameters}


def _trace_curve(contents: Contents, question: Question) -> Record:
    curve = contents.bundle.curve(question.name)
    parameters = question.for_curve(contents)
    x = parameters.pop(curve.x_name, None)
    line = curve.member(**parameters)
    if x is None or set(question.columns) - {curve.y_name}:
        raise InputError(
            f"{curve.name} is a curve. Give {curve.x_name}=VALUE, from {line.start:g} to {line.end:g}."
        )
    reading = curve.read(x, **parameters)
    members = [line] if isinstance(line, Member) else _neighbours(curve, parameters)
    return {
        "at": {curve.x_name: x, **parameters},
        "reading": reading._asdict() | {"name": curve.y_name, "unit": curve.y_unit},
        "members": [_trace_member(contents, curve, member, x) for member in members],
        "values": _unique([value for member in members for value in _values_behind(contents, member, x)]),
    }


def _unique(values: list[Record]) -> list[Record]:
    return [value for at, value in enumerate(values) if value not in values[:at]]


def _neighbours(curve: Curve, parameters: Record) -> list[Member]:
    """The two members that a value between them is interpolated from."""
    graded = next(name for name, how in curve.parameters.items() if how != "none")
    found = {}
    for level in {member.parameters[graded] for member in curve.members if graded in member.parameters}:
        try:
            if isinstance(line := curve.member(**parameters | {graded: level}), Member):
                found[level] = line
        except NoValueError:
            continue
    levels = sorted(found)
    upper = bisect_left(levels, parameters[graded])
    return [found[level] for level in levels[upper - 1 : upper + 1]]


def _nearest(member: Member, x: float) -> list[int]:
    """The point at `x`, or else the one on each side of it."""
    points = sorted((point[0], at) for at, point in enumerate(member.document.get("points", ())))
    above = bisect_left(points, (x, 0))
    is_exact = above < len(points) and points[above][0] == x
    return [at for _, at in points[above if is_exact else max(above - 1, 0) : above + 1]]


def _trace_member(contents: Contents, curve: Curve, member: Member, x: float) -> Record:
    source, nearest = member_origin(contents, curve.name, dict(member.document)), _nearest(member, x)
    if positions := member.document["source"].get("positions"):
        source["positions"] = [positions[at] for at in nearest]
    return {
        "parameters": member.parameters,
        "value": member.value(x),
        "grade": member.grade,
        "domain": [member.start, member.end],
        "fit": member.document.get("fit", {}),
        "points": [member.document["points"][at] for at in nearest],
        "source": source,
    }


def _values_behind(contents: Contents, member: Member, x: float) -> Iterator[Record]:
    source: dict[str, Any] = member.document["source"]
    if source["kind"] == "table":
        for at in _nearest(member, x):
            yield trace_cell(contents, source["table"], source["keys"][at], source["column"])
    for given in source.get("inputs", {}).values():
        if "table" in given:
            yield trace_cell(contents, given["table"], given["key"], given["column"])
        elif "constant" in given:
            yield trace_constant(contents, given["constant"])
