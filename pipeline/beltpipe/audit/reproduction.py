"""Check, resource by resource, whether a rebuilt bundle reproduces a release."""

import json
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Literal

from beltdata import Bundle
from beltpipe.audit.curves import compare_curves
from beltpipe.audit.structure import compare_structure
from beltpipe.audit.values import compare_values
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
    """Describe how each table, constant and curve differs, by its kind and name."""
    found, values = defaultdict(list), compare_values(old, new)
    for aspect, changes in ("", values.changes), ("grade ", values.grades), ("suspect ", values.suspects):
        for own in changes:
            moved = f"{aspect}{spelled(own.old)} in the release, {spelled(own.new)} rebuilt"
            if own.resource == CONSTANTS:
                found["constant", own.key["name"]].append(moved)
            else:
                found["table", own.resource].append(f"{pairs(own.key)}, {own.column}: {moved}")
    for curve in compare_curves(old, new):
        what = f"another {' and '.join(curve.changed)}" if curve.kind == "changed" else curve.kind
        if curve.max_shift_pct:
            what += f", by up to {format_percent(curve.max_shift_pct)} at {format_rounded(curve.at)}"
            what += "" if curve.exceeds_bands else ", within the error bands"
        found["curve", curve.resource].append(f"{curve.series}: {what}".removeprefix(": "))
    for change in compare_structure(old, new):
        if change.bump == "major":
            found["table" if change.resource in old.tables else "curve", change.resource].append(change.what)
    return found
