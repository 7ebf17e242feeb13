"""A command line with subcommands, each in a module that is imported only when it is named."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import NamedTuple

from beltdata._version import __version__
from beltdata.console import Outcome, Parser


class Program(NamedTuple):
    """`commands` maps a name to its summary. Its module is `NAME.commands.<name>`."""

    name: str
    description: str
    commands: Mapping[str, str]

    def parser(self, words: Sequence[str]) -> Parser:
        """With the arguments of whichever commands are named in `words`."""
        parser = Parser(prog=self.name, description=self.description)
        parser.add_argument("--version", action="version", version=f"{self.name} {__version__}")
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
        for name, summary in self.commands.items():
            command = commands.add_parser(name, help=summary, allow_abbrev=False, conflict_handler="resolve")
            command.add_argument("--json", action="store_true", help="print one JSON object")
            if name in words:
                module = import_module(f"{self.name}.commands.{name.replace('-', '_')}")
                command.description = module.__doc__
                module.add_arguments(command)
                command.set_defaults(run=module.run)
        return parser

    def dispatch(self, words: Sequence[str]) -> Outcome:
        parser = self.parser(words)
        arguments, rest = parser.parse_known_args(words)
        # argparse leaves over the positional words that follow an option.
        if rest and ("words" not in arguments or any(word.startswith("-") for word in rest)):
            parser.prog += f" {arguments.command}"
            parser.error(f"unrecognized arguments: {' '.join(rest)}")
        if rest:
            arguments.words = [*arguments.words, *rest]
        arguments.json = "--json" in words
        outcome: Outcome = arguments.run(arguments)
        return outcome
