"""Checking a number that OCR has read, by matching its connected components with the reference glyphs."""

import re
from typing import NamedTuple

import numpy as np

from beltpipe.page.doubts import doubt_reading
from beltpipe.page.model import CAP_HEIGHT_EM
from beltpipe.page.pdf.glyph_bitmaps import load_reference_glyphs
from beltpipe.page.pixels.text_runs import TextRun
from beltpipe.page.text.glyph_verdicts import RESEMBLANCE, SMALL_CAPITALS
from beltpipe.page.text.overprint import CROSSED
from beltpipe.page.text.superscripts import SUPERSCRIPTS

# Blur and noise make a pictured digit less like its reference glyph than a font's glyph is.
MATCH = 0.8
MIN_LEAD = 0.05
MAX_LEAD = 0.08
MIN_HEAD_WEIGHTS = 1.45
MAX_UNIT_LETTERS = 4  # a longer word has no capitals within it
FULL_INK = 110
# In heights of a capital.
MIN_SIGN_WIDTH = 0.6
MAX_ARROW = 0.62
MAX_DOT = 0.5
MAX_GAP_IN_NUMBER = 0.62
MAX_SCRIPT = 0.82
MIN_LIFT = 0.25
MAX_SMALL_LETTER = 0.8
MIN_CAPITAL = 0.88

_DIGITS = "0123456789"
_TALL = frozenset(_DIGITS + "bdhklABDEFGHKLMNPRT")
_NUMBER = re.compile(r"[-−–]?[\d.,]*\d[\d.,]*")
_MALFORMED = re.compile(r"\d[.,]{2}\d|^,\d{3}|^[.,]\d+[.,]\d")
_LIKE_DIGITS = str.maketrans("OoIl|", "00111")


class CheckedText(NamedTuple):
    text: str
    doubt: str = ""
    is_seen: bool = False  # the shapes alone say the same


def check_against_shapes(claim: str, word: TextRun) -> CheckedText:
    """Return a word's reading, mended where its shapes settle it, or doubted where they deny it."""
    claim = _correct_case(claim, word)
    is_digit = [char.isdigit() for char in claim]
    if not any(is_digit):
        return CheckedText(claim)
    if len(claim) > 1 and _is_crossed(claim, word):
        return CheckedText(claim, CROSSED)
    shapes = _classify_letters(word)
    clear = "".join(text for text, _ in shapes) if all(text for text, _ in shapes) else ""
    if clear.isascii() and _NUMBER.fullmatch(clear) and claim.translate(_LIKE_DIGITS) == clear:
        return CheckedText(clear, is_seen=True)
    if _MALFORMED.search(claim):
        return CheckedText(claim, doubt_reading(claim, "which is no number"))
    if len(shapes) == len(claim):
        return _check_each_letter(claim, word, shapes)
    if not _NUMBER.fullmatch(claim):
        return CheckedText(claim)
    is_sound = clear and not _MALFORMED.search(clear)
    if is_sound and re.sub(r"\D", "", clear.translate(_LOWERED)) == re.sub(r"\D", "", claim):
        return CheckedText(clear, is_seen=True)  # a sign or a decimal mark was missed, or made up
    # Digits that touch make fewer components and worn ones more, so only a sign that was left out counts.
    texts = [text for text, _ in shapes]
    is_lost = texts[0] == "-" and claim[0].isdigit()
    is_lost |= claim.isdigit() and len(shapes) > len(claim) and not {".", ","}.isdisjoint(texts[1:-1])
    if is_lost or (texts[-1] and is_raised(word.letters[-1], word)):
        return CheckedText(claim, doubt_reading(claim, "whose ink has a small sign besides"))
    return CheckedText(claim)


_LOWERED = {
    ord(raised): plain for plain, raised in zip(_DIGITS, _DIGITS.translate(SUPERSCRIPTS), strict=True)
}


def recognise_sign(letter: TextRun, word: TextRun) -> str:
    """Return the arrow, ≤ or ≥ that a letter of a word clearly is, or ""."""
    baseline, capital = word.line
    if letter.width < MIN_SIGN_WIDTH * capital:
        return ""
    if letter.width > 1.5 * letter.height and letter.height < MAX_ARROW * capital:
        left, middle, right = (third.mean() for third in np.array_split(letter.ink(margin=1), 3, axis=1))
        has_head = max(left, right) > MIN_HEAD_WEIGHTS * max(min(left, right), 0.8 * middle)
        return ("←" if left > right else "→") * bool(has_head)
    if len(letter.members) > 2 or letter.height < MIN_SIGN_WIDTH * capital:
        return ""
    known = load_reference_glyphs()
    bottom_em, top_em = ((baseline - edge) / capital * CAP_HEIGHT_EM for edge in letter.box[3:0:-2])
    row = known.similarity([letter.ink()], [(bottom_em, top_em)])[0]
    best = known.chars[row.argmax()]
    return best if best in "≤≥" and row.max() > RESEMBLANCE else ""


