"""The `beltpipe` command."""

import atexit
import gc
import os
from collections.abc import Sequence
from importlib.util import find_spec

from beltdata import console
from beltdata.errors import InputError
from beltdata.program import Program

COMMANDS = {
    "init": "make a new workspace",
    "build": "run the pipeline's stages and validate the candidate bundle",
    "draft": "write a new catalogue's specs from its PDF",
    "new-edition": "add a catalogue's new edition and build",
    "editions": "list a catalogue's editions, or switch to one",
    "inventory": "list an edition's tables, charts and pictures, and which are used",
    "review": "settle doubts, compare and publish in a browser",
    "diff": "show what moved between two bundles",
    "publish": "freeze the candidate as the next release",
    "rebuild": "build a release again from its sources, and compare",
    "export": "write a release as a reproducible zip",
    "trace": "show where a number came from",
    "history": "show one table or curve across releases",
    "stage": "run one stage, as dvc.yaml does",
    "try": "try one table's spec, and show what it finds",
    "tables": "read the tables of any PDF",
    "chart": "digitise the charts of any PDF or image",
}
NEEDS_EXTRA = (
    "this needs the pipeline's packages, and {package} is not installed. "
    'Install beltdata[pipeline]: in a checkout, run pip install ".[pipeline]"'
)
OBJECTS_BETWEEN_COLLECTIONS = 500_000
PROGRAM = Program(
    "beltpipe", "Turn belt catalogues into a versioned bundle. Needs the extra [pipeline].", COMMANDS
)


def dispatch(words: Sequence[str]) -> console.Outcome:
    if find_spec("pandera") is None and not {"-h", "--help", "--version"} & set(words):
        raise InputError(NEEDS_EXTRA.format(package="pandera"))
    try:
        return PROGRAM.dispatch(words)
    except ModuleNotFoundError as error:
        if (error.name or "").startswith("belt"):
            raise
        raise InputError(NEEDS_EXTRA.format(package=error.name)) from None


def _collect_less_garbage() -> None:
    """The libraries make many lasting objects, and searching those would take a fifth of a short build."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours
        _collect_less_garbage()
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are too small to share out
    return console.run("beltpipe", dispatch, argv)
