"""Grouping printed tables into families: those that differ only by their product, and make one tidy table."""

import re
from collections.abc import Hashable, Iterable
from difflib import SequenceMatcher

from beltpipe.draft.captions import spanning_headings
from beltpipe.draft.column_types import is_numeric
from beltpipe.draft.columns import corner_code, has_key
from beltpipe.draft.printed import PrintedTable
from beltpipe.draft.title_patterns import title_shape
from beltpipe.specs.phrases import fold, squeeze

# Two spellings of one word have this share of their letters in common. Minimum and maximum have less.
_SAME_WORD_SHARE = 0.8


def group_families(tables: Iterable[PrintedTable]) -> list[list[PrintedTable]]:
    """Cluster by shape, and then by single linkage on the headings or, in key-value blocks, the labels."""
    by_shape: dict[Hashable, list[list[PrintedTable]]] = {}
    for table in tables:
        families = by_shape.setdefault(_shape(table), [])
        if table.model.is_key_value:
            kin = (family for family in families if any(_share_labels(table, other) for other in family))
        else:
            kin = (family for family in families if _share_header(table, family[0]))
        if family := next(kin, None):
            family.append(table)
        else:
            families.append([table])
    return [family for families in by_shape.values() for family in families]


def _shape(table: PrintedTable) -> Hashable:
    model = table.model
    tiers = model.levels.items() if model.crossed else ()
    levels = [(level, all(is_numeric(cell.text) for cell in cells)) for level, cells in tiers]
    stub = tuple(map(model.counted, model.named))
    kinds = model.is_transposed, model.fold_width, model.is_key_value, bool(model.header)
    return kinds, stub, has_key(table), tuple(levels), bool(model.sections) and not model.is_key_value


def _share_labels(one: PrintedTable, other: PrintedTable) -> bool:
    """Whether two key-value blocks list the same properties, or stand side by side under one heading."""
    ours, theirs = ({squeeze(cell.text) for cell in table.model.cells(0)} for table in (one, other))
    is_beside = one.page == other.page and one.bbox[1] < other.bbox[3] and other.bbox[1] < one.bbox[3]
    is_alike = 2 * len(ours & theirs) >= min(len(ours), len(theirs))
    return is_alike or (is_beside and one.outline == other.outline)


def _share_header(one: PrintedTable, other: PrintedTable) -> bool:
    """Whether most headings are the same, and the rest differ only by a slip or by words left out."""
    titles = [list(map(title_shape, spanning_headings(table))) for table in (one, other)]
    if not one.model.header or (titles[0] != titles[1] and (one.model.crossed or all(titles))):
        return False
    pairs = list(zip(_heading_words(one), _heading_words(other), strict=True))
    same = sum(sorted("".join(ours)) == sorted("".join(theirs)) for ours, theirs in pairs)
    return 2 * same >= len(pairs) and all(_are_alike(*sorted(pair, key=len)) for pair in pairs)


def _heading_words(table: PrintedTable) -> list[list[str]]:
    """Of each named column, without the titles that may hold a key."""
    model, titles = table.model, spanning_headings(table)
    stacks = ([c.text for c in model.headings(col) if c is not corner_code(model)] for col in model.named)
    return [fold(" ".join(text for text in stack if text not in titles)).split() for stack in stacks]


def _are_alike(fewer: list[str], more: list[str]) -> bool:
    def has_twin(word: str) -> bool:
        return any(SequenceMatcher(None, word, own).ratio() >= _SAME_WORD_SHARE for own in more)

    ours, theirs = "".join(fewer), "".join(more)
    has_same_numbers = re.findall(r"\d+", ours) == re.findall(r"\d+", theirs)
    return ours == theirs or (bool(fewer) and has_same_numbers and all(map(has_twin, fewer)))
