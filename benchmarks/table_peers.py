"""Another tool's tables, printed as `beltpipe tables --json` prints them. It runs in that tool's own Python.

python benchmarks/table_peers.py TOOL PDF [PAGE]
"""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
from itertools import count, product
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

if __name__ == "__main__":
    tool, path, *page = sys.argv[1:]
    with redirect_stdout(sys.stderr):
        found = list(TOOLS[tool](path, int(page[0]) if page else None))
    json.dump({"tables": [{"page": number, "cells": cells} for number, cells in found]}, sys.stdout)
