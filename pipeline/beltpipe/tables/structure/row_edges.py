"""From rows of lines to cells, and to the edges between the rows."""

from collections.abc import Sequence
from itertools import chain
from math import inf

from beltpipe.tables.structure.layout import Piece, Row, TableLayout
from beltpipe.tables.structure.wrapped_lines import OVERLAPPING_EM
from beltpipe.tables.text.lines import SAME_LINE_EM

Cells = Sequence[Piece]


def place_rows(rows: Sequence[Row], layout: TableLayout) -> None:
    """Join the lines of each row into cells, and set the edges between the rows."""
    cells = [_join_cell_lines(row, index) for index, row in enumerate(rows)]
    tops = [row[0].y for row in rows]
    bottoms = []
    for own, under, top, next_top in zip(cells, [*cells[1:], []], tops, [*tops[1:], inf], strict=True):
        low = next_top - (OVERLAPPING_EM + SAME_LINE_EM) * layout.size
        staying = [
            c for c in own if c.phrases[-1].y <= low or not _hangs_down(c, own, under, next_top, layout)
        ]
        bottoms.append(max((cell.phrases[-1].y for cell in staying), default=top))
    layout.middles = [(top + bottom) / 2 for top, bottom in zip(tops, bottoms, strict=True)]
    edges = [_place_edge(upper, lower, layout) for upper, lower in zip(bottoms, tops[1:], strict=False)]
    layout.ys = [layout.area.box[1], *edges, layout.area.box[3]]
    layout.pieces = [cell for own in cells for cell in own]
    for cell in layout.pieces:
        if cell.phrases[-1].y > bottoms[cell.first_row] + SAME_LINE_EM * layout.size:
            cell.last_row = _find_last_row(cell, cells, tops[cell.first_row], bottoms, layout)


def _hangs_down(cell: Piece, row: Cells, under: Cells, next_top: float, layout: TableLayout) -> bool:
    """Tell whether a cell's text stands lower than the rest of its row, over an empty place in the next."""
    if not under or any(map(cell.shares_column, under)):
        return False
    is_lower = cell.phrases[0].y > min(other.phrases[-1].y for other in row) + SAME_LINE_EM * layout.size
    return cell.phrases[-1].y > next_top - (OVERLAPPING_EM + SAME_LINE_EM * is_lower) * layout.size


def _find_last_row(
    cell: Piece, rows: Sequence[Cells], top: float, bottoms: Sequence[float], layout: TableLayout
) -> int:
    """Return the row where a hanging cell must end for its text to be in the middle, or at the foot."""
    misses = {}
    for row in range(cell.first_row + 1, len(rows)):
        if any(map(cell.shares_column, rows[row])):
            break
        off_middle, off_foot = abs((top + bottoms[row]) / 2 - cell.y), abs(bottoms[row] - cell.phrases[-1].y)
        misses[row] = min(off_middle, off_foot + layout.size / 2)
    return min(misses, key=misses.__getitem__, default=cell.last_row)


def _place_edge(upper_y: float, lower_y: float, layout: TableLayout) -> float:
    rules = [rule for rule in layout.area.horizontal if upper_y < rule.at < lower_y]
    return max(rules, key=lambda rule: rule.end - rule.start).at if rules else (upper_y + lower_y) / 2


def _join_cell_lines(row: Row, index: int) -> list[Piece]:
    cells, *lower_lines = (
        [Piece(list(p.phrases), p.first_col, p.last_col, index, index) for p in line.pieces] for line in row
    )
    for piece in chain(*lower_lines):
        touched = [cell for cell in cells if cell.shares_column(piece)]
        if not touched:
            cells.append(piece)
            continue
        if len(touched) > 1 or any(c is not touched[0] and c.shares_column(touched[0]) for c in cells):
            piece.first_col, piece.last_col = touched[0].first_col, touched[0].last_col
        upper, lower = touched[0].phrases[-1], piece.phrases[0]
        touched[0].absorb(piece)
        if lower.y - upper.y < upper.size / 2 and lower.x < upper.x0:  # one line, set unevenly
            touched[0].phrases.insert(-len(piece.phrases) - 1, touched[0].phrases.pop())
    return sorted(cells, key=lambda cell: cell.first_col)
