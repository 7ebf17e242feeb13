"""Merged cells that a page shows only by where their text stands, in columns that a spec says are merged."""

from collections.abc import Sequence
from statistics import median

from beltpipe.stages.extract.sources.document import Matrix, Spot, filled
from beltpipe.tables.document.continuation import SAME_PLACE_PT

# How far a merged cell's text may stand from the middle of its rows, as a share of one row.
_CENTRED_SHARE = 0.35


def with_merged_cells(body: Matrix, col: int, is_transposed: bool) -> Matrix:
    """The body with each cell of that column in all the rows that it covers.

    A cell at the head of its rows is left as it is: an empty cell repeats the one before it.
    """
    cells = [row[col] for row in body]
    labels = filled(cells)
    if len(labels) in (0, len(cells)) or not all(label.text_box for label in labels):
        return body
    others = [[c for c in filled(row) if c not in labels and c.text_box] for row in body]
    is_centred = is_transposed and _share(others, (0, 2)) > max(
        _share(others, (0, 0)), _share(others, (2, 2))
    )
    centred = (
        _centred(cells, others, (0, 2) if is_transposed else (1, 3))
        if is_centred or not cells[0].text
        else []
    )
    if cells[-1].text and not cells[0].text and not (is_centred and centred):
        centred = [next(cell for cell in cells[index:] if cell.text) for index in range(len(cells))]
    return [[*row[:col], cell, *row[col + 1 :]] for row, cell in zip(body, centred or cells, strict=True)]


def _middle(cell: Spot, edges: tuple[int, int]) -> float:
    assert cell.text_box
    return (cell.text_box[edges[0]] + cell.text_box[edges[1]]) / 2


def _share(rows: Matrix, edges: tuple[int, int]) -> int:
    """How many cells share that edge or middle with the first of their row."""
    return sum(
        abs(_middle(c, edges) - _middle(row[0], edges)) < SAME_PLACE_PT / 3 for row in rows for c in row
    )


def _centred(cells: Sequence[Spot], others: Matrix, edges: tuple[int, int]) -> list[Spot]:
    """The cells, if each stands at the middle of a run of rows and the runs cover them all."""
    if not all(others):
        return []
    places = [median(_middle(cell, edges) for cell in row) for row in others]
    reach = _CENTRED_SHARE * abs(places[-1] - places[0]) / (len(places) - 1)
    labels = filled(cells)
    covered: list[Spot] = []
    for label in labels:
        start, later = len(covered), len(labels) - 1 - labels.index(label)
        ends = range(start, len(cells) - later) if later else [len(cells) - 1]
        misses = {end: abs((places[start] + places[end]) / 2 - _middle(label, edges)) for end in ends}
        end = min(misses, key=misses.__getitem__)
        if misses[end] > reach:
            return []
        covered += [label] * (end + 1 - start)
    return covered
