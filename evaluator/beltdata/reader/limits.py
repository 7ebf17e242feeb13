"""Reads a catalogue's register of limits: every limit that it states, and what becomes of each."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from beltdata.reader.bundle import BundleReader
from beltdata.reader.releases import shipped_path


class Limit(NamedTuple):
    """One entry of the register. docs/methods.md describes the fields."""

    name: str
    catalogue: str
    methods: Sequence[str]
    section: str
    limit: str
    outcome: str
    reason: str = ""
    when: Mapping[str, Any] = {}
    value: str = ""
    checks: Sequence[str] = ()
    at_most: str = ""
    at_least: str = ""
    below: str = ""
    multiple_of: str = ""
    none_of: Sequence[Any] = ()
    row: Mapping[str, Any] = {}
    what: str = ""
    cure: str = ""
    needed: bool = False
    decides: bool = True

    def applies_to(self, values: Mapping[str, Any]) -> bool:
        """Whether each value in `when` is one of those listed, or is set (true) or unset (false)."""
        for name, wanted in self.when.items():
            if not (bool(values.get(name)) is wanted if type(wanted) is bool else values.get(name) in wanted):
                return False
        return True


def read_limits(bundle: BundleReader, catalogue: str) -> tuple[list[Limit], bool]:
    """The catalogue's entries, and whether they are the bundle's. If it has none, they are this package's."""

    def parse(entries: list[dict[str, Any]]) -> list[Limit]:
        known = ({key: entry[key] for key in entry.keys() & Limit._fields} for entry in entries)
        return [Limit(**entry) for entry in known if entry["catalogue"] == catalogue]

    has_register = any(resource["role"] == "limits" for resource in bundle.descriptor["resources"])
    if has_register and (own := bundle.read_json("limits", "limits", parse)):
        return own, True
    import tomllib

    files = (path for path in Path(shipped_path("validation"), "limits").iterdir() if path.stem == catalogue)
    tables = (tomllib.loads(path.read_text(encoding="utf-8"))["limits"] for path in files)
    return [Limit(name, catalogue, **entry) for table in tables for name, entry in table.items()], False
