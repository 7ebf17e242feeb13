"""Glyphs joined into words and phrases, at any angle, with exponents kept apart from their base."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.model import Text
from beltpipe.charts.vector.drawing import Shape
from beltpipe.page.grid import Box

UNKNOWN = "\ufffd"
CAP_HEIGHT_EM = 0.72
WORD_GAP_EM = 0.19
# Between the groups of 10 000, and around the sign in 2 × 10³.
NUMBER_GAP_EM = 0.45
PHRASE_GAP_EM = 0.9
# Digits set closer than usual by this much are never one number; a long row of them parts at far less.
OVERLAP_EM = 0.16
UNEVEN_EM = 0.015
RAISE = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")


@dataclass(frozen=True, slots=True)
class Glyph:
    char: str
    origin: tuple[float, float]
    ahead: tuple[float, float]  # the unit vector along the baseline
    advance: float
    size: float
    ink: Box
    colour: str
    order: int
    # False when the font names no character for it, so that `char` is only its code.
    mapped: bool = True

    def offset_of(self, point: tuple[float, float]) -> tuple[float, float]:
        """How far a point lies ahead of the origin, and above the baseline."""
        dx, dy = point[0] - self.origin[0], point[1] - self.origin[1]
        return dx * self.ahead[0] + dy * self.ahead[1], dx * self.ahead[1] - dy * self.ahead[0]

    def gap_to(self, other: "Glyph") -> float:
        """The room before the next glyph in font sizes; infinite when that is on another line."""
        along, rise = self.offset_of(other.origin)
        size = max(self.size, other.size)
        aligned = self.ahead[0] * other.ahead[0] + self.ahead[1] * other.ahead[1] > 0.97
        room = 0.75 if abs(self.size - other.size) > 0.05 * size else 0.55
        if not aligned or abs(rise) > room * size or along < -0.3 * size:
            return math.inf
        return (along - self.advance) / size


Run = list[Glyph]


def words_and_phrases(glyphs: Sequence[Glyph], shapes: Sequence[Shape]) -> tuple[list[Text], list[Text]]:
    inked = _with_drawn_minus_signs(_without_doubles([g for g in glyphs if not g.char.isspace()]), shapes)
    words = _joined([[glyph] for glyph in inked], lambda a, b: a[-1].gap_to(b[0]) < WORD_GAP_EM)
    words = _joined([label for word in words for label in _parted(word)], _one_number)
    words = _gathered(_gathered(words, _is_signed), _is_raised)
    phrases = _joined(words, _one_phrase)
    return [_text(run) for run in words], [_text(run) for run in phrases]


def _joined(runs: list[Run], belong: Callable[[Run, Run], bool]) -> list[Run]:
    joined: list[Run] = []
    for run in runs:
        if joined and belong(joined[-1], run):
            joined[-1].extend(run)
        else:
            joined.append(list(run))
    return joined


def _gathered(words: list[Run], belong: Callable[[Run, Run], bool]) -> list[Run]:
    """Some programs draw a minus sign after its number, and an exponent before its base."""
    gathered: list[Run] = []
    for word in words:
        if gathered and belong(word, gathered[-1]):
            gathered[-1] = word + gathered[-1]
        else:
            gathered.append(word)
    return gathered


def _is_signed(sign: Run, number: Run) -> bool:
    is_sign = len(sign) == 1 and sign[0].char in "-−" and number[0].char.isdigit()
    return is_sign and sign[0].gap_to(number[0]) < NUMBER_GAP_EM


def _is_raised(base: Run, exponent: Run) -> bool:
    last, first = base[-1], exponent[0]
    raised = last.gap_to(first) < NUMBER_GAP_EM and last.offset_of(first.origin)[1] > 0.2 * last.size
    return raised and _spelled(base).endswith("10") and is_number(_spelled(exponent))


def _parted(word: Run) -> list[Run]:
    """Crowded tick labels touch or overlap. Only the spacing within a number is even."""
    text = _spelled(word)
    if len(word) < 3 or not re.fullmatch(r"[-−+\d.,×xe ⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", text):
        return [word]
    size = max(glyph.size for glyph in word)
    usual = median(a.gap_to(b) for a, b in pairwise(word))
    suspect = not is_number(text) or re.search(r"\d{9}", text)

    def belong(left: Run, right: Run) -> bool:
        last, first = left[-1], right[0]
        if not last.char.isdigit() or first.char not in "0123456789-−":
            return True
        if min(last.size, first.size) < 0.9 * size:
            return first.size < 0.9 * size
        uneven = last.gap_to(first) - usual
        return uneven > -OVERLAP_EM and not (suspect and abs(uneven) > UNEVEN_EM)

    labels = _joined([[glyph] for glyph in word], belong)
    return labels if all(is_number(_spelled(label)) for label in labels) else [word]


def _one_phrase(left: Run, right: Run) -> bool:
    last, first = left[-1], right[0]
    stepped = (
        math.isclose(last.size, first.size, rel_tol=0.05)
        and abs(last.offset_of(first.origin)[1]) > 0.2 * last.size
    )
    return last.gap_to(first) < (WORD_GAP_EM if stepped else PHRASE_GAP_EM)


def _one_number(left: Run, right: Run) -> bool:
    if left[-1].gap_to(right[0]) > NUMBER_GAP_EM:
        return False
    pair = "".join(g.char for g in left) + " " + "".join(g.char for g in right)
    grouped = r"[-−]?(\d{1,6} 0\d\d|\d \d\d[05]|\d\d 500)"
    product = (
        r"[-−]?[\d.,]+ [×·⋅](10.*)?|[-−]?[\d.,]*[×·⋅x] 10.+|[-−] [\d.,]+|[-−]?[\d.,]+ %|[-−]?\d+[.,] \d+"
    )
    raised = (
        pair.endswith("10", 0, len(left)) and left[-1].offset_of(right[0].origin)[1] > 0.2 * left[-1].size
    )
    return raised or bool(re.fullmatch(f"{grouped}|{product}", pair))


def _without_doubles(glyphs: list[Glyph]) -> list[Glyph]:
    """Text is printed twice for a bold or haloed look."""
    seen: dict[tuple[str, int, int], Glyph] = {}
    kept = []
    for glyph in glyphs:
        column, row = round(glyph.origin[0]), round(glyph.origin[1])
        near = (seen.get((glyph.char, column + i, row + j)) for i in (-1, 0, 1) for j in (-1, 0, 1))
        if not any(twin and math.dist(twin.origin, glyph.origin) < 0.12 * glyph.size for twin in near):
            seen[glyph.char, column, row] = glyph
            kept.append(glyph)
    return kept


def _with_drawn_minus_signs(glyphs: list[Glyph], shapes: Sequence[Shape]) -> list[Glyph]:
    """Some programs draw a minus sign as a small filled bar, next to the digits in the drawing's order."""
    bars = [shape for shape in shapes if not shape.pen and shape.size < 30 and len(shape.points) < 30]
    if not bars:
        return glyphs
    middles = np.array([geometry.centre(bar.bbox) for bar in bars])
    signed: list[Glyph] = []
    for glyph in glyphs:
        if glyph.char.isdigit() and not (signed and signed[-1].gap_to(glyph) < WORD_GAP_EM):
            for k in np.flatnonzero(np.abs(middles - glyph.origin).max(axis=1) < glyph.size):
                if sign := _as_minus(bars[k], glyph):
                    signed.append(sign)
                    break
        signed.append(glyph)
    return signed


