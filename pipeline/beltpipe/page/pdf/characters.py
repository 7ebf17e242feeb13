"""The characters that a PDF page's text objects hold, as their fonts name them."""

import ctypes
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2 as pdfium

from beltpipe.page import limits
from beltpipe.page.model import CAP_HEIGHT_EM, UNKNOWN
from beltpipe.page.pdf import calls
from beltpipe.page.pdf.fonts import Font, decode_character, list_fonts
from beltpipe.page.pdf.objects import (
    PageObject,
    PageObjects,
    read_matrices,
    transform_boxes,
    transform_points,
)
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyphs import Glyphs, Places

MAX_TEXT_PT = 1e4
MIN_INK_EM = 0.05


@dataclass(frozen=True)
class FontGlyph:
    """One glyph of one font, however often it is used."""

    font: str
    code: int  # many codes may claim one character, or none
    claim: str
    is_mapped: bool  # False when the font names no character, so that the claim is only its code
    ink_em: tuple[float, ...]  # left, bottom, right, top, from its origin; empty if that cannot be told
    advance_em: float


@dataclass
class Characters:
    """The glyphs that are drawn on a page, each with the glyph of its font that it uses."""

    glyphs: Glyphs
    font_glyphs: list[FontGlyph]
    font_glyph: Places  # of each glyph
    to_display: Floats  # of each glyph: a, b, c, d, from ems


def read_characters(page: pdfium.PdfPage, objects: PageObjects, texts: list[PageObject]) -> Characters:
    """Read the characters of the given text objects, which must be the only ones switched on."""
    with closing(page.get_textpage()) as text_page:
        if (count := text_page.count_chars()) > limits.MAX_GLYPHS_A_PAGE:
            raise OverflowError(f"it has more than the limit of {limits.MAX_GLYPHS_A_PAGE} characters")
        return _read(ctypes.byref(text_page.raw.contents), count, objects, texts)


def _read(page: Any, count: int, objects: PageObjects, texts: list[PageObject]) -> Characters:
    handles = [drawn.handle for drawn in texts]
    to_display = read_matrices(texts)[:, :4] * calls.call_for_rows(
        calls.font_size, handles, columns=1, kind=np.float32
    )
    stretch = np.maximum(np.hypot(*to_display[:, :2].T), 1e-9)
    size = np.abs(to_display[:, 0] * to_display[:, 3] - to_display[:, 1] * to_display[:, 2]) / stretch
    usable = {handles[k]: k for k in np.flatnonzero((size > 0) & (size < MAX_TEXT_PT)).tolist()}
    places, codes, owner = _list_drawn_characters(page, count, usable)
    display = np.array(objects.to_display, dtype=float)
    origin = transform_points(calls.call_for_characters(calls.char_origin, page, places, 2), display)
    edges = calls.call_for_characters(calls.char_ink, page, places, 4)
    ink = transform_boxes(edges[:, [0, 2, 1, 3]], display)
    fonts = list_fonts(handles)
    ink_em = _to_glyph_space(ink - np.tile(origin, 2), to_display[owner])
    first, font_glyph = _group_by_glyph(
        np.array([font.handle for font in fonts], np.int64)[owner], codes, ink_em
    )
    ahead = (to_display[:, :2] / stretch[:, None])[owner]
    # At any angle, the middle of a glyph's cell lies half its advance ahead of its origin.
    samples = [places[k] for k in first]
    cells = calls.call_for_rows(
        calls.char_cell, [page] * len(samples), samples, columns=4, kind=np.float32, is_struct=True
    )
    middles = transform_points((cells[:, :2] + cells[:, 2:]) / 2, display) - origin[first]
    advance_em = 2 * (middles * ahead[first]).sum(axis=1).clip(min=0) / stretch[owner[first]]
    font_glyphs = [
        _describe_glyph(fonts[own], code, calls.char_is_unmapped(page, place) != 1, box, advance)
        for own, code, place, box, advance in zip(
            owner[first].tolist(),
            codes[first].tolist(),
            samples,
            ink_em[first].round(3).tolist(),
            advance_em.round(3).tolist(),
            strict=True,
        )
    ]
    is_rough = np.array([font.is_imitated for font in fonts], dtype=bool)[owner]
    if is_rough.any():
        rough_em = np.array([each.ink_em or (0, 0, each.advance_em, CAP_HEIGHT_EM) for each in font_glyphs])
        ink[is_rough] = transform_boxes(rough_em[font_glyph], np.hstack([to_display[owner], origin]))[
            is_rough
        ]
    glyphs = Glyphs(
        np.array([each.claim for each in font_glyphs], dtype=object)[font_glyph],
        origin,
        ahead,
        np.array([each.advance_em for each in font_glyphs])[font_glyph] * stretch[owner],
        size[owner],
        ink,
        is_rough,
        np.array([drawn.order for drawn in texts], dtype=np.intp)[owner],
        np.array([font.is_bold for font in fonts], dtype=bool)[owner],
        np.array([c or "" for c in calls.read_colours(calls.fill_colour, handles)], dtype=object)[owner],
        np.full(len(owner), "", dtype=object),
    )
    return _join_ligatures(Characters(glyphs, font_glyphs, font_glyph, to_display[owner]))


