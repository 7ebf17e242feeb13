"""Freeze the valid candidate as the next release, with its notes and the record of its inputs."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import beltdata
from beltdata.errors import CheckError
from beltpipe.audit.diff import compare
from beltpipe.audit.diff_views import write_release_notes
from beltpipe.folders import json_text
from beltpipe.paths import Workspace
from beltpipe.specs.editions import current_editions
from beltpipe.views.contents import Contents
from beltpipe.views.holdings import list_unnamed_makers
from beltpipe.workspace.build import check_candidate
from beltpipe.workspace.inputs import collect_recipe
from beltpipe.workspace.locking import lock_workspace
from beltpipe.workspace.releases import verify_releases
from beltpipe.workspace.sign_off import list_newly_settled

FIRST_VERSION = "1.0.0"
_BUMPS = ("major", "minor", "patch")


@dataclass(frozen=True)
class Release:
    version: str
    path: Path
    is_new: bool
    reason: str
    warnings: Sequence[str] = ()


def next_version(version: str, bump: str) -> str:
    numbers, place = [int(number) for number in version.split(".")], _BUMPS.index(bump)
    return ".".join(map(str, [*numbers[:place], numbers[place] + 1, 0, 0][:3]))


def publish(workspace: Workspace, reviewer: str = "", note: str = "") -> Release:
    """Publish the candidate. With a `reviewer`, record the sign-off, its `note`, and what was settled."""
    with lock_workspace(workspace):
        if faults := verify_releases(workspace, workspace.versions()):
            raise CheckError("\n".join(["not published:", *(fault.message for fault in faults)]))
        if problems := check_candidate(workspace):
            raise CheckError(f"not published: {' '.join(problems)}")
        candidate = beltdata.load(workspace.candidate)
        version, diff = FIRST_VERSION, None
        if versions := workspace.versions():
            newest = workspace.releases / versions[-1]
            diff = compare(beltdata.load(newest), candidate)
            if diff.bump == "none":
                return Release(newest.name, newest, False, "the candidate equals it")
            version = next_version(newest.name, diff.bump)
        recipe = collect_recipe(current_editions(workspace))
        record: dict[str, object] = {"version": version, "digest": candidate.digest}
        record["made_from"] = recipe.as_json()
        if reviewer:
            settled = list_newly_settled(workspace, candidate)
            record["review"] = {"by": reviewer, "note": note, "settled": settled}
        additions = {
            "release.json": json_text(record),
            "NOTES.md": write_release_notes(diff, candidate, version),
            ".gitattributes": "* -text\n",  # a checkout that converts line ends would change the hashes
        }
        files = {name: text.encode() for name, text in additions.items()} | recipe.files()
        _freeze(candidate.files() | files, workspace.releases / version)
        reason = diff.reason if diff else "the first release"
        warnings = list_unnamed_makers(Contents(candidate))
        return Release(version, workspace.releases / version, True, reason, warnings)


def _freeze(files: dict[str, bytes], release: Path) -> None:
    """Write beside the release, then rename: a rename is whole, and fails if the release exists."""
    partial = release.with_name(".next.partial")
    shutil.rmtree(partial, ignore_errors=True)
    try:
        for name, content in files.items():
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            with (partial / name).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        beltdata.load(partial).verify()
        partial.rename(release)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
