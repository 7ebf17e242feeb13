"""A selection chart: named regions in a frame, which refuses a point outside it."""

from collections.abc import Mapping
from math import isfinite, log
from typing import Any, NamedTuple

from beltdata.errors import MissingDataError, OutOfRangeError
from beltdata.reader.curve import require_number
from beltdata.reader.grades import Grade, weakest

Point = tuple[float, float]
# As a share of the frame: a point this near a side is on it, even where the band is 0.
_ROUNDING = 1e-9


class ZoneReading(NamedTuple):
    """`names` hold the point. `nearby` do not, but reach it within their band."""

    names: tuple[str, ...]
    near_border: bool
    nearby: tuple[str, ...]
    grade: Grade
    suspect: bool = False
    note: str = ""


class ZoneAxis:
    """`domain` is the frame's extent, or None in a chart that is missing."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self.name, self.unit = str(document["name"]), str(document.get("unit", ""))
        self.is_log = {"linear": False, "log": True}[document.get("scale", "linear")]
        self.domain: Point | None = None
        self._start, self.span = 0.0, 1.0
        if document.get("domain"):
            low, high = map(float, document["domain"])
            self.domain, self._start = (low, high), self._scaled(low)
            self.span = self._scaled(high) - self._start
            if not (isfinite(self.span) and self.span > 0):
                raise ValueError(f"the frame's {self.name} does not run upward")

    def _scaled(self, value: float) -> float:
        return log(value) if self.is_log else value

    def share(self, value: float) -> float:
        """Where `value` lies, from 0 at the frame's low end to 1 at its high end."""
        return (self._scaled(value) - self._start) / self.span


class ChartZone:
    """`polygon` is in axis units. Its sides are straight as the chart is drawn."""

    def __init__(self, document: Mapping[str, Any], x: ZoneAxis, y: ZoneAxis) -> None:
        self.document = document
        self.name, self.grade = str(document["name"]), Grade(document["grade"])
        self.suspect, self.note = bool(document.get("suspect")), str(document.get("note") or "")
        self.polygon: tuple[Point, ...] = tuple((float(a), float(b)) for a, b in document.get("polygon", ()))
        if self.grade is Grade.MISSING:
            return
        # Corners and band, as shares of the frame.
        self.corners = [(x.share(a), y.share(b)) for a, b in self.polygon]
        self.band = (document["band"]["x"] / x.span, document["band"]["y"] / y.span)
        numbers = [*self.band, *(number for corner in self.corners for number in corner)]
        if not (x.domain and y.domain and len(self.corners) > 2 and all(map(isfinite, numbers))):
            raise ValueError(f"the zone {self.name} needs a frame and three finite corners")
        if min(self.band) < 0:
            raise ValueError(f"the zone {self.name} has a negative band")
        self._reach = (self.band[0] + _ROUNDING, self.band[1] + _ROUNDING)
        self._sides = list(zip(self.corners, [*self.corners[1:], self.corners[0]], strict=True))
        self._frame_sides = [side for side in self._sides if self._is_on_frame(*side)]
        self._borders = [side for side in self._sides if not self._is_on_frame(*side)]

    def _is_on_frame(self, start: Point, end: Point) -> bool:
        return any(
            abs(start[axis] - edge) <= reach and abs(end[axis] - edge) <= reach
            for axis, reach in enumerate(self._reach)
            for edge in (0, 1)
        )

    def holds(self, at: Point) -> bool:
        """Point in polygon, by ray casting. A side is inside, and one on the frame reaches the frame."""
        x, y = at
        crossings = sum(
            x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)
            for (x0, y0), (x1, y1) in self._sides
            if (y0 > y) != (y1 > y)
        )
        return (
            crossings % 2 == 1
            or any(_crosses_box(*side, at, (_ROUNDING, _ROUNDING)) for side in self._sides)
            or (
                any(_crosses_box(*side, at, self._reach) for side in self._frame_sides)
                and not self.borders_on(at)
            )
        )

    def borders_on(self, at: Point) -> bool:
        """Whether a side is within the band of the point. The frame is no border."""
        return any(_crosses_box(*side, at, self._reach) for side in self._borders)


def _crosses_box(start: Point, end: Point, at: Point, reach: Point) -> bool:
    """Whether the side passes through the box `at` ± `reach`, by Liang–Barsky clipping."""
    enters, leaves = 0.0, 1.0
    for axis in (0, 1):
        run, offset = end[axis] - start[axis], at[axis] - start[axis]
        if run:
            first, last = sorted(((offset - reach[axis]) / run, (offset + reach[axis]) / run))
            enters, leaves = max(enters, first), min(leaves, last)
        elif abs(offset) > reach[axis]:
            return False
    return enters <= leaves


class Zones:
    """Ask it `at(x, y)`. `document` is its JSON in the bundle."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self.document = document
        self.name, self.title, self.section = (str(document[key]) for key in ("name", "title", "section"))
        self.x, self.y = ZoneAxis(document["x"]), ZoneAxis(document["y"])
        self.zones = tuple(ChartZone(zone, self.x, self.y) for zone in document["zones"])
        self.names = tuple(dict.fromkeys(zone.name for zone in self.zones if zone.name))
        self.grade = weakest(*(zone.grade for zone in self.zones)) if self.zones else Grade.MISSING

    def __repr__(self) -> str:
        return f"<Zones {self.name}({self.x.name}, {self.y.name}) -> {', '.join(self.names)}>"

    def at(self, x: float, y: float) -> ZoneReading:
        """The zones that hold the point, which may be none, and whether a border is within the band."""
        if self.grade is Grade.MISSING:
            notes = [zone.note for zone in self.zones if zone.grade is Grade.MISSING]
            told = " ".join(dict.fromkeys(filter(None, [*notes, self.document.get("how_to_supply")])))
            raise MissingDataError(f"{self.name} is missing from this bundle. {told}")
        point = (self._share(self.x, x), self._share(self.y, y))
        holding = [zone for zone in self.zones if zone.holds(point)]
        bordering = [zone for zone in self.zones if zone.borders_on(point)]
        names = tuple(dict.fromkeys(zone.name for zone in holding))
        nearby = tuple(dict.fromkeys(zone.name for zone in bordering if zone.name not in names))
        # That no zone holds the point rests on them all.
        behind = [*holding, *bordering] or list(self.zones)
        note = " ".join(dict.fromkeys(zone.note for zone in behind if zone.note))
        grade, suspect = weakest(*(zone.grade for zone in behind)), any(zone.suspect for zone in behind)
        return ZoneReading(names, bool(bordering), nearby, grade, suspect, note)

    def _share(self, axis: ZoneAxis, value: Any) -> float:
        number = require_number(self.name, axis.name, value)
        low, high = axis.domain or (0, 0)
        if not low <= number <= high:
            raise OutOfRangeError(
                f"{self.name}: {axis.name} = {number:.8g} is outside the chart's frame, {low:g} to {high:g}, "
                "and is not extrapolated.",
                field=axis.name,
            )
        return axis.share(number)
