"""How good is the gate? Corrupts each printed number in turn, and counts what validation stops by itself."""

import argparse
import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path

import beltdata
from beltdata import Bundle, Table
from beltpipe.audit.values import compare_values
from beltpipe.folders import cell_text
from beltpipe.report.contents import Contents
from beltpipe.validate.examples import check_examples
from beltpipe.validate.findings import Findings
from beltpipe.validate.gate import Rules, check_tables, read_rules

REVISION = Decimal("1.03")
# These follow from counts or geometry, so no maker can revise one of them by a few per cent.
FIXED_BY_GEOMETRY = ("pitch_diameter_mm", "diameter_mm", "min_sprocket_mm", "min_backflex_mm", "min_omega_mm")
Column = Sequence[Decimal | None]


def swapped_digits(column: Column, at: int) -> Decimal | None:
    """The first two significant digits that differ, exchanged."""
    text = list(f"{column[at]:f}")
    first = next((index for index, digit in enumerate(text) if digit in "123456789"), len(text))
    places = [index for index in range(first, len(text)) if text[index].isdigit()]
    for left, right in pairwise(places):
        if text[left] != text[right]:
            text[left], text[right] = text[right], text[left]
            return Decimal("".join(text))
    return None


def times(factor: Decimal) -> Callable[[Column, int], Decimal | None]:
    return lambda column, at: (column[at] or 0) * factor


CORRUPTIONS: dict[str, Callable[[Column, int], Decimal | None]] = {
    "decimal mark shifted right": times(Decimal(10)),
    "decimal mark shifted left": times(Decimal("0.1")),
    "digits swapped": swapped_digits,
    "a neighbour's value": lambda column, at: column[at - 1 if at else 1 % len(column)],
    "one value revised by 3 %": times(REVISION),
}


@dataclass(frozen=True)
class Trial:
    bundle: Bundle
    rules: Rules
    table: Table

    def changed(self, column: str, values: dict[int, Decimal]) -> Bundle:
        path = self.table.resource["path"]
        header, *rows = csv.reader(io.StringIO(self.files[path].decode()))
        for at, value in values.items():
            row, text = rows[at], cell_text(float(value))
            for name, interval in self.table.ranges.items():  # a range's end stands in its interval too
                if column in (f"min_{name}", f"max_{name}"):
                    low, high = row[header.index(interval)].split(", ")
                    ends = (low[0] + text, high) if column == f"min_{name}" else (low, text + high[-1])
                    row[header.index(interval)] = ", ".join(ends)
            row[header.index(column)] = text
        text_file = io.StringIO()
        csv.writer(text_file, lineterminator="\n").writerows([header, *rows])
        return self.bundle.replacing({path: text_file.getvalue().encode()})

    @cached_property
    def files(self) -> dict[str, bytes]:
        return self.bundle.files()

    @cached_property
    def contents(self) -> Contents:
        return Contents(self.bundle)

    def is_stopped(self, bundle: Bundle, with_examples: bool) -> bool:
        """Curves are not fitted again here, so a real build may stop more than this counts."""
        name = self.table.name
        joined = [
            table
            for table, rules in self.rules.items()
            if any(f"{table.split('.')[0]}.{r.join}" == name for r, _ in rules)
        ]
        findings = Findings()
        try:
            check_tables(bundle, [name, *joined], self.rules, findings)
        except beltdata.BundleError:  # a count that is no whole number, which extraction refuses too
            return True
        if with_examples and not findings.failures:
            check_examples(bundle, findings)
        return bool(findings.failures)

    def outcomes(self, column: str) -> Iterator[tuple[str, bool, bool | None]]:
        """For each change to each cell: its kind, whether it is stopped, and whether the diff shows it."""
        cells = [row[column] for row in self.table.rows]
        numbers = [Decimal(cell_text(cell)) if isinstance(cell, int | float) else None for cell in cells]
        is_bound = any(column.endswith(f"_{name}") for name in self.table.ranges)
        is_revisable = self.table.fields[column]["type"] == "number" and not is_bound
        is_revisable &= column not in (*self.table.primary_key, *FIXED_BY_GEOMETRY)
        for at, number in enumerate(numbers):
            for kind, corrupt in CORRUPTIONS.items():
                wrong = None if number is None else corrupt(numbers, at)
                if wrong is not None and wrong != number and (is_revisable or "revised" not in kind):
                    bundle = self.changed(column, {at: wrong})
                    yield kind, self.is_stopped(bundle, "revised" not in kind), self.is_shown(bundle)
        if is_revisable and any(numbers):
            bundle = self.changed(column, {at: n * REVISION for at, n in enumerate(numbers) if n})
            yield "a column revised by 3 %", self.is_stopped(bundle, False), self.is_shown(bundle)

    def is_shown(self, bundle: Bundle) -> bool | None:
        try:
            bundle.table(self.table.name)
        except beltdata.BundleError:
            return None
        return bool(compare_values(self.contents, Contents(bundle)).changes)


def try_table(workspace: Path, name: str) -> Counter[tuple[str, str]]:
    bundle = beltdata.load()
    trial = Trial(bundle, read_rules(workspace / "validation" / "rules", bundle), bundle.table(name))
    printed = {cell["column"] for cell in bundle.cells(name) if cell["row"] is not None}
    counts: Counter[tuple[str, str]] = Counter()
    for column, field in trial.table.fields.items():
        if field["type"] != "string" and column in printed:
            for kind, is_stopped, is_shown in trial.outcomes(column):
                counts[kind, "tried"] += 1
                counts[kind, "stopped"] += is_stopped
                counts[kind, "loaded"] += is_shown is not None
                counts[kind, "shown"] += bool(is_shown)
                counts[kind, f"{name} {column}"] += is_stopped == ("revised" in kind)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workspace", type=Path, default=Path(__file__).parents[1], help="for its rules")
    parser.add_argument("--misses", action="store_true", help="list the columns where the gate errs")
    parser.add_argument("--jobs", type=int, help="processes (default: one a core)")
    arguments = parser.parse_args()
    names = beltdata.load().table_names
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        counts = sum(pool.map(try_table, [arguments.workspace] * len(names), names), Counter())
    print("| Change to a number | Tried | Stopped by validation | Shown by the diff |\n|---|---|---|---|")
    for kind in (*CORRUPTIONS, "a column revised by 3 %"):
        tried, stopped, loaded, shown = (
            counts[kind, what] for what in ("tried", "stopped", "loaded", "shown")
        )
        print(f"| {kind} | {tried} | {stopped / tried:.1%} | {shown} of the {loaded} that make a bundle |")
    for (kind, place), count in counts.most_common() if arguments.misses else ():
        if " " in place:
            print(f"{kind}: {place}: {count}")


if __name__ == "__main__":
    main()
