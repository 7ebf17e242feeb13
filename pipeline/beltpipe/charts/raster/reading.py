"""Inscriptions read by OCR. Signs and exponents, which OCR loses, come from the shapes."""

import math
import re
from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy import ndimage

from beltpipe.charts.axes.numbers import RAISE
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.raster.glyphs import FAINTEST_INK, Glyph, Inscription, mask_of
from beltpipe.charts.raster.sheet import Levels, levels_at
from beltpipe.page import boxes, ocr, polylines

MIN_CONFIDENCE = 0.5
SURE_CONFIDENCE = 0.88
# An exponent leaves this much of its word's height blank beneath it.
RAISED_HEIGHTS = 0.3
MAX_POWER_LENGTH = 12
# A text's height is that of its capitals, as in a PDF. With tails below the line, they fill this share.
CAPITAL_SHARE = 0.8
_TAILED = re.compile(r"[gjpqyβμµ()\[\]]")
_TALL = re.compile(r"[A-Z0-9bdfhklβ()\[\]]")
_POWER = re.compile("(?P<base>.*?10|2)(?P<power>[0-9]{1,2})")
_DIGITS = str.maketrans("OoIl|", "00111")
_LINE_PIXELS = 32
_MARGIN_PIXELS = 2
_SPECKS = " ·•,:;`"
_DASHES = "-−–—_"
# The end of a leader or a curve beside a name.
_LEADERS = re.compile(r"^[-−–—_/\\|~]+(?![\d.,])|[-−–—_/\\|~]+$")
# Only powers of ten are printed, so another round, raised mark is a degree sign.
_DEGREE = re.compile(r"(?<=[0-9])(?<!\b10)[⁰⁶⁸⁹ᵒº]$")


def read(darkness: Levels, inscriptions: Sequence[Inscription]) -> list[Text | None]:
    """One text for each inscription, or None where nothing legible stands."""
    words = ocr.read_crops([_crop(darkness, inscription) for inscription in inscriptions])
    texts: list[Text | None] = []
    for inscription, word in zip(inscriptions, words, strict=True):
        text = _LEADERS.sub("", word.text.strip(_SPECKS)).strip() if word.confidence > MIN_CONFIDENCE else ""
        text = _DEGREE.sub("°", text.lstrip(_DASHES) if _ends_a_line(darkness, inscription) else text)
        if not inscription.angle_deg:
            is_short_number = len(word.text) <= MAX_POWER_LENGTH and re.search("[0-9]", word.text)
            text = _signed((is_short_number and _power(darkness, inscription)) or text, inscription)
        doubts = (
            () if word.confidence > SURE_CONFIDENCE else (f"OCR is only {word.confidence:.0%} sure of it",)
        )
        angle_deg = inscription.angle_deg % 360
        height = inscription.height * (CAPITAL_SHARE if _TAILED.search(text) and _TALL.search(text) else 1)
        found = Text(text, inscription.bbox, angle_deg, ocr=True, height=height, doubts=doubts)
        texts.append(found if any(character.isalnum() for character in text) else None)
    return texts


def _crop(darkness: Levels, inscription: Inscription) -> Image.Image:
    """The inscription alone, level, and black on white."""
    x0, top, x1, bottom = (int(edge) for edge in boxes.grown(inscription.bbox, _MARGIN_PIXELS))
    x0, top = max(x0, 0), max(top, 0)
    patch = darkness[top:bottom, x0:x1]
    own = Glyph(inscription.bbox, inscription.pixels - (x0, top))
    margin = max(_MARGIN_PIXELS, round(0.2 * inscription.height))
    # A thin slash or a faint point between two glyphs belongs to the text, too.
    patch = patch * ndimage.grey_closing(mask_of([own], patch.shape, margin), size=2 * margin + 1)
    crop = Image.fromarray((255 * patch / max(patch.max(), 1e-3)).astype(np.uint8))
    crop = crop.rotate(-inscription.angle_deg, Image.Resampling.BICUBIC, expand=True)
    return crop.crop(crop.point(lambda level: level > 40).getbbox()).point(lambda level: 255 - level)


