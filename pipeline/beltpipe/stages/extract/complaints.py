"""The extract stage's failures, worded for the data engineer: where, what, and what to do."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

from beltpipe.failures import Failure
from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs.errata import ErratumSpec
from beltpipe.specs.phrases import fold, plain
from beltpipe.specs.tables import Scalar, TableSpec
from beltpipe.stages.extract.layout.gather import part_name
from beltpipe.stages.extract.records import Record, describe
from beltpipe.stages.extract.sources.document import Sheet, Spot, filled

_CANDIDATES = 3
_SHOWN_CHARS = 70


@dataclass(frozen=True)
class Complaints:
    edition: Edition
    table: str
    spec: TableSpec

    @property
    def _hints(self) -> str:
        return self.edition.shown(self.edition.folder / "edition.toml")

    @property
    def _errata(self) -> str:
        return self.edition.shown(self.edition.errata)

    def _failure(self, rule: str, message: str) -> Failure:
        edition = self.edition
        text = f"{edition}, {self.table}: {message}"
        return Failure(rule, text, edition.catalogue, edition.resource(self.table), edition=edition.label)

    def _at_cell(self, rule: str, record: Record, column: str, message: str) -> Failure:
        edition, spot = self.edition, record[column].spot
        key = {
            name: record[name].value for name in self.spec.key if name in record and not record[name].expected
        }
        where = ", ".join(filter(None, (str(edition), spot.place, self.table, describe(key))))
        return Failure(
            rule=rule,
            message=f"{where}: {message}",
            catalogue=edition.catalogue,
            resource=edition.resource(self.table),
            key="|".join(map(cell_text, key.values())),
            column=column,
            edition=edition.label,
            page=spot.page,
            bbox=spot.bbox,
            printed=spot.text,
        )

    def not_found(
        self, part: dict[str, Scalar], count: int, near_misses: Sequence[str], sheets: Sequence[Sheet]
    ) -> Failure:
        what = f"the table for {describe(part)}" if part else "the table"
        begins = ", ".join(f'"{phrases[0]}"' for phrases in self.spec.begins)
        cause = f"{what} was not found. Its first rows should show {begins}."
        if count:
            cause = f"{what} has only {count} rows, and at least {self.spec.min_rows} are expected."
        nearest = [*near_misses, *self._nearest(sheets, near_misses)][: max(_CANDIDATES, len(near_misses))]
        folder = self.edition.shown(self.edition.folder)
        lines = [
            cause,
            *(f"  Nearest: {candidate}" for candidate in nearest),
            f'  If it is worded otherwise, add to {self._hints}: [wordings] "OLD WORDS" = "NEW WORDS"',
            f"  If it cannot be read, supply {folder}/tables/{self.table}.csv (or .xlsx).",
            f'  To keep an earlier edition\'s, add: [carry_over] {self.table} = "EDITION"',
            f'  If the maker has withdrawn it, add: dropped = ["{part_name(self.table, part)}"]',
        ]
        return self._failure("table not found", "\n".join(lines))

    def _nearest(self, sheets: Sequence[Sheet], named: Sequence[str]) -> list[str]:
        phrases = [*self.spec.begins, *(column.header for column in self.spec.columns.values())]
        wanted = {word for options in phrases for phrase in options[:1] for word in fold(phrase).split()}

        def likeness(sheet: Sheet) -> float:
            cells = filled(
                [*sheet.rows[0], *(row[0] for row in sheet.rows), *sheet.rows[1 % len(sheet.rows)]]
            )
            words = fold(" ".join(cell.text for cell in cells)).split()
            return sum(len(word) for word in wanted if difflib.get_close_matches(word, words, 1, 0.75))

        others = [sheet for sheet in sheets if not any(miss.startswith(f"{sheet.name} ") for miss in named)]
        ranked = sorted(others, key=likeness, reverse=True)[:_CANDIDATES]
        return [f"{sheet.name}, which begins {_quoted(filled(sheet.rows[0]))}" for sheet in ranked]

    def twice(self, earlier: str, later: str) -> Failure:
        return self._failure(
            "table found twice",
            f"it matches twice, at {earlier} and at {later}. Name the one to pass over in {self._hints}: "
            f'[tables.{self.table}] ignore = ["{later}"]',
        )

    def in_doubt(self, printed: str, reason: str) -> Failure:
        return self._failure(
            "table not read in full",
            f"{printed} cannot be read with certainty: {reason}. Supply the table as "
            f"{self.edition.shown(self.edition.folder)}/tables/{self.table}.csv. If that is another table, "
            f'add to {self._hints}: [tables.{self.table}] ignore = ["{printed}"]',
        )

    def unreadable(self, record: Record, column: str) -> Failure:
        reading = record[column]
        found = _quoted([reading.spot]) if reading.spot.text else "an empty cell"
        cure = (
            f"If the print is wrong, add an erratum to {self._errata}. If it is worded anew, add it under "
            f"[wordings] in {self._hints}. If it was misread, supply the table as tables/{self.table}.csv."
        )
        if reading.spot.method == "override":
            cure = f"Correct it in {reading.spot.table}."
        message = f"{column} should be {reading.expected}, but is {found}. {cure}"
        return self._at_cell("unreadable cell", record, column, message)

    def clash(self, first: Record, second: Record) -> Failure:
        differing = (name for name in second if name in first and first[name].value != second[name].value)
        column = next(differing, list(second)[-1])
        values = " and ".join(
            f"{cell_text(r[column].value)} ({r[column].spot.place})" for r in (first, second)
        )
        message = (
            f"two rows have this key, with {column} {values}. "
            f"If a key is misprinted, add an erratum with the row's cells to {self._errata}."
        )
        return self._at_cell("key repeated", second, column, message)

    def third_value(self, erratum: ErratumSpec, record: Record) -> Failure:
        assert erratum.column
        message = (
            f"the erratum {erratum.id} turns {erratum.column} {erratum.printed} into {erratum.corrected}, "
            f"but the cell now holds {_quoted([record[erratum.column].spot])}. Check the print, then update "
            f'the erratum in {self._errata}, or limit it with edition = "ITS EDITION".'
        )
        return self._at_cell("erratum outdated", record, erratum.column, message)


def _quoted(cells: Sequence[Spot]) -> str:
    text = " | ".join(plain(cell.text) for cell in cells)
    return f'"{text[:_SHOWN_CHARS]}…"' if len(text) > _SHOWN_CHARS else f'"{text}"'
