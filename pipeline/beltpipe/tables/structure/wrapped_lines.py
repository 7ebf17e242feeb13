"""What tells whether a line carries on the one above: rules, values, room and wording."""

from statistics import fmean

from beltpipe.tables.structure.layout import Piece, Row, TableLayout, TableLine
from beltpipe.tables.text import lexicon

OVERLAPPING_EM = 0.8
# Wrapped lines are closer than rows by at least this factor, if cells have any padding.
PADDED = 0.88
# Lines of one cell are seldom set further apart.
ROOMY_EM = 1.38


def measure_ruled_share(upper: TableLine, lower: TableLine, layout: TableLayout) -> float:
    """Return the share of the columns that a rule crosses between two lines. Underlining does not count."""
    rules = [
        rule
        for rule in layout.area.horizontal
        if upper.y < rule.at < lower.y
        and not (
            rule.at < upper.y + 0.65 * layout.size
            and any(p.x0 - 1 < rule.start and rule.end < p.x1 + 3 and len(p.cols) == 1 for p in upper.pieces)
        )
    ]
    middles = map(layout.column_middle, range(layout.column_count))
    return fmean(any(rule.covers(x) for rule in rules) for x in middles) if rules else 0.0


def find_above(piece: Piece, row: Row) -> Piece | None:
    """Return the lowest piece of the row that shares a column with the piece."""
    first, last = piece.first_col, piece.last_col
    for strip in reversed(row):
        for other in strip.pieces:
            if first <= other.last_col and other.first_col <= last:
                return other
    return None


def count_stacked_values(row: Row, strip: TableLine) -> int:
    """Count the values of the line that stand under a value of the row."""
    uppers = {col: p for line in row for p in line.pieces for col in range(p.first_col, p.last_col + 1)}
    pairs = [
        (uppers.get(p.first_col) if p.first_col == p.last_col else find_above(p, row), p)
        for p in strip.pieces
    ]
    return sum(
        [lexicon.is_value(upper.text) and lexicon.is_value(lower.text) for upper, lower in pairs if upper]
    )


def is_data(strip: TableLine) -> bool:
    """Tell whether at least half of the line's cells after the first are numbers."""
    values = sum(lexicon.is_number(piece.text) for piece in strip.pieces if piece.first_col > 0)
    return values > 0 and values >= (len(strip.pieces) - 1) / 2


def is_full(upper: Piece, lower: Piece, layout: TableLayout) -> bool:
    """Tell whether the lower line's first word had no room on the upper line."""
    last, word = upper.phrases[-1], lower.phrases[0].words[0]
    room = layout.extents[upper.last_col][1] - layout.extents[upper.first_col][0]
    if upper.first_col == 0:
        room = layout.extents[upper.last_col][1] - last.x0
    return last.x1 - last.x0 + word.x1 - word.x0 + layout.size > room


def wraps(upper: Piece, lower: Piece, layout: TableLayout) -> bool:
    """Tell whether the lower text is the wrapped rest of the upper, by its wording or for want of room."""
    if lexicon.runs_on(upper.phrases[-1].text, lower.text):
        return True
    return is_full(upper, lower, layout) and (len(upper.phrases[-1].words) > 1 or lower.text[0].islower())
