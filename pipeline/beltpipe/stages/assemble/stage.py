"""Gather all catalogues' tables, curves and constants into a Frictionless Data Package: the candidate."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from beltdata.bundle import Bundle
from beltdata.conformance import replay
from beltdata.errors import InputError
from beltdata.procedures.procedure import Procedure
from beltdata.procedures.scope import ProcedureError
from beltdata.reader.bundle import FORMAT_VERSION
from beltpipe.folders import json_text, write_folder
from beltpipe.paths import Edition, Workspace
from beltpipe.specs import extracted as store
from beltpipe.specs.editions import current_editions
from beltpipe.specs.examples import load_examples
from beltpipe.specs.limits import load_limits
from beltpipe.specs.procedures import load_procedures
from beltpipe.views.spelling import counted

_FIELD_TYPES = store.NUMERIC_FIELDS | {"suspect": "boolean"}
# frictionless takes a file of format `json` for metadata of its own if it has a key such as `checks`, or
# one of these endings. Under `JSON` it checks the size and the hash, as for any other file.
_TAKEN_FOR_METADATA = re.compile(
    r"^procedures/|(catalog|chart|checklist|dialect|inquiry|package|pipeline|report|resource|schema)\.json$"
)


@dataclass
class Package:
    files: dict[str, bytes] = field(default_factory=dict)
    resources: list[dict[str, Any]] = field(default_factory=list)

    def add(self, role: str, path: str, content: bytes, **described: Any) -> None:
        form = {"format": "JSON" if _TAKEN_FOR_METADATA.search(path) else "json"}
        form["mediatype"] = "application/json"
        if path.endswith(".csv"):  # the profile knows no other type
            form = {"type": "table", "format": "csv", "mediatype": "text/csv"}
        file = {"path": path, "bytes": len(content), "hash": f"sha256:{hashlib.sha256(content).hexdigest()}"}
        self.files[path] = content
        self.resources.append({"role": role, "encoding": "utf-8", **file, **form, **described})

    def add_document(self, role: str, folder: str, content: bytes) -> None:
        """Add a curve, chart or procedure: a JSON file that holds its own name and title."""
        document = json.loads(content)
        name, about = document["name"], {key: document[key] for key in ("catalogue", "title")}
        self.add(role, f"{folder}/{name}.json", content, name=f"{name}.{role}", **about)


def run(workspace: Workspace) -> list[str]:
    files, remarks = _assemble_with_valid_verdicts(current_editions(workspace))
    write_folder(workspace.candidate, files)
    return remarks


def _assemble_with_valid_verdicts(editions: list[Edition]) -> tuple[dict[str, bytes], list[str]]:
    """A new edition may move a limit. Verdicts of another edition that no longer hold are left out."""
    files = assemble(editions)
    newer = {each.catalogue: each for each in editions if load_examples(each)[1] != each.label}
    bundle = Bundle(files)
    examples = [each for each in bundle.examples if each["catalogue"] in newer]
    outdated = {each.example for each in replay(bundle, examples) if each.result == "verdict" and not each.ok}
    remarks = [
        f"{catalogue}: {counted(count, 'verdict')} of another edition left out, as not true of this one. "
        f"`beltpipe diff` lists each; work it out again in validation/examples/{catalogue}.toml."
        for catalogue, count in Counter(e["catalogue"] for e in examples if e["name"] in outdated).items()
    ]
    return assemble(editions, outdated) if outdated else files, remarks


def assemble(editions: list[Edition], outdated: Container[str] = ()) -> dict[str, bytes]:
    """Return the bundle's files, by path. An `outdated` example keeps its values and loses its verdict."""
    package = Package()
    sources = [_add_catalogue(package, edition) for edition in editions]
    settled = [each for own in editions for each in store.read_index(own.extracted).get("settled", ())]
    for name, file, record, more in (
        ("constants", store.CONSTANTS, store.ExtractedConstant, {"settled": settled} if settled else {}),
        ("errata", store.ERRATA, store.ErratumStatus, {}),
    ):
        first, *others = ((edition.extracted / file).read_bytes() for edition in editions)
        content = first + b"".join(other.partition(b"\n")[2] for other in others)  # with the header once
        package.add(name, file, content, name=name, schema=_make_schema(store.field_names(record)), **more)
    examples = [
        {key: each[key] for key in each.keys() - {"verdict", "failed"}} if each["name"] in outdated else each
        for edition in editions
        for each in load_examples(edition)[0]
        if each["expect"] or each["name"] not in outdated
    ]
    if limits := [entry for edition in editions for entry in load_limits(edition)]:
        package.add("limits", "limits.json", json_text(limits).encode(), name="limits")
    package.add("examples", "examples.json", json_text(examples).encode(), name="examples")
    descriptor = {
        "$schema": "https://datapackage.org/profiles/2.0/datapackage.json",
        "name": "beltdata",
        "title": "Belt makers' catalogue data",
        "description": "The figures belong to the makers named in the sources, who have not endorsed this.",
        "format_version": FORMAT_VERSION,
        "sources": sources,
        "resources": sorted(package.resources, key=lambda resource: resource["name"]),
    }
    files = package.files | {"datapackage.json": json_text(descriptor).encode()}
    if faults := [fault for edition in editions for fault in _check_procedures(edition, files)]:
        raise InputError("\n".join(faults))
    return files


def _check_procedures(edition: Edition, files: dict[str, bytes]) -> Iterator[str]:
    for name, spec in load_procedures(edition).items():
        try:
            Procedure(spec.document(edition, name), Bundle(files))
        except ProcedureError as error:
            for fault in str(error).splitlines():
                yield f"{edition.shown(edition.procedures)}: procedures.{name}.{fault}"


def _add_catalogue(package: Package, edition: Edition) -> dict[str, str]:
    index = store.read_index(edition.extracted)
    for short_name, resource in index["tables"].items():
        name, file = resource["name"], f"{short_name}.csv"
        package.add("table", f"tables/{name}.csv", (edition.extracted / file).read_bytes(), **resource)
        cells = (edition.extracted / store.CELLS / file).read_bytes()
        schema = _make_schema(store.CELL_COLUMNS)
        package.add("cells", f"cells/{name}.csv", cells, name=f"{name}.cells", schema=schema)
    for path in sorted(edition.curves.glob("*.json")):
        package.add_document("curve", "curves", path.read_bytes())
    for path in sorted(edition.curves.glob("zones/*.json")):
        package.add_document("zones", "zones", path.read_bytes())
    for name, spec in load_procedures(edition).items():
        package.add_document("procedure", "procedures", json_text(spec.document(edition, name)).encode())
    source: dict[str, str] = index["source"]
    return source


def _make_schema(columns: Sequence[str]) -> dict[str, Any]:
    return {"fields": [{"name": name, "type": _FIELD_TYPES.get(name, "string")} for name in columns]}
