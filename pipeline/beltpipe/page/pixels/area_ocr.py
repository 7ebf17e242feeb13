"""Adding to a page the print that is not text: scans, pictured tables, outlined words and symbols."""

import cmath
import math
import re
from dataclasses import replace
from typing import Protocol

import cv2
import numpy as np

from beltpipe.page import boxes, ocr
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, Page, Pen, Placing, Shape, Word
from beltpipe.page.pixels import deskew, ink
from beltpipe.page.pixels.backgrounds import find_shaded_boxes
from beltpipe.page.pixels.merging import merge_words
from beltpipe.page.pixels.orientation import estimate_quarter_turns
from beltpipe.page.pixels.recognition import read_words
from beltpipe.page.pixels.symbols import SYMBOLS, classify_symbol, find_symbol_spots, place_symbols
from beltpipe.page.pixels.text_areas import AreaKind, TextArea, extend_over_words, find_text_areas
from beltpipe.page.pixels.text_runs import estimate_capital_height, estimate_squeeze
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyph_matching import Ink

SCAN_ZOOMS = (200 / 72, 300 / 72)
LINE_ZOOM = 5.0
HEADING_SCALE = 3.0  # headings are read as if they were this much smaller, or their stems would be rules
USUAL_CAPITAL_PT = 6.5
MAX_ROW_PITCH_EM = 4
MAX_MIDTONE_SHARE = 0.33  # a photograph has more
MIN_ROWS = 3
MIN_RULE_SHARE = 0.7
LINE_REACH_HEIGHTS = (-1.3, -0.3, 0.8, 0.2)  # round a run of letters, for its signs and accents
INK_REACH_EM = (-0.15, -0.35, 0.15, 0.25)  # beyond the box of a word, whose size OCR only estimates
_NUMBER = re.compile(r"\W?[\d.,/]*\d\W?")


class Renderer(Protocol):
    def __call__(self, box: Box, zoom: float, *, with_text: bool) -> tuple[Ink, Placing]:
        """Return a box of the page in grey, at about that zoom, and the way from its pixels to the page."""


def has_untyped_print(page: Page, *, is_image: bool) -> bool:
    return bool(len(find_symbol_spots(page)) or find_text_areas(page, is_image=is_image))


def add_untyped_print(page: Page, render: Renderer, *, is_image: bool) -> Page:
    """Read it into the page. Without OCR, loose letters stay unread ink, and a picture is a problem."""
    if len(spots := find_symbol_spots(page)):
        grey, to_page = render(boxes.grow(boxes.union(spots.tolist()), 5), LINE_ZOOM, with_text=False)
        texts = np.array([classify_symbol(grey[_window(box)]) for box in _to_pixels(spots, to_page, 1)], "U1")
        spots = spots[texts != ""]
        symbols = place_symbols(spots, texts[texts != ""], page)
        page.words += symbols
        _drop_read_ink(page, symbols)
    for area in find_text_areas(page, is_image=is_image):
        if len(area.runs):
            # OCR would take a ring for a 0.
            runs = area.runs[~boxes.are_enclosed(area.runs, spots + np.array([-1, -1, 1, 1]))]
            if len(runs) and ocr.available():
                _read_lines(page, replace(area, runs=runs), render)
        elif ocr.available() or any(boxes.holds(area.box, (word.x, word.y)) for word in page.claims):
            _read_picture(page, area, render)
        else:
            is_table = area.kind is AreaKind.TABLE
            lack = "has a picture of a table, which" if is_table else "has no text layer and"
            page.problems.append(f"{lack} needs OCR. {ocr.HOW_TO_INSTALL}")
    return page


def _to_pixels(rows: Floats, to_page: Placing, margin_pt: float = 0) -> Floats:
    """Convert boxes on the page to the pixels of a rendering that is not turned."""
    shift = np.array([to_page.shift.real, to_page.shift.imag] * 2) + margin_pt * np.array([1, 1, -1, -1])
    return np.asarray((rows - shift) / abs(to_page.factor))


def _window(box: Floats) -> tuple[slice, slice]:
    x0, top, x1, bottom = np.rint(box).clip(min=0).astype(int)
    return slice(top, bottom), slice(x0, x1)


