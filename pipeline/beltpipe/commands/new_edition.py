"""Store a catalogue's new edition under raw/, make it the current one, and build."""

import argparse
from dataclasses import asdict
from pathlib import Path

from beltdata.console import Outcome, progress
from beltdata.errors import InputError
from beltpipe.commands.build import built
from beltpipe.failures import Failure
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("catalogue", metavar="CATALOGUE", help="its folder under raw/, such as eagle-pd")
    parser.add_argument("file", metavar="FILE", type=Path, help="a PDF, a transcript or an XLSX workbook")
    parser.add_argument("--edition", metavar="LABEL", required=True, help="a name for it, such as 2027")
    parser.add_argument("--replace", action="store_true", help="replace an unreleased edition's document")
    parser.add_argument("--force", action="store_true", help="take it though it looks like another catalogue")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs.editions import known_catalogue
    from beltpipe.workspace.editions import add_edition
    from beltpipe.workspace.locking import exclusive

    workspace = Workspace.current()
    with exclusive(workspace):
        try:
            catalogue = known_catalogue(workspace, arguments.catalogue)
            label = arguments.edition.strip()
            add_edition(workspace, catalogue, arguments.file, label, arguments.replace, arguments.force)
        except InputError as error:
            progress(f"beltpipe: {error}")
            failures = [asdict(Failure("document refused", str(error)))]
            data = {"ok": False, "bundle": None, "release": None, "failures": failures, "error": str(error)}
            return Outcome(data, "", error.exit_status)
        progress(f"Stored it in raw/{catalogue}/{label}/")
        return built(workspace)
