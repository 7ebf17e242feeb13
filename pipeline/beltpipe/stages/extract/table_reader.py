"""One table of an edition: its printed tables found, read and checked, with every fault told once."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from beltpipe.failures import Failure
from beltpipe.paths import Edition
from beltpipe.specs.settled import Settled
from beltpipe.specs.tables import Scalar, part_name
from beltpipe.stages.extract import doubts
from beltpipe.stages.extract.records import Record, count_entries, has_values
from beltpipe.stages.extract.resource import key_text
from beltpipe.stages.extract.rows.part_reader import PartReader, ReadPart, merge_repeats, set_reprints_aside
from beltpipe.stages.extract.sources.document import SourceCell, join_cells, list_filled, quoted, row_words
from beltpipe.stages.extract.table_failures import TableFailures


@dataclass
class TableReader:
    part_reader: PartReader
    edition: Edition
    sha256: str = ""  # of its document
    decisions: Settled = field(default_factory=Settled)
    dropped: Sequence[str] = ()
    supplied: Sequence[Record] = ()
    parts: list[ReadPart] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    settled: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.name, self.spec = self.part_reader.name, self.part_reader.spec
        self.search, self._errata = self.part_reader.search, self.part_reader.corrections
        self._explain = TableFailures(self.edition, self.sha256, self.name, self.spec)

    def read(self) -> list[Failure]:
        """Read the table and return its failures. A missing or ambiguous one is told alone."""
        self._read_parts()
        with self.search.source.every_page() if self._find_missing_parts() else nullcontext() as has_more:
            if has_more:
                self._read_parts()
            return self._check_parts() or self._check_cells() or self._check_repeated_keys()

    def remarks(self) -> list[str]:
        """What does not stop the build, but should be looked at."""
        conflicts = dict.fromkeys(own for read in self._used for own in read.unit_conflicts)
        strays = self._errata.strays(self.name, self.records) if self.records else []
        said = [f"{conflict}. No value is converted: check tables.toml" for conflict in conflicts]
        said += [f"no row has the key of erratum {own.id}" for own in strays if not own.edition]
        said += self._explain.left_out(self.parts)
        if columns := ", ".join(quoted([join_cells(own)]) for own in self._find_unread_columns()):
            said.append(f"these printed columns are not read: {columns}")
        if idle := ", ".join(f'"{name}"' for name in self.part_reader.idle_ignores):
            said.append(f"`ignore` in edition.toml has no effect on {idle}, which is no printed table of it")
        return [f"{self.name}: {remark}" for remark in said]

    @property
    def _used(self) -> list[ReadPart]:
        return [read for read in self.parts if read.state == "used"]

    def _read_parts(self) -> None:
        spec = self.spec
        covered = [part for part in spec.parts if any(has_values(record, part) for record in self.supplied)]
        self.parts = [] if self.supplied and len(covered) == len(spec.parts) else self.part_reader.read_all()
        for part in self.parts if covered else ():
            rest = [record for record in part.records if not any(has_values(record, own) for own in covered)]
            if part.records and not rest:
                part.state, part.why = "passed over", "a supplied table takes its place"
            part.records = rest
        self._rivals = set_reprints_aside(self.parts, spec)
        self.records = [*(record for read in self._used for record in read.records), *self.supplied]

    def _find_missing_parts(self) -> list[tuple[dict[str, Scalar], int]]:
        """Each expected part that has too few rows, and how many it has."""
        counts = []
        for part in (own for own in self.spec.parts or [{}] if part_name(self.name, own) not in self.dropped):
            having = (record for record in self.records if has_values(record, part))
            counts.append((part, len(list(islice(having, self.spec.min_rows)))))
        return [(part, count) for part, count in counts if count < self.spec.min_rows]

    def _check_parts(self) -> list[Failure]:
        search, explain, doubted = self.search, self._explain, []
        for table in doubts.find_table_doubts(self.parts, search.captions(self.name)):
            if table.doubt and (decision := self.decisions.find(self.sha256, table.doubt)):
                self.settled.append(doubts.settled_record(decision, table.seen))
            else:
                doubted.append(table)
        failures = list(map(explain.doubted_table, doubted))
        if misread := doubts.find_misread_headings(self.parts, self.spec):
            return [*map(explain.doubted_cell, misread), *failures]
        if absent := self._find_missing_parts():
            return [explain.not_found(absent, self.parts, search), *failures]
        names = {table.piece.name for table in doubted}
        failures += explain.twice([pair for pair in self._rivals if pair.later.part.name not in names])
        failures += [explain.lost_rows(read) for read in self._used if read.lost_rows]
        if self.spec.skip_columns is not None:
            failures += map(explain.unread_column, self._find_unread_columns())
        is_boxed = any(hint.action == "take" for hint in self.part_reader.hint.parts)
        # What begins just as a part that was read is no look-alike.
        corners = () if self.spec.headerless else set(map(_corner_words, self._used))
        missed = (read for read in self.parts if read.state == "near miss")
        unread = [read for read in missed if is_boxed or read.is_chosen or _corner_words(read) in corners]
        return failures + explain.not_read(unread)

    def _find_unread_columns(self) -> list[list[SourceCell]]:
        """The headings of the printed columns that this spec neither reads nor skips, each once."""
        search, skipped = self.search, self.spec.skip_columns
        if skipped is None:  # another spec may read the rest of the same table
            alike = (spec for spec in search.specs.values() if spec.begins == self.spec.begins)
            skipped = [words for spec in alike for column in spec.columns.values() for words in column.header]
        unread = {join_cells(cells).text: cells for read in self._used for cells in read.unread_columns}
        return [cells for text, cells in unread.items() if not search.reader.wordings.found(skipped, text)]

    def _check_cells(self) -> list[Failure]:
        explain, doubted = self._explain, []
        count_entries(self.records, self.spec)
        outdated = list(self._errata.mend_values(self.name, self.records))
        for cell in doubts.find_cell_doubts(self.parts, self.spec):
            if decision := cell.spot.decision:
                key = key_text(cell.record, self.spec) if cell.record else ""
                self.settled.append(doubts.settled_record(decision, cell.doubt.seen, key, cell.column))
            else:
                doubted.append(cell)
        others = doubts.find_other_decided_cells(self.parts, self.spec)
        self.settled += [doubts.settled_record(own.decision, own.doubts) for own in others if own.decision]
        told = {cell.spot for cell in doubted}
        unread = {
            entry.spot: (record, column)
            for record in self.records
            for column, entry in reversed(record.items())
            if entry.expected and told.isdisjoint(entry.spot.members or [entry.spot])
        }
        strays = () if doubted or unread else self._errata.strays(self.name, self.records)
        return [
            *map(explain.doubted_cell, doubted),
            *(explain.third_value(e, row) for e, row in outdated if row[str(e.column)].spot not in told),
            *explain.unreadable(list(unread.values())),
            *(explain.stray(own, self.records) for own in strays if own.edition),
        ]

    def _check_repeated_keys(self) -> list[Failure]:
        self.records, clashes = merge_repeats(self.records, self.spec)
        return self._explain.clashes(clashes)


def _corner_words(read: ReadPart) -> str:
    return row_words(list_filled(read.part.rows[0])[:2])
