"""Store each figure's calibration as JSON beside its points, so that an overlay can be drawn later."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from beltpipe.charts.model import Axis, Chart
from beltpipe.figures.members import OrientedChart, round_axis, round_lengths, round_value
from beltpipe.paths import Edition


def dump_calibration(edition: Edition, reading: OrientedChart) -> dict[str, Any]:
    chart = reading.chart
    x, y, *sides = (asdict(axis) for axis in (reading.x, reading.y, *map(round_axis, chart.side_axes)))
    place: dict[str, Any] = {
        "edition": edition.label,
        "page": chart.page,
        "bbox": list(round_lengths(chart.bbox)),
        "kind": chart.kind,
    }
    if chart.squaring is not None:
        place["squaring"] = chart.squaring.round(9).tolist()
    record: dict[str, Any] = _to_json(
        place | {"x": x, "y": y, "side_axes": sides, "warnings": chart.warnings}
    )
    return record


def load_calibration(record: dict[str, Any]) -> Chart:
    """Rebuild a chart with no series or zones, whose axes are in the spec's units."""
    x, y, *sides = (Axis(**axis) for axis in (record["x"], record["y"], *record["side_axes"]))
    warnings = tuple(record["warnings"])
    chart = Chart(record["page"], record["bbox"], x, y, (), record["kind"], tuple(sides), warnings=warnings)
    return replace(chart, squaring=np.array(record["squaring"]) if "squaring" in record else None)


def _to_json(data: Any) -> Any:
    """Convert to JSON's own types, with no more digits than a drawing has."""
    if isinstance(data, dict):
        return {key: _to_json(value) for key, value in data.items()}
    if isinstance(data, tuple | list):
        return [_to_json(value) for value in data]
    data = data.item() if hasattr(data, "item") else data
    return round_value(data) if isinstance(data, float) else data
