"""Compare the schemas of two bundles: their resources, columns, keys and units."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from beltdata import Procedure
from beltpipe.views.contents import CONSTANTS, Contents, Record
from beltpipe.views.spelling import spelled


@dataclass(frozen=True)
class SchemaChange:
    resource: str
    bump: str
    what: str


def compare_structure(old: Contents, new: Contents) -> list[SchemaChange]:
    kinds = {
        "table": (old.tables, new.tables),
        "curve": (old.curves, new.curves),
        "selection chart": (old.zones, new.zones),
        "procedure": (old.procedures, new.procedures),
    }
    found = [
        SchemaChange(*change) for noun, sides in kinds.items() for change in _compare_names(noun, *sides)
    ]
    for name in old.tables.keys() & new.tables.keys():
        found += [
            SchemaChange(name, *change) for change in _compare_columns(old.fields(name), new.fields(name))
        ]
        found += [
            SchemaChange(name, *change) for change in _compare_lookups(old.tables[name], new.tables[name])
        ]
    for name in old.curves.keys() & new.curves.keys():
        found += [SchemaChange(name, *change) for change in _compare_axes(old.curves[name], new.curves[name])]
        found += [
            SchemaChange(name, *change) for change in _compare_parameters(old.curves[name], new.curves[name])
        ]
    for name in old.zones.keys() & new.zones.keys():
        found += [SchemaChange(name, *change) for change in _compare_axes(old.zones[name], new.zones[name])]
    for name in old.procedures.keys() & new.procedures.keys():
        found += [
            SchemaChange(name, *change)
            for change in _compare_signatures(*(c.bundle.procedure(name) for c in (old, new)))
        ]
    for name in sorted(old.constants.keys() & new.constants.keys()):
        found += [
            SchemaChange(CONSTANTS, *change)
            for change in _compare_units(name, old.constants[name], new.constants[name])
        ]
    return sorted(found, key=lambda change: (change.bump, change.resource))


def _compare_names(
    noun: str, old: Mapping[str, Record], new: Mapping[str, Record]
) -> Iterator[tuple[str, str, str]]:
    yield from ((name, "major", f"the {noun} is removed") for name in old if name not in new)
    yield from ((name, "minor", f"the {noun} is added") for name in new if name not in old)


def _compare_units(name: str, old: Record, new: Record) -> Iterator[tuple[str, str]]:
    before, after = (side.get("unit") or "none" for side in (old, new))
    if before != after:
        yield "major", f"the unit of {name} changes from {before} to {after}"


def _compare_columns(old: Mapping[str, Record], new: Mapping[str, Record]) -> Iterator[tuple[str, str]]:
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
    before, after = (
        {item["name"]: item["interpolation"] for item in side["parameters"]} for side in (old, new)
    )
    if before.keys() != after.keys():
        names = [spelled(list(side)) or "none" for side in (before, after)]
        yield "major", f"the parameters change from {names[0]} to {names[1]}"
    for name in (name for name in before if after.get(name, before[name]) != before[name]):
        yield "minor", f"interpolation by {name} changes from {before[name]} to {after[name]}"


def _compare_signatures(old: Procedure, new: Procedure) -> Iterator[tuple[str, str]]:
    """Yield the changes to a procedure that break a program that calls it."""
    for noun, before, after in (
        ("input", old.case.fields, new.case.fields),
        ("result", old.steps, new.steps),
    ):
        yield from (
            ("major", f"the {noun} {name} is removed or renamed") for name in before if name not in after
        )
    for name in sorted(new.case.required - old.case.required):
        yield "major", f"the input {name} must now be given"
    for name in (name for name in old.units if name in new.units):
        yield from _compare_units(name, {"unit": old.units[name]}, {"unit": new.units[name]})
