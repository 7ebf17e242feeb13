"""Outlined and garbled words read by OCR. Their places, signs and exponents still come from the drawing."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from PIL import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.numbers import RAISE, is_number, mend_ocr
from beltpipe.charts.model import Text
from beltpipe.charts.vector.drawing import Drawing
from beltpipe.charts.vector.outlined_text import (
    Inscription,
    exponent_start,
    is_bar,
    is_equals,
    is_minus,
)
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.document import Viewer
from beltpipe.page.grid import Box

ZOOM = 6.0
MIN_CONFIDENCE = 0.6
SURE = 0.9
PHRASE_GAP_HEIGHTS = 1.1
PRODUCT_GAP_HEIGHTS = 1.5
# Letters reach this far below the baseline, in heights of a capital.
DESCENT = 0.25


class _Page:
    """The rendered part of a page that holds the words."""

    def __init__(self, view: Viewer, box: Box) -> None:
        seen = view(boxes.grown(box, 5), ZOOM)
        self.image, self.to_pixels = seen.image, placement.to_pixels(seen)

    def read(self, box: Box, angle_deg: float = 0) -> ocr.Recognition:
        crop = self.image.crop(boxes.grown(polylines.transformed_box(box, self.to_pixels), 1)).convert("L")
        if angle_deg % 90:
            paper = crop.getpixel((0, 0))
            crop = crop.rotate(-angle_deg, Image.Resampling.BICUBIC, expand=True, fillcolor=paper)
            crop = crop.crop(crop.point(lambda level: 255 * (abs(level - paper) > 80)).getbbox())
        else:
            crop = crop.rotate(-angle_deg, expand=True)
        return ocr.read_crops([crop])[0]


def with_inscriptions(drawing: Drawing, inscriptions: Sequence[Inscription], view: Viewer) -> Drawing:
    """The drawing with these words as text, and without their outlines."""
    page = _Page(view, boxes.union(word.bbox for word in inscriptions))
    read = [(word, text) for word in inscriptions if (text := _read(word, page))]
    read = _with_products(read)
    texts = [text for _, text in read]
    joined = _phrases(texts)
    # A lone ring or cross may be a marker as well as a 0 or an x.
    spent = {
        shape for word, text in read if len(text.text) > 1 or text not in joined for shape in word.shapes
    }
    words, phrases = ([t for t in old if not t.is_garbled] for old in (drawing.words, drawing.phrases))
    return Drawing([s for s in drawing.shapes if s not in spent], words + texts, phrases + joined)


def _with_products(read: Sequence[tuple[Inscription, Text]]) -> list[tuple[Inscription, Text]]:
    """The parts of 2 × 10³ stand as far apart as words do. A dot between them is too small to be read."""
    joined: list[tuple[Inscription, Text]] = []
    for word, text in read:
        while joined and (spelled := _product(joined[-1][1], text)):
            first, left = joined.pop()
            word = replace(word, shapes=first.shapes + word.shapes)
            text = replace(text, text=spelled, bbox=(left.bbox[0], text.bbox[1], *text.bbox[2:]))
        joined.append((word, text))
    return joined


def _product(left: Text, right: Text) -> str:
    height = right.line_height
    gap = right.bbox[0] - left.bbox[2]
    in_line = boxes.span_gap(left.bbox[1::2], right.bbox[1::2]) < 0
    factor = re.fullmatch(r"([-−]?[1-9](?:[.,]\d+)?)?([×xX·.]?)", left.text)
    power = re.fullmatch(r"([×xX·.]?)(10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)", right.text)
    if not (factor and power and in_line and 0 < gap < PRODUCT_GAP_HEIGHTS * height):
        return ""
    return f"{factor[1] or ''}×{power[2]}"


def _read(word: Inscription, page: _Page) -> Text | None:
    if not word.shapes:
        return _read_garbled(word, page)
    if is_equals(word.shapes):
        return Text("=", word.bbox, colour=word.colour, order=word.order, height=word.shapes[0].size)
    number = _read_number(word, page) if len(word.letters) > 1 else None
    if number and not (number.text.isdecimal() and _ends_smaller(word)):
        return number
    found, angle_deg = page.read(word.bbox, word.angle_deg), word.angle_deg
    if found.confidence < SURE and angle_deg % 90 == 0:
        turned_deg = 270 if angle_deg else 90
        if (turned := page.read(word.bbox, turned_deg)).confidence > SURE:
            found, angle_deg = turned, turned_deg
    text = mend_ocr(found.text) if is_number(found.text, ocr=True) else found.text
    if found.confidence < MIN_CONFIDENCE or not text or (len(word.letters) == 1 and not text.isalnum()):
        return None
    if text.isdigit() and all(shape.square for shape in word.shapes):  # a tick at the end of its line
        return None
    if len(word.shapes) > 1 and is_bar(word.shapes[0]) and is_number(unsigned := text.lstrip("-−–—")):
        text = f"-{unsigned}" if unsigned[0] != "1" or unsigned != text else text  # a 1 may be a bar too
    if re.fullmatch(r"10[-−]?\d\d?", text) and _ends_smaller(word):
        text = "10" + text[2:].translate(RAISE)
    height = max(shape.size for shape in word.shapes) if angle_deg % 90 else 0.0
    return Text(text, word.bbox, angle_deg, colour=word.colour, order=word.order, height=height)


def _ends_smaller(word: Inscription) -> bool:
    """At any angle, an exponent is set smaller than its base."""
    last = boxes.centre(word.shapes[-1].bbox)
    letter = max(shape.size for shape in word.shapes if boxes.holds(shape.bbox, last))
    return letter < 0.82 * max(shape.size for shape in word.shapes)


def _read_garbled(word: Inscription, page: _Page) -> Text | None:
    height = Text("", word.bbox, word.angle_deg).line_height
    x0, top, x1, bottom = word.bbox
    room = DESCENT * height
    box = (
        (x0, top - room, x1, bottom + room)
        if word.angle_deg % 180 == 0
        else (x0 - room, top, x1 + room, bottom)
    )
    found = page.read(box, word.angle_deg)
    if found.confidence < MIN_CONFIDENCE or not found.text:
        return None
    return Text(found.text, word.bbox, word.angle_deg, True, word.colour, word.order)


def _read_number(word: Inscription, page: _Page) -> Text | None:
    split = exponent_start(word.letters)
    base = _read_digits(word.letters[:split], page)
    exponent = _read_digits(word.letters[split:], page) if base and split < len(word.letters) else ""
    if not base or exponent is None or not is_number(text := base + exponent.translate(RAISE)):
        return None
    _, top, _, bottom = max(word.letters[:split], key=lambda letter: letter[3] - letter[1])
    return Text(text, (word.bbox[0], top, word.bbox[2], bottom), colour=word.colour, order=word.order)


def _read_digits(letters: Sequence[Box], page: _Page) -> str | None:
    """OCR drops minus signs and decimal marks, but their shapes show where they are."""
    sign = "-" if len(letters) > 1 and is_minus(letters[0]) else ""
    letters = letters[len(sign) :]
    found = page.read(boxes.union(letters))
    if found.confidence < MIN_CONFIDENCE:
        return None
    text = (
        mend_ocr("".join(found.text.split()))
        if len(letters) > 1
        else found.text.translate(str.maketrans("lIOo", "1100"))
    )
    _, top, _, bottom = max(letters, key=lambda letter: letter[3] - letter[1])
    is_mark = [letter[1] > top + 0.65 * (bottom - top) for letter in letters]
    digits = [character for character in text if character not in ".,"]
    if len(digits) != is_mark.count(False) or len(text) == len(letters):
        return sign + text
    return sign + "".join(
        digits.pop(0) if not mark else "," if box[3] > bottom + 0.1 * (bottom - top) else "."
        for box, mark in zip(letters, is_mark, strict=True)
    )


def _phrases(words: Sequence[Text]) -> list[Text]:
    phrases: list[Text] = []
    for word in words:
        last = phrases[-1] if phrases else word
        level = word.angle_deg % 180 == 0
        height = max(last.line_height, word.line_height)
        in_line = boxes.span_gap(*(boxes.span(text.bbox, not level) for text in (last, word))) < 0
        close = boxes.box_gap(last.bbox, word.bbox) < PHRASE_GAP_HEIGHTS * height
        if phrases and math.isclose(last.angle_deg, word.angle_deg) and in_line and close:
            onward = (word.bbox[not level] > last.bbox[not level]) == (word.angle_deg in (0, 270))
            text = f"{last.text} {word.text}" if onward else f"{word.text} {last.text}"
            phrases[-1] = replace(last, text=text, bbox=boxes.union([last.bbox, word.bbox]), height=height)
        else:
            phrases.append(word)
    return phrases
