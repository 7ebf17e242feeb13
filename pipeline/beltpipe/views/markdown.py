"""A document as Markdown, for git and pull requests."""

import re
from collections.abc import Iterable, Iterator

from beltpipe.views.document import Block, Cell, Document, Facts, Paragraph, Table
from beltpipe.views.text import briefly, one_line

# An underscore inside a word is no mark-up, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]|~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|^[-+=]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", one_line(text).strip()).translate(_ENTITIES)


def as_markdown(document: Document) -> str:
    parts = [f"# {escaped(document.title)}", *(part for block in document.opening for part in _parts(block))]
    for section in document.sections:
        if body := [part for block in section.blocks for part in _parts(block)]:
            parts += [f"## {escaped(section.title)}", *body]
    return "\n\n".join(filter(None, parts)) + "\n"


def _parts(block: Block) -> Iterator[str]:
    match block:
        case Paragraph():
            yield f"**{escaped(block.text)}**" if block.tone else escaped(block.text)
        case Facts():
            yield "\n".join(f"- {escaped(name)}: {escaped(value)}" for name, value in block.items)
        case Table():
            rows, rest = briefly(block)
            head = [_line(map(escaped, block.header)), _line("---" for _ in block.header)]
            yield escaped(block.caption)
            yield "\n".join([*head, *(_line(map(_cell, row)) for row in rows)])
            yield rest


def _cell(cell: Cell) -> str:
    text = f"**{escaped(cell.text)}**" if cell.tone == "bad" and cell.text else escaped(cell.text)
    return f"{text} ({escaped(cell.detail)})" if cell.detail else text


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
