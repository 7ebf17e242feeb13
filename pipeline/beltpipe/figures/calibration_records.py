"""Store each figure's calibration as JSON beside its points, so that an overlay can be drawn later."""

import json
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from beltpipe.charts.model import Axis, Chart
from beltpipe.figures.members import OrientedChart, round_axis, round_lengths, round_value
from beltpipe.paths import Edition


def dump_calibration(edition: Edition, reading: OrientedChart) -> dict[str, Any]:
    chart = reading.chart
    x, y, *sides = (asdict(axis) for axis in (reading.x, reading.y, *map(round_axis, chart.side_axes)))
    record = {
        "edition": edition.label,
        "page": chart.page,
        "bbox": round_lengths(chart.bbox),
        "kind": chart.kind,
    }
    record |= {} if chart.squaring is None else {"squaring": chart.squaring.round(9)}
    record |= {"x": x, "y": y, "side_axes": sides, "warnings": chart.warnings}
    text = json.dumps(record, default=lambda array: array.tolist())
    return dict(json.loads(text, parse_float=lambda number: round_value(float(number))))


def load_calibration(record: dict[str, Any]) -> Chart:
    """Rebuild a chart with no series or zones, whose axes are in the spec's units."""
    x, y, *sides = (Axis(**axis) for axis in (record["x"], record["y"], *record["side_axes"]))
    chart = Chart(
        record["page"], record["bbox"], x, y, (), record["kind"], tuple(sides), warnings=record["warnings"]
    )
    return replace(chart, squaring=np.array(record["squaring"]) if "squaring" in record else None)
