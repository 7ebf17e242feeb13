"""Present a resource's history as a report: an overview, its values by release, and plots."""

from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise

from beltdata.plots.lines import curve_line, curve_plot
from beltdata.plots.svg import COLOURS
from beltpipe.audit.change_views import (
    present_zone_changes,
    tabulate_curve_changes,
    tabulate_flag_changes,
    tabulate_procedure_changes,
    tabulate_value_changes,
)
from beltpipe.audit.history import HistoryStep, select_members
from beltpipe.audit.question import Question
from beltpipe.audit.values import KeyedValue
from beltpipe.views.document import (
    Block,
    Gallery,
    Report,
    ReportCell,
    ReportFigure,
    ReportTable,
    Row,
    make_sections,
)
from beltpipe.views.spelling import counted, pairs, spelled


def report_history(steps: Sequence[HistoryStep], question: Question) -> Report:
    body = make_sections(
        ("Values", [_tabulate_values(steps, question)]),
        ("Curves", [Gallery(list(_plot_versions(steps, question)))]),
        *(
            (f"Changes in {step.contents.name}", list(_present_changes(last, step)))
            for last, step in pairwise(steps)
        ),
    )
    return Report(
        f"History of {question.name} {pairs(question.keys)}".strip(), [_tabulate_releases(steps)], body
    )


def _tabulate_releases(steps: Sequence[HistoryStep]) -> ReportTable:
    has_reading = any(step.reading for step in steps)
    rows: list[Row] = [
        [
            step.contents.name,
            spelled(step.edition),
            *[_describe_reading(step)] * has_reading,
            _summarise_changes(step, step is steps[0]),
        ]
        for step in steps
    ]
    return ReportTable(("Release", "Edition", *["Curve"] * has_reading, "Changes"), rows)


def _describe_reading(step: HistoryStep) -> ReportCell:
    reading = step.reading or {}
    if reading.get("value") is None:
        return ReportCell("no value", reading.get("error", ""))
    return ReportCell(f"{spelled(reading['value'], 6)} ({reading['grade']})")


def _summarise_changes(step: HistoryStep, is_first: bool) -> str:
    counts: dict[str, Sequence[object]] = {
        "value": step.values.changes,
        "line": step.curves,
        "zone": step.zones,
        "definition": step.procedures,
        "grade": step.values.grades,
        "suspect flag": step.values.suspects,
    }
    told = [item.what for item in step.structure] + [
        counted(len(found), noun) for noun, found in counts.items() if found
    ]
    return ", ".join(told) or ("absent" if not step.present else "the first release" if is_first else "none")


def _tabulate_values(steps: Sequence[HistoryStep], question: Question) -> ReportTable:
    """Tabulate by release the values that were asked for; of a whole table, those that ever changed."""
    lines: dict[tuple[str, str], dict[int, KeyedValue]] = {}
    for at, step in enumerate(steps):
        for entry in step.entries:
            if entry.role != "key" or entry.column in question.columns:
                lines.setdefault((entry.row, entry.column), {})[at] = entry
    shows_all = bool(question.keys or question.columns) or len(lines) == 1
    rows = []
    for entries in lines.values():
        first = next(iter(entries.values()))
        values = [spelled(entries[at].value if at in entries else None) for at in range(len(steps))]
        if shows_all or len(set(values)) > 1:
            rows.append([pairs(first.key), first.column, *values])
    return ReportTable(("Row", "Column", *(step.contents.name for step in steps)), rows)


def _present_changes(last: HistoryStep, step: HistoryStep) -> Iterator[Block]:
    yield from tabulate_value_changes(step.values.changes)
    yield tabulate_curve_changes(step.curves, last.contents, step.contents)
    yield from present_zone_changes(step.zones, last.contents, step.contents)
    yield tabulate_procedure_changes(step.procedures)
    yield tabulate_flag_changes("Grades", step.values.grades)
    yield tabulate_flag_changes("Suspect flags", step.values.suspects)


def _plot_versions(steps: Sequence[HistoryStep], question: Question) -> Iterator[ReportFigure]:
    """Plot each member of the curve, with a line for each release in which it changed."""
    versions: dict[str, list[tuple[HistoryStep, dict[str, object]]]] = {}
    for step in steps:
        for parameters in select_members(step.contents, question):
            earlier = versions.setdefault(pairs(parameters), [])
            if not earlier or any(change.parameters == parameters for change in step.curves):
                earlier.append((step, parameters))
    for series, found in versions.items():
        curves = [step.contents.bundle.curve(question.name) for step, _ in found]
        lines = [
            curve_line(
                curve, parameters, f"from {step.contents.name}", colour, dashed=curve is not curves[-1]
            )
            for curve, (step, parameters), colour in zip(curves, found, cycle(COLOURS))
        ]
        yield ReportFigure(series or question.name, [curve_plot(curves[-1], lines[::-1])])
