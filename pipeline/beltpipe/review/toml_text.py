"""Change the data of a TOML file with tomlkit, while its comments and layout stay."""

import difflib
import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from itertools import takewhile
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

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


def _update_table(table: Any, present: Mapping[str, Any], wanted: Mapping[str, Any], depth: int) -> None:
    depth = HEADER_DEPTH + 1 if isinstance(table, InlineTable) else depth
    for key in present.keys() - wanted.keys():
        del table[key]
    for key, value in wanted.items():
        if (old := present.get(key)) == value:
            continue
        is_one_line = isinstance(table.get(key), InlineTable) and depth > HEADER_DEPTH
        if isinstance(old, dict) and isinstance(value, dict) and not is_one_line:
            _update_table(table[key], old, value, depth + 1)
        elif isinstance(old, list) and isinstance(value, list) and value:
            _update_list(table[key], old, value)
        else:
            table[key] = _make_item(value, depth)


def _update_list(items: Any, present: list[Any], wanted: list[Any]) -> None:
    """Keep the entries that start the wanted list, in their order, and add the rest."""
    kept = 0
    for entry in present:
        if wanted[kept : kept + 1] == [entry]:
            kept += 1
            continue
        if isinstance(items, AoT) and kept + 1 < len(items):
            # tomlkit counts the comments above a header as the end of the table before it.
            tail = [*takewhile(lambda own: own[0] is None, reversed(items[kept].value.body))][::-1]
            items[kept + 1].trivia.indent += "".join(own.as_string() for _, own in tail).lstrip("\n")
        del items[kept]
    for entry in wanted[kept:]:
        item = _make_item(entry, HEADER_DEPTH + (not isinstance(items, AoT)))
        if isinstance(items, AoT) and items and not items[-1].as_string().endswith("\n\n"):
            item.trivia.indent = "\n"
        items.append(item)


def _make_item(value: Any, depth: int) -> Any:
    if isinstance(value, dict) and depth <= HEADER_DEPTH:
        table = tomlkit.table(depth < HEADER_DEPTH and all(isinstance(own, dict) for own in value.values()))
        _update_table(table, {}, value, depth + 1)
        return table
    item = tomlkit.value(_format_value(value))
    if isinstance(item, Array) and value and all(isinstance(entry, dict) for entry in value):
        return (
            AoT([_make_item(entry, HEADER_DEPTH) for entry in value]) if depth == 1 else item.multiline(True)
        )
    return item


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
    lines: list[str] = []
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
