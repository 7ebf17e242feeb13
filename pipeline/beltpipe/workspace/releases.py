"""Verify a workspace's releases against their hashes, and find the one that the candidate equals."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import beltdata
from beltdata.errors import BeltdataError, MergeConflictError
from beltdata.reader.bundle import RELEASE
from beltpipe.failures import Failure
from beltpipe.paths import Workspace
from beltpipe.specs.recipe import read_recipe


def read_digest(bundle: Path) -> str | None:
    descriptor = bundle / "datapackage.json"
    if not descriptor.is_file():
        return None
    return hashlib.sha256(descriptor.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def find_equal_release(workspace: Workspace) -> str | None:
    """Return the newest version with the candidate's digest. Its files are not verified here."""
    digest = read_digest(workspace.candidate)
    newest_first = reversed(workspace.versions()) if digest else ()
    return next((own for own in newest_first if read_digest(workspace.releases / own) == digest), None)


def verify_releases(workspace: Workspace, versions: Iterable[str]) -> list[Failure]:
    faults = (_describe_damage(workspace.releases / version) for version in versions)
    return [Failure("release", fault) for fault in faults if fault]


def _describe_damage(release: Path) -> str | None:
    try:
        bundle = beltdata.load(release)
        bundle.files()
        read_recipe(bundle)
    except MergeConflictError as error:
        return str(error)
    except BeltdataError as error:
        fault = str(error)
    else:
        if bundle.version == release.name:
            return None
        fault = f"Its {RELEASE} names {bundle.version or 'no version'}."
    return (
        f"Release {release.name} is not as it was published. {fault}\n"
        f"  If it was edited, undo that: git restore releases/{release.name}\n"
        "  If two people published this version and you merged, keep one whole: see docs/refreshing.md."
    )
