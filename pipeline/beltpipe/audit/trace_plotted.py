"""Trace a point on a curve, or the zone that holds a point, to its source."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from beltdata import Curve, Grade, InputError, NoValueError
from beltdata.reader.spline import Member
from beltdata.reader.zones import ChartZone
from beltpipe.audit.provenance import get_member_origin
from beltpipe.audit.question import Question
from beltpipe.audit.trace_values import drop_repeats, trace_cell, trace_constant
from beltpipe.views.contents import Contents, Record


def list_curve_inputs(curve: Curve) -> set[str]:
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
        try:
            if isinstance(line := curve.member(**parameters | {graded: level}), Member):
                found[level] = line
        except NoValueError:
            continue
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
    source, nearest = (
        get_member_origin(contents, curve.name, dict(member.document)),
        _find_nearest_points(member, x),
    )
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
