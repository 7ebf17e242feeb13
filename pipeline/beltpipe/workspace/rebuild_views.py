"""Present the outcome of a rebuild as a report."""

from collections import Counter
from collections.abc import Iterator
from typing import get_args

from beltpipe.audit.reproduction import State
from beltpipe.views.document import Block, Paragraph, Report, ReportTable, make_sections
from beltpipe.views.spelling import counted
from beltpipe.workspace.code_stamp import hash_code
from beltpipe.workspace.rebuild import AbsentFile, Rebuild

BRIEF_ROWS = 40


def report_rebuild(name: str, result: Rebuild) -> Report:
    counts = Counter((finding.kind, finding.state) for finding in result.findings)
    kinds = sorted({kind for kind, _ in counts})
    states = [state for state in get_args(State) if any(counts[kind, state] for kind in kinds)]
    tally = [[kind, *(str(counts[kind, state]) for state in states)] for kind in kinds]
    differences = [[each.name, difference] for each in result.findings for difference in each.differences]
    new = [[each.name, each.kind] for each in result.findings if each.state == "new"]
    body = make_sections(
        ("Not at hand", [Paragraph(_describe_absence(file), "warn") for file in result.absent]),
        ("Failures", [Paragraph(failure.message, "bad") for failure in result.failures]),
        ("Differences", [ReportTable(("Resource", "Difference"), differences, brief_rows=BRIEF_ROWS)]),
        ("Rebuilt, but not in the release", [ReportTable(("Resource", "Kind"), new, brief_rows=BRIEF_ROWS)]),
    )
    opening: list[Block] = [
        _state_verdict(result),
        *_list_caveats(result),
        ReportTable(("Kind", *states), tally),
    ]
    return Report(f"Rebuild of {name}", opening, body)


def _state_verdict(result: Rebuild) -> Paragraph:
    states = Counter(finding.state for finding in result.findings)
    if states["differs"]:
        return Paragraph(
            f"It is not the same: {counted(states['differs'], 'resource')} came out otherwise.", "bad"
        )
    if not states["same"]:
        return Paragraph("Nothing could be checked.", "bad")
    if states["not checked"]:
        return Paragraph("Only a part could be checked. There, every value and curve is the same.", "warn")
    if result.failures:
        return Paragraph("Every value and curve is the same, but they fail validation.", "bad")
    if result.is_identical:
        return Paragraph("It is the same, byte for byte.", "good")
    return Paragraph("Every value and curve of the release is the same, though its bytes are not.", "good")


def _list_caveats(result: Rebuild) -> Iterator[Paragraph]:
    if result.built_with is None:
        yield Paragraph(
            "This release records its documents, but not its specs or its code, so today's specs and hints "
            "stood in. A difference may come from them."
        )
    elif result.built_with.get("sha256") != hash_code():
        yield Paragraph(f"It was built by other code than this: beltdata {result.built_with.get('version')}.")


def _describe_absence(file: AbsentFile) -> str:
    if not file.sha256:
        return (
            f"{file.catalogue} is not checked: there is no {file.path}. Run this in the release's workspace."
        )
    return (
        f"{file.catalogue} is not checked: its document {file.path} (SHA-256 {file.sha256}) is not at hand. "
        "Fetch it with `dvc pull`, or from git's history, or give a copy with --documents."
    )
