"""Read points from a WebPlotDigitizer project, whose datasets are named for the members that they trace."""

import re
from collections.abc import Iterator

from beltdata.errors import InputError
from beltpipe.charts.files.wpd import read_project
from beltpipe.figures.axes import check_bounds, match_axes, orient_chart
from beltpipe.figures.labels import parse_label
from beltpipe.figures.members import series_to_member
from beltpipe.specs.curves import Along, CurveSpec, Value
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import MemberPoints
from beltpipe.stages.digitise.from_files import Known, SuppliedFile


def read_project_members(
    supplied: SuppliedFile, spec: CurveSpec, known: Known, wordings: Wordings, x_axis: Along | None
) -> Iterator[MemberPoints]:
    usual = supplied.figure.x_axis if supplied.figure else "horizontal"
    for chart in read_project(supplied.path):
        match = None if x_axis else match_axes(chart, spec, wordings, usual)
        reading = match.reading if match else orient_chart(chart, spec, wordings, x_axis or usual)
        if fault := check_bounds(reading, spec):
            raise InputError(f"{supplied.path}: {fault}. Calibrate it in {spec.x.unit} and {spec.y.unit}.")
        for series in chart.series:
            parameters = _parse_parameters(series.label, supplied, spec, known, wordings)
            member = series_to_member(reading, series, parameters)
            member.points = sorted(point._replace(source_page=None) for point in member.points)
            member.source = {"dataset": series.label}
            yield member


def _parse_parameters(
    label: str, supplied: SuppliedFile, spec: CurveSpec, known: Known, wordings: Wordings
) -> dict[str, Value]:
    values = supplied.fixed
    for parameter in (p for p in spec.parameters if p.name not in supplied.fixed):
        stated = re.search(rf"\b{parameter.name} ?[=:] ?(.+?)(?:[,;] |$)", label, re.IGNORECASE)
        value = parse_label(stated[1] if stated else label, parameter, known[parameter.name], wordings)
        if value is None:
            example = ", ".join(f"{p.name}=..." for p in spec.parameters if p.name not in supplied.fixed)
            raise InputError(
                f"{supplied.path}: the name of the dataset {label!r} does not give its {parameter.name}. "
                f"Rename it to: {example}"
            )
        values[parameter.name] = value
    return values
