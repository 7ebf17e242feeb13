"""The columns of a family's spec that its own cells give."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate, combinations, pairwise, takewhile

from beltpipe.draft.column_types import Settings, infer_type, is_absent, is_numeric, split_quantities
from beltpipe.draft.naming import (
    MAX_NAME_WORDS,
    NamedQuantity,
    as_unit,
    make_unique,
    parse_quantity,
    split_words,
)
from beltpipe.draft.printed import Family, PrintedTable
from beltpipe.draft.table_model import TableModel
from beltpipe.draft.title_patterns import title_shape
from beltpipe.grouping import group_by
from beltpipe.specs.phrases import Wordings, fold, plain
from beltpipe.stages.extract.parts.header import HeaderError, find_headed_columns
from beltpipe.stages.extract.rows.body import drop_empty_lines
from beltpipe.stages.extract.sources.document import SourceCell, is_title, join_cells, list_filled

PRODUCT_CODE = r"([A-Z]{2,} ?\d[A-Z\d.]*)"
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
    cells: dict[PrintedTable, list[SourceCell]] = field(default_factory=dict)
    remark: str = ""
    heading: str = ""  # as printed


def propose_columns(family: Family, mark: str, lent: Iterable[SourceCell] = ()) -> list[Column]:
    """All the columns of a list, or those before the values of a two-way table, less `lent` headings."""
    model, key = family[0].model, choose_key(family)
    columns = [_section_column(family)] if any(member.model.sections for member in family) else []
    rest = [row for m in family for own in m.rest for row in drop_empty_lines(own.rows) if not is_title(row)]
    unused = (*lent, corner_code(model))
    headings = {col: [cell for cell in model.headings(col) if cell not in unused] for col in model.named}
    for col, quantity in _name_columns(headings, model).items():
        at, heading = model.counted(col), " ".join(cell.text for cell in headings[col])
        cells = {member: member.model.cells(at) for member in family}
        every = [*(cell for own in cells.values() for cell in own), *(row[at] for row in rest)]
        if not list_filled(every):
            continue
        has_gaps = not all(plain(cell.text) for cell in every)
        place: Settings = {"position": at} if at < 0 else _locate(family, col)
        if "position" in place and heading and split_words(heading) != list(quantity.words):
            place["description"] = _abridge(heading)
        if at in key:
            is_merged = all(_repeats_down(member.model, at) for member in family)
            gaps = {"merged": True} if is_merged else {"type": "text", "default": "-"}
            place |= {"key": True} | (gaps if has_gaps else {})
        elif has_gaps:
            place["optional"] = True
        column = Column(_default_name(model, col), place, cells, heading=_abridge(heading))
        is_property = bool(col) if model.is_key_value else model.lists_properties and col in model.numeric
        columns += type_column(column, every, quantity, mark, [own.name for own in columns], is_property)
    if not all(_is_key(member.model, key) for member in family):
        name = make_unique("row_number", [column.name for column in columns])
        counter = {"type": "integer", "key": True, "counter": True}
        columns.append(Column(name, counter, remark="no few columns tell the rows apart"))
    return columns


def _name_columns(headings: dict[int, list[SourceCell]], model: TableModel) -> dict[int, NamedQuantity]:
    """Columns that would have one name each add the words of their headings that the others lack."""
    names = {col: _name_quantity(cells, model) for col, cells in headings.items()}
    for quantity, cols in group_by(headings, names.__getitem__).items():
        texts = [" ".join(cell.text for cell in headings[col]) for col in cols]
        words = [split_words(text) + ["capital"] * (len(text) == 1 and text.isupper()) for text in texts]
        for col, own in zip(cols, words, strict=True):
            added = [word for word in own if not all(word in other for other in words)][-2:]
            names[col] = replace(quantity, words=(*quantity.words[: MAX_NAME_WORDS - len(added)], *added))
    return names


def type_column(
    column: Column,
    cells: Sequence[SourceCell],
    quantity: NamedQuantity,
    mark: str,
    taken: Collection[str],
    is_property: bool,
) -> list[Column]:
    """Give a placed column its type and name. Text that holds numbers keeps them in further columns."""
    kind, unit = infer_type(cells, quantity, mark)
    may_change_unit = is_property and unit and not quantity.unit and len(list_filled(cells)) > 1
    if may_change_unit or column.settings.get("type") == "text":
        kind, unit = {"type": "text"}, ""
    is_split = kind.get("type") == "text" and not column.settings.get("key")
    parts = split_quantities(cells, quantity, mark, is_property) if is_split else {}
    default = "tolerance" if kind.get("part") else column.name
    name = replace(quantity, unit=unit).name(default)
    units = (word for own in parts.values() for word in split_words(own.get("unit", "")))
    name = make_unique(f"printed_{name}" if parts else name, taken, units)
    columns = [replace(column, name=name, settings=kind | column.settings)]
    for part, settings in parts.items():
        own = replace(quantity, unit=settings.get("unit", "")).name(default)
        own = {"nominal": own, "unit": "unit" if is_property else f"{own}_unit"}.get(part, f"{part}_{own}")
        settings |= {"same_as": name, "mixed": True, "optional": True, "part": part}
        columns.append(Column(make_unique(own, [*taken, *(other.name for other in columns)]), settings))
    return columns


def corner_code(model: TableModel) -> SourceCell | None:
    """The heading of the row labels, if it is a product's code and so names no column."""
    codes = (cell for cell in model.headings(0) if re.fullmatch(PRODUCT_CODE, plain(cell.text)))
    return next(codes, None) if 0 not in model.numeric else None


