"""Trace a number to its source: a cell, a constant, a point on a curve or in a zone, or a procedure."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from beltdata import Curve, Grade, InputError, NoValueError, Procedure, Use
from beltdata.reader.spline import Member
from beltdata.reader.zones import ChartZone
from beltdata.text.spelling import suggest
from beltpipe.audit.arguments import Question
from beltpipe.audit.provenance import (
    get_cell_origin,
    get_constant_origin,
    get_member_origin,
    locate_in_original,
)
from beltpipe.views.contents import CONSTANTS, Contents, Record


def trace(
    contents: Contents, question: Question, as_curve: bool = False, as_procedure: bool = False
) -> Record:
    """Answer a question with a record. Where a table and a curve share the name, a printed row wins."""
    name = question.name
    is_curve = name in contents.curves
    if as_curve and not is_curve:
        raise InputError(f"{name} is not a curve. Leave out --curve.")
    if as_procedure and name not in contents.procedures:
        raise InputError(f"{name} is not a procedure. Leave out --procedure.")
    if as_procedure or name not in contents.tables | contents.curves | contents.zones | contents.constants:
        return {"kind": "procedure", **_trace_procedure(contents, question)}
    if name in contents.zones and not as_curve and _asks_for_zones(contents, question):
        return {"kind": "zones", **trace_zones(contents, question)}
    if name in contents.tables and not as_curve:
        try:
            return {"kind": "table", "values": trace_row(contents, question)}
        except NoValueError:
            if not (is_curve and question.keys.keys() == _list_inputs(contents.bundle.curve(name))):
                raise
    if is_curve:
        return {"kind": "curve", **trace_curve(contents, question)}
    if question.keys or question.columns:
        raise InputError(f"{name} is a constant. Give its name alone.")
    return {"kind": "constant", "values": [trace_constant(contents, name)]}


def _asks_for_zones(contents: Contents, question: Question) -> bool:
    """Tell by the keys whether a name means the chart, or a table or curve that shares it."""
    chart = contents.bundle.zones(question.name)
    is_shared = question.name in contents.tables or question.name in contents.curves
    return not is_shared or question.keys.keys() in (set(), {chart.x.name, chart.y.name})


def _trace_procedure(contents: Contents, question: Question) -> Record:
    """Return a procedure's definition and, given inputs, its result and all the data behind that."""
    procedure = contents.bundle.procedure(question.name)
    if question.columns:
        raise InputError(f"{question.name} is a procedure. Give its inputs as name=value, or its name alone.")
    traced: Record = {"procedure": procedure.document, "values": [], "members": [], "zones": []}
    if question.keys:
        result = procedure.calculate(question.keys)
        traced["result"] = result.to_dict()
        for behind in (_trace_use(contents, use, procedure) for use in result.used):
            for part in ("values", "members", "zones"):
                traced[part] = drop_repeats([*traced[part], *behind.get(part, ())])
    return traced


def _trace_use(contents: Contents, use: Use, procedure: Procedure) -> Record:
    if not use.at:
        return {"values": [trace_constant(contents, use.resource)]}
    if column := procedure.column_of(use):
        rows = contents.bundle.table(use.resource).rows
        key = next(row.key for row in rows if dict(use.at).items() <= row.items())
        return {"values": [trace_cell(contents, use.resource, key, column)]}
    question = Question(use.resource, {name: str(value) for name, value in use.at}, [])
    return (trace_zones if use.low is None else trace_curve)(contents, question)


def _list_inputs(curve: Curve) -> set[str]:
    return {curve.x_name, *curve.parameters}


def trace_curve(contents: Contents, question: Question) -> Record:
    curve = contents.bundle.curve(question.name)
    parameters = question.for_curve(contents)
    x = parameters.pop(curve.x_name, None)
    line = curve.member(**parameters)
    if x is None or set(question.columns) - {curve.y_name}:
        raise InputError(
            f"{curve.name} is a curve. Give {curve.x_name}=VALUE, from {line.start:g} to {line.end:g}."
        )
    reading = curve.read(x, **parameters)
    members = [line] if isinstance(line, Member) else _find_neighbours(curve, parameters)
    return {
        "at": {curve.x_name: x, **parameters},
        "reading": reading._asdict() | {"name": curve.y_name, "unit": curve.y_unit},
        "members": [_trace_member(contents, curve, member, x) for member in members],
        "values": drop_repeats([value for member in members for value in _trace_inputs(contents, member, x)]),
    }


def _find_neighbours(curve: Curve, parameters: Record) -> list[Member]:
    """Return the two members of a family that a value between them is interpolated from."""
    graded = next(name for name, how in curve.parameters.items() if how != "none")
    found = {}
    for level in {member.parameters[graded] for member in curve.members if graded in member.parameters}:
        with suppress(NoValueError):
            if isinstance(line := curve.member(**parameters | {graded: level}), Member):
                found[level] = line
    levels = sorted(found)
    upper = bisect_left(levels, parameters[graded])
    return [found[level] for level in levels[upper - 1 : upper + 1]]


