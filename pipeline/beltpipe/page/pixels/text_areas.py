"""Finding the print that is missing from a page's text layer, from the layout of its marks. Nothing is read.

OCR is slow and makes words of anything, so drawings and photographs are passed over.
"""

import math
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import CAP_HEIGHT_EM, Page
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyphs import Mask, Places

LETTER_HEIGHT_PT = (3.0, 16.0)
MAX_CELL_HEIGHT_PT = 22.0
MAX_HEADING_PT = 40.0
MAX_GAP_HEIGHTS = 0.9
MIN_SCAN_SHARE = 0.5
MIN_PRINT_PT = 150  # the length of a line or two
# A scan may carry a stamp or a page number as text.
MAX_TEXT_SHARE = 0.5
IN_LINE_PT = 1.6
IN_LINE_HEIGHTS = 0.2
MIN_CELL_ASPECT = 0.6
MIN_CELLS = 6
MIN_LINES, MIN_LINE_ASPECT, MIN_PRINTED_SHARE = 6, 2, 0.1  # the labels of a chart cover less
MAX_ROW_PITCH_HEIGHTS = 6
MAX_COLUMN_GAP_PT = 250
MIN_CELL_SHARE = 0.4  # of the print among them; the labels of a drawing line up only here and there
MAX_SMALL_PICTURE_PT = 64.0
MAX_LINE_PICTURE_HEIGHTS = 2.5
MAX_LETTER_ASPECT = 2.5
MIN_LONE_ASPECT = 3.0
MIN_RULE_PT = 75.0
MIN_HEADING_EM = 1.0  # the height of its ink, against the usual words
MAX_CELL_MARGIN_EM = 3.0
MIN_OUTLINE_KNOTS = 7  # an L; a box or an arrowhead has fewer
MIN_LETTERS_IN_TEXT = 3
MIN_BASELINE_SHARE = 0.6  # the other letters have tails
SAME_BASELINE_HEIGHTS = 0.12
VALUE_HEIGHT_EM = (0.4, 1.25)
VALUE_REACH_EM = (25, 5)  # to a word in its row, and to one in its column
# Round a line: room for its signs, and enough of a rule that touches it to be known as a rule.
LINE_MARGIN_HEIGHTS = 2.0
MIN_DRAWING_PT = 45.0  # a smaller curve may be a letter, or a sketch in a cell
MAX_DRAWING_SHARE = 0.25  # of the page; a larger curve is an ornament


class AreaKind(Enum):
    IMAGE = auto()  # a whole image file
    SCAN = auto()  # a whole page
    TABLE = auto()  # a picture of one
    LINES = auto()  # outlined or pictured letters among the text
    HEADINGS = auto()  # the same, but large


@dataclass(frozen=True)
class TextArea:
    box: Box
    kind: AreaKind
    runs: Floats = field(default_factory=lambda: np.empty((0, 4)))  # of letters, unless all of it is read


def find_text_areas(page: Page, *, is_image: bool) -> list[TextArea]:
    """Return the parts of a page that need OCR."""
    if is_image or _is_scan(page):
        return [TextArea(page.box, AreaKind.IMAGE if is_image else AreaKind.SCAN)]
    printed = _join_letters(_select_letters(page.marks, MAX_CELL_HEIGHT_PT))[0]
    cells = _find_aligned_cells(printed)
    pictures = (
        boxes.merge_overlapping(boxes.grow(each.bbox, 0.5) for each in page.pictures) if len(printed) else []
    )
    areas = [TextArea(box, AreaKind.TABLE) for box in pictures if _holds_table(box, cells, printed)]
    if not len(runs := _find_loose_runs(page, cells[~_lie_in(cells, pictures)])):
        return areas
    runs = runs[~_lie_in(runs, [area.box for area in areas])]
    is_large = _heights(runs) > LETTER_HEIGHT_PT[1]
    for kind, own in ((AreaKind.LINES, runs[~is_large]), (AreaKind.HEADINGS, runs[is_large])):
        lines = extend_over_words(own, page) if len(own) else own
        for box in boxes.merge_overlapping(
            (lines + LINE_MARGIN_HEIGHTS * _heights(own)[:, None] * (-1, -1, 1, 1)).tolist()
        ):
            areas.append(TextArea(boxes.intersection(box, page.box) or box, kind, own[_lie_in(own, [box])]))
    return areas


