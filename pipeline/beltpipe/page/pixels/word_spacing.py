"""Splitting a run of print into words. OCR drops spaces and makes them up, so the gaps in the ink decide."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from beltpipe.page.ocr import Recognition
from beltpipe.page.pixels.foreign_script import is_wide
from beltpipe.page.pixels.shape_check import CheckedText
from beltpipe.page.pixels.text_runs import MIN_LETTER, TextRun
from beltpipe.page.text.glyphs import Mask

# In heights of a capital.
MIN_SPACE = 0.2
PLAIN_SPACE = 0.36
NUMBER_SPACE = 0.55  # a 1 has much room round it
PLACE_SLACK = 0.25  # in OCR's place for a character


class ReadWord(NamedTuple):
    checked: CheckedText
    run: TextRun
    line: TextRun  # the whole run that it is a part of
    confidence: float = 1.0  # of its least sure character


def split_at_spaces(run: TextRun, read: Recognition) -> list[tuple[Recognition, TextRun]]:
    """Cut a run and its reading where OCR saw a space and the ink has a gap, and at every plain gap."""
    capital, gaps = run.line[1], run.gaps
    middles = run.components[1:, 0] - gaps / 2
    if read.places:
        xs = run.box[0] - 1 + np.array(read.places) * (run.width + 2)
    else:  # a text layer's spaces are taken to be the widest gaps
        spaces = [k for k, char in enumerate(read.text) if char == " "][: len(gaps)]
        widest = np.sort(middles[np.argsort(-gaps)[: len(spaces)]])
        xs = np.interp(
            range(len(read.text)), [-1, *spaces, len(read.text)], [run.box[0], *widest, run.box[2]]
        )
    starts = {}  # by each gap that is cut, the place in the text of what follows it
    for gap in np.flatnonzero(_find_plain_spaces(run)).tolist() if read.places or not read.text else ():
        start = int(np.searchsorted(xs, middles[gap]))
        pair = read.text[max(start - 1, 0) : start + 1]
        # Scripts of wide characters have no spaces.
        if not pair or (
            gaps[gap] > NUMBER_SPACE * capital if pair.isdigit() else not all(map(is_wide, pair))
        ):
            starts[gap] = start
    for space in re.finditer(" +", read.text):
        low, high = xs[space.start() - 1] - PLACE_SLACK * capital, xs[space.end()] + PLACE_SLACK * capital
        near = gaps * ((low < middles) & (middles < high))
        if near.max(initial=0) > MIN_SPACE * capital:
            starts[int(near.argmax())] = space.end()
    edges = np.maximum.accumulate([0, *(starts[gap] for gap in sorted(starts)), len(read.text)]).tolist()
    return [
        (Recognition(read.text[start:end], read.confidences[start:end]), piece)
        for (start, end), piece in zip(
            pairwise(edges), run.split(np.array(list(starts), np.intp)), strict=True
        )
    ]


def _find_plain_spaces(run: TextRun) -> Mask:
    """Flag the gaps that stand out, but not those beside a dot or a dash."""
    if len(run.gaps) < 2:
        return np.zeros(len(run.gaps), bool)
    capital, usual = run.line[1], float(np.sort(run.gaps)[(len(run.gaps) - 1) // 2])
    is_small = (run.components[:, 3] - run.components[:, 1]) < MIN_LETTER * capital
    return (
        (run.gaps > max(PLAIN_SPACE * capital, usual + MIN_SPACE * capital)) & ~is_small[:-1] & ~is_small[1:]
    )
