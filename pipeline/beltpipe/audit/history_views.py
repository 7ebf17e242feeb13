"""Present a resource's history as a report: an overview, its values by release, and plots."""

from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise

from beltdata.plots.lines import curve_line, curve_plot
from beltdata.plots.svg import COLOURS
from beltpipe.audit import change_views as views
from beltpipe.audit.arguments import Question
from beltpipe.audit.history import HistoryStep, select_members
from beltpipe.audit.values import KeyedValue
from beltpipe.views.document import Block, Gallery, Report, ReportCell, ReportFigure, ReportTable, Section
from beltpipe.views.spelling import counted, pairs, spelled


def report_history(steps: Sequence[HistoryStep], question: Question) -> Report:
    sections: list[Section] = [
        ("Values", [_tabulate_values(steps, question)]),
        ("Curves", [Gallery(list(_plot_versions(steps, question)))]),
        *((f"Changes in {b.contents.name}", _present_changes(a, b)) for a, b in pairwise(steps)),
    ]
    title = f"History of {question.name} {pairs(question.keys)}".strip()
    return Report(title, [_tabulate_releases(steps)], sections)


def _tabulate_releases(steps: Sequence[HistoryStep]) -> ReportTable:
    has_reading, rows = any(step.reading for step in steps), []
    for step in steps:
        reading = step.reading or {}
        value = ReportCell("no value", reading.get("error", ""))
        if reading.get("value") is not None:
            value = ReportCell(f"{spelled(reading['value'], 6)} ({reading['grade']})")
        changes = _summarise_changes(step, step is steps[0])
        rows.append([step.contents.name, step.edition, *[value] * has_reading, changes])
    return ReportTable(("Release", "Edition", *["Curve"] * has_reading, "Changes"), rows)


def _summarise_changes(step: HistoryStep, is_first: bool) -> str:
    counts: dict[str, Sequence[object]] = {
        "value": step.values.changes,
        "line": step.curves,
        "zone": step.zones,
        "definition": step.procedures,
        "grade": step.values.grades,
        "suspect flag": step.values.suspects,
    }
    told = [item.what for item in step.structure]
    told += [counted(len(found), noun) for noun, found in counts.items() if found]
    return ", ".join(told) or ("absent" if not step.present else "the first release" if is_first else "none")


def _tabulate_values(steps: Sequence[HistoryStep], question: Question) -> ReportTable:
    """Tabulate by release the values that were asked for; of a whole table, those that ever changed."""
    lines: dict[object, dict[int, KeyedValue]] = {}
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
    yield from views.tabulate_value_changes(step.values.changes)
    yield from views.present_curve_changes(step.curves, last.contents, step.contents)[:1]  # plotted above
    yield from views.present_zone_changes(step.zones, last.contents, step.contents)
    yield views.tabulate_procedure_changes(step.procedures)
    yield from views.tabulate_standing_changes(step.values)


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
            curve_line(curve, own, f"from {step.contents.name}", colour, dashed=curve is not curves[-1])
            for curve, (step, own), colour in zip(curves, found, cycle(COLOURS))
        ]
        yield ReportFigure(series or question.name, [curve_plot(curves[-1], lines[::-1])])
