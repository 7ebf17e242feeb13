"""Check curves (points, trend, family order) and zones (outline, frame), with the code that users run."""

from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from beltdata import Bundle, Curve, Grade
from beltdata.reader.spline import Member
from beltdata.reader.zones import ChartZone
from beltpipe.failures import Failure
from beltpipe.specs.extracted import describe
from beltpipe.stages.validate import schemas
from beltpipe.stages.validate.findings import Checked, Findings

_SAMPLES = 201
# Coefficients are stored rounded, so equal values may differ by this share of a curve's size.
_ROUNDING = 1e-6
_DIGITISED_SHARE_IN_BAND = 0.9
# The fit carries a digitised line on to the origin, or to a tick, by at most these shares of its domain.
_ORIGIN_SHARE, _TICK_SHARE = 0.1, 0.02
_SIGNS = {"rising": 1, "falling": -1}

Document = Mapping[str, Any]
Verdict = tuple[str, Document, str | None]  # a member's or a zone's key, its document, and its fault
# As a share of the frame. An outline that is traced or clicked may overshoot by this much beyond its band.
_SLIP = 0.005


class _Check(NamedTuple):
    name: str
    description: str
    evidence: str = "independent"


_POINTS = _Check("points", "its points are finite numbers, positive on a log axis, and span its domain")
_THROUGH = _Check("through its points", "the spline keeps to its points, within its band", "circular")
_TABLE = _Check("true to its table", "its points are the cells of its table", "circular")
_TREND = _Check("trend", "it rises or falls as stated")
_ORDER = _Check("family order", "a family keeps its order; printed ones at their points, ties allowed")
_IN_FRAME = _Check("within the frame", "a zone's corners lie within the chart's frame")
_OUTLINE = _Check("outline", "a zone has a name and an area, and its sides do not cross")


def check_curves(bundle: Bundle, findings: Findings) -> None:
    curves = [bundle.curve(name) for name in bundle.curve_names]
    unplottable = _find_unplottable([member for curve in curves for member in _list_present(curve)])
    for curve in curves:
        _check_curve(bundle, curve, unplottable, findings)


def _list_present(curve: Curve) -> list[Member]:
    return [member for member in curve.members if member.grade is not Grade.MISSING]


def _check_curve(bundle: Bundle, curve: Curve, unplottable: dict[Member, str], findings: Findings) -> None:
    """Run every check on a curve. A member whose table has failed is not blamed again for its shape."""
    members = _list_present(curve)
    failed_tables = {failure.resource for failure in findings.failures}
    sound = [member for member in members if member.document["source"].get("table") not in failed_tables]
    from_table = [member for member in members if member.document["source"]["kind"] == "table"]
    trend = _SIGNS.get(curve.document.get("trend") or "")
    faults: dict[_Check, list[tuple[Member, str | None]]] = {
        _POINTS: [(member, unplottable.get(member) or _check_domain(member)) for member in members],
        _THROUGH: [(member, _check_residuals(curve, member)) for member in members],
        _TABLE: [(member, _check_against_table(bundle, member)) for member in from_table],
        _TREND: [(member, _check_monotonic(curve, member, trend)) for member in sound if trend],
        _ORDER: list(_check_family_order(curve, sound)),
    }
    is_made = all(member.grade in (Grade.DERIVED, Grade.ASSUMED) for member in members)
    for check, found in faults.items():
        verdicts = [(describe(own.parameters), own.document, fault) for own, fault in found]
        evidence = "circular" if is_made else check.evidence
        _record(findings, "curve", curve.document, check._replace(evidence=evidence), verdicts)


def _record(findings: Findings, kind: str, chart: Document, check: _Check, verdicts: list[Verdict]) -> None:
    """Record a check of a chart's members or zones. A failure has the page and box of their source."""
    catalogue, name, failures = chart["catalogue"], chart["name"], []
    for key, part, fault in (verdict for verdict in verdicts if verdict[2]):
        source = part.get("source", {})
        edition, page, box = source.get("edition", ""), source.get("page"), source.get("bbox")
        where = ", ".join(
            filter(None, (f"{catalogue} {edition}".strip(), page and f"page {page}", name, key))
        )
        message = f"{where}: {fault}. Check its source, and its spec in raw/{catalogue}/curves.toml."
        place = {"page": page, "bbox": tuple(box) if box else None, "figure": source.get("figure", "")}
        failures.append(Failure(check.name, message, catalogue, name, key, edition=edition, **place))
    if verdicts:
        standing = len(verdicts), len(failures), check.evidence
        findings.add(Checked(check.name, kind, name, check.description, *standing), failures)


def _get_points(member: Member) -> NDArray[np.float64]:
    return np.array(member.document["points"], dtype=float).reshape(-1, 2)


def _find_unplottable(members: list[Member]) -> dict[Member, str]:
    coordinates = [
        (member, axis, value)
        for member in members
        for point in member.document["points"]
        for axis, value in zip("xy", point, strict=True)
    ]
    rows = ((value, member.document[f"{axis}_scale"] == "log") for member, axis, value in coordinates)
    failing = (coordinates[at] for at in schemas.find_faults(schemas.COORDINATES, rows))
    return {member: f"a point has {axis} = {value}" for member, axis, value in failing}


