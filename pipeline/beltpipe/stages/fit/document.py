"""A curve as the bundle's JSON."""

from collections.abc import Iterable
from typing import Any

from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpec
from beltpipe.specs.points import Member, tidy_number
from beltpipe.splines.spline import Fitted


def curve_json(edition: Edition, name: str, spec: CurveSpec, members: list[dict[str, Any]]) -> dict[str, Any]:
    shown = {"name", "unit", "interpolation", "order", "values"}
    return {
        "name": edition.resource(name),
        "catalogue": edition.catalogue,
        "title": spec.title,
        "section": spec.section,
        "x": {"name": spec.x.name, "unit": spec.x.unit},
        "y": {"name": spec.y.name, "unit": spec.y.unit},
        "parameters": [
            {key: value for key, value in parameter.model_dump(include=shown).items() if value}
            for parameter in spec.parameters
        ],
        "trend": spec.trend,
        "how_to_supply": (
            f"Add the maker's PDF with `beltpipe new-edition {edition.catalogue} FILE --edition LABEL`, "
            f"or put points in raw/{edition.catalogue}/EDITION/curves/{name}.csv, with the columns "
            f"{', '.join(spec.columns)}, and run `beltpipe build`."
        ),
        "members": members,
    }


def member_json(member: Member, fitted: Fitted | None) -> dict[str, Any]:
    standing = {"parameters": member.parameters, "grade": member.grade, "note": member.note}
    if fitted is None:
        return standing
    source = dict(member.source)
    if source["kind"] == "table":
        source["keys"] = [point.source_key for point in member.points]
    elif source["kind"] == "figure":
        source["positions"] = [[point.source_x, point.source_y] for point in member.points]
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
        "source": source,
    }


def _tidy(values: Iterable[float]) -> list[int | float]:
    return [tidy_number(value) for value in values]
