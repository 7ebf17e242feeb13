"""A diff told for people, gravest first."""

from collections.abc import Iterator, Sequence

from beltpipe.audit.curve_views import curve_figures, curve_table
from beltpipe.audit.diff import Diff
from beltpipe.audit.impact_views import headline, impact_blocks
from beltpipe.audit.records import Revision
from beltpipe.audit.value_views import procedures_table, standing_table, value_tables
from beltpipe.audit.zone_views import zone_blocks
from beltpipe.views.contents import Contents
from beltpipe.views.decisions import decisions_table
from beltpipe.views.document import (
    Block,
    Cell,
    Document,
    Facts,
    Gallery,
    Paragraph,
    Section,
    Table,
    sections,
)
from beltpipe.views.parts import parts_table
from beltpipe.views.spelling import counted, short_hash, spelled

BRIEF_ROWS = 10
_BUMP_TONES = {"none": "good", "patch": "good", "minor": "warn", "major": "bad"}


def diff_document(diff: Diff, warnings: Sequence[str] = ()) -> Document:
    digests = [
        (side, contents.bundle.digest)
        for side, contents in (("Old digest", diff.old), ("New digest", diff.new))
    ]
    opening = [
        *(Paragraph(f"Warning: {warning}", "bad") for warning in warnings),
        *verdict(diff),
        Facts(digests),
    ]
    return Document(f"What moved from {diff.old.name} to {diff.new.name}", opening, diff_sections(diff))


def verdict(diff: Diff) -> list[Block]:
    is_grave = any(flip.effect == "now_fails" for flip in diff.impact.flips)
    return [
        Paragraph(f"Version bump: {diff.bump} ({diff.reason}).", _BUMP_TONES[diff.bump]),
        *[Paragraph(headline(diff.impact), "bad" if is_grave else "")] * bool(diff.impact.methods),
    ]


def diff_sections(diff: Diff) -> list[Section]:
    def reshaped(*bumps: str) -> list[Block]:
        rows = [[item.resource, item.what] for item in diff.structure if item.bump in bumps]
        return [Table(("Resource", "Change"), rows)]

    values, curves = diff.values, (diff.curves, diff.old, diff.new)
    standing = [standing_table("Grades", values.grades), standing_table("Suspect flags", values.suspects)]
    # A part of a transcript has no page, so there is nothing to say of one that is the same.
    staying = [p for p in diff.parts if not p.came_or_went and (p.kind != "same" or (p.new and p.new.pages))]
    return sections(
        (
            "New or vanished parts of tables",
            [parts_table([part for part in diff.parts if part.came_or_went])],
        ),
        ("Changes that break callers", reshaped("major")),
        ("Impact on designs", list(impact_blocks(diff.impact))),
        ("Values", list(value_tables(values.changes))),
        ("Curves", [curve_table(*curves), Gallery(list(curve_figures(*curves)))]),
        ("Zones", list(zone_blocks(diff.zones, diff.old, diff.new))),
        ("Procedures", [procedures_table(diff.procedures)]),
        ("Grades and doubts", standing),
        ("Settled doubts, and points placed by hand", [decisions_table(diff.decisions)]),
        ("Structure", reshaped("minor", "patch")),
        ("Errata", [_errata(diff.errata)]),
        ("Constants in the new text", list(_statuses(diff.statuses, diff.new))),
        ("Worked examples", [_examples(diff.examples)]),
        (
            "Other parts of these tables",
            [parts_table(staying)],
        ),
        ("Sources and wording", [*_sources(diff), standing_table("Labels", values.labels, BRIEF_ROWS)]),
    )


def _errata(revisions: Sequence[Revision]) -> Table:
    rows = []
    for revision in revisions:
        erratum = revision.new or revision.old
        place = " ".join(filter(None, (erratum[word] for word in ("resource", "key", "column"))))
        # An erratum for a row of cells reads better by its proof than by the cells.
        fault = " → ".join(filter(None, (erratum["printed"], erratum["corrected"])))
        fault = erratum["proof"] if "|" in fault else fault
        status = Cell(revision.kind, tone="good" if revision.kind == "resolved" else "warn")
        rows.append([status, Cell(revision.name, fault), place or erratum["catalogue"]])
    return Table(("Change", "Erratum", "Where"), rows)


def _statuses(revisions: Sequence[Revision], new: Contents) -> Iterator[Block]:
    confirmed = sum(revision.new == "confirmed" for revision in revisions)
    yield Paragraph(f"{counted(confirmed, 'constant')} now confirmed by the text." if confirmed else "")
    rows = [
        [
            revision.name,
            spelled(new.constants[revision.name]["value"]),
            revision.old,
            Cell(revision.new, tone="warn"),
        ]
        for revision in revisions
        if revision.new != "confirmed"
    ]
    yield Table(("Constant", "Value", "Old status", "New status"), rows)


def _examples(revisions: Sequence[Revision]) -> Table:
    def differences(old: object, new: object, path: str) -> Iterator[str]:
        if isinstance(old, dict) and isinstance(new, dict):
            for name in old | new:
                yield from differences(old.get(name), new.get(name), f"{path} {name}".strip())
        elif old != new:
            yield f"{path}: {spelled(old)} → {spelled(new)}"

    def details(revision: Revision) -> str:
        return "; ".join(differences(revision.old, revision.new, "")) if revision.kind == "changed" else ""

    return Table(("Change", "Example"), [[item.kind, Cell(item.name, details(item))] for item in revisions])


def _sources(diff: Diff) -> Iterator[Block]:
    def named(source: dict[str, str] | None) -> str:
        return (
            f"{source['edition']} ({source['kind']}, {short_hash(source['sha256'] or '')})" if source else "–"
        )

    yield Table(
        ("Catalogue", "Old edition", "New edition"),
        [[s.name, named(s.old), named(s.new)] for s in diff.sources],
    )
    if moved := diff.values.moved:
        values, resources = counted(moved.total(), "unchanged value"), counted(len(moved), "resource")
        yield Paragraph(f"The source of {values} in {resources} moved. beltpipe trace shows any of them.")
