"""What a PDF's fonts say of themselves and of their characters."""

import ctypes
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from beltpipe.page.model import UNKNOWN
from beltpipe.page.pdf import calls

BOX_FAMILY = "Boxes"  # the stand-in for a Chinese, Japanese or Korean font
_BOLD = re.compile(r"bold|black|heavy|demi|-bd|cmbx|sfbx", re.IGNORECASE)
_IMITATION = re.compile(r"^Chrome (Sans|Serif|Multiple Master)")
_PDFIUM_HYPHEN = 2
# Word processors give the Symbol font's characters private code points: U+F000 plus these.
_SYMBOL_BASE = 0xF000
_SYMBOLS = dict(
    zip(
        "abcdefghlmnpqrstwDFSW-\xa3\xb3\xb4\xb7\xb8\xb9\xbb\xc6\xd7\xa2\xae\xac\xb6",
        "αβχδεφγηλμνπθρστωΔΦΣΩ−≤≥×•÷≠≈∅·′→←∂",
        strict=True,
    )
) | {same: same for same in " 0123456789.,+=<>()[]%/°±"}


class Font(NamedTuple):
    handle: int
    name: str
    is_bold: bool
    is_symbol: bool
    # The file lacks it, so pdfium stretches a font of its own, whose glyphs it cannot measure.
    is_imitated: bool
    is_boxes: bool  # so its glyphs tell nothing of their characters

    def advance_em(self, code: int) -> float:
        width = ctypes.c_float()
        calls.glyph_width(self.handle, code, 1.0, ctypes.addressof(width))
        return round(width.value, 3)


def list_fonts(texts: Sequence[int]) -> list[Font]:
    """Return the font of each text object."""
    handles = list(map(calls.font_of, texts))
    fonts = {handle: _describe_font(handle) for handle in set(handles)}
    return [fonts[handle] for handle in handles]


def _describe_font(handle: int) -> Font:
    name = _read_name(calls.font_name, handle) or f"#{handle}"
    family = _read_name(calls.font_family, handle)
    is_imitated = family == BOX_FAMILY or bool(_IMITATION.match(family))
    return Font(
        handle, name, bool(_BOLD.search(name)), "symbol" in name.lower(), is_imitated, family == BOX_FAMILY
    )


def _read_name(function: Any, handle: int) -> str:
    name = ctypes.create_string_buffer(256)
    function(handle, name, len(name))
    return name.value.decode("latin-1")


@cache
def decode_character(code: int, is_symbol: bool, is_mapped: bool) -> str:
    """Return the text for a code point that pdfium gives: a ligature's letters, a Symbol sign, or �."""
    char = chr(code) if 0 <= code <= 0x10FFFF else UNKNOWN
    if is_mapped and (code == _PDFIUM_HYPHEN or char == "\xad"):
        return "-"
    if "\ufb00" <= char <= "\ufb06":
        return unicodedata.normalize("NFKC", char)
    if is_symbol and code >= _SYMBOL_BASE:
        char = _SYMBOLS.get(chr(code - _SYMBOL_BASE), char)
    kind = unicodedata.category(char)
    if kind == "Zs" or (is_mapped and char.isspace()):
        return " "
    return "" if kind == "Cf" else UNKNOWN if kind[0] == "C" or char.isspace() else char
