"""Tell whether the candidate is up to date and valid."""

import json
from contextlib import nullcontext

from beltpipe.paths import Workspace
from beltpipe.specs.editions import current_editions
from beltpipe.workspace import code_stamp
from beltpipe.workspace.locking import lock_workspace
from beltpipe.workspace.releases import read_digest
from beltpipe.workspace.stages import BUNDLE_STAGES, CATALOGUE_STAGES, Stage
from beltpipe.workspace.tracker import open_tracker
from beltpipe.workspace.wiring import update_wiring


def list_stages(workspace: Workspace) -> list[Stage]:
    """Return every stage, in an order in which they can run."""
    stages = [Stage(name, edition) for edition in current_editions(workspace) for name in CATALOGUE_STAGES]
    return stages + [Stage(name, workspace) for name in BUNDLE_STAGES]


def check_candidate(workspace: Workspace) -> list[str]:
    """Return the reasons why the candidate may not be published, if any."""
    digest = read_digest(workspace.candidate)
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
    if update_wiring(workspace):
        return ["the candidate is stale: dvc.yaml does not list all that it needs. Run `beltpipe build`."]
    is_read_only = not workspace.is_writable()
    with (
        nullcontext() if is_read_only else lock_workspace(workspace),
        open_tracker(workspace, is_read_only) as tracker,
    ):
        addresses = (stage.address for stage in list_stages(workspace) if stage.name != "report")
        stale = list(filter(tracker.is_stale, addresses))
    if stale:
        return [f"the candidate is stale: {', '.join(stale)} must run again. Run `beltpipe build`."]
    return []
