"""Text files and delimited tables as people, Windows and spreadsheets save them."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from beltdata.errors import InputError
from beltdata.numbers import PROBABLY_COMMA, infer_decimal_mark
from beltdata.numbers import parse_number as parse_number

MAX_TEXT_BYTES = 64 * 2**20
DELIMITERS = "\t;,"
SNIFFED_CHARACTERS = 65536
MAX_TITLE_ROWS = 30
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
BYTE_ORDER_MARKS = (
    (b"\xef\xbb\xbf", "utf-8-sig"),
    (b"\xff\xfe\0\0", "utf-32"),
    (b"\0\0\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
)
BINARY_STARTS = {b"PK\3\4": "a workbook or a zip", b"\xd0\xcf\x11\xe0": "a workbook", b"%PDF": "a PDF"}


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


def read_text(path: str | os.PathLike[str], max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text with LF line ends, from UTF-8, UTF-16 or Windows-1252."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > max_bytes
            content = b"" if too_large else file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}. Give the path of a readable text file.") from None
    if too_large or len(content) > max_bytes:
        raise InputError(f"{name} is over the limit of {max_bytes / 2**20:g} MB for a text file. Split it.")
    return decode(content, name)


def decode(content: bytes, name: str) -> str:
    kind = BINARY_STARTS.get(content[:4])
    if kind:
        raise InputError(f"{name} is {kind}, not text. Save it as text, such as CSV.")
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def _likely_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return (encoding,)
    head = content[:SNIFFED_CHARACTERS]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:  # Latin letters in UTF-16: every other byte is zero
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "cp1252")


def read_rows(path: str | os.PathLike[str]) -> RawRows:
    return split_rows(read_text(path), os.fspath(path))


def split_rows(text: str, name: str) -> RawRows:
    """Split at the delimiter that a `sep=` line names, or else at the one that gives an even table."""
    declared = re.match(r'\s*"?sep *=(.)"?[ ,;\t]*(?=\n|$)', text, re.IGNORECASE)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter = declared[1] if declared else _sniff(text[:SNIFFED_CHARACTERS])
    rows, line = [], 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                rows.append(RawRow(line, stripped))
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name}, line {line}: {error}. Look for a quote that is not closed.") from None
    return RawRows(rows, delimiter)


def _sniff(sample: str) -> str:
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
    if not raw.rows:
        raise InputError(f"{name} is empty. It needs a header, and a row for each entry.")
    start = _header_index(raw.rows[:MAX_TITLE_ROWS], columns)
    header = [column_name(cell) for cell in raw.rows[start].cells]
    for column, count in Counter(filter(None, header)).items():
        if count > 1:
            raise InputError(
                f"{name}, line {raw.rows[start].line}: column {column} stands twice. Remove one."
            )
    body = raw.rows[start + 1 :]
    mark = decimal_mark or decimal_mark_of(raw.delimiter, (cell for row in body for cell in row.cells))
    records = [_record(row, header) for row in body]
    return Delimited(name, list(filter(None, header)), records, raw.delimiter, mark)


def decimal_mark_of(delimiter: str, cells: Iterable[str]) -> str | None:
    """A point between commas; otherwise the mark that the file's own numbers show, if they agree."""
    return infer_decimal_mark(cells, default={",": ".", ";": PROBABLY_COMMA}.get(delimiter))


def _header_index(rows: Sequence[RawRow], columns: Collection[str]) -> int:
    known = [sum(column_name(cell) in columns for cell in row.cells) for row in rows]
    if any(known):
        return known.index(max(known))
    filled = [sum(map(bool, row.cells)) for row in rows]
    usual = Counter(reversed(filled)).most_common(1)[0][0]
    return next(index for index, count in enumerate(filled) if count >= usual)


def _record(row: RawRow, header: Sequence[str]) -> Record:
    cells = dict(zip(header, row.cells + [""] * (len(header) - len(row.cells)), strict=False))
    cells.pop("", None)
    extra = (cell for at, cell in enumerate(row.cells) if cell and (at >= len(header) or not header[at]))
    return Record(row.line, cells, tuple(extra))


def guard_formula(text: str) -> str:
    """Keep a spreadsheet from running a cell as a formula. A signed number stays as it is."""
    if not (text.startswith(FORMULA_STARTS) or text.lstrip().startswith(FORMULA_STARTS)):
        return text
    return text if re.fullmatch(r"[+-]\d+(\.\d+)?([eE][+-]?\d+)?", text) else f"'{text}"


def to_csv(rows: Iterable[Iterable[object]]) -> str:
    """CSV that is safe to open in a spreadsheet. None is an empty cell."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        [guard_formula(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return output.getvalue()
