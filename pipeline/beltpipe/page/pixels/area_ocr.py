"""SeparatedInk that is not text: a scan, a picture of a table or of a value, or letters drawn as outlines."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from PIL import Image

from beltpipe.page import boxes, ocr
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, Page, Pen, Placing, Shape, Word
from beltpipe.page.pixels import deskew, ink
from beltpipe.page.pixels.backgrounds import find_shaded_boxes
from beltpipe.page.pixels.orientation import estimate_quarter_turns
from beltpipe.page.pixels.recognition import read_words
from beltpipe.page.pixels.text_areas import MIN_ROWS, find_inline_values, find_table_blocks, is_scan
from beltpipe.page.pixels.text_runs import estimate_capital_height

ZOOMS = (200 / 72, 300 / 72)
VALUE_ZOOM = 5.0
USUAL_CAPITAL_PT = 6.5
MAX_ROW_PITCH_EM = 4
MIN_RULE_SHARE = 0.7

# A box of the page without its text, at about that zoom: its pixels, their top left, and the true zoom.
Renderer = Callable[[Box, float], tuple[Image.Image, complex, float]]


@dataclass(frozen=True)
class TextArea:
    box: Box
    kind: Literal["image", "scan", "block", "value"]


def find_text_areas(page: Page, *, is_image: bool) -> list[TextArea]:
    """OCR is slow, so drawings and photographs are passed over."""
    if is_image or is_scan(page):
        return [TextArea(page.box, "image" if is_image else "scan")]
    blocks = find_table_blocks(page)
    values = [box for box in find_inline_values(page) if not any(boxes.intersection(box, b) for b in blocks)]
    return [*(TextArea(box, "block") for box in blocks), *(TextArea(box, "value") for box in values)]


def add_ocr_words(page: Page, areas: list[TextArea], render: Renderer) -> Page:
    for area in areas:
        if ocr.available() or any(boxes.holds(area.box, (word.x, word.y)) for word in page.claims):
            _read(page, area, render)
        elif area.kind != "value":  # its marks stay, and so the cell is doubted
            lack = "has a picture of a table, which" if area.kind == "block" else "has no text layer and"
            page.problems.append(f"{lack} needs OCR. {ocr.HOW_TO_INSTALL}")
    return page


def _read(page: Page, area: TextArea, render: Renderer) -> None:
    density = max(
        (p.pixels_per_point for p in page.pictures if boxes.intersection(p.bbox, area.box)), default=9
    )
    picture, corner, zoom = render(
        area.box, VALUE_ZOOM if area.kind == "value" else float(np.clip(density, *ZOOMS))
    )
    grey, to_page = np.asarray(picture), Placing(1 / zoom, corner)
    if area.kind == "image":  # its pixels have no size, so its letters are given the usual one
        zoom = estimate_capital_height(ink.separate_ink(grey, ZOOMS[0]), 1.5) / USUAL_CAPITAL_PT
    if area.kind != "value":
        grey, to_page = _upright(grey, to_page, zoom)
    source = ink.separate_ink(grey, zoom)
    to_pixels = Placing(1 / to_page.factor, -to_page.shift / to_page.factor)
    claims = [_moved(word, to_pixels) for word in page.claims]
    words, unread = read_words(source, estimate_capital_height(source, zoom), claims)
    if area.kind == "value" and not any(map(str.isalnum, "".join(word.text for word in words))):
        return
    if area.kind == "block" and not _may_be_table(words, source):
        return
    if area.kind in ("image", "scan"):
        # The page itself is straightened, and whatever else is on it goes with it.
        page.placing = Placing(to_page.factor * zoom, to_page.shift)
        back = Placing(to_pixels.factor / zoom, to_pixels.shift / zoom)
        page.words = [_moved(word, back) for word in page.words]
        page.box, page.shapes, page.marks = (0, 0, grey.shape[1] / zoom, grey.shape[0] / zoom), [], []
        to_page = Placing(1 / zoom, 0)
    else:
        middle = complex(grey.shape[1], grey.shape[0]) / 2
        to_page = Placing(1 / zoom, middle * to_page.factor + to_page.shift - middle / zoom)
        page.marks = [mark for mark in page.marks if not boxes.encloses(area.box, mark)]
        page.shapes = [s for s in page.shapes if not (s.bends and boxes.encloses(area.box, s.hull))]
    page.words += [_moved(word, to_page) for word in words]
    page.marks += map(to_page.displayed, unread)
    if area.kind != "value":
        shaded = find_shaded_boxes(grey, source.labels > 0, zoom)
        page.shapes += [_shade(to_page.displayed(box), tone, -k) for k, (box, tone) in enumerate(shaded, 1)]
        page.shapes += [
            _rule(to_page.displayed(box)) for box in (*source.level.tolist(), *source.upright.tolist())
        ]


def _may_be_table(words: list[Word], source: ink.SeparatedInk) -> bool:
    """It has a column of numbers, or rules all the way across. A chart's legend has neither."""
    spots = boxes.as_rows(word.box for word in words if any(map(str.isdigit, word.text)))
    reach = (spots[:, 3] - spots[:, 1])[:, None] * (0, -MAX_ROW_PITCH_EM, 0, MAX_ROW_PITCH_EM)
    in_column = np.bincount(boxes.meeting(spots + reach, spots)[0], minlength=1)
    is_across = source.level[:, 2] - source.level[:, 0] > MIN_RULE_SHARE * source.labels.shape[1]
    return bool(in_column.max() >= MIN_ROWS or is_across.sum() >= MIN_ROWS)


def _upright(grey: np.ndarray, to_page: Placing, zoom: float) -> tuple[np.ndarray, Placing]:
    """The picture with its lines level, and the way from its new pixels to the page."""
    if turns := estimate_quarter_turns(ink.separate_ink(grey, zoom), zoom):
        before = complex(grey.shape[1], grey.shape[0]) / 2
        grey = np.ascontiguousarray(np.rot90(grey, turns))
        to_page = _turned(to_page, 90 * turns, before, complex(grey.shape[1], grey.shape[0]) / 2)
    if angle_deg := deskew.estimate_skew_deg(grey):
        middle = complex(grey.shape[1], grey.shape[0]) / 2
        grey, to_page = deskew.rotate(grey, angle_deg), _turned(to_page, angle_deg, middle, middle)
    return grey, to_page


def _turned(placing: Placing, angle_deg: float, old_middle: complex, new_middle: complex) -> Placing:
    factor = placing.factor * cmath.rect(1, math.radians(angle_deg))
    return Placing(factor, placing.shift + old_middle * placing.factor - new_middle * factor)


def _moved(word: Word, placing: Placing) -> Word:
    x0, top, x1, bottom = placing.displayed(word.box)
    turn = (word.turn - round(math.degrees(cmath.phase(placing.factor)) / 90)) % 4
    return replace(
        word,
        x0=x0,
        top=top,
        x1=x1,
        bottom=bottom,
        size=word.size * abs(placing.factor),
        turn=turn,
        slant=None,
    )


def _shade(box: Box, grey: int, order: int) -> Shape:
    x0, top, x1, bottom = box
    return Shape(
        [(x0, top), (x1, top), (x1, bottom), (x0, bottom), (x0, top)], None, "#" + f"{grey:02x}" * 3, order
    )


def _rule(box: Box) -> Shape:
    (x, y), (width, height) = boxes.centre(box), boxes.size(box)
    ends = [(box[0], y), (box[2], y)] if width > height else [(x, box[1]), (x, box[3])]
    return Shape(ends, Pen(BLACK, min(width, height)), None, 0)
