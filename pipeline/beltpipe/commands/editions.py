"""List the editions in the workspace. Given a catalogue and an edition, switch to it and build."""

import argparse

from beltdata.console import Outcome
from beltpipe.commands.build import run_build
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("catalogue", metavar="CATALOGUE", nargs="?")
    parser.add_argument("edition", metavar="EDITION", nargs="?", help="the edition to switch to")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs.editions import (
        catalogues,
        current_labels,
        find_catalogue,
        list_labels,
        switch_edition,
    )
    from beltpipe.workspace.locking import lock_workspace

    workspace = Workspace.current()
    names = [find_catalogue(workspace, arguments.catalogue)] if arguments.catalogue else catalogues(workspace)
    if arguments.edition:
        with lock_workspace(workspace):
            switch_edition(workspace, names[0], arguments.edition)
            return run_build(workspace)
    current = current_labels(workspace)
    editions = [
        {"catalogue": name, "edition": label, "current": label == current.get(name)}
        for name in names
        for label in list_labels(workspace, name)
    ]
    lines = [f"{e['catalogue']:<14}{e['edition']}{' (current)' if e['current'] else ''}" for e in editions]
    return Outcome({"editions": editions}, "\n".join(lines) or "There are no editions yet.")
