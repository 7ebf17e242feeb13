"""Tables as text to read, JSON, CSV and XLSX. A cell's text stays text in each."""

import io
import textwrap
from collections.abc import Sequence
from dataclasses import fields
from itertools import zip_longest
from operator import attrgetter
from typing import Any

from beltdata.text.delimited import to_csv
from beltpipe.page.grid import Cell, Grid

MAX_COLUMN_CHARS = 40
OCR_NOTE = "read by OCR: check the values"
# Without it, Excel reads UTF-8 as a legacy code page.
_BYTE_ORDER_MARK = "\ufeff"
_CELL_FIELDS = [field.name for field in fields(Cell)]
_cell_values = attrgetter(*_CELL_FIELDS)  # many times quicker than `asdict`


def table_json(grid: Grid) -> dict[str, Any]:
    placed = {"page": grid.page, "bbox": grid.bbox, "continues": grid.continues, "doubts": grid.doubts}
    return placed | {
        "header_rows": grid.header_rows,
        "above": grid.above,
        "below": grid.below,
        "cells": [dict(zip(_CELL_FIELDS, _cell_values(c), strict=True)) for c in grid.cells],
    }


def text_rows(grid: Grid) -> list[list[str]]:
    """Return every row at full width. A merged cell's text stands in its first row and column."""
    width = max(cell.col + cell.colspan for cell in grid.cells)
    rows = [[""] * width for _ in range(max(cell.row + cell.rowspan for cell in grid.cells))]
    for cell in grid.cells:
        rows[cell.row][cell.col] = cell.text
    return rows


def table_text(number: int, grid: Grid) -> str:
    """Format the table in aligned columns. `<` and `^` mark where a merged cell goes on."""
    rows = text_rows(grid)
    for cell in grid.cells:
        for row in range(cell.row, cell.row + cell.rowspan):
            rows[row][cell.col + 1 : cell.col + cell.colspan] = "<" * (cell.colspan - 1)
            rows[row][cell.col] = cell.text if row == cell.row else "^"
    wrapped = [[textwrap.wrap(text, MAX_COLUMN_CHARS) or [""] for text in row] for row in rows]
    widths = [max(len(line) for cell in column for line in cell) for column in zip(*wrapped, strict=True)]
    notes = [f"page {grid.page}", f"{len(rows)} × {len(widths)}"]
    notes += ["carries on the table before"] * grid.continues + [OCR_NOTE] * _is_ocr(grid)
    lines = [f"table {number}: {', '.join(notes)}", *(f"  under: {line}" for line in grid.above[:1])]
    for cells in wrapped:
        for index, texts in enumerate(zip_longest(*cells, fillvalue="")):
            bar = ":" if index else "|"
            lines.append(f"{bar} {f' {bar} '.join(map(str.ljust, texts, widths))} {bar}")
    lines += [f"doubt: {doubt}" for doubt in grid.doubts]
    lines += [f'doubt: row {c.row}, column {c.col}, "{c.text}": {d}' for c in grid.cells for d in c.doubts]
    return "\n".join(lines) + "\n"


def _is_ocr(grid: Grid) -> bool:
    return any(cell.ocr for cell in grid.cells)


def tables_csv(grids: Sequence[Grid]) -> str:
    return _BYTE_ORDER_MARK + "\n".join(to_csv(text_rows(grid)) for grid in grids)


def tables_xlsx(grids: Sequence[Grid]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for number, grid in enumerate(grids, 1):
        sheet = book.create_sheet(f"{number} page {grid.page}" + " OCR" * _is_ocr(grid))
        for cell in grid.cells:
            row, col = cell.row + 1, cell.col + 1
            written = sheet.cell(row, col, cell.text)
            written.data_type, written.number_format = "s", "@"
            if cell.rowspan * cell.colspan > 1:
                sheet.merge_cells(None, row, col, cell.row + cell.rowspan, cell.col + cell.colspan)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
