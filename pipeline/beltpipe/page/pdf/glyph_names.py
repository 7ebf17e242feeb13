"""Where pdfium names no characters, as in many Type 3 fonts, pdfplumber may know the glyphs' names."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from beltpipe.page.pdf.characters import Characters
from beltpipe.page.pdf.fonts import decode_character

# A few signs without names are not worth a second reading of the page.
MIN_UNNAMED_GLYPHS = 8
SAME_PLACE_PT = 0.2


class PageSource(NamedTuple):
    """Where a page is in its file."""

    path: Path
    number: int
    user_unit: float  # points for each unit of the file


def name_glyphs(found: Characters, source: PageSource) -> None:
    """Give unmapped glyphs pdfplumber's characters. These are claims too, and are checked afterwards."""
    unnamed = [k for k, each in enumerate(found.font_glyphs) if not each.is_mapped]
    fonts = Counter(found.font_glyphs[k].font for k in unnamed)
    if max(fonts.values(), default=0) < MIN_UNNAMED_GLYPHS or not (
        named := _read_characters_by_origin(source.path, source.number)
    ):
        return
    places = np.array(list(named)) * source.user_unit
    texts = list(named.values())
    for k in unnamed:
        if len(uses := np.flatnonzero(found.font_glyph == k)):
            apart = np.abs(places - found.glyphs.origin[uses[0]]).max(axis=1)
            # pdfplumber takes code 32 for a space, whatever it draws.
            if apart.min() < SAME_PLACE_PT and texts[apart.argmin()] != " " != found.font_glyphs[k].claim:
                found.font_glyphs[k] = replace(
                    found.font_glyphs[k], claim=texts[apart.argmin()], is_mapped=True
                )
                found.glyphs.text[uses] = found.font_glyphs[k].claim


def _read_characters_by_origin(path: Path, number: int) -> dict[tuple[float, float], str]:
    import pdfplumber  # slow to import, and seldom needed

    # A damaged file makes the parser raise nearly anything.
    with suppress(Exception), pdfplumber.open(path, pages=[number]) as document:
        page = document.pages[0]
        left, top = (crop - media for crop, media in zip(page.cropbox[:2], page.mediabox[:2], strict=True))
        return {
            (char["matrix"][4] - left, page.height - char["matrix"][5] - top): decode_character(
                ord(char["text"]), is_symbol=False, is_mapped=True
            )
            for char in page.chars
            if len(char["text"]) == 1
        }
    return {}
