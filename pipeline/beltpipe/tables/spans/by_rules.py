"""Merged cells: shown by a rule that is left out, by a rule under a heading, or only by centring."""

from collections.abc import Sequence
from itertools import pairwise, product

from beltpipe.tables.primitives.area import RulingLine
from beltpipe.tables.spans.by_centring import CENTRED_EM, span_across_by_centring, span_down_by_centring
from beltpipe.tables.spans.by_spacing import span_down_by_spacing
from beltpipe.tables.spans.slots import (
    Slots,
    claim_slots,
    has_room_beside,
    index_slots,
    is_free,
    mark_ruled_edges,
    split_at_rules,
)
from beltpipe.tables.structure.layout import Piece, TableLayout
from beltpipe.tables.structure.wrapped_lines import wraps
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import MAX_LEADING_EM

MAX_PADDING_EM = 1.5
MAX_LABEL_LEADING_EM = 2.2
MAX_LABEL_LINES = 6
MAX_WRAPPED_ROWS = 3


def find_spans(layout: TableLayout) -> None:
    """Find the merged cells of a layout: first by its rules, then by centring."""
    slots = index_slots(layout)
    _span_by_vertical_rules(layout, slots)
    _span_by_underlines(layout, slots)
    _span_by_horizontal_rules(layout, slots)
    _span_headings_down(layout, slots, only_wrapped=True)
    span_across_by_centring(layout, slots)
    _span_headings_down(layout, slots, only_wrapped=False)
    span_down_by_centring(layout, slots)
    span_down_by_spacing(layout, slots)


def _span_by_vertical_rules(layout: TableLayout, slots: Slots) -> None:
    """Widen each cell from rule to rule, across boundaries that are ruled in other rows."""
    count = layout.column_count
    rules = [layout.vertical_rules(edge) for edge in range(count + 1)]
    ruled = list(zip(*(_mark_covered(own, layout.middles) for own in rules), strict=True))
    drawn = [_mark_covered([rule for rule in own if rule.drawn], layout.middles) for own in rules]
    usual = [sum(rows) > len(ruled) / 3 for rows in drawn]
    for piece in [piece for piece in layout.pieces if has_room_beside(slots, piece, count)]:
        if slots[piece.first_row, piece.first_col] is not piece:
            continue
        here = ruled[piece.first_row]
        first = max((edge for edge in range(1, piece.first_col + 1) if here[edge]), default=0)
        end = min((edge for edge in range(piece.last_col + 1, count) if here[edge]), default=count)
        is_heading = piece.first_row < layout.header_rows and any(here[1:-1])
        is_boxed = any(here) and all(any(r.drawn for r in rules[edge]) for edge in range(first + 1, end))
        is_open = all(usual[edge] for edge in range(first + 1, end))
        is_open |= is_boxed and any(here[1:-1])
        if is_open and any(here):
            piece = _join_phrases(piece.first_row, range(first, end), slots, layout) or piece
        if is_heading or (is_open and _is_set_in(piece, first, end, layout)):
            claim_slots(slots, piece, piece.rows, range(first, end))


def _mark_covered(rules: Sequence[RulingLine], ys: Sequence[float]) -> list[bool]:
    covered = {y for rule in rules for y in ys if rule.start <= y <= rule.end}
    return [y in covered for y in ys]


def _join_phrases(row: int, cols: range, slots: Slots, layout: TableLayout) -> Piece | None:
    """Join the texts between two rules, unless they are values or there is about one for each column."""
    first, *rest = pieces = list(dict.fromkeys(slots[row, col] for col in cols if (row, col) in slots))
    is_loose = any(len(piece.cols) > 1 for piece in pieces) or 2 * len(pieces) <= len(cols)
    if not (rest and is_loose) or any(
        lexicon.is_value(piece.text) or len(piece.rows) > 1 for piece in pieces
    ):
        return None
    for piece in rest:
        first.absorb(piece)
        layout.pieces.remove(piece)
    slots.update(dict.fromkeys(product(first.rows, first.cols), first))
    return first


def _is_set_in(piece: Piece, first: int, end: int, layout: TableLayout) -> bool:
    """A number that stands neither at the middle nor at a side of those columns keeps to its own."""
    left, right = layout.xs[first], layout.xs[end]
    misses = piece.x0 - left, right - piece.x1, abs(piece.x - (left + right) / 2)
    own_middle = (layout.xs[piece.first_col] + layout.xs[piece.last_col + 1]) / 2
    if piece.phrases[0].words[0].ocr and abs(piece.x - own_middle) < layout.size < misses[2]:
        return False  # a scan loses stretches of its rules
    return min(misses) < MAX_PADDING_EM * layout.size or not lexicon.is_number(piece.text)


def _span_by_underlines(layout: TableLayout, slots: Slots) -> None:
    """Widen a heading over the columns that a short rule under it spans."""
    for piece in layout.pieces:
        if piece.first_row >= layout.header_rows - 1 or piece.last_row + 1 == len(layout.middles):
            continue
        for rule in layout.area.horizontal:
            if piece.y < rule.at < layout.middles[piece.last_row + 1] and rule.covers(piece.x):
                cols = [col for col in range(layout.column_count) if rule.covers(layout.column_middle(col))]
                is_walled = any(r.covers(piece.y) for col in cols[1:] for r in layout.vertical_rules(col))
                if len(piece.cols) < len(cols) < layout.column_count and not is_walled:
                    claim_slots(slots, piece, piece.rows, range(cols[0], cols[-1] + 1))