def _check_domain(member: Member) -> str | None:
    share = _TICK_SHARE if member.grade == "digitised" else 1 / _SAMPLES
    xs, slack = _get_points(member)[:, 0], share * (member.end - member.start)
    start_slack = _ORIGIN_SHARE * member.end if member.grade == "digitised" and member.start == 0 else slack
    if len(xs) < 2 or xs.min() > member.start + start_slack or xs.max() < member.end - slack:
        return f"its domain, {member.start:g} to {member.end:g}, reaches beyond its points"
    return None


def _check_residuals(curve: Curve, member: Member) -> str | None:
    points = [(x, y) for x, y in _get_points(member).tolist() if member.start <= x <= member.end]
    slack = _ROUNDING * max((abs(y) for _, y in points), default=0)
    is_measured, off = member.grade is Grade.DIGITISED, []
    for x, y in points:
        value, low, high = member.banded(x) if is_measured else (member.value(x),) * 3
        if not low - slack <= y <= high + slack:
            off.append(f"at {curve.x_name} {x:g} the spline gives {value:.6g}, but the point is {y:g}")
    return off[0] if len(off) > (1 - _DIGITISED_SHARE_IN_BAND) * len(points) * is_measured else None


def _check_against_table(bundle: Bundle, member: Member) -> str | None:
    source = member.document["source"]
    cells = {row.key: row[source["column"]] for row in bundle.table(source["table"]).rows}
    for key, (_, y) in zip(source["keys"], member.document["points"], strict=True):
        if cells.get(key) != y:
            return f"its point {y:g} is not the {cells.get(key)} in row {key} of {source['table']}"
    return None


def _check_monotonic(curve: Curve, member: Member, sign: int) -> str | None:
    xs = np.linspace(member.start, member.end, _SAMPLES)
    ys = member.values(xs)
    against = xs[1:][~(sign * np.diff(ys) >= -_ROUNDING * np.abs(ys).max())]
    return f"it should be {curve.document['trend']}, but turns near {against[0]:g}" if against.size else None


def _check_family_order(curve: Curve, members: list[Member]) -> Iterator[tuple[Member, str | None]]:
    for parameter in (parameter for parameter in curve.document["parameters"] if parameter.get("order")):
        name, sign = parameter["name"], _SIGNS[parameter["order"]]

        def family(member: Member, name: str = name) -> str:
            return describe({other: value for other, value in member.parameters.items() if other != name})

        for _, group in groupby(sorted(members, key=family), key=family):
            ranked = list(group)
            if all(isinstance(member.parameters[name], int | float) for member in ranked):
                ranked.sort(key=lambda member: member.parameters[name])
            for lower, upper in pairwise(ranked):
                at = _find_crossing(lower, upper, sign)
                fault = f"at {curve.x_name} {at} it crosses the member for {name} {lower.parameters[name]}"
                yield upper, fault if at else None


def _find_crossing(lower: Member, upper: Member, sign: int) -> str | None:
    start, end = max(lower.start, upper.start), min(lower.end, upper.end)
    xs = np.linspace(start, end, _SAMPLES) if start < end else np.array([])
    if lower.document["source"]["kind"] == upper.document["source"]["kind"] == "table":
        xs = np.intersect1d(_get_points(lower)[:, 0], _get_points(upper)[:, 0])
    above = upper.values(xs)
    crossed = xs[~(sign * (above - lower.values(xs)) >= -_ROUNDING * np.abs(above).max(initial=0))]
    return f"{crossed[0]:g}" if crossed.size else None


def check_zones(bundle: Bundle, findings: Findings) -> None:
    for chart in map(bundle.zones, bundle.zone_names):
        zones = [zone for zone in chart.zones if zone.grade is not Grade.MISSING]
        for check, find_fault in ((_IN_FRAME, _check_inside_frame), (_OUTLINE, _check_outline)):
            verdicts = [(f"zone {zone.name}", zone.document, find_fault(zone)) for zone in zones]
            _record(findings, "zones", chart.document, check, verdicts)


def _check_inside_frame(zone: ChartZone) -> str | None:
    is_outside = (np.abs(np.array(zone.corners) - 0.5) > 0.5 + _SLIP + np.array(zone.band)).any(axis=1)
    corner = _format_corner(zone, int(is_outside.argmax()))
    return f"its corner {corner} is outside the frame" if is_outside.any() else None


def _check_outline(zone: ChartZone) -> str | None:
    if not zone.name:
        return "it has no name"
    starts = np.array(zone.corners)
    runs = np.roll(starts, -1, axis=0) - starts
    lengths = np.hypot(*runs.T)
    normals = runs[:, ::-1] * (1, -1) / np.where(lengths > 0, lengths, 1)[:, None]
    # How far each corner (a column) lies to one side of each side's line (a row).
    offsets = normals @ starts.T - (normals * starts).sum(axis=1)[:, None]
    sides = np.sign(offsets) * (np.abs(offsets) > _SLIP + max(zone.band))
    straddles = sides * np.roll(sides, -1, axis=1) < 0
    if len(crossing := np.argwhere(straddles & straddles.T)):
        first, second = (_format_corner(zone, at) for at in crossing[0])
        return f"its sides from {first} and from {second} cross, so its corners are out of order"
    area = abs(float(np.sum(starts[:, 0] * runs[:, 1] - starts[:, 1] * runs[:, 0]))) / 2
    return "it has no area" if area < _SLIP**2 else None


def _format_corner(zone: ChartZone, at: int) -> str:
    return "({:g}, {:g})".format(*zone.polygon[at])
