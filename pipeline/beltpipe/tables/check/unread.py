"""Account for what the table reader left on a page: ruled grids and blocks of numbers that gave no table."""

from collections.abc import Iterator, Sequence

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box
from beltpipe.tables.check.cells import is_ruling
from beltpipe.tables.doubts import TableDoubtKind
from beltpipe.tables.find.plot_frames import overlaps_any
from beltpipe.tables.find.rule_grids import find_rule_grids, is_tabular
from beltpipe.tables.primitives.area import PageArea, cluster_values
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.boundaries import are_aligned
from beltpipe.tables.text.lines import read_lines

MIN_COVERED_SHARE = 0.6
USUAL_SIZE_PT = 10.0  # of print, where there is none to measure
MIN_BLOCK_ROWS = 3
# The widest gaps between neighbours in a block of numbers.
MAX_COLUMN_GAP_EM = 12.0
MAX_ROW_GAP_EM = 1.5
# Tick labels and second scales stand within this distance of their frame.
PLOT_MARGIN_PT = 30.0


def find_unread(rest: PageArea, tables: Sequence[Box], frames: Sequence[Box]) -> list[Doubt]:
    """Return a doubt for each grid or block in `rest` that is neither a table nor a plot."""
    found = []
    for grid in filter(is_tabular, find_rule_grids(rest)):
        if _is_explained(grid.box, rest, [*tables, *frames]):
            continue
        part = rest.within(grid.box)
        kind, why = TableDoubtKind.UNREAD_GRID, "the text in its ruled grid gave no table"
        if part.curves or not all(is_ruling(mark, part, USUAL_SIZE_PT) for mark in part.marks):
            why = "its ruled grid holds print that was not read"
        elif not part.words:
            kind, why = TableDoubtKind.EMPTY_GRID, "its ruled grid is empty"
        found.append(Doubt(kind, grid.box, why))
    known = [*(doubt.bbox for doubt in found), *(boxes.grow(frame, PLOT_MARGIN_PT) for frame in frames)]
    return found + [
        Doubt(TableDoubtKind.UNREAD_NUMBERS, box, "its numbers stand in rows and columns, but gave no table")
        for box in _find_number_blocks(rest, known)
    ]


def _is_explained(box: Box, rest: PageArea, read: Sequence[Box]) -> bool:
    """Tell whether tables or plots fill the box, or hold all of its text but for a title or a note."""
    covered = sum(boxes.area(boxes.intersection(box, other)) for other in read) / boxes.area(box)
    if covered > MIN_COVERED_SHARE or not overlaps_any(box, read):
        return covered > MIN_COVERED_SHARE
    return sum(len(line.phrases) > 1 for line in read_lines(rest.within(box).words)) < MIN_BLOCK_ROWS


def _find_number_blocks(rest: PageArea, known: Sequence[Box]) -> Iterator[Box]:
    """Yield the connected groups of numbers that each have a neighbour in their row and their column."""
    numbers = [
        phrase
        for line in read_lines(rest.words, rest.vertical)
        for phrase in line.phrases
        if lexicon.is_number(phrase.text) and not any(boxes.holds(box, (phrase.x, phrase.y)) for box in known)
    ]
    places, sizes = boxes.as_rows(p.box for p in numbers), np.array([[p.size] for p in numbers])
    if len(numbers) < 2 * MIN_BLOCK_ROWS:
        return
    in_rows = boxes.find_overlaps(places + sizes * (0, 0.4, MAX_COLUMN_GAP_EM, -0.4), places)
    in_columns = boxes.find_overlaps(places + sizes * (0, 0, 0, MAX_ROW_GAP_EM), places)
    across = [(a, b) for a, b in zip(*in_rows, strict=True) if a != b]
    down = [
        (a, b) for a, b in zip(*in_columns, strict=True) if a != b and are_aligned([numbers[a], numbers[b]])
    ]
    inner = {k for pair in across for k in pair} & {k for pair in down for k in pair}
    links = np.array([pair for pair in (*across, *down) if inner.issuperset(pair)], np.intp).reshape(-1, 2)
    groups = boxes.label_components(len(numbers), *links.T)
    for group in np.flatnonzero(np.bincount(groups) >= 2 * MIN_BLOCK_ROWS):
        members = [numbers[k] for k in np.flatnonzero(groups == group)]
        if len(cluster_values((p.y for p in members), members[0].size / 2)) >= MIN_BLOCK_ROWS:
            yield boxes.union(p.box for p in members)
