"""Applying errata. One applies only while the printed value is still there."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs.errata import ErratumSpec
from beltpipe.specs.extracted import STATES, ErratumStatus, Interval
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.specs.tables import ColumnSpec
from beltpipe.stages.extract.cells import Value
from beltpipe.stages.extract.records import Entry, Record, has_values
from beltpipe.stages.extract.sources.document import Matrix, Spot

_FORMS = {
    "number": "a number with a decimal point and no unit or quotes, such as 112.05",
    "integer": "a whole number, with no unit or quotes",
    "range": 'an interval, such as "[10, 20]"',
}


@dataclass
class Corrections:
    errata: Sequence[ErratumSpec]
    applied: set[str] = field(default_factory=set)

    def mend_cells(self, table: str, rows: Matrix) -> Matrix:
        """The table with its misplaced or misspelt cells put right."""
        for erratum in self.errata:
            # A conversion's fault cannot be in the maker's own PDF.
            applies = erratum.blame != "conversion" or rows[0][0].page is None
            if erratum.table == table and erratum.is_about_cells and applies:
                rows = [self._mend_row(row, erratum) for row in rows]
        return rows

    def _mend_row(self, row: list[Spot], erratum: ErratumSpec) -> list[Spot]:
        assert isinstance(erratum.printed, list) and isinstance(erratum.corrected, list)
        cells = list(dict.fromkeys(row))
        words, printed = [squeeze(cell.text) for cell in cells], list(map(squeeze, erratum.printed))
        for start in range(len(cells) - len(printed) + 1):
            if words[start : start + len(printed)] == printed:
                self.applied.add(erratum.id)
                mended = {
                    cell: replace(cell, text=text, erratum=erratum.id, misprint=cell.text)
                    for cell, text in zip(cells[start:], erratum.corrected, strict=False)
                    if squeeze(text) != squeeze(cell.text)
                }
                return [mended.get(cell, cell) for cell in row]
        return row

    def mend_values(self, table: str, records: list[Record]) -> Iterator[tuple[ErratumSpec, Record]]:
        """Correct or flag values in place. Yields each correction whose cell holds a third value."""
        for erratum in self.errata:
            if erratum.table != table or erratum.column is None:
                continue
            for record in (record for record in records if has_values(record, erratum.key)):
                entry = record[erratum.column]
                if _holds(entry, erratum.printed):
                    self.applied.add(erratum.id)
                    record[erratum.column] = _mended(entry, erratum)
                elif not erratum.suspect and not _holds(entry, erratum.corrected):
                    yield erratum, record

    def strays(self, table: str, records: Sequence[Record]) -> list[ErratumSpec]:
        """Those whose key no row has."""
        own = (erratum for erratum in self.errata if erratum.table == table and erratum.column)
        return [erratum for erratum in own if not any(has_values(record, erratum.key) for record in records)]

    def statuses(self, edition: Edition) -> list[ErratumStatus]:
        return [
            ErratumStatus(
                id=erratum.id,
                catalogue=edition.catalogue,
                resource=edition.resource(erratum.table) if erratum.table else erratum.section,
                key="|".join(_shown(value, ", ") for value in erratum.key.values()),
                column=erratum.column or "",
                printed=_shown(erratum.printed, " | "),
                corrected=_shown(erratum.corrected, " | "),
                kind=erratum.kind,
                blame=erratum.blame,
                proof=erratum.proof,
                status=self._status(erratum),
            )
            for erratum in self.errata
        ]

    def _status(self, erratum: ErratumSpec) -> str:
        if erratum.kind == "note":
            return "noted"
        return "applied" if erratum.id in self.applied else "resolved"


def unfit_for(column: ColumnSpec, corrected: object) -> str:
    """How a corrected value must be written, if this one is not."""
    text = cell_text(corrected)
    if column.type not in _FORMS or corrected is None or text in STATES or (not text and column.optional):
        return ""
    if column.type == "range":
        return "" if Interval.from_notation(text) else _FORMS["range"]
    digits = r"-?\d+" if column.type == "integer" else r"-?\d+(\.\d+)?(e[-+]\d+)?"
    return "" if re.fullmatch(digits, text) else _FORMS[column.type]


def _shown(value: object, separator: str) -> str:
    return separator.join(map(cell_text, value)) if isinstance(value, list) else cell_text(value)


def _holds(entry: Entry, value: object) -> bool:
    as_printed = isinstance(value, str) and plain(entry.spot.text) == plain(value)
    return as_printed or (not entry.expected and cell_text(entry.value) == cell_text(value))


def _mended(entry: Entry, erratum: ErratumSpec) -> Entry:
    if erratum.suspect:
        return replace(entry, suspect=True, erratum=erratum.id)
    assert not isinstance(erratum.corrected, list)
    value: Value = Interval.from_notation(str(erratum.corrected)) or erratum.corrected
    return replace(entry, value=value, expected="", grade="corrected", erratum=erratum.id)
