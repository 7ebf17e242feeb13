"""Serialise a curve or a selection chart as the bundle's JSON."""

from collections.abc import Iterable, Sequence
from typing import Any

from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpec, Plotted, ZoneSpec
from beltpipe.specs.points import HAND_PLACED, MemberPoints, Point, tidy_number
from beltpipe.specs.polygons import Polygon, ZoneChart
from beltpipe.splines.spline import Fitted
from beltpipe.views.contents import Record


def serialise_curve(edition: Edition, name: str, spec: CurveSpec, members: list[Record]) -> Record:
    shown = {"name", "unit", "interpolation", "order", "values"}
    described = (parameter.model_dump(include=shown) for parameter in spec.parameters)
    return _describe_plot(edition, name, spec, "points", "curves", spec.columns) | {
        "parameters": [{key: value for key, value in own.items() if value} for own in described],
        "trend": spec.trend,
        "members": members,
    }


def serialise_member(member: MemberPoints, fitted: Fitted | None) -> dict[str, Any]:
    standing = {"parameters": member.parameters, "grade": member.grade, "note": member.note}
    if fitted is None:
        return standing
    return standing | {
        "suspect": member.suspect,
        "x_scale": fitted.x_scale,
        "y_scale": fitted.y_scale,
        "domain": _tidy(fitted.domain),
        "above_domain": member.above_domain,
        "breaks": _tidy(fitted.spline.breaks),
        "coefficients": [_tidy(piece) for piece in fitted.spline.coefficients],
        "band": {"at": _tidy(fitted.band_at), "half_width": _tidy(fitted.half_width)},
        "points": [_tidy(point[:2]) for point in member.points],
        "fit": fitted.quality,
        "source": _add_point_sources(member.source, member.points),
    }


def serialise_zones(edition: Edition, name: str, spec: ZoneSpec, chart: ZoneChart | None) -> Record:
    document = _describe_plot(edition, name, spec, "corners", "zones", ["zone", spec.x.name, spec.y.name])
    scales = (chart.x_scale, chart.y_scale) if chart else ("linear", "linear")
    for at, axis in enumerate("xy"):
        document[axis] |= {"scale": scales[at], "domain": _tidy(chart.frame[at]) if chart else None}
    missing = [{"name": own, "grade": "missing", "note": spec.missing} for own in spec.names or [""]]
    return document | {"zones": list(map(_serialise_zone, chart.polygons)) if chart else missing}


def _serialise_zone(polygon: Polygon) -> dict[str, Any]:
    return {
        "name": polygon.name,
        "grade": polygon.grade,
        "suspect": polygon.suspect,
        "note": polygon.note,
        "polygon": [_tidy(corner[:2]) for corner in polygon.corners],
        "band": dict(zip("xy", _tidy(polygon.band), strict=True)),
        "source": _add_point_sources(polygon.source, polygon.corners),
    }


def _describe_plot(
    edition: Edition, name: str, spec: Plotted, supplied: str, folder: str, columns: Sequence[str]
) -> Record:
    """Return what a curve and a chart share. The last three arguments describe a file that supplies it."""
    return {
        "name": edition.resource(name),
        "catalogue": edition.catalogue,
        "title": spec.title,
        "section": spec.section,
        "x": {"name": spec.x.name, "unit": spec.x.unit},
        "y": {"name": spec.y.name, "unit": spec.y.unit},
        "how_to_supply": (
            f"Add the maker's PDF with `beltpipe new-edition {edition.catalogue} FILE --edition LABEL`, or "
            f"put {supplied} in raw/{edition.catalogue}/EDITION/{folder}/{name}.csv, "
            f"with the columns {', '.join(columns)}, and run `beltpipe build`."
        ),
    }


def _add_point_sources(source: dict[str, Any], points: Sequence[Point]) -> dict[str, Any]:
    """Add to a source where each point came from. Corners under a limit are computed, and have none."""
    if "curve" in source:
        return source
    if source["kind"] == "table":
        return source | {"keys": [point.source_key for point in points]}
    if source["kind"] != "figure":
        return source
    by_hand = [k for k, point in enumerate(points) if point.source_key == HAND_PLACED]
    positions = [[point.source_x, point.source_y] for point in points]
    return source | {"positions": positions} | ({"hand_placed": by_hand} if by_hand else {})


def _tidy(values: Iterable[float]) -> list[int | float]:
    return [tidy_number(value) for value in values]
