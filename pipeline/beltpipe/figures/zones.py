"""The zones that one chart gives, under the names that their spec has for them."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from beltpipe.charts.model import NAME_DOUBT, Axis, Floats, Zone
from beltpipe.figures import doubts
from beltpipe.figures.complaints import Fault
from beltpipe.figures.labels import is_dropped, zone_name
from beltpipe.figures.placed import POINTING_WIDTH_PT, placers
from beltpipe.figures.pointing import point_inside, written, zone_at
from beltpipe.figures.strokes import Reading, points_on, short, source_of, unit_length
from beltpipe.specs.curves import ZoneSpec
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import HAND_PLACED
from beltpipe.specs.polygons import Polygon, Span, ZoneChart

# A frame's edge is known to about half its own line.
FRAME_ERROR_PT = 0.5
# On a scale whose step changes, a side that is straight on the page is kept as pieces of this length.
UNEVEN_STEP_PT = 3.0


@dataclass
class ZoneReader:
    reading: Reading
    spec: ZoneSpec
    hint: FigureHint
    wordings: Wordings
    remarks: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    doubted: list[doubts.Doubted] = field(default_factory=list)
    # The name that each of the chart's zones is used under, by its place among them.
    used: dict[int, str] = field(default_factory=dict)

    def chart(self) -> ZoneChart:
        placed = self._placed()
        polygons, nameless = list(placed), []
        for number, zone in enumerate(self._named_by_hints()):
            name = self._name(zone.label)
            if is_dropped(zone.label, self.hint.zones) or any(name == other.name for other in placed):
                continue
            if name is None:
                nameless.append(zone)
                continue
            polygons.append(self._polygon(name, zone.path, zone.line_width))
            polygons[-1].source["label"] = zone.label
            self.used[number] = name
            self.doubted += doubts.of_drawn(zone, self.reading.chart.page, polygons[-1])
        self._check_names({polygon.name for polygon in polygons}, nameless)
        order = self.spec.names or sorted(polygon.name for polygon in polygons)
        polygons.sort(key=lambda polygon: order.index(polygon.name))
        x, y = self.reading.x, self.reading.y
        return ZoneChart(x.scale, y.scale, (self._frame(x), self._frame(y)), polygons)

    def _name(self, label: str) -> str | None:
        return zone_name(label, self.spec, self.wordings)

    def _named_by_hints(self) -> list[Zone]:
        zones = list(self.reading.chart.zones)
        for label, point in self.hint.zones.items():
            if (k := zone_at(point, self.reading.chart)) is None:
                self.remarks.append(f"the hint zones.{label!r} changes nothing: no zone holds its point")
                continue
            doubted = tuple(doubt for doubt in zones[k].doubts if not doubt.startswith(NAME_DOUBT))
            if doubted == zones[k].doubts and self._name(label) == self._name(zones[k].label) is not None:
                self.remarks.append(f"the hint zones.{label!r} changes nothing: the zone has that name")
            zones[k] = replace(zones[k], label=label, doubts=doubted)
        return zones

    def _placed(self) -> list[Polygon]:
        polygons = []
        for placed in (placed for placed in self.hint.placed if placed.zone):
            if (name := self._name(placed.zone)) is None:
                names = ", ".join(self.spec.names)
                self.faults.append(Fault(f"points are placed for {placed.zone!r}, but its zones are {names}"))
                continue
            polygon = self._polygon(name, np.array(placed.points), POINTING_WIDTH_PT)
            if len(polygon.corners) < 3 or not shapely.Polygon(placed.points).is_valid:
                reason = (
                    f"the sides of the zone placed for {placed.zone!r} cross, or enclose none of the chart"
                )
                self.faults.append(Fault(reason))
                continue
            polygon.corners = [corner._replace(source_key=HAND_PLACED) for corner in polygon.corners]
            polygon.note = "Its corners were placed by hand."
            polygon.source |= placers([placed])
            polygons.append(polygon)
        return polygons

    def _check_names(self, names: set[str], nameless: list[Zone]) -> None:
        listed = ", ".join(
            f"the zone around {self._inside(zone)}" + (f" labelled {zone.label!r}" if zone.label else "")
            for zone in nameless
        )
        lacking = [name for name in self.spec.names if name not in names]
        if names and not lacking:
            self.remarks += [f"left out, since it has none of the spec's names: {listed}"] * bool(nameless)
            return
        entries = ", ".join(f'"NAME {k}" = {self._inside(zone)}' for k, zone in enumerate(nameless, 1))
        cure = (
            f"zones = {{ {entries} }}  # for each NAME put the zone's, or ignore"
            if nameless
            else 'placed = [{ zone = "NAME", points = [[X, Y], [X, Y], [X, Y]] }]  # its corners on the page'
        )
        reason = f"no zone is named {' or '.join(lacking)}" if lacking else "no named zone was found in it"
        self.faults.append(Fault(reason + (f". It has {listed}" if nameless else ""), (cure,)))

    def _inside(self, zone: Zone) -> str:
        return written(point_inside(zone, self.reading.chart))

    def _polygon(self, name: str, path: Floats, line_width: float) -> Polygon:
        x, y, chart = self.reading.x, self.reading.y, self.reading.chart
        corners = points_on(_in_steps(path) if x.marks or y.marks else path, x, y, chart)
        corners = [
            corner._replace(
                x=self._on_frame(corner.x, x, line_width), y=self._on_frame(corner.y, y, line_width)
            )
            for corner in corners
        ]
        corners = [corner for k, corner in enumerate(corners) if corner[:2] != corners[k - 1][:2]]
        across, up = (float(f"{math.hypot(a.error, line_width / 2) / unit_length(a):.3g}") for a in (x, y))
        return Polygon(name, corners, (across, up), source_of(chart))

    def _on_frame(self, value: float, axis: Axis, line_width: float) -> float:
        """A corner on the frame, or beyond it, gets the frame's own value: no sliver is left between them."""
        low, high = self._frame(axis)
        for edge in (low, high):
            if abs(axis.position_of(edge) - axis.position_of(value)) <= axis.error + line_width:
                return edge
        return min(max(value, low), high)

    def _frame(self, axis: Axis) -> Span:
        """An edge at 999.7 was drawn at 1000: each is the roundest number within its error."""
        edges = self.reading.edges[0 if axis.horizontal else 1 :: 2]
        if axis.marks:
            edges = np.clip(edges, min(axis.marks)[0], max(axis.marks)[0])
        ends = []
        for edge, value in zip(edges, axis.value_at(edges).tolist(), strict=True):
            options = [0.0] * (axis.scale == "linear") + [float(f"{value:.{n}g}") for n in range(1, 5)]
            near = (o for o in options if abs(axis.position_of(o) - edge) <= axis.error + FRAME_ERROR_PT)
            ends.append(next(near, short(value)))
        return min(ends), max(ends)


def _in_steps(path: Floats) -> Floats:
    sides = zip(path, np.roll(path, -1, axis=0), strict=True)
    return np.vstack(
        [np.linspace(a, b, math.ceil(math.dist(a, b) / UNEVEN_STEP_PT), endpoint=False) for a, b in sides]
    )
