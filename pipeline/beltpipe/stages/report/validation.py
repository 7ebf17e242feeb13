"""Present the findings in `reports/validation.json` as blocks of the report."""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path

from beltpipe.grouping import group_by
from beltpipe.views.contents import Record
from beltpipe.views.document import Block, Gallery, Paragraph, ReportCell, ReportFigure, ReportTable, Row
from beltpipe.views.holdings import count_evidence
from beltpipe.views.spelling import counted, format_percent, pairs, spelled

_KINDS = {"schema": "Schemas", "rule": "Rules", "curve": "Curve checks", "zones": "Zone checks"}
_NO_EVIDENCE = {
    "circular": "the expected value was an input, or the data was made from it",
    "computed": "the catalogue prints no example, and the expected value was computed from its formulas",
}


def state_verdict(found: Record) -> Paragraph:
    failed = f"Validation failed: {counted(len(found['failures']), 'failure')}. This cannot be published."
    return Paragraph("Validation passed.", "good") if found["ok"] else Paragraph(failed, "bad")


def _make_result_cell(ok: bool, failed: str = "failed") -> ReportCell:
    return ReportCell("passed", tone="good") if ok else ReportCell(failed, tone="bad")


def _sum_up(checks: list[Record]) -> Row:
    """Return the count of values that the checks tried, and their result."""
    failed = sum(check["failed"] for check in checks)
    return [sum(check["checked"] for check in checks), _make_result_cell(not failed, f"{failed} failed")]


def present_failures(found: Record, root: Path) -> Iterator[Block]:
    yield ReportTable(("Rule", "Failure"), [[own["rule"], own["message"]] for own in found["failures"]])
    pictured = [own for own in found["failures"] if own.get("picture") and (root / own["picture"]).is_file()]
    title = "{resource} {key} {column}, page {page}".format_map
    crops = ((own, (root / own["picture"]).read_bytes()) for own in pictured)
    yield Gallery([ReportFigure(title(own), png=png, notes=[own["message"]]) for own, png in crops])


def count_by_kind(found: Record) -> ReportTable:
    examples = [
        {"kind": "", "evidence": evidence, "checked": len(own), "failed": sum(not v["ok"] for v in own)}
        for (_, evidence), own in group_by(found["examples"], itemgetter("example", "evidence")).items()
    ]
    groups = group_by([*found["checks"], *examples], itemgetter("kind", "evidence"))
    rows = [
        [_KINDS.get(kind, "Worked examples"), evidence, len(checks), *_sum_up(checks)]
        for (kind, evidence), checks in sorted(groups.items(), key=lambda group: group[0][1] in _NO_EVIDENCE)
    ]
    return ReportTable(("What", "Evidence", "Count", "Values checked", "Result"), rows)


def count_by_catalogue(found: Record, catalogues: Iterable[str]) -> ReportTable:
    header = ("Catalogue", "Checks", "Printed worked examples", "Computed cases (no evidence)")
    return ReportTable(header, [[name, *count_evidence(found, name)] for name in catalogues])


def present_examples(found: Record, evidence: str) -> Iterator[Block]:
    values = [value for value in found["examples"] if value["evidence"] == evidence]
    if values and evidence in _NO_EVIDENCE:
        why = f"Here {_NO_EVIDENCE[evidence]}, so a match proves nothing about the data."
        yield Paragraph(f"{why} These check the arithmetic only.")
    verdicts = [value for value in values if value["result"] == "verdict"]
    values = [value for value in values if value["result"] != "verdict"]
    header = ("Result", "Expected", "Ours", "Difference", "Tolerance", "Why that tolerance", "")
    for caption, own in group_by(values, "{example} ({method})".format_map).items():
        yield ReportTable(header, list(map(_describe_comparison, own)), caption)
    cases = [[v["example"], v["expected"], v["reason"], _make_result_cell(v["ok"])] for v in verdicts]
    yield ReportTable(("Case", "Expected verdict", "Why", ""), cases, "Verdicts")


def _describe_comparison(value: Record) -> Row:
    expected, actual = value["expected"], value["actual"]
    has_share = all(type(number) in (int, float) for number in (expected, actual)) and expected
    return [
        value["result"],
        spelled(expected),
        spelled(actual, 5),
        format_percent(round(100 * (actual - expected) / abs(expected), 2)) if has_share else "–",
        f"{spelled(value['tolerance_pct'])} %",
        value["reason"],
        _make_result_cell(value["ok"]),
    ]


def tabulate_checks(found: Record) -> Iterator[ReportTable]:
    """Yield a table for each kind of check, failed ones first. Like checks that passed share a line."""

    def line_of(check: Record) -> tuple[str, str, str]:
        alone = check["resource"] if check["failed"] or check["kind"] == "rule" else ""
        return check["description"] or check["name"], check["evidence"], alone

    by_kind = group_by(sorted(found["checks"], key=lambda check: not check["failed"]), itemgetter("kind"))
    for kind, caption in _KINDS.items():
        rows = []
        for (description, evidence, _), checks in group_by(by_kind.get(kind, []), line_of).items():
            what = ReportCell(description, ", ".join(dict.fromkeys(check["resource"] for check in checks)))
            standing = ReportCell(evidence, tone="warn" if evidence == "circular" else "")
            rows.append([what, standing, *_sum_up(checks)])
        yield ReportTable(("Check", "Evidence", "Checked", "Result"), rows, caption)


def tabulate_unchecked_curves(found: Record, with_members: bool) -> ReportTable:
    rows = [
        [name, ReportCell(grade, tone=grade), ReportCell(str(len(own)), _list_members(own) * with_members)]
        for (name, grade), own in group_by(found["unchecked_curves"], itemgetter("curve", "grade")).items()
    ]
    return ReportTable(("Curve", "Grade", "Members"), rows)


def _list_members(members: list[Record]) -> str:
    """List members briefly. Those that differ only in their last number share a phrase: `d=90, 120`."""
    phrases: dict[str, list[str]] = {}
    for parameters in filter(None, (member["parameters"] for member in members)):
        *others, (name, value) = sorted(parameters.items(), key=lambda item: not isinstance(item[1], str))
        phrases.setdefault(f"{pairs(dict(others))} {name}=".strip(), []).append(spelled(value))
    return "; ".join(start + ", ".join(values) for start, values in phrases.items())
