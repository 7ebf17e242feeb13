"""Run one stage, stale or not. `dvc.yaml` calls this; `beltpipe build` is the usual way."""

import argparse

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltpipe.paths import Workspace
from beltpipe.workspace.stages import BUNDLE_STAGES, CATALOGUE_STAGES, Stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=[*CATALOGUE_STAGES, *BUNDLE_STAGES])
    parser.add_argument("catalogue", metavar="CATALOGUE", nargs="?", help="for the first three stages")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs.editions import current_labels

    workspace = Workspace.current()
    stage = Stage(arguments.name, workspace)
    if arguments.name in CATALOGUE_STAGES:
        if arguments.catalogue not in (labels := current_labels(workspace)):
            raise InputError(f"{arguments.name} needs a catalogue: one of {', '.join(labels)}.")
        stage = Stage(arguments.name, workspace.edition(arguments.catalogue, labels[arguments.catalogue]))
    remarks = stage.run()
    return Outcome({"ok": True, "remarks": remarks}, "\n".join(remarks))
