"""Where a page's loose marks stand as print does."""

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Page
from beltpipe.page.polylines import Floats

LETTER_HEIGHT_PT = (3.0, 16.0)
MAX_GAP_HEIGHTS = 0.9
MIN_SCAN_SHARE = 0.5
MIN_PRINT_PT = 150  # the length of a line or two
# A scan may carry a stamp or a page number as text.
MAX_TEXT_SHARE = 0.5
IN_LINE_PT = 1.6
MIN_ROWS = 3
MIN_CELLS = 6
BLOCK_MARGIN_PT = 30.0
MAX_ROW_PITCH_HEIGHTS = 6
VALUE_HEIGHT_EM = (0.45, 1.25)
VALUE_REACH_EM = (25, 5)  # to a word in its row, and to one in its column
MAX_VALUES = 60


def is_scan(page: Page) -> bool:
    """Most of its print is pictured or outlined."""
    typed_pt = sum(max(boxes.size(word.box)) for word in page.words)
    pictured = sum(boxes.area(picture.bbox) for picture in page.pictures) / max(boxes.area(page.box), 1)
    marks = _letters(page)
    loose_pt = float((marks[:, 2:] - marks[:, :2]).max(axis=1).sum())
    if not page.words:
        return pictured > MIN_SCAN_SHARE or loose_pt > MIN_PRINT_PT / 2
    is_little = typed_pt < MAX_TEXT_SHARE * loose_pt and typed_pt < 4 * MIN_PRINT_PT
    return is_little and loose_pt > MIN_PRINT_PT and (pictured > MIN_SCAN_SHARE or not page.pictures)


def find_table_blocks(page: Page) -> list[Box]:
    """Pictures, or groups of outlines, whose marks line up in rows and in columns."""
    runs = _runs(_letters(page))
    runs = runs[runs[:, 2] - runs[:, 0] > 1.2 * (runs[:, 3] - runs[:, 1])]
    if len(runs) < MIN_CELLS:
        return []
    height = runs[:, 3] - runs[:, 1]
    reach = np.column_stack([height * 0, -height, height * 0, height]) * MAX_ROW_PITCH_HEIGHTS
    a, b = boxes.meeting(runs + reach, runs)
    off = np.abs(runs[a] - runs[b])
    is_stacked = (
        np.minimum(np.minimum(off[:, 0], off[:, 2]), np.abs((runs[a] - runs[b])[:, ::2].sum(axis=1)) / 2)
        < IN_LINE_PT
    )
    in_column = (
        np.bincount(a[is_stacked & (np.abs(height[a] - height[b]) < 0.35 * height[a])], minlength=len(runs))
        >= MIN_ROWS
    )
    cells = runs[in_column]
    a, b = boxes.meeting(cells + np.array([-250, 0, 250, 0]), cells)
    in_row = (
        np.bincount(a[(np.abs(cells[a] - cells[b])[:, 1::2] < IN_LINE_PT).all(axis=1)], minlength=len(cells))
        >= 2
    )
    cells = cells[in_row]
    if len(cells) < MIN_CELLS:
        return []
    found = []
    for picture in boxes.merged([boxes.grown(each.bbox, 0.5) for each in page.pictures]):
        is_inside = (cells[:, :2] >= picture[:2]).all(axis=1) & (cells[:, 2:] <= picture[2:]).all(axis=1)
        found += [picture] * _is_table(cells[is_inside], picture, page)
        cells = cells[~is_inside]
    for box in boxes.merged(
        [
            (x0 - 125, top - BLOCK_MARGIN_PT, x1 + 125, bottom + BLOCK_MARGIN_PT)
            for x0, top, x1, bottom in cells.tolist()
        ]
    ):
        is_inside = (cells[:, :2] >= box[:2]).all(axis=1) & (cells[:, 2:] <= box[2:]).all(axis=1)
        found += [boxes.intersection(box, page.box) or box] * _is_table(cells[is_inside], box, page)
    return boxes.merged(found)


def _is_table(cells: Floats, area: Box, page: Page) -> bool:
    """The labels of a drawing or a chart line up too, here and there, but they are few among its marks."""
    if len(cells) < MIN_CELLS:
        return False
    runs = _runs(_letters(page))
    inside = runs[boxes.meeting(runs, boxes.as_rows([boxes.union(cells.tolist())]))[0]]
    return bool(np.diff(cells[:, ::2]).sum() > 0.4 * np.diff(inside[:, ::2]).sum())


def find_inline_values(page: Page) -> list[Box]:
    """Marks as high as a word, with a word in their row and a number in their column."""
    runs = _runs(_letters(page))
    if not len(runs) or not page.words:
        return []
    words = boxes.as_rows(word.box for word in page.words)
    size = np.array([word.size for word in page.words])
    is_number = np.array([word.text[-1:].isdigit() or word.text[:1].isdigit() for word in page.words])
    height, y = runs[:, 3] - runs[:, 1], (runs[:, 1] + runs[:, 3]) / 2
    is_value = np.ones(len(runs), bool)
    for axis, reach_em in enumerate(VALUE_REACH_EM):
        reach = np.zeros((len(runs), 4))
        reach[:, axis], reach[:, axis + 2] = -1.4 * reach_em * height, 1.4 * reach_em * height
        a, b = boxes.meeting(runs + reach, words)
        fits = (VALUE_HEIGHT_EM[0] * size[b] < height[a]) & (height[a] < VALUE_HEIGHT_EM[1] * size[b])
        fits &= is_number[b] if axis else np.abs(y[a] - (words[b, 1] + words[b, 3]) / 2) < 0.35 * size[b]
        is_value &= np.isin(np.arange(len(runs)), a[fits])
    is_value[boxes.meeting(runs + np.array([1, 1, -1, -1]), words)[0]] = False
    is_value &= _is_drawn_as_print(runs, page)
    # Room for a sign before it.
    room = height[is_value, None] * (-1.3, -0.4, 0.8, 0.4)
    values, reach = runs[is_value] + room, runs[is_value] + room * (1, -1, 1, -1)
    joined = boxes.unions(values, *boxes.meeting(reach, reach))
    return [(x0, top, x1, bottom) for x0, top, x1, bottom in joined[:MAX_VALUES].tolist()]


def _is_drawn_as_print(runs: Floats, page: Page) -> np.ndarray:
    """By a picture of about its size, or by filled outlines; not by a box, a marker or a large drawing."""
    small = [p.bbox for p in page.pictures if p.bbox[3] - p.bbox[1] < 4 * LETTER_HEIGHT_PT[1]]
    outlines = [
        s.hull
        for s in page.shapes
        if s.fill and len(s.knots) > 13 and s.hull[3] - s.hull[1] < LETTER_HEIGHT_PT[1]
    ]
    return np.isin(np.arange(len(runs)), boxes.meeting(runs, boxes.as_rows(small + outlines))[0])


def _letters(page: Page) -> Floats:
    marks = boxes.as_rows(page.marks)
    height = marks[:, 3] - marks[:, 1]
    return np.asarray(marks[(LETTER_HEIGHT_PT[0] <= height) & (height <= LETTER_HEIGHT_PT[1])])


def _runs(letters: Floats) -> Floats:
    """The boxes of letters that stand side by side."""
    height = (letters[:, 3] - letters[:, 1])[:, None]
    a, b = boxes.meeting(
        letters + height * (0, 0.4, MAX_GAP_HEIGHTS, -0.4), letters + height * (0, 0.2, 0, -0.2)
    )
    return boxes.unions(letters, a, b)
