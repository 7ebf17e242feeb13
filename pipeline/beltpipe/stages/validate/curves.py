"""Checks on a bundle's curves, evaluated with the code that users run."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
import pandera.polars as pa
import polars as pl

from beltdata import Bundle, Curve, Grade
from beltdata.spline import Member
from beltpipe.failures import Failure
from beltpipe.stages.extract.records import describe
from beltpipe.stages.validate.findings import Checked, Findings, failure_cases, rows_breaking

_SAMPLES = 201
# Coefficients are stored rounded, so equal values may differ by this share of a curve's size.
_ROUNDING = 1e-6
_DIGITISED_SHARE_IN_BAND = 0.9
_SIGNS = {"rising": 1, "falling": -1}


@dataclass(frozen=True)
class _Check:
    name: str
    description: str
    evidence: str = "independent"


_POINTS = _Check("points", "its points are finite numbers, positive on a log axis, and span its domain")
_THROUGH = _Check("through its points", "the spline keeps to its points, within its band", "circular")
_TABLE = _Check("true to its table", "its points are the cells of its table", "circular")
_TREND = _Check("trend", "it rises or falls as stated")
_ORDER = _Check("family order", "a family keeps its order; printed ones at their points, ties allowed")


def check_curve(bundle: Bundle, curve: Curve, findings: Findings) -> None:
    """A member whose table has already failed is not blamed again for its shape."""
    members = [member for member in curve.members if member.grade is not Grade.MISSING]
    failed_tables = {failure.resource for failure in findings.failures}
    sound = [member for member in members if member.document["source"].get("table") not in failed_tables]
    from_table = [member for member in members if member.document["source"]["kind"] == "table"]
    trend = _SIGNS.get(curve.document.get("trend") or "")
    faults: dict[_Check, list[tuple[Member, str | None]]] = {
        _POINTS: [(member, _bad_points(member)) for member in members],
        _THROUGH: [(member, _off_points(curve, member)) for member in members],
        _TABLE: [(member, _off_table(bundle, member)) for member in from_table],
        _TREND: [(member, _against_trend(curve, member, trend)) for member in sound if trend],
        _ORDER: list(_out_of_order(curve, sound)),
    }
    is_made = all(member.grade in (Grade.DERIVED, Grade.ASSUMED) for member in members)
    for check, verdicts in faults.items():
        failures = [_failure(curve, member, check, fault) for member, fault in verdicts if fault]
        if verdicts:
            evidence = "circular" if is_made else check.evidence
            counts = len(verdicts), len(failures)
            findings.checks.append(
                Checked(check.name, "curve", curve.name, check.description, *counts, evidence)
            )
        findings.failures += failures


def _failure(curve: Curve, member: Member, check: _Check, fault: str) -> Failure:
    source, catalogue = member.document["source"], curve.document["catalogue"]
    edition, page = source.get("edition", ""), source.get("page")
    where = (
        f"{catalogue} {edition}".strip(),
        page and f"page {page}",
        curve.name,
        describe(member.parameters),
    )
    cure = f"Check its source, and its spec in raw/{catalogue}/curves.toml."
    box = source.get("bbox")
    return Failure(
        rule=check.name,
        message=f"{', '.join(filter(None, where))}: {fault}. {cure}",
        catalogue=catalogue,
        resource=curve.name,
        key=describe(member.parameters),
        edition=edition,
        page=page,
        bbox=(box[0], box[1], box[2], box[3]) if box else None,
    )


def _points(member: Member) -> pl.DataFrame:
    return pl.DataFrame(member.document["points"], schema={"x": pl.Float64, "y": pl.Float64}, orient="row")


def _bad_points(member: Member) -> str | None:
    def column(axis: str) -> pa.Column:
        floor = 0 if member.document[f"{axis}_scale"] == "log" else -np.inf
        return pa.Column(pl.Float64, pa.Check.in_range(floor, np.inf, include_min=False, include_max=False))

    points = _points(member)
    if cases := failure_cases(pa.DataFrameSchema({"x": column("x"), "y": column("y")}), points):
        return f"a point has {cases[0]['column']} = {cases[0]['failure_case']}"
    xs, slack = points["x"].to_list(), (member.end - member.start) / _SAMPLES
    if len(xs) < 2 or min(xs) > member.start + slack or max(xs) < member.end - slack:
        return f"its domain, {member.start:g} to {member.end:g}, reaches beyond its points"
    return None


def _off_points(curve: Curve, member: Member) -> str | None:
    points = _points(member).filter(pl.col("x").is_between(member.start, member.end))
    bands = pl.DataFrame([member.banded(x) for x in points["x"]], ["value", "low", "high"], orient="row")
    frame, slack = points.hstack(bands), _ROUNDING * pl.col("y").abs().max()
    is_measured = member.grade is Grade.DIGITISED
    low, high = (pl.col("low"), pl.col("high")) if is_measured else (pl.col("value"), pl.col("value"))
    off = rows_breaking(pl.col("y").is_between(low - slack, high + slack), frame)
    if len(off) <= (1 - _DIGITISED_SHARE_IN_BAND) * len(frame) * is_measured:
        return None
    row = frame.row(off[0], named=True)
    return (
        f"at {curve.x_name} {row['x']:g} the spline gives {row['value']:.6g}, but the point is {row['y']:g}"
    )


def _off_table(bundle: Bundle, member: Member) -> str | None:
    source = member.document["source"]
    cells = {row.key: row[source["column"]] for row in bundle.table(source["table"]).rows}
    for key, (_, y) in zip(source["keys"], member.document["points"], strict=True):
        if cells.get(key) != y:
            return f"its point {y:g} is not the {cells.get(key)} in row {key} of {source['table']}"
    return None


def _against_trend(curve: Curve, member: Member, sign: int) -> str | None:
    xs = np.linspace(member.start, member.end, _SAMPLES)
    y = pl.col("y")
    onward = sign * y.diff().fill_null(0) >= -_ROUNDING * y.abs().max()
    against = rows_breaking(onward, pl.DataFrame({"y": member.values(xs)}))
    return f"it should be {curve.document['trend']}, but turns near {xs[against[0]]:g}" if against else None


def _out_of_order(curve: Curve, members: list[Member]) -> Iterator[tuple[Member, str | None]]:
    for parameter in (parameter for parameter in curve.document["parameters"] if parameter.get("order")):
        name, sign = parameter["name"], _SIGNS[parameter["order"]]

        def family(member: Member, name: str = name) -> str:
            return describe({other: value for other, value in member.parameters.items() if other != name})

        for _, group in groupby(sorted(members, key=family), key=family):
            ranked = list(group)
            if all(isinstance(member.parameters[name], int | float) for member in ranked):
                ranked.sort(key=lambda member: member.parameters[name])
            for lower, upper in pairwise(ranked):
                at = _crossing(lower, upper, sign)
                fault = f"at {curve.x_name} {at} it crosses the member for {name} {lower.parameters[name]}"
                yield upper, fault if at else None


def _crossing(lower: Member, upper: Member, sign: int) -> str | None:
    start, end = max(lower.start, upper.start), min(lower.end, upper.end)
    xs = np.linspace(start, end, _SAMPLES) if start < end else np.array([])
    if lower.document["source"]["kind"] == upper.document["source"]["kind"] == "table":
        xs = np.intersect1d(_points(lower)["x"], _points(upper)["x"])
    frame = pl.DataFrame({"lower": lower.values(xs), "upper": upper.values(xs)})
    gap = sign * (pl.col("upper") - pl.col("lower"))
    crossed = rows_breaking(gap >= -_ROUNDING * pl.col("upper").abs().max(), frame)
    return f"{xs[crossed[0]]:g}" if crossed else None
