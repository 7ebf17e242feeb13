"""Write a release as a zip that `beltdata.load` opens. The same release always gives the same bytes."""

import argparse
import hashlib
from pathlib import Path

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.audit.output import check_target
from beltpipe.paths import VERSION, Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("release", metavar="VERSION", nargs="?", help="a version or a path; by default the newest")
    add("-o", "--output", type=Path, metavar="FILE", help="by default beltdata-VERSION.zip")


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.audit.arguments import open_bundle
    from beltpipe.audit.export import zip_bundle

    workspace = Workspace.around()
    bundle = open_bundle(arguments.release, workspace)
    if not VERSION.fullmatch(bundle.version or ""):
        raise InputError(f"{bundle.location} is not a release. Run `beltpipe publish`, and export that.")
    path = arguments.output or Path(f"beltdata-{bundle.version}.zip")
    if path.suffix.lower() != ".zip":
        raise InputError(f"{path}: end its name in .zip.")
    check_target(path)
    write_whole(path, content := zip_bundle(bundle))
    sha256 = hashlib.sha256(content).hexdigest()
    data = {"version": bundle.version, "digest": bundle.digest, "path": str(path.resolve()), "sha256": sha256}
    return Outcome(data, f"Wrote release {bundle.version} to {path}\nSHA-256 of the zip: {sha256}")
