"""Render a report as plain text for the terminal."""

import re
import textwrap
from collections.abc import Iterator

from beltpipe.views.document import Block, Facts, Paragraph, Report, ReportCell, ReportTable

WIDTH = 110
MAX_COLUMN_WIDTH = 60  # a longer cell runs on, so that it does not widen every row
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def strip_controls(text: str) -> str:
    """Replace line breaks, and the codes that would steer a terminal, by spaces."""
    return _CONTROLS.sub(" ", text)


def truncate_table(table: ReportTable) -> tuple[list[list[ReportCell]], str]:
    """Return the rows that a short format shows, and a sentence that counts the rest."""
    rows = table.cells[: table.brief_rows]
    left_out = len(table.rows) - len(rows)
    return rows, f"And {left_out} more, which the diff lists in HTML and JSON." if left_out else ""


def render_text(document: Report) -> str:
    parts = [[document.title], *(list(_render_block(block)) for block in document.opening)]
    for title, content in document.sections:
        if blocks := [lines for block in content if (lines := list(_render_block(block)))]:
            parts += [[title, "-" * len(title), *blocks[0]], *blocks[1:]]
    paragraphs = ("\n".join(strip_controls(line).rstrip() for line in part) for part in parts if part)
    return "\n\n".join(paragraphs) + "\n"


def _wrap(text: str, lead: str = "") -> list[str]:
    indent = " " * len(lead)
    return textwrap.TextWrapper(WIDTH, lead, indent, break_long_words=False, break_on_hyphens=False).wrap(
        text
    )


def _render_block(block: Block) -> Iterator[str]:
    match block:
        case Paragraph():
            yield from _wrap(block.text)
        case Facts():
            width = max(len(name) for name, _ in block.given)
            for name, value in block.given:
                yield from _wrap(value, f"{name:{width}}  ")
        case ReportTable():
            yield from _render_table(block)


def _render_table(table: ReportTable) -> Iterator[str]:
    rows, rest = truncate_table(table)
    texts = [list(table.header), *([cell.text for cell in row] for row in rows)]
    widths = [min(max(map(len, column)), MAX_COLUMN_WIDTH) for column in zip(*texts, strict=True)]
    header, *lines = ("  " + "  ".join(map(str.ljust, row, widths)) for row in texts)
    yield from _wrap(table.caption)
    yield header
    for line, row in zip(lines, rows, strict=True):
        yield line
        for name, cell in zip(table.header, row, strict=True):
            yield from _wrap(cell.detail, f"      {name.lower()}: ")
    yield from _wrap(rest, "  ")
