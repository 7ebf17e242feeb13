"""The `across` and `body` columns of a family of two-way tables."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from beltpipe.draft.column_types import Settings, infer_type, is_numeric, make_choice
from beltpipe.draft.columns import Column, corner_code, propose_columns, type_column
from beltpipe.draft.naming import (
    NamedQuantity,
    find_bracketed,
    make_unique,
    parse_quantity,
    split_at_preposition,
    split_label,
    word_set,
)
from beltpipe.draft.printed import Family, PrintedTable
from beltpipe.draft.table_model import DESIGNATION, TableModel, UndraftableError, designation
from beltpipe.specs.phrases import plain
from beltpipe.stages.extract.sources.document import SourceCell, join_cells, list_filled

# A title over the headings with one of these words says what the headings are, and not what the values are.
_ACROSS_WORDS = word_set(
    "teeth grooves denti dents zahnezahl diameter diametro durchmesser speed ratio width larghezza breite "
    "length angle angolo pitch passo size temperature"
)
_VALUE_WORDS = word_set("power torque rating factor distance force tension load potenza leistung")
# A longer heading gets a short name to look it up by.
_MAX_HEADING_WORDS = 3
_SINGULAR = re.compile("(?<=factor|rating|stance)s$")


def propose_two_way(family: Family, mark: str) -> list[Column]:
    """The columns of the row labels, of each row of headings, and of the values."""
    labels = _level_labels(family[0].model)
    across, body = _name_quantities(family[0], labels)
    columns = propose_columns(family, mark, [cell for label in labels for cell in label])
    for column in _propose_across(family, across, mark):
        columns.append(replace(column, name=make_unique(column.name, [other.name for other in columns])))
    return columns + _propose_body(family, body, mark, [column.name for column in columns])


def subject(table: PrintedTable) -> str:
    """The title in the header of a two-way table that says what its values are; or nothing."""
    title = plain(" ".join(table.model.title_texts))
    head, tail = split_at_preposition(title)
    words, unit = set(parse_quantity(head).words), parse_quantity(head).unit
    return title if words & _VALUE_WORDS or (tail and not words & _ACROSS_WORDS and unit != "rpm") else ""


def _level_labels(model: TableModel) -> list[list[SourceCell]]:
    """For each row of headings, the cells before it that name it. A corner more often names the rows."""
    is_worded = not any(is_numeric(cell.text) for col in model.named for cell in model.cells(col))
    labels = []
    for level in model.levels:
        own = list_filled(model.header[-(level or len(model.header))][col] for col in model.named)
        in_one_row = (cell for cell in own if sum(cell in row for row in model.header) == 1)
        labels.append([cell for cell in in_one_row if cell is not corner_code(model)])
    words = {word for label in labels if label for word in parse_quantity(join_cells(label).text).words}
    are_numbers = is_worded and is_numeric([*model.levels.values()][-1][0].text)
    are_labels = model.lists_properties or are_numbers or (len(labels) > 1 and words & _ACROSS_WORDS)
    return labels if are_labels and not model.titles else [[] for _ in labels]


def _name_quantities(
    table: PrintedTable, labels: Sequence[Sequence[SourceCell]]
) -> tuple[list[NamedQuantity], NamedQuantity]:
    """What each row of headings gives, and what the values are."""
    title, of_values = plain(" ".join(table.model.title_texts)), subject(table)
    listed = [re.split(r" (?:and|&|e|und|et) |; ", text) for text in find_bracketed(title)]
    names = next((own for own in listed if of_values and len(own) == len(labels) > 1), None)
    if names is None:
        first = split_at_preposition(title)[1].rpartition(" for ")[2] if of_values else title
        names = [join_cells(label).text if label else "" for label in labels]
        names[0] = names[0] or (split_at_preposition(first)[0] if of_values else first)
    body = parse_quantity(split_at_preposition(of_values or split_label(table.title)[0])[0])
    words = tuple(_SINGULAR.sub("", word) for word in body.words if word.isalpha())[-3 if of_values else -2 :]
    says_what = of_values or body.unit or len(words) > 1 or _VALUE_WORDS & set(words)
    model = table.model
    is_named = says_what and model.numeric & set(model.crossed) and not model.lists_properties
    return list(map(parse_quantity, names)), NamedQuantity(words, body.unit) if is_named else NamedQuantity()


def _propose_across(family: Family, quantities: Sequence[NamedQuantity], mark: str) -> list[Column]:
    """One for each row of headings. Those from the top that tell the columns apart are keys."""
    model, count = family[0].model, max(member.model.key_levels for member in family)
    columns = []
    for at, (level, quantity) in enumerate(zip(model.levels, quantities, strict=True)):
        own = {member: member.model.levels[level] for member in family}
        cells = [cell for headings in own.values() for cell in headings]
        kind, unit = infer_type(cells, quantity, mark)
        has_gaps = not all(cell.text for cell in cells)
        if kind.get("type") == "text" and are_designations(cells):
            kind, quantity = kind | {"pattern": DESIGNATION}, NamedQuantity(("designation",))
        elif kind.get("type") == "text" and max(len(c.text.split()) for c in cells) > _MAX_HEADING_WORDS:
            kind, shared = make_choice([cell.text for cell in list_filled(cells)])
            quantity = NamedQuantity(tuple(shared[-1:])) if shared and not quantity.words else quantity
        role: Settings = {"key": True} if at < count else {"optional": True} if has_gaps else {}
        if has_gaps and at < count:
            kind, unit = {"type": "text", "default": "-"}, ""
        name = replace(quantity, unit=unit).name("model" if model.lists_properties else "heading")
        remark = "" if quantity.words or unit else "nothing in print names these headings"
        place = {"across": True} | ({"level": level} if level else {})
        columns.append(Column(name, role | kind | place, own, remark))
    return columns


def are_designations(cells: Sequence[SourceCell]) -> bool:
    """Whether each heading begins with a part number."""
    return all(designation(cell.text) for cell in cells)


def _propose_body(family: Family, quantity: NamedQuantity, mark: str, taken: Collection[str]) -> list[Column]:
    """The values: numbers, or else text or marks. Each property may have its own unit."""
    cells = {m: [cell for col in m.model.crossed for cell in m.model.cells(col)] for m in family}
    every = [cell for own in cells.values() for cell in own]
    if not list_filled(every):
        raise UndraftableError("its columns of values are empty")
    gaps = {} if all(plain(cell.text) for cell in every) else {"optional": True}
    default = "value" if any(char.isalnum() for cell in every for char in cell.text) else "mark"
    column = Column(default, {"body": True} | gaps, cells)
    return type_column(column, every, quantity, mark, taken, family[0].model.lists_properties)
