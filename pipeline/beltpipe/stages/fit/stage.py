"""The fit stage."""

from beltpipe.failures import Failure, StageFailedError
from beltpipe.folders import json_text, replacing
from beltpipe.paths import Edition
from beltpipe.specs import polygons
from beltpipe.specs.curves import load_curves
from beltpipe.specs.extracted import describe
from beltpipe.specs.points import read_members
from beltpipe.splines.fitting import Family, fit_family
from beltpipe.splines.misfits import failure_of
from beltpipe.stages.fit.document import curve_json, member_json, zones_json
from beltpipe.stages.fit.limits import zones_under


def run(edition: Edition) -> list[str]:
    specs = load_curves(edition)
    remarks: list[str] = []
    failures: list[Failure] = []
    files: dict[str, str] = {}
    families: dict[str, Family] = {}
    for name, spec in specs.curves.items():
        members = read_members(edition.points, name, spec)
        family = families[name] = fit_family(members, spec)
        failures += [failure_of(edition, name, misfit) for misfit in family.misfits]
        remarks += [
            f"curve {name}: the {line.member.grade} member for {describe(line.member.parameters)} "
            "is left out, since it crosses a digitised one"
            for line in family.left_out
        ]
        described = [member_json(line.member, line.fitted) for line in family.lines]
        described += [member_json(member, None) for member in members if member.grade == "missing"]
        files[f"{name}.json"] = json_text(curve_json(edition, name, spec, described))
    if failures:
        raise StageFailedError(failures)
    for name, zones in specs.zones.items():
        chart = polygons.read_zones(edition.points, name, zones)
        if chart is None and zones.limits:
            chart = zones_under(families[zones.limits].lines, zones, edition.resource(zones.limits))
        files[f"{polygons.FOLDER}/{name}.json"] = json_text(zones_json(edition, name, zones, chart))
    with replacing(edition.curves) as folder:
        # git keeps no empty folder.
        for file, text in (files or {"none.txt": "This catalogue has no curves.\n"}).items():
            (folder / file).parent.mkdir(exist_ok=True)
            (folder / file).write_bytes(text.encode())
    return remarks
