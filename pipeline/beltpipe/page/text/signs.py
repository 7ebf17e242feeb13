"""Signs that are drawn, not typed: a loose mark in just the place of a minus, a point or the bar of a ±."""

import re

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyphs import Glyphs, Places

MAX_GAP_EM = 0.42
MINUS_LENGTH_EM = (0.2, 1.05)
MINUS_HEIGHT_EM = (0.14, 0.5)
MAX_BAR_EM = 0.2
MAX_DIGITS = 6
MAX_DOT_EM = 0.3
MIN_COMMA_DROP_EM = 0.08
LONELY_EM = 0.7  # a dot or dash with another this near belongs to a broken line
BAR_SLACK_EM = 0.2
MAX_UNDERLINE_DROP_EM = 0.3
_UNDERLINED = {"+": "±", "<": "≤", ">": "≥"}


def mend_underlined_signs(glyphs: Glyphs, marks: Floats) -> Places:
    """A line under nothing but a +, < or > makes it ±, ≤ or ≥. Gives the marks that were such lines."""
    places = np.flatnonzero([text in _UNDERLINED for text in glyphs.text.tolist()] if len(marks) else [])
    reach = MAX_UNDERLINE_DROP_EM * 2 * glyphs.size[places, None]
    near, which = boxes.find_overlaps(glyphs.ink[places] + reach * (-1, -1, 1, 1), marks)
    bars = []
    for place, mark in zip(places[near].tolist(), which.tolist(), strict=True):
        start, end, low, high = _measure_mark_em(glyphs, place, marks[mark])
        fits = max(abs(start), abs(end - glyphs.advance[place] / glyphs.size[place])) < BAR_SLACK_EM
        if fits and low > -MAX_UNDERLINE_DROP_EM and high < 0.1 and high - low < MAX_BAR_EM:
            glyphs.text[place] = _UNDERLINED.get(glyphs.text[place], glyphs.text[place])
            bars.append(mark)
    return np.array(bars, np.intp)


def _measure_mark_em(glyphs: Glyphs, place: int, mark: Floats) -> tuple[float, float, float, float]:
    """From the glyph's origin: where the mark starts and ends, and its lowest and highest."""
    along, rise = (
        np.sort(v) / glyphs.size[place] for v in glyphs.offsets(np.array([place]), mark.reshape(2, 2))
    )
    return along[0], along[1], rise[0], rise[1]


def insert_drawn_signs(glyphs: Glyphs, marks: Floats) -> tuple[Glyphs, Places]:
    """The glyphs with those signs among them, and which marks they were."""
    if not len(marks):
        return glyphs, np.empty(0, np.intp)
    digits = np.flatnonzero([text.isdigit() for text in glyphs.text])
    size = glyphs.size[digits, None]
    spots = (
        glyphs.origin[digits] + (glyphs.ahead[digits][:, ::-1] * (1, -1) - glyphs.ahead[digits]) * 0.2 * size
    )
    near, which = boxes.find_overlaps(np.hstack([spots - 0.4 * size, spots + 0.4 * size]), marks)
    signs: dict[int, tuple[int, str, float]] = {}
    for place, mark in sorted(zip(digits[near].tolist(), which.tolist(), strict=True)):
        if mark not in signs and (sign := _classify_mark(glyphs, place, marks, mark)):
            signs[mark] = (place, *sign)
    if not signs:
        return glyphs, np.empty(0, np.intp)
    places = np.array([place for place, _, _ in signs.values()])
    added = glyphs[places]
    added.text = np.array([text for _, text, _ in signs.values()], dtype=object)
    added.advance = np.array([advance for _, _, advance in signs.values()])
    added.origin -= added.ahead * added.advance[:, None]
    added.ink, added.doubt[:] = marks[list(signs)], ""
    order = np.argsort(np.r_[np.arange(len(glyphs)), places - 0.5], kind="stable")
    return Glyphs.concatenate([glyphs, added])[order], np.array(list(signs))


def _classify_mark(glyphs: Glyphs, place: int, marks: Floats, mark: int) -> tuple[str, float] | None:
    """Its character, and how far before the digit it starts."""
    size, here = glyphs.size[place], np.array([place])
    start, end, low, high = _measure_mark_em(glyphs, place, marks[mark])
    if not -MAX_GAP_EM < end < 0.15 or start > -0.02 or _has_company(marks, mark, LONELY_EM * size):
        return None
    along, rise = glyphs.offsets(here, glyphs.origin + glyphs.ahead * glyphs.advance[:, None])
    in_line = (np.abs(rise) < 0.15 * size) & (glyphs.text != " ") & (along < 0.15 * size)
    before = max(along[in_line] / size, default=-np.inf)
    if before > (start + end) / 2 + 0.15:
        return None
    follows = start - before < MAX_GAP_EM
    is_bar = high - low < MAX_BAR_EM and MINUS_LENGTH_EM[0] < end - start < MINUS_LENGTH_EM[1]
    if (
        is_bar
        and end - start > 1.5 * (high - low)
        and MINUS_HEIGHT_EM[0] < (low + high) / 2 < MINUS_HEIGHT_EM[1]
    ):
        return ("–", -before * size) if start - before < 0.2 else ("−", -start * size)
    if _has_decimal_mark(glyphs, place):
        return None
    if end - start < MAX_DOT_EM and high < MAX_DOT_EM and -MAX_DOT_EM < low < 0.1:
        is_comma = low < -MIN_COMMA_DROP_EM and high - low > 1.3 * (end - start)
        return "," if is_comma else ".", -(min(before, 0) if follows else start) * size
    return None


def _has_decimal_mark(glyphs: Glyphs, place: int) -> bool:
    """The number has a typed one already. One before three digits may only part the thousands."""
    own = glyphs[np.arange(max(place - MAX_DIGITS, 0), min(place + MAX_DIGITS, len(glyphs)))]
    word_of = np.cumsum(np.r_[0, np.abs(own.steps()[0]) > MAX_GAP_EM])
    text = "".join(own.text[word_of == word_of[min(place, MAX_DIGITS)]])
    return bool(re.search(r"\d[.,]\d{1,2}(?!\d)", text))


def _has_company(marks: Floats, mark: int, reach: float) -> bool:
    size = marks[mark, 2:] - marks[mark, :2]
    gaps = np.maximum(marks[:, :2] - marks[mark, 2:], marks[mark, :2] - marks[:, 2:])
    is_like = (np.abs(marks[:, 2:] - marks[:, :2] - size) <= 0.6).all(axis=1)
    return int((is_like & (gaps.max(axis=1) < reach) & (gaps.min(axis=1) < 0)).sum()) > 1
