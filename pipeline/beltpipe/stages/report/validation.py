"""What validation found, from `reports/validation.json`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from beltpipe.views.contents import Record
from beltpipe.views.document import Block, Cell, Figure, Gallery, Paragraph, Row, Table, graded
from beltpipe.views.evidence import count_evidence
from beltpipe.views.spelling import counted, pairs, percent, spelled

_KINDS = {"schema": "Schemas", "rule": "Rules", "curve": "Curve checks", "zones": "Zone checks"}
_NO_EVIDENCE = {
    "circular": "the expected value was an input, or the data was made from it",
    "computed": "the catalogue prints no example, and the expected value was computed from its formulas",
}


def verdict(found: Record) -> Paragraph:
    if found["ok"]:
        return Paragraph("Validation passed.", "good")
    return Paragraph(
        f"Validation failed: {counted(len(found['failures']), 'failure')}. This cannot be published.", "bad"
    )


def _passed(ok: bool, failed: str = "failed") -> Cell:
    return Cell("passed", tone="good") if ok else Cell(failed, tone="bad")


def failure_blocks(found: Record, root: Path) -> Iterator[Block]:
    failures = found["failures"]
    yield Table(("Rule", "Failure"), [[failure["rule"], failure["message"]] for failure in failures])
    yield Gallery(
        [
            Figure(
                f"{failure['resource']} {failure['key']} {failure['column']}, page {failure['page']}",
                png=(root / failure["picture"]).read_bytes(),
                notes=[failure["message"]],
            )
            for failure in failures
            if failure.get("picture") and (root / failure["picture"]).is_file()
        ]
    )


def tally(found: Record) -> Table:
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
            [kind, evidence, str(len(members)), str(checked), _passed(not failed, f"{failed} failed")]
        )
    return Table(("What", "Evidence", "Count", "Values checked", "Result"), rows)


def tally_by_catalogue(found: Record, catalogues: Iterable[str]) -> Table:
    rows = [[name, *map(str, count_evidence(found, name))] for name in catalogues]
    return Table(("Catalogue", "Checks", "Printed worked examples", "Computed cases (no evidence)"), rows)


def untried_table(found: Record) -> Table:
    rows = [[Cell(each["description"], each["resource"]), each["why"]] for each in found["untried"]]
    return Table(("Not counted as passing", "Why"), rows)


def example_blocks(found: Record, evidence: str) -> Iterator[Block]:
    values = [value for value in found["examples"] if value["evidence"] == evidence]
    if values and evidence in _NO_EVIDENCE:
        why = f"Here {_NO_EVIDENCE[evidence]}, so a match proves nothing about the data."
        yield Paragraph(f"{why} These check the arithmetic only.")
    for name, method in dict.fromkeys((value["example"], value["method"]) for value in values):
        rows = [_example_row(value) for value in values if value["example"] == name]
        header = ("Result", "Expected", "Ours", "Difference", "Tolerance", "Why that tolerance", "")
        yield Table(header, rows, f"{name} ({method})")


def _example_row(value: Record) -> Row:
    expected, actual = value["expected"], value["actual"]
    has_share = all(type(number) in (int, float) for number in (expected, actual)) and expected
    return [
        value["result"],
        spelled(expected),
        spelled(actual, 5),
        percent(round(100 * (actual - expected) / abs(expected), 2)) if has_share else "–",
        f"{spelled(value['tolerance_pct'])} %",
        value["reason"],
        _passed(value["ok"]),
    ]


def check_tables(found: Record) -> Iterator[Table]:
    """Failed checks come first. Schemas and curve checks are much alike, so those that passed share lines."""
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
            standing = Cell(evidence, tone="warn" if evidence == "circular" else "")
            rows.append(
                [
                    Cell(description, resources),
                    standing,
                    str(checked),
                    _passed(not failed, f"{failed} failed"),
                ]
            )
        yield Table(("Check", "Evidence", "Checked", "Result"), rows, caption)


def unchecked_table(found: Record, with_members: bool) -> Table:
    unchecked = found["unchecked_curves"]
    rows: list[Row] = []
    for (name, grade), count in Counter((member["curve"], member["grade"]) for member in unchecked).items():
        members = [
            member["parameters"]
            for member in unchecked
            if (member["curve"], member["grade"]) == (name, grade)
        ]
        rows.append([name, graded(grade), Cell(str(count), _listed(members) if with_members else "")])
    return Table(("Curve", "Grade", "Members"), rows)


def _listed(members: list[Record]) -> str:
    """Members that differ only in their last number share a phrase: `kind=a wrap_deg=90, 120`."""
    phrases: dict[str, list[str]] = {}
    for parameters in filter(None, members):
        *others, (name, value) = sorted(parameters.items(), key=lambda item: not isinstance(item[1], str))
        phrases.setdefault(f"{pairs(dict(others))} {name}=".strip(), []).append(spelled(value))
    return "; ".join(start + ", ".join(values) for start, values in phrases.items())
