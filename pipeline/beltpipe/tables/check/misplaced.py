"""Doubt numbers that may stand in the wrong column or row."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from beltpipe.page.doubts import Doubt
from beltpipe.tables.doubts import TableDoubtKind
from beltpipe.tables.structure.layout import Piece, TableLayout
from beltpipe.tables.text import lexicon

# A number that only overflows its cell has less than this share of its width beyond the rule.
MIN_SHARE_BEYOND = 0.3
# A column holds one number a cell if this share of its cells do.
SINGLE_SHARE = 0.6
MIN_SINGLES = 3


def doubt_straddled_rules(table: TableLayout) -> list[Doubt]:
    """Return one doubt if a rule runs through a number in a row with gaps, which may be out of place."""
    gapped = [line for line in table.strips if len(line.pieces) < table.column_count and table.area.vertical]
    for word in (word for line in gapped for piece in line.pieces for word in piece.words):
        margin = MIN_SHARE_BEYOND * (word.x1 - word.x0)
        edge = bisect_left(table.xs, word.x0 + margin)
        if not (0 < edge < table.column_count and table.xs[edge] < word.x1 - margin):
            continue
        rules = (rule for rule in table.vertical_rules(edge) if rule.drawn and word.x0 < rule.at < word.x1)
        if lexicon.is_number(word.text) and any(r.covers(word.top) and r.covers(word.y) for r in rules):
            sentence = (
                f'A rule between two columns runs through "{word.text}", so values may be out of place.'
            )
            return [Doubt(TableDoubtKind.STRADDLES_RULE, word.box, sentence)]
    return []


def find_crowded_cells(table: TableLayout) -> Iterator[Piece]:
    """Yield the cells that hold several numbers, in a column whose other cells hold one."""
    body = [piece for piece in table.pieces if piece.first_row >= table.header_rows]
    crowded = [piece for piece in body if " " in piece.text and _holds_several_numbers(piece)]
    if crowded:
        cells = Counter(piece.first_col for piece in body)
        singles = Counter(p.first_col for p in body if " " not in p.text and lexicon.is_value(p.text))
        yield from (
            p for p in crowded if singles[p.first_col] >= max(MIN_SINGLES, SINGLE_SHARE * cells[p.first_col])
        )


def _holds_several_numbers(piece: Piece) -> bool:
    if piece.phrases[0].bold != piece.phrases[-1].bold:  # one value in two units, set so on purpose
        return False
    words = piece.text.split()
    return all(map(lexicon.is_value, words)) and any(
        (lexicon.are_two_numbers(a, b) and not b.startswith("-")) or a[0] == b[0] == "±"
        for a, b in pairwise(words)
    )