def _as_minus(bar: Shape, digit: Glyph) -> Glyph | None:
    along, rise = np.array([digit.offset_of(point) for point in bar.points]).T / digit.size
    flat = 0.3 < np.ptp(along) < 0.8 and np.ptp(rise) < 0.14 and 0.2 < rise.mean() < 0.45
    if not flat or not -0.4 < along.max() < 0.05 or bar.fill != digit.colour:
        return None
    advance = (0.1 - along.min()) * digit.size
    origin = (digit.origin[0] - advance * digit.ahead[0], digit.origin[1] - advance * digit.ahead[1])
    return replace(digit, char="−", origin=origin, advance=advance, ink=bar.bbox)


def _base(run: Run) -> Glyph:
    return max(run, key=lambda glyph: round(glyph.size, 1))


def _spelled(run: Run) -> str:
    base, letters = _base(run), []
    for k, glyph in enumerate(run):
        if k and run[k - 1].gap_to(glyph) >= WORD_GAP_EM:
            letters.append(" ")
        raised = k and base.offset_of(glyph.origin)[1] > 0.2 * base.size and glyph.ahead == base.ahead
        letters.append(glyph.char.translate(RAISE) if raised else glyph.char)
    return "".join(letters)


def _text(run: Run) -> Text:
    base = _base(run)
    (x, y), (dx, dy), height = base.origin, base.ahead, CAP_HEIGHT_EM * base.size
    start, end = base.offset_of(run[0].origin)[0], base.offset_of(run[-1].origin)[0] + run[-1].advance
    # Where a label is centred on its place, its exponent counts.
    top = max(
        base.offset_of(g.origin)[1] + CAP_HEIGHT_EM * g.size for g in run if g.size < base.size or g is base
    )
    cell = [(x + s * dx + h * dy, y + s * dy - h * dx) for s in (start, end) for h in (0, top)]
    angle_deg = round(math.degrees(math.atan2(-dy, dx)), 1) % 360
    bbox = geometry.bounds(np.array(cell))
    return Text(_spelled(run), bbox, angle_deg, colour=base.colour, order=base.order, height=height)
