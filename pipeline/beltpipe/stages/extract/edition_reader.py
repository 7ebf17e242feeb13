"""All of one edition's tables: from its document, from supplied files, or carried over."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import beltdata
from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.page import ocr
from beltpipe.page.cache import cached, shelf_for
from beltpipe.paths import Edition
from beltpipe.specs.edition import TableHint, decimal_mark, find_carrying_edition, load_edition
from beltpipe.specs.errata import ErratumSpec, load_errata
from beltpipe.specs.extracted import ExtractedTable
from beltpipe.specs.loading import check_names
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.settled import load_settled
from beltpipe.specs.tables import TableSpec, load_tables, part_name
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.corrections import Corrections, check_corrected_value
from beltpipe.stages.extract.overrides import find_overrides, read_override
from beltpipe.stages.extract.parts.search import PartSearch, first_words
from beltpipe.stages.extract.resource import describe_parts, tidy_table
from beltpipe.stages.extract.rows.part_reader import PartReader
from beltpipe.stages.extract.sources.files import open_source
from beltpipe.stages.extract.table_reader import TableReader


class _TableResult(NamedTuple):
    """All that reading one table gives. It is kept, so that an edit reruns only the tables it touches."""

    table: ExtractedTable | None
    failures: list[Failure]
    applied: set[str]  # errata
    problems: list[str]
    remarks: list[str]


@dataclass
class EditionReader:
    edition: Edition
    failures: list[Failure] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.specs, self.hints = load_tables(self.edition), load_edition(self.edition)
        tables = {name: self._apply_hint(name, spec) for name, spec in self.specs.tables.items()}
        self.specs = self.specs.model_copy(update={"tables": tables})
        self.wordings = Wordings(self.specs.wordings, self.hints.wordings)
        self.cells = CellReader(decimal_mark(self.edition), self.wordings, self.specs.states)
        self.corrections = Corrections(load_errata(self.edition))
        self.overrides = find_overrides(self.edition)
        self.settled = load_settled(self.edition)
        wanted = [first_words(spec, self.wordings) for spec in self.specs.tables.values()]
        self.record, self.source = open_source(self.edition, wanted)
        self.search = PartSearch(self.source, self.specs.tables, self.cells)
        self._problems: list[str] = []
        self._check_references()

    def _apply_hint(self, name: str, spec: TableSpec) -> TableSpec:
        """Return the spec with the positions and the header's depth that this edition's hint gives."""
        if not (hint := self.hints.tables.get(name)):
            return spec
        headed = [own for own, column in spec.columns.items() if column.header]
        check_names(self.edition.hints, f"column of {name} that has a header, named", hint.positions, headed)
        placed = {
            own: spec.columns[own].model_copy(update={"header": [], "position": position})
            for own, position in hint.positions.items()
        }
        depth = hint.header_rows or spec.header_rows
        return spec.model_copy(update={"columns": spec.columns | placed, "header_rows": depth})

    def _check_references(self) -> None:
        tables, hint_file = self.specs.tables, self.edition.hints
        parts = [part_name(name, part) for name, spec in tables.items() for part in [{}, *spec.parts]]
        check_names(hint_file, "table", self.hints.tables, tables)
        check_names(hint_file, "table or part", self.hints.dropped, parts)
        for name, hint in self.hints.tables.items():
            captioned = [own for own, column in tables[name].columns.items() if column.is_context]
            keys = [key for part in hint.parts for key in part.keys]
            check_names(hint_file, f"column of {name} that a caption gives, named", keys, captioned)
        for name, path in self.overrides.items():
            check_names(path, "table", [name], tables)
        for erratum in (erratum for erratum in self.corrections.errata if erratum.table):
            check_names(self.edition.errata, "table", [str(erratum.table)], tables)
            named = [*erratum.key, *filter(None, [erratum.column])]
            columns = tables[str(erratum.table)].columns
            check_names(self.edition.errata, f"column of {erratum.table}", named, columns)
            if erratum.column and (form := check_corrected_value(columns[erratum.column], erratum.corrected)):
                raise InputError(
                    f"{self.edition.errata}: {erratum.id}: corrected = {erratum.corrected!r} does not fit "
                    f"{erratum.column}. Write {form}."
                )

    def tables(self, names: Iterable[str]) -> dict[str, ExtractedTable]:
        read = {name: self._read_cached(name) for name in names if name not in self.hints.dropped}
        return {name: table for name, table in read.items() if table}

    def _read_cached(self, name: str) -> ExtractedTable | None:
        if name in self.hints.carry_over:
            return self._carry_over(name, self.hints.carry_over[name])
        if self.record.kind == "pdf" and name not in self.overrides:
            read = cached(_shelf(), self._cache_key(name), lambda: self._read(name))
        else:
            read = self._read(name)
        told = {failure.doubt for failure in self.failures} - {None}  # two specs may read one cell
        self.failures += [failure for failure in read.failures if failure.doubt not in told]
        self.corrections.applied |= read.applied
        self._problems += read.problems
        self.remarks += read.remarks
        return read.table

    def _cache_key(self, name: str) -> object:
        """Of the other tables, only where they begin, which is where this one may end."""
        hint, hints = self.hints.tables.get(name, TableHint()), self.hints
        others = [(k, s if hint.ignore else (s.begins, s.headerless)) for k, s in self.specs.tables.items()]
        reading = self.record, ocr.available(), hints.pointed_boxes, self.settled, self.cells.decimal_mark
        words = self.specs.wordings, hints.wordings, self.specs.states
        return name, self.specs.tables[name], hint, hints.dropped, self._errata(name), others, reading, words

    def _errata(self, name: str) -> list[ErratumSpec]:
        return [erratum for erratum in self.corrections.errata if erratum.table == name]

    def _read(self, name: str) -> _TableResult:
        reader, table = self.table_reader(name), None
        notes = {erratum.id: erratum.proof for erratum in self._errata(name)}
        if not (failures := reader.read()):
            supplied = self.overrides.get(name)
            table = tidy_table(self.edition, name, reader.spec, reader.records, supplied, notes)
            table.resource["parts"] = describe_parts(reader.parts)
            table.resource |= {"settled": reader.settled} if reader.settled else {}
        applied, remarks = self.corrections.applied & notes.keys(), reader.remarks()
        return _TableResult(table, failures, applied, self.source.problems(), remarks)

    def problems(self) -> list[str]:
        """What could not be read, of the pages that were needed so far."""
        return list(dict.fromkeys([*self._problems, *self.source.problems()]))

    def table_reader(self, name: str) -> TableReader:
        parts = PartReader(name, self.search, self.corrections, self.hints.tables.get(name, TableHint()))
        supplied, sha256 = [], self.record.sha256
        if path := self.overrides.get(name):
            supplied = read_override(path, name, self.specs.tables[name], self.cells, self.corrections)
            self.remarks.append(f"{name}: {len(supplied)} rows supplied in tables/{path.name}")
        return TableReader(parts, self.edition, sha256, self.settled, self.hints.dropped, supplied)

    def _carry_over(self, name: str, label: str) -> ExtractedTable | None:
        reading = EditionReader(find_carrying_edition(self.edition, name))
        table = reading.tables([name]).get(name)
        self.failures += reading.failures
        self.corrections.applied |= reading.corrections.applied
        if not table:
            return None
        self.remarks.append(f"{name}: carried over from edition {label}")
        record = reading.record
        cells = {
            place: cell if cell.document else replace(cell, document=record.document, sha256=record.sha256)
            for place, cell in table.cells.items()
        }
        return ExtractedTable.of(table.resource | {"carried_over_from": label}, table.rows, cells)


def _shelf() -> str:
    code = (
        "page",
        "tables",
        "specs",
        "stages/extract",
        "failures.py",
        "folders.py",
        "grouping.py",
        "paths.py",
    )
    return shelf_for("extracted", (*code, *beltdata.__path__))
