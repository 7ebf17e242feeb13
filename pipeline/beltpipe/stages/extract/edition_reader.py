"""All of one edition's tables: from its document, from supplied files, or carried over."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.paths import Edition
from beltpipe.specs.edition import TableHint, decimal_mark, load_edition
from beltpipe.specs.errata import load_errata
from beltpipe.specs.extracted import ExtractedTable
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.tables import TableSpec, load_tables
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.complaints import Complaints
from beltpipe.stages.extract.corrections import Corrections
from beltpipe.stages.extract.finder import Finder
from beltpipe.stages.extract.layout.gather import (
    Gathered,
    absent_parts,
    gather,
    home_of,
    merge_repeats,
    part_name,
    printed_twice,
)
from beltpipe.stages.extract.overrides import find_overrides, read_override
from beltpipe.stages.extract.records import Record, count_entries, has_values
from beltpipe.stages.extract.resource import tidy_table
from beltpipe.stages.extract.sources.opening import open_source, sha256_of


@dataclass(frozen=True)
class Attempt:
    """One way's reading of one table."""

    records: list[Record]
    failures: list[Failure]
    rows_seen: int
    errata: set[str]


@dataclass
class EditionReader:
    edition: Edition
    failures: list[Failure] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.specs, self.hints = load_tables(self.edition), load_edition(self.edition)
        self.wordings = Wordings(self.specs.wordings, self.hints.wordings)
        self.cells = CellReader(decimal_mark(self.edition), self.wordings, self.specs.states)
        self.corrections = Corrections(load_errata(self.edition))
        self.overrides = find_overrides(self.edition)
        self.record, self.document = open_source(self.edition)
        self._finder = Finder(self.document, self.specs.tables, self.cells)
        self._check_references()

    def _check_references(self) -> None:
        tables, hint_file = self.specs.tables, self.edition.folder / "edition.toml"
        parts = [part_name(name, part) for name, spec in tables.items() for part in [{}, *spec.parts]]
        check_names(hint_file, "table", self.hints.tables, tables)
        check_names(hint_file, "table or part", self.hints.dropped, parts)
        for name, path in self.overrides.items():
            check_names(path, "table", [name], tables)
        for erratum in (erratum for erratum in self.corrections.errata if erratum.table):
            check_names(self.edition.errata, "table", [str(erratum.table)], tables)
            named = [*erratum.key, *filter(None, [erratum.column])]
            check_names(
                self.edition.errata, f"column of {erratum.table}", named, tables[str(erratum.table)].columns
            )

    def tables(self, names: Iterable[str]) -> dict[str, ExtractedTable]:
        read = {name: self._table(name) for name in names if name not in self.hints.dropped}
        return {name: table for name, table in read.items() if table}

    def _table(self, name: str) -> ExtractedTable | None:
        if name in self.hints.carry_over:
            return self._carried(name, self.hints.carry_over[name])
        spec = self.specs.tables[name]
        attempt = self._best_attempt(name, spec)
        self.failures += attempt.failures
        if attempt.failures:
            return None
        self.corrections.applied |= attempt.errata
        path = self.overrides.get(name)
        files = {"override": {"document": f"tables/{path.name}", "sha256": sha256_of(path)}} if path else {}
        notes = {erratum.id: erratum.proof for erratum in self.corrections.errata}
        return tidy_table(self.edition, name, spec, attempt.records, files, notes)

    def _best_attempt(self, name: str, spec: TableSpec) -> Attempt:
        """The first way of finding the table that reads without fault, or else the one that got farthest.

        A later way must find as many rows and digits as an earlier one, lest it pass by losing a row.
        """
        supplied = self._supplied(name, spec)
        covered = [part for part in spec.parts if any(has_values(record, part) for record in supplied)]
        if supplied and len(covered) == len(spec.parts):
            return self._check(name, spec, Gathered(supplied), self.corrections)
        hint = self.hints.tables.get(name, TableHint())
        attempts: list[Attempt] = []
        most_digits = 0
        for segments, surroundings in self._finder.ways(name):
            corrections = Corrections(self.corrections.errata)
            found = gather(name, spec, segments, surroundings, self.cells, corrections, hint)
            rest = [record for record in found.records if not any(has_values(record, p) for p in covered)]
            attempt = self._check(name, spec, replace(found, records=[*rest, *supplied]), corrections)
            digits = sum(segment.digit_count for segment in segments)
            is_whole = digits >= most_digits and all(attempt.rows_seen >= a.rows_seen for a in attempts)
            if is_whole and not attempt.failures:
                return attempt
            most_digits = max(most_digits, digits)
            attempts.append(attempt)
        return max((attempt for attempt in attempts if attempt.failures), key=lambda a: a.rows_seen)

    def _supplied(self, name: str, spec: TableSpec) -> list[Record]:
        if name not in self.overrides:
            return []
        supplied = read_override(self.overrides[name], name, spec, self.cells, self.corrections)
        self.remarks.append(f"{name}: {len(supplied)} rows supplied in tables/{self.overrides[name].name}")
        return supplied

    def _absent(
        self, name: str, spec: TableSpec, gathered: Gathered
    ) -> list[tuple[dict[str, int | float | str], int]]:
        absent = absent_parts(spec, gathered.records)
        return [(part, count) for part, count in absent if part_name(name, part) not in self.hints.dropped]

    def _check(self, name: str, spec: TableSpec, gathered: Gathered, corrections: Corrections) -> Attempt:
        complaints, records = Complaints(self.edition, name, spec), gathered.records
        # A piece that gave no row holds at least one.
        unplaced = gathered.doubts.keys() - {home_of(record, spec) for record in records}
        attempt = Attempt([], [], len(records) + len(unplaced), corrections.applied)
        if absent := self._absent(name, spec, gathered):
            sheets = self.document.sheets()
            failures = [complaints.not_found(*part, gathered.near_misses, sheets) for part in absent]
        else:
            failures = [complaints.twice(*pair) for pair in printed_twice(records, spec)]
            failures += [complaints.in_doubt(*doubt) for doubt in gathered.doubts.items()]
        if failures:
            return replace(attempt, failures=failures)
        count_entries(records, spec)
        failures = [complaints.third_value(*outdated) for outdated in corrections.mend_values(name, records)]
        unread = {
            r.spot: (record, column) for record in records for column, r in record.items() if r.expected
        }
        failures += [complaints.unreadable(*cell) for cell in unread.values()]
        if failures:
            return replace(attempt, failures=failures)
        records, clashes = merge_repeats(records, spec)
        return replace(attempt, records=records, failures=[complaints.clash(*pair) for pair in clashes])

    def _carried(self, name: str, label: str) -> ExtractedTable | None:
        older = replace(self.edition, label=label)
        if not older.folder.is_dir() or name in load_edition(older).carry_over:
            raise InputError(
                f"{self.edition.folder / 'edition.toml'}: {name} cannot be carried over from {label!r}. "
                "Name an edition that has a folder here and that prints the table itself."
            )
        reading = EditionReader(older)
        table = reading.tables([name]).get(name)
        self.failures += reading.failures
        self.corrections.applied |= reading.corrections.applied
        if table:
            record = reading.record
            table.resource["carried_over_from"] = label
            for place, cell in table.cells.items():
                own = replace(cell, document=record.document, sha256=record.sha256)
                table.cells[place] = cell if cell.document else own
            self.remarks.append(f"{name}: carried over from edition {label}")
        return table


def check_names(path: Path, kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    choices = list(known)
    for name in names:
        if name not in choices:
            nearest = difflib.get_close_matches(name, choices, n=3, cutoff=0)
            raise InputError(f"{path}: there is no {kind} {name!r}. The nearest are: {', '.join(nearest)}.")