def are_in_drawings(rows: Floats, page: Page) -> Mask:
    """Tell for each box whether it lies at a large curved line, unlike a frame with round corners."""
    curved = (s for s in page.shapes if s.pen and s.bends and min(boxes.size(s.hull)) > MIN_DRAWING_PT)
    drawings = boxes.as_rows(
        boxes.grow(shape.hull, LETTER_HEIGHT_PT[1])
        for shape in curved
        if boxes.area(shape.hull) < MAX_DRAWING_SHARE * boxes.area(page.box)
        and sum(math.dist(a, b) for a, b, is_square in shape.sides() if is_square)
        < sum(boxes.size(shape.hull))
    )
    return np.bincount(boxes.find_overlaps(rows, drawings)[0], minlength=len(rows)) > 0


def extend_over_words(runs: Floats, page: Page) -> Floats:
    """Widen each run over the typed words that it adjoins on its line: they may be parts of one word."""
    words = boxes.as_rows(
        word.box for word in page.words if not word.turn and not word.slant and not word.ocr
    )
    run, word = boxes.find_overlaps(runs + _heights(runs)[:, None] * (-0.5, 0.4, 0.5, -0.4), words)
    fits = _are_as_high(runs[run], words[word])
    run, word, wider = run[fits], word[fits], runs.copy()
    np.minimum.at(wider[:, 0], run, words[word, 0])
    np.maximum.at(wider[:, 2], run, words[word, 2])
    return wider


def _is_scan(page: Page) -> bool:
    """Tell whether most of its print is pictured or outlined."""
    pictured = sum(boxes.area(picture.bbox) for picture in page.pictures) / max(boxes.area(page.box), 1)
    marks = _select_letters(page.marks)
    loose_pt = float((marks[:, 2:] - marks[:, :2]).max(axis=1).sum())
    if not (typed := [word for word in page.words if not word.ocr]):
        return pictured > MIN_SCAN_SHARE or loose_pt > MIN_PRINT_PT / 2
    if loose_pt <= MIN_PRINT_PT or (page.pictures and pictured <= MIN_SCAN_SHARE):
        return False
    return sum(max(boxes.size(word.box)) for word in typed) < min(MAX_TEXT_SHARE * loose_pt, 4 * MIN_PRINT_PT)


def _find_aligned_cells(runs: Floats) -> Floats:
    """Keep the runs that line up with others both in a column and in a row."""
    runs = runs[runs[:, 2] - runs[:, 0] > MIN_CELL_ASPECT * _heights(runs)]
    if len(runs) < MIN_CELLS:
        return runs[:0]
    height = _heights(runs)
    in_line_pt = np.maximum(IN_LINE_PT, IN_LINE_HEIGHTS * height)
    a, b = boxes.find_overlaps(
        runs + height[:, None] * (0, -MAX_ROW_PITCH_HEIGHTS, 0, MAX_ROW_PITCH_HEIGHTS), runs
    )
    left, right = (runs[a] - runs[b])[:, ::2].T
    is_stacked = np.abs([left, right, (left + right) / 2]).min(axis=0) < in_line_pt[a]
    is_stacked &= np.abs(height[a] - height[b]) < 0.35 * height[a]
    cells = runs[np.bincount(a[is_stacked], minlength=len(runs)) >= 2]
    a, b = boxes.find_overlaps(cells + np.array([-1, 0, 1, 0]) * MAX_COLUMN_GAP_PT, cells)
    is_level = (
        np.abs(cells[a] - cells[b])[:, 1::2]
        < np.maximum(IN_LINE_PT, IN_LINE_HEIGHTS * _heights(cells)[a, None])
    ).all(axis=1)
    return np.asarray(cells[np.bincount(a[is_level], minlength=len(cells)) >= 2])


def _holds_table(area: Box, cells: Floats, runs: Floats) -> bool:
    """Tell whether a picture is full of lines of print, or holds mostly aligned cells."""
    cells, runs = cells[_lie_in(cells, [area])], runs[_lie_in(runs, [area])]
    width, height = (runs[:, 2:] - runs[:, :2]).T
    is_line = (width > MIN_LINE_ASPECT * height) & (height < 1.2 * MAX_CELL_HEIGHT_PT)
    if is_line.sum() >= MIN_LINES and (width * height)[is_line].sum() > MIN_PRINTED_SHARE * boxes.area(area):
        return True
    if len(cells) < MIN_CELLS:
        return False
    among = runs[_lie_in(runs, [boxes.union(cells.tolist())])]
    return bool(np.diff(cells[:, ::2]).sum() > MIN_CELL_SHARE * np.diff(among[:, ::2]).sum())


