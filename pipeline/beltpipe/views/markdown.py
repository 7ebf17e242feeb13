"""Render a report as Markdown, for git and pull requests."""

import re
from collections.abc import Iterable, Iterator

from beltpipe.views.document import Block, Facts, Paragraph, Report, ReportCell, ReportTable
from beltpipe.views.text import strip_controls, truncate_table

# An underscore inside a word is no mark-up, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]|~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|^[-+=]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def escape_markdown(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", strip_controls(text).strip()).translate(_ENTITIES)


def render_markdown(document: Report) -> str:
    parts = [f"# {escape_markdown(document.title)}", *_render_blocks(document.opening)]
    for title, blocks in document.sections:
        if body := list(_render_blocks(blocks)):
            parts += [f"## {escape_markdown(title)}", *body]
    return "\n\n".join(filter(None, parts)) + "\n"


def _render_blocks(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Paragraph():
                yield _emphasise(block.text, bool(block.tone))
            case Facts():
                yield "\n".join(f"- {escape_markdown(a)}: {escape_markdown(b)}" for a, b in block.given)
            case ReportTable():
                rows, rest = truncate_table(block)
                lines = [[*map(escape_markdown, block.header)], ["---"] * len(block.header)]
                lines += ([*map(_render_cell, row)] for row in rows)
                yield escape_markdown(block.caption)
                yield "\n".join(f"| {' | '.join(row)} |" for row in lines)
                yield rest


def _render_cell(cell: ReportCell) -> str:
    text = _emphasise(cell.text, cell.tone == "bad")
    return f"{text} ({escape_markdown(cell.detail)})" if cell.detail else text


def _emphasise(text: str, is_bold: bool) -> str:
    return f"**{escape_markdown(text)}**" if is_bold and text else escape_markdown(text)
