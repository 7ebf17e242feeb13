"""Rows from the order of drawing, for a table that is drawn cell by cell.

The pen runs down the lines of a cell, right to the next cell, and back to the left for a new row. A cell that
spans rows is drawn with the first of them, wherever its text stands. Other tables give no answer here.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from beltpipe.tables.primitives.area import has_rule_between
from beltpipe.tables.structure.layout import Piece, Row, TableLayout, TableLine
from beltpipe.tables.structure.wrapped_lines import OVERLAPPING_EM, PADDED, ROOMY_EM, is_full, wraps
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import MAX_LEADING_EM, SAME_LINE_EM
from beltpipe.tables.text.row_lines import is_column

# Where cells have padding, their lines stand closer than rows do by at least this factor.
TIGHT = 0.93

Run = list[Piece]


def group_by_drawing_order(layout: TableLayout) -> list[Row] | None:
    """Group the lines into rows by the order of drawing, or return None if that shows none."""
    pieces = sorted((p for s in layout.strips for p in s.pieces), key=lambda p: p.phrases[0].words[0].order)
    if any(piece.phrases[0].words[0].turn for piece in pieces) or not _steps_back_up(pieces, layout):
        return None
    sweeps: list[Run] = [pieces[:1]]
    for before, piece in pairwise(pieces):
        if piece.last_col < before.first_col or (piece.shares_column(before) and piece.y <= before.y):
            sweeps.append([])
        sweeps[-1].append(piece)
    steps = sorted(_top(lower) - _bottom(upper) for upper, lower in pairwise(sweeps))
    steps = [step for step in steps if step > layout.size] or [MAX_LEADING_EM * layout.size]
    pitch = steps[len(steps) // 4]
    runs = [
        run
        for sweep, following in zip(sweeps, [*sweeps[1:], []], strict=True)
        for run in _split_sweep(sweep, following, pitch, layout)
    ]
    runs.sort(key=_top)
    return _to_lines(runs, layout) if _are_rows(runs, layout) else None


def is_drawn_by_cell(rows: Sequence[Row], layout: TableLayout) -> bool:
    pieces = (piece for row in rows for strip in row for piece in strip.pieces)
    return _steps_back_up(sorted(pieces, key=lambda piece: piece.phrases[0].words[0].order), layout)


def _steps_back_up(pieces: Sequence[Piece], layout: TableLayout) -> bool:
    """Tell whether the order of drawing steps right and up, as it never does line by line."""
    return any(
        a.phrases[-1].leads_to(b.phrases[0])
        and b.first_col > a.last_col
        and a.y - b.y > SAME_LINE_EM * layout.size
        for a, b in pairwise(pieces)
    )


def _top(run: Run) -> float:
    return min(piece.y for piece in run)


def _bottom(run: Run) -> float:
    return max(piece.y for piece in run)


def _split_sweep(sweep: Run, following: Run, pitch: float, layout: TableLayout) -> Iterator[Run]:
    """Split one sweep from left to right into rows. It holds several if some have empty cells."""
    heights = [piece.y for piece in sweep]
    next_top, start = _top(following) if following else -math.inf, 0
    for index, (before, piece) in enumerate(pairwise(sweep), 1):
        if piece.shares_column(before):
            is_new = not _is_next_line(sweep[start:index], sweep[index:], pitch, layout)
        else:
            run = heights[start:index]
            top = min(run)
            is_spanning = 0 < next_top - top < piece.y - top + 0.8 * pitch
            is_new = min(heights[index:]) - max(run) > 0.8 * pitch and not is_spanning
        if is_new:
            yield sweep[start:index]
            start = index
    yield sweep[start:]


def _is_next_line(run: Run, rest: Run, pitch: float, layout: TableLayout) -> bool:
    upper, lower = run[-1], rest[0]
    if len(upper.cols) > len(lower.cols) and any(
        p.y == lower.y and p.shares_column(upper) for p in rest[1:2]
    ):
        return False  # a heading over several
    step = lower.y - upper.y
    is_tight = step < (TIGHT if step < ROOMY_EM * layout.size else PADDED) * min(pitch, 2 * layout.size)
    # A merged cell's lines may lie on different bands of shading.
    rules = [
        rule for rule in layout.area.horizontal if rule.drawn or not is_tight or lexicon.is_value(lower.text)
    ]
    if has_rule_between(rules, upper.y, lower.y, lower.x):
        return False
    after = next((piece for piece in rest if piece.first_col > lower.last_col), None)
    is_beside_earlier = any(p.last_col < upper.first_col and p.y > upper.y + layout.size / 2 for p in run)
    if lexicon.is_value(upper.text) and lexicon.is_value(lower.text):
        is_in_tall_row = is_beside_earlier and not any(lexicon.is_value(p.text) for p in run[:-1])
        return is_tight and (lower.text[0] in "([" or is_in_tall_row or lower.phrases[0].bold)
    if is_tight or (after and after.y < upper.y + SAME_LINE_EM * layout.size):
        return True
    if step > MAX_LEADING_EM * layout.size or upper.phrases[0].bold != lower.phrases[0].bold:
        return False
    if upper.first_col:
        return is_beside_earlier or wraps(upper, lower, layout)
    is_label_first = after is not None and after.y < lower.y - SAME_LINE_EM * layout.size
    return is_label_first or (is_full(upper, lower, layout) and lexicon.runs_on(upper.text, lower.text))


def _are_rows(runs: Sequence[Run], layout: TableLayout) -> bool:
    """Tell whether each run starts lower than the last, and each column's text keeps that order."""
    if any(_top(b) - _top(a) < OVERLAPPING_EM / 2 * layout.size for a, b in pairwise(runs)):
        return False
    line_of = {piece: strip for strip in layout.strips for piece in strip.pieces}
    for labels in ([piece for piece in run if piece.first_col == 0] for run in runs):
        if is_column(
            [piece.phrases[0] for piece in labels], [len(line_of[piece].pieces) for piece in labels]
        ):
            return False
    lowest: dict[int, float] = {}
    for piece in (piece for run in runs for piece in run):
        if any(lowest.get(col, -1e9) >= piece.y for col in piece.cols):
            return False
        lowest.update(dict.fromkeys(piece.cols, piece.y))
    return True


def _to_lines(runs: Sequence[Run], layout: TableLayout) -> list[Row]:
    rows: list[dict[TableLine, TableLine]] = [{} for _ in runs]
    row_of = {piece: row for run, row in zip(runs, rows, strict=True) for piece in run}
    for strip in layout.strips:
        for piece in strip.pieces:
            row_of[piece].setdefault(strip, TableLine(strip.y, [])).pieces.append(piece)
    return [list(row.values()) for row in rows]
