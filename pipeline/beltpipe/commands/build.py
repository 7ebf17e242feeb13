"""Run the workspace's stale DVC stages, and validate the candidate bundle."""

import argparse
from dataclasses import asdict
from os.path import relpath

from beltdata.console import Outcome
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="run every stage, stale or not")


def run(arguments: argparse.Namespace) -> Outcome:
    return run_build(Workspace.current(), arguments.force)


def run_build(workspace: Workspace, force: bool = False) -> Outcome:
    from beltpipe.workspace.build import build
    from beltpipe.workspace.failure_groups import format_failures

    result = build(workspace, force)
    report = workspace.reports / "index.html"
    data = {
        "ok": not result.failures,
        "bundle": str(workspace.candidate) if result.has_candidate else None,
        "release": result.release,
        "failures": [asdict(failure) for failure in result.failures],
        "report": str(report) if result.has_report else None,
        "remarks": result.remarks,
        "stages": result.seconds,
    }
    lines = list(format_failures(result.failures))
    if count := len(result.failures):
        lines.append(f"The build failed, with {count} failure{'s' * (count > 1)}. It cannot be published.")
        lines.append(
            "Run `beltpipe review` to see each on its page and settle it there. Or mend the files and run "
            "`beltpipe build`, or go back with `beltpipe editions CATALOGUE EDITION`."
        )
    elif result.release:
        lines.append(f"The candidate is valid, and equals release {result.release} byte for byte.")
    else:
        lines.append(
            "The candidate is valid, and new. Look it over and publish it in `beltpipe review`, "
            "or with `beltpipe diff` and `beltpipe publish`."
        )
    lines += [f"{key.title()}: {relpath(str(data[key]))}" for key in ("bundle", "report") if data[key]]
    return Outcome(data, "\n".join(lines), result.status)
