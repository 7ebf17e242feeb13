"""Match a person's decisions to the lines and zones of a chart, by position on the page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from beltpipe.charts import placement
from beltpipe.charts.doubts import is_about_name
from beltpipe.charts.model import Chart, Series, Zone
from beltpipe.page import boxes, polylines
from beltpipe.specs.figure_hints import FigureHint, Pair, ShapeDecision, Stretch

LineOrZone = Series | Zone
# A line's `at` may lie this far from it. Further off, it could pass to a neighbour when its line is lost.
MAX_MISS_PT = 3.0
# A point that is given by its values may miss by this share of the frame's diagonal.
MAX_ROUGH_MISS = 0.05
# A click lands within a line of this width.
POINTING_WIDTH_PT = 1.0
TRIED_POINTS = 7


@dataclass(frozen=True, eq=False)
class DecidedShape:
    """A line or zone as a decision leaves it. `read` is None for one that was drawn wholly by hand."""

    shape: LineOrZone
    read: LineOrZone | None
    decision: ShapeDecision | None

    @property
    def is_dropped(self) -> bool:
        return bool(self.decision and self.decision.drop)

    @property
    def is_wanted(self) -> bool:
        """Whether a person has named it or placed points on it, so that it must reach the bundle."""
        decision = self.decision
        if decision is None or decision.drop or decision.name == "":
            return False
        return bool(decision.name or decision.follow or decision.placed or decision.is_drawn_by_hand)


def apply_decisions(
    chart: Chart, hint: FigureHint, is_zones: bool
) -> tuple[list[DecidedShape], list[ShapeDecision]]:
    """Return the chart's zones or lines with their decisions applied, and the decisions that match none.

    Of two decisions about one shape, the earlier counts as unmatched.
    """
    shapes: Sequence[LineOrZone] = chart.zones if is_zones else chart.series
    matched: dict[LineOrZone | None, ShapeDecision] = {}
    drawn, unmatched = [], []
    for decision in hint.areas if is_zones else hint.lines:
        if decision.is_drawn_by_hand:
            path = np.array(decision.corners or [at for each in decision.placed for at in each.points])
            blank = (Zone if is_zones else Series)("", path, path, POINTING_WIDTH_PT)
            drawn.append(DecidedShape(_apply_decision(blank, decision), None, decision))
        elif (shape := _find_shape(chart, decision, is_zones)) is None:
            unmatched.append(decision)
        else:
            unmatched += filter(None, [matched.get(shape)])
            matched[shape] = decision
    read = [DecidedShape(_apply_decision(one, matched.get(one)), one, matched.get(one)) for one in shapes]
    return read + drawn, unmatched


def _find_shape(chart: Chart, decision: ShapeDecision, is_zones: bool) -> LineOrZone | None:
    if decision.follow:
        return next((one for one in chart.series if one.label == follow_label(decision.follow)), None)
    assert decision.at
    return find_zone(chart, decision.at) if is_zones else find_nearest_series(chart, decision.at, MAX_MISS_PT)


def find_zone(chart: Chart, position: Pair) -> Zone | None:
    """Return the innermost zone that holds the position."""
    holders = (zone for zone in chart.zones if to_polygon(zone).covers(shapely.Point(position)))
    return min(holders, key=lambda zone: to_polygon(zone).area, default=None)


def follow_label(way: Sequence[Pair]) -> str:
    """The label under which the chart reader traces a line. The reading must not depend on its name."""
    return f"traced from {list(way[0])} to {list(way[-1])}"


def find_nearest_series(chart: Chart, position: Pair, reach: float) -> Series | None:
    """Return the line that passes nearest to the position, if that is within `reach`."""
    misses = {line: polylines.distances_to_line(np.array([position]), line.path)[0] for line in chart.series}
    return min((line for line in misses if misses[line] <= reach), key=misses.__getitem__, default=None)


def _apply_decision(shape: LineOrZone, decision: ShapeDecision | None) -> LineOrZone:
    if decision and decision.corners:
        shape = replace(shape, path=np.array(decision.corners), line_width=POINTING_WIDTH_PT, doubts=())
    if decision and decision.name is not None:
        doubts = tuple(doubt for doubt in shape.doubts if not is_about_name(doubt))
        shape = replace(shape, label=decision.name, doubts=doubts)
    return shape


def to_polygon(zone: LineOrZone) -> shapely.Geometry:
    return shapely.make_valid(shapely.Polygon(zone.path), method="structure")


def choose_anchor(shape: LineOrZone, chart: Chart) -> Pair:
    """Return a page position that picks out the shape: on a line or in a zone, and clear of the others."""
    if isinstance(shape, Zone):
        own = to_polygon(shape)
        smaller = [each for other in chart.zones if (each := to_polygon(other)).area < own.area]
        free = own.difference(shapely.union_all(smaller))
        x, y = shapely.maximum_inscribed_circle(free if free.area else shapely.box(*own.bounds)).coords[0]
    else:
        tried = shape.path[np.arange(1, TRIED_POINTS + 1) * len(shape.path) // (TRIED_POINTS + 1)]
        others = [other.path for other in chart.series if other.path is not shape.path]
        room = np.min([polylines.distances_to_line(tried, path) for path in others] or [tried[:, 0] * 0], 0)
        roomy = tried[room >= 0.8 * room.max()]
        x, y = roomy[len(roomy) // 2]
    return round(float(x), 2), round(float(y), 2)


def values_to_position(values: Pair, chart: Chart) -> Pair:
    """Convert printed values (horizontal, vertical) to a page position; off the page if there is none."""
    with np.errstate(all="ignore"):
        position = placement.unsquared(placement.positions_of(np.array([values]), chart.x, chart.y), chart)
    x, y = np.nan_to_num(position[0], nan=-1e3, posinf=-1e3, neginf=-1e3).round(2).tolist()
    return x, y


def upgrade_hint(hint: FigureHint, chart: Chart, meaning: Callable[[str], object]) -> FigureHint:
    """Restate `labels`, `zones`, `follow` and `placed` as decisions that are bound to page positions.

    `meaning` gives the value that a name stands for, so that "8" and "8 mm" count as one name.
    """
    lines = [*hint.lines, *(ShapeDecision(name=name, follow=way) for name, way in hint.follow.items())]
    areas = list(hint.areas)

    def current(is_zones: bool) -> list[DecidedShape]:
        return apply_decisions(chart, hint.model_copy(update={"lines": lines, "areas": areas}), is_zones)[0]

    def decide(own: DecidedShape, **changes: object) -> None:
        records = areas if isinstance(own.shape, Zone) else lines
        if own.decision:
            records[records.index(own.decision)] = own.decision.model_copy(update=changes)
        else:
            records.append(ShapeDecision.model_validate({"at": choose_anchor(own.shape, chart), **changes}))

    for records, names in ((lines, hint.labels), (areas, hint.zones)):
        for name, values in names.items():
            at, reach = values_to_position(values, chart), MAX_ROUGH_MISS * boxes.diagonal(chart.bbox)
            if records is lines and (series := find_nearest_series(chart, at, reach)):
                at = choose_anchor(series, chart)
            is_dropped = name.lower().startswith("ignore")
            records.append(ShapeDecision(at=at, name=None if is_dropped else name, drop=is_dropped))
    for own in current(is_zones=False):
        if own.shape.label in hint.labels and not own.decision:  # a hint has given its name to another line
            decide(own, name="")
    for given in hint.placed:
        name = given.zone or given.line
        kept = [own for own in current(bool(given.zone)) if not own.is_dropped]
        owners = [own for own in kept if meaning(own.shape.label) == meaning(name)]
        stretch = Stretch(points=given.points, by=given.by)
        if given.zone:
            for own in (own for own in owners if own.read):
                decide(own, drop=True)
            areas.append(ShapeDecision(name=name, corners=given.points, by=given.by))
        elif owners:
            own = max(
                owners, key=lambda own: (own.is_wanted, boxes.diagonal(polylines.bounds(own.shape.path)))
            )
            decide(own, placed=(*(own.decision.placed if own.decision else ()), stretch))
        else:
            lines.append(ShapeDecision(name=name or None, placed=(stretch,), by=given.by))
    older: dict[str, object] = {"labels": {}, "zones": {}, "follow": {}, "placed": ()}
    return hint.model_copy(update={"lines": tuple(lines), "areas": tuple(areas), **older})
