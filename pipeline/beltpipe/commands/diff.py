"""Show what moved between two bundles: values, curves, the designs that they change, and the version bump."""

import argparse
from dataclasses import replace
from pathlib import Path

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltpipe.audit.output import add_output_arguments, choose_format, deliver
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "old", metavar="OLD", nargs="?", help="a version or a path; by default the newest release"
    )
    parser.add_argument("new", metavar="NEW", nargs="?", help="a version or a path; by default the candidate")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.audit.bundles import CANDIDATE, find_newest_version, open_bundle
    from beltpipe.audit.diff import compare
    from beltpipe.audit.diff_views import report_diff

    form, workspace = choose_format(arguments), Workspace.around()
    if workspace is None and arguments.new is None:
        raise InputError(
            f"{Path.cwd()} is not in a workspace, so there is no candidate. Give both OLD and NEW."
        )
    names = (arguments.old or find_newest_version(workspace), arguments.new or CANDIDATE)
    diff = compare(*(open_bundle(name, workspace) for name in names))
    warnings, news = [], None
    old, new = ({name: own["edition"] for name, own in side.sources.items()} for side in (diff.old, diff.new))
    earlier = {(name, new[name]): [old[name]] for name in new if old.get(name, new[name]) != new[name]}
    if workspace and earlier:
        from beltpipe.stages.usage import find_new_items

        news = find_new_items(workspace, earlier)
    if workspace and CANDIDATE in names:
        from beltpipe.workspace.build import check_candidate

        warnings = check_candidate(workspace)
    data = diff.as_json() | {"warnings": warnings, "new_items": news.as_json() if news else []}
    document = report_diff(diff, warnings)
    document = replace(document, sections=[*(news.as_sections() if news else ()), *document.sections])
    return deliver(data, document, form, arguments.output)
