"""Transform charts, axes, texts and hints between pixels, figure units and page positions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from beltpipe.charts.model import Axis, Chart, Floats, Hints, Series, Text, Zone
from beltpipe.page import polylines
from beltpipe.page.document import View
from beltpipe.page.doubts import Doubt

_Part = TypeVar("_Part", Series, Zone)


def zoom_and_shift(zoom: float, dx: float, dy: float) -> Floats:
    return np.array([[zoom, 0, 0], [0, zoom, 0], [dx, dy, 1]], dtype=float)


def quarter_turns(count: int) -> Floats:
    """Turns the page clockwise about its top left corner."""
    return np.linalg.matrix_power(np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]]), count % 4)


def skew_deg(matrix: Floats) -> float:
    """How far it turns level or upright lines clockwise, but for quarter turns."""
    angles = (np.degrees(np.arctan2(matrix[:2, 1], matrix[:2, 0])) + 45) % 90 - 45
    return round(float(angles[np.abs(angles).argmax()]), 2)


def to_pixels(view: View) -> Floats:
    """From positions on the page to those in a view of it."""
    return zoom_and_shift(view.zoom, -view.left * view.zoom, -view.top * view.zoom)


def transform_texts(texts: Sequence[Text], matrix: Floats) -> list[Text]:
    """Transform texts by a matrix that zooms, shifts, or turns by quarter turns."""
    zoom, turn_deg = (
        float(np.hypot(*matrix[0, :2])),
        round(np.degrees(np.arctan2(matrix[0, 1], matrix[0, 0]))),
    )
    return [
        replace(
            text,
            bbox=polylines.transform_box(text.bbox, matrix),
            angle_deg=(text.angle_deg - turn_deg) % 360,
            height=text.height * zoom,
        )
        for text in texts
    ]


def transform_axis(axis: Axis, matrix: Floats, across: float = 0.0) -> Axis:
    """Transform an axis. Under a skew, its positions hold along the line that stands at `across`."""

    def moved(position: float, across: float) -> Floats:
        return polylines.transform(np.array([position, across])[:: 1 if axis.horizontal else -1], matrix)

    first = axis.anchors[0][0]
    step = np.abs(moved(first + 1, across) - moved(first, across))
    target, zoom = int(step.argmax()), float(step.max())
    start, end, *marks = (
        (float(moved(at, across)[target]), value) for at, value in axis.anchors + axis.marks
    )
    stands_at = None if axis.stands_at is None else float(moved(first, axis.stands_at)[1 - target])
    return replace(
        axis,
        anchors=(start, end),
        error=axis.error * zoom,
        horizontal=target == 0,
        stands_at=stands_at,
        marks=tuple(marks),
    )


def transform_chart(chart: Chart, matrix: Floats) -> Chart:
    """Transform a chart's frame, axes, paths and doubts. Its values stay as they are."""
    zoom = float(np.abs(matrix[:2, :2]).max())

    def move_doubts(doubts: Sequence[str]) -> tuple[str, ...]:
        return tuple(
            Doubt(d.kind, polylines.transform_box(d.bbox, matrix), d) if isinstance(d, Doubt) else d
            for d in doubts
        )

    def move(part: _Part) -> _Part:
        path, width = polylines.transform(part.path, matrix), part.line_width * zoom
        return replace(part, path=path, line_width=width, doubts=move_doubts(part.doubts))

    series, zones = tuple(map(move, chart.series)), tuple(map(move, chart.zones))
    x, y, *sides = (
        transform_axis(axis, matrix, chart.bbox[3] if axis.horizontal else chart.bbox[0])
        for axis in (chart.x, chart.y, *chart.side_axes)
    )
    bbox = polylines.transform_box(chart.bbox, matrix)
    moved = replace(chart, bbox=bbox, x=x, y=y, side_axes=tuple(sides), series=series, zones=zones)
    return replace(moved, doubts=move_doubts(chart.doubts), squaring=_squaring(chart, moved, matrix))


def _squaring(chart: Chart, moved: Chart, matrix: Floats) -> Floats | None:
    along_axes = np.diag([0.0, 0.0, 1.0])
    for before, after in ((chart.x, moved.x), (chart.y, moved.y)):
        ((start, _), (end, _)), ((new_start, _), (new_end, _)) = before.anchors, after.anchors
        zoom, target = (new_end - new_start) / (end - start), int(not after.horizontal)
        along_axes[int(not before.horizontal), target] = zoom
        along_axes[2, target] = new_start - zoom * start
    squaring = np.linalg.inv(matrix) @ (np.eye(3) if chart.squaring is None else chart.squaring) @ along_axes
    return None if np.allclose(squaring, np.eye(3), atol=1e-6) else np.asarray(squaring, dtype=float)


def squared(path: Floats, chart: Chart) -> Floats:
    """Positions on the page, as the chart's axes take them. They differ only on a skewed page."""
    return path if chart.squaring is None else polylines.transform(path, chart.squaring)


def unsquared(path: Floats, chart: Chart) -> Floats:
    return (
        path
        if chart.squaring is None
        else polylines.transform(path, np.linalg.inv(chart.squaring).astype(float))
    )


def transform_hints(hints: Hints, matrix: Floats) -> Hints:
    """Transform hints. A calibration is taken to hold along the bottom and the left of the frame."""
    left = min(position for position, _ in hints.x.anchors) if hints.x else 0.0
    bottom = max(position for position, _ in hints.y.anchors) if hints.y else 0.0
    follow = tuple(
        (label, tuple((x, y) for x, y in polylines.transform(np.array(line, dtype=float), matrix).tolist()))
        for label, line in hints.follow
    )
    return replace(
        hints,
        region=hints.region and polylines.transform_box(hints.region, matrix),
        x=hints.x and transform_axis(hints.x, matrix, bottom),
        y=hints.y and transform_axis(hints.y, matrix, left),
        ignore=tuple(polylines.transform_box(box, matrix) for box in hints.ignore),
        follow=follow,
    )


def values_at(path: Floats, x: Axis, y: Axis) -> Floats:
    """Positions on the page as rows of x, y in axis units."""
    return np.column_stack([axis.value_at(path[:, 0 if axis.horizontal else 1]) for axis in (x, y)])


def positions_of(points: Floats, x: Axis, y: Axis) -> Floats:
    """Rows of x, y in axis units as positions on the page."""
    with np.errstate(all="ignore"):
        columns = [x.position_of(points[:, 0]), y.position_of(points[:, 1])]
    return np.column_stack(columns if x.horizontal else columns[::-1])
