"""Typewriter print, whose spaces are as wide as the gaps between the columns of other print."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.model import Word
from beltpipe.page.pixels.text_runs import TextRun

MIN_STEPS = 4
MIN_EVEN_SHARE = 0.87
SAME_PITCH = 0.14
SAME_PLACE_PITCHES = 0.35
SAME_LINE_EM = 0.3


def mark_typewriter_spaces(read: Sequence[tuple[Word, TextRun]]) -> None:
    """On a line of fixed pitch, a word is `spaced` if one character's room parts it from the next."""
    downward = sorted(read, key=lambda each: each[0].y)
    breaks = [
        k for k, ((a, _), (b, _)) in enumerate(pairwise(downward), 1) if b.y - a.y > SAME_LINE_EM * a.size
    ]
    for start, end in pairwise([0, *breaks, len(downward)]):
        if pitch := _measure_fixed_pitch(downward[start:end]):
            words = sorted((word for word, _ in downward[start:end]), key=lambda word: word.x0)
            for left, right in pairwise(words):
                room = (right.x - left.x) / pitch - (len(left.text) + len(right.text)) / 2
                left.spaced |= abs(room - 1) < SAME_PLACE_PITCHES


def _measure_fixed_pitch(line: Sequence[tuple[Word, TextRun]]) -> float | None:
    """Digits alone are evenly spaced in most fonts, so they prove nothing."""
    clear = [(word, run) for word, run in line if len(word.text) == len(run.letters) > 1]
    steps = [
        step for _, run in clear for step in np.diff([boxes.centre(each.box)[0] for each in run.letters])
    ]
    if len(steps) < MIN_STEPS or all(word.text.isdecimal() for word, _ in clear):
        return None
    usual = float(np.median(steps))
    return usual if np.mean(np.abs(np.array(steps) / usual - 1) < SAME_PITCH) >= MIN_EVEN_SHARE else None
