"""One module a command, each with `add_arguments(parser)` and `run(arguments) -> Outcome`."""

import json
import os
from argparse import ArgumentParser

from beltdata.bundle import Bundle, load
from beltdata.console import progress
from beltdata.errors import InputError
from beltdata.reader.releases import versions, versions_in

CANDIDATE = os.path.join("build", "candidate")
VERDICT = os.path.join("reports", "validation.json")


def add_bundle_option(parser: ArgumentParser) -> None:
    parser.add_argument("--bundle", metavar="VERSION_OR_PATH", help="the newest shipped release by default")


def open_bundle(name: str | None) -> Bundle:
    """At the top of a workspace, a version or `candidate` may also name one of its own."""
    if not os.path.isfile("dvc.yaml"):
        return load(name)
    own = CANDIDATE if name == "candidate" else os.path.join("releases", name or "")
    if not name or os.path.exists(name) or not os.path.isdir(own):
        bundle = load(name)
    else:
        bundle = load(own)
        if name in versions() and (shipped := load(name)).digest != bundle.digest:
            raise InputError(
                f"{name} names two different bundles, {own} and {shipped.location}. Give the path."
            )
    if not name and (newest := versions_in("releases")[-1:]) and newest[0] not in versions():
        _warn(f"this is the shipped release {bundle.version}. For this workspace's, add --bundle {newest[0]}")
    if os.path.abspath(bundle.location) == os.path.abspath(CANDIDATE) and not _has_passed(bundle):
        _warn("the candidate has not passed validation, so its numbers may be wrong. See: beltpipe build")
    return bundle


def _has_passed(candidate: Bundle) -> bool:
    try:
        with open(VERDICT, encoding="utf-8") as file:
            verdict = json.load(file)
        return bool(verdict["ok"] and verdict["digest"] == candidate.digest)
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _warn(sentence: str) -> None:
    progress(f"Warning: {sentence}")
