"""Open the bundle that a command names: a version, `candidate`, or a path."""

from pathlib import Path

import beltdata
from beltdata import Bundle, InputError
from beltpipe.paths import Workspace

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
