"""What one running workbench has, and where its workspace stands."""

from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from beltdata.errors import CheckError, InputError
from beltpipe.paths import Edition, Workspace
from beltpipe.review.builder import Builder, Built, Command
from beltpipe.review.cells import Rulings
from beltpipe.review.editor import ConflictError, Editor
from beltpipe.review.hints import Section, help_in
from beltpipe.review.queue import Item, queue_of, unread_figures
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import load_edition
from beltpipe.specs.editions import current_editions
from beltpipe.specs.tables import load_tables
from beltpipe.workspace.releases import digest_of

_SECTIONS: dict[str, Section] = {"table": "tables", "figure": "figures"}


@dataclass(frozen=True)
class Bench:
    workspace: Workspace
    builder: Builder
    editor: Editor
    reviewer: str

    def state(self) -> dict[str, Any]:
        progress, built, change = self.builder.progress, self.builder.last, self.editor.last
        is_stale = self.builder.is_stale
        return {
            "workspace": self.workspace.root.name,
            "reviewer": self.reviewer,
            "progress": progress and asdict(progress),
            "builds": self.builder.count,
            "is_stale": is_stale,
            "queue": self._queue(built, is_stale) if built else [],
            "undo": change and {"number": change.number, "summary": change.summary},
        }

    def contents(self) -> list[dict[str, Any]]:
        """The tables and figures of each current edition that has a PDF to show."""
        return [
            {
                "catalogue": edition.catalogue,
                "edition": edition.label,
                "tables": list(load_tables(edition).tables),
                "figures": list(load_curves(edition).figures),
                "unread": unread_figures(edition),
            }
            for edition in current_editions(self.workspace)
            if edition.pdf.is_file()
        ]

    def check_candidate(self) -> None:
        built = self.builder.last
        if self.builder.progress or self.builder.is_stale or built is None or built.failures:
            raise ConflictError("The files have changed since the last good build. Build again.")

    def publish(self, digest: str, reviewer: str, note: str) -> dict[str, Any]:
        """`digest` is that of the candidate which the reviewer was shown."""
        if not reviewer.strip():
            raise InputError("Give your name: the release records who reviewed it.")
        self.check_candidate()
        if digest != digest_of(self.workspace.candidate):
            raise ConflictError("The candidate is no longer the one that you looked at. Look at it again.")
        answer = Command(self.workspace, "publish", f"--reviewer={reviewer}", f"--note={note}").answer()
        if "error" in answer:
            raise CheckError(answer["error"])
        return answer

    def _queue(self, built: Built, is_stale: bool) -> list[dict[str, Any]]:
        rulings, settings = cache(Rulings), cache(load_edition)

        def is_done(item: Item, edition: Edition) -> bool:
            """Whether something has been done about it since the build. The next build has the last word."""
            if (section := _SECTIONS.get(item.view)) and edition in built.settings:
                then, now = (
                    help_in(spec, section, item.name) for spec in (built.settings[edition], settings(edition))
                )
                if then != now:
                    return True
            return item.is_settled(rulings(edition))

        def entry(item: Item) -> dict[str, Any]:
            try:
                # Any edit may have mended a note.
                done = is_stale and (
                    item.view == "note" or bool(item.edition and is_done(item, item.edition))
                )
            except ValueError:  # a file is in mid-edit; the next build says what is wrong
                done = False
            return item.as_json() | {"is_done": done}

        return list(map(entry, queue_of(self.workspace, built.failures)))
