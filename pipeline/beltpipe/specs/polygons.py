"""Write and read a digitised selection chart: a CSV of its corners, and a JSON of the rest."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from beltpipe.folders import csv_text, json_text
from beltpipe.specs.curves import Scale, ZoneSpec
from beltpipe.specs.extracted import read_csv
from beltpipe.specs.points import SOURCE_COLUMNS, Point, format_point, parse_point

FOLDER = "zones"
Span = tuple[float, float]


@dataclass
class Polygon:
    name: str
    corners: list[Point]
    # How far a border may be off along x and along y: in the axis's unit, or in ln units on a log axis.
    band: tuple[float, float]
    source: dict[str, Any] = field(default_factory=dict)
    grade: str = "digitised"
    note: str = ""
    suspect: bool = False


@dataclass
class ZoneChart:
    """A selection chart's frame and zones. The sides of a polygon are straight on the chart's scales."""

    x_scale: Scale
    y_scale: Scale
    frame: tuple[Span, Span]
    polygons: list[Polygon]


def format_zones(name: str, spec: ZoneSpec, chart: ZoneChart) -> dict[str, str]:
    """Return the text of a chart's two files, by their paths."""
    rows = (
        {"zone": polygon.name, "polygon": number} | format_point(corner, spec)
        for number, polygon in enumerate(chart.polygons, 1)
        for corner in polygon.corners
    )
    columns = ["zone", "polygon", spec.x.name, spec.y.name, *SOURCE_COLUMNS]
    polygons = [{key: value for key, value in vars(p).items() if key != "corners"} for p in chart.polygons]
    described = json_text(vars(chart) | {"polygons": polygons})
    return {f"{FOLDER}/{name}.csv": csv_text(columns, rows), f"{FOLDER}/{name}.json": described}


def read_zones(points: Path, name: str, spec: ZoneSpec) -> ZoneChart | None:
    described = points / FOLDER / f"{name}.json"
    if not described.exists():
        return None
    fields = json.loads(described.read_bytes())
    polygons = [Polygon(corners=[], **own) for own in fields["polygons"]]
    for row in read_csv(described.with_suffix(".csv")):
        polygons[int(row["polygon"]) - 1].corners.append(parse_point(row, spec))
    return ZoneChart(**fields | {"polygons": polygons})
