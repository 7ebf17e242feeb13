"""The `across` and `body` columns of a family of two-way tables."""

import re
from collections.abc import Sequence
from dataclasses import replace

from beltpipe.draft.columns import Column, named_columns
from beltpipe.draft.kinds import Settings, choice_of, is_figure, kind_of
from beltpipe.draft.layout import DESIGNATION, Layout, UndraftableError, designation
from beltpipe.draft.naming import Quantity, bracketed, parted, quantity_in, unlabelled, unused, word_set
from beltpipe.draft.printed import Printed
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.stages.extract.sources.document import Spot, filled, joined, quoted

# A title over the headings with one of these words says what the headings are, and not what the values are.
_ACROSS_WORDS = word_set(
    "teeth grooves denti dents zahnezahl diameter diametro durchmesser speed ratio width larghezza breite "
    "length angle angolo pitch passo size temperature"
)
_VALUE_WORDS = word_set("power torque rating factor distance force tension load potenza leistung")
_SINGULAR = re.compile("(?<=factor|rating|stance)s$")


def two_way_columns(family: Sequence[Printed], mark: str) -> list[Column]:
    layout = family[0].layout
    labels = _row_labels(layout)
    across, body = _quantities(family[0], labels)
    columns = named_columns(family, mark, [cell for label in labels for cell in label])
    for column in columns:
        cells = [cell for own in column.cells.values() for cell in filled(own)]
        odd = [cell for cell in cells if not is_figure(cell.text)]
        if column.settings.get("key") and odd and len(odd) < len(cells) / 4:
            raise UndraftableError(f"its row {quoted(odd[:1])} is of another kind than the rest")
    for column in (*_across(family, across, mark), _body(family, body, mark)):
        columns.append(replace(column, name=unused(column.name, [other.name for other in columns])))
    return columns


def key_levels(layout: Layout) -> int:
    """How many rows of headings, from the top, tell the columns apart."""
    for count in range(1, len(layout.levels) + 1):
        keys = list(
            zip(*([squeeze(cell.text) for cell in level] for level in layout.levels[:count]), strict=True)
        )
        if len(set(keys)) == len(keys):
            return count
    raise UndraftableError("two of its columns have the same headings")


def subject(table: Printed) -> str:
    """The title that says what its values are."""
    title = plain(" ".join(table.layout.title_texts))
    head, tail = parted(title)
    words = set(quantity_in(head).words)
    is_of_values = words & _VALUE_WORDS or (
        tail and not words & _ACROSS_WORDS and quantity_in(head).unit != "rpm"
    )
    return title if is_of_values else ""


def _row_labels(layout: Layout) -> list[list[Spot]]:
    """For each row of headings, the cells before it that name it. A corner more often names the rows."""
    is_worded = not any(is_figure(cell.text) for col in layout.named for cell in layout.cells(col))
    labels = []
    for level in layout.levels:
        row = next(row for row in layout.header if (level[0].members or [level[0]])[0] in row)
        own = filled(row[col] for col in layout.named)
        labels.append([cell for cell in own if sum(cell in other for other in layout.header) == 1])
    words = {word for label in labels if label for word in quantity_in(joined(label).text).words}
    are_labels = (is_worded and is_figure(layout.levels[-1][0].text)) or (
        len(labels) > 1 and words & _ACROSS_WORDS
    )
    return labels if are_labels and not layout.titles else [[] for _ in labels]


def _quantities(table: Printed, labels: Sequence[Sequence[Spot]]) -> tuple[list[Quantity], Quantity]:
    """What each row of headings gives, and what the values are."""
    title, of_values = plain(" ".join(table.layout.title_texts)), subject(table)
    listed = [re.split(r" (?:and|&|e|und|et) |; ", text) for text in bracketed(title)]
    names = next((own for own in listed if of_values and len(own) == len(labels) > 1), None)
    if names is None:
        first = parted(title)[1].rpartition(" for ")[2] if of_values else title
        names = [joined(label).text if label else "" for label in labels]
        names[0] = names[0] or (parted(first)[0] if of_values else first)
    body = quantity_in(parted(of_values or unlabelled(table.title)[0])[0])
    words = tuple(_SINGULAR.sub("", word) for word in body.words if word.isalpha())[-3 if of_values else -2 :]
    return [quantity_in(name) for name in names], Quantity(words, body.unit)


def _across(family: Sequence[Printed], quantities: Sequence[Quantity], mark: str) -> list[Column]:
    count = max(key_levels(member.layout) for member in family)
    levels = [
        [cell for member in family for cell in member.layout.levels[at]] for at in range(len(quantities))
    ]
    columns = []
    for at, (cells, quantity) in enumerate(zip(levels, quantities, strict=True)):
        kind, unit = kind_of(cells, quantity, mark)
        others = [cell.text for other in levels if other is not cells for cell in other]
        if kind.get("type") == "text" and are_designations(cells):
            kind, quantity = kind | {"pattern": DESIGNATION}, Quantity(("designation",))
        elif kind.get("type") == "text" and (others or not all(re.search(r"\d", c.text) for c in cells)):
            kind, shared = choice_of([cell.text for cell in cells], others)
            quantity = Quantity(tuple(shared[-1:])) if shared and not quantity.words else quantity
            if at >= count:
                continue
        elif any(map(is_figure, others)):
            if not (pattern := _pattern(cells, others)):
                raise UndraftableError("its rows of headings cannot be told apart by their form")
            kind |= {"pattern": pattern}
        role: Settings = {"key": True} if at < count else {}
        name = replace(quantity, unit=unit).name("heading")
        remark = "" if quantity.words or unit else "nothing in print names these headings"
        own = {member: member.layout.levels[at] for member in family}
        columns.append(Column(name, role | kind | {"across": True}, own, remark))
    return columns


def are_designations(cells: Sequence[Spot]) -> bool:
    """Whether each heading begins with a part number."""
    return all(designation(cell.text) for cell in cells)


def _pattern(cells: Sequence[Spot], others: Sequence[str]) -> str:
    """One that these headings have, and no other: the simplest that will do."""
    first = plain(cells[0].text)
    decimals = len(match[1]) if (match := re.search(r"[.,](\d+)", first)) else 0
    sign = re.escape(re.sub(r"^[\d.,]+", "", first))
    forms = (r"\d+", r"\d+[.,]\d+", rf"\d+[.,]\d{{{decimals}}}")
    for pattern in (f"^({form}){ending}$" for ending in ("", sign) for form in forms):
        if all(re.search(pattern, plain(c.text)) for c in cells) and not any(
            re.search(pattern, o) for o in others
        ):
            return pattern
    return ""


def _body(family: Sequence[Printed], quantity: Quantity, mark: str) -> Column:
    cells = {m: [cell for col in m.layout.crossed for cell in m.layout.cells(col)] for m in family}
    every = [cell for own in cells.values() for cell in own]
    if not filled(every):
        raise UndraftableError("its columns of values are empty")
    kind, unit = kind_of(every, quantity, mark)
    if kind.get("type") in ("text", "choice"):
        odd = next(
            (cell for cell in filled(every) if kind_of([cell], quantity, mark)[0] == kind), filled(every)[0]
        )
        raise UndraftableError(f"its value {quoted([odd])} is no number")
    gaps = {} if all(cell.text for cell in every) else {"optional": True}
    return Column(replace(quantity, unit=unit).name("value"), kind | {"body": True} | gaps, cells)
