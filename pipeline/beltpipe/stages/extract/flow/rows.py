"""From a page's blocks to rows. A paragraph or a heading is a row of one block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.specs.phrases import squeeze
from beltpipe.stages.extract.flow.blocks import Block, read_blocks
from beltpipe.stages.extract.sources.document import Spot
from beltpipe.tables.sheet.model import Sheet

_TALLEST_ROW_EM = 20


@dataclass(eq=False)
class Row:
    blocks: list[Block]
    page: int
    turn: int
    # Where the rule or band nearest to it starts, which shows how far a table has moved sideways.
    rule_x0: float | None = None
    is_running: bool = False  # a page's header or footer

    @cached_property
    def text(self) -> str:
        return " ".join(block.text for block in self.blocks)

    @cached_property
    def words(self) -> str:
        return "".join(squeeze(block.text) for block in self.blocks)

    @cached_property
    def box(self) -> Box:
        return boxes.around([corner for b in self.blocks for corner in ((b.x0, b.top), (b.x1, b.bottom))])

    @property
    def is_lone(self) -> bool:
        return len(self.blocks) == 1

    def displayed(self, box: Box) -> Box:
        return boxes.turned(box, -self.turn)

    @cached_property
    def line(self) -> Spot:
        return Spot(self.text, "pdf", page=self.page, bbox=self.displayed(self.box))


def is_break(upper: Row, lower: Row) -> bool:
    """Whether the second row starts another page, or another column."""
    return (upper.page, upper.turn) != (lower.page, lower.turn) or lower.box[3] < upper.box[1]


def read_rows(sheet: Sheet, page: int) -> list[Row]:
    rows = []
    for turn in sorted({word.turn for word in sheet.words}):
        view = sheet.turned(turn)
        for blocks in _with_late_cells_lifted(list(_grouped(read_blocks(view)))):
            first = blocks[0]
            near = [r for r in view.level if r.covers(first.x) and abs(r.at - first.y) < 3 * first.size]
            rows.append(Row(blocks, page, turn, min((rule.start for rule in near), default=None)))
    return rows


def _grouped(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    above: list[Block] = []
    row: list[Block] = []
    for index, block in enumerate(blocks):
        if row and not _carries_on(row, above, block, blocks, index):
            yield row
            above, row = row, []
        row.append(block)
    if row:
        yield row


def _carries_on(
    row: Sequence[Block], above: Sequence[Block], block: Block, blocks: Sequence[Block], index: int
) -> bool:
    """A cell that is merged down several rows is drawn with the first, though it stands lower."""
    top, bottom = min(b.top for b in row), max(b.bottom for b in row)
    if not row[-1].is_left_of(block):
        return False
    if block.bottom < top:
        ceiling = min((b.bottom for b in above if b.bottom < bottom), default=0.0)
        return block.y > max(ceiling, top - _TALLEST_ROW_EM * block.size)
    if block.top < bottom:
        return True
    if block.top - bottom > _TALLEST_ROW_EM * block.size / 2:
        return False
    while index + 1 < len(blocks) and blocks[index].is_left_of(blocks[index + 1]):
        index += 1
        if top < blocks[index].y < bottom:
            return True
    # A lone block is a caption, to the left of a centred table.
    if index + 1 == len(blocks) or len(row) == 1:
        return False
    return bottom < blocks[index + 1].y and blocks[index + 1].top < block.bottom


def _with_late_cells_lifted(rows: Sequence[list[Block]]) -> list[list[Block]]:
    """Some typesetters draw a merged cell with its last row. It is moved to its first, as others draw it."""
    lifted = [list(row) for row in rows]
    covered = [list(row) for row in rows]
    for index in range(1, len(rows)):
        late, last = _late_cells(rows, index)
        floor = max(block.bottom for block in rows[last])
        for block in late:
            first = index
            while first and _is_merged_up(block, floor, rows[first - 1], covered[first - 1]):
                first -= 1
            lifted[index].remove(block)
            lifted[first] = sorted([*lifted[first], block], key=lambda own: own.x0)
            covered[last].append(block)
    return list(filter(None, lifted))


def _late_cells(rows: Sequence[Sequence[Block]], index: int) -> tuple[list[Block], int]:
    """The blocks of a row that are merged up from their last row, and which row that is."""
    before, row, end = rows[index - 1], rows[index], rows[index][-1]
    higher = list(takewhile(lambda block: block.y < end.y and not _is_level(block, end), row))
    if higher or index + 1 == len(rows):
        return higher, index
    after = rows[index + 1]
    room = min(block.top for block in after) - max(block.bottom for block in before)
    is_wedged = 0 < room < 2 * end.size and end.y < after[0].y and not _is_clear_of(before[-1], after)
    is_clear = all(_is_clear_of(block, [*before, *after]) for block in row)
    return list(row) if is_wedged and is_clear else [], index + 1


def _is_level(one: Block, other: Block) -> bool:
    misses = (one.top - other.top, one.y - other.y, one.bottom - other.bottom)
    return min(map(abs, misses)) < one.size / 6


def _is_clear_of(block: Block, row: Sequence[Block]) -> bool:
    return all(block.is_left_of(other) or other.is_left_of(block) for other in row)


def _is_merged_up(block: Block, floor: float, row: Sequence[Block], covered: Sequence[Block]) -> bool:
    is_within = 2 * block.y - floor - block.size / 2 < max(other.bottom for other in row) < floor
    return is_within and row[0].bold == block.bold and _is_clear_of(block, covered)
