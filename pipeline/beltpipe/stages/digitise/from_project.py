"""Points from a WebPlotDigitizer project, whose datasets are named for the members that they trace."""

import re
from collections.abc import Iterator, Sequence

from beltdata.errors import InputError
from beltpipe.charts.files.wpd import read_project
from beltpipe.figures.axes import match_axes, out_of_bounds, read_along
from beltpipe.figures.labels import value_in
from beltpipe.figures.strokes import traced_member
from beltpipe.specs.curves import Along, CurveSpec, Value
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import MemberPoints
from beltpipe.stages.digitise.from_files import Supplied, known_values


def project_members(
    supplied: Supplied,
    spec: CurveSpec,
    present: Sequence[MemberPoints],
    wordings: Wordings,
    x_axis: Along | None,
) -> Iterator[MemberPoints]:
    usual = supplied.figure.x_axis if supplied.figure else "horizontal"
    for chart in read_project(supplied.path):
        match = None if x_axis else match_axes(chart, spec, wordings, usual)
        reading = match.reading if match else read_along(chart, spec, wordings, x_axis or usual)
        if fault := out_of_bounds(reading, spec):
            raise InputError(f"{supplied.path}: {fault}. Calibrate it in {spec.x.unit} and {spec.y.unit}.")
        for series in chart.series:
            member = traced_member(
                reading, series, _parameters(series.label, supplied, spec, present, wordings)
            )
            member.points = sorted(point._replace(source_page=None) for point in member.points)
            member.source = {"dataset": series.label}
            yield member


def _parameters(
    label: str, supplied: Supplied, spec: CurveSpec, present: Sequence[MemberPoints], wordings: Wordings
) -> dict[str, Value]:
    values = supplied.fixed
    for parameter in (p for p in spec.parameters if p.name not in supplied.fixed):
        stated = re.search(rf"\b{parameter.name} ?[=:] ?(.+?)(?:[,;] |$)", label, re.IGNORECASE)
        value = value_in(
            stated[1] if stated else label, parameter, known_values(parameter, present), wordings
        )
        if value is None:
            example = ", ".join(f"{p.name}=..." for p in spec.parameters if p.name not in supplied.fixed)
            raise InputError(
                f"{supplied.path}: the name of the dataset {label!r} does not give its {parameter.name}. "
                f"Rename it to: {example}"
            )
        values[parameter.name] = value
    return values
