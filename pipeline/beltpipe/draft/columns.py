"""The columns of a family's spec that its own cells give."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations

from beltpipe.draft import templates
from beltpipe.draft.kinds import Settings, choice_of, is_absent, is_figure, kind_of
from beltpipe.draft.layout import Layout, UndraftableError, is_lone
from beltpipe.draft.naming import MAX_NAME_WORDS, Quantity, as_unit, quantity_in, unused, words_of
from beltpipe.draft.printed import Printed
from beltpipe.specs.phrases import Wordings, plain, squeeze
from beltpipe.stages.extract.parts.header import HeaderError, headed
from beltpipe.stages.extract.sources.document import Spot, filled, joined

_MAX_KEY_COLUMNS = 3
_MAX_HEADER_WORDS = 6
# A longer heading is a remark, and does not name its column.
_MAX_NAMING_WORDS = 12
# Numbers with this many decimals were measured or worked out; they are no key.
_MEASURED = re.compile(r"\d*\.\d{3,}|\d?,\d{4,}|0,\d{3}")


@dataclass
class Column:
    name: str
    settings: Settings
    # By member, the cells that it must read.
    cells: dict[Printed, list[Spot]] = field(default_factory=dict)
    remark: str = ""


def named_columns(family: Sequence[Printed], mark: str, borrowed: Iterable[Spot] = ()) -> list[Column]:
    """All the columns of a list, or those before the values of a two-way table, less `borrowed` headings."""
    layout, key = family[0].layout, row_key(family)
    columns = [_section(family)] if any(member.layout.sections for member in family) else []
    for col in layout.named:
        at = layout.counted(col)
        cells = {member: member.layout.cells(at) for member in family}
        rest = [row[at] for m in family for block in m.rest for row in block.rows if not is_lone(row)]
        every = [*(cell for own in cells.values() for cell in own), *rest]
        if not filled(every) or (layout.crossed and col and layout.rows[0][col] is layout.rows[0][col - 1]):
            continue
        headings = [cell for cell in layout.headings(col) if cell not in borrowed]
        quantity = _quantity(headings, layout)
        kind, unit = kind_of(every, quantity, mark)
        has_gaps = not all(cell.text for cell in every)
        role = {"key": True} if at in key else {}
        gaps = {"merged" if at in key else "optional": True} if has_gaps else {}
        place: Settings = {"position": at} if at < 0 else _place(family, col)
        if "position" in place and headings and words_of(joined(headings).text) != list(quantity.words):
            place["description"] = _short(joined(headings).text)
        name = replace(quantity, unit=unit).name(_fallback(kind, col))
        name = unused(name, [column.name for column in columns])
        columns.append(Column(name, role | kind | place | gaps, cells, _why_text(kind, every)))
    if not all(_is_key(member.layout, key) for member in family):
        name = unused("row_number", [column.name for column in columns])
        counter = {"type": "integer", "key": True, "counter": True}
        columns.append(Column(name, counter, remark="no few columns tell the rows apart"))
    return columns


def row_key(family: Sequence[Printed]) -> list[int]:
    """The fewest columns that tell the rows apart; or else the first, beside which they are counted."""
    layout = family[0].layout
    named = list(map(layout.counted, layout.named))
    named = [col for col in named if all(filled(member.layout.cells(col)) for member in family)]
    most = min(_MAX_KEY_COLUMNS, len(named) - (not layout.crossed))
    leading = [named[:count] for count in range(1, most + 1)]
    counted = [col for col in named if not _is_measured(layout.cells(col))]
    scattered = [list(cols) for cols in combinations(counted, 2)] if layout.crossed else []
    worded = [[col] for col in named[1:] if not any(is_figure(cell.text) for cell in layout.cells(col))]
    for cols in (*leading[:2], *scattered, *leading[2:], *worded):
        if all(_is_key(member.layout, cols) for member in family):
            return cols
    if all(_is_listing(member.layout) and not member.is_beside_another for member in family):
        return [0]
    raise UndraftableError("no few columns tell its rows apart")


def _is_listing(layout: Layout) -> bool:
    """Full rows, mostly of figures: each is surely a record, and can be counted."""
    full = (sum(is_figure(cell.text) for cell in filled(row)) > layout.width / 2 for row in layout.rows)
    return not layout.crossed and bool(layout.rows[0][0].text) and all(full)


def row_keys(layout: Layout, cols: Sequence[int]) -> list[tuple[str, ...]]:
    """An empty cell repeats the one above."""
    keys, section, last = [], "", [""] * len(cols)
    for row in layout.body:
        if is_lone(row):
            section = joined(row).text
        else:
            last = [plain(row[col].text) or above for col, above in zip(cols, last, strict=True)]
            keys.append((section, *last))
    return keys


def _is_key(layout: Layout, cols: Sequence[int]) -> bool:
    keys, last = row_keys(layout, cols), layout.cells(cols[-1])
    is_whole = all(cell.text and not is_absent(cell.text) for cell in last) and all(keys[0][1:])
    is_measured = len(cols) > 1 and any(_is_measured(layout.cells(col)) for col in cols)
    others = [col for col in range(layout.width) if col not in cols]
    has_values = layout.crossed or all(filled(row[col] for col in others) for row in layout.rows)
    return is_whole and bool(has_values) and not is_measured and len(set(keys)) == len(keys)


def _is_measured(cells: Sequence[Spot]) -> bool:
    return all(_MEASURED.fullmatch(cell.text) for cell in cells)


def _section(family: Sequence[Printed]) -> Column:
    titles = [cell.text for member in family for cell in member.layout.sections]
    return Column("group", {"key": True, "section": True} | choice_of(titles)[0])


def _quantity(headings: Sequence[Spot], layout: Layout) -> Quantity:
    """The lowest unit counts. A group's heading leads the name, if there is room and it has no code."""
    spanning = [cell for cell in headings if any(row.count(cell) > 1 for row in layout.header)]
    own = [cell for cell in headings if cell not in spanning]
    own = [cell for cell in own if len(cell.text.split()) <= _MAX_NAMING_WORDS] or own
    unit = as_unit(own[-1].text) if len(headings) > 1 and own and _is_unit_row(own[-1], layout) else ""
    quantity = quantity_in(" ".join(cell.text for cell in own[: -1 if unit else None]))
    groups = [
        quantity_in(cell.text)
        for cell in spanning
        if "" not in templates.skeleton(cell.text) or not quantity.words
    ]
    while len(groups) > 1 and sum(len(own.words) for own in (*groups, quantity)) >= MAX_NAME_WORDS:
        groups[:2] = [Quantity(groups[1].words, groups[1].unit or groups[0].unit)]
    if own or len(spanning) < 2 or not any(len(set(row)) == 1 for row in layout.header):
        words = tuple(dict.fromkeys((*(word for group in groups for word in group.words), *quantity.words)))
    else:
        words = groups[-1].words
    if not own and all(len(set(row)) == 1 for row in layout.header):
        words = ()  # a title over all the columns names none of them
    units = (unit, quantity.unit, *(group.unit for group in reversed(groups)))
    is_long = len(words) + (len(quantity.words) > 1) > MAX_NAME_WORDS and quantity.words
    return Quantity(quantity.words if is_long else words, next(filter(None, units), ""))


