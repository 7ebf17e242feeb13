"""Justified text in a narrow cell, whose spaces may be as wide as the gaps between columns."""

from collections.abc import Sequence
from itertools import pairwise

from beltpipe.page.model import Word
from beltpipe.tables.text import lexicon

SAME_PLACE_EM = 0.08
SPACE_EM = 0.35
MAX_SPACE_EM = 0.6
LEADING_EM = (0.9, 1.6)

Run = Sequence[Word]


def mark_stretched_spaces(words: Sequence[Word]) -> None:
    """Mark the gaps of justified lines as spaces. The words are upright and in drawing order."""
    runs: list[list[Word]] = []
    for word in words:
        if runs and abs(word.y - runs[-1][-1].y) < SAME_PLACE_EM * word.size and word.x0 > runs[-1][-1].x0:
            runs[-1].append(word)
        else:
            runs.append([word])
    for upper, lower in reversed(list(pairwise(runs))):
        size = lower[0].size
        line = [word for word in upper if word.x0 > lower[0].x0 - SAME_PLACE_EM * size]
        is_next = LEADING_EM[0] < (lower[0].y - upper[0].y) / size < LEADING_EM[1]
        if is_next and len(line) > 1 and _is_stretched(line, lower[0]) and _wraps_into(line, lower):
            for word in line[:-1]:
                word.spaced = True


def _is_stretched(line: Run, following: Word) -> bool:
    """Tell whether the line has even gaps that together had no room for the following word."""
    gaps, size = [b.x0 - a.x1 for a, b in pairwise(line)], following.size
    return (
        abs(line[0].x0 - following.x0) < SAME_PLACE_EM * size
        and max(gaps) - min(gaps) < SAME_PLACE_EM * size
        and sum(gaps) < following.x1 - following.x0 + SPACE_EM * size * (len(gaps) + 1)
        and not any(word.leader or word.bold != following.bold for word in line)
    )


def _wraps_into(line: Run, lower: Run) -> bool:
    """Tell whether the words under the line are one phrase no wider than it, and all read as text."""
    size = lower[0].size
    under = [word for word in lower if word.x0 < line[-1].x1]
    is_phrase = all(a.spaced or b.x0 - a.x1 < MAX_SPACE_EM * size for a, b in pairwise(under))
    has_small_word = any(word.text[0].islower() for word in (*line[1:], *under))
    return (
        is_phrase
        and under[-1].x1 < line[-1].x1 + SAME_PLACE_EM * size
        and (has_small_word or len(line) > 2)
        and sum(lexicon.is_value(word.text) for word in line) < len(line) / 2
    )
