"""The candidate against the newest release, as the reviewer is asked to sign it."""

from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import beltdata
from beltpipe.audit.diff import Diff, compare
from beltpipe.audit.origins import described
from beltpipe.audit.story import diff_document
from beltpipe.audit.values import Change
from beltpipe.folders import cell_text
from beltpipe.page.cache import sha256_of
from beltpipe.paths import Workspace
from beltpipe.views.contents import Record
from beltpipe.views.html import as_html
from beltpipe.workspace.publish import FIRST_VERSION, next_version
from beltpipe.workspace.sign_off import newly_settled


def changes_view(workspace: Workspace) -> dict[str, Any]:
    candidate = beltdata.load(workspace.candidate)
    view = {"digest": candidate.digest, "settled": newly_settled(workspace, candidate)}
    if not (versions := workspace.versions()):
        report = (workspace.reports / "index.html").read_text(encoding="utf-8")
        return view | {"release": None, "version": FIRST_VERSION, "values": [], "report": report}
    diff = _compared(workspace.releases / versions[-1], workspace.candidate, candidate.digest)
    # The values are shown apart, each with its crops.
    told = diff_document(replace(diff, values=replace(diff.values, changes=[])))
    return view | {
        "release": versions[-1],
        "version": None if diff.bump == "none" else next_version(versions[-1], diff.bump),
        "values": [_value(workspace, change) for change in diff.values.changes],
        "report": as_html(replace(told, opening=diff_document(diff).opening)),
    }


@lru_cache(maxsize=1)
def _compared(release: Path, candidate: Path, _digest: str) -> Diff:
    return compare(beltdata.load(release), beltdata.load(candidate))


def _value(workspace: Workspace, change: Change) -> Record:
    return asdict(change) | {
        "key": list(change.key.items()),
        "key_text": "|".join(map(cell_text, change.key.values())),
        "old_source": _source(workspace, change.old_source),
        "new_source": _source(workspace, change.new_source),
    }


def _source(workspace: Workspace, origin: Record | None) -> Record | None:
    """`is_held` says that the workspace has that very document, so that its page can be shown."""
    if not origin:
        return None
    pdf = workspace.edition(origin["catalogue"], origin.get("edition") or "").pdf
    is_held = bool(origin.get("bbox")) and pdf.is_file() and sha256_of(pdf) == origin.get("sha256")
    return origin | {"described": described(origin), "is_held": is_held}
