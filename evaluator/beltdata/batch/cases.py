"""A file of cases: which column is which input, its decimal mark, and each row's result."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from io import TextIOWrapper
from itertools import islice
from typing import Any, NamedTuple

from beltdata.bundle import Bundle
from beltdata.calc.fields import Number
from beltdata.calc.method import Method
from beltdata.calc.result import Result
from beltdata.errors import InputError
from beltdata.text.decoding import WESTERN, NotTextError, lines_of, looks_garbled, open_text
from beltdata.text.delimited import (
    MAX_TITLE_ROWS,
    SNIFFED_CHARACTERS,
    RawRow,
    column_name,
    detect_decimal_mark,
    detect_dialect,
    find_header,
    make_record,
    parse_rows,
)
from beltdata.text.quantities import is_bare_number, number_part, parse_quantity
from beltdata.text.spelling import squeeze, suggest
from beltdata.text.units import convert, stem_of

# Columns that label a row, and are passed through.
LABELS = ("name", "case", "id", "label", "note", "notes", "comment", "remarks", "description")
_WITH_UNIT = re.compile(r"(.+?)(?:\[(.*)\]|\((.*)\))")
_NAME_IT = "name its code page, as --encoding cp1250 (Central European), cp1251 (Cyrillic) or cp850 (DOS)"


class InputColumn(NamedTuple):
    """What a column holds. `unit` is the one in its heading, as in `power [hp]`."""

    name: str
    unit: str = ""


class CaseOutcome(NamedTuple):
    """`cells` are the file's own, by column. A row has a result or an error."""

    line: int
    cells: dict[str, str]
    result: Result | None
    error: InputError | None = None