def has_key(table: PrintedTable) -> bool:
    """Whether a few columns tell its rows apart. Otherwise they are counted."""
    return _is_key(table.model, choose_key([table]))


def choose_key(family: Family) -> list[int]:
    """The fewest columns that tell the rows apart; or else the first ones, beside which they are counted."""
    model = family[0].model
    named = list(map(model.counted, model.named))
    named = [col for col in named if all(list_filled(member.model.cells(col)) for member in family)]
    most = min(_MAX_KEY_COLUMNS, len(named) - (not model.crossed))
    leading = [named[:count] for count in range(1, most + 1)]
    counted = [col for col in named if not (_is_measured(model.cells(col)) or model.lists_properties)]
    scattered = [list(cols) for cols in combinations(counted, 2)] if model.crossed else []
    worded = [[col] for col in named[1:] if not any(is_numeric(cell.text) for cell in model.cells(col))]
    for cols in (*leading[:2], *scattered, *leading[2:], *worded):
        if all(_is_key(member.model, cols) for member in family):
            return cols

    def is_usable(col: int) -> bool:
        columns = (member.model.cells(col) for member in family)
        return all(cells[0].text and not any(is_absent(cell.text) for cell in cells) for cells in columns)

    return list(takewhile(is_usable, named[: _MAX_KEY_COLUMNS if model.crossed else 1]))


def row_keys(model: TableModel, cols: Sequence[int]) -> list[tuple[str, ...]]:
    """Each row's section and key cells. An empty key cell may repeat the one above."""
    keys, section, last = [], "", [""] * len(cols)
    repeats = [_repeats_down(model, col) for col in cols]
    for row in model.body:
        if is_title(row):
            section = join_cells(row).text
        else:
            last = [plain(row[col].text) or last[at] * repeats[at] for at, col in enumerate(cols)]
            keys.append((section, *last))
    return keys


def _repeats_down(model: TableModel, col: int) -> bool:
    """Whether an empty cell stands for the one above.

    It does not if a label before it is new in its row, or if a word would then head two rows that are alike.
    """
    col %= model.width
    gaps = [(above, row) for above, row in pairwise(model.rows) if not row[col].text]
    if any(row[at].text and row[at] is not above[at] for above, row in gaps for at in range(col)):
        return False
    texts = [cell.text for cell in model.cells(col)]
    repeated: Iterable[str] = accumulate(texts, lambda above, own: own or above)
    others = ([row[at].text for at in model.named if at != col] for row in model.rows)
    labels = {(own, *rest) for own, rest in zip(repeated, others, strict=True)}
    return not gaps or col in model.numeric or len(labels) == len(model.rows)


def _is_key(model: TableModel, cols: Sequence[int]) -> bool:
    if not cols:
        return False
    keys, last = row_keys(model, cols), model.cells(cols[-1])
    is_whole = all(cell.text and not is_absent(cell.text) for cell in last) and all(keys[0][1:])
    is_measured = len(cols) > 1 and any(_is_measured(model.cells(col)) for col in cols)
    is_whole &= all(_repeats_down(model, col) for col in cols if col in model.numeric)
    return is_whole and not is_measured and len(set(keys)) == len(keys)


def _is_measured(cells: Sequence[SourceCell]) -> bool:
    return all(_MEASURED.fullmatch(cell.text) for cell in cells)


def _section_column(family: Family) -> Column:
    has_untitled = any(member.model.asides or not is_title(member.model.body[0]) for member in family)
    default = {"default": "general"} if has_untitled else {}
    return Column("group", {"type": "text", "key": True, "section": True} | default)