def _span_by_horizontal_rules(layout: TableLayout, slots: Slots) -> None:
    """Extend a cell over the rows whose rules leave out its column."""
    middles = [layout.column_middle(col) for col in range(layout.column_count)]
    ruled = [mark_ruled_edges(layout, x) for x in middles]
    is_drawn = [
        any(edge) for edge in zip(*(mark_ruled_edges(layout, x, drawn=True) for x in middles), strict=True)
    ]
    is_edged = [any(edge) for edge in zip(*ruled, strict=True)]
    for col, own in enumerate(ruled):
        for rows in (rows for rows in split_at_rules(own) if len(rows) > 1):
            pieces = list(dict.fromkeys(slots[row, col] for row in rows if (row, col) in slots))
            if (
                len(pieces) > 1
                and pieces[0].first_row >= layout.header_rows
                and all(lexicon.is_value(p.text) for p in pieces)
            ):
                continue
            is_boxed = all(is_drawn[edge] for edge in rows[:-1]) and _is_one_text(pieces, rows, layout)
            blocks = _join_wrapped(pieces, is_edged, slots, layout, is_boxed)
            if len(blocks) != 1:
                continue
            is_shaded = all(is_edged[edge] for edge in rows[:-1]) and not lexicon.is_value(blocks[0].text)
            if all(is_drawn[edge] for edge in rows[:-1]) or is_shaded:
                claim_slots(slots, blocks[0], rows, blocks[0].cols)


def _is_one_text(pieces: Sequence[Piece], rows: range, layout: TableLayout) -> bool:
    """Tell whether lines between two rules are a block at the middle, not an entry for each row."""
    if len(pieces) < 2 or (len(pieces) == len(rows) > MAX_WRAPPED_ROWS):
        return False
    ys = [phrase.y for piece in pieces for phrase in piece.phrases]
    if len(ys) > MAX_LABEL_LINES:
        return False
    steps = [b - a for a, b in pairwise(ys)]
    middle = (layout.ys[rows.start] + layout.ys[rows.stop]) / 2
    is_central = abs((ys[0] + ys[-1]) / 2 - middle) < max(
        layout.size, 0.1 * (layout.ys[rows.stop] - layout.ys[rows.start])
    )
    return is_central and max(steps) < MAX_LABEL_LEADING_EM * layout.size and len(rows) < len(layout.middles)


def _join_wrapped(
    pieces: Sequence[Piece], is_edged: Sequence[bool], slots: Slots, layout: TableLayout, is_one_text: bool
) -> list[Piece]:
    """Join the lines of a cell that other columns' rules have dealt to different rows."""
    blocks = list(pieces[:1])
    for piece in pieces[1:]:
        upper = blocks[-1]
        is_near = piece.phrases[0].y - upper.phrases[-1].y < MAX_LEADING_EM * layout.size
        is_heading = piece.first_row < layout.header_rows
        is_text = is_heading or not (lexicon.is_value(upper.text) or lexicon.is_value(piece.text))
        # Where every row has its own entry, the missing rules are a matter of style.
        is_list = len(pieces) > 3 and not lexicon.runs_on(upper.text, piece.text) and not is_heading
        is_boxed = (
            is_heading or wraps(upper, piece, layout) or abs(piece.y - layout.middles[piece.first_row]) > 1
        )
        is_wrapped = is_near and is_text and is_boxed and not is_list and is_edged[piece.first_row - 1]
        if (is_one_text or is_wrapped) and _merge(upper, piece, slots, layout):
            continue
        blocks.append(piece)
    return blocks


def _merge(upper: Piece, lower: Piece, slots: Slots, layout: TableLayout) -> bool:
    rows = range(upper.first_row, lower.last_row + 1)
    if upper.cols != lower.cols or not is_free(slots, rows, upper.cols, upper, lower):
        return False
    upper.absorb(lower)
    layout.pieces.remove(lower)
    slots.update(dict.fromkeys(product(rows, upper.cols), upper))
    return True


def _span_headings_down(layout: TableLayout, slots: Slots, *, only_wrapped: bool) -> None:
    """Extend a column's own heading through the depth of a header that has tiers elsewhere."""
    for piece in [piece for piece in layout.pieces if piece.first_row < layout.header_rows]:
        while piece in layout.pieces and piece.last_row + 1 < layout.header_rows:
            below = piece.last_row + 1
            lower = slots.get((below, piece.first_col))
            if layout.is_ruled_between(
                piece.phrases[-1].y, lower.y if lower else layout.middles[below], piece.x
            ):
                break
            if only_wrapped:
                is_middle = (
                    lower is None and piece.y > layout.middles[piece.last_row] + CENTRED_EM * layout.size
                )
                if not is_middle and not (
                    lower and piece.first_col == 0 and _is_next_line(piece, lower, layout)
                ):
                    break
            if lower is None:
                claim_slots(slots, piece, range(piece.first_row, below + 1), piece.cols)
            elif _is_next_line(piece, lower, layout):
                _merge(piece, lower, slots, layout)
            if piece.last_row < below:
                break


def _is_next_line(upper: Piece, lower: Piece, layout: TableLayout) -> bool:
    is_near = lower.phrases[0].y - upper.phrases[-1].y < MAX_LEADING_EM * layout.size
    return is_near and not (lexicon.is_value(upper.text) and lexicon.is_value(lower.text))
