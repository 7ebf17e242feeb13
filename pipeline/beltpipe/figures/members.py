"""Convert a chart's line or side scale from page positions to the points of a curve's member."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from beltpipe.charts import placement
from beltpipe.charts.model import Axis, Chart, Floats, Series
from beltpipe.page import polylines
from beltpipe.specs.curves import Value
from beltpipe.specs.points import MemberPoints, PageGeometry, Point
from beltpipe.splines.spline import find_roundest, round_significant

DIGITS = 7
POSITION_DECIMALS = 3
SETTLED_DECIMALS = 6
# Drawings are full of binary fractions, which would round either way.
_OFF_TIES = math.pi * 1e-9
# A line may be hidden by a label for this share of the frame. Across a longer gap nothing is known.
MAX_BRIDGED_GAP = 0.15
# A trace is pulled aside by ink within so many of its widths, for up to this share of the frame at an end.
CLEAR_WIDTHS, MAX_BLURRED = 1.5, 0.15
SIDE_SCALE_POINTS = 25
# A side scale's ticks are as good as a hairline.
TICK_WIDTH_PT = 0.5


@dataclass(frozen=True)
class OrientedChart:
    """A chart with a curve's x and y assigned to its axes, and the size of each printed unit."""

    chart: Chart
    swapped: bool = False
    x_factor: float = 1.0
    y_factor: float = 1.0

    @property
    def x(self) -> Axis:
        return round_axis(self.chart.y if self.swapped else self.chart.x, self.x_factor)

    @property
    def y(self) -> Axis:
        return round_axis(self.chart.x if self.swapped else self.chart.y, self.y_factor)

    @property
    def edges(self) -> Floats:
        """The frame as the axes take it. On a skewed page, the box round it is larger."""
        bbox = np.array(self.chart.bbox)
        around = polylines.bounds(placement.unsquared(polylines.corners(self.chart.bbox), self.chart))
        return round_lengths(bbox - (around - bbox))

    @property
    def frame(self) -> float:
        x0, top, x1, bottom = self.chart.bbox
        return float(max(x1 - x0, bottom - top))


def round_lengths(lengths: ArrayLike) -> Floats:
    """Round lengths on the page to drop their last bits, which differ between processors."""
    return np.asarray(np.round(np.add(lengths, _OFF_TIES), SETTLED_DECIMALS))


def round_axis(axis: Axis, factor: float = 1) -> Axis:
    start, end, *marks = (
        (float(round_lengths(at)), float(f"{value * factor:.12g}"))
        for at, value in (*axis.anchors, *axis.marks)
    )
    stands_at = axis.stands_at and float(round_lengths(axis.stands_at))
    error = float(round_lengths(axis.error))
    return replace(axis, anchors=(start, end), marks=tuple(marks), error=error, stands_at=stands_at)


def measure_unit(axis: Axis) -> float:
    (start, first), (end, last) = axis.anchors
    return abs((end - start) / (math.log(last / first) if axis.scale == "log" else last - first))


def round_at(axis: Axis, position: float, reach: float) -> float:
    """Return the roundest value that the axis has within `reach` of a position."""
    value, has_zero = round_value(float(axis.value_at(position))), axis.scale == "linear"
    return find_roundest(value, lambda other: abs(axis.position_of(other) - position) <= reach, has_zero)


def series_to_member(
    reading: OrientedChart, series: Series, parameters: dict[str, Value], pieces: Sequence[Series] = ()
) -> MemberPoints:
    """Convert a line to a member. `pieces` are the chart's series that it was joined from."""
    path, x, y = _find_longest_run(series, reading.frame), reading.x, reading.y
    is_joined = "marker" not in series.stroke and "dataset" not in series.stroke
    member = path_to_member(reading, x, y, path, series.line_width, is_joined)
    member.parameters, member.source["stroke"] = parameters, series.stroke
    if member.drawn and member.drawn.traced and is_joined:
        own = series, *pieces
        others = [one.path for one in reading.chart.series if all(one.path is not s.path for s in own)]
        others.append(polylines.corners(reading.chart.bbox)[[0, 1, 2, 3, 0]])
        runs = sorted((path, path[::-1]), key=lambda run: path_to_points(run[:1], x, y, reading.chart))
        start, end = (_measure_overlap(run, series.line_width, others, reading.frame) for run in runs)
        member.drawn = replace(member.drawn, blurred=(start, end))
    if len(path) < len(series.path):
        member.note = "The line breaks off in the figure; this is its longest part."
    if share := series.inferred_share:
        # A drawing gives both ends of the gap exactly, and they were joined only because they agree.
        member.suspect = reading.chart.kind == "raster"
        hidden = f"{share:.0%} of the line is hidden in the picture, and its course is inferred."
        note = hidden if member.suspect else "Its course behind a label is inferred."
        member.note = f"{member.note} {note}".strip()
    return member


