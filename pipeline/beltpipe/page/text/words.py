"""From glyphs to words, at any angle: the one place where that is done."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import ASCENT_EM, DESCENT_EM, Point, Word
from beltpipe.page.polylines import Floats, find_true_runs
from beltpipe.page.text.glyphs import MAX_KERN_EM, SAME_SIZE, TOUCHING_EM, Glyphs, Mask
from beltpipe.page.text.leaders import find_leader_dots
from beltpipe.page.text.stacked import join_fractions, join_limits
from beltpipe.page.text.superscripts import join_scripts

MAX_SPACE_EM = 0.9
UNEVEN_EM = 0.015
MAX_LETTER_SPACING_EM = 0.21  # below the room round a sign in a formula
_DIGITS = frozenset("0123456789.,-−+")


def group_into_words(glyphs: Glyphs, marks: Floats) -> tuple[list[Word], list[Box]]:
    """Return the words in the order of drawing, and the marks that were the bars of fractions."""
    by_angle = _group_by_angle(_reorder_decimal_marks(glyphs))
    words: list[Word] = []
    bars: list[Box] = []
    for angle_deg, level in sorted(by_angle.items()):
        turn = round(angle_deg / 90) % 4
        is_square = angle_deg % 90 == 0
        own_marks = [boxes.turn_box(mark, turn) for mark in marks.tolist()] if is_square else []
        level, own_bars = join_fractions(level, own_marks)
        bars += [boxes.turn_box(bar, -turn) for bar in own_bars]
        level = join_scripts(join_limits(level))
        words += (
            level
            if not angle_deg
            else [w.turned(-turn) if is_square else _rotate_to_page(w, angle_deg) for w in level]
        )
    for order, word in enumerate(words):
        word.order = order
    return words, bars


def _reorder_decimal_marks(glyphs: Glyphs) -> Glyphs:
    """Equation editors draw a line's digits first, and then put the decimal marks between them."""
    marks = np.flatnonzero((glyphs.text == ".") | (glyphs.text == ","))
    if not len(marks):
        return glyphs
    gap, rise = glyphs.steps()
    follows = np.r_[False, (np.abs(gap) < MAX_KERN_EM) & (np.abs(rise) < TOUCHING_EM)]
    marks, order = marks[~follows[marks]], np.arange(len(glyphs), dtype=float)
    reach = MAX_KERN_EM * glyphs.size[marks, None] * (-1, -1, 1, 1)
    which, near = boxes.find_overlaps(glyphs.ink[marks] + reach, glyphs.ink[:-1])
    for mark, k in zip(marks[which].tolist(), near.tolist(), strict=True):
        if follows[k + 1] and glyphs.text[k].isdigit() and glyphs.text[k + 1].isdigit():
            (along,), (up,) = glyphs.offsets(np.array([k + 1]), glyphs.origin[mark])
            if -MAX_KERN_EM < along / glyphs.size[k] < 0 and abs(up) < TOUCHING_EM * glyphs.size[k]:
                order[mark] = k + 0.5
    return glyphs[np.argsort(order)] if (order % 1).any() else glyphs


