"""The report stage: `reports/index.html`, and the short `reports/summary.md` that git keeps."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import beltdata
from beltdata.errors import BeltdataError, InputError
from beltdata.text.files import write_whole
from beltpipe.paths import Workspace
from beltpipe.specs.editions import labels_of
from beltpipe.stages.report import validation
from beltpipe.stages.report.curve_figures import curve_figures, zones_figure
from beltpipe.views import inventory
from beltpipe.views.contents import Contents, Record
from beltpipe.views.decisions import decisions, decisions_table
from beltpipe.views.document import (
    Block,
    Cell,
    Document,
    Facts,
    Figure,
    Gallery,
    Paragraph,
    Row,
    Section,
    Table,
    graded,
    sections,
)
from beltpipe.views.html import as_html
from beltpipe.views.markdown import as_markdown
from beltpipe.views.parts import compare_parts, parts_table
from beltpipe.views.procedures import procedure_tables
from beltpipe.views.spelling import pairs, spelled

TITLE = "Validation report"
_WEAK = "Curves that are not read from the makers' figures"
_UNCHECKED = "Curves with no check point"
_UNTRIED = "Checks that tried nothing"
_BY_HAND = "Settled doubts, and points placed by hand"
_STATUSES = {
    "stated": "not read from a source: assumed, derived, or of an edition whose prose is not held",
    "confirmed": "found in this edition's text",
    "changed": "this edition's text gives a new value, which is used",
    "unconfirmed": "not found in this edition's text, and kept",
}


def run(workspace: Workspace) -> list[str]:
    contents = Contents(beltdata.load(workspace.candidate))
    found = _validation_of(workspace, contents)
    news = _list_new_items(workspace, contents)
    brief, page = (
        replace(document, sections=[*news, *document.sections])
        for document in (summary(workspace, contents, found), full_report(workspace, contents, found))
    )
    write_whole(workspace.reports / "summary.md", as_markdown(brief))
    write_whole(workspace.reports / "index.html", as_html(page))
    return inventory.list_unnamed_makers(contents)


def _list_new_items(workspace: Workspace, contents: Contents) -> list[Section]:
    """Name what the current editions print, no spec uses, and no other edition in the workspace has."""
    current = [(name, source["edition"]) for name, source in contents.sources.items()]
    earlier = {own: [label for label in labels_of(workspace, own[0]) if label != own[1]] for own in current}
    if not any(earlier.values()):
        return []
    from beltpipe.stages.new_items import find_new_items

    return find_new_items(workspace, {own: labels for own, labels in earlier.items() if labels}).as_sections()


def _validation_of(workspace: Workspace, contents: Contents) -> Record:
    try:
        found: Record = json.loads((workspace.reports / "validation.json").read_bytes())
        if found["digest"] == contents.bundle.digest:
            return found
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        pass
    raise InputError("reports/validation.json is absent or is not of this candidate. Run `beltpipe build`.")


def _earlier_release(workspace: Workspace, contents: Contents) -> Contents | None:
    """The newest that is sound and is not the candidate itself, so that publishing changes no report."""
    for version in reversed(workspace.versions()):
        with suppress(BeltdataError):
            release = beltdata.load(workspace.releases / version)
            if release.digest != contents.bundle.digest:
                release.verify()
                return Contents(release)
    return None


def _opening(contents: Contents, found: Record) -> list[Block]:
    facts = Facts([("Holds", inventory.holdings(contents)), ("Digest", contents.bundle.digest)])
    warnings = (Paragraph(warning, "warn") for warning in inventory.list_unnamed_makers(contents))
    return [validation.verdict(found), *warnings, facts]


def summary(workspace: Workspace, contents: Contents, found: Record) -> Document:
    body = sections(
        ("Failures", list(validation.failure_blocks(found, workspace.root))),
        (
            "What was checked",
            [validation.tally_by_catalogue(found, contents.sources), validation.tally(found)],
        ),
        (_UNTRIED, [validation.untried_table(found)]),
        (_BY_HAND, [decisions_table(decisions(contents))]),
        (_WEAK, [inventory.weak_curves_table(contents)]),
        (_UNCHECKED, [validation.unchecked_table(found, with_members=False)]),
        ("Constants", [_status_counts(contents)]),
        ("Catalogues", [inventory.sources_table(contents)]),
    )
    return Document(TITLE, _opening(contents, found), body)


def full_report(workspace: Workspace, contents: Contents, found: Record) -> Document:
    earlier = _earlier_release(workspace, contents)
    parts = compare_parts(earlier, contents, {*contents.tables, *(earlier.tables if earlier else ())})
    against = Paragraph(f"Against release {earlier.name}." if earlier else "")
    came_or_went = [part for part in parts if part.came_or_went]
    body = sections(
        ("Failures", list(validation.failure_blocks(found, workspace.root))),
        ("New or vanished parts of tables", [against, parts_table(came_or_went)] * bool(came_or_went)),
        (
            "What was checked",
            [validation.tally_by_catalogue(found, contents.sources), validation.tally(found)],
        ),
        (_UNTRIED, [validation.untried_table(found)]),
        (_BY_HAND, [decisions_table(decisions(contents))]),
        (_WEAK, [inventory.weak_curves_table(contents)]),
        (_UNCHECKED, [validation.unchecked_table(found, with_members=True)]),
        ("Worked examples: real evidence", list(validation.example_blocks(found, "independent"))),
        ("Worked examples: circular checks", list(validation.example_blocks(found, "circular"))),
        ("Computed cases", list(validation.example_blocks(found, "computed"))),
        ("Parts of tables", [against, parts_table(parts)]),
        ("Errata", list(inventory.errata_tables(contents))),
        ("Curves", list(_curves(contents))),
        (
            "Selection charts",
            [Gallery([zones_figure(contents.bundle.zones(name)) for name in contents.zones])],
        ),
        (
            "Procedures",
            [
                table
                for name in contents.procedures
                for table in procedure_tables(contents.bundle.procedure(name))
            ],
        ),
        ("Digitised figures", list(_overlays(workspace, contents))),
        ("Constants", [_status_counts(contents), _constants(contents)]),
        ("Every check", list(validation.check_tables(found))),
        ("Catalogues", [inventory.sources_table(contents)]),
    )
    return Document(TITLE, _opening(contents, found), body)


def _curves(contents: Contents) -> Iterator[Block]:
    if contents.curves:
        yield Paragraph("Dots are the points that a curve was fitted to, and the shade is its error band.")
    for catalogue in contents.sources:
        names = [name for name, curve in contents.curves.items() if curve["catalogue"] == catalogue]
        yield Gallery(
            [figure for name in names for figure in curve_figures(contents.bundle.curve(name))], catalogue
        )
    rows = [
        [
            Cell(name, pairs(member["parameters"])),
            Cell(member.get("note", ""), curve.get("how_to_supply", "")),
        ]
        for name, curve in contents.curves.items()
        for member in curve["members"]
        if member["grade"] == "missing"
    ]
    yield Table(("Curve", "Why, and how to supply it"), rows, "Missing")


def _overlays(workspace: Workspace, contents: Contents) -> Iterator[Block]:
    editions = {
        (plotted["catalogue"], member["source"]["edition"])
        for plotted in (*contents.curves.values(), *contents.zones.values())
        for member in plotted.get("members") or plotted.get("zones", ())
        if member.get("source", {}).get("kind") == "figure"
    }
    for edition in (workspace.edition(*named) for named in sorted(editions)):
        if edition.pdf.is_file():
            from beltpipe.figures.overlays import overlays

            yield Gallery([Figure(title, png=png) for title, png in overlays(edition)], str(edition))
        else:
            yield Paragraph(f"The figures of {edition} are not shown: its PDF is not here. Run `dvc pull`.")


def _status_counts(contents: Contents) -> Table:
    counts = Counter(constant["status"] for constant in contents.constants.values())
    rows = [[status, str(counts[status]), meaning] for status, meaning in _STATUSES.items() if counts[status]]
    return Table(("Status", "Constants", "Meaning"), rows)


def _constants(contents: Contents) -> Table:
    needs_a_look = ("changed", "unconfirmed")
    rows: list[Row] = [
        [
            Cell(
                constant["name"], f"{constant['description']}. {constant['note']}".strip().removesuffix(".")
            ),
            f"{spelled(constant['value'])} {constant['unit']}",
            constant["section"],
            graded(constant["grade"], "suspect" if constant["suspect"] else ""),
            Cell(constant["status"], tone="warn" if constant["status"] in needs_a_look else ""),
        ]
        for constant in sorted(
            contents.constants.values(), key=lambda item: item["status"] not in needs_a_look
        )
    ]
    return Table(("Constant", "Value", "Section", "Grade", "Status"), rows)