def _find_loose_runs(page: Page, cells: Floats) -> Floats:
    """Return the runs of outlined or pictured letters that look like text, or stand where a value would.

    `cells` are runs that line up as those of a table do, whatever draws them.
    """
    outlines = _select_outlined_letters(page)
    marks = _select_letters(page.marks, MAX_HEADING_PT)
    pictures = boxes.as_rows(each.bbox for each in page.pictures)
    mark, picture = boxes.find_overlaps(marks, pictures)
    host_pt = np.full(len(marks), np.inf)  # the height of the least picture that each is in
    np.minimum.at(host_pt, mark, _heights(pictures)[picture])
    host_pt[boxes.are_centred_in(marks, cells)] = 0
    marks, host_pt = marks[host_pt < np.inf], host_pt[host_pt < np.inf]
    letters = np.vstack([outlines, marks])
    if not len(letters):
        return letters
    runs, run_of = _join_letters(letters)
    picture_pt = np.full(len(runs), np.inf)
    np.minimum.at(picture_pt, run_of, np.r_[np.zeros(len(outlines)), host_pt])
    is_text = _share_a_baseline(letters, run_of, runs)
    is_bare = is_text & (picture_pt < MAX_LINE_PICTURE_HEIGHTS * _heights(runs))
    words = boxes.as_rows([word.box for word in page.words])
    in_row, in_column = _stand_among(runs, np.vstack([words, runs[is_bare]]))
    is_heading = _heights(runs) > MIN_HEADING_EM * np.median(_heights(words) if len(words) else 0)
    is_long = runs[:, 2] - runs[:, 0] > MIN_LONE_ASPECT * _heights(runs)  # a logo is short
    is_placed = in_row & in_column & (is_text | (_heights(runs) <= LETTER_HEIGHT_PT[1]))
    is_wanted = (is_placed | (is_bare & is_long)) & _may_be_in_a_table(runs, words, page)
    is_wanted |= (is_bare & is_heading & is_long) | boxes.are_centred_in(runs, cells)
    is_wanted &= ~are_in_drawings(runs, page)
    is_wanted |= (extend_over_words(runs, page) != runs).any(axis=1)
    # The rest of a wanted line is read too, or a row would lose the values that have few neighbours.
    run, wanted = boxes.find_overlaps(runs + _heights(runs)[:, None] * (-2, 0.4, 2, -0.4), runs[is_wanted])
    is_wanted[run[np.abs(runs[run] - runs[is_wanted][wanted])[:, 1::2].max(axis=1) < IN_LINE_PT]] = True
    # A large picture is mostly a photograph or a chart, of which only what looks like text is read.
    return np.asarray(runs[is_wanted & (is_text | (picture_pt < MAX_SMALL_PICTURE_PT))])


def _select_outlined_letters(page: Page) -> Floats:
    """Return the boxes of filled shapes that may be letters. They count even where they touch a rule."""
    outlines = _select_letters(
        [s.hull for s in page.shapes if s.fill and len(s.knots) >= MIN_OUTLINE_KNOTS], MAX_HEADING_PT
    )
    outlines = outlines[outlines[:, 2] - outlines[:, 0] < MAX_LETTER_ASPECT * _heights(outlines)]
    # Not the counters within a letter, nor the pieces of a logo, which together make one taller mark.
    a, b = boxes.find_overlaps(outlines, outlines)
    counters = a[((outlines[a] - outlines[b]) * (1, 1, -1, -1) > 0).all(axis=1)]
    marks = boxes.as_rows(page.marks)
    marks = marks[marks[:, 2] - marks[:, 0] < MAX_LETTER_ASPECT * _heights(marks)]
    a, b = boxes.find_overlaps(outlines, marks)
    return np.delete(outlines, np.r_[counters, a[_heights(marks)[b] > 2 * _heights(outlines)[a]]], axis=0)


