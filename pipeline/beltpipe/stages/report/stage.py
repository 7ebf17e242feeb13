"""Write `reports/index.html`, and the short `reports/summary.md` that git keeps."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import beltdata
from beltdata.errors import BeltdataError, InputError
from beltdata.text.files import write_whole
from beltpipe.paths import Workspace
from beltpipe.specs.editions import current_editions, list_labels
from beltpipe.specs.extracted import read_validation
from beltpipe.stages.report import validation
from beltpipe.stages.report.plots import find_check_points, plot_curve, plot_zones
from beltpipe.views import holdings
from beltpipe.views.contents import Contents, Record
from beltpipe.views.decisions import list_decisions, tabulate_decisions
from beltpipe.views.document import Block, Facts, Gallery, Paragraph, Report, ReportCell, ReportTable, Section
from beltpipe.views.html import render_html
from beltpipe.views.markdown import render_markdown
from beltpipe.views.parts import compare_parts, tabulate_parts
from beltpipe.views.procedures import tabulate_procedure
from beltpipe.views.spelling import counted, pairs, spelled

TITLE = "Validation report"
_STATUSES = {
    "stated": "not read from a source: assumed, derived, or of an edition whose prose is not held",
    "confirmed": "found in this edition's text",
    "changed": "this edition's text gives a new value, which is used",
    "unconfirmed": "not found in this edition's text, and kept",
}


def run(workspace: Workspace) -> list[str]:
    contents = Contents(beltdata.load(workspace.candidate))
    if not (found := read_validation(workspace, contents.bundle.digest)):
        cause = "reports/validation.json is absent or is not of this candidate."
        raise InputError(f"{cause} Run `beltpipe build`.")
    opening = _open_with_summary(contents, found)
    alarms = [("Failures", list(validation.present_failures(found, workspace.root))), *_list_new(workspace)]
    summary = Report(TITLE, opening, [*alarms, *_list_findings(contents, found, in_full=False)])

    earlier = _find_earlier_release(workspace, contents)
    parts = compare_parts(earlier, contents, {*contents.tables, *(earlier.tables if earlier else ())})
    against = Paragraph(f"Against release {earlier.name}." if earlier else "")
    came_or_went = [part for part in parts if part.came_or_went]
    charts = [each for name in contents.zones for each in plot_zones(workspace, contents.bundle.zones(name))]
    procedures = map(contents.bundle.procedure, contents.procedures)
    sections: list[Section] = [
        *alarms,
        ("New or vanished parts of tables", [against, tabulate_parts(came_or_went)] if came_or_went else []),
        ("Curves", _plot_curves(workspace, contents)),
        ("Selection charts", [Gallery(charts)]),
        *_list_findings(contents, found, in_full=True),
        ("Worked examples: real evidence", validation.present_examples(found, "independent")),
        ("Worked examples: circular checks", validation.present_examples(found, "circular")),
        ("Computed cases", validation.present_examples(found, "computed")),
        ("Parts of tables", [against, tabulate_parts(parts)]),
        ("Errata", holdings.tabulate_errata(contents)),
        ("Procedures", [table for procedure in procedures for table in tabulate_procedure(procedure)]),
        ("Every check", validation.tabulate_checks(found)),
    ]
    page = render_html(Report(TITLE, opening, sections))
    write_whole(workspace.reports / "summary.md", render_markdown(summary))
    write_whole(workspace.reports / "index.html", page)
    return holdings.list_unnamed_makers(contents)


def _list_new(workspace: Workspace) -> Iterator[Section]:
    """Name what the current editions print, no spec uses, and no other edition in the workspace has."""
    labels = {own: set(list_labels(workspace, own.catalogue)) for own in current_editions(workspace)}
    if earlier := {own: sorted(held - {own.label}) for own, held in labels.items() if held - {own.label}}:
        from beltpipe.stages.usage import find_new_items

        yield find_new_items(earlier)[1]


def _find_earlier_release(workspace: Workspace, contents: Contents) -> Contents | None:
    """Return the newest sound release that is not the candidate, so that publishing changes no report."""
    for version in reversed(workspace.versions()):
        with suppress(BeltdataError):
            release = beltdata.load(workspace.releases / version)
            if release.digest != contents.bundle.digest:
                release.verify()
                return Contents(release)
    return None


def _open_with_summary(contents: Contents, found: Record) -> list[Block]:
    counts = (holdings.count_evidence(found, name) for name in contents.sources)
    checks, printed, _ = map(sum, zip(*counts, strict=True))
    members = [member for curve in contents.curves.values() for member in curve["members"]]
    grades = Counter(member["grade"] for member in members)
    facts = [
        ("Holds", holdings.describe_holdings(contents)),
        ("Evidence", f"{counted(checks, 'check')} and {counted(printed, 'printed worked example')}"),
        ("Lines of curves", ", ".join(f"{grades[each]} {each}" for each in holdings.list_grades(members))),
        ("Digest", contents.bundle.digest),
    ]
    warnings = (Paragraph(warning, "warn") for warning in holdings.list_unnamed_makers(contents))
    return [validation.state_verdict(found), *warnings, Facts(facts)]


def _list_findings(contents: Contents, found: Record, in_full: bool) -> list[Section]:
    """Give the sections that the summary and the full report share."""
    tallies = [validation.count_by_catalogue(found, contents.sources), validation.count_by_kind(found)]
    untried = [[ReportCell(own["description"], own["resource"]), own["why"]] for own in found["untried"]]
    return [
        ("What was checked", tallies),
        ("Checks that tried nothing", [ReportTable(("Not counted as passing", "Why"), untried)]),
        tabulate_decisions(list_decisions(contents)),
        holdings.tabulate_weak_curves(contents),
        ("Curves with no check point", [validation.tabulate_unchecked_curves(found, with_members=in_full)]),
        ("Constants", [_count_statuses(contents), *([_tabulate_constants(contents)] if in_full else [])]),
        ("Catalogues", [holdings.tabulate_sources(contents)]),
    ]


def _plot_curves(workspace: Workspace, contents: Contents) -> Iterator[Block]:
    if contents.curves:
        yield Paragraph("Dots are the points that a curve was fitted to, and the shade is its error band.")
    readings = list(find_check_points(contents.bundle))
    curves = map(contents.bundle.curve, contents.curves)
    figures = [figure for curve in curves for figure in plot_curve(workspace, curve, readings)]
    # Those that most need a look come first: read from a figure, or checked at a point.
    yield Gallery(sorted(figures, key=lambda own: (not own.png, not any(plot.marks for plot in own.plots))))
    rows = [
        [ReportCell(name, pairs(own["parameters"])), ReportCell(own.get("note", ""), cure)]
        for name, curve in contents.curves.items()
        for cure in [curve.get("how_to_supply", "")]
        for own in curve["members"]
        if own["grade"] == "missing"
    ]
    yield ReportTable(("Curve", "Why, and how to supply it"), rows, "Missing")


def _count_statuses(contents: Contents) -> ReportTable:
    counts = Counter(constant["status"] for constant in contents.constants.values())
    rows = [[status, str(counts[status]), meaning] for status, meaning in _STATUSES.items() if counts[status]]
    return ReportTable(("Status", "Constants", "Meaning"), rows)


def _tabulate_constants(contents: Contents) -> ReportTable:
    needs_a_look = ("changed", "unconfirmed")
    rows = [
        [
            ReportCell(own["name"], f"{own['description']}. {own['note']}".strip().removesuffix(".")),
            f"{spelled(own['value'])} {own['unit']}",
            own["section"],
            ReportCell(own["grade"], "suspect" if own["suspect"] else "", own["grade"]),
            ReportCell(own["status"], tone="warn" if own["status"] in needs_a_look else ""),
        ]
        for own in sorted(contents.constants.values(), key=lambda own: own["status"] not in needs_a_look)
    ]
    return ReportTable(("Constant", "Value", "Section", "Grade", "Status"), rows)