def _group_by_angle(glyphs: Glyphs) -> dict[float, list[Word]]:
    """Characters drawn one after another, close together, in one size on one baseline.

    They come by their angle, each on the page turned so that it is level.
    """
    is_leader = find_leader_dots(glyphs)
    is_blank = (glyphs.text == " ") | (glyphs.text == "") | is_leader
    kept = np.flatnonzero(~is_blank)
    if not len(kept):
        return {}
    spaces, leaders = (_count_after(flag, kept) for flag in (glyphs.text == " ", is_leader))
    glyphs = glyphs[kept]
    gap, rise = glyphs.steps()
    in_line = (np.abs(rise) < TOUCHING_EM) & (gap > -MAX_KERN_EM)
    # A typed space that takes no room is only a trick of kerning.
    goes_on = in_line & (gap < np.where(spaces[:-1], TOUCHING_EM / 2, TOUCHING_EM))
    goes_on |= _is_letter_spaced(gap, in_line & (spaces[:-1] == 0) & (np.diff(glyphs.painted) == 0))
    goes_on &= np.abs(np.diff(glyphs.size)) < SAME_SIZE * glyphs.size[1:]
    is_spaced = np.r_[in_line & (spaces[:-1] == 1) & (gap < MAX_SPACE_EM), False] & (leaders == 0)
    firsts = np.flatnonzero(np.r_[True, ~goes_on])
    lasts = np.r_[firsts[1:], len(glyphs)] - 1
    ahead = glyphs.ahead[(firsts + lasts) // 2]
    angles = np.rint(np.degrees(np.arctan2(-ahead[:, 1], ahead[:, 0]))) % 360
    cos, sin = np.cos(np.radians(angles)).round(12), np.sin(np.radians(angles)).round(12)
    start, end = glyphs.origin[firsts], (glyphs.origin + glyphs.ahead * glyphs.advance[:, None])[lasts]
    x0, x1 = (point[:, 0] * cos - point[:, 1] * sin for point in (start, end))
    level, size = start[:, 0] * sin + start[:, 1] * cos, glyphs.size[firsts]
    texts, count = glyphs.text.tolist(), len(firsts)
    columns = (x0, level - ASCENT_EM * size, np.maximum(x0, x1), level + DESCENT_EM * size, size)
    words = list(
        map(
            Word,
            ["".join(texts[a:b]) for a, b in pairwise([*firsts.tolist(), len(texts)])],
            *(column.tolist() for column in columns),
            [0] * count,
            *(flag.tolist() for flag in (glyphs.bold[firsts], is_spaced[lasts], leaders[lasts] > 0)),
            range(count),
            glyphs.colour[firsts].tolist(),
            glyphs.painted[firsts].tolist(),
        )
    )
    word_of = np.cumsum(np.r_[0, ~goes_on])
    for k in np.flatnonzero(glyphs.doubt != "").tolist():
        words[word_of[k]].add_doubts(glyphs.doubt[k])
    for k in np.unique(word_of[1:][goes_on & (np.abs(gap) > UNEVEN_EM)]).tolist():
        if _DIGITS.issuperset(words[k].text):
            words[k].gaps_em = tuple(gap[firsts[k] : lasts[k]].round(3).tolist())
    return {
        angle: [words[k] for k in np.flatnonzero(angles == angle).tolist()] for angle in set(angles.tolist())
    }


def _is_letter_spaced(gap: Floats, is_unbroken: Mask) -> Mask:
    """Two or more even gaps in a row, each too narrow for a space, in a word with no closer pair."""
    is_near = is_unbroken & (gap < MAX_LETTER_SPACING_EM)
    spaced = np.zeros(len(gap), bool)
    if (is_near & (gap >= TOUCHING_EM)).any():
        for start, end in find_true_runs(is_near):
            if end - start > 1 and gap[start] >= TOUCHING_EM:
                spaced[start:end] = np.ptp(gap[start:end]) < 2 * UNEVEN_EM
    return spaced


def _count_after(flags: Mask, kept: np.ndarray) -> np.ndarray:
    """How many are flagged between each kept glyph and the next."""
    total = np.cumsum(flags)
    return np.asarray(np.diff(total[kept], append=total[-1]))


def _rotate_to_page(word: Word, angle_deg: float) -> Word:
    """A word of the level view, back on the page."""
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))

    def placed(x: float, y: float) -> Point:
        return x * cos + y * sin, y * cos - x * sin

    start, end = word.baseline
    word.slant, word.turn = (placed(*start), placed(*end)), round(angle_deg / 90) % 4
    corners = [placed(x, y) for x in (word.x0, word.x1) for y in (word.top, word.bottom)]
    word.move_to(boxes.bound_points(corners))
    return word


def step_between(first: Word, second: Word) -> tuple[float, float]:
    """From one word's end to another's start, in ems: ahead, and up. Infinite if they point other ways."""
    (_, (x0, y0)), ((x1, y1), _) = first.baseline, second.baseline
    angle, size = math.radians(first.angle_deg), max(first.size, second.size)
    if math.cos(angle - math.radians(second.angle_deg)) < 0.97:
        return math.inf, math.inf
    cos, sin = math.cos(angle) / size, math.sin(angle) / size
    return (x1 - x0) * cos - (y1 - y0) * sin, (x0 - x1) * sin + (y0 - y1) * cos


def phrases(words: Sequence[Word], max_gap_em: float = MAX_SPACE_EM) -> list[list[Word]]:
    """Group words that are drawn one after another along one line, at any angle."""
    runs: list[list[Word]] = []
    for word in sorted(words, key=lambda word: (word.painted, word.order)):
        gap, rise = step_between(runs[-1][-1], word) if runs else (math.inf, 0)
        if -MAX_KERN_EM < gap < max_gap_em and abs(rise) < (0.55 if gap < TOUCHING_EM else 0.2):
            runs[-1].append(word)
        else:
            runs.append([word])
    return runs


def spelled(phrase: Sequence[Word]) -> str:
    """Return a phrase's text, with a space wherever two words do not touch."""
    gaps = [step_between(a, b)[0] / (0.5 if a.spaced else 1) for a, b in pairwise(phrase)]
    return "".join(
        " " * (gap > TOUCHING_EM) + word.text for gap, word in zip([0.0, *gaps], phrase, strict=True)
    )
