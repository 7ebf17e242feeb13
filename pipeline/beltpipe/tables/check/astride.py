"""Numbers that a rule between two columns runs through, so that they may be either's."""

from bisect import bisect_left

from beltpipe.tables.structure.layout import Layout
from beltpipe.tables.text import lexicon

# A number that only overflows its cell has less than this share of its width beyond the rule.
MIN_SHARE_BEYOND = 0.3


def astride_rules(table: Layout) -> list[str]:
    """One doubt for the table, since the rest of such a row may be out of place too."""
    for word in table.sheet.words if table.sheet.upright else ():
        margin = MIN_SHARE_BEYOND * (word.x1 - word.x0)
        edge = bisect_left(table.xs, word.x0 + margin)
        if not (0 < edge < table.column_count and table.xs[edge] < word.x1 - margin):
            continue
        rules = (rule for rule in table.upright_rules(edge) if rule.drawn and word.x0 < rule.at < word.x1)
        if lexicon.is_number(word.text) and any(r.covers(word.top) and r.covers(word.y) for r in rules):
            return [f'A rule between two columns runs through "{word.text}", so values may be out of place.']
    return []