def _may_be_in_a_table(runs: Floats, words: Floats, page: Page) -> Mask:
    """Tell for each run whether it is in a paragraph, or is between rules or in line with a typed number.

    The labels of a drawing are not.
    """
    numbers = words[[word.text[-1:].isdigit() or word.text[:1].isdigit() for word in page.words]]
    rules = boxes.as_rows(shape.hull for shape in page.shapes if not shape.bends)
    rules = rules[rules[:, 2] - rules[:, 0] > MIN_RULE_PT]
    edges = np.vstack([rules[:, [0, 1, 2, 1]], rules[:, [0, 3, 2, 3]]])
    drawn = boxes.as_rows(shape.hull for shape in page.shapes if shape.pen and not shape.fill and shape.bends)
    drawn = drawn[drawn[:, 2] - drawn[:, 0] < page.box[2] / 2]  # but not a frame with round corners

    def meet(others: Floats, reach_em: tuple[float, ...]) -> Mask:
        around = runs + _heights(runs)[:, None] / CAP_HEIGHT_EM * reach_em
        return np.bincount(boxes.find_overlaps(around, others)[0], minlength=len(runs)) > 0

    (across, down), rim = VALUE_REACH_EM, MAX_CELL_MARGIN_EM
    is_ruled = meet(edges, (0, -rim, 0, -0.7)) & meet(edges, (0, 0.7, 0, rim))
    is_in_line = meet(numbers, (-across, 0, across, 0)) | meet(numbers, (0, -down, 0, down))
    return meet(words, (0, -0.6, 0, 0.6)) | ((is_ruled | is_in_line) & ~meet(drawn, (-1, -1, 1, 1)))


def _share_a_baseline(letters: Floats, run_of: Places, runs: Floats) -> Mask:
    """Tell for each run whether it has several letters, most of which stand on one line."""
    a, b = boxes.find_overlaps(runs[run_of], letters)
    is_level = np.abs(letters[a, 3] - letters[b, 3]) < SAME_BASELINE_HEIGHTS * _heights(runs)[run_of[a]]
    most = np.zeros(len(runs))
    np.maximum.at(most, run_of, np.bincount(a[is_level & (run_of[a] == run_of[b])], minlength=len(letters)))
    return np.asarray(most >= np.maximum(MIN_LETTERS_IN_TEXT, MIN_BASELINE_SHARE * np.bincount(run_of)))


def _stand_among(runs: Floats, words: Floats) -> tuple[Mask, Mask]:
    """Tell for each run whether another word of about its height is near in its row, and in its column."""
    height, size = _heights(runs), _heights(words)
    found = []
    for reach_em, way in zip(VALUE_REACH_EM, ((-1, 0, 1, 0), (0, -1, 0, 1)), strict=True):
        a, b = boxes.find_overlaps(runs + 1.4 * reach_em * height[:, None] * way, words)
        fits = _are_as_high(runs[a], words[b])
        is_level = np.abs((runs[a] - words[b])[:, 1::2].mean(axis=1)) < 0.35 * size[b]
        fits &= (is_level == bool(way[0])) & (runs[a] != words[b]).any(axis=1)
        found.append(np.bincount(a[fits], minlength=len(runs)) > 0)
    return found[0], found[1]


def _are_as_high(runs: Floats, words: Floats) -> Mask:
    share = _heights(runs) / _heights(words).clip(min=1e-9)
    return np.asarray((VALUE_HEIGHT_EM[0] < share) & (share < VALUE_HEIGHT_EM[1]))


def _heights(rows: Floats) -> Floats:
    return rows[:, 3] - rows[:, 1]


def _lie_in(rows: Floats, areas: list[Box]) -> Mask:
    return boxes.are_centred_in(rows, boxes.as_rows(areas))


def _select_letters(marks: list[Box], max_height_pt: float = LETTER_HEIGHT_PT[1]) -> Floats:
    rows = boxes.as_rows(marks)
    return np.asarray(rows[(LETTER_HEIGHT_PT[0] <= _heights(rows)) & (_heights(rows) <= max_height_pt)])


def _join_letters(letters: Floats) -> tuple[Floats, Places]:
    """Return the boxes of the runs of letters that stand side by side, and each letter's run."""
    height = _heights(letters)[:, None]
    a, b = boxes.find_overlaps(
        letters + height * (0, 0.4, MAX_GAP_HEIGHTS, -0.4), letters + height * (0, 0.2, 0, -0.2)
    )
    return boxes.merge_linked(letters, a, b), np.unique(
        boxes.label_components(len(letters), a, b), return_inverse=True
    )[1]
