"""Delimited tables as people, Windows and spreadsheets save them."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import IO, NamedTuple

from beltdata.errors import InputError
from beltdata.text.decoding import read_text as read_text
from beltdata.text.numbers import PROBABLY_COMMA, infer_decimal_mark
from beltdata.text.numbers import parse_number as parse_number
from beltdata.text.spelling import printable

DELIMITERS = "\t;,"
SNIFFED_CHARACTERS = 65536
MAX_TITLE_ROWS = 30
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SIGNED_NUMBER = re.compile(r"[+-]\d+([.,]\d+)?([eE][+-]?\d+)?")


class Dialect(NamedTuple):
    """`skipped_lines` are those up to and including a `sep=` line."""

    delimiter: str
    skipped_lines: int = 0


class RawRow(NamedTuple):
    line: int
    cells: list[str]


class RawRows(NamedTuple):
    """The rows that are not empty, each cell stripped."""

    rows: list[RawRow]
    delimiter: str


class Record(NamedTuple):
    """A row by column name. `extra` holds any values that stand under no name."""

    line: int
    cells: dict[str, str]
    extra: tuple[str, ...] = ()


class Delimited(NamedTuple):
    """A table under its header. `decimal_mark` is None where the file does not settle it."""

    name: str
    header: list[str]
    records: list[Record]
    delimiter: str
    decimal_mark: str | None

    def number(self, record: Record, column: str) -> float:
        try:
            return parse_number(record.cells.get(column, ""), self.decimal_mark)
        except InputError as error:
            raise InputError(f"{self.name}, line {record.line}, {column}: {error}") from None


def read_rows(path: str | os.PathLike[str]) -> RawRows:
    return split_rows(read_text(path), os.fspath(path))


def split_rows(text: str, name: str) -> RawRows:
    dialect = detect_dialect(text[:SNIFFED_CHARACTERS])
    return RawRows(list(parse_rows(io.StringIO(text), dialect, name)), dialect.delimiter)


def detect_dialect(head: str) -> Dialect:
    """The delimiter that a `sep=` line names, or else the one that gives an even table."""
    declared = re.match(r'\s*"?sep *=(.)"?[ ,;\t]*(?=\n|$)', head, re.IGNORECASE)
    return Dialect(declared[1], declared[0].count("\n") + 1) if declared else Dialect(_sniff_delimiter(head))


def parse_rows(lines: Iterable[str], dialect: Dialect, name: str) -> Iterator[RawRow]:
    """The rows that are not empty, each cell stripped."""
    has_ended, line = False, dialect.skipped_lines + 1

    def watched() -> Iterator[str]:
        nonlocal has_ended
        yield from islice(lines, dialect.skipped_lines, None)
        has_ended = True

    try:
        reader = csv.reader(watched(), delimiter=dialect.delimiter, skipinitialspace=True)
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if has_ended and "\n" in stripped[-1]:
                raise csv.Error("a cell runs on to the end of the file")
            if any(stripped):
                yield RawRow(line, stripped)
            line = dialect.skipped_lines + reader.line_num + 1
    except InputError:
        raise
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name}, line {line}: {error}. Look for a quote that is not closed.") from None


def _sniff_delimiter(sample: str) -> str:
    def rows_split_evenly(delimiter: str) -> int:
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(cells) for cells in reader if len(cells) > 1 and "".join(cells).strip())
        return max(widths.values(), default=0)

    scores = {delimiter: rows_split_evenly(delimiter) for delimiter in DELIMITERS}
    # Commas are also decimal marks and punctuation, so a tab or semicolon wins unless it is rare.
    rival = max("\t;", key=scores.__getitem__)
    return rival if scores[rival] and 2 * scores[rival] > scores[","] else ","


def column_name(text: str) -> str:
    """`Power kW ` and `power-kw` both become `power_kw`."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def read_delimited(
    path: str | os.PathLike[str], *, columns: Collection[str] = (), decimal_mark: str | None = None
) -> Delimited:
    """Read a table with a header. `columns` are names that tell the header from a title above it."""
    return under_header(read_rows(path), os.fspath(path), columns=columns, decimal_mark=decimal_mark)


def under_header(
    raw: RawRows, name: str, *, columns: Collection[str] = (), decimal_mark: str | None = None
) -> Delimited:
    start, header = find_header(raw.rows[:MAX_TITLE_ROWS], name, columns)
    body = raw.rows[start + 1 :]
    mark = decimal_mark or detect_decimal_mark(raw.delimiter, (cell for row in body for cell in row.cells))
    records = [make_record(row, header) for row in body]
    return Delimited(name, list(filter(None, header)), records, raw.delimiter, mark)


def find_header(top: Sequence[RawRow], name: str, columns: Collection[str]) -> tuple[int, list[str]]:
    """Which of the first rows is the header, and its column names."""
    if not top:
        raise InputError(f"{name} is empty. It needs a header, and a row for each entry.")
    start = _header_index(top, columns)
    header = [column_name(cell) for cell in top[start].cells]
    for column, count in Counter(filter(None, header)).items():
        if count > 1:
            raise InputError(f"{name}, line {top[start].line}: column {column} stands twice. Remove one.")
    return start, header


def detect_decimal_mark(delimiter: str, cells: Iterable[str]) -> str | None:
    """A point between commas; otherwise the mark that the file's own numbers show, if they agree."""
    return infer_decimal_mark(cells, default={",": ".", ";": PROBABLY_COMMA}.get(delimiter))


def _header_index(rows: Sequence[RawRow], columns: Collection[str]) -> int:
    known = [sum(column_name(cell) in columns for cell in row.cells) for row in rows]
    if any(known):
        return known.index(max(known))
    filled = [sum(map(bool, row.cells)) for row in rows]
    usual = Counter(reversed(filled)).most_common(1)[0][0]
    return next(index for index, count in enumerate(filled) if count >= usual)


def make_record(row: RawRow, header: Sequence[str]) -> Record:
    cells = dict(zip(header, row.cells + [""] * (len(header) - len(row.cells)), strict=False))
    cells.pop("", None)
    extra = (cell for at, cell in enumerate(row.cells) if cell and (at >= len(header) or not header[at]))
    return Record(row.line, cells, tuple(extra))


def guard_formula(text: str) -> str:
    """Keep a spreadsheet from running a cell as a formula. A signed number stays as it is."""
    if not (text.startswith(FORMULA_STARTS) or text.lstrip().startswith(FORMULA_STARTS)):
        return text
    return text if _SIGNED_NUMBER.fullmatch(text) else f"'{text}"


def write_csv(output: IO[str], rows: Iterable[Iterable[object]], delimiter: str = ",") -> None:
    """CSV that is safe to open in a spreadsheet or to print. None is an empty cell."""
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows(
        [printable(guard_formula(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows
    )


def to_csv(rows: Iterable[Iterable[object]]) -> str:
    write_csv(output := io.StringIO(), rows)
    return output.getvalue()
