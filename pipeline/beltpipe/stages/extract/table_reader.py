"""One table of an edition: its printed tables found, read and checked, with every fault told once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from beltpipe.failures import Failure
from beltpipe.specs.settled import Settled
from beltpipe.specs.tables import Scalar, TableSpec, part_name
from beltpipe.stages.extract.doubts import (
    find_cell_doubts,
    find_misread_headings,
    find_other_decided_cells,
    find_table_doubts,
    settled_record,
)
from beltpipe.stages.extract.records import Record, count_entries, has_values
from beltpipe.stages.extract.resource import key_text
from beltpipe.stages.extract.rows.part_reader import PartReader, ReadPart, merge_repeats, set_reprints_aside
from beltpipe.stages.extract.sources.document import SourceCell, join_cells, list_filled, row_words
from beltpipe.stages.extract.table_failures import TableFailures
from beltpipe.stages.extract.units import find_unit_conflicts


@dataclass
class TableReader:
    part_reader: PartReader
    explain: TableFailures
    decisions: Settled
    dropped: Sequence[str]
    supplied: Sequence[Record]
    parts: list[ReadPart] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    settled: list[dict[str, Any]] = field(default_factory=list)

    @property
    def _spec(self) -> TableSpec:
        return self.explain.spec

    def read(self) -> list[Failure]:
        """Read the table and return its failures. A missing or ambiguous one is told alone."""
        self._read_parts()
        if not self._find_missing_parts():
            return self._check()
        with self.part_reader.search.source.every_page() as has_more:
            if has_more:
                self._read_parts()
            return self._check()

    def _check(self) -> list[Failure]:
        return self._check_parts() or self._check_cells() or self._check_repeated_keys()

    def remarks(self) -> list[str]:
        """What does not stop the build, but should be looked at."""
        name, cells = self.part_reader.name, self.part_reader.search.reader
        used = (read.part.rows for read in self.parts if read.state == "used")
        conflicts = dict.fromkeys(
            own for rows in used for own in find_unit_conflicts(rows, self._spec, cells)
        )
        strays = self.part_reader.corrections.strays(name, self.records) if self.records else []
        return [
            *(f"{name}: {conflict}. No value is converted: check tables.toml" for conflict in conflicts),
            *(f"{name}: no row has the key of erratum {own.id}" for own in strays if not own.edition),
            *self.explain.left_out(self.parts),
            *self.explain.columns_left_out(self._unread_columns()),
        ]

    def _read_parts(self) -> None:
        spec = self._spec
        covered = [part for part in spec.parts if any(has_values(record, part) for record in self.supplied)]
        self.parts = [] if self.supplied and len(covered) == len(spec.parts) else self.part_reader.read_all()
        for part in self.parts if covered else ():
            rest = [record for record in part.records if not any(has_values(record, own) for own in covered)]
            if part.records and not rest:
                part.state, part.why = "passed over", "a supplied table takes its place"
            part.records = rest
        self._rivals = set_reprints_aside(self.parts, spec)
        self.records = [record for part in self.parts if part.state == "used" for record in part.records]
        self.records += self.supplied

    def _find_missing_parts(self) -> list[tuple[dict[str, Scalar], int]]:
        """Each expected part that has too few rows, and how many it has."""
        parts = [
            p for p in self._spec.parts or [{}] if part_name(self.part_reader.name, p) not in self.dropped
        ]
        counts = []
        for part in parts:
            having = (record for record in self.records if has_values(record, part))
            counts.append((part, len(list(islice(having, self._spec.min_rows)))))
        return [(part, count) for part, count in counts if count < self._spec.min_rows]

    def _check_parts(self) -> list[Failure]:
        search, name, explain = self.part_reader.search, self.part_reader.name, self.explain
        doubted = []
        for doubt in find_table_doubts(self.parts, search.captions(name)):
            if decision := doubt.decision_in(self.decisions, explain.sha256):
                self.settled.append(settled_record(decision, doubt.seen))
            else:
                doubted.append(doubt)
        failures = list(map(explain.doubted_table, doubted))
        if misread := find_misread_headings(self.parts, self._spec):
            return [*map(explain.doubted_cell, misread), *failures]
        if absent := self._find_missing_parts():
            return [
                explain.not_found(absent, self.parts, search.blocks(name), search.reader.wordings),
                *failures,
            ]
        names = {doubt.piece.name for doubt in doubted}
        failures += explain.twice([pair for pair in self._rivals if pair.later.part.name not in names])
        is_boxed = any(hint.action == "take" for hint in self.part_reader.hint.parts)
        # What begins just as a part that was read is no look-alike.
        corners = {
            _corner_words(part) for part in self.parts if part.state == "used" and not self._spec.headerless
        }
        unread = [
            p
            for p in self.parts
            if p.state == "near miss" and (_corner_words(p) in corners or p.is_chosen or is_boxed)
        ]
        used = [read for read in self.parts if read.state == "used"]
        failures += [explain.lost_rows(read) for read in used if read.lost_rows]
        if self._spec.skip_columns is not None:
            failures += map(explain.unread_column, self._unread_columns())
        return failures + explain.not_read(unread)

    def _unread_columns(self) -> list[list[SourceCell]]:
        """The headings of the printed columns that this spec neither reads nor skips, each once."""
        search, skipped = self.part_reader.search, self._spec.skip_columns or []
        if self._spec.skip_columns is None:  # another spec may read the rest of the same table
            alike = (spec for spec in search.specs.values() if spec.begins == self._spec.begins)
            skipped = [words for spec in alike for column in spec.columns.values() for words in column.header]
        columns = (cells for read in self.parts if read.state == "used" for cells in read.unread_columns)
        unread = {join_cells(cells).text: cells for cells in columns}
        return [cells for text, cells in unread.items() if not search.reader.wordings.found(skipped, text)]

    def _check_cells(self) -> list[Failure]:
        explain, doubted = self.explain, []
        count_entries(self.records, self._spec)
        outdated = list(self.part_reader.corrections.mend_values(self.part_reader.name, self.records))
        for cell in find_cell_doubts(self.parts, self._spec):
            if cell.spot.decision:
                key = key_text(cell.record, self._spec) if cell.record else ""
                self.settled.append(settled_record(cell.spot.decision, cell.doubt.seen, key, cell.column))
            else:
                doubted.append(cell)
        others = find_other_decided_cells(self.parts, self._spec)
        self.settled += [settled_record(cell.decision, cell.doubts) for cell in others if cell.decision]
        strays = self.part_reader.corrections.strays(self.part_reader.name, self.records)
        told = {cell.spot for cell in doubted}
        unread = {
            entry.spot: (record, column)
            for record in self.records
            for column, entry in reversed(record.items())
            if entry.expected and told.isdisjoint(entry.spot.members or [entry.spot])
        }
        return [
            *map(explain.doubted_cell, doubted),
            *(
                explain.third_value(e, record)
                for e, record in outdated
                if record[str(e.column)].spot not in told
            ),
            *explain.unreadable(list(unread.values())),
            *(explain.stray(own, self.records) for own in strays if own.edition and not (doubted or unread)),
        ]

    def _check_repeated_keys(self) -> list[Failure]:
        self.records, clashes = merge_repeats(self.records, self._spec)
        return self.explain.clashes(clashes)


def _corner_words(read: ReadPart) -> str:
    return row_words(list_filled(read.part.rows[0])[:2])
