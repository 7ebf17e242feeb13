"""A starting spec for a printed table, for `beltpipe tables --suggest-spec`."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress

from beltpipe.page.grid import Grid
from beltpipe.specs.phrases import plain, slug
from beltpipe.stages.extract.numbers import UnreadableError, read_interval, read_number
from beltpipe.stages.extract.sources.document import Matrix, filled, matrix_of

_UNIT = re.compile(r"[\[(]([^\])]{1,10})[\])]\s*$")
_MAX_HEADER_ROWS = 4
_NAME_WORDS = 4
# Bounds stand this far beyond the printed values: room for a revision, none for a shifted decimal mark.
_BOUND_FACTOR = 3


def suggest_spec(grid: Grid) -> str:
    """TOML for `tables.toml` that reads this table as it stands."""
    rows = [row for row in matrix_of(grid, "") if filled(row)]
    depth = _header_depth(rows)
    texts = [cell.text for row in rows[depth:] for cell in filled(row)]
    mark = "," if any(re.search(r"\d,(\d\d?|\d{4,})\b|\b0,\d", text) for text in texts) else "."
    headings = [[plain(cell.text) for cell in filled(column)] for column in zip(*rows[:depth], strict=True)]
    caption = plain(grid.above[0]) if grid.above else "Table"
    name = _name(caption, "", "table")
    lines = [
        f'# For tables.toml, with decimal_mark = "{mark}" in catalogue.toml. Check names, key and bounds.',
        f"[tables.{name}]",
        f"title = {_quoted(caption)}",
        f"begins = [{', '.join(_quoted(plain(cell.text)) for cell in filled(rows[0])[:3])}]",
        f"[tables.{name}.columns]",
    ]
    columns = [[plain(row[col].text) for row in rows[depth:]] for col in range(len(rows[0]))]
    used = [col for col, texts in enumerate(columns) if any(texts)]
    names: set[str] = set()
    for number, col in enumerate(used):
        settings = _place(headings, col) | _kind(columns[col], " ".join(headings[col]), mark)
        # The key is as many columns from the left as it takes to tell the rows apart.
        earlier = set(zip(*(columns[c] for c in used[:number]), strict=True))
        if len(earlier) < len(rows) - depth:
            settings |= {"key": True} | ({} if all(columns[col]) else {"merged": True})
        elif not all(columns[col]):
            settings["optional"] = True
        column = _name(_UNIT.sub("", " ".join(headings[col])), str(settings.get("unit", "")), "column")
        column = f"{column}_{col + 1}" if column in names else column
        names.add(column)
        lines.append(f"{column} = {{ {', '.join(f'{k} = {_quoted(v)}' for k, v in settings.items())} }}")
    return "\n".join(lines) + "\n"


def _header_depth(rows: Matrix) -> int:
    """Down to the first row that is mostly numbers, and through any cell that spans rows."""
    for depth, row in enumerate(rows[1:_MAX_HEADER_ROWS], 1):
        cells = filled(row)
        is_numeric = 2 * sum(bool(re.match(r"[-+<>≤≥±]? ?\d", cell.text)) for cell in cells) >= len(cells)
        if is_numeric and not set(cells) & set(rows[depth - 1]):
            return depth
    return 1


def _place(headings: Sequence[list[str]], col: int) -> dict[str, object]:
    others = [heading for other, heading in enumerate(headings) if other != col]
    for words in [*reversed(headings[col]), " ".join(headings[col])]:
        if slug(words) and not any(words in (*heading, " ".join(heading)) for heading in others):
            return {"header": words}
    return {"position": col + 1}


def _kind(texts: Sequence[str], heading: str, mark: str) -> dict[str, object]:
    match = _UNIT.search(heading)
    unit = match[1].strip() if match else ""
    printed = [text for text in texts if text]
    with_unit: dict[str, object] = {"unit": unit} if unit else {}
    with suppress(UnreadableError):
        numbers = [read_number(text, unit, mark) for text in printed]
        low, high = min(numbers), max(numbers)
        low = low / _BOUND_FACTOR if low > 0 else low * _BOUND_FACTOR
        high = high * _BOUND_FACTOR if high > 0 else high / _BOUND_FACTOR
        return with_unit | {"min": float(f"{low:.2g}"), "max": float(f"{high:.2g}")}
    with suppress(UnreadableError):
        for text in printed:
            read_interval(text, unit, mark)
        return {"type": "range"} | with_unit
    return {"type": "text"}


def _name(words: str, unit: str, fallback: str) -> str:
    unit_words = slug(unit.replace("/", " per ").replace("%", "pct").replace("°", "deg "))
    parts = [*slug(words).split("_")[:_NAME_WORDS], unit_words]
    name = re.sub(r"[^a-z0-9_]", "", "_".join(filter(None, parts))).strip("_")[:50]
    return name if name[:1].isalpha() else f"{fallback}_{name}".rstrip("_")


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
