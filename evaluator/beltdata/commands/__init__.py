"""One module a command, each with `add_arguments(parser)` and `run(arguments) -> Outcome`."""

from argparse import ArgumentParser


def add_bundle_option(parser: ArgumentParser) -> None:
    parser.add_argument("--bundle", metavar="VERSION_OR_PATH", help="the newest shipped release by default")
