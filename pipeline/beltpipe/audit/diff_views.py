"""Present a diff as a report and as a release's notes, with the gravest changes first."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from beltdata import Bundle
from beltpipe.audit import change_views as views
from beltpipe.audit.diff import Diff
from beltpipe.audit.impact import Answer, Cause, Impact
from beltpipe.audit.records import Revision
from beltpipe.views import holdings
from beltpipe.views.contents import Contents
from beltpipe.views.decisions import tabulate_decisions
from beltpipe.views.document import Block, Facts, Paragraph, Report, ReportCell, ReportTable, Section
from beltpipe.views.markdown import render_markdown
from beltpipe.views.parts import tabulate_parts
from beltpipe.views.spelling import counted, pairs, shorten_hash, spelled

BRIEF_ROWS = 10
_BUMP_TONES = {"none": "good", "patch": "good", "minor": "warn", "major": "bad"}
BRIEF_DESIGNS = 4
_CAPTIONS = {
    "now_fails": "Passed before, and fail now",
    "now_review": "Have a new matter for review",
    "review_cleared": "Needed a review, and pass now",
    "wider": "Need a wider belt",
    "narrower": "Get a narrower belt",
    "now_passes": "Pass now, and did not before",
    "verdict_changed": "Do not pass, in another way",
}
_TONES = {"pass": "good", "review": "warn", "fail": "bad", "refused": "warn"}


def report_diff(diff: Diff, warnings: Sequence[str] = (), first: Iterable[Section] = ()) -> Report:
    digests = Facts([("Old digest", diff.old.bundle.digest), ("New digest", diff.new.bundle.digest)])
    opening = [*(Paragraph(f"Warning: {own}", "bad") for own in warnings), *summarise_diff(diff), digests]
    title = f"What moved from {diff.old.name} to {diff.new.name}"
    return Report(title, opening, [*first, *present_diff(diff)])


def summarise_diff(diff: Diff) -> list[Block]:
    is_grave = any(flip.effect == "now_fails" for flip in diff.impact.flips)
    return [
        Paragraph(f"Version bump: {diff.bump} ({diff.reason}).", _BUMP_TONES[diff.bump]),
        Paragraph(summarise_impact(diff.impact), "bad" if is_grave else ""),
    ]


def present_diff(diff: Diff) -> list[Section]:
    def reshaped(*bumps: str) -> list[Block]:
        rows = [[item.resource, item.what] for item in diff.structure if item.bump in bumps]
        return [ReportTable(("Resource", "Change"), rows)]

    values, records = diff.values, diff.records
    came_or_went = [part for part in diff.parts if part.came_or_went]
    # A part of a transcript has no page, so there is nothing to say of one that is the same.
    staying = [p for p in diff.parts if not p.came_or_went and (p.kind != "same" or (p.new and p.new.pages))]
    return [
        ("New or vanished parts of tables", [tabulate_parts(came_or_went)]),
        ("Changes that break callers", reshaped("major")),
        ("Impact on designs", present_impact(diff.impact)),
        ("Values", views.tabulate_value_changes(values.changes)),
        ("Curves", views.present_curve_changes(diff.curves, diff.old, diff.new)),
        ("Zones", views.present_zone_changes(diff.zones, diff.old, diff.new)),
        ("Procedures", [views.tabulate_procedure_changes(records["procedures"])]),
        ("Grades and doubts", views.tabulate_standing_changes(values)),
        tabulate_decisions(diff.decisions),
        ("Structure", reshaped("minor", "patch")),
        ("Errata", [_tabulate_errata(records["errata"])]),
        ("Constants in the new text", _present_statuses(records["constants"], diff.new)),
        ("Limits", [ReportTable(("Change", "Limit"), [[own.kind, own.name] for own in records["limits"]])]),
        ("Worked examples", [_tabulate_examples(records["examples"])]),
        ("Other parts of these tables", [tabulate_parts(staying)]),
        ("Sources and wording", _present_sources(diff)),
    ]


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
        [own.name, new.constants[own.name]["value"], own.old, ReportCell(own.new, tone="warn")]
        for own in revisions
        if own.new != "confirmed"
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
    rows = [[item.kind, ReportCell(item.name, details(item))] for item in listed]
    if cases := len(revisions) - len(listed):
        rows.append(["added", counted(cases, "conformance case")])
    return ReportTable(("Change", "Example"), rows)


def _present_sources(diff: Diff) -> Iterator[Block]:
    def describe(source: dict[str, str] | None) -> str:
        return f"{source['edition']} ({source['kind']}, {shorten_hash(source['sha256'])})" if source else "–"

    rows = [[own.name, describe(own.old), describe(own.new)] for own in diff.records["sources"]]
    yield ReportTable(("Catalogue", "Old edition", "New edition"), rows)
    if moved := diff.values.moved:
        values, resources = counted(moved.total(), "unchanged value"), counted(len(moved), "resource")
        yield Paragraph(f"The source of {values} in {resources} moved. beltpipe trace shows any of them.")
    yield views.tabulate_flag_changes("Labels", diff.values.labels, BRIEF_ROWS)


def write_release_notes(diff: Diff | None, new: Bundle, version: str) -> str:
    """Return Markdown, with what changes an answer first. `diff` is None for the first release."""
    contents = Contents(new)
    follows, holds = diff.old.name if diff else "", holdings.describe_holdings(contents)
    opening: list[Block] = [
        *(summarise_diff(diff) if diff else [Paragraph("The first release.")]),
        *(Paragraph(warning, "warn") for warning in holdings.list_unnamed_makers(contents)),
        Facts([("Follows", follows), ("Holds", holds), ("Digest", new.digest)]),
    ]
    credit = Paragraph("The figures belong to these makers, who have not endorsed this release.")
    sections = [*(present_diff(diff) if diff else ()), holdings.tabulate_weak_curves(contents)]
    sections.append(("Catalogues", [holdings.tabulate_sources(contents), credit]))
    return render_markdown(Report(f"Release {version}", opening, sections))


def summarise_impact(impact: Impact) -> str:
    if not impact.methods:
        return ""
    effects = Counter(flip.effect for flip in impact.flips)
    designs = counted(sum(method.answered for method in impact.methods), "design")
    changed = sum(flip.changes_answer for flip in impact.flips)
    return (
        f"Of {designs}, {changed or 'none'} changed width or verdict."
        + f" {effects['now_fails']} passed before and fail now." * bool(effects["now_fails"])
        + f" {effects['now_review']} have a new matter for review." * bool(effects["now_review"])
    )


def present_impact(impact: Impact) -> Iterator[Block]:
    for cause in impact.causes:
        yield from _present_cause(cause)
    rows = []
    for own in (method for method in impact.methods if method.results_changed):
        shift = f"{spelled(own.max_shift_pct, 3)} % in {own.max_shift_in}" if own.max_shift_in else ""
        rows.append([own.method, own.answered, own.results_changed, own.flipped, shift])
    header = ("Method", "Designs", "A result moved", "Width or verdict", "Largest shift")
    yield ReportTable(header, rows, "In all")


def _present_cause(cause: Cause) -> Iterator[Block]:
    """Tabulate the designs of one cause, and give the inputs that they share once."""
    flips, first, rows = cause.flips, cause.flips[0], []
    shared = {name: own for name, own in first.input.items() if all(f.input.get(name) == own for f in flips)}
    for flip in flips:
        rest = {name: value for name, value in flip.input.items() if name not in shared}
        rows.append([_describe_answer(flip.old), _describe_answer(flip.new), pairs(rest or shared)])
    title = f"{_CAPTIONS[first.effect]}: {counted(len(flips), f'{first.method} design')}"
    yield ReportTable(("Old", "New", "Design"), rows, title, BRIEF_DESIGNS)
    why = ("Before" if first.effect in ("now_passes", "review_cleared") else "Why", cause.reason)
    also = ("Each also has", pairs(shared) if len(flips) > 1 else "")
    yield Facts([why, ("Changed data", ", ".join(first.data)), also])


def _describe_answer(answer: Answer) -> ReportCell:
    width = f"{spelled(answer.width_mm)} mm, " if answer.width_mm else ""
    return ReportCell(f"{width}{answer.outcome}", tone=_TONES[answer.outcome])
