"""The glyphs of a PDF page, each on its own baseline."""

import ctypes
import logging
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from beltpipe.charts import geometry
from beltpipe.charts.vector.pdf_paths import Artwork, address, display_matrix, read_colour
from beltpipe.charts.vector.words import CAP_HEIGHT_EM, UNKNOWN, Glyph
from beltpipe.page.grid import Box

# Letters are this tall, as a share of the font size, in any font whose stated size is true.
PLAUSIBLE_HEIGHT_EM = (0.3, 1.2)
_PDFIUM_HYPHEN = 2
_SPOTS_PER_POINT = 4
# By the character that has its code: a sign of TeX's fonts, and a height in em that only the sign is below.
_TEX_SIGNS = {":": (".", 0.2), ";": (",", 0.4), "£": ("×", 0.58), "¢": ("·", 0.2)}

Spot = tuple[int, int]


def read_glyphs(path: Path, number: int, page: pdfium.PdfPage, artwork: Artwork) -> list[Glyph]:
    text_page = page.get_textpage()
    try:
        glyphs = list(_glyphs(text_page.raw, artwork))
    finally:
        text_page.close()
    if any(glyph.char == UNKNOWN for glyph in glyphs):
        glyphs = _with_named_glyphs(glyphs, _characters_by_name(path, number, page, artwork))
    glyphs = _with_true_sizes(glyphs)
    return sorted(map(_as_drawn, glyphs), key=lambda glyph: glyph.order)


def _characters_by_name(path: Path, number: int, page: pdfium.PdfPage, artwork: Artwork) -> dict[Spot, str]:
    """Ghostscript's Type 3 fonts have only glyph names, which pdfium ignores and pdfplumber reads."""
    import pdfplumber
    from pdfplumber.utils.exceptions import MalformedPDFException, PdfminerException

    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    try:
        with pdfplumber.open(path, pages=[number]) as document:
            chars, height = document.pages[0].chars, float(document.pages[0].height)
    except (PdfminerException, MalformedPDFException, IndexError):
        return {}
    matrix = np.linalg.inv(display_matrix(page.get_mediabox(), page.get_rotation())) @ artwork.to_display
    origins = np.array([(char["matrix"][4], height - char["matrix"][5]) for char in chars]).reshape(-1, 2)
    places = geometry.transformed(origins, matrix).tolist()
    return {_spot(x, y): char["text"] for (x, y), char in zip(places, chars, strict=True)}


def _spot(x: float, y: float) -> Spot:
    return round(x * _SPOTS_PER_POINT), round(y * _SPOTS_PER_POINT)


def _with_named_glyphs(glyphs: list[Glyph], names: dict[Spot, str]) -> list[Glyph]:
    def named(glyph: Glyph) -> Glyph:
        column, row = _spot(*glyph.origin)
        near = (names.get((column + i, row + j)) for i in (0, -1, 1) for j in (0, -1, 1))
        name = next(filter(None, near), "")
        return replace(glyph, char=name) if len(name) == 1 and name.isprintable() else glyph

    return [glyph if glyph.mapped and glyph.char != UNKNOWN else named(glyph) for glyph in glyphs]


def _glyphs(text_page: Any, artwork: Artwork) -> Iterator[Glyph]:
    (a, b), (c, d), (e, f) = artwork.to_display[:, :2].tolist()

    def place(x: float, y: float) -> tuple[float, float]:
        return a * x + c * y + e, b * x + d * y + f

    def place_box(left: float, bottom: float, right: float, top: float) -> Box:
        (x0, y0), (x1, y1) = place(left, bottom), place(right, top)
        return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)

    left, right, bottom, top, x, y = (ctypes.c_double() for _ in range(6))
    matrix, loose = raw.FS_MATRIX(), raw.FS_RECTF()
    colours: dict[int, str | None] = {}
    for k in range(raw.FPDFText_CountChars(text_page)):
        owner = address(raw.FPDFText_GetTextObject(text_page, k))
        if raw.FPDFText_IsGenerated(text_page, k) == 1 or owner not in artwork.text_objects:
            continue
        order, clip = artwork.text_objects[owner]
        if owner not in colours:
            colours[owner] = read_colour(raw.FPDFText_GetFillColor, text_page, k)
        raw.FPDFText_GetCharBox(text_page, k, left, right, bottom, top)
        ink = place_box(left.value, bottom.value, right.value, top.value)
        raw.FPDFText_GetMatrix(text_page, k, matrix)
        stretch = math.hypot(matrix.a, matrix.b)
        font_size = raw.FPDFText_GetFontSize(text_page, k)
        if geometry.box_gap(clip, ink) > 0 or not stretch or not font_size:
            continue
        size = abs(font_size * (matrix.a * matrix.d - matrix.b * matrix.c)) / stretch
        unit = math.copysign(stretch, font_size)
        ahead = ((a * matrix.a + c * matrix.b) / unit, (b * matrix.a + d * matrix.b) / unit)
        raw.FPDFText_GetCharOrigin(text_page, k, x, y)
        origin = place(x.value, y.value)
        raw.FPDFText_GetLooseCharBox(text_page, k, loose)
        # At any angle, the middle of a glyph's cell lies half its advance ahead of its origin.
        middle = place((loose.left + loose.right) / 2, (loose.top + loose.bottom) / 2)
        advance = 2 * ((middle[0] - origin[0]) * ahead[0] + (middle[1] - origin[1]) * ahead[1])
        char = _character(raw.FPDFText_GetUnicode(text_page, k))
        mapped = raw.FPDFText_HasUnicodeMapError(text_page, k) != 1
        if size > 0:
            yield Glyph(char, origin, ahead, max(advance, 0), size, ink, colours[owner] or "", order, mapped)


def _character(code: int) -> str:
    if code == _PDFIUM_HYPHEN:
        return "-"
    char = chr(code) if code <= 0x10FFFF else UNKNOWN
    return char if char.isprintable() or char.isspace() else UNKNOWN


def _ink_height(glyph: Glyph) -> float:
    low, high = geometry.span(glyph.ink, horizontal=abs(glyph.ahead[1]) > abs(glyph.ahead[0]))
    return high - low


def _with_true_sizes(glyphs: list[Glyph]) -> list[Glyph]:
    """Bitmap fonts state any size they like, so theirs is taken from their ink."""
    heights = defaultdict(list)
    for glyph in glyphs:
        if glyph.char.isalnum():
            heights[round(glyph.size, 3)].append(_ink_height(glyph))
    low, high = PLAUSIBLE_HEIGHT_EM
    usual = {size: median(found) for size, found in heights.items()}
    true = {size: h / CAP_HEIGHT_EM for size, h in usual.items() if h and not low * size < h < high * size}
    return [replace(g, size=true[size]) if (size := round(g.size, 3)) in true else g for g in glyphs]


def _as_drawn(glyph: Glyph) -> Glyph:
    """Maths fonts often map their signs to no character, or to a wrong one. Their ink tells them apart."""
    if glyph.char in "-–—_−" or glyph.char.isspace() or (glyph.char.isascii() and glyph.char.isdigit()):
        return glyph
    height = _ink_height(glyph) / glyph.size
    if 0 < height < 0.12 and geometry.diagonal(glyph.ink) > 0.4 * glyph.size:
        return replace(glyph, char="−")
    if glyph.char == "=" and height > 0.8:
        return replace(glyph, char="/")
    if glyph.char not in _TEX_SIGNS:
        return glyph
    char, tallest = _TEX_SIGNS[glyph.char]
    return replace(glyph, char=char) if 0 < height < tallest else glyph
