"""Freeze the valid, current candidate as the next release. Its version follows from the diff."""

import argparse
import os

from beltdata.console import Outcome, progress
from beltdata.errors import InputError
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--reviewer", metavar="NAME", default="", help="record who signs it off, and what was settled")
    add("--note", metavar="TEXT", default="", help="a remark of the reviewer's to record with that")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.workspace.publish import publish

    reviewer, note = arguments.reviewer.strip(), arguments.note.strip()
    if note and not reviewer:
        raise InputError("--note is a reviewer's remark. Give --reviewer NAME too.")
    release = publish(Workspace.current(), reviewer, note)
    data = {"version": release.version, "path": str(release.path), "published": release.is_new}
    data["warnings"] = release.warnings
    for warning in release.warnings:
        progress(f"Warning: {warning}")
    if not release.is_new:
        return Outcome(data, f"Nothing to publish: the candidate equals release {release.version}.")
    return Outcome(data, f"Published {release.version} in {os.path.relpath(release.path)}: {release.reason}")
