"""Merged cells: shown by a rule that is left out, by a rule under a heading, or only by centring."""

from collections.abc import Sequence
from itertools import pairwise, product

from beltpipe.tables import wording
from beltpipe.tables.layout import Layout, Piece
from beltpipe.tables.lines import MAX_LEADING_EM
from beltpipe.tables.wrapping import wraps

CENTRED_EM = 0.35
SAME_MIDDLE_PT = 0.6
# To stand one column off centre costs a span as much as this many columns of width gain it.
OFF_CENTRE_COST = 3.0

Slots = dict[tuple[int, int], Piece]


def find_spans(layout: Layout) -> None:
    _span_by_upright_rules(layout)
    _span_by_underlines(layout)
    _span_by_level_rules(layout)
    _span_headings_down(layout, only_wrapped=True)
    _span_across_by_centring(layout)
    _span_headings_down(layout, only_wrapped=False)
    _span_down_by_centring(layout)


def _slots(layout: Layout) -> Slots:
    return {slot: piece for piece in layout.pieces for slot in product(piece.rows, piece.cols)}


def _is_free(slots: Slots, rows: range, cols: range, *own: Piece) -> bool:
    return all(slots.get(slot, own[0]) in own for slot in product(rows, cols))


def _take(slots: Slots, piece: Piece, rows: range, cols: range) -> None:
    if _is_free(slots, rows, cols, piece):
        piece.first_row, piece.last_row, piece.first_col, piece.last_col = (
            rows[0],
            rows[-1],
            cols[0],
            cols[-1],
        )
        slots.update(dict.fromkeys(product(rows, cols), piece))


def _span_by_upright_rules(layout: Layout) -> None:
    """A cell reaches from rule to rule, across boundaries that are ruled in other rows."""
    count, slots = layout.column_count, _slots(layout)
    rules = [layout.upright_rules(edge) for edge in range(count + 1)]
    ruled = [[any(rule.covers(y) for rule in own) for own in rules] for y in layout.middles]
    usual = [
        sum(r.drawn and r.covers(y) for r in own for y in layout.middles) > len(ruled) / 3 for own in rules
    ]
    for piece in layout.pieces:
        here = ruled[piece.first_row]
        first = max((edge for edge in range(1, piece.first_col + 1) if here[edge]), default=0)
        end = min((edge for edge in range(piece.last_col + 1, count) if here[edge]), default=count)
        is_heading = piece.first_row < layout.header_rows and any(here[1:-1])
        is_boxed = any(here) and all(any(r.drawn for r in rules[edge]) for edge in range(first + 1, end))
        is_open = all(usual[edge] for edge in range(first + 1, end))
        if is_heading or is_open or (is_boxed and any(here[1:-1])):
            _take(slots, piece, piece.rows, range(first, end))


def _span_by_underlines(layout: Layout) -> None:
    """A short rule under a lone heading shows which columns it heads."""
    slots = _slots(layout)
    for piece in layout.pieces:
        if piece.first_row >= layout.header_rows - 1:
            continue
        for rule in layout.sheet.level:
            if piece.y < rule.at < layout.middles[piece.last_row + 1] and rule.covers(piece.x):
                cols = [col for col in range(layout.column_count) if rule.covers(layout.column_middle(col))]
                is_walled = any(r.covers(piece.y) for col in cols[1:] for r in layout.upright_rules(col))
                if len(piece.cols) < len(cols) < layout.column_count and not is_walled:
                    _take(slots, piece, piece.rows, range(cols[0], cols[-1] + 1))


def _ruled_edges(layout: Layout, x: float, *, drawn: bool = False) -> list[bool]:
    """For each edge between two rows, whether a rule crosses it at `x`."""
    places = [rule.at for rule in layout.sheet.level if rule.covers(x) and (rule.drawn or not drawn)]
    return [any(upper < at < lower for at in places) for upper, lower in pairwise(layout.middles)]


def _stretches(ruled: Sequence[bool]) -> list[range]:
    starts = [0, *(edge + 1 for edge, is_ruled in enumerate(ruled) if is_ruled), len(ruled) + 1]
    return [range(start, end) for start, end in pairwise(starts)]


def _span_by_level_rules(layout: Layout) -> None:
    """Where the rules between rows leave out a column, its text belongs to all of those rows."""
    slots = _slots(layout)
    middles = [layout.column_middle(col) for col in range(layout.column_count)]
    ruled = [_ruled_edges(layout, x) for x in middles]
    is_drawn = [
        any(edge) for edge in zip(*(_ruled_edges(layout, x, drawn=True) for x in middles), strict=True)
    ]
    is_edged = [any(edge) for edge in zip(*ruled, strict=True)]
    for col, own in enumerate(ruled):
        for rows in (rows for rows in _stretches(own) if len(rows) > 1):
            pieces = list(dict.fromkeys(slots[row, col] for row in rows if (row, col) in slots))
            blocks = _join_wrapped(pieces, is_edged, slots, layout)
            if len(blocks) != 1:
                continue
            is_shaded = all(is_edged[edge] for edge in rows[:-1]) and not wording.is_value(blocks[0].text)
            if all(is_drawn[edge] for edge in rows[:-1]) or is_shaded:
                _take(slots, blocks[0], rows, blocks[0].cols)