def _ends_a_line(darkness: Levels, inscription: Inscription) -> bool:
    """Whether a line runs into the start of the text, where it looks like a minus."""
    turn = math.radians(inscription.angle_deg)
    way = np.array([math.cos(turn), -math.sin(turn)])
    along = inscription.pixels @ way
    start = inscription.pixels[along < along.min() + 1].mean(axis=0)
    behind = start - np.linspace(0, inscription.height, 12)[:, None] * way
    return bool((levels_at(darkness, behind) > FAINTEST_INK).all())


def _is_minus(glyph: Glyph, height: float) -> bool:
    x0, top, x1, bottom = glyph.bbox
    return x1 - x0 > max(1.5 * (bottom - top), 0.2 * height) and bottom - top < 0.3 * height


def _starts_with_minus(word: Inscription) -> bool:
    """A stroke at half height. One that touches its digit shows as a thin start of the word."""
    x, y = word.pixels.T
    start = y[x < x.min() + 0.25 * word.height]
    return bool(
        np.ptp(start) < 0.28 * word.height
        and abs(start.mean() - boxes.centre(word.bbox)[1]) < 0.22 * word.height
    )


def _signed(text: str, word: Inscription) -> str:
    unsigned = text.lstrip(_DASHES)
    if not unsigned[:1].isdigit():
        return text
    is_negative = _starts_with_minus(word) and (unsigned != text or _is_minus(word.glyphs[0], word.height))
    return "-" * is_negative + unsigned


def _power(darkness: Levels, word: Inscription) -> str:
    """The word as a power of 10 or 2, or nothing. Small glyphs touch or break, so it is cut by columns."""
    x, y = word.pixels.T
    in_base = x <= x[y > y.max() - RAISED_HEIGHTS * word.height].max(initial=0)
    base, raised = word.pixels[in_base], word.pixels[~in_base]
    # A degree sign stands no higher than its number.
    if not len(base) or not len(raised) or raised[:, 1].min() > base[:, 1].min() - 0.07 * word.height:
        return ""
    digits = _without_minus(raised)
    (found,) = ocr.read_crops([_in_one_line(darkness, base, digits)])
    match = _POWER.fullmatch("".join(found.text.split()).translate(_DIGITS))
    if not match or found.confidence < MIN_CONFIDENCE:
        return ""
    return match["base"] + ("-" * (len(digits) < len(raised)) + match["power"]).translate(RAISE)


def _without_minus(pixels: Floats) -> Floats:
    """A minus is a stretch of columns with thin ink, and none at the top."""
    x, y = pixels.T
    height = np.ptp(y) + 1
    start = x[y < y.min() + 0.2 * height].min()
    before = np.unique(x[x < start])
    # The corner of a 4 is one, too, but widens at once.
    thin = [column for column in before if np.ptp(y[x == column]) < 0.36 * height]
    return pixels[x > max(thin)] if len(thin) > 0.36 * height else pixels


def _in_one_line(darkness: Levels, *parts: Floats) -> Image.Image:
    """The parts at one height, side by side: OCR reads a small digit better in company."""
    pictures = []
    for pixels in parts:
        x0, top, x1, bottom = boxes.grown(polylines.bounds(pixels), 1.5)
        patch = darkness[max(int(top), 0) : int(bottom), max(int(x0), 0) : int(x1)]
        picture = Image.fromarray((255 - 255 * patch / max(patch.max(), 1e-3)).astype(np.uint8))
        size = math.ceil(_LINE_PIXELS * picture.width / picture.height), _LINE_PIXELS
        pictures.append(np.asarray(picture.resize(size, Image.Resampling.BICUBIC)))
    return Image.fromarray(np.hstack(pictures))
