"""Whether a workspace's releases are still as they were published, and which one the candidate equals."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import beltdata
from beltdata.errors import BeltdataError, MergeConflictError
from beltdata.reader.bundle import RELEASE
from beltpipe.failures import Failure
from beltpipe.paths import Workspace
from beltpipe.specs.recipe import read_recipe


def digest_of(bundle: Path) -> str | None:
    descriptor = bundle / "datapackage.json"
    if not descriptor.is_file():
        return None
    return hashlib.sha256(descriptor.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def equal_release(workspace: Workspace) -> str | None:
    """By its digest, which speaks for its files only if `damaged` finds nothing."""
    digest = digest_of(workspace.candidate)
    newest_first = reversed(workspace.versions()) if digest else ()
    return next(
        (version for version in newest_first if digest_of(workspace.releases / version) == digest), None
    )


def damaged(workspace: Workspace, versions: Iterable[str]) -> list[Failure]:
    faults = (_fault(workspace.releases / version) for version in versions)
    return [Failure("release", fault) for fault in faults if fault]


def _fault(release: Path) -> str | None:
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
