"""The state of a running workbench: its build, its queue of failures, and publishing."""

import hashlib
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from beltdata.errors import CheckError, InputError
from beltpipe.failures import Failure
from beltpipe.page import boxes
from beltpipe.page.cache import sha256_of
from beltpipe.paths import Edition, Workspace
from beltpipe.review.builder import Builder, BuildResult, CommandProcess, Inputs
from beltpipe.review.editor import ConflictError, Editor, spec_files
from beltpipe.review.queue import QueueItem, Target, list_unread_figures, make_queue
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import EditionSpec, load_catalogue, load_edition
from beltpipe.specs.editions import current_editions
from beltpipe.specs.errata import ErratumSpec, load_errata
from beltpipe.specs.settled import Decision, describe_lapsed, load_settled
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
            queue = self._queue(built, inputs) if built else []
        return {
            "workspace": self.workspace.root.name,
            "reviewer": self.reviewer,
            "progress": progress and asdict(progress),
            "builds": self.builder.count,
            "is_stale": built is None or built.inputs != inputs,
            "files": hashlib.sha256(repr(sorted(inputs.items())).encode()).hexdigest(),
            "queue": queue,
            **{word: stack[-1].summary if stack else None for word, stack in history._asdict().items()},
        }

    def contents(self) -> list[dict[str, Any]]:
        """The tables and figures of each current edition that has a PDF to show."""
        return [
            {
                "catalogue": edition.catalogue,
                "edition": edition.label,
                "tables": list(load_tables(edition).tables),
                "figures": list(load_curves(edition).figures),
                "maker": load_catalogue(edition).maker,
                "unread": list_unread_figures(edition),
                "pending": len(load_tables(edition).pending) + len(load_curves(edition).pending),
                "lapsed": describe_lapsed(edition),
            }
            for edition in current_editions(self.workspace)
            if edition.pdf.is_file()
        ]

    def check_candidate(self) -> None:
        built = self.builder.last
        if self.builder.progress or built is None or built.failures or built.inputs != self.builder.inputs():
            raise ConflictError("The files have changed since the last good build. Build again.")

    def publish(self, digest: str, reviewer: str, note: str) -> dict[str, Any]:
        """`digest` is that of the candidate which the reviewer was shown."""
        if not reviewer.strip():
            raise InputError("Give your name: the release records who reviewed it.")
        self.check_candidate()
        if digest != read_digest(self.workspace.candidate):
            raise ConflictError("The candidate is no longer the one that you looked at. Look at it again.")
        answer = CommandProcess(
            self.workspace, "publish", f"--reviewer={reviewer}", f"--note={note}"
        ).answer()
        if "error" in answer:
            raise CheckError(answer["error"])
        if not answer["published"]:
            raise ConflictError(self.describe_release(answer["version"]))
        return answer

    def describe_release(self, version: str) -> str:
        by = read_review(self.workspace.releases / version).get("by")
        return f"This is already published as {version}" + (f", by {by}." if by else ", with no reviewer.")

    def _queue(self, built: BuildResult, inputs: Inputs) -> list[dict[str, Any]]:
        """Each item says whether something has been done about it. The next build has the last word."""
        changed = {path for path in {*inputs, *built.inputs} if inputs.get(path) != built.inputs.get(path)}
        settled, errata, settings = cache(load_settled), cache(load_errata), cache(load_edition)

        def is_answered(failure: Failure, edition: Edition) -> bool:
            if failure.doubt:
                return bool(settled(edition).find(sha256_of(edition.pdf), failure.doubt))
            place, decisions = Target.of(failure).doubt, settled(edition).settled
            if place and failure.rule == "decision not applied":
                return not any(each.is_about(place) and each.read == place.read for each in decisions)
            if place and failure.rule == "unreadable cell":
                cures: list[Decision | ErratumSpec] = [
                    *(each for each in decisions if each.corrected is not None),
                    *errata(edition),
                ]
                return any(
                    c.page == place.page and c.bbox and boxes.holds(place.bbox, boxes.centre(c.bbox))
                    for c in cures
                )
            # One wrong value can fail a rule in several rows, so any new value calls for a new build.
            return bool(changed & {edition.settled, edition.errata})

        def is_done(item: QueueItem) -> bool:
            if not (edition := item.edition) or item.view == "note" or changed & {*spec_files(edition)}:
                return True
            if item.view != "cell" and edition in built.settings:
                if _hints_for(built.settings[edition], item.name) != _hints_for(settings(edition), item.name):
                    return True
                if not item.is_doubt and item.view == "figure":
                    return False
            return all(is_answered(failure, edition) for failure in item.failures)

        def entry(item: QueueItem) -> dict[str, Any]:
            try:
                return item.as_json() | {"is_done": bool(changed) and is_done(item)}
            except ValueError:  # a file is in mid-edit; the next build says what is wrong
                return item.as_json() | {"is_done": False}

        return list(map(entry, make_queue(self.workspace, built.failures)))


def _hints_for(spec: EditionSpec, name: str) -> object:
    return spec.tables.get(name), spec.figures.get(name), spec.carry_over.get(name), name in spec.dropped
