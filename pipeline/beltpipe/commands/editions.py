"""List the editions in the workspace. Given a catalogue and an edition, switch to it and build."""

import argparse

from beltdata.console import Outcome
from beltpipe.commands.build import run_build
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("catalogue", metavar="CATALOGUE", nargs="?")
    parser.add_argument("edition", metavar="EDITION", nargs="?", help="the edition to switch to")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.specs import editions
    from beltpipe.workspace.locking import lock_workspace

    workspace, asked = Workspace.current(), arguments.catalogue
    names = [editions.find_catalogue(workspace, asked)] if asked else editions.catalogues(workspace)
    if arguments.edition:
        with lock_workspace(workspace):
            editions.switch_edition(workspace, names[0], arguments.edition)
            return run_build(workspace)
    current = editions.current_labels(workspace)
    listed = [
        {"catalogue": name, "edition": label, "current": label == current.get(name)}
        for name in names
        for label in editions.list_labels(workspace, name)
    ]
    lines = [f"{e['catalogue']:<14}{e['edition']}{' (current)' if e['current'] else ''}" for e in listed]
    return Outcome({"editions": listed}, "\n".join(lines) or "There are no editions yet.")
