"""One module a command, each with `add_arguments(parser)` and `run(arguments) -> Outcome`."""

import os
from argparse import ArgumentParser

from beltdata.bundle import Bundle
from beltdata.errors import InputError
from beltdata.loading import load, versions


def add_bundle_option(parser: ArgumentParser) -> None:
    parser.add_argument("--bundle", metavar="VERSION_OR_PATH", help="the newest shipped release by default")


def open_bundle(name: str | None) -> Bundle:
    """At the top of a workspace, a version or `candidate` may also name one of its own."""
    own = os.path.join("build" if name == "candidate" else "releases", name or "")
    if not (name and os.path.isfile("dvc.yaml") and os.path.isdir(own)) or os.path.exists(name):
        return load(name)
    bundle = load(own)
    if name in versions() and (shipped := load(name)).digest != bundle.digest:
        raise InputError(f"{name} names two different bundles, {own} and {shipped.location}. Give the path.")
    return bundle
