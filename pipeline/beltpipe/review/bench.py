"""The state of a running workbench: its build, its queue of failures, and publishing."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from beltdata.errors import CheckError, InputError
from beltpipe.failures import Failure
from beltpipe.page import boxes
from beltpipe.page.cache import sha256_of
from beltpipe.paths import Edition, Workspace
from beltpipe.review.builder import Builder, CommandProcess, Inputs
from beltpipe.review.editor import ConflictError, Editor, parse_toml, spec_files
from beltpipe.review.queue import QueueItem, Target, make_queue
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import EditionSpec
from beltpipe.specs.editions import current_editions
from beltpipe.specs.errata import load_errata
from beltpipe.specs.figure_hints import load_hints
from beltpipe.specs.points import FIGURES
from beltpipe.specs.settled import describe_lapsed, load_settled
from beltpipe.specs.tables import load_tables
from beltpipe.workspace.releases import read_digest
from beltpipe.workspace.sign_off import read_review


@dataclass(frozen=True)
class Bench:
    workspace: Workspace
    builder: Builder
    editor: Editor
    reviewer: str

    def state(self, client: str) -> dict[str, Any]:
        progress, built, history = self.builder.progress, self.builder.last, self.editor.histories[client]
        with self.editor.lock:
            inputs = self.builder.inputs()
            files = hashlib.sha256(repr(sorted(inputs.items())).encode()).hexdigest()
            items = make_queue(self.workspace, built.failures) if built else []
            queue = [
                item.as_json() | {"is_done": _is_done(item, built.inputs, inputs)} for item in items if built
            ]
            editions = _list_editions(self.workspace, files, self.builder.count)
        return {
            "workspace": self.workspace.root.name,
            "reviewer": self.reviewer,
            "progress": progress and asdict(progress),
            "builds": self.builder.count,
            "is_stale": built is None or built.inputs != inputs,
            "files": files,
            "queue": queue,
            "editions": editions,
            **{word: stack[-1].summary if stack else None for word, stack in history._asdict().items()},
        }

    def check_candidate(self) -> None:
        built = self.builder.last
        if self.builder.progress or built is None or built.failures or built.inputs != self.builder.inputs():
            raise ConflictError("The files have changed since the last good build. Build again.")

    def publish(self, digest: str, reviewer: str, note: str = "") -> dict[str, Any]:
        """`digest` is that of the candidate which the reviewer was shown."""
        if not reviewer.strip():
            raise InputError("Give your name: the release records who reviewed it.")
        self.check_candidate()
        if digest != read_digest(self.workspace.candidate):
            raise ConflictError("The candidate is no longer the one that you looked at. Look at it again.")
        command = CommandProcess(self.workspace, "publish", f"--reviewer={reviewer}", f"--note={note}")
        answer = command.answer()
        if "error" in answer:
            raise CheckError(answer["error"])
        if not answer["published"]:
            raise ConflictError(self.describe_release(answer["version"]))
        return answer

    def describe_release(self, version: str) -> str:
        by = read_review(self.workspace.releases / version).get("by")
        return f"This is already published as {version}" + (f", by {by}." if by else ", with no reviewer.")


@lru_cache(maxsize=1)
def _list_editions(workspace: Workspace, _files: str, _builds: int) -> list[dict[str, Any]] | None:
    """The tables and figures of each current edition that has a PDF. None while a spec cannot be read."""
    with suppress(ValueError):
        return [
            _describe_edition(edition) for edition in current_editions(workspace) if edition.pdf.is_file()
        ]
    return None


def _describe_edition(edition: Edition) -> dict[str, Any]:
    tables, curves, index = load_tables(edition), load_curves(edition), edition.points / FIGURES
    read = json.loads(index.read_bytes()) if index.is_file() else curves.figures
    return {
        "catalogue": edition.catalogue,
        "edition": edition.label,
        "tables": list(tables.tables),
        "figures": list(curves.figures),
        "unread": [
            name for name, hint in load_hints(edition, curves).items() if not (name in read or hint.absent)
        ],
        "pending": len(tables.pending) + len(curves.pending),
        "lapsed": describe_lapsed(edition),
    }


def _is_done(item: QueueItem, built: Inputs, now: Inputs) -> bool:
    """Whether something has been done about an item since the build. The next build has the last word."""
    changed = {path for path in {*built, *now} if built.get(path) != now.get(path)}
    if not (changed and item.edition) or item.view == "note" or changed & {*spec_files(item.edition)}:
        return bool(changed)
    with suppress(ValueError):  # a file is in mid-edit; the next build says what is wrong
        before, after = (_find_hints(files, item.edition.hints, item.name) for files in (built, now))
        if item.view != "cell" and before != after:
            return True
        # One wrong value can fail a rule in several rows, so any new value calls for a new build.
        has_new_value = item.view != "figure" and bool(changed & {item.edition.settled, item.edition.errata})
        return all(_is_answered(failure, item.edition, has_new_value) for failure in item.failures)
    return False


def _find_hints(files: Inputs, path: Path, name: str) -> object:
    spec = EditionSpec.model_validate(parse_toml(files.get(path), path))
    return spec.tables.get(name), spec.figures.get(name), spec.carry_over.get(name), name in spec.dropped


def _is_answered(failure: Failure, edition: Edition, has_new_value: bool) -> bool:
    if failure.doubt:
        return bool(load_settled(edition).find(sha256_of(edition.pdf), failure.doubt))
    place, decisions = Target.of(failure).doubt, load_settled(edition).settled
    if place and failure.rule == "decision not applied":
        return not any(each.is_about(place) and each.read == place.read for each in decisions)
    if place and failure.rule == "unreadable cell":
        cures: list[Any] = [
            *(each for each in decisions if each.corrected is not None),
            *load_errata(edition),
        ]
        return any(
            c.page == place.page and c.bbox and boxes.holds(place.bbox, boxes.centre(c.bbox)) for c in cures
        )
    return has_new_value