def _read_lines(page: Page, area: TextArea, render: Renderer) -> None:
    """Read the runs together with the typed words that they adjoin, and nothing else in the area."""
    scale = HEADING_SCALE if area.kind is AreaKind.HEADINGS else 1
    grey, to_page = render(area.box, LINE_ZOOM / scale, with_text=True)
    zoom = scale / abs(to_page.factor)
    source = ink.separate_ink(grey, zoom)
    reach = (area.runs[:, 3] - area.runs[:, 1])[:, None] * LINE_REACH_HEIGHTS
    lines = _to_pixels(extend_over_words(area.runs, page) + reach, to_page)
    source.components[~boxes.are_centred_in(source.components, lines)] = 0
    words, _ = read_words(source, estimate_capital_height(source, zoom), [])
    words = [_move(word, to_page) for word in words if any(map(str.isalnum, word.text)) or word.spaced]
    if area.kind is AreaKind.HEADINGS:  # large print reads well, so this was a sketch
        words = [word for word in words if not word.doubts]
    before = set(page.words)
    page.words = merge_words(page.words, words, area.runs)
    _drop_read_ink(page, [word for word in page.words if word not in before])


def _drop_read_ink(page: Page, words: list[Word]) -> None:
    """The marks and outlines that have become these words are no longer unread ink, rules or curves."""
    spots = boxes.as_rows(word.box for word in words) + np.outer([word.size for word in words], INK_REACH_EM)
    is_read = boxes.are_enclosed(boxes.as_rows(page.marks), spots)
    page.marks = [mark for mark, flag in zip(page.marks, is_read, strict=True) if not flag]
    is_read = boxes.are_enclosed(boxes.as_rows(shape.hull for shape in page.shapes), spots)
    page.shapes = [shape for shape, flag in zip(page.shapes, is_read, strict=True) if not flag]


def _read_picture(page: Page, area: TextArea, render: Renderer) -> None:
    """Read all of an area without its text layer: its words, rules and shaded boxes."""
    density = max(
        (p.pixels_per_point for p in page.pictures if boxes.intersection(p.bbox, area.box)), default=9
    )
    grey, to_page = render(area.box, float(np.clip(density, *SCAN_ZOOMS)), with_text=False)
    zoom = 1 / abs(to_page.factor)
    if area.kind is AreaKind.TABLE and _measure_midtone_share(grey) > MAX_MIDTONE_SHARE:
        return
    for box in _to_pixels(
        boxes.as_rows(w.box for w in page.words if w.ocr and w.text in SYMBOLS), to_page, 1
    ):
        if (patch := grey[_window(box)]).size:  # it has been read
            patch[:] = patch[0, 0]
    if area.kind is AreaKind.IMAGE:  # its pixels have no size, so its letters are given the usual one
        zoom = estimate_capital_height(ink.separate_ink(grey, SCAN_ZOOMS[0]), 1.5) / USUAL_CAPITAL_PT
    grey, to_page = _set_upright(grey, to_page, zoom)
    source = ink.separate_ink(grey, zoom)
    to_pixels = Placing(1 / to_page.factor, -to_page.shift / to_page.factor)
    claims = [_move(word, to_pixels) for word in (*page.claims, *page.words * ocr.available())]
    is_letter = source.labels > 0
    if (squeeze := estimate_squeeze(source, zoom)) > 1:  # its letters are given back their usual proportions
        source = ink.separate_ink(
            np.asarray(cv2.resize(grey, None, fx=1, fy=1 / squeeze, interpolation=cv2.INTER_AREA), np.uint8),
            zoom,
        )
    claims = [_stretch(word, 1 / squeeze) for word in claims]
    words, unread = read_words(source, estimate_capital_height(source, zoom), claims)
    words = [_stretch(word, squeeze) for word in words]
    tall = np.array([1, squeeze] * 2)
    if area.kind is not AreaKind.TABLE:
        # The page itself is straightened, and whatever else is on it goes with it.
        page.placing = Placing(to_page.factor * zoom, to_page.shift)
        back = Placing(to_pixels.factor / zoom, to_pixels.shift / zoom)
        page.words = [_move(word, back) for word in page.words]
        page.box, page.shapes, page.marks = (0, 0, grey.shape[1] / zoom, grey.shape[0] / zoom), [], []
        to_page = Placing(1 / zoom, 0)
    elif _may_be_table(words, source):
        middle = complex(grey.shape[1], grey.shape[0]) / 2
        to_page = Placing(1 / zoom, middle * to_page.factor + to_page.shift - middle / zoom)
        page.marks = [mark for mark in page.marks if not boxes.encloses(area.box, mark)]
        page.shapes = [s for s in page.shapes if not (s.bends and boxes.encloses(area.box, s.hull))]
    else:
        return
    page.words += [_move(word, to_page) for word in words]
    page.marks += map(to_page.displayed, (boxes.as_rows(unread) * tall).tolist())
    shaded = find_shaded_boxes(grey, is_letter, zoom)
    page.shapes += [_make_fill(to_page.displayed(box), tone, -k) for k, (box, tone) in enumerate(shaded, 1)]
    page.shapes += [
        _make_rule(to_page.displayed(box))
        for box in (np.vstack([source.level, source.upright]) * tall).tolist()
    ]


