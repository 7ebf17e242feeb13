"""Compare the schemas of two bundles: their resources, columns, keys and units."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from beltdata import Procedure
from beltpipe.views.contents import CONSTANTS, Contents, Record
from beltpipe.views.spelling import spelled

# Yields the version bump and the description of each difference between two versions of a resource.
Comparer = Callable[[Any, Any], Iterator[tuple[str, str]]]


@dataclass(frozen=True)
class SchemaChange:
    resource: str
    bump: str
    what: str


def compare_structure(old: Contents, new: Contents) -> list[SchemaChange]:
    procedures = [{name: side.bundle.procedure(name) for name in side.procedures} for side in (old, new)]
    changes = [
        *_compare_kind("table", [old.tables, new.tables], _compare_columns, _compare_lookups),
        *_compare_kind("curve", [old.curves, new.curves], _compare_axes, _compare_parameters),
        *_compare_kind("selection chart", [old.zones, new.zones], _compare_axes),
        *_compare_kind("procedure", procedures, _compare_signatures),
    ]
    for name in sorted(old.constants.keys() & new.constants.keys()):
        units = _compare_units(name, old.constants[name], new.constants[name])
        changes += (SchemaChange(CONSTANTS, *change) for change in units)
    return sorted(changes, key=lambda change: (change.bump, change.resource))


def _compare_kind(noun: str, sides: list[dict[str, Any]], *aspects: Comparer) -> Iterator[SchemaChange]:
    """Yield the resources of one kind that came or went, and how the others differ in each aspect."""
    old, new = sides
    for name in old | new:
        if name not in new:
            yield SchemaChange(name, "major", f"the {noun} is removed")
        elif name not in old:
            yield SchemaChange(name, "minor", f"the {noun} is added")
        else:
            yield from (
                SchemaChange(name, *own) for aspect in aspects for own in aspect(old[name], new[name])
            )


def _compare_units(name: str, old: Record, new: Record) -> Iterator[tuple[str, str]]:
    before, after = (side.get("unit") or "none" for side in (old, new))
    if before != after:
        yield "major", f"the unit of {name} changes from {before} to {after}"


def _compare_columns(*tables: Record) -> Iterator[tuple[str, str]]:
    old, new = ({field["name"]: field for field in table["schema"]["fields"]} for table in tables)
    for name, before in old.items():
        if name not in new:
            yield "major", f"column {name} is removed or renamed"
            continue
        yield from _compare_units(name, before, new[name])
        if (before["type"] == "string") != (new[name]["type"] == "string"):
            yield "major", f"the type of {name} changes from {before['type']} to {new[name]['type']}"
    for name in (name for name in new if name not in old):
        yield "patch" if new[name].get("label") else "minor", f"column {name} is added"


def _compare_lookups(old: Record, new: Record) -> Iterator[tuple[str, str]]:
    before, after = (side["schema"]["primaryKey"] for side in (old, new))
    if set(before) != set(after):
        yield "major", f"the key changes from {spelled(before)} to {spelled(after)}"
    before, after = ({*side.get("ranges", {}).items(), *side.get("lists", {}).items()} for side in (old, new))
    yield from (("major", f"the lookup by {name} is removed") for name, _ in sorted(before - after))
    yield from (("minor", f"a lookup by {name} is added") for name, _ in sorted(after - before))


def _compare_axes(old: Record, new: Record) -> Iterator[tuple[str, str]]:
    for axis in "xy":
        if old[axis]["name"] != new[axis]["name"]:
            yield "major", f"{old[axis]['name']} is renamed to {new[axis]['name']}"
        yield from _compare_units(new[axis]["name"], old[axis], new[axis])


def _compare_parameters(old: Record, new: Record) -> Iterator[tuple[str, str]]:
    before, after = ({own["name"]: own["interpolation"] for own in side["parameters"]} for side in (old, new))
    if before.keys() != after.keys():
        names = [spelled(list(side)) or "none" for side in (before, after)]
        yield "major", f"the parameters change from {names[0]} to {names[1]}"
    for name in (name for name in before if after.get(name, before[name]) != before[name]):
        yield "minor", f"interpolation by {name} changes from {before[name]} to {after[name]}"


def _compare_signatures(old: Procedure, new: Procedure) -> Iterator[tuple[str, str]]:
    """Yield the changes to a procedure that break a program that calls it."""
    gone = [f"input {name}" for name in old.case.fields if name not in new.case.fields]
    gone += [f"result {name}" for name in old.steps if name not in new.steps]
    yield from (("major", f"the {what} is removed or renamed") for what in gone)
    for name in sorted(new.case.required - old.case.required):
        yield "major", f"the input {name} must now be given"
    for name in (name for name in old.units if name in new.units):
        yield from _compare_units(name, {"unit": old.units[name]}, {"unit": new.units[name]})
