"""Make a workspace that holds the five catalogues' specs and transcripts, and the releases."""

import argparse
import shlex
from importlib import import_module
from pathlib import Path

from beltdata.console import Outcome
from beltpipe.workspace.template import make_workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new or empty folder")
    parser.add_argument("--empty", action="store_true", help="leave out the catalogues and releases")


def run(arguments: argparse.Namespace) -> Outcome:
    import_module("dvc")  # a workspace is of no use without the pipeline's packages, so say that now
    workspace = make_workspace(arguments.folder, arguments.empty)
    step = "add a catalogue (see docs/specs.md)" if arguments.empty else "run `beltpipe build`"
    text = f"Made a workspace. Now `cd {shlex.quote(str(arguments.folder))}` and {step}."
    return Outcome({"ok": True, "path": str(workspace.root)}, text)
