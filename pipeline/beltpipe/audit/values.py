"""Compare the cells and constants of two bundles, by a full outer join on table, key and column."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import polars as pl

from beltpipe.audit.provenance import get_cell_origin, get_constant_origin
from beltpipe.views.contents import CONSTANTS, Contents, Record

_PLACE = ["resource", "row", "column"]
_COMPARED = {"value": pl.String, "grade": pl.String, "suspect": pl.Boolean, "origin": pl.String}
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
    def row(self) -> str:
        return json.dumps({name: _normalise(value) for name, value in self.key.items()}, sort_keys=True)


def _normalise(value: Any) -> Any:
    return float(value) + 0.0 if isinstance(value, int | float) else value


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
            standing = (mark.get("grade", "printed"), mark.get("suspect", False))
            origin = get_cell_origin(contents, name, key_text, column)
            yield KeyedValue(
                name, key, column, role, row[column], declared.get("unit", ""), *standing, origin
            )


def list_constants(contents: Contents) -> Iterator[KeyedValue]:
    for name, constant in contents.constants.items():
        value, unit, grade, suspect = (constant[word] for word in ("value", "unit", "grade", "suspect"))
        origin = get_constant_origin(contents, name)
        yield KeyedValue(
            CONSTANTS, {"name": name}, "value", "value", value, unit or "", grade, suspect, origin
        )


def _build_frame(entries: list[KeyedValue], side: str) -> pl.DataFrame:
    def compared(entry: KeyedValue) -> str:
        is_list = entry.role == "list" and isinstance(entry.value, str)
        return repr(sorted(entry.value.split(", ")) if is_list else _normalise(entry.value))

    rows = [
        (
            entry.resource,
            entry.row,
            entry.column,
            compared(entry),
            entry.grade,
            entry.suspect,
            repr(entry.origin),
        )
        for entry in entries
    ]
    schema = dict.fromkeys(_PLACE, pl.String) | {f"{side}_{name}": kind for name, kind in _COMPARED.items()}
    return pl.DataFrame(rows, schema=schema, orient="row").with_row_index(side)


def compare_values(old: Contents, new: Contents) -> ValueDiff:
    names = sorted(old.tables.keys() | new.tables.keys())
    names = [name for name in names if old.fingerprint(name) != new.fingerprint(name)]

    def entries(contents: Contents) -> list[KeyedValue]:
        tables = (list_cells(contents, name) for name in names if name in contents.tables)
        return [*(entry for table in tables for entry in table), *list_constants(contents)]

    return compare_entries(entries(old), entries(new))


def compare_entries(old: list[KeyedValue], new: list[KeyedValue]) -> ValueDiff:
    differs = {name: pl.col(f"old_{name}").ne_missing(pl.col(f"new_{name}")) for name in _COMPARED}
    differing = (
        _build_frame(old, "old")
        .join(_build_frame(new, "new"), on=_PLACE, how="full", coalesce=True)
        .filter(pl.any_horizontal(*differs.values()))
        .select("resource", "row", "old", "new", value_differs=differs["value"], moved=differs["origin"])
        .sort("resource", "new", "old", nulls_last=True)
    )
    diff = ValueDiff()
    for (resource, _), cells in differing.group_by("resource", "row", maintain_order=True):
        lone_keys: list[ValueChange] = []
        count_before = len(diff.changes)
        for before_at, after_at, value_differs, moved in cells.drop("resource", "row").iter_rows():
            before = None if before_at is None else old[before_at]
            after = None if after_at is None else new[after_at]
            if before and after:
                _compare_flags(diff, before, after)
                if moved and not value_differs and after.value is not None:
                    diff.moved[resource] += 1
            if value_differs and (change := _classify_change(before, after)):
                roles = {entry.role for entry in (before, after) if entry}
                found = lone_keys if roles == {"key"} else diff.labels if roles == {"label"} else diff.changes
                found.append(change)
        if len(diff.changes) == count_before:  # a row that is nothing but its key still shows
            diff.changes += lone_keys[-1:]
    return diff


def _make_change(
    kind: str, before: KeyedValue | None, after: KeyedValue | None, old: Any, new: Any
) -> ValueChange:
    entry = after or before
    assert entry is not None
    sources = (side.origin if side else None for side in (before, after))
    return ValueChange(entry.resource, kind, entry.key, entry.column, old, new, entry.unit, *sources)


def _classify_change(before: KeyedValue | None, after: KeyedValue | None) -> ValueChange | None:
    old, new = (entry.value if entry else None for entry in (before, after))
    if old in _NO_VALUE and new in _NO_VALUE:
        return _make_change("changed", before, after, old, new) if before and after else None
    if old in _NO_VALUE:
        return _make_change("added", before, after, None, new)
    if new in _NO_VALUE:
        return _make_change("removed", before, after, old, None)
    return _make_change("changed", before, after, old, new)


def _compare_flags(diff: ValueDiff, before: KeyedValue, after: KeyedValue) -> None:
    if before.grade != after.grade:
        diff.grades.append(_make_change("changed", before, after, before.grade, after.grade))
    if before.suspect != after.suspect:
        diff.suspects.append(_make_change("changed", before, after, before.suspect, after.suspect))
