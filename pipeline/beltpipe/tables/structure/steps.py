"""From a region of a page to a table's layout: columns, then rows, then merged cells."""

from beltpipe.tables.sheet.model import Sheet
from beltpipe.tables.spans.by_rules import find_spans
from beltpipe.tables.structure.layout import Layout, cut_into_columns
from beltpipe.tables.structure.rows import group_rows


def lay_out(region: Sheet) -> Layout | None:
    """None if it has no two columns of upright text."""
    if sum(not word.turn for word in region.words) < len(region.words) / 3:
        return None
    layout = cut_into_columns(region)
    if layout is None or layout.column_count < 2:
        return None
    group_rows(layout)
    find_spans(layout)
    return layout
