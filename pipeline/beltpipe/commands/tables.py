"""Read the tables of any PDF. It needs no settings.

Boxes count in points from the top left of the page as displayed. Pages count from 1.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from beltdata.console import Outcome, progress
from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.audit.output import check_outputs

if TYPE_CHECKING:
    from beltpipe.page.grid import Grid

_OUTPUT_SUFFIXES = {"csv": (".csv", ".txt"), "xlsx": (".xlsx",), "overlay": (".png", ".pdf")}
_PAGE_RANGE = re.compile(r"(\d{1,5})(?:-(\d{1,5}))?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="PDF")
    add("--pages", type=page_numbers, metavar="3-5,9", help="only these pages")
    add("--table", type=int, metavar="N", help="only the Nth table found on those pages, from 1")
    add("--csv", type=Path, metavar="FILE.csv", help="write the tables, with an empty row between two")
    add("--xlsx", type=Path, metavar="FILE.xlsx", help="write a workbook with a sheet for each table")
    add("--overlay", type=Path, metavar="FILE.png", help="draw the cells on their pages (.png or .pdf)")
    add("--suggest-spec", action="store_true", help="print a starting spec for each table, or for --table N")


def page_numbers(text: str) -> list[int]:
    pages: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–]\s*", "-", text).strip(",; ")):
        ends = _PAGE_RANGE.fullmatch(part)
        if not ends or not 1 <= int(ends[1]) <= int(ends[2] or ends[1]):
            raise argparse.ArgumentTypeError(f"{text!r} is not a list of pages from 1, such as 3-5,9")
        pages += range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    return pages


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.tables import export, read_tables

    outputs = check_outputs(arguments, _OUTPUT_SUFFIXES, [arguments.file])
    reading = read_tables(arguments.file, arguments.pages)
    for problem in reading.problems:
        progress(f"{arguments.file}: {problem}")
    chosen = _chosen(reading.tables, arguments)
    grids = list(chosen.values())
    written = _write_outputs(arguments, grids)
    ok = bool(grids) or not reading.problems
    data = {"ok": ok, "tables": [export.table_json(grid) for grid in grids], "problems": reading.problems}
    if arguments.suggest_spec:
        from beltpipe.draft.suggestion import suggest_specs

        data["specs"] = specs = suggest_specs(arguments.file, arguments.pages, grids)
        parts = list(dict.fromkeys(specs))  # the tables of one family share theirs
    else:
        parts = [] if arguments.json else [export.table_text(number, grid) for number, grid in chosen.items()]
    for path in written:
        progress(f"wrote {path}")
    nothing = f"{arguments.file}: no table was found" + ", so no file was written." * bool(outputs)
    return Outcome(data, "\n".join(parts) or nothing, 0 if ok else 1)


def _chosen(grids: Sequence[Grid], arguments: argparse.Namespace) -> dict[int, Grid]:
    numbered = dict(enumerate(grids, 1))
    if arguments.table is None:
        return numbered
    if arguments.table not in numbered:
        cause = f"there is no table {arguments.table}; {len(grids)} were found."
        raise InputError(f"{arguments.file}: {cause} Leave out --table to see their numbers.")
    return {arguments.table: numbered[arguments.table]}


def _write_outputs(arguments: argparse.Namespace, grids: Sequence[Grid]) -> list[Path]:
    from beltpipe.tables import export, overlay

    files: dict[Path, str | bytes] = {}
    if grids and arguments.overlay:
        files[arguments.overlay] = overlay.draw_overlay(arguments.file, grids, arguments.overlay)
    if grids and arguments.csv:
        files[arguments.csv] = export.tables_csv(grids)
    if grids and arguments.xlsx:
        files[arguments.xlsx] = export.tables_xlsx(grids)
    for path, content in files.items():
        write_whole(path, content)
    return list(files)
