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
    parts = [
        f"# {escape_markdown(document.title)}",
        *(part for block in document.opening for part in _render_block(block)),
    ]
    for section in document.sections:
        if body := [part for block in section.blocks for part in _render_block(block)]:
            parts += [f"## {escape_markdown(section.title)}", *body]
    return "\n\n".join(filter(None, parts)) + "\n"


def _render_block(block: Block) -> Iterator[str]:
    match block:
        case Paragraph():
            yield f"**{escape_markdown(block.text)}**" if block.tone else escape_markdown(block.text)
        case Facts():
            yield "\n".join(
                f"- {escape_markdown(name)}: {escape_markdown(value)}" for name, value in block.items
            )
        case ReportTable():
            rows, rest = truncate_table(block)
            head = [_render_row(map(escape_markdown, block.header)), _render_row("---" for _ in block.header)]
            yield escape_markdown(block.caption)
            yield "\n".join([*head, *(_render_row(map(_render_cell, row)) for row in rows)])
            yield rest


def _render_cell(cell: ReportCell) -> str:
    text = (
        f"**{escape_markdown(cell.text)}**"
        if cell.tone == "bad" and cell.text
        else escape_markdown(cell.text)
    )
    return f"{text} ({escape_markdown(cell.detail)})" if cell.detail else text


def _render_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
