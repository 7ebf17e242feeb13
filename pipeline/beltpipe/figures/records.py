"""How each figure was calibrated, kept with the points so that an overlay can be drawn later."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from beltpipe.charts.model import Axis, Chart
from beltpipe.figures.strokes import Reading, settled, settled_axis, short
from beltpipe.paths import Edition


def record_of(edition: Edition, reading: Reading) -> dict[str, Any]:
    chart = reading.chart
    x, y, *sides = (asdict(axis) for axis in (reading.x, reading.y, *map(settled_axis, chart.side_axes)))
    place: dict[str, Any] = {
        "edition": edition.label,
        "page": chart.page,
        "bbox": list(settled(chart.bbox)),
        "kind": chart.kind,
    }
    if chart.squaring is not None:
        place["squaring"] = chart.squaring.round(9).tolist()
    record: dict[str, Any] = _plain(place | {"x": x, "y": y, "side_axes": sides, "warnings": chart.warnings})
    return record


def chart_in(record: dict[str, Any]) -> Chart:
    """With no series or zones, and with its axes in the spec's units."""
    x, y, *sides = (Axis(**axis) for axis in (record["x"], record["y"], *record["side_axes"]))
    warnings = tuple(record["warnings"])
    chart = Chart(record["page"], record["bbox"], x, y, (), record["kind"], tuple(sides), warnings=warnings)
    return replace(chart, squaring=np.array(record["squaring"]) if "squaring" in record else None)


def _plain(data: Any) -> Any:
    """JSON's own types, with no more digits than a drawing has."""
    if isinstance(data, dict):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, tuple | list):
        return [_plain(value) for value in data]
    data = data.item() if hasattr(data, "item") else data
    return short(data) if isinstance(data, float) else data
