"""Turns curves and zones into the lines of a plot, sampling a curve so that no piece is passed over."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from beltdata.plots.svg import LinePlot, PlotLine
from beltdata.reader.curve import Curve, Reading
from beltdata.reader.zones import ChartZone, Zones

MIN_SAMPLES = 120
MAX_DRAWN_POINTS = 200


def knots(members: Iterable[Mapping[str, Any]]) -> set[float]:
    """The values of x where a member's pieces or those of its band meet."""
    return {
        float(f"{math.exp(u):.9g}") if member["x_scale"] == "log" else float(u)
        for member in members
        if member["grade"] != "missing"
        for u in (*member["breaks"], *member["band"]["at"])
    }


def samples(start: float, end: float, knots: Iterable[float], log: bool, per_piece: int = 1) -> list[float]:
    edges = sorted({start, end, *(knot for knot in knots if start < knot < end)})
    scaled, unscaled = (math.log, math.exp) if log else (float, float)
    found = []
    for left, right in pairwise(edges):
        width = scaled(right) - scaled(left)
        steps = max(per_piece, math.ceil(MIN_SAMPLES * width / (scaled(end) - scaled(start))))
        inner = (unscaled(scaled(left) + width * step / steps) for step in range(1, steps))
        found += [left, *(min(max(x, left), right) for x in inner)]
    return [*found, end]


def is_log(curve: Curve, axis: str) -> bool:
    scales = {member.get(f"{axis}_scale") for member in curve.document["members"]}
    return scales - {None} == {"log"}


def _axis_title(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def curve_plot(curve: Curve, lines: Sequence[PlotLine]) -> LinePlot:
    titles = _axis_title(curve.x_name, curve.x_unit), _axis_title(curve.y_name, curve.y_unit)
    return LinePlot(*titles, lines, is_log(curve, "x"), is_log(curve, "y"))


def curve_line(
    curve: Curve, parameters: Mapping[str, Any], label: str, colour: str, dashed: bool = False
) -> PlotLine:
    """The member with these parameters, or the blend of its neighbours, with its band and points."""
    members = [member.document for member in curve.members if member.parameters == parameters]
    xs = samples(*curve.domain(**parameters), knots(members), is_log(curve, "x"))
    readings = [curve.read(x, **parameters) for x in xs]
    points = [(x, y) for member in members for x, y in member.get("points", ())]
    return PlotLine(
        label,
        colour,
        path=[(x, reading.value) for x, reading in zip(xs, readings, strict=True)],
        band=_band_outline(xs, readings),
        points=points[:: math.ceil(len(points) / MAX_DRAWN_POINTS) or 1],
        dashed=dashed,
    )


def _band_outline(xs: Sequence[float], readings: Sequence[Reading]) -> list[tuple[float, float]]:
    if all(reading.low == reading.high for reading in readings):
        return []
    placed = list(zip(xs, readings, strict=True))
    return [(x, at.high) for x, at in placed] + [(x, at.low) for x, at in reversed(placed)]


def zone_line(zone: ChartZone, label: str, colour: str, dashed: bool = False) -> PlotLine:
    """Its outline, shaded unless it is dashed."""
    closed = [*zone.polygon, zone.polygon[0]]
    return PlotLine(label, colour, closed, band=() if dashed else closed, dashed=dashed)


def zones_plot(chart: Zones, lines: Sequence[PlotLine]) -> LinePlot:
    x, y = chart.x, chart.y
    return LinePlot(_axis_title(x.name, x.unit), _axis_title(y.name, y.unit), lines, x.is_log, y.is_log)
