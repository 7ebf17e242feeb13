"""Merged cells that only the centring of their text shows."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from statistics import median

from beltpipe.tables.spans.slots import (
    Slots,
    claim_slots,
    has_room_beside,
    is_free,
    mark_ruled_edges,
    split_at_rules,
)
from beltpipe.tables.structure.layout import Piece, TableLayout
from beltpipe.tables.text import lexicon

CENTRED_EM = 0.35
SAME_MIDDLE_PT = 0.6
# To stand one column off centre costs a span as much as this many columns of width gain it.
OFF_CENTRE_COST = 3.0
MIN_GROUPS, MIN_GROUP_SHARE = 3, 0.6


def span_across_by_centring(layout: TableLayout, slots: Slots) -> None:
    """Widen the cells whose text is centred over several free columns."""
    for row in reversed(range(layout.header_rows - 1)):
        headings = sorted((p for p in layout.pieces if p.last_row == row), key=lambda piece: piece.first_col)
        for piece, cols in zip(headings, _share_out_columns(headings, slots, layout), strict=True):
            claim_slots(slots, piece, piece.rows, cols)
    body = [piece for piece in layout.pieces if piece.last_row >= layout.header_rows - 1]
    loose = [piece for piece in body if has_room_beside(slots, piece, layout.column_count)]
    for piece in loose:
        if astride := _find_columns_astride(piece, slots, layout):
            claim_slots(slots, piece, piece.rows, astride)
        elif len(piece.cols) > 1:
            claim_slots(slots, piece, piece.rows, _share_out_columns([piece], slots, layout)[0])
    # Values share out a row if one stands between two columns, and all are then central and leave no gap.
    for row in {piece.first_row for piece in loose}:
        cells = sorted(
            (p for p in body if p.first_row == row and p.first_col), key=lambda piece: piece.first_col
        )
        if len(cells) > 1 and any(len(cell.cols) > 1 for cell in cells):
            shares = _share_out_columns(cells, slots, layout)
            for piece, cols in (
                zip(cells, shares, strict=True) if sum(map(len, shares)) == layout.column_count - 1 else ()
            ):
                claim_slots(slots, piece, piece.rows, cols)
    # A short text on the very middle of its neighbours' spans is one of them.
    wide = [piece for piece in body if len(piece.cols) > 1]
    for piece in loose:
        is_off_centre = abs(piece.x - layout.column_middle(piece.first_col)) > SAME_MIDDLE_PT
        twins = [other for other in wide if abs(other.x - piece.x) < SAME_MIDDLE_PT]
        may_span = len(piece.cols) == 1 and (is_off_centre or not lexicon.is_number(piece.text))
        if may_span and twins and twins[0].cols in _list_span_choices(piece, slots, layout):
            claim_slots(slots, piece, piece.rows, twins[0].cols)


def _is_flush(piece: Piece, slots: Slots, layout: TableLayout) -> bool:
    """Tell whether it shares an edge, but not its middle, with a cell of its column."""
    column = (slots.get((row, piece.first_col)) for row in range(len(layout.middles)))
    return any(
        min(abs(p.x0 - piece.x0), abs(p.x1 - piece.x1)) < SAME_MIDDLE_PT / 2 < abs(p.x - piece.x) / 2
        for p in column
        if p
    )


def _find_columns_astride(piece: Piece, slots: Slots, layout: TableLayout) -> range | None:
    """Return the two columns, both free in its row, whose cells stand evenly to either side of a value."""
    if not piece.first_col or layout.is_in_line(piece) or _is_flush(piece, slots, layout):
        return None
    row, own = piece.first_row, piece.first_col
    for cols in (range(own - 1, own + 1), range(own, own + 2)):
        if (
            cols.start
            and cols.stop <= layout.column_count
            and cols in _list_span_choices(piece, slots, layout)
        ):
            pairs = (
                [slots.get((other, col)) for col in cols]
                for other in range(len(layout.middles))
                if other != row
            )
            middles = [
                (left.x + right.x) / 2
                for left, right in pairs
                if left and right and left is not right and len(left.cols) == len(right.cols) == 1
            ]
            if len(middles) > 1 and abs(median(middles) - piece.x) < CENTRED_EM * layout.size:
                return cols
    return None


def _list_span_choices(piece: Piece, slots: Slots, layout: TableLayout) -> list[range]:
    first, last = piece.first_col, piece.last_col
    while first > 1 and _can_cross(piece, first - 1, first, slots, layout):
        first -= 1
    while last + 1 < layout.column_count and _can_cross(piece, last + 1, last + 1, slots, layout):
        last += 1
    ends = product(range(first, piece.first_col + 1), range(piece.last_col, last + 1))
    return [range(start, end + 1) for start, end in ends]


def _share_out_columns(pieces: Sequence[Piece], slots: Slots, layout: TableLayout) -> list[range]:
    """Share out the columns among the pieces of a row: as many as can be, with each piece central."""
    best: dict[int, tuple[float, list[range]]] = {0: (0.0, [])}  # by the first column left free
    for piece in pieces:
        reached: dict[int, tuple[float, list[range]]] = {}
        is_flush = len(piece.cols) == 1 and _is_flush(piece, slots, layout)
        for cols in [piece.cols] if is_flush else _list_span_choices(piece, slots, layout):
            before = [entry for free, entry in best.items() if free <= cols.start]
            if before and (cols == piece.cols or _may_be_centred(piece, cols, layout)):
                score, shares = max(before, key=lambda entry: entry[0])
                score += len(cols) - OFF_CENTRE_COST * _measure_off_centre(piece, cols, layout)
                if cols.stop not in reached or score > reached[cols.stop][0]:
                    reached[cols.stop] = score, [*shares, cols]
        best = reached
    return max(best.values(), key=lambda entry: entry[0])[1] if best else [piece.cols for piece in pieces]


def _can_cross(piece: Piece, col: int, edge: int, slots: Slots, layout: TableLayout) -> bool:
    is_walled = any(rule.covers(piece.y) for rule in layout.vertical_rules(edge))
    return not is_walled and is_free(slots, piece.rows, range(col, col + 1), piece)


def _may_be_centred(piece: Piece, cols: range, layout: TableLayout) -> bool:
    """Tell whether the text may be central, with the cell's edges anywhere in the white space."""
    limits = [(layout.xs[0],) * 2, *layout.extents, (layout.xs[-1],) * 2]
    low = (limits[cols.start][1] + limits[cols.stop][1]) / 2
    high = (limits[cols.start + 1][0] + limits[cols.stop + 1][0]) / 2
    reach = CENTRED_EM * layout.size
    return low - reach <= piece.x <= high + reach and _measure_off_centre(piece, cols, layout) < 0.5


