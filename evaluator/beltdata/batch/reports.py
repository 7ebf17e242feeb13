"""A batch's results as JSON or CSV. Each report takes a row at a time, and holds none in memory."""

import json
import pickle
from collections.abc import Iterator, Mapping
from typing import IO, Any

from beltdata.batch.cases import CaseOutcome, Cases
from beltdata.calc.result import failure_details
from beltdata.text.delimited import write_csv
from beltdata.text.numbers import PROBABLY_COMMA

_VERDICT_COLUMNS = ("ok", "grade", "failed", "warnings", "error", "bundle", "verdict", "review")


class JsonReport:
    """One object. The summary follows the cases, since it is known only then."""

    def __init__(self, cases: Cases, output: IO[str], between: str = "") -> None:
        self._labels, self._output, self._between, self._comma = cases.labels, output, between, ""
        output.write(f'{{"method": {json.dumps(cases.method.name)}, "cases": [')

    def add(self, row: CaseOutcome) -> None:
        case: dict[str, Any] = row.result.to_dict() if row.result else {"error": str(row.error)}
        if row.error:
            case["field"] = row.error.field
        case["line"] = row.line
        case |= {f"label_{c}" if c in case else c: row.cells[c] for c in self._labels}
        self._output.write(self._comma + self._between + json.dumps(case, allow_nan=False))
        self._comma = ","

    def finish(self, summary: Mapping[str, Any]) -> None:
        self._output.write(f"{self._between}], {json.dumps(summary)[1:]}\n")


class CsvReport:
    """A column for each result that any row has. So the rows wait in `spool` until the last is known.

    `like_input` keeps the file's own columns, separator and decimal mark, and adds the results.
    """

    def __init__(self, cases: Cases, output: IO[str], spool: IO[bytes], like_input: bool) -> None:
        self._cases, self._output, self._spool, self._like_input = cases, output, spool, like_input
        self._kept = list(cases.headings) if like_input else cases.labels
        self._present: set[str] = set()
        self._count = 0
        mark = cases.decimal_mark or cases.delimiter.replace(",", ".")
        self._mark = "," if like_input and mark in (",", PROBABLY_COMMA) else "."

    def add(self, row: CaseOutcome) -> None:
        results = row.result.results if row.result else {}
        self._present.update(results)
        values = {name: self._format_cell(value) for name, value in results.items()}
        pickle.dump((row.line, [row.cells[c] for c in self._kept], _verdict_cells(row), values), self._spool)
        self._count += 1

    def finish(self, summary: Mapping[str, Any]) -> None:
        delimiter = self._cases.delimiter if self._like_input else ","
        names = [name for name in self._cases.method.result.steps if name in self._present]
        write_csv(
            self._output,
            self._rows_like_input(names) if self._like_input else self._plain_rows(names),
            delimiter,
        )

    def _plain_rows(self, names: list[str]) -> Iterator[list[object]]:
        own = [f"design_{column}" if column in names else column for column in _VERDICT_COLUMNS]
        labels = [f"label_{c}" if c in (*names, *own, "line") else c for c in self._kept]
        yield ["line", *labels, *own[:2], *names, *own[2:]]
        for line, kept, verdict, values in self._read_spool():
            cells = [*map(verdict.get, _VERDICT_COLUMNS)]
            yield [line, *kept, *cells[:2], *map(values.get, names), *cells[2:]]

    def _rows_like_input(self, names: list[str]) -> Iterator[list[object]]:
        first, last = ("verdict", "ok", "grade"), ("failed", "review", "warnings", "error", "bundle")
        taken = {*self._kept, *(each.name for each in self._cases.inputs.values())}
        yield [
            *self._cases.headings.values(),
            *(f"design_{column}" if column in taken else column for column in first),
            *(f"result_{name}" if name in taken or name in _VERDICT_COLUMNS else name for name in names),
            *(f"design_{column}" if column in taken else column for column in last),
        ]
        for _, kept, verdict, values in self._read_spool():
            yield [*kept, *map(verdict.get, first), *map(values.get, names), *map(verdict.get, last)]

    def _read_spool(self) -> Iterator[Any]:
        self._spool.seek(0)
        return (pickle.load(self._spool) for _ in range(self._count))

    def _format_cell(self, value: object) -> object:
        if isinstance(value, tuple):
            return "; ".join(str(self._format_cell(each)) for each in value)
        if isinstance(value, float) and self._mark != ".":
            return repr(value).replace(".", self._mark)
        return str(value).lower() if isinstance(value, bool) else value


def _verdict_cells(row: CaseOutcome) -> dict[str, str]:
    if not (result := row.result):
        return {"ok": "false", "error": str(row.error)}
    return {
        "ok": str(result.ok).lower(),
        "verdict": result.verdict,
        "grade": result.grade.value,
        "failed": failure_details(result),
        "review": " ".join(result.review),
        "warnings": " ".join(result.warnings),
        "bundle": result.bundle_version or result.bundle_digest,
    }
