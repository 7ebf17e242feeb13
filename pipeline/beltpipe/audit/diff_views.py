"""Present a diff as a report and as a release's notes, with the gravest changes first."""

from collections.abc import Iterator, Sequence

from beltdata import Bundle
from beltpipe.audit.change_views import (
    plot_curve_changes,
    present_zone_changes,
    tabulate_curve_changes,
    tabulate_flag_changes,
    tabulate_procedure_changes,
    tabulate_value_changes,
)
from beltpipe.audit.diff import Diff
from beltpipe.audit.impact_views import present_impact, summarise_impact
from beltpipe.audit.records import Revision
from beltpipe.views.contents import Contents
from beltpipe.views.decisions import decisions_table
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
    make_sections,
)
from beltpipe.views.holdings import (
    describe_holdings,
    list_unnamed_makers,
    tabulate_sources,
    tabulate_weak_curves,
)
from beltpipe.views.markdown import render_markdown
from beltpipe.views.parts import tabulate_parts
from beltpipe.views.spelling import counted, shorten_hash, spelled

BRIEF_ROWS = 10
_BUMP_TONES = {"none": "good", "patch": "good", "minor": "warn", "major": "bad"}


def report_diff(diff: Diff, warnings: Sequence[str] = ()) -> Report:
    digests = [
        (side, contents.bundle.digest)
        for side, contents in (("Old digest", diff.old), ("New digest", diff.new))
    ]
    opening = [
        *(Paragraph(f"Warning: {warning}", "bad") for warning in warnings),
        *summarise_diff(diff),
        Facts(digests),
    ]
    return Report(f"What moved from {diff.old.name} to {diff.new.name}", opening, present_diff(diff))


def summarise_diff(diff: Diff) -> list[Block]:
    is_grave = any(flip.effect == "now_fails" for flip in diff.impact.flips)
    return [
        Paragraph(f"Version bump: {diff.bump} ({diff.reason}).", _BUMP_TONES[diff.bump]),
        *[Paragraph(summarise_impact(diff.impact), "bad" if is_grave else "")] * bool(diff.impact.methods),
    ]


def present_diff(diff: Diff) -> list[ReportSection]:
    def reshaped(*bumps: str) -> list[Block]:
        rows = [[item.resource, item.what] for item in diff.structure if item.bump in bumps]
        return [ReportTable(("Resource", "Change"), rows)]

    values, curves = diff.values, (diff.curves, diff.old, diff.new)
    standing = [
        tabulate_flag_changes("Grades", values.grades),
        tabulate_flag_changes("Suspect flags", values.suspects),
    ]
    # A part of a transcript has no page, so there is nothing to say of one that is the same.
    staying = [p for p in diff.parts if not p.came_or_went and (p.kind != "same" or (p.new and p.new.pages))]
    return make_sections(
        (
            "New or vanished parts of tables",
            [tabulate_parts([part for part in diff.parts if part.came_or_went])],
        ),
        ("Changes that break callers", reshaped("major")),
        ("Impact on designs", list(present_impact(diff.impact))),
        ("Values", list(tabulate_value_changes(values.changes))),
        ("Curves", [tabulate_curve_changes(*curves), Gallery(list(plot_curve_changes(*curves)))]),
        ("Zones", list(present_zone_changes(diff.zones, diff.old, diff.new))),
        ("Procedures", [tabulate_procedure_changes(diff.procedures)]),
        ("Grades and doubts", standing),
        ("Settled doubts, and points placed by hand", [decisions_table(diff.decisions)]),
        ("Structure", reshaped("minor", "patch")),
        ("Errata", [_tabulate_errata(diff.errata)]),
        ("Constants in the new text", list(_present_statuses(diff.statuses, diff.new))),
        ("Limits", [ReportTable(("Change", "Limit"), [[item.kind, item.name] for item in diff.limits])]),
        ("Worked examples", [_tabulate_examples(diff.examples)]),
        (
            "Other parts of these tables",
            [tabulate_parts(staying)],
        ),
        (
            "Sources and wording",
            [*_present_sources(diff), tabulate_flag_changes("Labels", values.labels, BRIEF_ROWS)],
        ),
    )


