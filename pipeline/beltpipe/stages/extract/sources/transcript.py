"""Read a transcript or a spreadsheet as a document: rows of several cells are tables, the rest is text."""

import hashlib
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from beltdata.errors import InputError
from beltdata.text.delimited import read_text, split_rows
from beltpipe.folders import cell_text
from beltpipe.page import limits
from beltpipe.specs.phrases import fold
from beltpipe.stages.extract.sources.document import Block, Matrix, SourceCell, Wanted
from beltpipe.tables.found import Kind

Line = tuple[int, list[str]]  # its number, and its cells
_SEP_LINE = re.compile(r'\s*"?sep *=', re.IGNORECASE)
_PIPE_ROW = re.compile(r"^ *\|.*\| *$", re.MULTILINE)
_PIPE_RULE = re.compile(r"[|:\- ]+")
# A few words of prose, after the number of their line in the original text.
EXCERPT = re.compile(r"\[line (?P<line>\d+)\] *(?P<words>.*)")


def find_prefix(path: Path, sha256: str) -> str | None:
    """Return the first lines of a text file that have this hash, if any do.

    A transcript grows only at its end, so it begins with each of its earlier versions.
    """
    lines, digest = read_text(path).splitlines(keepends=True), hashlib.sha256()
    for count, line in enumerate(lines, 1):
        digest.update(line.encode())
        if digest.hexdigest() == sha256:
            return "".join(lines[:count])
    return None


def read_lines(path: Path) -> list[Line]:
    """Return the numbered rows of tab-separated or Markdown tables, or of a file that a spreadsheet saved."""
    text = read_text(path)
    if _PIPE_ROW.search(text):
        return [(number, _split_pipes(line)) for number, line in enumerate(text.split("\n"), 1)]
    declared = "sep=\t\n" if "\t" in text and not _SEP_LINE.match(text) else ""
    return [(row.line - bool(declared), row.cells) for row in split_rows(declared + text, str(path)).rows]


def _split_pipes(line: str) -> list[str]:
    if not _PIPE_ROW.match(line):
        return line.split("\t")
    return [] if _PIPE_RULE.fullmatch(line) else line.strip()[1:-1].split("|")


@dataclass
class Transcript:
    lines: Sequence[Line]
    method: str = "transcript"

    def __post_init__(self) -> None:
        self._blocks: list[Block] = []
        for is_table, group in groupby(self._marked(), key=lambda marked: marked[0]):
            lines = [line for _, line in group]
            for rows in [self._table(lines)] if is_table else map(self._text, lines):
                kind = Kind.TABLE if is_table else Kind.LINE
                self._blocks.append(Block(rows, kind, (0, len(self._blocks))))

    def _text(self, line: Line) -> Matrix:
        number, cells = line
        return [[SourceCell(" ".join(filter(None, cells)), self.method, f"line {number}", line=number)]]

    def _marked(self) -> Iterator[tuple[bool, Line]]:
        """Yield the lines that hold text, each with whether it is a table's row."""
        stripped = ((number, [cell.strip() for cell in cells]) for number, cells in self.lines)
        rows = {number: cells for number, cells in stripped if any(cells)}
        # A spreadsheet pads every line, so there a caption is a lone cell with no row next to it.
        is_padded = len({len(cells) for cells in rows.values()} - {1}) == 1
        for number, cells in rows.items():
            is_caption = is_padded and not any(cells[1:]) and not {number - 1, number + 1} & rows.keys()
            yield len(cells) > 1 and not is_caption, (number, cells)

    def _table(self, block: list[Line]) -> Matrix:
        """Turn consecutive rows into cells. A blank line does not end a table; a later header does."""
        width, numbers, rows = max(len(cells) for _, cells in block), {number for number, _ in block}, []
        for number, cells in block:
            if number - 1 not in numbers:
                first = number
            padded = enumerate([*cells, *[""] * (width - len(cells))])
            place = (self.method, f"line {first}", None, number, number - first)
            rows.append([SourceCell(text, *place, col) for col, text in padded])
        return rows

    def blocks(self, wanted: Sequence[Wanted]) -> list[Block]:
        return self._blocks

    def blocks_on(self, pages: Sequence[int]) -> list[Block]:
        return []  # it has no pages

    def blocks_beside(self, block: Block, side: int, wanted: Sequence[Wanted] = ()) -> Iterator[Block]:
        index = block.place[1]
        return iter(self._blocks[index + 1 :] if side > 0 else self._blocks[:index][::-1])

    def every_page(self) -> AbstractContextManager[bool]:
        return nullcontext(False)

    def folded_text(self) -> str:
        return fold("\n".join(line.text for block in self._blocks for line in block.lines))

    def problems(self) -> list[str]:
        return []


def read_workbook(path: Path, decimal_mark: str) -> list[Line]:
    """The rows of all sheets, numbered on from sheet to sheet. Numbers are spelt with `decimal_mark`."""
    import pandas as pd

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
        if unpacked_bytes > limits.MAX_UNPACKED_BYTES:
            limit_mib = limits.MAX_UNPACKED_BYTES // 1024**2
            raise InputError(f"{path}: it unpacks to over {limit_mib} MiB. Keep only the table in it.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            sheets = pd.read_excel(path, None, header=None, dtype=object, na_filter=False, engine="openpyxl")
    except (InputError, OSError):
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part happens to cause
        raise InputError(f"{path}: this is not a readable XLSX workbook ({error}). Save it again.") from None

    def spelt(value: object) -> str:
        text = cell_text(value).strip()
        return text.replace(".", decimal_mark) if isinstance(value, float) else text

    rows: list[list[object]] = []
    for sheet in sheets.values():
        rows += [*sheet.to_numpy().tolist(), []]
    return [(number, list(map(spelt, row))) for number, row in enumerate(rows, 1)]