def _correct_case(claim: str, word: TextRun) -> str:
    """OCR guesses the case of a letter such as w, which its height beside a tall letter tells."""
    if len(claim) != len(word.letters) or SMALL_CAPITALS.isdisjoint(claim.lower()):
        return claim
    if len(claim) > MAX_UNIT_LETTERS and claim[1:].islower():
        return claim
    heights = [word.line[0] - letter.box[1] for letter in word.letters]
    tall = [height for char, height in zip(claim, heights, strict=True) if char in _TALL]
    if not tall:
        return claim
    usual = float(np.median(tall))
    return "".join(
        char.upper()
        if char in SMALL_CAPITALS and height > MIN_CAPITAL * usual
        else char.lower()
        if char.lower() in SMALL_CAPITALS and height < MAX_SMALL_LETTER * usual
        else char
        for char, height in zip(claim, heights, strict=True)
    )


def _check_each_letter(claim: str, word: TextRun, shapes: list[tuple[str, dict[str, float]]]) -> CheckedText:
    text, doubt = "", ""
    is_number = bool(_NUMBER.fullmatch(claim))
    for char, letter, (shape, scores) in zip(claim, word.letters, shapes, strict=True):
        is_lifted = is_raised(letter, word)
        if char in _DIGITS and scores and (best := max(scores, key=scores.__getitem__)) != char:
            if scores[best] - scores[char] > MAX_LEAD and scores[best] >= MATCH:
                doubt = doubt_reading(claim, f"where its “{char}” looks like “{best}”")
        elif is_number and (char in _DIGITS) != bool(scores):
            doubt = doubt_reading(claim, f"where its “{char}” has another size")
        elif is_number and {char, shape} == {".", ","} and _is_plainly(shape, letter, word):
            char = shape
        text += char.translate(SUPERSCRIPTS) if is_lifted and char.isalnum() else char
    if is_number and re.search(r"[⁰¹²³⁴-⁹]\d", text):
        doubt = doubt_reading(claim, "where a digit is out of line")
    if is_number and max(word.gaps, default=0) > MAX_GAP_IN_NUMBER * word.line[1]:
        doubt = doubt_reading(claim, "where a gap parts it")
    return CheckedText(text, doubt)


def _classify_letters(word: TextRun) -> list[tuple[str, dict[str, float]]]:
    """For each letter, the sign or digit it clearly is, or ""; and how like each digit a tall one is."""
    baseline, capital = word.line
    known = load_reference_glyphs()
    heights = [(0.0, CAP_HEIGHT_EM)] * len(word.letters)
    rows = known.similarity([letter.ink() for letter in word.letters], heights)
    shapes: list[tuple[str, dict[str, float]]] = []
    for letter, row in zip(word.letters, rows, strict=True):
        x0, top, x1, bottom = (edge / capital for edge in letter.box)
        lift = baseline / capital - bottom
        if bottom - top < MAX_DOT + 0.1 * (lift < -0.1) and lift < 0.6:
            is_bar = lift > 0.15 and x1 - x0 > 1.3 * (bottom - top)
            is_dot = lift <= 0.15 and x1 - x0 < MAX_DOT
            shapes.append(("-" if is_bar else "" if not is_dot else "," if lift < -0.11 else ".", {}))
            continue
        scores = {digit: float(row[known.chars.index(digit)]) for digit in _DIGITS}
        second, best = sorted(scores, key=scores.__getitem__)[-2:]
        is_clear = scores[best] >= max(MATCH, scores[second] + MIN_LEAD, float(row.max()) - MAX_LEAD)
        shapes.append(
            ((best.translate(SUPERSCRIPTS) if is_raised(letter, word) else best) * is_clear, scores)
        )
    return shapes


def _is_plainly(shape: str, letter: TextRun, word: TextRun) -> bool:
    baseline, capital = word.line
    drop = (letter.box[3] - baseline) / capital
    return drop > 0.15 if shape == "," else drop < 0.04


def is_raised(letter: TextRun, word: TextRun) -> bool:
    """Tell whether a part of a run is small and stands above its baseline, as a superscript does."""
    baseline, capital = word.line
    _, top, x1, bottom = letter.box
    # What stands between two digits is a worn digit, not a footnote's mark.
    on_line = [each.box[0] for each in word.letters if baseline - each.box[3] < MIN_LIFT * capital]
    if on_line and min(on_line) < x1 <= max(on_line) + 1:
        return False
    return 0.4 < (bottom - top) / capital < MAX_SCRIPT and baseline - bottom > MIN_LIFT * capital


def _is_crossed(claim: str, word: TextRun) -> bool:
    x0, top, x1, bottom = word.box
    margin = 0.25 * (bottom - top)
    rules = word.source.level
    ruled = (
        (rules[:, 1] > top + margin)
        & (rules[:, 3] < bottom - margin)
        & (rules[:, 0] < x1)
        & (rules[:, 2] > x0)
    )
    is_barred = (word.ink()[round(margin) : -round(margin) or None] > FULL_INK).all(axis=1).any()
    # The bars of two fours may touch.
    return bool(ruled.any() or (x1 - x0 > 1.3 * (bottom - top) and is_barred and claim.strip("4")))
