"""The extract stage's failures, worded for the data engineer: where, what, and what to do."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import TypeVar

from beltpipe.failures import Failure
from beltpipe.folders import cell_text
from beltpipe.grouping import group_by
from beltpipe.paths import Edition
from beltpipe.specs.errata import ErratumSpec
from beltpipe.specs.extracted import describe
from beltpipe.specs.phrases import plain
from beltpipe.specs.settled import how_to_settle
from beltpipe.specs.tables import Scalar, TableSpec, part_name
from beltpipe.stages.extract.doubts import DoubtedCell, DoubtedTable
from beltpipe.stages.extract.parts.near_misses import rank_near_misses
from beltpipe.stages.extract.parts.part import PartPiece
from beltpipe.stages.extract.parts.search import PartSearch
from beltpipe.stages.extract.records import Record
from beltpipe.stages.extract.rows.part_reader import ReadPart, Rivals, State
from beltpipe.stages.extract.sources.document import SourceCell, list_filled, quoted

_CANDIDATES = 3
# More faults of one kind in one column have one cause.
_MAX_TOLD_APART = 3

Fault = TypeVar("Fault")


@dataclass
class TableFailures:
    edition: Edition
    sha256: str
    table: str
    spec: TableSpec

    def __post_init__(self) -> None:
        self._hints, self._errata = map(self.edition.shown, (self.edition.hints, self.edition.errata))
        self._supplied = f"{self.edition.shown(self.edition.folder)}/tables/{self.table}.csv"

    def _at_table(self, rule: str, message: str, piece: PartPiece | None = None) -> Failure:
        place = {"page": piece.page, "bbox": piece.bbox} if piece else {}
        return Failure.of(self.edition, self.table, rule, f"{self.edition}, {self.table}: {message}", **place)

    def _at_cell(self, rule: str, record: Record, column: str, message: str) -> Failure:
        spot = record[column].spot
        key = {own: record[own].value for own in self.spec.key if own in record and not record[own].expected}
        where = ", ".join(filter(None, (str(self.edition), spot.place, self.table, describe(key))))
        cell = {"key": "|".join(map(cell_text, key.values())), "column": column, "printed": spot.text}
        message = f"{where}: {message}"
        return Failure.of(self.edition, self.table, rule, message, page=spot.page, bbox=spot.bbox, **cell)

    def _ignore_hint(self, names: Iterable[str]) -> str:
        listed = ", ".join(f'"{name}"' for name in dict.fromkeys(names))
        return f"{self._hints}: [tables.{self.table}] ignore = [{listed}]"

    def not_found(
        self, absent: Sequence[tuple[dict[str, Scalar], int]], parts: Sequence[ReadPart], search: PartSearch
    ) -> Failure:
        causes = []
        for part, count in absent:
            what = f"the table for {describe(part)}" if part else "the table"
            few = f"has only {count} rows, and at least {self.spec.min_rows} are expected"
            causes.append(f"{what} {few if count else 'was not found'}")
        misses = [*_group_by_cause(parts, "near miss"), *_group_by_cause(parts, "passed over")]
        nearest = [(own[0].part.home, f"{_names(own)} begins like it, but {own[0].why}") for own in misses]
        nearest += rank_near_misses(search, self.table, [read.part for read in parts])[:_CANDIDATES]
        used = (read for read in parts if read.state == "used")
        found = (f"{describe(p.keys) or f'{len(p.records)} rows'} ({p.part.name})" for p in used)
        begins = ", ".join(f'"{phrases[0]}"' for phrases in self.spec.begins)
        dropped = ", ".join(f'"{part_name(self.table, part)}"' for part, _ in absent)
        lines = [
            f"{'; '.join(causes)}. Its first rows should show {begins}.",
            *(f"  Nearest: {why}" for _, why in nearest[: max(_CANDIDATES, len(misses))]),
            *(f"  Found: {listed}" for listed in filter(None, ["; ".join(found)])),
            f'  If it is worded otherwise, add to {self._hints}: [wordings] "OLD WORDS" = "NEW WORDS"',
            f"  If it cannot be read, point at it in `beltpipe review`, or supply {self._supplied}.",
            f'  To keep an earlier edition\'s, add: [carry_over] {self.table} = "EDITION"',
            f"  If the maker has withdrawn it, add: dropped = [{dropped}]",
        ]
        return self._at_table("table not found", "\n".join(lines), nearest[0][0] if nearest else None)

    def twice(self, rivals: Sequence[Rivals]) -> list[Failure]:
        failures = []
        for alike in group_by(rivals, lambda pair: pair.earlier).values():
            earlier, later, differing = alike[0]
            first, second = differing[0]
            key = describe({name: first[name].value for name in self.spec.key if name in first})
            _, values = self._difference(first, second)
            message = (
                f"it matches twice, at {earlier.part.name} and at {_names([pair.later for pair in alike])}, "
                f"and {len(differing)} of their rows differ, such as {key}, with {values}. "
                "If they are tables of different things, add the key column that tells them apart. "
                "Otherwise name those to pass over in "
                f"{self._ignore_hint(pair.later.part.name for pair in alike)}"
            )
            failures.append(self._at_table("table found twice", message, later.part.home))
        return failures

    def not_read(self, parts: Sequence[ReadPart]) -> list[Failure]:
        return [
            self._at_table(
                "table not read in full",
                f"{_names(alike)} cannot be read with certainty: {alike[0].why}. "
                f"Mend the spec, or supply the table as {self._supplied}. "
                f"If that is another table, add to {self._ignore_hint(read.part.name for read in alike)}",
                alike[0].part.home,
            )
            for alike in _group_by_cause(parts, "near miss")
        ]

    def left_out(self, parts: Sequence[ReadPart]) -> list[str]:
        """Remarks on the near misses that do not stop the build."""
        misses = _group_by_cause(parts, "near miss")
        return [f"{_names(alike)} begins like it, but is left out: {alike[0].why}" for alike in misses]

    def lost_rows(self, read: ReadPart) -> Failure:
        count, cure = len(read.lost_rows), "Check `begins` and any `section` column, or set `headerless`"
        if self.spec.headerless:
            cure = "Put the words of its first row in `begins`"
        elif self.spec.header_rows > 1:
            cure = f"Lower `header_rows` from {self.spec.header_rows}"
        lines = [
            f"{count} of the rows of {read.part.name} would be lost, though they look like data:",
            *(quoted(list_filled(row)) for row in read.lost_rows),
            f"{cure} in tables.toml. If they are no data, name their labels in `skip`.",
        ]
        return self._at_table("row lost", "\n  ".join(lines), PartPiece.of(read.lost_rows))

    def unread_column(self, headings: list[SourceCell]) -> Failure:
        piece = PartPiece.of([headings])
        message = (
            f"{piece.name} has the column {quoted(headings)}, which the spec does not read. "
            "In tables.toml, give it a column or add its heading to `skip_columns`."
        )
        return self._at_table("column lost", message, piece)

    def doubted_table(self, doubted: DoubtedTable) -> Failure:
        (name, page, bbox), doubt = doubted.piece, doubted.doubt
        lines = [f"{name} cannot be read with certainty. {' '.join(doubted.seen)}"]
        if doubt and bbox:
            place = f"[[tables.{self.table}.parts]] page = {page}, bbox = {[round(edge) for edge in bbox]}"
            lines += [f"{doubted.cure}, in {self._hints} under {place}"] * bool(doubted.cure)
            lines.append(how_to_settle(self.edition, self.sha256, doubt))
        lines.append(f"If it is no part of this table, add to {self._ignore_hint([name])}")
        return replace(self._at_table("table in doubt", "\n  ".join(lines), doubted.piece), doubt=doubt)

    def doubted_cell(self, cell: DoubtedCell) -> Failure:
        spot, doubt = cell.spot, cell.doubt
        read = f"was read as {quoted([spot])}" if spot.text else "was read as empty"
        message = f"{read}. {' '.join(doubt.seen)} {how_to_settle(self.edition, self.sha256, doubt)}"
        if cell.record:
            failure = self._at_cell("cell in doubt", cell.record, cell.column, f"{cell.column} {message}")
        else:
            failure = self._at_table("cell in doubt", f"a cell of {spot.table or spot.place} {message}")
        return replace(failure, page=doubt.page, bbox=doubt.bbox, printed=doubt.read, doubt=doubt)

    def unreadable(self, cells: Sequence[tuple[Record, str]]) -> list[Failure]:
        faults = _abridge(cells, lambda cell: (cell[1], cell[0][cell[1]].expected))
        return [self._unreadable(record, column, more) for (record, column), more in faults]

    def _unreadable(self, record: Record, column: str, more: str) -> Failure:
        entry = record[column]
        found = quoted([entry.spot]) if entry.spot.text else "an empty cell"
        found += f", printed as {len(entry.spot.items)} entries" * bool(entry.spot.items)
        cure = (
            f"If the print is wrong, add an erratum to {self._errata}. If it is worded anew, add it under "
            f"[wordings] in {self._hints}. If it was misread, correct it in `beltpipe review`, or supply the "
            f"table as tables/{self.table}.csv."
        )
        if entry.spot.method == "override":
            cure = f"Correct it in {entry.spot.table}."
        elif plain(entry.spot.text) == "-":
            cure = 'If a dash means that there is no value, add to tables.toml: [states] not_available = "-"'
        elif more:
            cure = f"Check its `type`, `pattern`, `optional` and `merged` in tables.toml. {cure}"
        message = f"{column} should be {entry.expected}, but is {found}.{more} {cure}"
        return self._at_cell("unreadable cell", record, column, message)

    def clashes(self, pairs: Sequence[tuple[Record, Record]]) -> list[Failure]:
        failures = []
        for (first, second), more in _abridge(pairs, lambda pair: self._difference(*pair)[0]):
            column, values = self._difference(first, second)
            message = f"two rows have this key, with {values}.{more}{more and ' Is a key column lacking?'}"
            message += f" If a key is misprinted, add an erratum with the row's cells to {self._errata}."
            failures.append(self._at_cell("key repeated", second, column, message))
        return failures

    def _difference(self, first: Record, second: Record) -> tuple[str, str]:
        differing = (name for name in second if name in first and first[name].value != second[name].value)
        column = next(differing, list(second)[-1])
        values = (f"{cell_text(r[column].value)} ({r[column].spot.place})" for r in (first, second))
        return column, f"{column} {' and '.join(values)}"

    def stray(self, erratum: ErratumSpec, records: Sequence[Record]) -> Failure:
        wanted = describe(erratum.key)
        keys = [describe({name: r[name].value for name in erratum.key if name in r}) for r in records]
        nearest = "".join(f" The nearest has {key}." for key in get_close_matches(wanted, keys, 1))
        cause = f"the erratum {erratum.id} is for {wanted}, but no row has that key.{nearest}"
        return self._at_table("erratum without a row", f"{cause} Mend it in {self._errata}.")

    def third_value(self, erratum: ErratumSpec, record: Record) -> Failure:
        assert erratum.column
        message = (
            f"the erratum {erratum.id} turns {erratum.column} {erratum.printed} into {erratum.corrected}, "
            f"but the cell now holds {quoted([record[erratum.column].spot])}. Check the print, then update "
            f'the erratum in {self._errata}, or limit it with edition = "ITS EDITION".'
        )
        return self._at_cell("erratum outdated", record, erratum.column, message)


def _group_by_cause(parts: Iterable[ReadPart], state: State) -> Iterable[list[ReadPart]]:
    """Group the parts in that state by their cause, less the row that it quotes."""
    own = (read for read in parts if read.state == state)
    return group_by(own, lambda read: re.sub(r'"[^"]* \| [^"]*"', "", read.why)).values()


def _abridge(faults: Iterable[Fault], cause: Callable[[Fault], object]) -> Iterator[tuple[Fault, str]]:
    """Yield each fault; but of many with one cause only the first, with a sentence that counts the rest."""
    for alike in group_by(faults, cause).values():
        if len(alike) > _MAX_TOLD_APART:
            yield alike[0], f" So it is in {len(alike) - 1} more rows."
        else:
            yield from ((fault, "") for fault in alike)


def _names(parts: Sequence[ReadPart]) -> str:
    first, *rest = dict.fromkeys(read.part.name for read in parts)
    return f"{first} (like {', '.join(rest)})" if rest else first
