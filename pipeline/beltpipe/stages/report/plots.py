"""Plot each curve and selection chart with its points, error band, check points and printed figure."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

from beltdata import BeltdataError, Bundle, Curve, Zones, calculate
from beltdata.plots.lines import curve_line, curve_plot, zone_line, zones_plot
from beltdata.plots.svg import COLOURS, GREY, PlotLine
from beltpipe.grouping import group_by
from beltpipe.paths import Workspace
from beltpipe.views.contents import Contents, Record
from beltpipe.views.document import ReportFigure
from beltpipe.views.holdings import list_grades
from beltpipe.views.spelling import pairs, spelled


class WorkedReading(NamedTuple):
    """A place where a worked example reads a curve, and a printed result checks that reading."""

    curve: str
    parameters: Record  # of the member that it checks
    point: tuple[float, float]
    label: str
    note: str


def find_check_points(bundle: Bundle) -> Iterator[WorkedReading]:
    """Replay the worked examples. Each point has the printed reading, or ours if only a result is printed."""
    for example in bundle.examples:
        for result, expected in example["expect"].items():
            for check in expected.get("checks", ()) if expected["evidence"] == "independent" else ():
                with suppress(BeltdataError):  # validation reports it
                    yield from _locate_reading(bundle, example, result, check)


def _locate_reading(bundle: Bundle, example: Record, result: str, check: Record) -> Iterator[WorkedReading]:
    answer, curve = calculate(example["method"], example["input"], bundle), bundle.curve(check["curve"])
    printed, ours = example["expect"][result]["value"], answer.results.get(result)
    for use in answer.used:
        if use.resource == curve.name and curve.x_name in (at := dict(use.at)):
            is_printed = use.value == ours
            point = at[curve.x_name], printed if is_printed else use.value
            label = f"printed {spelled(printed)}" if is_printed else "check point"
            note = (
                f"Check point: “{example['name']}” reads it at {pairs(at, 4)}, and prints "
                f"{result} = {spelled(printed)}. We get {spelled(ours, 4)}."
            )
            yield WorkedReading(curve.name, check.get("parameters", {}), point, label, note)


def plot_curve(workspace: Workspace, curve: Curve, readings: list[WorkedReading]) -> Iterator[ReportFigure]:
    """Yield a plot for each family of the curve's members."""
    members = [member for member in curve.document["members"] if member["grade"] != "missing"]
    for shared, family in _split_into_families(curve, members):
        grades = list_grades(family)
        lines: list[PlotLine] = []
        for member, colour in zip(family, cycle(COLOURS)):
            own = pairs({name: value for name, value in member["parameters"].items() if name not in shared})
            label = f"{own} ({member['grade']})" if len(grades) > 1 else own
            is_reused = len(lines) >= len(COLOURS)
            lines.append(curve_line(curve, member["parameters"], label, colour, dashed=is_reused))
        checks = [
            each
            for each in readings
            if each.curve == curve.name
            if any(each.parameters.items() <= member["parameters"].items() for member in family)
        ]
        notes = [
            f"{curve.name} {pairs(shared)}".strip() + f", section {curve.section}" * bool(curve.section),
            *([each.note for each in checks] or ["It has no check point."]),
            *dict.fromkeys(member["note"] for member in family if member.get("note")),
        ]
        plot = curve_plot(curve, lines)._replace(marks=[(each.point, each.label) for each in checks])
        grades += ["suspect"] * any(member.get("suspect") for member in family)
        figure = ReportFigure(curve.title, [plot], notes=notes, grades=grades)
        yield from _add_overlays(figure, workspace, curve.name, family)


def plot_zones(workspace: Workspace, chart: Zones) -> Iterator[ReportFigure]:
    colours = dict(zip(chart.names, cycle(COLOURS)))
    lines = [zone_line(own, own.name, colours.get(own.name, GREY)) for own in chart.zones if own.polygon]
    cure = "" if lines else chart.document.get("how_to_supply", "")
    notes = [chart.name, *(own.note for own in chart.zones), cure]
    plots, zones = [zones_plot(chart, lines)] if lines else [], chart.document["zones"]
    figure = ReportFigure(chart.title, plots, b"", [*filter(None, dict.fromkeys(notes))], list_grades(zones))
    return _add_overlays(figure, workspace, chart.name, zones)


def _add_overlays(
    plot: ReportFigure, workspace: Workspace, resource: str, members: list[Record]
) -> Iterator[ReportFigure]:
    """Yield the plot beside the printed figure that it was read from, and then any further such figures."""
    sources = [member.get("source", {}) for member in members]
    read_from = {(own["edition"], own.get("figure", "")) for own in sources if own.get("kind") == "figure"}
    pictures, notes = [], list(plot.notes)
    for label, name in sorted(read_from):
        edition = workspace.edition(Contents.catalogue_of(resource), label)
        if edition.pdf.is_file():
            from beltpipe.figures.overlays import draw_overlays

            # A curve that is read off a side scale has no overlay of its own.
            drawn = draw_overlays(edition, resource, name) or draw_overlays(edition, figure_name=name)[:1]
            pictures += [ReportFigure(title, png=png) for title, png in drawn]
        else:
            notes.append(f"The figure of {edition} is not shown: its PDF is not here. Run `dvc pull`.")
    if pictures:
        plot, notes = replace(plot, png=pictures[0].png), [*notes, pictures[0].title]
    yield replace(plot, notes=notes)
    yield from pictures[1:]


def _split_into_families(curve: Curve, members: list[Record]) -> list[tuple[Record, list[Record]]]:
    """Group the members into plots, splitting by one parameter after another until the colours suffice."""
    names = sorted(curve.parameters, key=lambda name: curve.parameters[name] != "none")

    def split(count: int) -> dict[tuple[tuple[str, object], ...], list[Record]]:
        return group_by(members, lambda own: tuple((name, own["parameters"][name]) for name in names[:count]))

    splits = list(map(split, range(len(names) or 1)))
    families = next((own for own in splits if all(len(f) <= len(COLOURS) for f in own.values())), splits[-1])
    return [(dict(shared), family) for shared, family in families.items()]
