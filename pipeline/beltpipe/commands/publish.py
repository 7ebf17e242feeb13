"""Freeze the valid, current candidate as the next release. Its version follows from the diff."""

import argparse
import os

from beltdata.console import Outcome
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.workspace.publish import publish

    release = publish(Workspace.current())
    data = {"version": release.version, "path": str(release.path), "published": release.is_new}
    if not release.is_new:
        return Outcome(data, f"Nothing to publish: the candidate equals release {release.version}.")
    return Outcome(data, f"Published {release.version} in {os.path.relpath(release.path)}: {release.reason}")
