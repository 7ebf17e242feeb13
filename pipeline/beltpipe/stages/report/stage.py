"""Write `reports/index.html`, and the short `reports/summary.md` that git keeps."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import beltdata
from beltdata.errors import BeltdataError, InputError
from beltdata.text.files import write_whole
from beltpipe.paths import Workspace
from beltpipe.specs.editions import list_labels
from beltpipe.stages.report import validation
from beltpipe.stages.report.plots import find_check_points, plot_curve, plot_zones
from beltpipe.views import holdings
from beltpipe.views.contents import Contents, Record
from beltpipe.views.decisions import decisions, decisions_table
from beltpipe.views.document import (
    Block,
    Facts,
    Gallery,
    Paragraph,
    Report,
    ReportCell,
    ReportSection,
    ReportTable,
    Row,
    make_grade_cell,
    make_sections,
)
from beltpipe.views.holdings import count_evidence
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
    found = _read_validation(workspace, contents)
    opening = _open_with_summary(contents, found)
    alarms = make_sections(("Failures", list(validation.present_failures(found, workspace.root))))
    alarms += _list_new_items(workspace, contents)
    summary = Report(TITLE, opening, [*alarms, *_list_findings(contents, found, in_full=False)])

    earlier = _find_earlier_release(workspace, contents)
    parts = compare_parts(earlier, contents, {*contents.tables, *(earlier.tables if earlier else ())})
    against = Paragraph(f"Against release {earlier.name}." if earlier else "")
    came_or_went = [part for part in parts if part.came_or_went]
    charts = [each for name in contents.zones for each in plot_zones(workspace, contents.bundle.zones(name))]
    first = make_sections(
        ("New or vanished parts of tables", [against, tabulate_parts(came_or_went)] * bool(came_or_went)),
        ("Curves", list(_plot_curves(workspace, contents))),
        ("Selection charts", [Gallery(charts)]),
    )
    details = _list_details(contents, found, [against, tabulate_parts(parts)])
    body = [*alarms, *first, *_list_findings(contents, found, in_full=True), *details]
    page = render_html(Report(TITLE, opening, body))
    write_whole(workspace.reports / "summary.md", render_markdown(summary))
    write_whole(workspace.reports / "index.html", page)
    return holdings.list_unnamed_makers(contents)


def _list_new_items(workspace: Workspace, contents: Contents) -> list[ReportSection]:
    """Name what the current editions print, no spec uses, and no other edition in the workspace has."""
    current = [(name, source["edition"]) for name, source in contents.sources.items()]
    earlier = {own: [label for label in list_labels(workspace, own[0]) if label != own[1]] for own in current}
    if not any(earlier.values()):
        return []
    from beltpipe.stages.usage import find_new_items

    return find_new_items(workspace, {own: labels for own, labels in earlier.items() if labels}).as_sections()


def _read_validation(workspace: Workspace, contents: Contents) -> Record:
    try:
        found: Record = json.loads((workspace.reports / "validation.json").read_bytes())
        if found["digest"] == contents.bundle.digest:
            return found
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        pass
    raise InputError("reports/validation.json is absent or is not of this candidate. Run `beltpipe build`.")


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
    checks, printed, _ = map(
        sum, zip(*(count_evidence(found, name) for name in contents.sources), strict=True)
    )
    members = [member for curve in contents.curves.values() for member in curve["members"]]
    grades = Counter(member["grade"] for member in members)
    facts = [
        ("Holds", holdings.describe_holdings(contents)),
        ("Evidence", f"{counted(checks, 'check')} and {counted(printed, 'printed worked example')}"),
        ("Lines of curves", ", ".join(f"{grades[each]} {each}" for each in holdings.list_grades(members))),
        ("Digest", contents.bundle.digest),
    ]
    warnings = (Paragraph(warning, "warn") for warning in holdings.list_unnamed_makers(contents))
    return [validation.state_verdict(found), *warnings, Facts([fact for fact in facts if fact[1]])]


def _list_findings(contents: Contents, found: Record, in_full: bool) -> list[ReportSection]:
    """Give the sections that the summary and the full report share."""
    tallies = [validation.count_by_catalogue(found, contents.sources), validation.count_by_kind(found)]
    return make_sections(
        ("What was checked", tallies),
        ("Checks that tried nothing", [validation.tabulate_untried(found)]),
        ("Settled doubts, and points placed by hand", [decisions_table(decisions(contents))]),
        ("Curves that are not read from the makers' figures", [holdings.tabulate_weak_curves(contents)]),
        ("Curves with no check point", [validation.tabulate_unchecked_curves(found, with_members=in_full)]),
        ("Constants", [_count_statuses(contents), *([_tabulate_constants(contents)] if in_full else [])]),
        ("Catalogues", [holdings.tabulate_sources(contents)]),
    )


def _list_details(contents: Contents, found: Record, parts: list[Block]) -> list[ReportSection]:
    procedures = map(contents.bundle.procedure, contents.procedures)
    return make_sections(
        ("Worked examples: real evidence", list(validation.present_examples(found, "independent"))),
        ("Worked examples: circular checks", list(validation.present_examples(found, "circular"))),
        ("Computed cases", list(validation.present_examples(found, "computed"))),
        ("Parts of tables", parts),
        ("Errata", list(holdings.tabulate_errata(contents))),
        ("Procedures", [table for procedure in procedures for table in tabulate_procedure(procedure)]),
        ("Every check", list(validation.tabulate_checks(found))),
    )


def _plot_curves(workspace: Workspace, contents: Contents) -> Iterator[Block]:
    if contents.curves:
        yield Paragraph("Dots are the points that a curve was fitted to, and the shade is its error band.")
    readings = list(find_check_points(contents.bundle))
    curves = map(contents.bundle.curve, contents.curves)
    figures = [figure for curve in curves for figure in plot_curve(workspace, curve, readings)]
    # Those that most need a look come first: read from a figure, or checked at a point.
    yield Gallery(
        sorted(figures, key=lambda each: (not each.png, not any(plot.marks for plot in each.plots)))
    )
    rows = [
        [
            ReportCell(name, pairs(member["parameters"])),
            ReportCell(member.get("note", ""), curve.get("how_to_supply", "")),
        ]
        for name, curve in contents.curves.items()
        for member in curve["members"]
        if member["grade"] == "missing"
    ]
    yield ReportTable(("Curve", "Why, and how to supply it"), rows, "Missing")


def _count_statuses(contents: Contents) -> ReportTable:
    counts = Counter(constant["status"] for constant in contents.constants.values())
    rows = [[status, str(counts[status]), meaning] for status, meaning in _STATUSES.items() if counts[status]]
    return ReportTable(("Status", "Constants", "Meaning"), rows)


def _tabulate_constants(contents: Contents) -> ReportTable:
    needs_a_look = ("changed", "unconfirmed")
    rows: list[Row] = [
        [
            ReportCell(
                constant["name"], f"{constant['description']}. {constant['note']}".strip().removesuffix(".")
            ),
            f"{spelled(constant['value'])} {constant['unit']}",
            constant["section"],
            make_grade_cell(constant["grade"], "suspect" if constant["suspect"] else ""),
            ReportCell(constant["status"], tone="warn" if constant["status"] in needs_a_look else ""),
        ]
        for constant in sorted(
            contents.constants.values(), key=lambda item: item["status"] not in needs_a_look
        )
    ]
    return ReportTable(("Constant", "Value", "Section", "Grade", "Status"), rows)
