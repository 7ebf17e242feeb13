"""Putting rows of blocks into columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from operator import attrgetter

from beltpipe.stages.extract.flow.blocks import SAME_PLACE_PT, Block

Blocks = Sequence[Block]
# How far a merged cell's text may stand from the middle of its columns, as a share of one column.
_CENTRING_SLACK = 0.4


@dataclass(eq=False)
class Column:
    blocks: list[Block] = field(default_factory=list)
    x0: float = float("inf")
    x1: float = float("-inf")

    def add(self, block: Block) -> "Column":
        self.blocks.append(block)
        self.x0, self.x1 = min(self.x0, block.x0), max(self.x1, block.x1)
        return self

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    def distance(self, block: Block) -> float:
        """Negative where they overlap."""
        return max(self.x0 - block.x1, block.x0 - self.x1)

    def lines_up(self, block: Block) -> bool:
        return any(map(block.lines_up_with, self.blocks))

    @property
    def is_flush_right(self) -> bool:
        ends, starts = [b.x1 for b in self.blocks], [b.x0 for b in self.blocks]
        return max(ends) - min(ends) + SAME_PLACE_PT < max(starts) - min(starts)


def find_columns(rows: Sequence[Blocks]) -> list[Column]:
    """The fullest rows give the columns. Another row adds one where it has a cell too many."""
    count = max(map(len, rows))
    columns = [Column() for _ in range(count)]
    # From the last, since a header with as many cells may yet have them over other columns.
    others = [row for row in rows if 1 < len(row) < count]
    for row in (row for row in reversed(rows) if len(row) == count):
        if columns[0].blocks and not _keeps_columns_apart(row, columns):
            others.append(row)
            continue
        for column, block in zip(columns, row, strict=True):
            column.add(block)
    for row in others:
        for block, place in zip(row, places := nearest(row, columns), strict=True):
            rivals = [other for other, at in zip(row, places, strict=True) if at == place]
            is_farther = block is not min(rivals, key=columns[place].distance)
            if is_farther and all(column.distance(block) > 0 for column in columns):
                columns = [*columns, Column().add(block)]
        columns.sort(key=lambda column: column.x0)
    return columns


def _keeps_columns_apart(row: Blocks, columns: Sequence[Column]) -> bool:
    return all(
        block.x1 < right.x0 and left.x1 < after.x0
        for (block, after), (left, right) in zip(pairwise(row), pairwise(columns), strict=True)
    )


def nearest(row: Blocks, columns: Sequence[Column]) -> list[int]:
    """The column of each block."""
    if len(row) == len(columns) and _keeps_columns_apart(row, columns):
        return list(range(len(row)))

    def place(block: Block) -> int:
        distances = [column.distance(block) for column in columns]
        if distances[0] < 0 and block.x0 < columns[0].x0 + SAME_PLACE_PT:
            return 0
        # A merged cell that is flush with one column may overlap another more.
        flush = [at for at, column in enumerate(columns) if distances[at] < 0 and column.lines_up(block)]
        return min(flush or range(len(columns)), key=distances.__getitem__)

    return [place(block) for block in row]


def fit(row: Blocks, columns: Sequence[Column]) -> float:
    """The share of a row's blocks that line up with a column of their own."""
    places = nearest(row, columns)
    return len({at for block, at in zip(row, places, strict=True) if columns[at].lines_up(block)}) / len(row)


def spans(row: Blocks, columns: Sequence[Column], first: int) -> list[range]:
    """The columns of each block, in a row whose merged cells leave none empty from column `first` on."""
    places = nearest(row, columns)
    singles = [range(at, at + 1) for at in places]
    labels = int(places[0] < first)
    cells, under = row[labels:], columns[first:]
    if not 0 < len(cells) < len(under):
        return singles
    from_left = _flush(cells, under, attrgetter("x0"))
    from_right = _flush(cells, under, attrgetter("x1"))
    from_middle = _flush(cells, under, attrgetter("x"))
    is_flush_right = 2 * sum(column.is_flush_right for column in under) >= len(under)
    if from_right[-1:] == [len(under) - 1] and (is_flush_right or nearest(cells, under)[0] > 0):
        merged = [range(before + 1, at + 1) for before, at in pairwise([-1, *from_right])]
    elif starts := next((at for at in (from_left, from_middle) if at[:1] == [0]), None):
        merged = [range(at, after) for at, after in pairwise([*starts, len(under)])]
    else:
        merged = _centred(cells, under)
    moved = [range(first + span.start, first + span.stop) for span in merged]
    return [*singles[:labels], *moved] if moved else singles


def heading_spans(upper: Blocks, lower: Blocks, columns: Sequence[Column]) -> list[range]:
    """The columns of each block in a header's upper row. Its groups often repeat the same lower headings."""
    first = next(filter(None, nearest(lower, columns)), 1)
    count, groups = len(columns) - first, len(upper) - 1
    if groups > 1 and not count % groups and len(lower) >= count:
        width = count // groups
        texts = [block.text for block in lower[-count:]]
        if texts == texts[:width] * groups:
            return [range(first), *(range(at, at + width) for at in range(first, len(columns), width))]
    return spans(upper, columns, first)


def _flush(row: Blocks, columns: Sequence[Column], edge: Callable[[Block | Column], float]) -> list[int]:
    """The column with whose edge each block is flush, if all are."""
    places = [
        at
        for block in row
        for at, column in enumerate(columns)
        if abs(edge(column) - edge(block)) < SAME_PLACE_PT
    ]
    return places if len(set(places)) == len(row) else []


def _centred(row: Blocks, columns: Sequence[Column]) -> list[range]:
    inner = [(left.x1 + right.x0) / 2 for left, right in pairwise(columns)]
    edges = [columns[0].x0 + columns[0].x1 - inner[0], *inner, columns[-1].x0 + columns[-1].x1 - inner[-1]]

    def miss(index: int, start: int, stop: int) -> float:
        width = (edges[stop] - edges[start]) / (stop - start)
        middles = ((edges[start] + edges[stop]) / 2, (columns[start].x + columns[stop - 1].x) / 2)
        return min(abs(row[index].x - middle) for middle in middles) / max(width, SAME_PLACE_PT)

    cover = _best_cover(len(row), len(columns), miss)
    return cover if all(miss(k, s.start, s.stop) < _CENTRING_SLACK for k, s in enumerate(cover)) else []


def _best_cover(blocks: int, columns: int, miss: Callable[[int, int, int], float]) -> list[range]:
    @cache
    def best(index: int, start: int) -> tuple[float, tuple[int, ...]]:
        if index == blocks - 1:
            return miss(index, start, columns), (columns,)
        return min(
            (miss(index, start, stop) + rest, (stop, *stops))
            for stop in range(start + 1, columns - (blocks - index) + 2)
            for rest, stops in [best(index + 1, stop)]
        )

    return [range(start, stop) for start, stop in pairwise((0, *best(0, 0)[1]))]
