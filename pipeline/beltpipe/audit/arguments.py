"""Resolve what a command names: a bundle, and in it a resource with `name=value` keys and columns."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import beltdata
from beltdata import Bundle, InputError
from beltdata.text.numbers import parse_number
from beltdata.text.spelling import squeeze, suggest
from beltpipe.paths import Workspace
from beltpipe.views.contents import Contents, Record

CANDIDATE = "candidate"


def list_versions(workspace: Workspace | None) -> list[str]:
    """Return the workspace's releases, oldest first; outside one, those that ship with the package."""
    return workspace.versions() if workspace else beltdata.versions()


def open_bundle(name: str | None, workspace: Workspace | None) -> Bundle:
    """Open the named bundle, or with no name the newest release."""
    known = list_versions(workspace)
    if not (name := name or "".join(known[-1:])):
        raise InputError("there is no release yet. Run `beltpipe publish`, or name a bundle's path.")
    if (version := name.strip().removeprefix("v")) in known:
        return beltdata.load(workspace.releases / version if workspace else version)
    if workspace and name == CANDIDATE:
        if not workspace.candidate.is_dir():
            raise InputError("there is no candidate yet. Run `beltpipe build`.")
        return beltdata.load(workspace.candidate)
    if Path(name).exists():
        return beltdata.load(Path(name))
    where = "of this workspace" if workspace else "that ships with beltdata"
    hint = "" if workspace else " For your own releases and candidate, change to their workspace."
    raise InputError(
        f"{name} is neither a release {where} ({', '.join(known) or 'none'}) nor a bundle's path.{hint}"
    )


@dataclass(frozen=True)
class Question:
    name: str
    keys: dict[str, str]
    columns: list[str]

    @classmethod
    def parse(cls, name: str, words: Sequence[str], bundles: Iterable[Contents]) -> "Question":
        known = sorted({known for each in bundles for known in each.names})
        if (spelt := {squeeze(each): each for each in known}.get(squeeze(name))) is None:
            cure = suggest(name, known)
            raise InputError(f"there is no table, curve, chart, procedure or constant {name}. {cure}")
        keys: dict[str, str] = {}
        for key, _, value in (word.partition("=") for word in words if "=" in word):
            if (key := key.strip().lower()) in keys:
                raise InputError(f"{key} is given twice. Give it once.")
            keys[key] = value.strip()
        return cls(spelt, keys, [word.strip().lower() for word in words if "=" not in word])

    def for_table(self, contents: Contents) -> Record:
        """Convert each key to its column's type, since `0` may be a number or an underside's name."""
        table = contents.bundle.table(self.name)
        numeric = (name for name, field in table.fields.items() if field["type"] != "string")
        return self._typed({*table.ranges, *numeric})

    def for_curve(self, contents: Contents) -> Record:
        curve = contents.bundle.curve(self.name)
        given = (item for member in curve.members for item in member.parameters.items())
        return self._typed({curve.x_name, *(name for name, value in given if not isinstance(value, str))})

    def for_zones(self, contents: Contents) -> Record:
        chart = contents.bundle.zones(self.name)
        return self._typed({chart.x.name, chart.y.name})

    def _typed(self, numeric: set[str]) -> Record:
        return {name: _parse_key(name, text) if name in numeric else text for name, text in self.keys.items()}


def _parse_key(name: str, text: str) -> float:
    try:
        number = parse_number(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return math.trunc(number) if number.is_integer() else number
