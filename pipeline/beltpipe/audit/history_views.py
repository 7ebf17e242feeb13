"""A history told for people."""

from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise

from beltdata.plots.lines import curve_line, curve_plot
from beltdata.plots.svg import COLOURS
from beltpipe.audit.curve_views import curve_table
from beltpipe.audit.history import Step, members
from beltpipe.audit.question import Question
from beltpipe.audit.value_views import procedures_table, standing_table, value_tables
from beltpipe.audit.values import Entry
from beltpipe.audit.zone_views import zone_blocks
from beltpipe.views.document import Block, Cell, Document, Figure, Gallery, Row, Table, sections
from beltpipe.views.spelling import counted, pairs, spelled


def history_document(steps: Sequence[Step], question: Question) -> Document:
    body = sections(
        ("Values", [_side_by_side(steps, question)]),
        ("Curves", [Gallery(list(_figures(steps, question)))]),
        *((f"Changes in {step.contents.name}", list(_changes(last, step))) for last, step in pairwise(steps)),
    )
    return Document(f"History of {question.name} {pairs(question.keys)}".strip(), [_overview(steps)], body)


def _overview(steps: Sequence[Step]) -> Table:
    has_reading = any(step.reading for step in steps)
    rows: list[Row] = [
        [
            step.contents.name,
            spelled(step.edition),
            *[_reading(step)] * has_reading,
            _summary(step, step is steps[0]),
        ]
        for step in steps
    ]
    return Table(("Release", "Edition", *["Curve"] * has_reading, "Changes"), rows)


def _reading(step: Step) -> Cell:
    reading = step.reading or {}
    if reading.get("value") is None:
        return Cell("no value", reading.get("error", ""))
    return Cell(f"{spelled(reading['value'], 6)} ({reading['grade']})")


def _summary(step: Step, is_first: bool) -> str:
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


def _side_by_side(steps: Sequence[Step], question: Question) -> Table:
    """What was asked for; of a whole table, the values that ever changed."""
    lines: dict[tuple[str, str], dict[int, Entry]] = {}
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
    return Table(("Row", "Column", *(step.contents.name for step in steps)), rows)


def _changes(last: Step, step: Step) -> Iterator[Block]:
    yield from value_tables(step.values.changes)
    yield curve_table(step.curves, last.contents, step.contents)
    yield from zone_blocks(step.zones, last.contents, step.contents)
    yield procedures_table(step.procedures)
    yield standing_table("Grades", step.values.grades)
    yield standing_table("Suspect flags", step.values.suspects)


def _figures(steps: Sequence[Step], question: Question) -> Iterator[Figure]:
    """Each member, drawn again for each release in which it moved."""
    versions: dict[str, list[tuple[Step, dict[str, object]]]] = {}
    for step in steps:
        for parameters in members(step.contents, question):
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
        yield Figure(series or question.name, [curve_plot(curves[-1], lines[::-1])])
