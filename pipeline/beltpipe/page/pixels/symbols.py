"""Dots, squares, ticks and crosses that are drawn or pictured as the values of a table's cells."""

import cv2
import numpy as np

from beltpipe.page import boxes
from beltpipe.page.model import ASCENT_EM, DESCENT_EM, Page, Word
from beltpipe.page.pixels.text_areas import are_in_drawings
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyph_matching import Ink
from beltpipe.page.text.glyphs import Mask

SYMBOLS = frozenset("•●○■□✓✗")
SIDE_PT = (2.5, 20.0)
MAX_ASPECT = 1.5
MAX_ROUND_ASPECT = 1.06  # the letter O is narrower than that
MIN_CONTRAST = 15  # of 255
# On its left and right. A degree sign, a bullet or the × of a formula has print closer than this.
CLEARANCE_PT = (3.0, 8.0)
MIN_GAP_SIDES = 0.25  # letters stand closer to each other
MAX_BULLET_EM = 0.6
BULLET_INDENT_EM = 2.0
MAX_ROW_OFFSET_PT = 3.0
MAX_COLUMN_OFFSET_PT = 1.5
MIN_SYMBOLS = 2
MIN_PLACED_SHARE = 0.7  # the markers of a scatter plot are in a row and a column only by chance
_CELLS = 12  # a side of the bitmap by which a symbol is told


def find_symbol_spots(page: Page) -> Floats:
    """Return the boxes of squarish marks and small shapes that stand apart from all other print."""
    marks = boxes.as_rows(page.marks)
    # A pale dot has too little contrast to be a mark.
    spots = np.vstack([marks, boxes.as_rows(shape.hull for shape in page.shapes if shape.bends)])
    short, long = np.sort(spots[:, 2:] - spots[:, :2], axis=1).T
    spots = spots[(SIDE_PT[0] < short) & (long < SIDE_PT[1]) & (long < MAX_ASPECT * short)]
    if len(spots) < MIN_SYMBOLS or len(spots := spots[~are_in_drawings(spots, page)]) < MIN_SYMBOLS:
        return np.empty((0, 4))
    spots = boxes.merge_linked(spots, *boxes.find_overlaps(spots, spots))
    a, b = boxes.find_overlaps(
        spots + (spots[:, 3] - spots[:, 1])[:, None] * MIN_GAP_SIDES * (-1, 1, 1, -1), spots
    )
    spots = np.delete(spots, a[a != b], axis=0)
    others = _list_other_print(spots, page)
    is_placed = _are_in_rows_and_columns(spots[_stand_clear(spots, others)], others)
    return spots if is_placed.sum() >= MIN_SYMBOLS else spots[:0]


def _list_other_print(spots: Floats, page: Page) -> Floats:
    marks = boxes.as_rows(page.marks)
    marks = marks[
        ~boxes.are_enclosed(marks, spots) & (marks[:, 2:] - marks[:, :2] > 2).all(axis=1)
    ]  # no rules
    return np.vstack([marks, boxes.as_rows(word.box for word in page.words)])


def _stand_clear(spots: Floats, others: Floats, clearance_pt: tuple[float, float] = CLEARANCE_PT) -> Mask:
    around = spots + np.array([-clearance_pt[0], 1, clearance_pt[1], -1])
    return np.asarray(np.bincount(boxes.find_overlaps(around, others)[0], minlength=len(spots)) == 0)


def place_symbols(spots: Floats, texts: np.ndarray, page: Page) -> list[Word]:
    """Return words for the classified spots that are bullets, or that stand in rows and columns."""
    others = _list_other_print(spots, page)
    usual = float(np.median([word.size for word in page.words] or [0]))
    is_small = (texts == "●") & (spots[:, 3] - spots[:, 1] < MAX_BULLET_EM * usual)
    starts_line = _stand_clear(spots, others, (CLEARANCE_PT[1], 1))
    texts[is_small & starts_line & ~_stand_clear(spots, others, (0, BULLET_INDENT_EM * usual))] = "•"
    is_value = _stand_clear(spots, others) & (texts != "•")
    placed = _are_in_rows_and_columns(spots[is_value], others).sum()
    is_value &= placed >= max(MIN_SYMBOLS, MIN_PLACED_SHARE * is_value.sum())
    # The same symbols stand close before the words of their legend.
    is_value |= starts_line & np.isin(texts, [*texts[is_value], "•"])
    words = []
    for text, (x0, top, x1, bottom) in zip(texts[is_value].tolist(), spots[is_value].tolist(), strict=True):
        size = max(usual, bottom - top)
        middle, half = (top + bottom) / 2, size * (ASCENT_EM + DESCENT_EM) / 2
        words.append(Word(text, x0, middle - half, x1, middle + half, size, ocr=True))
    return words


def _are_in_rows_and_columns(spots: Floats, others: Floats) -> Mask:
    """Tell for each whether it is level with other print, and in a column with print or another spot."""
    x, y = (spots[:, :2] + spots[:, 2:]).T[:, :, None] / 2
    in_row = np.abs(y - others[:, 1::2].mean(axis=1)) < MAX_ROW_OFFSET_PT
    in_column = np.abs(x - np.r_[x[:, 0], others[:, ::2].mean(axis=1)]) < MAX_COLUMN_OFFSET_PT
    return np.asarray(in_row.any(axis=1) & (in_column.sum(axis=1) > 1))


def classify_symbol(crop: Ink) -> str:
    """Tell a symbol by its convex hull and by where its ink lies. Give "" for anything else."""
    if not crop.size:
        return ""
    strength = np.abs(crop.astype(int) - int(np.median(crop[[0, 0, -1, -1], [0, -1, 0, -1]])))
    ink = (strength > max(MIN_CONTRAST, 0.3 * strength.max())).view(np.uint8)
    x, y, width, height = cv2.boundingRect(ink)
    if (
        not 0 < x < x + width < ink.shape[1] or not 0 < y < y + height < ink.shape[0]
    ):  # a line runs through it
        return ""
    ink = ink[y : y + height, x : x + width]
    outline = max(cv2.findContours(ink, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], key=cv2.contourArea)
    filled = cv2.contourArea(outline) / max((width - 1) * (height - 1), 1)
    cells = cv2.resize(ink.astype(np.float32), (_CELLS, _CELLS), interpolation=cv2.INTER_AREA)
    is_hollow = cells[4:8, 4:8].mean() < 0.5
    aspect = (max(width, height) - 1) / min(width, height)
    if aspect < MAX_ROUND_ASPECT and filled > 0.93:
        return "□" if is_hollow else "■"
    is_round = abs(filled - np.pi / 4) < 0.05 and np.abs(cells - cells.T).mean() < 0.12
    if aspect < MAX_ROUND_ASPECT and is_round:
        return "○" if is_hollow else "●"
    ninths = cells.reshape(3, 4, 3, 4).mean(axis=(1, 3))
    corners, edges = ninths[::2, ::2], ninths.ravel()[1::2]
    if filled < 0.6 and corners.min() > 0.15 and corners.min() > 1.3 * edges.max() and not is_hollow:
        return "✗"
    is_tick = (
        corners[0, 1] > 0.1 and max(cells[:3, :6].max(), cells[9:, 9:].max()) < 0.1 < cells[4:9, 0].max()
    )
    return "✓" if is_tick and filled < 0.5 and 2 <= cells[-1].argmax() <= 6 else ""
