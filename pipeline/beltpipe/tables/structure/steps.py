"""From a region of a page to a table's layout: columns, then rows, then merged cells."""

from beltpipe.tables.primitives.area import PageArea
from beltpipe.tables.spans.by_rules import find_spans
from beltpipe.tables.structure.layout import TableLayout, cut_into_columns
from beltpipe.tables.structure.rows import group_rows


def lay_out(region: PageArea) -> TableLayout | None:
    """Work out the columns, rows and merged cells of an area. None if it has no two columns."""
    if sum(not word.turn for word in region.words) < len(region.words) / 3:
        return None
    layout = cut_into_columns(region)
    if layout is None or layout.column_count < 2:
        return None
    group_rows(layout)
    find_spans(layout)
    return layout
