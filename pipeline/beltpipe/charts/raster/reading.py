"""Inscriptions read by OCR. Signs and exponents, which OCR loses, come from the shapes."""

import re
from collections.abc import Sequence

import numpy as np
from PIL import Image

from beltpipe.charts import geometry
from beltpipe.charts.model import Text
from beltpipe.charts.raster.glyphs import Glyph, Inscription, mask_of
from beltpipe.charts.raster.sheet import Levels
from beltpipe.charts.vector.words import RAISE
from beltpipe.documents import ocr

MIN_CONFIDENCE = 0.5
RAISED_HEIGHTS = 0.22
_MARGIN_PIXELS = 2
_SPECKS = " ·•,:;`"
_DASHES = "-−–—_"


def read(darkness: Levels, inscriptions: Sequence[Inscription]) -> list[Text | None]:
    """One text for each inscription, or None where nothing legible stands."""
    words = ocr.read_crops([_crop(darkness, inscription) for inscription in inscriptions])
    texts: list[Text | None] = []
    for inscription, word in zip(inscriptions, words, strict=True):
        text = word.text.strip(_SPECKS) if word.confidence > MIN_CONFIDENCE else ""
        if not inscription.angle_deg:
            text = (
                _with_shapes(word.text.strip(_SPECKS), darkness, inscription)
                if text or _exponent(inscription)
                else ""
            )
        found = Text(text, inscription.bbox, inscription.angle_deg % 360, True, height=inscription.height)
        texts.append(found if any(character.isalnum() for character in text) else None)
    return texts


def _crop(darkness: Levels, inscription: Inscription) -> Image.Image:
    """The inscription alone, level, and black on white."""
    x0, top, x1, bottom = (int(edge) for edge in geometry.grown(inscription.bbox, _MARGIN_PIXELS))
    x0, top = max(x0, 0), max(top, 0)
    patch = darkness[top:bottom, x0:x1]
    own = Glyph(inscription.bbox, inscription.pixels - (x0, top))
    margin = max(_MARGIN_PIXELS, round(0.2 * inscription.height))
    patch = patch * mask_of([own], patch.shape, margin)
    crop = Image.fromarray((255 * patch / max(patch.max(), 1e-3)).astype(np.uint8))
    crop = crop.rotate(-inscription.angle_deg, Image.Resampling.BICUBIC, expand=True)
    return crop.crop(crop.point(lambda level: level > 40).getbbox()).point(lambda level: 255 - level)


def _is_minus(glyph: Glyph, height: float) -> bool:
    x0, top, x1, bottom = glyph.bbox
    return x1 - x0 > max(1.5 * (bottom - top), 0.2 * height) and bottom - top < 0.3 * height


def _starts_with_minus(word: Inscription) -> bool:
    """A stroke at half height. One that touches its digit shows as a thin start of the word."""
    x, y = word.pixels.T
    start = y[x < x.min() + 0.25 * word.height]
    return bool(
        np.ptp(start) < 0.28 * word.height
        and abs(start.mean() - geometry.centre(word.bbox)[1]) < 0.22 * word.height
    )


def _exponent(word: Inscription) -> tuple[Glyph, ...]:
    """The raised glyphs at the end of a word."""
    baseline = word.glyphs[0].bbox[3]
    start = len(word.glyphs)
    while start > 1 and word.glyphs[start - 1].bbox[3] < baseline - RAISED_HEIGHTS * word.height:
        start -= 1
    return word.glyphs[start:]


def _with_shapes(text: str, darkness: Levels, word: Inscription) -> str:
    if (raised := _exponent(word)) and re.search("[1lI][0Oo]", text) and not text.endswith(("°", "%")):
        digits = tuple(glyph for glyph in raised if not _is_minus(glyph, word.height))
        parts = [Inscription(word.glyphs[: -len(raised)]), Inscription(digits or raised)]
        base, power = (
            found.text.replace(" ", "") for found in ocr.read_crops([_crop(darkness, p) for p in parts])
        )
        power = power.strip(_DASHES).translate(str.maketrans("OoIl|", "00111"))
        if base.endswith("10") and power.isdecimal():
            return base + ("-" * (len(digits) < len(raised)) + power).translate(RAISE)
    unsigned = text.lstrip(_DASHES)
    if not unsigned[:1].isdigit():
        return text
    is_negative = _starts_with_minus(word) and (unsigned != text or _is_minus(word.glyphs[0], word.height))
    return "-" * is_negative + unsigned
