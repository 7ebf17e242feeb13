"""Drop the cells of tables from the words, since they line up as tick labels do."""

from collections.abc import Sequence

import numpy as np

from beltpipe.charts.model import Text
from beltpipe.page import boxes

# In text heights: the widest gaps between a table's columns and between its rows.
MAX_COLUMN_GAP_HEIGHTS = 9.0
MAX_ROW_GAP_HEIGHTS = 2.0
# A few scales that stand side by side have fewer labels hemmed in on all four sides.
MIN_INNER_CELLS = 30


def drop_table_cells(words: Sequence[Text]) -> list[Text]:
    numbers = [word for word in words if any(map(str.isdigit, word.text))]
    if len(numbers) < MIN_INNER_CELLS:
        return list(words)
    spots = boxes.as_rows(word.bbox for word in numbers)
    heights = np.array([word.line_height for word in numbers])[:, None]
    middles, is_inner, links = (spots[:, :2] + spots[:, 2:]) / 2, np.ones(len(spots), bool), []
    across, down = MAX_COLUMN_GAP_HEIGHTS, MAX_ROW_GAP_HEIGHTS
    for way, room in enumerate([(-across, 0.4, across, -0.4), (0, -down, 0, down)]):
        own, other = boxes.find_overlaps(spots + heights * room, spots)
        for side in (1, -1):
            is_inner &= np.isin(
                np.arange(len(spots)), own[side * (middles[other, way] - middles[own, way]) > 1]
            )
        links.append((own, other))
    own, other = np.hstack(links)
    tables = boxes.merge_linked(spots, own[is_inner[own]], other[is_inner[own]])
    counts = np.bincount(boxes.find_overlaps(tables, spots[is_inner])[0], minlength=len(tables))
    cells = {numbers[k] for k in boxes.find_overlaps(tables[counts >= MIN_INNER_CELLS], spots)[1].tolist()}
    return [word for word in words if word not in cells]
