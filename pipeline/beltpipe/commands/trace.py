"""Show where a table's value, a constant, a point on a curve, a zone or a procedure's result came from.

For example: beltpipe trace eagle_pd.pulleys pitch_mm=8 width_mm=16 teeth=44 pitch_diameter_mm
"""

import argparse

from beltdata.console import Outcome
from beltpipe.audit.output import add_output_arguments, choose_format, deliver
from beltpipe.paths import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", metavar="NAME", help="a table, curve, chart, procedure or constant, as `beltdata list` shows")
    add("words", metavar="KEY=VALUE", nargs="*", help="the row or the point; a bare word picks a column")
    add("--bundle", metavar="VERSION_OR_PATH", help="or `candidate`; by default the newest release")
    add("--curve", action="store_true", help="trace the curve, where a table has the same name")
    add("--procedure", action="store_true", help="trace the procedure, where data has the same name")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.audit.arguments import CANDIDATE, Question, list_versions, open_bundle
    from beltpipe.audit.provenance import add_picture
    from beltpipe.audit.trace import trace
    from beltpipe.audit.trace_views import report_trace
    from beltpipe.views.contents import Contents

    form, workspace = choose_format(arguments), Workspace.around()
    bundle = open_bundle(arguments.bundle or [CANDIDATE, *list_versions(workspace)][-1], workspace)
    contents = Contents(bundle)
    question = Question.parse(arguments.name, arguments.words, [contents])
    traced = trace(contents, question, arguments.curve, arguments.procedure)
    for part in (*traced.get("members", ()), *traced.get("zones", ()), *traced["values"]):
        add_picture(part, workspace)
    data = {
        "bundle": {"version": bundle.version, "digest": bundle.digest},
        "review": bundle.release.get("review"),
        "resource": question.name,
        **traced,
    }
    return deliver(data, report_trace(contents, question.name, traced), form, arguments.output)