class Cases:
    """A batch file. It is read through on opening, so that a fault of the whole shows before any result."""

    def __init__(
        self, method: Method[..., Result], text: TextIOWrapper, path: str, labels: Collection[str]
    ) -> None:
        self.method, self.path, self.encoding, self._text = method, path, text.encoding, text
        text.seek(0)
        self._dialect = detect_dialect(text.read(SNIFFED_CHARACTERS).lstrip("\ufeff"))
        self.delimiter = self._dialect.delimiter
        top = list(islice(self._rows(), MAX_TITLE_ROWS))
        known = {column_name(cell) for row in top for cell in row.cells if self._match_input(cell)}
        self._start, self._header = find_header(top, path, known)
        # Each column's heading as it was typed.
        self.headings = {c: typed for c, typed in zip(self._header, top[self._start].cells, strict=True) if c}
        self.inputs = {c: found for c, typed in self.headings.items() if (found := self._match_input(typed))}
        allowed = dict.fromkeys((*LABELS, *map(column_name, labels)))
        self.labels = [c for c in allowed if c in self.headings and c not in self.inputs]
        self._check_columns()
        fields = method.case.fields
        self._numeric = {c for c, (name, _) in self.inputs.items() if isinstance(fields[name], Number)}
        self.count = 0
        self.decimal_mark = detect_decimal_mark(self.delimiter, self._scan_numbers())
        if not self.count:
            raise InputError(f"{path} has a header but no cases. Add a row for each.")

    def calculate_rows(self, shared: Mapping[str, Any], bundle: Bundle) -> Iterator[CaseOutcome]:
        """`shared` holds inputs for the rows that leave them empty."""
        for row in self._body():
            line, cells, extra = make_record(row, self._header)
            place = f"{self.path}, line {line}"
            try:
                given = {
                    each.name: self._parse_cell(column, cells[column], place)
                    for column, each in self.inputs.items()
                    if cells[column]
                }
                yield CaseOutcome(line, cells, self._calculate_row({**shared, **given}, bundle, extra, place))
            except InputError as error:
                yield CaseOutcome(line, cells, None, error)

    def _calculate_row(
        self, inputs: dict[str, Any], bundle: Bundle, extra: tuple[str, ...], place: str
    ) -> Result:
        if extra:
            raise InputError(
                f"{place}: it has more cells than the header. Between commas, the decimal mark is a point."
            )
        try:
            return self.method.calculate(inputs, bundle)
        except InputError as error:
            raise InputError(f"{place}: {error}", field=error.field) from None

    def _parse_cell(self, column: str, cell: str, place: str) -> float | str:
        name, unit = self.inputs[column]
        if column not in self._numeric:
            return f"{cell} {unit}" if unit and is_bare_number(cell) else cell
        try:
            return parse_quantity(cell, self.method.case.fields[name].unit, self.decimal_mark, unit)
        except InputError as error:
            raise InputError(f"{place}, {column}: {error}", field=name) from None

    def _rows(self) -> Iterator[RawRow]:
        return parse_rows(lines_of(self._text, self.path), self._dialect, self.path)

    def _body(self) -> Iterator[RawRow]:
        return islice(self._rows(), self._start + 1, None)

    def _scan_numbers(self) -> Iterator[str]:
        """The numbers in the input columns alone: an id of 1.1 says nothing of the decimal mark."""
        places = {at for at, column in enumerate(self._header) if column in self._numeric}
        for row in self._body():
            self.count += 1
            for at, cell in enumerate(row.cells):
                if at in places and ("," in cell or "." in cell):
                    yield number_part(cell)

    def _match_input(self, heading: str) -> InputColumn | None:
        case = self.method.case
        if name := case.name_of(heading):
            return InputColumn(name)
        if not (found := _WITH_UNIT.fullmatch(heading[:200])):
            return None
        stem, unit = squeeze(found[1]), (found[2] or found[3] or "").strip()
        names = [name for name in case.fields if stem in (squeeze(name), squeeze(stem_of(name)))]
        return InputColumn(names[0], unit.strip("-")) if len(names) == 1 else None

    def _check_columns(self) -> None:
        fields, columns = self.method.case.fields, dict[str, str]()
        for column, heading in self.headings.items():
            if column in self.labels:
                continue
            if column not in self.inputs:
                cure = f"Name a column of remarks {' or '.join(LABELS[:5])}, or pass it on with --label."
                message = f"{self.path}: the column {column[:60]} is not an input."
                raise InputError(f"{message} {cure} {suggest(column, fields)}", field=column)
            name, unit = self.inputs[column]
            if columns.setdefault(name, heading) != heading:
                raise InputError(
                    f"{self.path}: {columns[name]} and {heading} are both {name}. Remove one.", field=name
                )
            try:
                convert(1, unit or fields[name].unit, fields[name].unit)
            except InputError as error:
                raise InputError(f"{self.path}, column {heading}: {error}", field=name) from None


@contextmanager
def open_cases(
    method: Method[..., Result], path: str, encoding: str | None = None, labels: Collection[str] = ()
) -> Iterator[tuple[Cases, str]]:
    """The cases, and a remark for the user if the code page had to be assumed."""
    with ExitStack() as stack:
        try:
            text = stack.enter_context(open_text(path, encoding))
        except NotTextError as error:
            raise InputError(f"{str(error).rstrip('.')}, or {_NAME_IT}.") from None
        remark = _check_assumed_code_page(text, path) if text.encoding == WESTERN and not encoding else ""
        yield Cases(method, text, path, labels), remark


def _check_assumed_code_page(text: TextIOWrapper, path: str) -> str:
    """No file says which code page it is in. Where Windows-1252 gives no western words, it is refused."""
    remark, cure = "", f"save it as UTF-8, or {_NAME_IT}."
    for number, line in enumerate(lines_of(text, path), 1):
        for cell in () if line.isascii() else re.split(r"[,;\t]", line.strip()):
            if looks_garbled(cell):
                raise InputError(
                    f"{path} is not UTF-8, and its code page cannot be told: as Windows-1252 (cp1252), "
                    f"line {number} would read {cell[:40]!r}. S{cure[1:]}"
                )
            if not remark and not cell.isascii():
                remark = (
                    f"{path} is not UTF-8, and is read in the code page Windows-1252: line {number} has "
                    f"{cell[:40]!r}. If that is wrong, {cure}"
                )
    return remark
