"""Where the candidate stands: whether it is current and valid, and which release it equals."""

import hashlib
import json
from pathlib import Path

from beltpipe.paths import Workspace
from beltpipe.specs.editions import current_editions
from beltpipe.workspace import code_stamp
from beltpipe.workspace.locking import exclusive
from beltpipe.workspace.stages import BUNDLE_STAGES, CATALOGUE_STAGES, Stage
from beltpipe.workspace.tracker import tracking


def all_stages(workspace: Workspace) -> list[Stage]:
    """In an order in which they can run."""
    stages = [Stage(name, edition) for edition in current_editions(workspace) for name in CATALOGUE_STAGES]
    return stages + [Stage(name, workspace) for name in BUNDLE_STAGES]


def digest_of(bundle: Path) -> str | None:
    descriptor = bundle / "datapackage.json"
    if not descriptor.is_file():
        return None
    return hashlib.sha256(descriptor.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def equal_release(workspace: Workspace) -> str | None:
    digest = digest_of(workspace.candidate)
    newest_first = reversed(workspace.versions()) if digest else ()
    return next(
        (version for version in newest_first if digest_of(workspace.releases / version) == digest), None
    )


def candidate_problems(workspace: Workspace) -> list[str]:
    """Why the candidate may not be published. Empty if it may."""
    digest = digest_of(workspace.candidate)
    if digest is None:
        return ["there is no candidate yet. Run `beltpipe build`."]
    try:
        verdict = json.loads((workspace.reports / "validation.json").read_bytes())
        is_refused = verdict["digest"] == digest and not verdict["ok"]
    except (OSError, ValueError, KeyError, TypeError):
        is_refused = False  # then the validate stage is stale
    if is_refused:
        return ["the candidate failed validation. See reports/index.html, mend it, and run `beltpipe build`."]
    if not code_stamp.is_current(workspace):
        return ["the candidate is stale: the code has changed since it was built. Run `beltpipe build`."]
    with exclusive(workspace), tracking(workspace) as tracker:
        addresses = (stage.address for stage in all_stages(workspace) if stage.name != "report")
        stale = list(filter(tracker.is_stale, addresses))
    if stale:
        return [f"the candidate is stale: {', '.join(stale)} must run again. Run `beltpipe build`."]
    return []
