"""A document for the terminal."""

import re
import textwrap
from collections.abc import Iterator

from beltpipe.views.document import Block, Cell, Document, Facts, Paragraph, Table

WIDTH = 110
MAX_COLUMN_WIDTH = 60  # a longer cell runs on, so that it does not widen every row
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def one_line(text: str) -> str:
    """Without line breaks, or the codes that would steer a terminal."""
    return _CONTROLS.sub(" ", text)


def briefly(table: Table) -> tuple[list[list[Cell]], str]:
    """The rows that a short format shows, and a line for the rest."""
    rows = table.cells[: table.brief_rows]
    left_out = len(table.rows) - len(rows)
    return rows, f"And {left_out} more, which the diff lists in HTML and JSON." if left_out else ""


def as_text(document: Document) -> str:
    parts = [[document.title], *(list(_lines(block)) for block in document.opening)]
    for section in document.sections:
        blocks = [lines for block in section.blocks if (lines := list(_lines(block)))]
        if blocks:
            parts += [[section.title, "-" * len(section.title), *blocks[0]], *blocks[1:]]
    return "\n\n".join("\n".join(one_line(line).rstrip() for line in part) for part in parts if part) + "\n"


def _wrapped(text: str, lead: str = "") -> list[str]:
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _lines(block: Block) -> Iterator[str]:
    match block:
        case Paragraph():
            yield from _wrapped(block.text)
        case Facts():
            width = max((len(name) for name, _ in block.items), default=0)
            for name, value in block.items:
                yield from _wrapped(value, f"{name:{width}}  ")
        case Table():
            yield from _table(block)


def _table(table: Table) -> Iterator[str]:
    rows, rest = briefly(table)
    texts = [list(table.header), *([cell.text for cell in row] for row in rows)]
    widths = [min(max(map(len, column)), MAX_COLUMN_WIDTH) for column in zip(*texts, strict=True)]
    header, *lines = ("  " + "  ".join(map(str.ljust, row, widths)) for row in texts)
    yield from _wrapped(table.caption)
    yield header
    for line, row in zip(lines, rows, strict=True):
        yield line
        for name, cell in zip(table.header, row, strict=True):
            yield from _wrapped(cell.detail, f"      {name.lower()}: ")
    yield from _wrapped(rest, "  ")
