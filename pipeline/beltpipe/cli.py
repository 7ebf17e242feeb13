"""The `beltpipe` command."""

from collections.abc import Sequence
from importlib import import_module

from beltdata import console
from beltdata._version import __version__
from beltdata.errors import InputError

COMMANDS = {
    "init": "make a new workspace",
    "build": "run the pipeline's stages and validate the candidate bundle",
    "new-edition": "add a catalogue's new edition and build",
    "editions": "list a catalogue's editions, or switch to one",
    "diff": "show what moved between two bundles",
    "publish": "freeze the candidate as the next release",
    "export": "write a release as a reproducible zip",
    "trace": "show where a number came from",
    "history": "show one table or curve across releases",
    "stage": "run one stage, as dvc.yaml does",
    "tables": "read the tables of any PDF",
    "chart": "digitise the charts of any PDF or image",
}
NEEDS_EXTRA = (
    "this needs the pipeline's packages, and {package} is not installed. "
    'In a checkout of beltdata, run: pip install ".[pipeline]"'
)


def build_parser(words: Sequence[str]) -> console.Parser:
    """The parser, with the arguments of whichever commands are named in `words`."""
    parser = console.Parser(prog="beltpipe", description="Turn belt catalogues into a versioned bundle.")
    parser.add_argument("--version", action="version", version=f"beltpipe {__version__}")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, allow_abbrev=False)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        if name in words:
            module = import_module(f"beltpipe.commands.{name.replace('-', '_')}")
            command.description = module.__doc__
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def dispatch(words: Sequence[str]) -> console.Outcome:
    arguments = build_parser(words).parse_args(words)
    try:
        outcome: console.Outcome = arguments.run(arguments)
    except ModuleNotFoundError as error:
        if (error.name or "").startswith("belt"):
            raise
        raise InputError(NEEDS_EXTRA.format(package=error.name)) from None
    return outcome


def main(argv: Sequence[str] | None = None) -> int:
    return console.run("beltpipe", dispatch, argv)
