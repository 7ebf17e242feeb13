"""The characters and paths of PDF pages, from pdfplumber's interpreter.

Most of pdfplumber's time goes on making a layout object and a dictionary for every character.
The device here takes their place and keeps only what a table needs.
"""

import logging
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdfinterp import PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import stream_value
from pdfminer.utils import Matrix, apply_matrix_pt, mult_matrix
from pdfplumber.pdf import PDF

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.pdf_fonts import Typeface
from beltpipe.page.pdf_operators import QuickInterpreter
from beltpipe.page.pdf_paths import MAX_RULE_SLANT_PT, is_box, is_rounded_box, outlines

MAX_TEXT_SLOPE = 0.15
MAX_TEXT_PT = 1e6  # in size or in place; a damaged file may say anything
MAX_MARKS_A_PAGE = 1_000_000
MAX_FORMS_A_PAGE = 100_000
WHITE = (1.0, 1.0, 1.0)
_INVISIBLE_TEXT = 3
_MAX_EMPTY_STREAM_BYTES = 64
_PAGES_BETWEEN_CACHE_PURGES = 20

Colour = tuple[object, ...]


class Glyph(NamedTuple):
    """A character, placed on the page after `turn` quarter turns have made it upright."""

    text: str
    x0: float
    x1: float
    baseline: float
    size: float
    turn: int
    bold: bool


@dataclass
class Content:
    """What a page draws, in points from the top left of the page as it is displayed."""

    box: Box
    glyphs: list[Glyph] = field(default_factory=list)
    strokes: list[Box] = field(default_factory=list)  # level or upright
    fills: list[tuple[Box, Colour]] = field(default_factory=list)  # in the order of painting
    curves: list[Box] = field(default_factory=list)  # anything bent or slanted
    images: list[Box] = field(default_factory=list)
    invisible_glyphs: int = 0


def read_contents(path: Path, numbers: Collection[int]) -> Iterator[tuple[int, Content | Exception]]:
    """Each wanted page (from 1) in turn: what it draws, or why it cannot be read."""
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    left = set(numbers)
    failure: Exception = LookupError("it is missing from the file")
    # A damaged file makes the parser raise nearly any kind of exception.
    try:
        with path.open("rb") as file:
            document, fonts = PDF(file, stream_is_external=True).doc, PDFResourceManager()
            typefaces: dict[object, Typeface] = {}
            for number, page in enumerate(PDFPage.create_pages(document), 1):
                if number in left:
                    left.remove(number)
                    yield number, _interpret(page, fonts, typefaces)
                if not left:
                    break
                if number % _PAGES_BETWEEN_CACHE_PURGES == 0:
                    document._cached_objs.clear()
                    fonts, typefaces = PDFResourceManager(), {}
    except Exception as error:
        failure = error
    yield from ((number, failure) for number in sorted(left))


def _interpret(
    page: PDFPage, fonts: PDFResourceManager, faces: dict[object, Typeface]
) -> Content | Exception:
    try:
        media, crop = (boxes.around([box[:2], box[2:]]) for box in (page.mediabox, page.cropbox))
        x0, y0, x1, y1 = boxes.intersection(media, crop) or media
        to_display: Matrix = {
            90: (0, 1, 1, 0, -y0, -x0),
            180: (-1, 0, 0, 1, x1, -y0),
            270: (0, -1, -1, 0, y1, x1),
        }.get(page.rotate, (1, 0, 0, -1, -x0, y1))
        width, height = (y1 - y0, x1 - x0) if page.rotate in (90, 270) else (x1 - x0, y1 - y0)
        _check_streams(page)
        device = _Device(fonts, Content((0, 0, width, height)), faces)
        _Interpreter(fonts, device).render_contents(page.resources, page.contents, ctm=to_display)
    except Exception as error:
        return error
    return device.content


def _check_streams(page: PDFPage) -> None:
    """The parser takes a stream that it cannot unpack for an empty one."""
    for stream in map(stream_value, page.contents):
        if len(stream.rawdata or b"") > _MAX_EMPTY_STREAM_BYTES and not stream.get_data():
            raise ValueError("its content is damaged")


class _Interpreter(QuickInterpreter):
    """Follows the clipping box, which the stock interpreter ignores."""

    device: "_Device"

    def do_q(self) -> None:
        super().do_q()
        self.device.saved_clips.append(self.device.clip)

    def do_Q(self) -> None:
        if self.gstack:
            self.device.clip = self.device.saved_clips.pop()
        super().do_Q()

    def do_W(self) -> None:
        points = [point for outline, _ in outlines(self.curpath, self.ctm) for point in outline]
        if points and self.device.clip:
            self.device.clip = boxes.intersection(self.device.clip, boxes.around(points))

    def do_W_a(self) -> None:
        self.do_W()

    def do_Do(self, xobjid_arg: Any) -> None:
        clip, depth = self.device.clip, len(self.device.saved_clips)
        self.device.count_form()
        super().do_Do(xobjid_arg)
        self.device.clip = clip
        del self.device.saved_clips[depth:]
        self.device.set_ctm(self.ctm)


