"""Present the findings in `reports/validation.json` as blocks of the report."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from beltpipe.views.contents import Record
from beltpipe.views.document import (
    Block,
    Gallery,
    Paragraph,
    ReportCell,
    ReportFigure,
    ReportTable,
    Row,
    make_grade_cell,
)
from beltpipe.views.holdings import count_evidence
from beltpipe.views.spelling import counted, format_percent, pairs, spelled

_KINDS = {"schema": "Schemas", "rule": "Rules", "curve": "Curve checks", "zones": "Zone checks"}
_NO_EVIDENCE = {
    "circular": "the expected value was an input, or the data was made from it",
    "computed": "the catalogue prints no example, and the expected value was computed from its formulas",
}


def state_verdict(found: Record) -> Paragraph:
    if found["ok"]:
        return Paragraph("Validation passed.", "good")
    return Paragraph(
        f"Validation failed: {counted(len(found['failures']), 'failure')}. This cannot be published.", "bad"
    )


def _make_result_cell(ok: bool, failed: str = "failed") -> ReportCell:
    return ReportCell("passed", tone="good") if ok else ReportCell(failed, tone="bad")


def present_failures(found: Record, root: Path) -> Iterator[Block]:
    failures = found["failures"]
    yield ReportTable(("Rule", "Failure"), [[failure["rule"], failure["message"]] for failure in failures])
    yield Gallery(
        [
            ReportFigure(
                f"{failure['resource']} {failure['key']} {failure['column']}, page {failure['page']}",
                png=(root / failure["picture"]).read_bytes(),
                notes=[failure["message"]],
            )
            for failure in failures
            if failure.get("picture") and (root / failure["picture"]).is_file()
        ]
    )


def count_by_kind(found: Record) -> ReportTable:
    groups: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for check in found["checks"]:
        kind = _KINDS.get(check["kind"], check["kind"])
        groups.setdefault((kind, check["evidence"]), []).append((check["checked"], check["failed"]))
    for name, evidence in dict.fromkeys((value["example"], value["evidence"]) for value in found["examples"]):
        values = [v for v in found["examples"] if (v["example"], v["evidence"]) == (name, evidence)]
        counts = len(values), sum(not value["ok"] for value in values)
        groups.setdefault(("Worked examples", evidence), []).append(counts)
    rows: list[Row] = []
    for (kind, evidence), members in sorted(groups.items(), key=lambda group: group[0][1] in _NO_EVIDENCE):
        checked, failed = map(sum, zip(*members, strict=True))
        rows.append(
            [
                kind,
                evidence,
                str(len(members)),
                str(checked),
                _make_result_cell(not failed, f"{failed} failed"),
            ]
        )
    return ReportTable(("What", "Evidence", "Count", "Values checked", "Result"), rows)


def count_by_catalogue(found: Record, catalogues: Iterable[str]) -> ReportTable:
    rows = [[name, *map(str, count_evidence(found, name))] for name in catalogues]
    return ReportTable(
        ("Catalogue", "Checks", "Printed worked examples", "Computed cases (no evidence)"), rows
    )


def tabulate_untried(found: Record) -> ReportTable:
    rows = [[ReportCell(each["description"], each["resource"]), each["why"]] for each in found["untried"]]
    return ReportTable(("Not counted as passing", "Why"), rows)


def present_examples(found: Record, evidence: str) -> Iterator[Block]:
    values = [value for value in found["examples"] if value["evidence"] == evidence]
    if values and evidence in _NO_EVIDENCE:
        why = f"Here {_NO_EVIDENCE[evidence]}, so a match proves nothing about the data."
        yield Paragraph(f"{why} These check the arithmetic only.")
    verdicts = [value for value in values if value["result"] == "verdict"]
    values = [value for value in values if value["result"] != "verdict"]
    for name, method in dict.fromkeys((value["example"], value["method"]) for value in values):
        rows = [_describe_comparison(value) for value in values if value["example"] == name]
        header = ("Result", "Expected", "Ours", "Difference", "Tolerance", "Why that tolerance", "")
        yield ReportTable(header, rows, f"{name} ({method})")
    cases: list[Row] = [
        [v["example"], v["expected"], v["reason"], _make_result_cell(v["ok"])] for v in verdicts
    ]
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
    for kind, caption in _KINDS.items():
        lines: dict[tuple[str, ...], list[Record]] = {}
        for check in sorted(found["checks"], key=lambda check: not check["failed"]):
            if check["kind"] == kind:
                alone = check["resource"] if check["failed"] or kind == "rule" else ""
                lines.setdefault(
                    (check["description"] or check["name"], check["evidence"], alone), []
                ).append(check)
        rows: list[Row] = []
        for (description, evidence, _), checks in lines.items():
            checked, failed = (sum(check[word] for check in checks) for word in ("checked", "failed"))
            resources = ", ".join(dict.fromkeys(check["resource"] for check in checks))
            standing = ReportCell(evidence, tone="warn" if evidence == "circular" else "")
            rows.append(
                [
                    ReportCell(description, resources),
                    standing,
                    str(checked),
                    _make_result_cell(not failed, f"{failed} failed"),
                ]
            )
        yield ReportTable(("Check", "Evidence", "Checked", "Result"), rows, caption)


def tabulate_unchecked_curves(found: Record, with_members: bool) -> ReportTable:
    unchecked = found["unchecked_curves"]
    rows: list[Row] = []
    for (name, grade), count in Counter((member["curve"], member["grade"]) for member in unchecked).items():
        members = [
            member["parameters"]
            for member in unchecked
            if (member["curve"], member["grade"]) == (name, grade)
        ]
        rows.append(
            [
                name,
                make_grade_cell(grade),
                ReportCell(str(count), _describe_members(members) if with_members else ""),
            ]
        )
    return ReportTable(("Curve", "Grade", "Members"), rows)


def _describe_members(members: list[Record]) -> str:
    """List members briefly. Those that differ only in their last number share a phrase: `d=90, 120`."""
    phrases: dict[str, list[str]] = {}
    for parameters in filter(None, members):
        *others, (name, value) = sorted(parameters.items(), key=lambda item: not isinstance(item[1], str))
        phrases.setdefault(f"{pairs(dict(others))} {name}=".strip(), []).append(spelled(value))
    return "; ".join(start + ", ".join(values) for start, values in phrases.items())