def _measure_midtone_share(grey: Ink) -> float:
    """Return the share of pixels outside the three commonest of 16 bands of grey: paper, shading and ink."""
    counts = np.sort(np.bincount(grey[::2, ::2].ravel() // 16))
    return float(counts[:-3].sum() / counts.sum())


def _may_be_table(words: list[Word], source: ink.SeparatedInk) -> bool:
    """It has a column of numbers, or rules all the way across. A chart's legend has neither."""
    spots = boxes.as_rows(word.box for word in words if _NUMBER.fullmatch(word.text))
    reach = (spots[:, 3] - spots[:, 1])[:, None] * (0, -MAX_ROW_PITCH_EM, 0, MAX_ROW_PITCH_EM)
    in_column = np.bincount(boxes.find_overlaps(spots + reach, spots)[0], minlength=1)
    is_across = source.level[:, 2] - source.level[:, 0] > MIN_RULE_SHARE * source.labels.shape[1]
    return bool(in_column.max() >= MIN_ROWS or is_across.sum() >= MIN_ROWS)


def _set_upright(grey: np.ndarray, to_page: Placing, zoom: float) -> tuple[np.ndarray, Placing]:
    """Turn and deskew a picture. Also return the way from its new pixels to the page."""
    if turns := estimate_quarter_turns(ink.separate_ink(grey, zoom), zoom):
        before = complex(grey.shape[1], grey.shape[0]) / 2
        grey = np.ascontiguousarray(np.rot90(grey, turns))
        to_page = _rotate_placing(to_page, 90 * turns, before, complex(grey.shape[1], grey.shape[0]) / 2)
    if angle_deg := deskew.estimate_skew_deg(grey):
        middle = complex(grey.shape[1], grey.shape[0]) / 2
        grey, to_page = deskew.rotate(grey, angle_deg), _rotate_placing(to_page, angle_deg, middle, middle)
    return grey, to_page


def _rotate_placing(placing: Placing, angle_deg: float, old_middle: complex, new_middle: complex) -> Placing:
    factor = placing.factor * cmath.rect(1, math.radians(angle_deg))
    return Placing(factor, placing.shift + old_middle * placing.factor - new_middle * factor)


def _stretch(word: Word, factor: float) -> Word:
    """Move a word to its place in the picture made that much taller. Level text keeps its size."""
    half = (word.bottom - word.top) / 2 * (factor if word.turn % 2 else 1)
    return replace(word, top=word.y * factor - half, bottom=word.y * factor + half)


def _move(word: Word, placing: Placing) -> Word:
    turn = (word.turn - round(math.degrees(cmath.phase(placing.factor)) / 90)) % 4
    moved = replace(word, size=word.size * abs(placing.factor), turn=turn, slant=None)
    moved.move_to(placing.displayed(word.box))
    return moved


def _make_fill(box: Box, grey: int, order: int) -> Shape:
    corners = [(box[x], box[y]) for x, y in ((0, 1), (2, 1), (2, 3), (0, 3), (0, 1))]
    return Shape(corners, None, "#" + f"{grey:02x}" * 3, order)


def _make_rule(box: Box) -> Shape:
    (x, y), (width, height) = boxes.centre(box), boxes.size(box)
    ends = [(box[0], y), (box[2], y)] if width > height else [(x, box[1]), (x, box[3])]
    return Shape(ends, Pen(BLACK, min(width, height)), None, 0)
