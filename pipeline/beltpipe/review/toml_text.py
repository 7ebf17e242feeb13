"""Change the data of a TOML file with tomlkit, while its comments and layout stay."""

import difflib
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from itertools import takewhile
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Table

# Tables this deep get a header, such as [figures.deflection]. Deeper ones are written on one line.
HEADER_DEPTH = 2
_COMMENT = re.compile(r"""(?:[^#"']|"(?:\\.|[^"\\])*"|'[^']*')*(#.*)""")


def rewrite_toml(text: str, wanted: Mapping[str, Any]) -> str | None:
    """`text`, changed as little as it takes to say `wanted`. None if its layout allows no such change."""
    # A header cannot stand among dotted keys, so the second try writes new tables on one line.
    for depth in (1, HEADER_DEPTH + 1):
        with suppress(TOMLKitError, tomllib.TOMLDecodeError):
            document = tomlkit.parse(text)
            _update_table(document, tomllib.loads(text), wanted, depth)
            changed = _restore_comments(text, tomlkit.dumps(document)).strip("\n")
            if tomllib.loads(changed) == wanted:
                return changed + "\n" * bool(changed)
    return None


def _update_table(
    table: MutableMapping[str, Any], present: Mapping[str, Any], wanted: Mapping[str, Any], depth: int
) -> None:
    depth = HEADER_DEPTH + 1 if isinstance(table, InlineTable) else depth
    for key in present.keys() - wanted.keys():
        del table[key]
    for key, value in wanted.items():
        old = present.get(key)
        if old == value:
            continue
        if isinstance(old, dict) and isinstance(value, dict) and not _is_one_line(table[key], depth):
            _update_table(table[key], old, value, depth + 1)
        elif isinstance(old, list) and isinstance(value, list) and value:
            _update_list(table[key], old, value)
        else:
            table[key] = _item(value, depth)


def _is_one_line(table: object, depth: int) -> bool:
    return isinstance(table, InlineTable) and depth > HEADER_DEPTH


def _update_list(items: AoT | Array, present: list[Any], wanted: list[Any]) -> None:
    matcher = difflib.SequenceMatcher(None, list(map(repr, present)), list(map(repr, wanted)), autojunk=False)
    for kind, start, end, first, last in reversed(matcher.get_opcodes()):
        if kind == "equal":
            continue
        for _ in range(start, end):
            if isinstance(items, AoT) and start + 1 < len(items):
                items[start + 1].trivia.indent += _after_last_key(items[start])
            del items[start]
        for at, value in enumerate(wanted[first:last], start):
            items.insert(at, _entry(value, items, at) if isinstance(items, AoT) else _inline(value))


def _after_last_key(table: Table) -> str:
    """tomlkit counts the comments above a header as the end of the table before it."""
    tail = takewhile(lambda entry: entry[0] is None, reversed(table.value.body))
    return "".join(item.as_string() for _, item in reversed(list(tail))).lstrip("\n")


def _entry(values: Mapping[str, Any], entries: AoT, at: int) -> Table:
    table = _table(values, HEADER_DEPTH)
    table.trivia.indent = "\n" * (at > 0 and not entries[at - 1].as_string().endswith("\n\n"))
    return table


def _item(value: Any, depth: int) -> Any:
    if isinstance(value, dict) and depth <= HEADER_DEPTH:
        return _table(value, depth)
    if isinstance(value, list) and value and all(isinstance(entry, dict) for entry in value):
        if depth == 1:
            entries = tomlkit.aot()
            _update_list(entries, [], value)
            return entries
        return _inline(value).multiline(True)
    return _inline(value)


def _table(values: Mapping[str, Any], depth: int) -> Table:
    table = tomlkit.table(depth < HEADER_DEPTH and all(isinstance(value, dict) for value in values.values()))
    for key, value in values.items():
        table[key] = _item(value, depth + 1)
    return table


def _inline(value: Any) -> Any:
    return tomlkit.value(_format_value(value))


def _format_value(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_format_value(inner)}" for key, inner in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_format_value, value))}]"
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return str(tomlkit.item(int(value) if is_whole else value).as_string())


def _restore_comments(before: str, after: str) -> str:
    """tomlkit drops the comments in and after what is removed. They go back where they stood."""
    old, new = before.split("\n"), after.split("\n")
    lost = Counter(filter(None, map(_comment, old))) - Counter(map(_comment, new))
    lines = []
    for kind, start, end, first, last in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        for comment in map(_comment, old[start:end] if kind != "equal" else ()):
            if lost[comment] > 0:
                lost[comment] -= 1
                lines.append(comment)
        lines += new[first:last]
    return "\n".join(lines)


def _comment(line: str) -> str:
    found = _COMMENT.fullmatch(line)
    return found[1] if found else ""
