"""Check, resource by resource, whether a rebuilt bundle reproduces a release."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from beltdata import Bundle
from beltpipe.audit.curves import compare_curves
from beltpipe.audit.structure import compare_structure
from beltpipe.audit.values import ValueChange, compare_values
from beltpipe.views.contents import CONSTANTS, Contents
from beltpipe.views.spelling import format_percent, format_rounded, pairs, spelled

State = Literal["same", "differs", "not checked", "new"]
# These only say where the rest came from, or test it.
_ROLES_WITHOUT_ANSWERS = ("cells", "constants", "errata", "examples", "limits")


@dataclass(frozen=True)
class ResourceOutcome:
    name: str
    kind: str  # table, constant, curve, zones or procedure
    state: State
    differences: list[str]


def compare_with_release(
    release: Bundle, other: Bundle | None, catalogues: Collection[str]
) -> list[ResourceOutcome]:
    """Say of each resource whether it is the same in `other`, which holds only the given catalogues."""
    old = Contents(release)
    held = _index_resources(release)
    made = _index_resources(other) if other else {}
    differences = _list_differences(old, Contents(other)) if other else {}

    def finding(kind: str, name: str) -> ResourceOutcome:
        if old.catalogue_of(name) not in catalogues:
            return ResourceOutcome(name, kind, "not checked", [])
        if (kind, name) not in held:
            return ResourceOutcome(name, kind, "new", [])
        if (kind, name) not in made:
            return ResourceOutcome(name, kind, "differs", ["it is not made"])
        found = differences.get((kind, name), [])
        if held[kind, name] != made[kind, name]:
            found = [*found, "its content differs"]
        return ResourceOutcome(name, kind, "differs" if found else "same", found)

    return [finding(*key) for key in sorted({*held, *made}, key=lambda key: key[::-1])]


def _index_resources(bundle: Bundle) -> dict[tuple[str, str], Any]:
    """Map each kind and name to its content; to None for those that are compared by value."""
    files = bundle.files()
    held: dict[tuple[str, str], Any] = {("constant", name): None for name in bundle.constants}
    for resource in bundle.descriptor["resources"]:
        if (role := resource["role"]) not in _ROLES_WITHOUT_ANSWERS:
            content = None
            if role not in ("table", "curve"):
                content = json.loads(files[resource["path"]], object_hook=_drop_source)
            held[role, resource["name"].removesuffix(f".{role}")] = content
    return held


def _drop_source(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if key != "source"}


def _list_differences(old: Contents, new: Contents) -> dict[tuple[str, str], list[str]]:
    found = defaultdict(list)
    for kind, name, difference in (*_describe_value_changes(old, new), *_describe_curve_changes(old, new)):
        found[kind, name].append(difference)
    for change in compare_structure(old, new):
        if change.bump == "major":
            found["table" if change.resource in old.tables else "curve", change.resource].append(change.what)
    return found


def _describe_value_changes(old: Contents, new: Contents) -> Iterator[tuple[str, str, str]]:
    def told(change: ValueChange, what: str) -> tuple[str, str, str]:
        moved = f"{what}{spelled(change.old)} in the release, {spelled(change.new)} rebuilt"
        if change.resource == CONSTANTS:
            return "constant", change.key["name"], moved
        return "table", change.resource, f"{pairs(change.key)}, {change.column}: {moved}"

    values = compare_values(old, new)
    yield from (told(change, "") for change in values.changes)
    yield from (told(change, "grade ") for change in values.grades)
    yield from (told(change, "suspect ") for change in values.suspects)


def _describe_curve_changes(old: Contents, new: Contents) -> Iterator[tuple[str, str, str]]:
    for change in compare_curves(old, new):
        what = f"another {' and '.join(change.changed)}" if change.kind == "changed" else change.kind
        if change.max_shift_pct:
            what += f", by up to {format_percent(change.max_shift_pct)} at {format_rounded(change.at)}"
            what += "" if change.exceeds_bands else ", within the error bands"
        yield "curve", change.resource, f"{pairs(change.parameters)}: {what}".removeprefix(": ")
