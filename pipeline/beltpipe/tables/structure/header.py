"""Where a table's header ends, and which of its lines make one row."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

from beltpipe.tables.structure.layout import Piece, Row, TableLayout, TableLine
from beltpipe.tables.structure.wrapped_lines import (
    PADDED,
    count_stacked_values,
    is_data,
    measure_ruled_share,
)
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import MAX_LEADING_EM

MAX_HEADER_LINES = 9
FULL_RULE_SHARE = 0.85


def _is_bold(strip: TableLine) -> bool:
    return all(piece.phrases[0].bold for piece in strip.pieces)


def count_header_lines(bands: Sequence[Row], layout: TableLayout) -> int:
    """Count the lines of the header. A second line that is a key and its value is none of them."""
    count = _count_by_rules_and_data(bands, layout)
    if count > 1 and layout.column_count == 2 and all(len(line.pieces) == 2 for line in layout.strips[:2]):
        above, (label, value) = layout.strips[0].pieces[0], layout.strips[1].pieces
        if lexicon.holds_number(value.text) and not lexicon.runs_on(above.text, label.text):
            return 1
    return count


def _count_by_rules_and_data(bands: Sequence[Row], layout: TableLayout) -> int:
    """Count the lines above the first rule across the table, or else above the first line of data."""
    strips = layout.strips
    for count, (upper, lower) in enumerate(pairwise(strips[: MAX_HEADER_LINES + 1]), 1):
        is_labelled = [s for s in strips[:count] if is_data(s) and s.pieces[0].first_col == 0]
        if any(count_stacked_values([a], b) for a, b in pairwise(is_labelled)):
            break
        has_columns = any(len(strip.pieces) > 1 for strip in strips[:count])
        if has_columns and measure_ruled_share(upper, lower, layout) >= FULL_RULE_SHARE:
            if count > 3 and count > len(strips) - count and len(bands) == 2 and not is_data(lower):
                break
            return count + _count_second_tier(strips[:count], strips[count:], layout)
    first = next((k for k, s in enumerate(strips) if is_data(s) and s.pieces[0].first_col == 0), 0)
    bold = len(list(takewhile(_is_bold, strips)))
    is_bold_header = 1 < bold < len(strips) - 1 and (not first or first > MAX_HEADER_LINES)
    first = bold if is_bold_header else first
    while first and _leads_into(strips[first - 1], strips[first], layout):
        first -= 1
    is_sparse = not any(
        s.pieces[0].first_col == 0 and len(s.pieces) > 1 for s in strips[1 : max(first - 1, 0)]
    )
    return first if first <= MAX_HEADER_LINES and (first <= 3 or is_sparse or is_bold_header) else 0


def _leads_into(upper: TableLine, lower: TableLine, layout: TableLayout) -> bool:
    """Tell whether a line is a label alone, or values centred beside the lines of their label."""
    if upper.pieces[0].first_col == 0:
        return len(upper.pieces) == 1
    return is_data(upper) and len(lower.pieces) == 1 and lower.y - upper.y < layout.size


def _count_second_tier(header: Row, rest: Row, layout: TableLayout) -> int:
    """Count the lines of a further band of header, under a first whose cells span columns."""
    filled = {piece.first_col for strip in header for piece in strip.pieces} | {0}
    if len(filled) == layout.column_count:
        return 0
    for count, (upper, lower) in enumerate(pairwise(rest[:MAX_HEADER_LINES]), 1):
        if is_data(upper) and (upper.pieces[0].first_col == 0 or count > 1):
            return 0
        if measure_ruled_share(upper, lower, layout) >= FULL_RULE_SHARE:
            more = {piece.first_col for strip in rest[:count] for piece in strip.pieces} - filled
            return count if more else 0
    return 0


def group_header_lines(strips: Row, pitch: float | None, layout: TableLayout) -> list[Row]:
    """Group a header's lines into rows. A new row starts where a heading has several under it."""
    rows: list[Row] = []
    for strip in strips:
        if not rows:
            rows.append([strip])
            continue
        step = strip.y - rows[-1][-1].y
        is_far = (
            step > MAX_LEADING_EM * layout.size and step > PADDED * (pitch or 0) and not layout.is_gridded
        )
        is_values = count_stacked_values(rows[-1], strip) > len(strip.pieces) / 2
        if is_values or is_far or _heads_several(rows[-1], strip, strips, layout):
            rows.append([])
        rows[-1].append(strip)
    return rows


def _heads_several(row: Row, strip: TableLine, band: Row, layout: TableLayout) -> bool:
    """Tell whether the row holds a heading over several columns, one of which has its own on this line."""
    later = [piece for other in band if other.y >= strip.y for piece in other.pieces]
    for upper in (piece for line in row for piece in line.pieces):
        under = {piece.first_col for piece in later if piece.shares_column(upper)}
        below = [piece for piece in strip.pieces if piece.shares_column(upper)]
        if below and len(under) > 1 and all(piece.cols != upper.cols for piece in below):
            return True
        if len(below) == 1 and _stands_off(upper, below[0], layout):
            return True
    return False


def _stands_off(upper: Piece, lower: Piece, layout: TableLayout) -> bool:
    """The lines of one cell share an edge or a middle."""
    offsets = (upper.x0 - lower.x0, upper.x1 - lower.x1, upper.x - lower.x)
    return upper.first_col > 0 and min(map(abs, offsets)) > 0.8 * layout.size


def read_distinct_heading(layout: TableLayout) -> str:
    """Return the letters of the first row, if it is bold or worded where the others are not."""
    first = sorted((p for p in layout.pieces if p.first_row == 0), key=lambda piece: piece.first_col)
    rest = [piece for piece in layout.pieces if piece.first_row >= max(layout.header_rows, 1)]
    is_bold = all(p.phrases[0].bold for p in first) and not all(p.phrases[0].bold for p in rest)
    has_values = any(lexicon.is_value(piece.text) for piece in first)
    is_worded = (
        not has_values and len(first) > 1 and sum(lexicon.is_value(p.text) for p in rest) > len(rest) / 2
    )
    return "".join("".join(piece.text for piece in first).split()) if is_bold or is_worded else ""
