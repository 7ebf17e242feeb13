"""A bundle: its descriptor, and its files, each read only when its hash holds."""

from __future__ import annotations

import json
from collections import namedtuple
from functools import cached_property
from hashlib import sha256
from types import MappingProxyType

from beltdata.errors import BeltdataError, BundleError, InputError, MergeConflictError
from beltdata.reader.curve import Curve
from beltdata.reader.grades import Grade
from beltdata.reader.storage import DESCRIPTOR, MAX_BUNDLE_BYTES, Memory, is_inside
from beltdata.text.spelling import squeeze, suggest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any, Self, TypeVar

    from beltdata.reader.table import Table
    from beltdata.reader.zones import Zones

    T = TypeVar("T")

FORMAT_VERSION = 1
RELEASE = "release.json"
# What reading data of the wrong shape can raise.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


class Constant(
    namedtuple(
        "Constant", "name value unit section description grade suspect note edition status page printed"
    )
):
    """A number that a catalogue states in prose."""

    __slots__ = ()
    name: str
    value: float
    unit: str
    section: str
    description: str
    grade: Grade
    suspect: bool
    note: str
    edition: str
    status: str
    page: int | None
    printed: str


class BundleReader:
    """Parses each resource when it is first asked for. `files` maps a path in the bundle to its bytes."""

    def __init__(self, files: Mapping[str, bytes] | Memory) -> None:
        self._store = files if isinstance(files, Memory) else Memory(files)
        self.location = self._store.name
        content = self._store.read(DESCRIPTOR)
        if content is None:
            raise InputError(f"{self.location} is not a bundle: it has no {DESCRIPTOR}.")
        self._descriptor_bytes = _normalise_line_ends(content)
        self.digest = sha256(self._descriptor_bytes).hexdigest()
        self.descriptor: dict[str, Any] = self._parse(DESCRIPTOR, self._read_descriptor)
        # What `release.json` says, such as who reviewed it. Empty for a candidate.
        self.release: dict[str, Any] = self._parse(RELEASE, self._read_release)
        self.version: str | None = self.release.get("version")
        self._resources = self._parse(DESCRIPTOR, self._index_resources)
        self._tables: dict[str, Table] = {}
        self._curves: dict[str, Curve] = {}
        self._zones: dict[str, Zones] = {}
        # What the methods have worked out from this bundle, to be quick the next time.
        self.memo: dict[object, Any] = {}

    def __repr__(self) -> str:
        return f"<Bundle {self.version or 'candidate'} {self.digest[:12]}>"

    @property
    def sources(self) -> list[dict[str, str]]:
        return list(self.descriptor["sources"])

    @property
    def table_names(self) -> list[str]:
        return sorted(self._resources["table"])

    @property
    def curve_names(self) -> list[str]:
        return sorted(self._resources["curve"])

    @property
    def zone_names(self) -> list[str]:
        """The names of the selection charts."""
        return sorted(self._resources["zones"])

    @property
    def procedure_names(self) -> list[str]:
        return sorted(self._resources["procedure"])

    def table(self, name: str) -> Table:
        if name not in self._tables:
            from beltdata.reader.table import Table

            resource = self._find_resource("table", name)
            self._tables[name] = self._load(resource, lambda content: Table(resource, content))
        return self._tables[name]

    def curve(self, name: str) -> Curve:
        if name not in self._curves:
            self._curves[name] = self.read_json("curve", name, Curve)
        return self._curves[name]

    def zones(self, name: str) -> Zones:
        if name not in self._zones:
            from beltdata.reader.zones import Zones

            self._zones[name] = self.read_json("zones", name, Zones)
        return self._zones[name]

    def read_json(self, role: str, name: str, parse: Callable[[Any], T]) -> T:
        """Check a JSON resource against its hash, and give its content to `parse`."""
        return self._load(self._find_resource(role, name), lambda content: parse(json.loads(content)))

    def constant(self, name: str) -> float:
        """The value. `constants[name]` also has its unit, section and grade."""
        if name not in self.constants:
            raise InputError(f"The bundle has no constant {name}. {suggest(name, self.constants)}")
        return self.constants[name].value

    @cached_property
    def constants(self) -> Mapping[str, Constant]:
        def constant(row: Mapping[str, Any]) -> Constant:
            texts = {field: row.get(field) or "" for field in Constant._fields}
            typed = {"value": float(row["value"]), "grade": Grade(row["grade"]), "page": row.get("page")}
            return Constant._make((texts | typed | {"suspect": bool(row["suspect"])}).values())

        rows = self.records("constants", "constants")
        return MappingProxyType(self._parse("constants.csv", lambda: {r["name"]: constant(r) for r in rows}))

    @property
    def errata(self) -> list[dict[str, Any]]:
        return self.records("errata", "errata")

    @property
    def examples(self) -> list[dict[str, Any]]:
        return self.read_json("examples", "examples", list)

    def cells(self, table: str) -> list[dict[str, Any]]:
        """Where each of a table's values came from. An empty cell is None."""
        return self.records("cells", table)

    def files(self) -> dict[str, bytes]:
        """Every file that the digest covers, checked."""
        files = {resource["path"]: self._read_verified(resource) for resource in self.descriptor["resources"]}
        return files | {DESCRIPTOR: self._descriptor_bytes}

    def replacing(self, changed: Mapping[str, bytes]) -> Self:
        """An unreleased copy in memory with some files changed and hashed anew, to try what-ifs."""
        descriptor = json.loads(self._descriptor_bytes)
        for resource in descriptor["resources"]:
            if (content := changed.get(resource["path"])) is not None:
                resource.update(bytes=len(content), hash=_hash(content))
        return type(self)({**self.files(), **changed, DESCRIPTOR: json.dumps(descriptor).encode()})

    def faults(self) -> list[str]:
        """A message for each file that is absent, changed or malformed."""
        readers, faults = self._readers(), []
        for resource in self.descriptor["resources"]:
            try:
                self._read_verified(resource)
                if resource["role"] in readers:
                    readers[resource["role"]](_short_name(resource))
            except BundleError as error:
                faults.append(str(error))
        return faults

    def verify(self) -> None:
        """Check every file now. `beltdata.conformance.replay` checks the worked examples."""
        if faults := self.faults():
            raise BundleError("\n".join(faults))

    def _readers(self) -> dict[str, Callable[[str], object]]:
        return {"table": self.table, "curve": self.curve, "zones": self.zones}

    def _read_descriptor(self) -> dict[str, Any]:
        descriptor = dict(json.loads(self._descriptor_bytes))
        if "format_version" not in descriptor:
            raise InputError(f"{self.location} is not a beltdata bundle: it states no format_version.")
        if descriptor["format_version"] != FORMAT_VERSION:
            raise InputError(
                f"{self.location} has format version {descriptor['format_version']}, and this beltdata reads "
                f"version {FORMAT_VERSION}. Upgrade beltdata to read a newer format."
            )
        descriptor["sources"] = [dict(source) for source in descriptor["sources"]]
        return descriptor

    def _read_release(self) -> dict[str, Any]:
        content = self._store.read(RELEASE)
        if content is None:
            return {}
        release = json.loads(content)
        if release["digest"].removeprefix("sha256:") != self.digest:
            raise self._damage_error(DESCRIPTOR, f"does not match the digest in {RELEASE}")
        return {**release, "version": str(release["version"])}

    def _index_resources(self) -> dict[str, dict[str, dict[str, Any]]]:
        index: dict[str, dict[str, dict[str, Any]]] = {
            role: {} for role in ("table", "curve", "zones", "procedure")
        }
        for resource in self.descriptor["resources"]:
            if not is_inside(resource["path"]):
                raise BundleError(f"{self.location}: the path {resource['path']!r} leads out of the bundle.")
            index.setdefault(resource["role"], {})[_short_name(resource)] = resource
        if sum(abs(resource["bytes"]) for resource in self.descriptor["resources"]) > MAX_BUNDLE_BYTES:
            raise InputError(f"{self.location} is over the limit of {MAX_BUNDLE_BYTES // 2**20} MB.")
        return index

    def _find_resource(self, role: str, name: str) -> dict[str, Any]:
        resources = self._resources.get(role, {})
        spelt = (
            name if name in resources else {squeeze(known): known for known in resources}.get(squeeze(name))
        )
        if spelt is None:
            raise InputError(f"The bundle has no {role} {name}. {suggest(name, resources)}")
        return resources[spelt]

    def _read_verified(self, resource: Mapping[str, Any]) -> bytes:
        content = self._store.read(resource["path"])
        if content is None:
            raise self._damage_error(resource["path"], "is absent")
        content = _normalise_line_ends(content)
        if _hash(content) != resource.get("hash"):
            raise self._damage_error(resource["path"], "has changed: its hash does not match")
        return content

    def records(self, role: str, name: str) -> list[dict[str, Any]]:
        """Read a CSV resource as typed rows, with every column that it has."""
        from beltdata.reader.table import read_records

        resource = self._find_resource(role, name)
        return self._load(resource, lambda content: read_records(content, resource["schema"]))

    def _load(self, resource: Mapping[str, Any], parse: Callable[[bytes], T]) -> T:
        return self._parse(resource["path"], lambda: parse(self._read_verified(resource)))

    def _parse(self, path: str, parse: Callable[[], T]) -> T:
        try:
            return parse()
        except BeltdataError:
            raise
        except MALFORMED as error:
            raise self._damage_error(path, f"is malformed ({type(error).__name__}: {error})") from None

    def _damage_error(self, path: str, fault: str) -> BundleError:
        if b"\n>>>>>>> " in (self._store.read(path) or b""):
            return MergeConflictError(
                f"{self.location}: {path} holds a merge conflict, since two people published this version. "
                "Keep the one that was pushed first, whole:\n"
                f'  git restore --source=@{{upstream}} --staged --worktree "{self.location}"\n'
                "Then run `beltpipe build` and `beltpipe publish`: the other changes get the next version."
            )
        return BundleError(f"{self.location}: {path} {fault}. Get a fresh copy of the bundle.")


def _short_name(resource: Mapping[str, Any]) -> str:
    return str(resource["name"]).removesuffix(f".{resource['role']}")


def _hash(content: bytes) -> str:
    return f"sha256:{sha256(content).hexdigest()}"


def _normalise_line_ends(content: bytes) -> bytes:
    """Undo a checkout's conversion of line ends. A bundle is written with LF alone."""
    return content.replace(b"\r\n", b"\n")