def _join_wrapped(
    pieces: Sequence[Piece], is_edged: Sequence[bool], slots: Slots, layout: Layout
) -> list[Piece]:
    """Join the lines of a cell that other columns' rules have dealt to different rows."""
    blocks = list(pieces[:1])
    for piece in pieces[1:]:
        upper = blocks[-1]
        is_near = piece.phrases[0].y - upper.phrases[-1].y < MAX_LEADING_EM * layout.size
        is_heading = piece.first_row < layout.header_rows
        is_text = is_heading or not (wording.is_value(upper.text) or wording.is_value(piece.text))
        # Where every row has its own entry, the missing rules are a matter of style.
        is_list = len(pieces) > 3 and not wording.runs_on(upper.text, piece.text) and not is_heading
        is_boxed = (
            is_heading or wraps(upper, piece, layout) or abs(piece.y - layout.middles[piece.first_row]) > 1
        )
        if (
            is_near
            and is_text
            and is_boxed
            and not is_list
            and is_edged[piece.first_row - 1]
            and _merge(upper, piece, slots, layout)
        ):
            continue
        blocks.append(piece)
    return blocks


def _merge(upper: Piece, lower: Piece, slots: Slots, layout: Layout) -> bool:
    rows = range(upper.first_row, lower.last_row + 1)
    if upper.cols != lower.cols or not _is_free(slots, rows, upper.cols, upper, lower):
        return False
    upper.absorb(lower)
    layout.pieces.remove(lower)
    slots.update(dict.fromkeys(product(rows, upper.cols), upper))
    return True


def _span_headings_down(layout: Layout, *, only_wrapped: bool) -> None:
    """A column's own heading takes the whole depth of a header that has tiers elsewhere."""
    slots = _slots(layout)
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
                _take(slots, piece, range(piece.first_row, below + 1), piece.cols)
            elif _is_next_line(piece, lower, layout):
                _merge(piece, lower, slots, layout)
            if piece.last_row < below:
                break


def _is_next_line(upper: Piece, lower: Piece, layout: Layout) -> bool:
    is_near = lower.phrases[0].y - upper.phrases[-1].y < MAX_LEADING_EM * layout.size
    return is_near and not (wording.is_value(upper.text) and wording.is_value(lower.text))


def _span_across_by_centring(layout: Layout) -> None:
    slots = _slots(layout)
    for row in reversed(range(layout.header_rows - 1)):
        headings = sorted((p for p in layout.pieces if p.last_row == row), key=lambda piece: piece.first_col)
        for piece, cols in zip(headings, _best_shares(headings, slots, layout), strict=True):
            _take(slots, piece, piece.rows, cols)
    body = [piece for piece in layout.pieces if piece.last_row >= layout.header_rows - 1]
    for piece in body:
        if len(piece.cols) > 1 or _stands_out(piece, slots, layout):
            _take(slots, piece, piece.rows, _best_shares([piece], slots, layout)[0])
    # A short text on the very middle of its neighbours' spans is one of them.
    wide = [piece for piece in body if len(piece.cols) > 1]
    for piece in body:
        is_off_centre = abs(piece.x - layout.column_middle(piece.first_col)) > SAME_MIDDLE_PT
        twins = [other for other in wide if abs(other.x - piece.x) < SAME_MIDDLE_PT]
        if len(piece.cols) == 1 and twins and (is_off_centre or not wording.is_number(piece.text)):
            if twins[0].cols in _choices(piece, slots, layout):
                _take(slots, piece, piece.rows, twins[0].cols)


def _choices(piece: Piece, slots: Slots, layout: Layout) -> list[range]:
    first, last = piece.first_col, piece.last_col
    while first > 1 and _can_cross(piece, first - 1, first, slots, layout):
        first -= 1
    while last + 1 < layout.column_count and _can_cross(piece, last + 1, last + 1, slots, layout):
        last += 1
    ends = product(range(first, piece.first_col + 1), range(piece.last_col, last + 1))
    return [range(start, end + 1) for start, end in ends]


