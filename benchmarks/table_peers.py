"""One tool's tables for several PDFs, written to FOLDER/<name>.json as `beltpipe tables --json` prints them.

    python benchmarks/table_peers.py TOOL FOLDER PDF PAGE [PDF PAGE ...]

Page 0 stands for all pages. This runs in the tool's own Python.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout, suppress
from functools import partial
from itertools import count, product
from pathlib import Path
from typing import Any

Cells = list[dict[str, Any]]
Tables = Iterator[tuple[int, Cells]]


def cell(row: int, col: int, text: str | None, rowspan: int = 1, colspan: int = 1) -> dict[str, Any]:
    return {"row": row, "col": col, "rowspan": rowspan, "colspan": colspan, "text": text or ""}


def plain_cells(rows: Sequence[Sequence[str | None]]) -> Cells:
    return [cell(row, col, text) for row, texts in enumerate(rows) for col, text in enumerate(texts)]


def boxed_cells(table: Any) -> Cells:
    """pdfplumber shows a span only by the cell's box."""
    lefts, tops = ({box[side] for box in table.cells} for side in (0, 1))
    return [
        cell(
            row, col, text, sum(box[1] <= y < box[3] for y in tops), sum(box[0] <= x < box[2] for x in lefts)
        )
        for row, (boxes, texts) in enumerate(zip(table.rows, table.extract(), strict=True))
        for col, (box, text) in enumerate(zip(boxes.cells, texts, strict=True))
        if box
    ]


def placed_cells(rows: Sequence[Sequence[Any]]) -> Cells:
    """PyMuPDF lists cells as HTML does: each takes the first free place in its row."""
    cells, taken = [], set()
    for row, spans in enumerate(rows):
        for span in spans:
            col = next(col for col in count() if (row, col) not in taken)
            taken.update(product(range(row, row + span.rowspan), range(col, col + span.colspan)))
            cells.append(cell(row, col, span.text, span.rowspan, span.colspan))
    return cells


def by_pdfplumber(path: str, only: int | None) -> Tables:
    import pdfplumber

    with pdfplumber.open(path, pages=[only] if only else None) as document:
        for page in document.pages:
            yield from ((page.page_number, boxed_cells(table)) for table in page.find_tables())
            page.close()


def by_camelot(flavor: str, path: str, only: int | None) -> Tables:
    import camelot

    for table in camelot.read_pdf(path, pages=str(only or "all"), flavor=flavor):
        yield int(table.page), plain_cells(table.data)


def by_pymupdf(path: str, only: int | None) -> Tables:
    import pymupdf
    import pymupdf.layout

    for number, page in enumerate(pymupdf.open(path), 1):
        for table in page.find_tables(union=True, refine=True).tables if only in (None, number) else ():
            yield number, placed_cells(table.placements) if table.placements else plain_cells(table.extract())


TOOLS = {
    "pdfplumber": by_pdfplumber,
    "camelot-hybrid": partial(by_camelot, "hybrid"),
    "camelot-stream": partial(by_camelot, "stream"),
    "pymupdf-layout": by_pymupdf,
}


def write_tables(tool: str, pdf: str, page: int, target: Path) -> None:
    if tool == "beltpipe":
        from beltpipe import cli

        with target.open("w", encoding="utf-8") as file, redirect_stdout(file):
            cli.main(["tables", pdf, "--json", *(["--pages", str(page)] if page else [])])
        return
    found = [{"page": number, "cells": cells} for number, cells in TOOLS[tool](pdf, page or None)]
    target.write_text(json.dumps({"tables": found}), encoding="utf-8")


if __name__ == "__main__":
    name, folder, *jobs = sys.argv[1:]
    for path, number in zip(jobs[::2], jobs[1::2], strict=True):
        # One document that a peer fails on must not cost it the rest. The missing file is reported.
        with suppress(Exception):
            write_tables(name, path, int(number), Path(folder, f"{Path(path).stem}.json"))
