"""Fit a spline to each member of a catalogue's curves, and write its curves and zones to `curves/`."""

from beltpipe.failures import Failure, StageFailedError
from beltpipe.folders import json_text, write_folder
from beltpipe.paths import Edition
from beltpipe.specs import polygons
from beltpipe.specs.curves import load_curves
from beltpipe.specs.extracted import describe
from beltpipe.specs.points import read_members
from beltpipe.splines.fitting import Family, fit_family
from beltpipe.splines.misfits import explain_misfit
from beltpipe.stages.fit.document import serialise_curve, serialise_member, serialise_zones
from beltpipe.stages.fit.limits import build_zones_under


def run(edition: Edition) -> list[str]:
    specs = load_curves(edition)
    remarks: list[str] = []
    failures: list[Failure] = []
    files: dict[str, str] = {}
    families: dict[str, Family] = {}
    for name, spec in specs.curves.items():
        members = read_members(edition.points, name, spec)
        family = families[name] = fit_family(members, spec)
        failures += [explain_misfit(edition, name, misfit) for misfit in family.misfits]
        remarks += [
            f"curve {name}: the {line.member.grade} member for {describe(line.member.parameters)} "
            "is left out, since it crosses a digitised one"
            for line in family.left_out
        ]
        described = [serialise_member(line.member, line.fitted) for line in family.lines]
        described += [serialise_member(member, None) for member in members if member.grade == "missing"]
        files[f"{name}.json"] = json_text(serialise_curve(edition, name, spec, described))
    if failures:
        raise StageFailedError(failures)
    for name, zones in specs.zones.items():
        chart = polygons.read_zones(edition.points, name, zones)
        if chart is None and zones.limits:
            chart = build_zones_under(families[zones.limits].lines, zones, edition.resource(zones.limits))
        files[f"{polygons.FOLDER}/{name}.json"] = json_text(serialise_zones(edition, name, zones, chart))
    # git keeps no empty folder.
    write_folder(edition.curves, files or {"none.txt": "This catalogue has no curves.\n"})
    return remarks
