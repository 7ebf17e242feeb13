"""The candidate against the newest release, as the reviewer is asked to sign it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import beltdata
from beltpipe.audit.diff import Diff, compare
from beltpipe.audit.diff_views import report_diff
from beltpipe.audit.provenance import describe_origin, get_cell_origin
from beltpipe.audit.values import ValueChange
from beltpipe.folders import cell_text
from beltpipe.page import boxes
from beltpipe.page.cache import sha256_of
from beltpipe.paths import Workspace
from beltpipe.review.bench import Bench
from beltpipe.review.queue import strip_typed_cure
from beltpipe.views.contents import Contents, Record
from beltpipe.views.holdings import list_unnamed_makers
from beltpipe.views.html import render_html
from beltpipe.workspace.publish import FIRST_VERSION, next_version
from beltpipe.workspace.sign_off import list_newly_settled

_KIND_ORDER = ("changed", "removed", "added")


def changes_view(bench: Bench) -> dict[str, Any]:
    bench.check_candidate()
    workspace = bench.workspace
    candidate = beltdata.load(workspace.candidate)
    view = {"digest": candidate.digest, "settled": list_newly_settled(workspace, candidate)}
    view["warnings"] = list(map(strip_typed_cure, list_unnamed_makers(Contents(candidate))))
    if not (versions := workspace.versions()):
        report = (workspace.reports / "index.html").read_text(encoding="utf-8")
        return view | {"release": None, "version": FIRST_VERSION, "items": [], "report": report}
    release = workspace.releases / versions[-1]
    diff = _compared(release, workspace.candidate, candidate.digest)
    # The values are shown apart, each with its crops.
    told = report_diff(replace(diff, values=replace(diff.values, changes=[])))
    sides = Contents(beltdata.load(release)), Contents(candidate)
    return view | {
        "release": versions[-1],
        "published": bench.describe_release(versions[-1]),
        "version": None if diff.bump == "none" else next_version(versions[-1], diff.bump),
        "items": [_item(workspace, group, sides) for group in _group_by_row(diff.values.changes)],
        "report": render_html(replace(told, opening=report_diff(diff).opening)),
    }


@lru_cache(maxsize=1)
def _compared(release: Path, candidate: Path, _digest: str) -> Diff:
    return compare(beltdata.load(release), beltdata.load(candidate))


def _group_by_row(changes: Sequence[ValueChange]) -> list[list[ValueChange]]:
    """Each changed value alone, and then the values of each removed or added printed row together."""
    groups: dict[object, list[ValueChange]] = defaultdict(list)
    for k, change in enumerate(sorted(changes, key=lambda change: _KIND_ORDER.index(change.kind))):
        source = (change.old_source if change.kind == "removed" else change.new_source) or {}
        row = [source.get(name) for name in ("page", "table", "row")] if "row" in source else change.key
        groups[k if change.kind == "changed" else (change.resource, change.kind, repr(row))].append(change)
    return list(groups.values())


def _item(workspace: Workspace, group: Sequence[ValueChange], sides: tuple[Contents, Contents]) -> Record:
    first = group[0]
    shared = [pair for pair in first.key.items() if all(pair in each.key.items() for each in group)]
    names = (
        [each.column, *(cell_text(v) for k, v in each.key.items() if (k, v) not in shared)] for each in group
    )
    return {
        "resource": first.resource,
        "kind": first.kind,
        "key": shared,
        "key_text": _key_text(first),
        "values": [
            {"name": " ".join(name), "old": each.old, "new": each.new, "unit": each.unit}
            for name, each in zip(names, group, strict=True)
        ],
        "old": _source(workspace, sides[0], first, [each.old_source for each in group]),
        "new": _source(workspace, sides[1], first, [each.new_source for each in group]),
    }


def _key_text(change: ValueChange) -> str:
    return "|".join(map(cell_text, change.key.values()))


def _source(
    workspace: Workspace, contents: Contents, change: ValueChange, origins: Sequence[Record | None]
) -> Record | None:
    """Where the values are printed. With `label`, the workspace holds that very PDF, so it can be shown."""
    if not (origin := origins[0]):
        return None
    source = origin | {"described": describe_origin(origin)}
    pdf = workspace.edition(origin["catalogue"], origin.get("edition") or "").pdf
    if not (origin.get("bbox") and pdf.is_file() and sha256_of(pdf) == origin.get("sha256")):
        return source
    on_page = (each for each in origins if each and each.get("page") == origin["page"])
    box = boxes.union(each["bbox"] for each in on_page if "bbox" in each)
    names = change.key if change.resource in contents.tables else ()
    keys = (get_cell_origin(contents, change.resource, _key_text(change), name) for name in names)
    in_row = [key["bbox"] for key in keys if key.get("page") == origin["page"] and "bbox" in key]
    in_row = [key for key in in_row if key[1] < boxes.centre(box)[1] < key[3]]
    return source | {"bbox": box, "label": boxes.union(in_row) if in_row else box}
