"""OCR drops spaces and makes them up, so where a run of print parts into words is taken from its ink."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from beltpipe.page.pixels.shape_check import CheckedText, check_against_shapes
from beltpipe.page.pixels.text_runs import MIN_LETTER, TextRun
from beltpipe.page.text.glyphs import Places

# In heights of a capital.
MIN_SPACE = 0.2
PLAIN_SPACE = 0.36
MAX_SUBSCRIPT_GAP = 0.45
SUBSCRIPT_DROPS = (0.3, 0.15)  # of its top and of its bottom

Reading = tuple[str, float]  # and its confidence


class ReadWord(NamedTuple):
    """A word."""

    proof: CheckedText
    run: TextRun
    line: TextRun  # the whole run that it is a part of


def split_at_spaces(run: TextRun, text: str) -> list[tuple[str, TextRun]]:
    """The text is parted at the run's widest gaps, if they can be its spaces."""
    texts, capital = text.split(), run.line[1]
    widest = np.argsort(-run.gaps)[: len(texts) - 1]
    parts = list(zip(texts, run.parted(widest), strict=False))
    fits = all(0.25 * (len(own) - 1) < part.width / capital < 1.5 * len(own) + 0.5 for own, part in parts)
    is_spaced = len(parts) == len(texts) and (run.gaps[widest] > MIN_SPACE * capital).all()
    return parts if fits and is_spaced else [(text, run)]


def restore_spaces(
    parts: list[ReadWord], recognise: Callable[[Sequence[TextRun]], list[Reading]]
) -> list[ReadWord]:
    """A word with a gap in it is read again in pieces, to find between which letters the space is."""
    again = {
        k: run.parted(gaps)
        for k, (proof, run, _) in enumerate(parts)
        if any(map(str.isalpha, proof.text)) and len(gaps := _plain_spaces(run)) > proof.text.count(" ")
    }
    readings = iter(recognise([piece for pieces in again.values() for piece in pieces]))
    spaced = []
    for k, (proof, run, line) in enumerate(parts):
        lengths = [len(next(readings)[0].replace(" ", "")) for _ in again.get(k, [])]
        text = proof.text.replace(" ", "")
        if not lengths or not all(lengths) or sum(lengths) != len(text):
            spaced.append(ReadWord(proof, run, line))
            continue
        for piece, (start, end) in zip(again[k], pairwise(accumulate(lengths, initial=0)), strict=True):
            own = check_against_shapes(text[start:end], piece)
            spaced.append(ReadWord(own._replace(doubt=own.doubt or proof.doubt), piece, line))
    return spaced


def _plain_spaces(run: TextRun) -> Places:
    """The gaps that stand out, but not those beside a dot or a dash."""
    if len(run.gaps) < 2:
        return np.empty(0, np.intp)
    capital, usual = run.line[1], float(np.sort(run.gaps)[(len(run.gaps) - 1) // 2])
    is_small = (run.components[:, 3] - run.components[:, 1]) < MIN_LETTER * capital
    is_wide = run.gaps > max(PLAIN_SPACE * capital, usual + MIN_SPACE * capital)
    return np.flatnonzero(is_wide & ~is_small[:-1] & ~is_small[1:])


def join_subscripts(parts: list[ReadWord]) -> list[ReadWord]:
    """The step down to a subscript is no space."""
    joined: list[ReadWord] = []
    for part in parts:
        if joined and _is_subscript(joined[-1], part):
            before, host, line = joined.pop()
            proof = CheckedText(before.text + part.proof.text, before.doubt or part.proof.doubt)
            part = ReadWord(proof, TextRun(host.source, np.r_[host.members, part.run.members]), line)
        joined.append(part)
    return joined


def _is_subscript(host: ReadWord, part: ReadWord) -> bool:
    if host.line is not part.line or not host.proof.text.isalpha() or len(host.proof.text) > 1:
        return False
    _, top, x1, bottom = host.run.box
    gap, *drops = (np.array(part.run.box)[[0, 1, 3]] - (x1, top, bottom)) / (bottom - top)
    return bool(part.proof.text and gap < MAX_SUBSCRIPT_GAP and (np.array(drops) > SUBSCRIPT_DROPS).all())
