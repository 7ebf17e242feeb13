"""How good is the gate? Corrupts each printed number in turn, and counts what validation stops by itself."""

import argparse
import csv
import io
import json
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
from beltpipe.stages.validate.examples import check_examples
from beltpipe.stages.validate.findings import Findings
from beltpipe.stages.validate.stage import Rules, check_tables, read_rules
from beltpipe.views.contents import Contents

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
    "a whole column revised by 3 %": times(REVISION),
}


def rewritten(bundle: Bundle, table: Table, column: str, values: dict[int, Decimal]) -> Bundle:
    path = table.resource["path"]
    header, *rows = csv.reader(io.StringIO(bundle.files()[path].decode()))
    for at, value in values.items():
        row, text = rows[at], cell_text(float(value))
        for name, interval in table.ranges.items():  # a range's end stands in its interval too
            if column in (f"min_{name}", f"max_{name}"):
                low, high = row[header.index(interval)].split(", ")
                ends = (low[0] + text, high) if column == f"min_{name}" else (low, text + high[-1])
                row[header.index(interval)] = ", ".join(ends)
        row[header.index(column)] = text
    text_file = io.StringIO()
    csv.writer(text_file, lineterminator="\n").writerows([header, *rows])
    return bundle.replacing({path: text_file.getvalue().encode()})


@dataclass(frozen=True)
class Trial:
    """One column. To be quick, only the tables, rules and examples that can see it are looked at."""

    whole: Bundle
    all_rules: Rules
    table: Table
    column: str

    @cached_property
    def rules(self) -> Rules:
        prefix, _, short = self.table.name.partition(".")
        is_key = self.column in self.table.primary_key or bool(self.table.ranges)
        seeing = {
            name: [
                (rule, file)
                for rule, file in rules
                if short in (rule.table, rule.join) and (is_key or self.column in rule.model_dump_json())
            ]
            for name, rules in self.all_rules.items()
            if name.startswith(prefix)
        }
        return {self.table.name: []} | {name: rules for name, rules in seeing.items() if rules}

    @cached_property
    def part(self) -> Bundle:
        prefix = self.table.name.partition(".")[0]
        names = {
            *self.rules,
            *(f"{prefix}.{rule.join}" for rules in self.rules.values() for rule, _ in rules),
        }
        kept = [
            resource
            for resource in self.whole.descriptor["resources"]
            if resource["role"] != "curve"
            and resource["name"].removesuffix(".cells") in {*names, "constants"}
        ]
        descriptor = json.dumps(self.whole.descriptor | {"resources": kept}).encode()
        return Bundle(self.whole.files() | {"datapackage.json": descriptor})

    @cached_property
    def is_in_examples(self) -> bool:
        results = (
            beltdata.calculate(case["method"], case["input"], self.whole) for case in self.whole.examples
        )
        return any(use.resource == self.table.name for result in results for use in result.used)

    def is_stopped(self, values: dict[int, Decimal], with_examples: bool) -> bool:
        """Curves are not fitted again here, so a real build may stop more than this counts."""
        findings = Findings()
        try:
            bundle = rewritten(self.part, self.table, self.column, values)
            check_tables(bundle, list(self.rules), self.rules, findings)
        except beltdata.BundleError:  # a count that is no whole number, which extraction refuses too
            return True
        if with_examples and self.is_in_examples and not findings.failures:
            check_examples(rewritten(self.whole, self.table, self.column, values), findings)
        return bool(findings.failures)

    def shown(self, values: dict[int, Decimal]) -> int:
        """How many the diff lists. A changed key could hide another, so those are tried one by one."""
        is_key = self.column in self.table.primary_key or self.is_bound
        batches = [{at: value} for at, value in values.items()] if is_key else [values]
        old, count = Contents(self.part), 0
        for batch in batches:
            changes = compare_values(
                old, Contents(rewritten(self.part, self.table, self.column, batch))
            ).changes
            count += bool(changes) if is_key else sum(change.column == self.column for change in changes)
        return count

    @property
    def is_bound(self) -> bool:
        return any(self.column in (f"min_{name}", f"max_{name}") for name in self.table.ranges)

    def counts(self) -> Counter[tuple[str, str]]:
        cells = [row[self.column] for row in self.table.rows]
        numbers = [Decimal(cell_text(cell)) if isinstance(cell, int | float) else None for cell in cells]
        is_whole = self.table.fields[self.column]["type"] == "integer"
        is_fixed = is_whole or self.is_bound or self.column in (*self.table.primary_key, *FIXED_BY_GEOMETRY)
        counts: Counter[tuple[str, str]] = Counter()
        for kind, corrupt in CORRUPTIONS.items():
            is_revision = "revised" in kind
            wrong = {at: corrupt(numbers, at) for at, number in enumerate(numbers) if number is not None}
            changed = {at: new for at, new in wrong.items() if new is not None and new != numbers[at]}
            if not changed or (is_revision and is_fixed):
                continue
            trials = [changed] if "column" in kind else [{at: new} for at, new in changed.items()]
            stopped = sum(self.is_stopped(values, not is_revision) for values in trials)
            loadable = {at: new for at, new in changed.items() if not (is_whole and new % 1)}
            counts[kind, "tried"], counts[kind, "stopped"] = len(trials), stopped
            counts[kind, "loaded"], counts[kind, "shown"] = len(loadable), self.shown(loadable)
            counts[kind, f"{self.table.name} {self.column}"] = (
                stopped if is_revision else len(trials) - stopped
            )
        return counts


def drop_verdicts(bundle: Bundle) -> Bundle:
    """Keep the examples' values alone, since a verdict that no longer holds stops no new edition."""
    examples = [
        {key: value for key, value in example.items() if key != "verdict"}
        for example in bundle.examples
        if example["expect"]
    ]
    return bundle.replacing({"examples.json": json.dumps(examples).encode()})


def try_column(workspace: Path, name: str, column: str) -> Counter[tuple[str, str]]:
    bundle = drop_verdicts(beltdata.load())
    rules = read_rules(workspace / "validation" / "rules", bundle)
    return Trial(bundle, rules, bundle.table(name), column).counts()


def printed_numbers(bundle: Bundle) -> Iterator[tuple[str, str]]:
    """Each table and column whose numbers are cells of the print."""
    for name in bundle.table_names:
        printed = {cell["column"] for cell in bundle.cells(name) if cell["row"] is not None}
        fields = bundle.table(name).fields
        yield from (
            (name, column) for column in fields if column in printed and fields[column]["type"] != "string"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workspace", type=Path, default=Path(__file__).parents[1], help="for its rules")
    parser.add_argument("--misses", action="store_true", help="list the columns where the gate errs")
    parser.add_argument("--jobs", type=int, help="processes (default: one a core)")
    arguments = parser.parse_args()
    names, columns = zip(*printed_numbers(beltdata.load()), strict=True)
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        counts = sum(pool.map(try_column, [arguments.workspace] * len(names), names, columns), Counter())
    print("| Change to a number | Tried | Stopped by validation | Shown by the diff |\n|---|---|---|---|")
    for kind in CORRUPTIONS:
        tried, stopped, loaded, shown = (
            counts[kind, what] for what in ("tried", "stopped", "loaded", "shown")
        )
        print(f"| {kind} | {tried} | {stopped / tried:.1%} | {shown} of the {loaded} that make a bundle |")
    for (kind, place), count in counts.most_common() if arguments.misses else ():
        if " " in place:
            print(f"{kind}: {place}: {count}")


if __name__ == "__main__":
    main()