def _find_nearest_points(member: Member, x: float) -> list[int]:
    """Return the index of the member's point at `x`, or else of the one on each side of it."""
    points = sorted((point[0], at) for at, point in enumerate(member.document.get("points", ())))
    above = bisect_left(points, (x, 0))
    is_exact = above < len(points) and points[above][0] == x
    return [at for _, at in points[above if is_exact else max(above - 1, 0) : above + 1]]


def _trace_member(contents: Contents, curve: Curve, member: Member, x: float) -> Record:
    source = get_member_origin(contents, curve.name, dict(member.document))
    nearest = _find_nearest_points(member, x)
    if positions := member.document["source"].get("positions"):
        source["positions"] = [positions[at] for at in nearest]
    return {
        "parameters": member.parameters,
        "value": member.value(x),
        "grade": member.grade,
        "domain": [member.start, member.end],
        "fit": member.document.get("fit", {}),
        "points": [member.document["points"][at] for at in nearest],
        "hand_placed": [at in source.get("hand_placed", ()) for at in nearest],
        "settled": source.pop("settled", []),
        "source": source,
    }


def _trace_inputs(contents: Contents, member: Member, x: float) -> Iterator[Record]:
    source: dict[str, Any] = member.document["source"]
    if source["kind"] == "table":
        for at in _find_nearest_points(member, x):
            yield trace_cell(contents, source["table"], source["keys"][at], source["column"])
    for given in source.get("inputs", {}).values():
        if "table" in given:
            yield trace_cell(contents, given["table"], given["key"], given["column"])
        elif "constant" in given:
            yield trace_constant(contents, given["constant"])


def trace_zones(contents: Contents, question: Question) -> Record:
    chart, point = contents.bundle.zones(question.name), question.for_zones(contents)
    if question.columns or point.keys() not in (set(), {chart.x.name, chart.y.name}):
        raise InputError(
            f"{chart.name} is a selection chart. Give {chart.x.name}=X {chart.y.name}=Y, or no point."
        )
    if not point:
        return {"zones": [_trace_zone(contents, chart.name, zone) for zone in chart.zones], "values": []}
    reading = chart.at(point[chart.x.name], point[chart.y.name])
    behind = [zone for zone in chart.zones if zone.name in (*reading.names, *reading.nearby)] or chart.zones
    zones = [_trace_zone(contents, chart.name, zone) for zone in behind]
    return {"at": point, "zone_reading": reading._asdict(), "zones": zones, "values": []}


def _trace_zone(contents: Contents, chart: str, zone: ChartZone) -> Record:
    source = get_member_origin(contents, chart, dict(zone.document))
    if zone.grade is not Grade.MISSING and (positions := zone.document["source"].get("positions")):
        source["positions"] = positions
    standing = {"grade": zone.grade, "suspect": zone.suspect, "note": zone.note}
    drawn = {"name": zone.name, "polygon": zone.polygon, "band": zone.document.get("band", {})}
    return drawn | standing | {"settled": source.pop("settled", []), "source": source}


def trace_row(contents: Contents, question: Question) -> list[Record]:
    table = contents.bundle.table(question.name)
    for column in (column for column in question.columns if column not in table.fields):
        raise InputError(f"{table.name} has no column {column}. {suggest(column, table.columns)}")
    row = table.lookup(**question.for_table(contents))
    values = [key for key, own in table.fields.items() if not (key in table.primary_key or own.get("label"))]
    columns = question.columns or values or table.columns
    return [trace_cell(contents, table.name, row.key, column) for column in columns]


def trace_cell(contents: Contents, name: str, key: str, column: str) -> Record:
    table = contents.bundle.table(name)
    row = next(row for row in table.rows if row.key == key)
    source, mark = get_cell_origin(contents, name, key, column), row.mark(column)
    errata = {each["id"]: each for each in contents.errata if each["catalogue"] == source["catalogue"]}
    columns = (column, *table.primary_key)
    return {
        "resource": name,
        "key": {part: row[part] for part in table.primary_key},
        "column": column,
        "value": row[column],
        "unit": table.fields[column].get("unit", ""),
        **mark._asdict(),
        "source": locate_in_original(contents, source) | {"section": table.section},
        "erratum": errata.get(source.get("erratum")),
        "settled": [each for each in contents.settled(name) if _bears_on(each, key, columns, source)],
    }


def _bears_on(settled: Record, key: str, columns: tuple[str, ...], source: Record) -> bool:
    """A doubt about a row's key bears on its values, and one about a printed table on all on that page."""
    if not settled.get("key"):
        return bool(settled.get("page") == source.get("page"))
    return bool(settled["key"] == key and settled.get("column") in columns)


def trace_constant(contents: Contents, name: str) -> Record:
    constant = contents.constants[name]
    told = {word: constant[word] for word in ("value", "unit", "description", "grade", "suspect", "note")}
    place = {"resource": name, "key": {}, "column": ""}
    settled = [each for each in contents.settled(CONSTANTS) if each["key"] == name]
    source = locate_in_original(contents, get_constant_origin(contents, name))
    return place | told | {"source": source, "erratum": None, "settled": settled}


def drop_repeats(values: list[Record]) -> list[Record]:
    return [value for at, value in enumerate(values) if value not in values[:at]]
