"""Merged cells that the spacing of rows shows: blocks of rows between blank lines, each with one label."""

from itertools import pairwise
from statistics import median

from beltpipe.tables.spans.slots import Slots, claim_slots, split_at_rules
from beltpipe.tables.structure.layout import TableLayout

# A step from row to row that is this much longer than the usual one starts a block.
BLOCK_STEP_SHARE = 1.35
MIN_BLOCKS = 2


def span_down_by_spacing(layout: TableLayout, slots: Slots) -> None:
    """Extend each label of the leading columns over its block, if every block has exactly one."""
    first = layout.header_rows
    steps = [lower - upper for upper, lower in pairwise(layout.middles[first:])]
    if not steps:
        return
    limit = BLOCK_STEP_SHARE * median(steps)
    blocks = [
        range(first + rows.start, first + rows.stop) for rows in split_at_rules([s > limit for s in steps])
    ]
    if sum(len(rows) > 2 for rows in blocks) < MIN_BLOCKS:
        return
    for col in range(layout.column_count - 1):
        labels = [{slots[row, col] for row in rows if (row, col) in slots} for rows in blocks]
        if any(len(own) != 1 for own in labels):
            return
        for rows, (label,) in zip(blocks, labels, strict=True):
            is_title = all(
                (label.first_row, other) not in slots
                for other in range(label.last_col + 1, layout.column_count)
            )
            if not is_title and label.first_row in rows and label.last_row in rows:
                claim_slots(slots, label, rows, label.cols)
