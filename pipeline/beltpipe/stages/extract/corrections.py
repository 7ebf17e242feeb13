"""Apply errata to a table's cells and values. One applies only while the printed value is still there."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from beltpipe.folders import cell_text
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.errata import ErratumSpec
from beltpipe.specs.extracted import STATES, ErratumStatus, RangeKey
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.specs.settled import MIN_SHARED_AREA, overlap
from beltpipe.specs.tables import ColumnSpec
from beltpipe.stages.extract.cells import Value
from beltpipe.stages.extract.records import Record, RecordEntry, has_values
from beltpipe.stages.extract.sources.document import Matrix, SourceCell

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

    def _mend_row(self, row: list[SourceCell], erratum: ErratumSpec) -> list[SourceCell]:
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
        """Correct or flag values in place. Yields each correction whose cell holds a third value.

        An erratum's key may be the printed one, or the one that another erratum has corrected.
        """
        own = [erratum for erratum in self.errata if erratum.table == table and erratum.column]
        as_printed = {erratum.id: find_rows(erratum, records) for erratum in own}
        for erratum in sorted(own, key=lambda erratum: not as_printed[erratum.id]):
            column, rows = str(erratum.column), as_printed[erratum.id] or find_rows(erratum, records)
            holding = [record for record in rows if _holds(record[column], erratum.printed)]
            others = [row for row in rows if not any(row is record for record in holding)]
            for record in holding:
                self.applied.add(erratum.id)
                record[column] = _apply_erratum(record[column], erratum)
            # One printed cell may list several values, of which the erratum is about one.
            if not (erratum.suspect or (erratum.bbox and holding)):
                yield from ((erratum, row) for row in others if not _holds(row[column], erratum.corrected))

    def strays(self, table: str, records: Sequence[Record]) -> list[ErratumSpec]:
        """The errata on values of that table for which there is no row."""
        own = (each for each in self.errata if each.table == table and each.column)
        return [each for each in own if each.id not in self.applied and not find_rows(each, records)]

    def statuses(self, edition: Edition) -> list[ErratumStatus]:
        return [
            ErratumStatus(
                id=erratum.id,
                catalogue=edition.catalogue,
                resource=edition.resource(erratum.table) if erratum.table else erratum.section,
                key="|".join(_format(value, ", ") for value in erratum.key.values()),
                column=erratum.column or "",
                printed=_format(erratum.printed, " | "),
                corrected=_format(erratum.corrected, " | "),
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


def find_rows(erratum: ErratumSpec, records: Sequence[Record]) -> list[Record]:
    """The records that an erratum on a value is about: by its cell's position, or else by its key."""
    if not (erratum.page and erratum.bbox):
        return [record for record in records if has_values(record, erratum.key)]
    spots = ((record, record[erratum.column].spot) for record in records if erratum.column in record)
    return [record for record, spot in spots if find_cells_at([spot], erratum.page, erratum.bbox)]


def find_cells_at(spots: Iterable[SourceCell], page: int, bbox: Box) -> list[SourceCell]:
    """The printed cells in that box, of those that the spots are or were joined from."""
    cells = dict.fromkeys(cell for spot in spots for cell in spot.members or (spot,))
    return [c for c in cells if c.page == page and c.bbox and overlap(c.bbox, bbox) >= MIN_SHARED_AREA]


def check_corrected_value(column: ColumnSpec, corrected: object) -> str:
    """Return how a corrected value must be written for that column, if this one is not."""
    text = cell_text(corrected)
    if column.type not in _FORMS or corrected is None or text in STATES or (not text and column.optional):
        return ""
    if column.type == "range":
        return "" if RangeKey.from_notation(text) else _FORMS["range"]
    digits = r"-?\d+" if column.type == "integer" else r"-?\d+(\.\d+)?(e[-+]\d+)?"
    return "" if re.fullmatch(digits, text) else _FORMS[column.type]


def _format(value: object, separator: str) -> str:
    return separator.join(map(cell_text, value)) if isinstance(value, list) else cell_text(value)


def _holds(entry: RecordEntry, value: object) -> bool:
    as_printed = isinstance(value, str) and plain(entry.spot.text) == plain(value)
    return as_printed or (not entry.expected and cell_text(entry.value) == cell_text(value))


def _apply_erratum(entry: RecordEntry, erratum: ErratumSpec) -> RecordEntry:
    if erratum.suspect:
        return replace(entry, suspect=True, erratum=erratum.id)
    assert not isinstance(erratum.corrected, list)
    value: Value = RangeKey.from_notation(str(erratum.corrected)) or erratum.corrected
    return replace(entry, value=value, expected="", grade="corrected", erratum=erratum.id)
