"""Compare two bundles' sources, errata, constants' status, examples, limits and procedures, by name."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from beltdata.reader.limits import read_limits
from beltpipe.views.contents import Contents
from beltpipe.views.procedures import describe_definition


@dataclass(frozen=True)
class Revision:
    name: str
    kind: str  # changed, added or removed; for an erratum also its new status, such as resolved
    old: Any
    new: Any


def compare_records(old: Contents, new: Contents) -> dict[str, list[Revision]]:
    """Return the revisions of each kind of record, under the key that the diff's JSON has for it."""
    before, after = _index_records(old, new), _index_records(new, old)
    revisions = {kind: _compare_by_name(before[kind], after[kind]) for kind in before}
    return revisions | {"errata": list(map(_name_erratum, revisions["errata"]))}


def _index_records(contents: Contents, other: Contents) -> dict[str, Mapping[str, Any]]:
    """Wording is left out, and so are the details of what the other bundle lacks as a whole."""
    return {
        "sources": contents.sources,
        "errata": {f"{erratum['catalogue']} {erratum['id']}": erratum for erratum in contents.errata},
        "constants": {
            key: own["status"] for key, own in contents.constants.items() if key in other.constants
        },
        "examples": {example["name"]: example for example in contents.bundle.examples},
        "limits": {
            f"{catalogue} {entry.name}": entry._replace(section="", limit="", what="", cure="")._asdict()
            for catalogue in contents.sources.keys() & other.sources.keys()
            for entry in read_limits(contents.bundle, catalogue)[0]
            if entry.outcome != "out_of_scope"
        },
        "procedures": {
            f"{name} {part}.{entry['name']}": describe_definition(entry)
            for name in contents.procedures.keys() & other.procedures.keys()
            for part in ("inputs", "steps", "checks")
            for entry in contents.procedures[name][part]
        },
    }


def _compare_by_name(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Revision]:
    def kind(name: str) -> str:
        return "added" if name not in old else "removed" if name not in new else "changed"

    names = sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))
    return [Revision(name, kind(name), old.get(name), new.get(name)) for name in names]


def _name_erratum(found: Revision) -> Revision:
    has_new_status = found.kind == "changed" and found.old["status"] != found.new["status"]
    kind = found.new["status"] if has_new_status else found.kind
    return Revision((found.new or found.old)["id"], kind, found.old, found.new)
