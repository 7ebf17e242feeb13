"""Read the CSV files of corners that an engineer supplies in an edition's `zones` folder."""

import math
from collections.abc import Sequence
from pathlib import Path

import shapely

from beltdata.errors import InputError
from beltdata.text.delimited import Delimited, Record, read_delimited
from beltdata.text.spelling import suggest
from beltpipe.figures.labels import parse_zone_label
from beltpipe.specs.curves import QuantitySpec, Scale, ZoneSpec
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import MemberPoints, Point
from beltpipe.specs.polygons import Polygon, Span, ZoneChart
from beltpipe.splines.spline import round_significant
from beltpipe.stages.digitise.from_files import DEFAULT_ERROR_PCT, apply_options, parse_point, read_table

# Values that span this ratio may well come from a log axis, on which a straight side runs elsewhere.
MAX_LINEAR_RATIO = 20


def read_zone_file(path: Path, spec: ZoneSpec, wordings: Wordings) -> tuple[ZoneChart, list[str]]:
    """Return the file's zones, and remarks. The frame is the box round all the corners."""
    table = read_delimited(path, columns=["zone", spec.x.name, spec.y.name, "x", "y"])
    x, y, remarks = read_table(table, spec, ["zone"], ["polygon"])
    options = MemberPoints({}, "digitised", x_scale=None, y_scale=None, band_pct=-1)
    outlines: dict[tuple[str, str], list[Point]] = {}
    for record in table.records:
        corner = parse_point(table, record, x, y)
        key = _name(table, record, spec, wordings), record.cells.get("polygon", "")
        outlines.setdefault(key, []).append(corner)
        apply_options(table, record, options)
    if lacking := [name for name in spec.names if name not in {own for own, _ in outlines}]:
        raise InputError(f"{table.name}: there is no zone {', '.join(lacking)}. Give the corners of each.")
    across, up = zip(*(corner[:2] for corners in outlines.values() for corner in corners), strict=True)
    frame = (min(across), max(across)), (min(up), max(up))
    x_scale = _scale(table, "x_scale", options.x_scale, spec.x, across)
    y_scale = _scale(table, "y_scale", options.y_scale, spec.y, up)
    error_pct = DEFAULT_ERROR_PCT if options.band_pct < 0 else options.band_pct
    band = _band(error_pct, x_scale, frame[0]), _band(error_pct, y_scale, frame[1])
    note = f"The band takes the supplied corners as good to {error_pct:g} %." * (options.band_pct < 0)
    checked = ((name, _outline(table, name, own, x_scale, y_scale)) for (name, _), own in outlines.items())
    polygons = [Polygon(name, corners, band, note=note) for name, corners in checked]
    return ZoneChart(x_scale, y_scale, frame, polygons), remarks


def _name(table: Delimited, record: Record, spec: ZoneSpec, wordings: Wordings) -> str:
    typed = record.cells["zone"]
    if (name := parse_zone_label(typed, spec, wordings)) is None:
        cure = suggest(typed, spec.names) if spec.names else "Name the zone in every row."
        raise InputError(f"{table.name}, line {record.line}, zone: {typed!r} is not known. {cure}")
    return name


def _scale(
    table: Delimited, column: str, given: Scale | None, quantity: QuantitySpec, values: Sequence[float]
) -> Scale:
    if fault := quantity.fault_in(sorted(values)[len(values) // 2]):
        raise InputError(f"{table.name}: {fault}. Check the column, and its unit: {quantity.unit}.")
    if given == "log" and min(values) <= 0:
        raise InputError(f"{table.name}: {quantity.name} has a value of 0 or less, but {column} is log.")
    if given is None and 0 < MAX_LINEAR_RATIO * min(values) <= max(values):
        raise InputError(
            f"{table.name}: {quantity.name} runs from {min(values):g} to {max(values):g}, and the sides of a "
            f"zone are straight only on the chart's own axes. Add a column {column}, with linear or log."
        )
    return given or "linear"


def _band(error_pct: float, scale: Scale, span: Span) -> float:
    return round_significant(error_pct / 100 * (1 if scale == "log" else span[1] - span[0]), 3)


def _outline(
    table: Delimited, name: str, corners: list[Point], x_scale: Scale, y_scale: Scale
) -> list[Point]:
    where = f"{table.name}, line {corners[0].source_line}"
    corners = [corner for k, corner in enumerate(corners) if corner[:2] != corners[k - 1][:2]]
    if len(corners) < 3:
        raise InputError(f"{where}: the zone {name} needs at least three corners.")
    across, up = (math.log if scale == "log" else float for scale in (x_scale, y_scale))
    if not shapely.Polygon([(across(corner.x), up(corner.y)) for corner in corners]).is_valid:
        raise InputError(
            f"{where}: the sides of the zone {name} cross, or enclose nothing. Give its corners in order "
            "round it, and number its separate parts in a column `polygon`."
        )
    return corners
