"""Runs a batch from its file to its reports, with progress."""

import sys
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack
from io import TextIOWrapper
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from beltdata.batch.cases import CaseOutcome, Cases, open_cases
from beltdata.batch.reports import CsvReport, JsonReport
from beltdata.bundle import Bundle
from beltdata.calc.method import Method
from beltdata.calc.result import Result
from beltdata.console import FAILURES, Outcome, failed, progress
from beltdata.text.files import writing_whole

ROWS_BETWEEN_PROGRESS = 5000
SPOOLED_IN_MEMORY_BYTES = 4 * 2**20


class Batch(NamedTuple):
    """What was asked for. `output` is a file; `prints_json` is for standard output."""

    path: str
    encoding: str | None = None
    labels: Collection[str] = ()
    output: str | None = None
    prints_json: bool = False
    like_input: bool = False


def run_batch(
    method: Method[..., Result], batch: Batch, shared: Mapping[str, Any], bundle: Bundle
) -> Outcome:
    """`shared` holds inputs for the rows that leave them empty."""
    printed = None
    try:
        with (
            open_cases(method, batch.path, batch.encoding, batch.labels) as (cases, remark),
            ExitStack() as stack,
        ):
            if remark:
                progress(remark)
            written = _open_report(cases, batch, stack)
            printed = JsonReport(cases, sys.stdout) if batch.prints_json else None
            reports = [report for report in (written, printed) if report]
            tally = _report_rows(cases.calculate_rows(shared, bundle), reports, cases.count)
            status = 2 if tally["error"] else int(bool(tally["fail"]))
            summary = {"ok": not status, "counts": dict(tally)}
            if written:
                written.finish(summary)
    except FAILURES as error:
        if printed is None or isinstance(error, BrokenPipeError):
            raise
        outcome = failed("beltdata", error)  # standard output still gets one whole object
        summary, status = dict(outcome.data), outcome.status
    else:
        progress(f"Cases: {', '.join(f'{count} {verdict}' for verdict, count in tally.items() if count)}.")
        if batch.output:
            progress(f"Wrote {batch.output}")
    if printed:
        printed.finish(summary)
    return Outcome(summary, "", status, is_printed=True)


def _open_report(cases: Cases, batch: Batch, stack: ExitStack) -> CsvReport | JsonReport | None:
    output: IO[str] = sys.stdout
    if batch.output:
        is_json = batch.output.lower().endswith(".json")
        # A spreadsheet knows UTF-8 by its mark, and otherwise takes a file for its own code page.
        is_marked = batch.like_input and not is_json and cases.encoding != "utf-8"
        file = stack.enter_context(writing_whole(batch.output))
        output = stack.enter_context(TextIOWrapper(file, "utf-8-sig" if is_marked else "utf-8", newline=""))
        if is_json:
            return JsonReport(cases, output, between="\n")
    elif batch.prints_json:
        return None
    spool = stack.enter_context(SpooledTemporaryFile(SPOOLED_IN_MEMORY_BYTES))  # noqa: SIM115
    return CsvReport(cases, output, spool, batch.like_input)


def _report_rows(
    rows: Iterator[CaseOutcome], reports: Sequence[CsvReport | JsonReport], count: int
) -> Counter[str]:
    tally = Counter(dict.fromkeys(("pass", "review", "fail", "error"), 0))
    for done, row in enumerate(rows, 1):
        tally[row.result.verdict if row.result else "error"] += 1
        if row.error:
            progress(str(row.error))
        for report in reports:
            report.add(row)
        if done % ROWS_BETWEEN_PROGRESS == 0:
            progress(f"{done} of {count} cases")
    return tally
