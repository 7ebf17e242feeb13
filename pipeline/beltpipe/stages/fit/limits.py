"""Build a selection chart's zones from a family of curves that are their upper limits."""

import math
from collections.abc import Sequence

from beltpipe.folders import cell_text
from beltpipe.specs.curves import Scale, ZoneSpec
from beltpipe.specs.points import Point
from beltpipe.specs.polygons import Polygon, ZoneChart
from beltpipe.splines.ordering import FittedMember
from beltpipe.splines.spline import round_significant

STEPS = 96
DIGITS = 6


def build_zones_under(lines: Sequence[FittedMember], spec: ZoneSpec, curve: str) -> ZoneChart | None:
    """Make each zone the polygon under its limit, over the range of x in which every limit is known."""
    names = [cell_text(*line.member.parameters.values()) for line in lines]
    if not lines or set(spec.names) - set(names):
        return None
    start, end = max(line.fitted.domain[0] for line in lines), min(line.fitted.domain[1] for line in lines)
    if start >= end:
        return None
    x_scale: Scale = "log" if all(line.fitted.x_scale == "log" for line in lines) else "linear"
    even = [
        start * (end / start) ** (k / STEPS) if x_scale == "log" else start + (end - start) * k / STEPS
        for k in range(1, STEPS)
    ]
    fits = [line.fitted for line in lines]
    breaks = [math.exp(at) if fit.x_scale == "log" else at for fit in fits for at in fit.spline.breaks]
    inner = {x for at in even + breaks if start < (x := round_significant(at, DIGITS)) < end}
    stops = [start, *sorted(inner), end]
    readings = [list(map(fit.to_member().banded, stops)) for fit in fits]
    values = [round_significant(value, DIGITS) for own in readings for value, _, _ in own]
    # A band that is a share of the value is one width only on a log scale, which has no zero.
    y_scale: Scale = "log" if all(low > 0 for own in readings for _, low, _ in own) else "linear"
    floor = round_significant(min(values) / 1000, 1) if y_scale == "log" else min(*values, 0)
    # Room above the highest limit, which is a border and not the frame.
    ceiling = round_significant(max(values) + abs(max(values)), 2)
    polygons = []
    for name, line, own in zip(names, lines, readings, strict=True):
        border = [Point(x, round_significant(y, DIGITS)) for x, (y, _, _) in zip(stops, own, strict=True)]
        half = max(math.log(high / value) if y_scale == "log" else high - value for value, _, high in own)
        corners, band = [Point(start, floor), *border, Point(end, floor)], (0, round_significant(half, 3))
        source, note = line.member.source | {"curve": curve}, f"All that lies under its limit in {curve}."
        polygons.append(Polygon(name, corners, band, source, line.member.grade, note, line.member.suspect))
    return ZoneChart(x_scale, y_scale, ((start, end), (floor, ceiling)), polygons)
