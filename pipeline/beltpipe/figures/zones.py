"""Convert a chart's zones to polygons in axis units, under the names that their spec has for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from beltpipe.charts.model import Axis, Floats
from beltpipe.figures import doubts
from beltpipe.figures.decisions import DecidedShape, LineOrZone
from beltpipe.figures.failures import Fault, describe_shape, format_naming_hint
from beltpipe.figures.labels import parse_zone_label
from beltpipe.figures.members import OrientedChart, describe_source, measure_unit, path_to_points, round_value
from beltpipe.figures.result import FigureResult
from beltpipe.specs.curves import ZoneSpec
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import HAND_PLACED
from beltpipe.specs.polygons import Polygon, Span, ZoneChart

# A frame's edge is known to about half its own line.
FRAME_ERROR_PT = 0.5
# On a scale whose step changes, a side that is straight on the page is kept as pieces of this length.
UNEVEN_STEP_PT = 3.0


@dataclass
class ZoneReader:
    reading: OrientedChart
    spec: ZoneSpec
    wordings: Wordings
    result: FigureResult  # takes the remarks, faults and doubts, and what each zone is used as

    def read(self, shapes: Sequence[DecidedShape]) -> ZoneChart:
        """Return a polygon in axis units for each of the zones that has one of the spec's names."""
        polygons, nameless, chart = [], [], self.reading.chart
        for own in (own for own in shapes if not own.is_dropped):
            zone = own.shape
            if (name := parse_zone_label(zone.label, self.spec, self.wordings)) is None:
                nameless.append(zone)
                continue
            polygon = self.result.used[own] = self._polygon(name, zone.path, zone.line_width)
            if own.decision and own.decision.corners:
                if len(polygon.corners) < 3 or not shapely.Polygon(zone.path).is_valid:
                    reason = f"the sides of the zone placed for {name!r} cross, or enclose none of the chart"
                    self.result.faults.append(Fault(reason))
                polygon.corners = [corner._replace(source_key=HAND_PLACED) for corner in polygon.corners]
                polygon.note = "Its corners were placed by hand."
                polygon.source |= {"placed_by": [own.decision.by]} if own.decision.by else {}
            else:
                polygon.source["label"] = zone.label
            self.result.doubted += doubts.doubt_shape(own, chart.page, polygon)
            polygons.append(polygon)
        self._check_names({polygon.name for polygon in polygons}, nameless)
        order = self.spec.names or sorted(polygon.name for polygon in polygons)
        polygons.sort(key=lambda polygon: order.index(polygon.name))
        x, y = self.reading.x, self.reading.y
        return ZoneChart(x.scale, y.scale, (self._frame(x), self._frame(y)), polygons)

    def _check_names(self, names: set[str], nameless: Sequence[LineOrZone]) -> None:
        listed = ", ".join(describe_shape(zone, self.reading.chart) for zone in nameless)
        lacking = [name for name in self.spec.names if name not in names]
        if names and not lacking:
            self.result.remarks += [f"left out, since it has none of the spec's names: {listed}"] * bool(
                listed
            )
            return
        by_hand = 'areas = [{ name = "NAME", corners = [[X, Y], [X, Y], [X, Y]] }]  # positions on the page'
        cure = format_naming_hint("areas", nameless, self.reading.chart) if nameless else by_hand
        reason = f"no zone is named {' or '.join(lacking)}" if lacking else "no named zone was found in it"
        self.result.faults.append(Fault(reason + (f". It has {listed}" if nameless else ""), (cure,)))

    def _polygon(self, name: str, path: Floats, line_width: float) -> Polygon:
        x, y, chart = self.reading.x, self.reading.y, self.reading.chart
        corners = path_to_points(_in_steps(path) if x.marks or y.marks else path, x, y, chart)
        corners = [
            corner._replace(
                x=self._on_frame(corner.x, x, line_width), y=self._on_frame(corner.y, y, line_width)
            )
            for corner in corners
        ]
        corners = [corner for k, corner in enumerate(corners) if corner[:2] != corners[k - 1][:2]]
        across, up = (float(f"{math.hypot(a.error, line_width / 2) / measure_unit(a):.3g}") for a in (x, y))
        return Polygon(name, corners, (across, up), describe_source(chart))

    def _on_frame(self, value: float, axis: Axis, line_width: float) -> float:
        """Snap a corner on or beyond the frame to the frame's own value, so that no sliver is left."""
        low, high = self._frame(axis)
        for edge in (low, high):
            if abs(axis.position_of(edge) - axis.position_of(value)) <= axis.error + line_width:
                return edge
        return min(max(value, low), high)

    def _frame(self, axis: Axis) -> Span:
        """Return the frame's span along an axis. Each end is the roundest number within its error."""
        edges = self.reading.edges[0 if axis.horizontal else 1 :: 2]
        if axis.marks:
            edges = np.clip(edges, min(axis.marks)[0], max(axis.marks)[0])
        ends = []
        for edge, value in zip(edges, axis.value_at(edges).tolist(), strict=True):
            options = [0.0] * (axis.scale == "linear") + [float(f"{value:.{n}g}") for n in range(1, 5)]
            near = (o for o in options if abs(axis.position_of(o) - edge) <= axis.error + FRAME_ERROR_PT)
            ends.append(next(near, round_value(value)))
        return min(ends), max(ends)


def _in_steps(path: Floats) -> Floats:
    sides = zip(path, np.roll(path, -1, axis=0), strict=True)
    return np.vstack(
        [np.linspace(a, b, math.ceil(math.dist(a, b) / UNEVEN_STEP_PT), endpoint=False) for a, b in sides]
    )
