"""Store a catalogue's new edition under raw/, take over the last one's hints, and build."""

import argparse
from dataclasses import asdict
from pathlib import Path

from beltdata.console import Outcome, progress
from beltdata.errors import InputError
from beltpipe.commands.build import run_build
from beltpipe.failures import Failure
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("catalogue", metavar="CATALOGUE", help="its folder under raw/, such as eagle-pd")
    parser.add_argument("file", metavar="FILE", type=Path, help="a PDF, a transcript or an XLSX workbook")
    parser.add_argument("--edition", metavar="LABEL", required=True, help="a name for it, such as 2027")
    parser.add_argument("--replace", action="store_true", help="replace an unreleased edition's document")
    parser.add_argument("--force", action="store_true", help="take it though it looks like another catalogue")
    parser.add_argument(
        "--no-inherit", action="store_true", help="take over none of the last edition's hints"
    )


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs.editions import find_catalogue, validate_label
    from beltpipe.workspace.editions import add_edition
    from beltpipe.workspace.inheritance import list_standing_errata
    from beltpipe.workspace.locking import lock_workspace

    workspace = Workspace.current()
    with lock_workspace(workspace):
        try:
            catalogue = find_catalogue(workspace, arguments.catalogue)
            edition = workspace.edition(catalogue, validate_label(arguments.edition.strip()))
            added = add_edition(
                edition,
                arguments.file,
                may_replace=arguments.replace,
                force=arguments.force,
                inherits=not arguments.no_inherit,
            )
        except InputError as error:
            progress(f"beltpipe: {error}")
            failures = [asdict(Failure("document refused", str(error)))]
            data = {"ok": False, "bundle": None, "release": None, "failures": failures, "error": str(error)}
            return Outcome(data, "", error.exit_status)
        progress(f"Stored it in {edition.shown(edition.folder)}/")
        outcome = run_build(workspace)
        fates = added.fates + list_standing_errata(edition, arguments.file) if added.follows else []
    data = {**outcome.data, "follows": added.follows, "inherited": [asdict(fate) for fate in fates]}
    told = [f"From edition {added.follows}:", *(f"  {fate}" for fate in fates), ""] if fates else []
    return Outcome(data, "\n".join([*told, outcome.text]), outcome.status)