def _best_shares(pieces: Sequence[Piece], slots: Slots, layout: Layout) -> list[range]:
    """Share out the columns among the pieces of a row: as many as can be, with each piece central."""
    best: dict[int, tuple[float, list[range]]] = {0: (0.0, [])}  # by the first column left free
    for piece in pieces:
        reached: dict[int, tuple[float, list[range]]] = {}
        for cols in _choices(piece, slots, layout):
            is_heading = piece.last_row < layout.header_rows - 1
            is_whole = not is_heading or _keeps_groups(cols, piece.last_row + 1, slots)
            before = [entry for free, entry in best.items() if free <= cols.start]
            if before and (cols == piece.cols or (is_whole and _may_be_centred(piece, cols, layout))):
                score, shares = max(before, key=lambda entry: entry[0])
                score += len(cols) - OFF_CENTRE_COST * _off_centre_columns(piece, cols, layout)
                if cols.stop not in reached or score > reached[cols.stop][0]:
                    reached[cols.stop] = score, [*shares, cols]
        best = reached
    return max(best.values(), key=lambda entry: entry[0])[1] if best else [piece.cols for piece in pieces]


def _stands_out(piece: Piece, slots: Slots, layout: Layout) -> bool:
    """A word among numbers, wider than all else in its column, with nothing on either side."""
    row, col = piece.first_row, piece.first_col
    if not 1 < col < layout.column_count - 1 or (row, col - 1) in slots or (row, col + 1) in slots:
        return False
    others = [p for p in layout.pieces if p.cols == piece.cols and p.text != piece.text]
    is_wider = all(piece.x1 - piece.x0 > 1.5 * (p.x1 - p.x0) for p in others)
    return bool(others) and is_wider and not wording.is_number(piece.text)


def _can_cross(piece: Piece, col: int, edge: int, slots: Slots, layout: Layout) -> bool:
    is_walled = any(rule.covers(piece.y) for rule in layout.upright_rules(edge))
    return not is_walled and _is_free(slots, piece.rows, range(col, col + 1), piece)


def _may_be_centred(piece: Piece, cols: range, layout: Layout) -> bool:
    """The cell's true edges lie somewhere in the white space on either side of its columns."""
    limits = [(layout.xs[0],) * 2, *layout.extents, (layout.xs[-1],) * 2]
    low = (limits[cols.start][1] + limits[cols.stop][1]) / 2
    high = (limits[cols.start + 1][0] + limits[cols.stop + 1][0]) / 2
    reach = CENTRED_EM * layout.size
    return low - reach <= piece.x <= high + reach and _off_centre_columns(piece, cols, layout) < 0.5


def _off_centre_columns(piece: Piece, cols: range, layout: Layout) -> float:
    by_text = (layout.extents[cols[0]][0] + layout.extents[cols[-1]][1]) / 2
    by_edges = (layout.xs[cols.start] + layout.xs[cols.stop]) / 2
    width = (layout.xs[cols.stop] - layout.xs[cols.start]) / len(cols)
    return min(abs(piece.x - by_text), abs(piece.x - by_edges)) / max(width, 1)


def _keeps_groups(cols: range, row_below: int, slots: Slots) -> bool:
    """A heading covers the headings under it whole."""
    under = (slots.get((row_below, col)) for col in (cols[0], cols[-1]))
    return all(p is None or (p.first_col in cols and p.last_col in cols) for p in under)


def _span_down_by_centring(layout: Layout) -> None:
    """Labels that stand at the middles of runs of rows, and together cover them all, span those runs."""
    slots = _slots(layout)
    for col in range(layout.column_count):
        ruled = _ruled_edges(layout, layout.column_middle(col), drawn=True)
        body = range(layout.header_rows, len(layout.middles))
        stretches = [range(max(rows.start, body.start), rows.stop) for rows in _stretches(ruled)]
        for rows in (rows for rows in stretches if len(rows) > 1):
            labels = list(dict.fromkeys(slots[row, col] for row in rows if (row, col) in slots))
            runs = _centred_runs(labels, rows, slots, layout) if 0 < len(labels) < len(rows) else []
            is_stub = col == 0 or (
                col == 1 and all((row, 0) in slots and len(slots[row, 0].rows) > 1 for row in rows)
            )
            if runs and (is_stub or any(len(run) % 2 == 0 for run in runs)):
                for label, run in zip(labels, runs, strict=True):
                    _take(slots, label, run, label.cols)


def _centred_runs(labels: Sequence[Piece], rows: range, slots: Slots, layout: Layout) -> list[range]:
    def level(row: int) -> float:
        own = (slots.get((row, col)) for col in range(layout.column_count))
        ys = sorted(p.y for p in own if p and p not in labels and len(p.rows) == 1)
        return ys[len(ys) // 2] if ys else layout.middles[row]

    runs, start = [], rows.start
    for label in labels:
        if start > label.first_row:
            return []
        misses = {
            end: abs((level(start) + level(end)) / 2 - label.y) for end in range(label.last_row, rows.stop)
        }
        end = min(misses, key=misses.__getitem__, default=None)
        if end is None or misses[end] > CENTRED_EM * layout.size:
            return []
        runs.append(range(start, end + 1))
        start = end + 1
    return runs if start == rows.stop else []
