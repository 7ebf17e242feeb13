"""Font substitution for text whose font is neither embedded nor installed.

pdfium falls back on built-in fonts that have only Latin letters, and draws nothing for the rest, where other
viewers take a font of the system. A page that needs it is loaded with such a font. Every other page keeps
the built-in ones, which look the same on every machine.
"""

import ctypes
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from struct import pack
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from beltpipe.page.grid import Box
from beltpipe.page.pdf import calls
from beltpipe.page.pdf.fonts import BOX_FAMILY

# Each with its word for slanted. Liberation has the widths of Arial and Times, so its letters do not collide.
_SANS = {"Liberation Sans": "Italic", "Arial": "Italic", "DejaVu Sans": "Oblique", "Noto Sans": "Italic"}
_SERIF = {"Liberation Serif": "Italic", **_SANS}
_MIN_BOLD_WEIGHT = 600
_CJK_CHARSETS = {128, 129, 134, 136}
_BOX_FONT = 1  # a handle that no font of the system has
# Characters that leave ink: no Latin-1, spaces, joiners or private codes.
_BEYOND_LATIN = re.compile("[\u0100-\u1fff\u2010-\u2027\u2030-\u205e\u2070-\u2fff\u3001-\ud7a3\uff01-\uffe6]")
_MAX_BLANK_ASPECT = 0.005  # pdfium gives a glyph without ink a box a thousandth of an em high


class _FontMapper(pdfium.PdfSysfontBase):  # type: ignore[misc]
    """pdfium's font callbacks. Without a Chinese, Japanese or Korean font, each such sign is a box."""

    is_substituting = False

    def MapFont(
        self, _: Any, weight: int, slant: int, charset: int, pitch: int, face: Any, exact: Any
    ) -> Any:
        font = super().MapFont(_, weight, slant, charset, pitch, face, exact)
        if font or not self.is_substituting or charset == raw.FXFONT_SYMBOL_CHARSET:
            return font
        if charset in _CJK_CHARSETS:
            return _BOX_FONT
        name = (ctypes.cast(face, ctypes.c_char_p).value or b"").decode("latin-1")
        is_bold = weight >= _MIN_BOLD_WEIGHT or "Bold" in name
        is_slanted = bool(slant) or "Italic" in name or "Oblique" in name
        for family, slanted in (_SERIF if pitch & raw.FXFONT_FF_ROMAN else _SANS).items():
            for full_name in (family + " Bold" * is_bold + f" {slanted}" * is_slanted, family):
                if font := self.GetFont(_, ctypes.create_string_buffer(full_name.encode())):
                    return font
        return None

    def GetFontData(self, _: Any, font: int, table: int, buffer: Any, size: int) -> Any:
        if font != _BOX_FONT:
            return super().GetFontData(_, font, table, buffer, size)
        content = b"" if table else _build_box_font()
        ctypes.memmove(buffer, content, min(size, len(content)))
        return len(content)

    def GetFaceName(self, _: Any, font: int, buffer: Any, size: int) -> Any:
        return 0 if font == _BOX_FONT else super().GetFaceName(_, font, buffer, size)

    def DeleteFont(self, _: Any, font: int) -> None:
        if font != _BOX_FONT:
            super().DeleteFont(_, font)


def _build_box_font() -> bytes:
    """Return a TrueType font that maps every CJK character to one glyph, a hollow box."""
    hull = (120, -60, 880, 760)
    # Two contours of four points, each point a step from the last.
    xs, ys = (120, 0, 760, 0, -690, 620, 0, -620), (-60, 820, 0, -820, 70, 0, 680, 0)
    glyph = pack(">5h3H8B16h", 2, *hull, 3, 7, 0, *[1] * 8, *xs, *ys)
    tables = {
        b"cmap": pack(">4HI2H6I", 0, 1, 3, 10, 12, 13, 0, 28, 0, 1, 0x2E80, 0xFFEF, 1),
        b"glyf": glyph,
        b"head": pack(">4I2H16x4h10x", 0x10000, 0, 0, 0x5F0F3CF5, 0, 1000, *hull),
        b"hhea": pack(">I2h26xH", 0x10000, 880, -120, 2),
        b"hmtx": pack(">4h", 1000, 0, 1000, hull[0]),
        b"loca": pack(">3H2x", 0, 0, len(glyph) // 2),
        b"maxp": pack(">I3H22x", 0x10000, 2, 8, 2),
        b"name": pack(">9H", 0, 1, 18, 1, 0, 0, 1, len(BOX_FAMILY), 0) + BOX_FAMILY.encode(),
    }
    index, content = pack(">IH6x", 0x10000, len(tables)), b""
    for tag, table in tables.items():
        index += pack(">4s3I", tag, 0, 12 + 16 * len(tables) + len(content), len(table))
        content += table
    return index + content


@cache
def _install_mapper() -> _FontMapper:
    mapper = _FontMapper()
    mapper.setup()
    return mapper


@contextmanager
def substituting_fonts(*, on: bool = True) -> Iterator[None]:
    """Load and render pages within this, from a document of their own: a document keeps its fonts."""
    if on:
        _install_mapper()
    was_on, _FontMapper.is_substituting = _FontMapper.is_substituting, on
    try:
        yield
    finally:
        _FontMapper.is_substituting = was_on


def find_undrawn_characters(page: pdfium.PdfPage) -> list[Box]:
    """Return the boxes, in the page's own space, of characters that leave no ink for want of a font."""
    undrawn = []
    with closing(page.get_textpage()) as text:
        for found in _BEYOND_LATIN.finditer(text.get_text_range()):
            place = raw.FPDFText_GetCharIndexFromTextIndex(text, found.start())
            holder = calls.char_object(text.raw, place)
            if holder and calls.font_is_embedded(calls.font_of(holder)) == 0:
                x0, y0, x1, y1 = text.get_charbox(place)
                if min(x1 - x0, y1 - y0) < _MAX_BLANK_ASPECT * max(x1 - x0, y1 - y0):
                    undrawn.append(text.get_charbox(place, loose=True))
    return undrawn
