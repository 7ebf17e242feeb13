"""The fit stage."""

from dataclasses import replace

from beltpipe.failures import Failure, StageFailedError
from beltpipe.folders import json_text, replacing
from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpec, load_curves
from beltpipe.specs.points import Member, describe, read_members
from beltpipe.splines.ordering import Line, keep_order
from beltpipe.splines.spline import Fitted, PoorFitError, interpolate, rounded
from beltpipe.stages.fit.document import curve_json, member_json


def run(edition: Edition) -> list[str]:
    remarks: list[str] = []
    failures: list[Failure] = []
    files = {}
    for name, spec in load_curves(edition).curves.items():
        members, lines = read_members(edition.points, name, spec), []
        for member in (member for member in members if member.grade != "missing"):
            try:
                lines.append(Line(member, _fit(member, spec)))
            except PoorFitError as error:
                failures.append(_failure(edition, name, member, "fit", str(error)))
        left_out, crossings = keep_order(lines, spec)
        failures += [_failure(edition, name, c.measured.member, "family order", str(c)) for c in crossings]
        remarks += [
            f"curve {name}: the {line.member.grade} member for {describe(line.member.parameters)} "
            "is left out, since it crosses a digitised one"
            for line in left_out
        ]
        described = [member_json(line.member, line.fitted) for line in lines]
        described += [member_json(member, None) for member in members if member.grade == "missing"]
        files[f"{name}.json"] = json_text(curve_json(edition, name, spec, described))
    if failures:
        raise StageFailedError(failures)
    with replacing(edition.curves) as folder:
        # git keeps no empty folder.
        for file, text in (files or {"none.txt": "This catalogue has no curves.\n"}).items():
            (folder / file).write_bytes(text.encode())
    return remarks


def _fit(member: Member, spec: CurveSpec) -> Fitted:
    if member.grade != "digitised":
        return _through_points(member)
    from beltpipe.splines.measured import fit_measured

    return fit_measured(member, spec.trend)


def _failure(edition: Edition, name: str, member: Member, rule: str, reason: str) -> Failure:
    source = member.source
    held_by = replace(edition, label=source.get("edition", edition.label))
    if source["kind"] == "figure":
        place = f"page {source['page']}, figure {source['figure']}"
        cure = (
            f"Look at `beltpipe chart {held_by.shown(held_by.pdf)} --page {source['page']} "
            f"--overlay FILE.png`, then add `labels` or `ignore` under [figures.{source['figure']}] in "
            f"{held_by.shown(held_by.folder / 'edition.toml')}, or supply the points. See docs/curves.md."
        )
    else:
        place, cure = held_by.shown(held_by.folder / source["document"]), "Correct the points there."
    which = ", ".join(filter(None, [str(held_by), place, f"curve {name}", describe(member.parameters)]))
    return Failure(
        rule,
        f"{which}: {reason}. {cure}",
        edition.catalogue,
        edition.resource(name),
        key=describe(member.parameters),
        edition=held_by.label,
        page=source.get("page"),
        bbox=tuple(source["bbox"]) if "bbox" in source else None,
    )


def _through_points(member: Member) -> Fitted:
    x, y = [point.x for point in member.points], [point.y for point in member.points]
    at = x if member.band_pct else [x[0], x[-1]]
    half = [rounded(abs(value) * member.band_pct / 100) for value in y[: len(at)]]
    return Fitted(interpolate(x, y), (x[0], x[-1]), at, half, quality={"method": "pchip"})