class _Device(PDFDevice):
    ctm: Matrix

    def __init__(self, fonts: PDFResourceManager, content: Content, faces: dict[object, Typeface]) -> None:
        super().__init__(fonts)
        self.content, self.faces = content, faces
        self.clip: Box | None = content.box
        self.saved_clips: list[Box | None] = []
        self.form_count = 0

    def render_string(self, textstate: Any, seq: Any, ncs: Any, graphicstate: Any) -> None:
        font = textstate.font
        face = self.faces.get(font) or self.faces.setdefault(font, Typeface(font))
        placed = _advance(textstate, seq, face)
        a, b, c, d, e, f = mult_matrix(textstate.matrix, self.ctm)
        across = textstate.linematrix[1] + textstate.rise
        e, f = e + c * across, f + d * across
        sign = math.copysign(1, textstate.fontsize * textstate.scaling)
        turn = (0 if a * sign > 0 else 2) if abs(a) >= abs(b) else (1 if b * sign < 0 else 3)
        (ahead, slope), (x, y) = boxes.turn_point(a, b, turn), boxes.turn_point(e, f, turn)
        if not placed or not self.clip or not ahead or abs(slope / ahead) > MAX_TEXT_SLOPE:
            return
        size = abs(textstate.fontsize * (a * d - b * c) / ahead) * face.em
        left, top, right, bottom = boxes.turned(self.clip, turn)
        start, end, level = x + ahead * placed[0][1], x + ahead * placed[-1][2], y + slope * placed[0][1]
        is_sane = 0 < size < MAX_TEXT_PT and abs(start) + abs(end) < MAX_TEXT_PT
        if is_sane and start < right and end > left and top < level < bottom + size / 2:
            self.content.glyphs += [
                Glyph(text, x + ahead * x0, x + ahead * x1, y + slope * x0, size, turn, face.bold)
                for text, x0, x1 in placed
            ]
            self.content.invisible_glyphs += len(placed) * (textstate.render == _INVISIBLE_TEXT)
            self._check_size()

    def paint_path(self, graphicstate: Any, stroke: bool, fill: bool, evenodd: bool, path: Any) -> None:
        content = self.content
        filled: list[Box] = []
        for points, bent in outlines(path, self.ctm):
            sides = [boxes.around(ends) for k, ends in enumerate(pairwise(points), 1) if k not in bent]
            straight = [side for side in sides if min(boxes.size(side)) <= MAX_RULE_SLANT_PT]
            box = boxes.around(points)
            if stroke:
                content.strokes += self._visible(straight)
            is_bent = len(straight) < len(points) - 1
            if is_bent and not is_rounded_box(box, straight):
                content.curves += self._visible([box])
            elif fill and (is_bent or is_box(box, points)):
                filled.append(box)
            elif fill and not stroke:
                content.strokes += self._visible(straight)
        if len(filled) > 1 and all(boxes.encloses(filled[0], box) for box in filled):
            # A box with holes is a frame or a grid.
            content.strokes += self._visible([side for box in filled for side in boxes.sides(box)])
        else:
            content.fills += [(box, _colour(graphicstate.ncolor)) for box in self._visible(filled)]
        self._check_size()

    def render_image(self, name: str, stream: Any) -> None:
        corners = [apply_matrix_pt(self.ctm, corner) for corner in ((0, 0), (1, 1))]
        self.content.images += self._visible([boxes.around(corners)])

    def count_form(self) -> None:
        """Forms that draw forms can multiply without end, and without leaving a mark."""
        self.form_count += 1
        if self.form_count > MAX_FORMS_A_PAGE:
            raise OverflowError(f"it draws more than the limit of {MAX_FORMS_A_PAGE} forms and images")

    def _visible(self, shapes: Sequence[Box]) -> list[Box]:
        if not self.clip:
            return []
        clip = boxes.grown(self.clip, MAX_RULE_SLANT_PT)
        return [seen for shape in shapes if (seen := boxes.intersection(shape, clip))]

    def _check_size(self) -> None:
        content = self.content
        marks = len(content.glyphs) + len(content.strokes) + len(content.fills) + len(content.curves)
        if marks > MAX_MARKS_A_PAGE:
            raise OverflowError(f"it draws more than the limit of {MAX_MARKS_A_PAGE} marks")


def _advance(state: Any, sequence: Sequence[Any], face: Typeface) -> list[tuple[str, float, float]]:
    """Move the pen along a string. Gives each character with its start and end, in text space."""
    scaling = state.scaling / 100
    em, tracking = state.fontsize * scaling, state.charspace * scaling
    word_space = 0 if state.font.is_multibyte() else state.wordspace * scaling
    pen, line = state.linematrix
    placed = []
    for item in sequence:
        if isinstance(item, bytes):
            for code in state.font.decode(item):
                text, width = face[code]
                placed.append((text, pen, pen + width * em))
                pen += width * em + tracking + (word_space if code == ord(" ") else 0)
        elif isinstance(item, int | float):
            pen -= item * em / 1000
    state.linematrix = (pen, line)
    return placed


def _colour(value: Any) -> Colour:
    parts = tuple(value) if isinstance(value, tuple | list) else (value or 0,)
    if parts in ((1,), (1, 1, 1), (0, 0, 0, 0)):
        return WHITE
    return tuple(round(part, 2) if isinstance(part, float) else str(part) for part in parts)
