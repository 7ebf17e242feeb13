"""The point by which a hint names a line or a zone, as the printed values across and up."""

import numpy as np
import shapely

from beltpipe.charts import placement
from beltpipe.charts.model import Chart, Floats, Series, Zone
from beltpipe.specs.figure_hints import Pair

TRIED_POINTS = 7
DIGITS = 4


def values_at(position: Floats, chart: Chart) -> Pair:
    across, up = np.nan_to_num(
        placement.values_at(placement.squared(position[None], chart), chart.x, chart.y)[0]
    )
    return float(f"{across:.{DIGITS}g}"), float(f"{up:.{DIGITS}g}")


def position_of(values: Pair, chart: Chart) -> Floats:
    position = placement.positions_of(np.array([values], dtype=float), chart.x, chart.y)
    return np.asarray(placement.unsquared(position, chart)[0])


def outline(path: Floats) -> shapely.Geometry:
    return shapely.make_valid(shapely.Polygon(path), method="structure")


def stroke(series: Series) -> shapely.Geometry:
    return shapely.LineString(series.path) if len(series.path) > 1 else shapely.Point(series.path[0])


def point_on(series: Series, chart: Chart) -> Pair:
    """Its middle, unless another line is much nearer there than elsewhere."""
    tried = series.path[np.arange(1, TRIED_POINTS + 1) * len(series.path) // (TRIED_POINTS + 1)]
    others = shapely.GeometryCollection([stroke(other) for other in chart.series if other is not series])
    room = np.nan_to_num(shapely.distance(shapely.points(tried), others), nan=1)
    middle = TRIED_POINTS // 2
    return values_at(tried[middle if 2 * room[middle] >= room.max() else room.argmax()], chart)


def point_inside(zone: Zone, chart: Chart) -> Pair:
    """Far from its border, and from the zones nested in it."""
    own = outline(zone.path)
    smaller = [shape for other in chart.zones if (shape := outline(other.path)).area < own.area]
    free = own.difference(shapely.union_all(smaller))
    circle = shapely.maximum_inscribed_circle(free if free.area else own)
    return values_at(np.array(circle.coords[0]), chart)


def zone_at(values: Pair, chart: Chart) -> int | None:
    """The place among the chart's zones of the innermost that holds the point."""
    point = shapely.Point(position_of(values, chart))
    shapes = [outline(zone.path) for zone in chart.zones]
    holders = [k for k, shape in enumerate(shapes) if shape.covers(point)]
    return min(holders, key=lambda k: shapes[k].area, default=None)


def written(values: Pair) -> str:
    return f"[{values[0]:g}, {values[1]:g}]"
