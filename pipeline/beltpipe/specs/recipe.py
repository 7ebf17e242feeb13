"""The record of a release's inputs: copies of its specs, and the hashes of its documents.

It lies outside the digest, so a comment in a spec makes no new release.
"""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from beltdata import Bundle
from beltdata.errors import BundleError
from beltdata.reader.bundle import MALFORMED, RELEASE
from beltdata.reader.storage import is_inside, open_store

SPECS_FOLDER = "specs"
INPUT_FOLDERS = ("raw/", "validation/")


@dataclass(frozen=True)
class Recipe:
    """A release's specs and documents, by their path in a workspace, and the code that built it."""

    specs: dict[str, bytes]
    documents: dict[str, str]  # SHA-256
    built_with: dict[str, str]  # the code's `version` and `sha256`

    def as_json(self) -> dict[str, Any]:
        hashes = {path: hashlib.sha256(content).hexdigest() for path, content in self.specs.items()}
        return {"specs": hashes, "documents": self.documents, "built_with": self.built_with}

    def files(self) -> dict[str, bytes]:
        """Return the copies of the specs, by their path in the release."""
        return {f"{SPECS_FOLDER}/{path}": content for path, content in self.specs.items()}


def read_recipe(bundle: Bundle) -> Recipe | None:
    """Read and verify a release's recipe. Return None for a candidate, or a release that records none."""
    store = open_store(bundle.location)
    record = json.loads(store.read(RELEASE) or b"{}").get("made_from")
    if record is None:
        return None
    try:
        lists = (record[key].items() for key in ("specs", "documents", "built_with"))
        hashes, documents, built_with = ({path: str(value) for path, value in own} for own in lists)
    except MALFORMED:
        raise BundleError(f"{bundle.location}: made_from in {RELEASE} is malformed.") from None
    for path in (*hashes, *documents):
        check_input_path(bundle, path)
    specs = {path: store.read(f"{SPECS_FOLDER}/{path}") or b"" for path in hashes}
    for path, content in specs.items():
        # A checkout may have converted the line ends.
        forms = (content, content.replace(b"\r\n", b"\n"))
        if hashes[path] not in (hashlib.sha256(form).hexdigest() for form in forms):
            raise BundleError(f"{bundle.location}: {SPECS_FOLDER}/{path} is absent or has changed.")
    return Recipe(specs, documents, built_with)


def check_input_path(bundle: Bundle, path: str) -> None:
    if not (is_inside(path) and path.startswith(INPUT_FOLDERS)):
        raise BundleError(f"{bundle.location} names the input {path!r}, which is not in raw/ or validation/.")