def _tabulate_errata(revisions: Sequence[Revision]) -> ReportTable:
    rows = []
    for revision in revisions:
        erratum = revision.new or revision.old
        place = " ".join(filter(None, (erratum[word] for word in ("resource", "key", "column"))))
        # An erratum for a row of cells reads better by its proof than by the cells.
        fault = " → ".join(filter(None, (erratum["printed"], erratum["corrected"])))
        fault = erratum["proof"] if "|" in fault else fault
        status = ReportCell(revision.kind, tone="good" if revision.kind == "resolved" else "warn")
        rows.append([status, ReportCell(revision.name, fault), place or erratum["catalogue"]])
    return ReportTable(("Change", "Erratum", "Where"), rows)


def _present_statuses(revisions: Sequence[Revision], new: Contents) -> Iterator[Block]:
    confirmed = sum(revision.new == "confirmed" for revision in revisions)
    yield Paragraph(f"{counted(confirmed, 'constant')} now confirmed by the text." if confirmed else "")
    rows = [
        [
            revision.name,
            spelled(new.constants[revision.name]["value"]),
            revision.old,
            ReportCell(revision.new, tone="warn"),
        ]
        for revision in revisions
        if revision.new != "confirmed"
    ]
    yield ReportTable(("Constant", "Value", "Old status", "New status"), rows)


def _tabulate_examples(revisions: Sequence[Revision]) -> ReportTable:
    def differences(old: object, new: object, path: str) -> Iterator[str]:
        if isinstance(old, dict) and isinstance(new, dict):
            for name in old | new:
                yield from differences(old.get(name), new.get(name), f"{path} {name}".strip())
        elif old != new:
            yield f"{path}: {spelled(old)} → {spelled(new)}"

    def details(revision: Revision) -> str:
        return "; ".join(differences(revision.old, revision.new, "")) if revision.kind == "changed" else ""

    # Conformance cases come by the hundred, so new ones are only counted.
    listed = [item for item in revisions if item.kind != "added" or "side" not in item.new]
    rows: list[Row] = [[item.kind, ReportCell(item.name, details(item))] for item in listed]
    if cases := len(revisions) - len(listed):
        rows.append(["added", counted(cases, "conformance case")])
    return ReportTable(("Change", "Example"), rows)


def _present_sources(diff: Diff) -> Iterator[Block]:
    def named(source: dict[str, str] | None) -> str:
        return (
            f"{source['edition']} ({source['kind']}, {shorten_hash(source['sha256'] or '')})"
            if source
            else "–"
        )

    yield ReportTable(
        ("Catalogue", "Old edition", "New edition"),
        [[s.name, named(s.old), named(s.new)] for s in diff.sources],
    )
    if moved := diff.values.moved:
        values, resources = counted(moved.total(), "unchanged value"), counted(len(moved), "resource")
        yield Paragraph(f"The source of {values} in {resources} moved. beltpipe trace shows any of them.")


def write_release_notes(diff: Diff | None, new: Bundle, version: str) -> str:
    """Return Markdown, with what changes an answer first. `diff` is None for the first release."""
    contents = Contents(new)
    facts = [("Follows", diff.old.name)] if diff else []
    opening: list[Block] = [
        *(summarise_diff(diff) if diff else [Paragraph("The first release.")]),
        *(Paragraph(warning, "warn") for warning in list_unnamed_makers(contents)),
        Facts([*facts, ("Holds", describe_holdings(contents)), ("Digest", new.digest)]),
    ]
    credit = Paragraph("The figures belong to these makers, who have not endorsed this release.")
    standing = make_sections(
        ("Curves that are not read from the makers' figures", [tabulate_weak_curves(contents)]),
        ("Catalogues", [tabulate_sources(contents), credit]),
    )
    return render_markdown(
        Report(f"Release {version}", opening, [*(present_diff(diff) if diff else ()), *standing])
    )
