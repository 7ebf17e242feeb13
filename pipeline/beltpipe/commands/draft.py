"""Write a new catalogue's specs in raw/CATALOGUE/ from its PDF, never over existing ones.

Each spec is tried as the build would read it, and is pending unless it reads its tables right.
"""

from __future__ import annotations

import argparse
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from beltdata.console import Outcome
from beltpipe.commands.tables import page_numbers
from beltpipe.grouping import group_by
from beltpipe.paths import Workspace

if TYPE_CHECKING:
    from beltpipe.draft.accounting import Draft


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("catalogue", metavar="CATALOGUE", help="a name for it, such as acme")
    parser.add_argument("file", metavar="FILE", type=Path, help="the maker's PDF")
    parser.add_argument("--pages", type=page_numbers, metavar="3-5,9", help="only what is on these pages")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.draft.catalogue import draft_catalogue
    from beltpipe.specs import editions
    from beltpipe.workspace.locking import lock_workspace

    workspace = Workspace.current()
    name = editions.validate_catalogue_name(editions.normalise_catalogue_name(arguments.catalogue))
    editions.check_new_folder(name, editions.catalogues(workspace))
    edition = workspace.edition(name, "draft")
    with lock_workspace(workspace):
        draft = draft_catalogue(edition, arguments.file, arguments.pages)
    written = list(map(edition.shown, draft.written))
    data = {
        "ok": True,
        "tables": list(draft.tables),
        "figures": list(draft.figures),
        "undrafted": list(map(asdict, draft.undrafted)),
        "cautions": draft.cautions,
        "written": written,
    }
    build = f"beltpipe new-edition {name} {shlex.quote(str(arguments.file))} --edition LABEL"
    ending = f"Wrote {', '.join(written)}.\nRead them, then run: {build}"
    if draft.pending_tables or draft.pending_figures or not (draft.tables or draft.figures):
        ending += "\nThen adopt what is pending, or box what was missed, in: beltpipe review"
    return Outcome(data, _text(draft) + ending)


def _text(draft: Draft) -> str:
    from beltpipe.draft.writing import page_list
    from beltpipe.views.spelling import counted

    drafted = {n: f"{counted(len(t.records), 'row')}, {page_list(t.pages)}" for n, t in draft.tables.items()}
    drafted |= {name: f"{figure.section}, page {figure.page}" for name, figure in draft.figures.items()}
    alike = group_by(draft.undrafted, lambda left: f"{left.what}: {left.why}")
    lists = {
        "Drafted:": [f"{name.ljust(max(map(len, drafted)))}  {said}" for name, said in drafted.items()],
        "Pending, or left out:": [f"{page_list(own.page for own in alike[said])}, {said}" for said in alike],
        "To check:": draft.cautions,
    }
    return "".join("\n  ".join([heading, *lines]) + "\n\n" for heading, lines in lists.items() if lines)
