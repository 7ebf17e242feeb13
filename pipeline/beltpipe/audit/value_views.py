"""Present changed values as tables, with their source on both sides."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from beltpipe.audit.provenance import describe_origin
from beltpipe.audit.records import Revision
from beltpipe.audit.values import ValueChange
from beltpipe.views.document import ReportCell, ReportTable, Row
from beltpipe.views.spelling import format_percent, pairs, spelled

_TONES = {"added": "good", "removed": "bad", "changed": "warn"}


def tabulate_value_changes(changes: Sequence[ValueChange]) -> Iterator[ReportTable]:
    """Yield a table for each resource. A whole row that was added or removed takes one line."""

    def line_of(change: ValueChange) -> tuple[object, ...]:
        is_whole_row = None in (change.old_source, change.new_source)
        return change.key, change.kind, None if is_whole_row else change.column

    for resource, its_changes in groupby(changes, lambda change: change.resource):
        lines = (list(line) for _, line in groupby(its_changes, line_of))
        rows = [_describe_value(line[0]) if len(line) == 1 else _describe_whole_row(line) for line in lines]
        yield ReportTable(("Change", "Row", "Column", "Old", "New"), rows, resource)


def _describe_value(change: ValueChange) -> Row:
    def shown(value: object) -> str:
        return f"{spelled(value)} {change.unit}".strip() if isinstance(value, int | float) else spelled(value)

    new = shown(change.new)
    if isinstance(change.old, int | float) and isinstance(change.new, int | float) and change.old:
        new += f" ({format_percent(100 * (change.new - change.old) / abs(change.old))})"
    return [
        ReportCell(change.kind, tone=_TONES[change.kind]),
        pairs(change.key),
        change.column,
        ReportCell(shown(change.old), describe_origin(change.old_source)),
        ReportCell(new, describe_origin(change.new_source)),
    ]


def _describe_whole_row(changes: list[ValueChange]) -> Row:
    first, is_added = changes[0], changes[0].kind == "added"
    values = pairs({change.column: change.new if is_added else change.old for change in changes})
    sources = ((change.new_source or change.old_source or {}) for change in changes)
    places = dict.fromkeys(
        describe_origin({word: part for word, part in source.items() if word != "printed"})
        for source in sources
    )
    row = ReportCell("the row", f"{values}; from {'; '.join(places)}")
    return [
        ReportCell(first.kind, tone=_TONES[first.kind]),
        pairs(first.key),
        "all",
        *(("–", row) if is_added else (row, "–")),
    ]


def tabulate_flag_changes(
    caption: str, changes: Sequence[ValueChange], brief_rows: int | None = None
) -> ReportTable:
    """Tabulate changed grades, suspect flags or labels. A row's columns that changed alike share a line."""
    rows = []
    for _, alike in groupby(changes, lambda change: (change.resource, change.key, change.old, change.new)):
        first, *others = alike
        columns = ", ".join(change.column for change in (first, *others))
        rows.append([first.resource, pairs(first.key), columns, spelled(first.old), spelled(first.new)])
    return ReportTable(("Resource", "Row", "Column", "Old", "New"), rows, caption, brief_rows)


def tabulate_procedure_changes(revisions: Sequence[Revision]) -> ReportTable:
    rows: list[Row] = [
        [ReportCell(each.kind, tone=_TONES[each.kind]), each.name, spelled(each.old), spelled(each.new)]
        for each in revisions
    ]
    return ReportTable(("Change", "Where", "Old", "New"), rows)
