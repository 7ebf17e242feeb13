"""Compare whole records of two bundles: sources, errata, constants' status, examples and procedures."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from beltdata.reader.limits import read_limits
from beltpipe.views.contents import Contents, Record
from beltpipe.views.procedures import describe_definition


@dataclass(frozen=True)
class Revision:
    name: str
    kind: str  # changed, added or removed; for an erratum also its new status, such as resolved
    old: Any
    new: Any


def _compare_by_name(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Revision]:
    def kind(name: str) -> str:
        return "added" if name not in old else "removed" if name not in new else "changed"

    names = sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))
    return [Revision(name, kind(name), old.get(name), new.get(name)) for name in names]


def compare_sources(old: Contents, new: Contents) -> list[Revision]:
    return _compare_by_name(old.sources, new.sources)


def compare_errata(old: Contents, new: Contents) -> list[Revision]:
    def by_name(contents: Contents) -> dict[str, Record]:
        return {f"{erratum['catalogue']} {erratum['id']}": erratum for erratum in contents.errata}

    def named(found: Revision) -> Revision:
        has_new_status = found.kind == "changed" and found.old["status"] != found.new["status"]
        kind = found.new["status"] if has_new_status else found.kind
        return Revision((found.new or found.old)["id"], kind, found.old, found.new)

    return [named(found) for found in _compare_by_name(by_name(old), by_name(new))]


def compare_statuses(old: Contents, new: Contents) -> list[Revision]:
    shared = old.constants.keys() & new.constants.keys()
    return _compare_by_name(
        *({name: side.constants[name]["status"] for name in shared} for side in (old, new))
    )


def compare_examples(old: Contents, new: Contents) -> list[Revision]:
    return _compare_by_name(
        *({example["name"]: example for example in side.bundle.examples} for side in (old, new))
    )


def compare_limits(old: Contents, new: Contents) -> list[Revision]:
    """Each entry of the registers that can change a verdict, apart from its wording."""

    def entries(contents: Contents) -> dict[str, Any]:
        return {
            f"{catalogue} {entry.name}": entry._replace(section="", limit="", what="", cure="")._asdict()
            for catalogue in old.sources.keys() & new.sources.keys()
            for entry in read_limits(contents.bundle, catalogue)[0]
            if entry.outcome != "out_of_scope"
        }

    return _compare_by_name(entries(old), entries(new))


def compare_procedures(old: Contents, new: Contents) -> list[Revision]:
    """Compare each input, step and check of the procedures that both have, apart from its wording."""

    def entries(contents: Contents) -> dict[str, str]:
        return {
            f"{name} {part}.{entry['name']}": describe_definition(entry)
            for name in old.procedures.keys() & new.procedures.keys()
            for part in ("inputs", "steps", "checks")
            for entry in contents.procedures[name][part]
        }

    return _compare_by_name(entries(old), entries(new))