def _measure_off_centre(piece: Piece, cols: range, layout: TableLayout) -> float:
    by_text = (layout.extents[cols[0]][0] + layout.extents[cols[-1]][1]) / 2
    by_edges = (layout.xs[cols.start] + layout.xs[cols.stop]) / 2
    width = (layout.xs[cols.stop] - layout.xs[cols.start]) / len(cols)
    return min(abs(piece.x - by_text), abs(piece.x - by_edges)) / max(width, 1)


def span_down_by_centring(layout: TableLayout, slots: Slots) -> None:
    """Extend labels down over the runs of rows that they are centred on, if the runs cover all rows."""
    for col in range(layout.column_count):
        ruled = mark_ruled_edges(layout, layout.column_middle(col), drawn=True)
        body = range(layout.header_rows, len(layout.middles))
        stretches = [range(max(rows.start, body.start), rows.stop) for rows in split_at_rules(ruled)]
        held = {rows: _list_labels(rows, col, slots) for rows in stretches if len(rows) > 1}
        held = {rows: labels for rows, labels in held.items() if labels}
        spans = {
            rows: runs
            for rows, labels in held.items()
            if (runs := _choose_row_spans(labels, rows, col, slots, layout))
        }
        # One value at the middle of each ruled group is no chance, if the groups differ in size.
        sizes = [
            len(rows)
            for rows, labels in held.items()
            if len(labels) == 1 and _find_centred_runs(labels, rows, slots, layout)
        ]
        is_grouped = len(set(sizes)) > 1 and len(sizes) >= max(MIN_GROUPS, MIN_GROUP_SHARE * len(stretches))
        is_usual = is_grouped or 2 * len(spans) > len(held)
        for rows, labels in held.items():
            runs = spans.get(rows, [])
            if is_usual and not runs and len(labels) == 1 and labels[0].first_row > rows.start:
                runs = [rows]  # alone between its rules as the others are, if a little off the middle
            # In a column of values with gaps, one stands midway between two rules by chance.
            is_chance = not is_usual and all(len(run) % 2 for run in runs)
            if runs and not (is_chance and all(lexicon.is_number(label.text) for label in labels)):
                for label, run in zip(labels, runs, strict=True):
                    claim_slots(slots, label, run, label.cols)


def _list_labels(rows: range, col: int, slots: Slots) -> list[Piece]:
    return list(dict.fromkeys(slots[row, col] for row in rows if (row, col) in slots))


def _choose_row_spans(
    labels: Sequence[Piece], rows: range, col: int, slots: Slots, layout: TableLayout
) -> list[range]:
    runs = _find_centred_runs(labels, rows, slots, layout) if len(labels) < len(rows) else []
    is_stub = col == 0 or (
        col == 1 and all((row, 0) in slots and len(slots[row, 0].rows) > 1 for row in rows)
    )
    # Labels at the heads or feet of their rows can happen to be at the middles of others.
    is_stub &= bool(runs) and min(len(runs[0]), len(runs[-1])) > 1
    return runs if is_stub or any(len(run) % 2 == 0 for run in runs) else []


def _find_centred_runs(
    labels: Sequence[Piece], rows: range, slots: Slots, layout: TableLayout
) -> list[range]:
    @cache
    def level(row: int) -> float:
        own = (slots.get((row, col)) for col in range(layout.column_count))
        ys = sorted(p.y for p in own if p and p not in labels and len(p.rows) == 1)
        return ys[len(ys) // 2] if ys else layout.middles[row]

    runs, start = [], rows.start
    for label in labels:
        if start > label.first_row:
            return []
        ends = range(label.last_row, min(2 * label.last_row - start + 3, rows.stop))
        misses = {end: abs((level(start) + level(end)) / 2 - label.y) for end in ends}
        end = min(misses, key=misses.__getitem__, default=None)
        if end is None or misses[end] > CENTRED_EM * layout.size:
            return []
        runs.append(range(start, end + 1))
        start = end + 1
    return runs if start == rows.stop else []