def _name_quantity(headings: Sequence[SourceCell], model: TableModel) -> NamedQuantity:
    """The lowest unit counts. A group's heading leads the name, if there is room and it has no code."""
    rows = [[row[col] for col in (*model.named, *model.crossed)] for row in model.header]
    spanning = [cell for cell in headings if any(row.count(cell) > 1 for row in rows)]
    own = [cell for cell in headings if cell not in spanning]
    own = [cell for cell in own if len(cell.text.split()) <= _MAX_NAMING_WORDS] or own
    unit = as_unit(own[-1].text) if len(headings) > 1 and own and _is_unit_row(own[-1], model) else ""
    quantity = parse_quantity(" ".join(cell.text for cell in own[: -1 if unit else None]))
    groups = [
        parse_quantity(cell.text)
        for cell in spanning
        if "" not in title_shape(cell.text) or not quantity.words
    ]
    while len(groups) > 1 and sum(len(own.words) for own in (*groups, quantity)) >= MAX_NAME_WORDS:
        groups[:2] = [NamedQuantity(groups[1].words, groups[1].unit or groups[0].unit)]
    if own or len(spanning) < 2 or not any(len(set(row)) == 1 for row in model.header):
        words = tuple(dict.fromkeys((*(word for group in groups for word in group.words), *quantity.words)))
    else:
        words = groups[-1].words
    if not own and all(len(set(row)) == 1 for row in model.header):
        words = ()  # a title over all the columns names none of them
    units = (unit, quantity.unit, *(group.unit for group in reversed(groups)))
    is_long = len(words) + (len(quantity.words) > 1) > MAX_NAME_WORDS and quantity.words
    if is_long:  # a short heading, such as `min`, needs the first words of its group
        is_repeated = sum(parse_quantity(cell.text) == quantity for cell in list_filled(model.header[-1])) > 1
        is_bare = is_repeated or len(quantity.words) == 1 or not quantity.words[0][0].isalpha()
        leading = [word for word in words if len(word) > 1 and word not in quantity.words]
        words = (*leading[: 2 * is_bare], *quantity.words)
    return NamedQuantity(words, next(filter(None, units), ""))


def _is_unit_row(cell: SourceCell, model: TableModel) -> bool:
    """A lone `m` or `N` is a symbol, unless other units stand beside it."""
    beside = list_filled(other for other in model.header[-1] if other.row == cell.row)
    return len(cell.text) > 1 or sum(bool(as_unit(other.text)) for other in beside) > len(beside) / 2


def _locate(family: Family, col: int) -> Settings:
    """Find a column by the fewest words of its heading, with a wording for each member that needs one."""
    models = [member.model for member in family]
    if not models[0].crossed:
        shared = (w for w in _heading_words(models[0], col) if all(_finds([w], own, col) for own in models))
        if words := next(shared, ""):
            return {"header": words}
        each = (next((w for w in _heading_words(own, col) if _finds([w], own, col)), "") for own in models)
        if all(wordings := list(dict.fromkeys(each))) and all(_finds(wordings, own, col) for own in models):
            return {"header": wordings}
    return {"position": col + 1}


def _heading_words(model: TableModel, col: int) -> list[str]:
    """The wordings that might find a column, the short and plain ones first."""
    headings = [cell for cell in model.headings(col) if cell is not corner_code(model)]
    texts = [plain(cell.text) for cell in (*reversed(headings), join_cells(headings))] if headings else []
    bare = [re.sub(r" ?[(\[].*", "", text) for text in texts]
    apt = (w for w in (*bare, *texts) if any(map(str.isalpha, w)) and len(w.split()) <= _MAX_HEADER_WORDS)
    return [*(words for words in apt if not as_unit(words)), *filter(fold, texts)]


def _finds(wordings: list[str], model: TableModel, col: int) -> bool:
    """Whether the words find this column and no other, as the build would."""
    with suppress(HeaderError):
        found = find_headed_columns(wordings, list(map(model.headings, range(model.width))), Wordings())
        beside = [other for other in model.named if other == found[-1] + 1 and not model.headings(other)]
        return [other for other in found if other in model.named] == [col] and not beside
    return False


def _default_name(model: TableModel, col: int) -> str:
    """For a column whose heading gives none."""
    if model.is_key_value:
        return "value" if col else "property"
    if col in model.numeric:
        return "size" if not col else "value" if len(model.named) == 2 else f"column_{col + 1}"
    worded = [other for other in model.named if other not in model.numeric and not _holds_units(model, other)]
    if model.lists_properties:
        return "unit" if _holds_units(model, col) else "property" if col == worded[-1] else "category"
    return f"column_{col + 1}" if col else "item"


def _holds_units(model: TableModel, col: int) -> bool:
    cells = list_filled(model.cells(col))
    return col > 0 and 2 * sum(bool(as_unit(cell.text)) for cell in cells) >= len(cells) > 0


def _abridge(text: str) -> str:
    words = plain(text).split()
    return " ".join(words[:8]) + "…" * (len(words) > 8)
