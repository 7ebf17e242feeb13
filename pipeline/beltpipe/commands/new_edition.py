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
    parser.add_argument("--no-inherit", action="store_true", help="take none of the last edition's hints")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs.editions import find_catalogue, validate_label
    from beltpipe.workspace.editions import add_edition
    from beltpipe.workspace.inheritance import list_standing_errata
    from beltpipe.workspace.locking import lock_workspace

    workspace, file, inherits = Workspace.current(), arguments.file, not arguments.no_inherit
    with lock_workspace(workspace):
        try:
            catalogue = find_catalogue(workspace, arguments.catalogue)
            edition = workspace.edition(catalogue, validate_label(arguments.edition.strip()))
            follows, outcomes = add_edition(
                edition, file, may_replace=arguments.replace, force=arguments.force, inherits=inherits
            )
        except InputError as error:
            progress(f"beltpipe: {error}")
            failures = [asdict(Failure("document refused", str(error)))]
            data = {"ok": False, "bundle": None, "release": None, "failures": failures, "error": str(error)}
            return Outcome(data, "", error.exit_status)
        progress(f"Stored it in {edition.shown(edition.folder)}/")
        outcome = run_build(workspace)
        outcomes += list_standing_errata(edition, file) if follows else []
    inherited = [{"subject": what, "outcome": how, "detail": detail} for what, how, detail in outcomes]
    data = {**outcome.data, "follows": follows, "inherited": inherited}
    lines = ["  {outcome:<8}{subject}: {detail}".format_map(own) for own in inherited]
    told = [f"From edition {follows}:", *lines, ""] if lines else []
    return Outcome(data, "\n".join([*told, outcome.text]), outcome.status)
