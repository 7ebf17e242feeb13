"""Show what moved between two bundles: values, curves, the designs that they change, and the version bump."""

import argparse
from pathlib import Path

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltpipe.audit.output import add_output_arguments, chosen_format, deliver
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "old", metavar="OLD", nargs="?", help="a version or a path; by default the newest release"
    )
    parser.add_argument("new", metavar="NEW", nargs="?", help="a version or a path; by default the candidate")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.audit.bundles import CANDIDATE, newest, open_bundle
    from beltpipe.audit.diff import compare
    from beltpipe.audit.story import diff_document

    form, workspace = chosen_format(arguments), Workspace.around()
    if workspace is None and arguments.new is None:
        raise InputError(
            f"{Path.cwd()} is not in a workspace, so there is no candidate. Give both OLD and NEW."
        )
    names = (arguments.old or newest(workspace), arguments.new or CANDIDATE)
    diff = compare(*(open_bundle(name, workspace) for name in names))
    warnings = []
    if workspace and CANDIDATE in names:
        from beltpipe.workspace.state import candidate_problems

        warnings = candidate_problems(workspace)
    return deliver(
        diff.as_json() | {"warnings": warnings}, diff_document(diff, warnings), form, arguments.output
    )
