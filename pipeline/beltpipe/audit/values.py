"""Compare the cells and constants of two bundles, by table, key and column."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from beltpipe.audit.provenance import get_cell_origin, get_constant_origin
from beltpipe.grouping import group_by
from beltpipe.views.contents import CONSTANTS, Contents, Record

_NO_VALUE = (None, "missing")


@dataclass(frozen=True)
class ValueChange:
    resource: str
    kind: str  # changed, added or removed
    key: Record
    column: str
    old: Any
    new: Any
    unit: str = ""
    old_source: Record | None = None
    new_source: Record | None = None


@dataclass
class ValueDiff:
    changes: list[ValueChange] = field(default_factory=list)
    labels: list[ValueChange] = field(default_factory=list)
    grades: list[ValueChange] = field(default_factory=list)
    suspects: list[ValueChange] = field(default_factory=list)
    # By resource: how many values stayed the same and have another source.
    moved: Counter[str] = field(default_factory=Counter)


class KeyedValue(NamedTuple):
    """One cell, or one constant."""

    resource: str
    key: Record
    column: str
    role: str  # key, label, list or value
    value: Any
    unit: str
    grade: str
    suspect: bool
    origin: Record

    @property
    def row(self) -> frozenset[tuple[str, Any]]:
        return frozenset(self.key.items())

    @property
    def compared(self) -> Any:
        """The value, in which the order of a list's items does not count."""
        is_list = self.role == "list" and isinstance(self.value, str)
        return sorted(self.value.split(", ")) if is_list else self.value


def list_cells(contents: Contents, name: str) -> Iterator[KeyedValue]:
    resource = contents.tables[name]
    key_columns = resource["schema"]["primaryKey"]
    marks = {(mark["key"], mark["column"]): mark for mark in resource.get("marks", ())}
    roles = dict.fromkeys(resource.get("lists", {}).values(), "list") | dict.fromkeys(key_columns, "key")
    for key_text, row in contents.rows(name).items():
        key = {column: row[column] for column in key_columns}
        for column, declared in contents.fields(name).items():
            mark = marks.get((key_text, column), {})
            role = roles.get(column) or ("label" if declared.get("label") else "value")
            about = (declared.get("unit", ""), mark.get("grade", "printed"), mark.get("suspect", False))
            origin = get_cell_origin(contents, name, key_text, column)
            yield KeyedValue(name, key, column, role, row[column], *about, origin)


def list_constants(contents: Contents) -> Iterator[KeyedValue]:
    for name, own in contents.constants.items():
        about = (own["unit"] or "", own["grade"], own["suspect"], get_constant_origin(contents, name))
        yield KeyedValue(CONSTANTS, {"name": name}, "value", "value", own["value"], *about)


def compare_values(old: Contents, new: Contents) -> ValueDiff:
    names = old.list_changed_tables(new)

    def entries(contents: Contents) -> list[KeyedValue]:
        tables = (list_cells(contents, name) for name in names if name in contents.tables)
        return [*(entry for table in tables for entry in table), *list_constants(contents)]

    return compare_entries(entries(old), entries(new))


def compare_entries(old: list[KeyedValue], new: list[KeyedValue]) -> ValueDiff:
    before, after = ({(own.resource, own.row, own.column): own for own in side} for side in (old, new))
    diff, places = ValueDiff(), sorted(after | before, key=lambda place: place[0])
    for row in group_by(places, lambda place: place[:2]).values():
        count_before = len(diff.changes)
        lone_keys = [
            key for place in row for key in _record_change(diff, before.get(place), after.get(place))
        ]
        if len(diff.changes) == count_before:  # a row that is nothing but its key still shows
            diff.changes += lone_keys[-1:]
    return diff


def _record_change(diff: ValueDiff, before: KeyedValue | None, after: KeyedValue | None) -> list[ValueChange]:
    """Add how one cell changed to the diff. A change of a key's cell is returned instead."""
    entries = [entry for entry in (after, before) if entry]

    def make_change(kind: str, old: Any, new: Any) -> ValueChange:
        entry, sources = entries[0], (side.origin if side else None for side in (before, after))
        return ValueChange(entry.resource, kind, entry.key, entry.column, old, new, entry.unit, *sources)

    if before and after:
        if before.grade != after.grade:
            diff.grades.append(make_change("changed", before.grade, after.grade))
        if before.suspect != after.suspect:
            diff.suspects.append(make_change("changed", before.suspect, after.suspect))
        if before.compared == after.compared:
            if before.origin != after.origin and after.value is not None:
                diff.moved[after.resource] += 1
            return []
    old, new = (entry.value if entry else None for entry in (before, after))
    if (old in _NO_VALUE) != (new in _NO_VALUE):
        change = make_change("added", None, new) if old in _NO_VALUE else make_change("removed", old, None)
    elif before and after:
        change = make_change("changed", old, new)
    else:
        return []
    if (roles := {entry.role for entry in entries}) == {"key"}:
        return [change]
    (diff.labels if roles == {"label"} else diff.changes).append(change)
    return []