def _is_unit_row(cell: Spot, layout: Layout) -> bool:
    """A lone `m` or `N` is a symbol, unless other units stand beside it."""
    beside = filled(other for other in layout.header[-1] if other.row == cell.row)
    return len(cell.text) > 1 or sum(bool(as_unit(other.text)) for other in beside) > len(beside) / 2


def _place(family: Sequence[Printed], col: int) -> Settings:
    """The fewest words of its heading that find it, and it alone, in every member."""
    layout = family[0].layout
    headings = layout.headings(col)
    if (
        not headings
        and col
        and not layout.crossed
        and any(re.search(r"\w", c.text) for c in layout.cells(col))
    ):
        raise UndraftableError(f"its column {col + 1} has no heading")
    texts = [plain(cell.text) for cell in (*reversed(headings), joined(headings))] if headings else []
    bare = [re.sub(r" ?[(\[].*", "", text) for text in texts]
    for words in (*bare, *texts) if not layout.crossed else ():
        is_apt = (
            any(map(str.isalpha, words)) and len(words.split()) <= _MAX_HEADER_WORDS and not as_unit(words)
        )
        if is_apt and all(_found(words, member.layout) == [col] for member in family):
            return {"header": words}
    for words in texts if not layout.crossed else ():
        if squeeze(words) and all(_found(words, member.layout) == [col] for member in family):
            return {"header": words}
    return {"position": col + 1}


def _found(words: str, layout: Layout) -> list[int]:
    with suppress(HeaderError):
        return headed([words], list(map(layout.headings, range(layout.width))), Wordings())
    return []


def _fallback(kind: Settings, col: int) -> str:
    if kind.get("part"):
        return "tolerance"
    return "item" if kind.get("type") == "text" and not col else "value" if col else "size"


def _short(text: str) -> str:
    words = plain(text).split()
    return " ".join(words[:8]) + "…" * (len(words) > 8)


def _why_text(kind: Settings, cells: Sequence[Spot]) -> str:
    """For a column that is nearly all figures."""
    odd = [
        cell
        for cell in filled(cells)
        if not re.fullmatch(r"[\d.,]+\**", cell.text) and not is_absent(cell.text)
    ]
    if kind.get("type") != "text" or not odd or len(odd) > len(filled(cells)) / 4:
        return ""
    return f'text, since "{_short(odd[0].text)}" (page {odd[0].page}) is no number'
