"""Telling a table from what only looks like one: charts, drawings, lists and columns of prose."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from beltpipe.tables.check.drawings import is_chart_or_drawing
from beltpipe.tables.find.regions import TableCandidate
from beltpipe.tables.found import Kind
from beltpipe.tables.spans.slots import mark_ruled_edges
from beltpipe.tables.structure.layout import Piece, TableLayout
from beltpipe.tables.text import lexicon

MIN_FILLED_SHARE = 0.3
MAX_SCRAP_ROWS = 3


def classify_candidate(layout: TableLayout, region: TableCandidate) -> Kind | None:
    """Return the kind of a candidate table, or None for a chart, a drawing or prose."""
    per_row, ruled = Counter(row for piece in layout.pieces for row in piece.rows), region.is_ruled
    if max(per_row.values()) < 2 or is_chart_or_drawing(layout):
        return None
    if _is_prose(layout, ruled):
        return None
    if len(layout.middles) > 1 and _has_substance(layout, per_row, ruled):
        return Kind.TABLE
    if ruled and layout.is_gridded and _fills_its_grid(layout, per_row):
        return Kind.TABLE
    is_small = len(layout.middles) <= MAX_SCRAP_ROWS and (ruled or not _is_list(layout))
    return Kind.SCRAP if is_small else Kind.LOOK_ALIKE


def _fills_its_grid(layout: TableLayout, per_row: Counter[int]) -> bool:
    """Tell whether a grid has a full first row and ruled rows, or is a label beside several values."""
    if len(layout.middles) == 1:
        return any(sum(lexicon.holds_number(p.text) for p in piece.phrases) > 2 for piece in layout.pieces)
    edges = mark_ruled_edges(layout, layout.column_middle(0), drawn=True)
    return per_row[0] == layout.column_count and len(edges) > 1 and all(edges)


def _has_substance(layout: TableLayout, per_row: Counter[int], ruled: bool) -> bool:
    row_count, full_rows = len(layout.middles), sum(count > 1 for count in per_row.values())
    filled = sum(len(p.rows) * len(p.cols) for p in layout.pieces) / (row_count * layout.column_count)
    if row_count == 2 and filled < 1 and all(word.ocr for word in layout.area.words):
        return False  # a few labels on a picture
    if ruled:
        is_headed = max(per_row[0], per_row[1]) >= layout.column_count - 1
        return full_rows >= min(2, row_count - 1) and (filled >= MIN_FILLED_SHARE or is_headed)
    values = sum(
        lexicon.is_value(piece.text) or lexicon.holds_number(piece.text)
        for piece in layout.pieces
        if piece.first_col
    )
    if filled < 1.5 * MIN_FILLED_SHARE or full_rows < row_count / 2 or _is_list(layout):
        return False
    is_headed = all(p.phrases[0].bold for p in layout.pieces if p.first_row == 0) and per_row[0] > 1
    if full_rows == 2:
        return (layout.column_count >= 3 and values >= 2 and filled > 0.7) or (is_headed and values > 0)
    return values >= 2 or layout.column_count >= 3 or is_headed or full_rows >= 5


def _list_column(layout: TableLayout, col: int) -> list[Piece]:
    return [piece for piece in layout.pieces if piece.first_col == col]


def _is_list(layout: TableLayout) -> bool:
    """Tell whether it is a list: bullets, footnotes, numbered formulas, definitions, or contents."""
    first, last = _list_column(layout, 0), _list_column(layout, layout.column_count - 1)
    if _is_contents(layout):
        return True
    if layout.column_count > 3:
        return False
    if layout.column_count == 2 and any(
        _is_mostly([lexicon.is_list_marker(p.text) for p in c]) for c in (first, last)
    ):
        return True
    if (
        layout.column_count == 2
        and _is_mostly([p.phrases[0].is_wordy for p in last])
        and all(len(p.text) <= 2 for p in first)
    ):
        return True
    return _is_mostly([piece.text.startswith("=") for piece in _list_column(layout, 1)])


def _is_contents(layout: TableLayout) -> bool:
    """Tell whether dot leaders lead to rising page numbers."""
    last = _list_column(layout, layout.column_count - 1)
    pages = [int(piece.text) for piece in last if piece.text.isdecimal() and len(piece.text) < 4]
    led = [b for a, b in pairwise(layout.pieces) if a.phrases[-1].words[-1].leader and b in last]
    return len(led) > len(last) / 2 and len(pages) >= 0.9 * len(last) and pages == sorted(pages)


def _is_mostly(answers: Sequence[bool]) -> bool:
    return sum(answers) > 0.7 * len(answers)


def _is_prose(layout: TableLayout, ruled: bool) -> bool:
    columns = [
        [p for piece in _list_column(layout, col) for p in piece.phrases]
        for col in range(layout.column_count)
    ]
    is_wordy = [sum(p.is_wordy for p in phrases) > len(phrases) / 2 for phrases in columns]
    if ruled:
        longest = max(len(piece.phrases) for piece in layout.pieces)
        return (all(is_wordy) and len(layout.area.horizontal) < 4) or (
            longest > 20 and len(layout.middles) < 4
        )
    return all(is_wordy)