def side_scale_to_member(reading: OrientedChart, scale: Axis, parameters: dict[str, Value]) -> MemberPoints:
    """Sample a side scale as a function of the curve's y, over the span of its ticks."""
    scale = round_axis(scale)
    if scale.marks:
        # An uneven scale is known only at its marks, and is most nearly straight on the axis beside it.
        along, values = np.array(sorted(scale.marks)).T
        scale = replace(scale, scale=reading.y.scale if values.min() > 0 else "linear")
    else:
        ends = scale.position_of(scale.extent or [value for _, value in scale.anchors])
        along = np.linspace(ends[0], ends[1], SIDE_SCALE_POINTS)
    beside = np.full(len(along), scale.stands_at or reading.chart.bbox[1 if scale.horizontal else 2])
    path = np.column_stack([along, beside] if scale.horizontal else [beside, along])
    path = placement.unsquared(path, reading.chart)
    member = path_to_member(reading, reading.y, scale, path, TICK_WIDTH_PT, joined=not scale.marks)
    member.parameters, member.source["stroke"] = parameters, f"side scale headed {scale.title}"
    return member


def _find_longest_run(series: Series, frame: float) -> Floats:
    path = series.path
    breaks = [at for at in series.gaps if at and math.dist(path[at - 1], path[at]) > MAX_BRIDGED_GAP * frame]
    return max(np.split(path, breaks), key=lambda run: math.hypot(*np.ptp(run, axis=0)))


def _measure_overlap(path: Floats, line_width: float, others: Sequence[Floats], frame: float) -> float:
    """Return how far from its start a trace shares its ink with the other lines, as in a fan."""
    lengths = np.linalg.norm(path - path[0], axis=1)
    near = path[lengths <= MAX_BLURRED * frame]
    room = np.min([polylines.distances_to_line(near, line) for line in others], axis=0)
    # Lines that run together for longer than that are what the figure shows.
    return round(float(lengths[(room > CLEAR_WIDTHS * line_width).argmax()]), 1)


def path_to_points(path: Floats, x: Axis, y: Axis, chart: Chart) -> list[Point]:
    """Convert page positions to axis values. One where a broken scale has no value is left out."""
    xs, ys = placement.values_at(round_lengths(placement.squared(path, chart)), x, y).T.tolist()
    positions = np.round(round_lengths(path), POSITION_DECIMALS).tolist()
    return [
        Point(round_value(at), round_value(value), "", chart.page, None, *position)
        for at, value, position in zip(xs, ys, positions, strict=True)
        if math.isfinite(at) and math.isfinite(value)
    ]


def describe_source(chart: Chart) -> dict[str, Any]:
    return {"kind": "figure", "page": chart.page, "bbox": round_lengths(chart.bbox).round(2).tolist()}


def path_to_member(
    reading: OrientedChart, x: Axis, y: Axis, path: Floats, line_width: float, joined: bool
) -> MemberPoints:
    chart = reading.chart
    points = path_to_points(path, x, y, chart)
    x_unit, y_unit, x_error, y_error = map(round_value, (measure_unit(x), measure_unit(y), x.error, y.error))
    width, frame = round_value(line_width), round_value(reading.frame)
    return MemberPoints(
        {},
        "digitised",
        points=points[::-1] if points and points[0].x > points[-1].x else points,
        x_scale=x.scale,
        y_scale=y.scale,
        drawn=PageGeometry(x_unit, y_unit, x_error, y_error, width, frame, joined, chart.kind == "raster"),
        source=describe_source(chart),
    )


def round_value(value: float) -> float:
    return round_significant(value, DIGITS)