def _list_drawn_characters(page: Any, count: int, usable: dict[int, int]) -> tuple[list[int], Places, Places]:
    """Return each character's index in pdfium, code and text object, in the order of drawing."""
    pages = [page] * count
    codes = np.fromiter(map(calls.char_code, pages, range(count)), np.intp)
    owner = np.fromiter(map(usable.get, map(calls.char_object, pages, range(count)), repeat(-1)), np.intp)
    blanks = np.flatnonzero((codes == ord(" ")) & (owner >= 0)).tolist()
    owner[[k for k in blanks if calls.char_is_made_up(page, k) == 1]] = -1
    places = np.flatnonzero(owner >= 0)
    places = places[np.argsort(owner[places], kind="stable")]
    return places.tolist(), codes[places], owner[places]


def _to_glyph_space(ink: Floats, to_display: Floats) -> Floats:
    """Transform ink boxes from the page to their glyphs' own ems. Near 45° a box cannot tell: zeros."""
    a, b, c, d = to_display.T
    (x, y), (w, h) = (ink[:, :2] + ink[:, 2:]).T / 2, (ink[:, 2:] - ink[:, :2]).T / 2
    area, spread = a * d - b * c, np.abs(a * d) - np.abs(b * c)
    tells = np.abs(spread) > 0.3 * np.abs(area)
    spread = np.where(tells, spread, 1)
    across, up = (x * d - y * c) / area, (y * a - x * b) / area
    wide, high = (w * np.abs(d) - h * np.abs(c)) / spread, (h * np.abs(a) - w * np.abs(b)) / spread
    return np.asarray(np.column_stack([across - wide, up - high, across + wide, up + high]) * tells[:, None])


def _group_by_glyph(fonts: Places, codes: Places, ink_em: Floats) -> tuple[Places, Places]:
    """pdfium gives no glyph numbers, so two glyphs that claim one character are told apart by their ink."""
    key = fonts * 0x110001 + codes
    # The offset keeps whole thousandths, which fonts use, away from a rounding edge.
    for column in np.floor(ink_em.clip(-1e6, 1e6) * 1000 + 0.437).astype(np.int64).T:
        key = key * 1_000_003 + column
    _, first, font_glyph = np.unique(key, return_index=True, return_inverse=True)
    return first, font_glyph


def _describe_glyph(
    font: Font, code: int, is_mapped: bool, ink_em: list[float], advance_em: float
) -> FontGlyph:
    # pdfium gives a glyph without ink a box exactly one em high, or a thousandth of one.
    is_blank = ink_em[0] == ink_em[1] == 0 and ink_em[3] in (1, 0.001)
    claim = " " if is_blank and not is_mapped else decode_character(code, font.is_symbol, is_mapped)
    if claim == " " and not is_blank and ink_em[3] - ink_em[1] > MIN_INK_EM:
        claim = UNKNOWN
    if font.is_boxes:
        ink_em = []
    elif font.is_imitated:
        advance_em = font.advance_em(code) or advance_em
        ink_em = [0, ink_em[1], advance_em, ink_em[3]] if any(ink_em) else ink_em
    return FontGlyph(font.name, code, claim, is_mapped, tuple(ink_em) if any(ink_em) else (), advance_em)


def _join_ligatures(found: Characters) -> Characters:
    """Keep one glyph for a ligature, which pdfium lists once for each of its letters."""
    glyphs = found.glyphs
    repeats = np.flatnonzero(
        (glyphs.ink[1:] == glyphs.ink[:-1]).all(axis=1) & (glyphs.painted[1:] == glyphs.painted[:-1])
    )
    if not len(repeats):
        return found
    for k in reversed(repeats.tolist()):
        glyphs.text[k] = (glyphs.text[k] + glyphs.text[k + 1]).strip(" " + UNKNOWN) or glyphs.text[k]
    added: dict[FontGlyph, int] = {}
    for k in np.setdiff1d(repeats, repeats + 1).tolist():
        own = found.font_glyphs[found.font_glyph[k]]
        whole = replace(own, claim=glyphs.text[k])
        found.font_glyph[k] = added.setdefault(whole, len(found.font_glyphs) + len(added))
    kept = np.setdiff1d(np.arange(len(glyphs)), repeats + 1)
    return Characters(
        glyphs[kept], [*found.font_glyphs, *added], found.font_glyph[kept], found.to_display[kept]
    )
