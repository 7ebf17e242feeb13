"""Build a release again from the documents and specs that it records, and say whether it is the same."""

import argparse
from dataclasses import asdict
from pathlib import Path

from beltdata.console import Outcome
from beltdata.errors import CheckError, InputError
from beltpipe.audit.output import add_output_arguments, choose_format, deliver
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("release", metavar="RELEASE", nargs="?", help="a version or a path; by default the newest release")
    documents = "a document, or a folder to search for them; may be repeated"
    add("--documents", metavar="PATH", type=Path, action="append", default=[], help=documents)
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.audit.arguments import open_bundle
    from beltpipe.workspace.rebuild import rebuild, report_rebuild

    form, workspace = choose_format(arguments), Workspace.around()
    for place in arguments.documents:
        if not place.exists():
            raise InputError(f"{place} does not exist. Give --documents a file or a folder.")
    release = open_bundle(arguments.release, workspace)
    if release.version is None:
        raise InputError(
            f"{release.location} is not a release. For a candidate, run `beltpipe build --force`."
        )
    result = rebuild(release, workspace, arguments.documents)
    has_failed = result.failures or any(finding.state == "differs" for finding in result.findings)
    status = CheckError.exit_status if has_failed else InputError.exit_status if result.absent else 0
    data = {
        "ok": status == 0,
        "version": release.version,
        "digest": release.digest,
        "identical": result.is_identical,
        "specs": "today's" if result.built_with is None else "recorded",
        "built_with": result.built_with,
        "absent": [asdict(file) for file in result.absent],
        "failures": [asdict(failure) for failure in result.failures],
        "resources": [asdict(finding) for finding in result.findings],
    }
    outcome = deliver(data, report_rebuild(release.version, result), form, arguments.output)
    return outcome._replace(status=status)
