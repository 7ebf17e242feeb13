"""Convert a chart's zones to polygons in axis units, under the names that their spec has for them."""

import math

import numpy as np
import shapely

from beltpipe.charts.model import Axis
from beltpipe.figures.decisions import LineOrZone
from beltpipe.figures.failures import count_shapes, format_naming_hint
from beltpipe.figures.members import OrientedChart, describe_source, measure_unit, path_to_points, round_at
from beltpipe.figures.result import FigureResult
from beltpipe.page import polylines
from beltpipe.specs.points import HAND_PLACED
from beltpipe.specs.polygons import Polygon, Span, ZoneChart

# A frame's edge is known to about half its own line.
FRAME_ERROR_PT = 0.5
# On a scale whose step changes, a side that is straight on the page is kept as pieces of this length.
UNEVEN_STEP_PT = 3.0
_BY_HAND = 'areas = [{ name = "NAME", corners = [[X, Y], [X, Y], [X, Y]] }]  # positions on the page'


def match_zones(result: FigureResult, reading: OrientedChart) -> ZoneChart:
    """Return a polygon in axis units for each of the zones that has one of the spec's names."""
    polygons, nameless = [], []
    frame = _find_span(reading, reading.x), _find_span(reading, reading.y)
    for own in (own for own in result.shapes if not own.is_dropped):
        if (name := result.parse_name(own.shape.label)) is None:
            nameless.append(own.shape)
            continue
        polygons.append(polygon := _make_polygon(str(name), own.shape, reading, frame))
        result.use(own, polygon)
        if own.decision and own.decision.corners:
            if len(polygon.corners) < 3 or not shapely.Polygon(own.shape.path).is_valid:
                result.add_fault(f"the sides of the zone placed for {name!r} cross, or enclose nothing")
            polygon.corners = [corner._replace(source_key=HAND_PLACED) for corner in polygon.corners]
            polygon.note = "Its corners were placed by hand."
            polygon.source |= {"placed_by": [own.decision.by]} if own.decision.by else {}
        else:
            polygon.source["label"] = own.shape.label
    found = sorted(polygon.name for polygon in polygons)
    wanted, left = result.search.specs.zones[result.figure.gives].names, count_shapes(nameless, "zone")
    if (lacking := [name for name in wanted if name not in found]) or not found:
        reason = f"no zone is named {' or '.join(lacking)}" if lacking else "no named zone was found in it"
        cure = format_naming_hint("areas", nameless, reading.chart) if nameless else _BY_HAND
        result.add_fault(reason + f". It has {left} with none of the spec's names" * bool(nameless), cure)
    elif nameless:
        result.remarks.append(f"left out, since it has none of the spec's names: {left}")
    polygons.sort(key=lambda polygon: (wanted or found).index(polygon.name))
    return ZoneChart(reading.x.scale, reading.y.scale, frame, polygons)


def _make_polygon(name: str, zone: LineOrZone, reading: OrientedChart, frame: tuple[Span, Span]) -> Polygon:
    x, y, path, width = reading.x, reading.y, zone.path, zone.line_width
    if x.marks or y.marks:
        path = polylines.densify(np.vstack([path, path[:1]]), UNEVEN_STEP_PT)[:-1]
    corners = [
        corner._replace(x=_snap(corner.x, x, frame[0], width), y=_snap(corner.y, y, frame[1], width))
        for corner in path_to_points(path, x, y, reading.chart)
    ]
    corners = [corner for k, corner in enumerate(corners) if corner[:2] != corners[k - 1][:2]]
    across, up = (float(f"{math.hypot(axis.error, width / 2) / measure_unit(axis):.3g}") for axis in (x, y))
    return Polygon(name, corners, (across, up), describe_source(reading.chart))


def _snap(value: float, axis: Axis, span: Span, line_width: float) -> float:
    """Snap a corner on or beyond the frame to the frame's own value, so that no sliver is left."""
    for edge in span:
        if abs(axis.position_of(edge) - axis.position_of(value)) <= axis.error + line_width:
            return edge
    return min(max(value, span[0]), span[1])


def _find_span(reading: OrientedChart, axis: Axis) -> Span:
    """Return the frame's span along an axis. Each end is the roundest number within its error."""
    edges = reading.edges[0 if axis.horizontal else 1 :: 2]
    if axis.marks:
        edges = np.clip(edges, min(axis.marks)[0], max(axis.marks)[0])
    low, high = sorted(round_at(axis, edge, axis.error + FRAME_ERROR_PT) for edge in edges)
    return low, high
