"""Show one table, curve, selection chart, procedure or constant across all releases.

For example: beltpipe history eagle_pd.tooth_rating pitch_mm=8 speed_rpm=1000
"""

import argparse

from beltdata.console import Outcome
from beltpipe.audit.output import add_output_arguments, choose_format, deliver
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", metavar="NAME", help="as `beltdata list` shows it, or a constant")
    add(
        "words", metavar="KEY=VALUE", nargs="*", help="only these rows or members; a bare word picks a column"
    )
    add("--candidate", action="store_true", help="end with the candidate")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.audit.arguments import CANDIDATE, Question, list_versions, open_bundle
    from beltpipe.audit.history import follow_history
    from beltpipe.audit.history_views import report_history
    from beltpipe.views.contents import Contents

    form, workspace = choose_format(arguments), Workspace.around()
    names = list_versions(workspace) + [CANDIDATE] * arguments.candidate or [""]
    releases = [Contents(open_bundle(name, workspace)) for name in names]
    question = Question.parse(arguments.name, arguments.words, releases)
    steps = follow_history(releases, question)
    data = {"resource": question.name, "releases": [step.as_json() for step in steps]}
    return deliver(data, report_history(steps, question), form, arguments.output)
