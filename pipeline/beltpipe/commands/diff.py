"""Show what moved between two bundles: values, curves, the designs that they change, and the version bump."""

import argparse
from pathlib import Path

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltpipe.audit.output import add_output_arguments, choose_format, deliver
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("old", metavar="OLD", nargs="?", help="a version or a path; by default the newest release")
    add("new", metavar="NEW", nargs="?", help="a version or a path; by default the candidate")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.audit.arguments import CANDIDATE, open_bundle
    from beltpipe.audit.diff import compare
    from beltpipe.audit.diff_views import report_diff

    form, workspace = choose_format(arguments), Workspace.around()
    if workspace is None and arguments.new is None:
        cause = f"{Path.cwd()} is not in a workspace, so there is no candidate."
        raise InputError(f"{cause} Give both OLD and NEW.")
    names = (arguments.old, arguments.new or CANDIDATE)
    diff = compare(*(open_bundle(name, workspace) for name in names))
    warnings, new_items, first = [], list[object](), []
    sources = (own for own in diff.records["sources"] if own.old and own.new)
    moves = [(own.name, own.old["edition"], own.new["edition"]) for own in sources]
    if workspace and (
        earlier := {workspace.edition(own, new): [old] for own, old, new in moves if old != new}
    ):
        from beltpipe.stages.usage import find_new_items

        found, section = find_new_items(earlier)
        new_items, first = list(found), [section]
    if workspace and CANDIDATE in names:
        from beltpipe.workspace.build import check_candidate

        warnings = check_candidate(workspace)
    data = diff.as_json() | {"warnings": warnings, "new_items": new_items}
    return deliver(data, report_diff(diff, warnings, first), form, arguments.output)
