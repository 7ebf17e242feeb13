"""Changed values as tables, with their source on both sides."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from beltpipe.audit.origins import described
from beltpipe.audit.records import Revision
from beltpipe.audit.values import Change
from beltpipe.views.document import Cell, Row, Table
from beltpipe.views.spelling import pairs, percent, spelled

_TONES = {"added": "good", "removed": "bad", "changed": "warn"}


def value_tables(changes: Sequence[Change]) -> Iterator[Table]:
    """One table a resource, and one line for a whole row that came or went."""

    def line_of(change: Change) -> tuple[object, ...]:
        is_whole_row = None in (change.old_source, change.new_source)
        return change.key, change.kind, None if is_whole_row else change.column

    for resource, its_changes in groupby(changes, lambda change: change.resource):
        lines = (list(line) for _, line in groupby(its_changes, line_of))
        rows = [_value_row(line[0]) if len(line) == 1 else _whole_row(line) for line in lines]
        yield Table(("Change", "Row", "Column", "Old", "New"), rows, resource)


def _value_row(change: Change) -> Row:
    def shown(value: object) -> str:
        return f"{spelled(value)} {change.unit}".strip() if isinstance(value, int | float) else spelled(value)

    new = shown(change.new)
    if isinstance(change.old, int | float) and isinstance(change.new, int | float) and change.old:
        new += f" ({percent(100 * (change.new - change.old) / abs(change.old))})"
    return [
        Cell(change.kind, tone=_TONES[change.kind]),
        pairs(change.key),
        change.column,
        Cell(shown(change.old), described(change.old_source)),
        Cell(new, described(change.new_source)),
    ]


def _whole_row(changes: list[Change]) -> Row:
    first, is_added = changes[0], changes[0].kind == "added"
    values = pairs({change.column: change.new if is_added else change.old for change in changes})
    sources = ((change.new_source or change.old_source or {}) for change in changes)
    places = dict.fromkeys(
        described({word: part for word, part in source.items() if word != "printed"}) for source in sources
    )
    row = Cell("the row", f"{values}; from {'; '.join(places)}")
    return [
        Cell(first.kind, tone=_TONES[first.kind]),
        pairs(first.key),
        "all",
        *(("–", row) if is_added else (row, "–")),
    ]


def standing_table(caption: str, changes: Sequence[Change], brief_rows: int | None = None) -> Table:
    """For grades, suspect flags and labels. The columns of a row that changed alike share a line."""
    rows = []
    for _, alike in groupby(changes, lambda change: (change.resource, change.key, change.old, change.new)):
        first, *others = alike
        columns = ", ".join(change.column for change in (first, *others))
        rows.append([first.resource, pairs(first.key), columns, spelled(first.old), spelled(first.new)])
    return Table(("Resource", "Row", "Column", "Old", "New"), rows, caption, brief_rows)


def procedures_table(revisions: Sequence[Revision]) -> Table:
    rows: list[Row] = [
        [Cell(each.kind, tone=_TONES[each.kind]), each.name, spelled(each.old), spelled(each.new)]
        for each in revisions
    ]
    return Table(("Change", "Where", "Old", "New"), rows)
