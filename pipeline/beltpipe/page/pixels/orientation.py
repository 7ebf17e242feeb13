"""Which way up a picture of print lies: the way in which most of its components look like characters."""

import numpy as np

from beltpipe.page.model import CAP_HEIGHT_EM
from beltpipe.page.pdf.glyph_bitmaps import load_reference_glyphs
from beltpipe.page.pixels.ink import SeparatedInk
from beltpipe.page.pixels.text_runs import TextRun

LETTER_PT = (3.5, 20.0)
MAX_ASPECT = 3
COMPONENTS_TRIED = 100
SMALL_LETTER_EM = 0.5
MIN_LEAD = 0.03  # an 8, a 6 or an n is as good upside down, and has no vote
MIN_VOTES = 5


def estimate_quarter_turns(source: SeparatedInk, zoom: float) -> int:
    """Anticlockwise, to set it upright. It is turned only if that has twice the votes."""
    short, long = np.sort(source.components[:, 2:] - source.components[:, :2], axis=1).T / zoom
    letters = np.flatnonzero((LETTER_PT[0] < long) & (long < LETTER_PT[1]) & (long < MAX_ASPECT * short))
    if len(letters) < MIN_VOTES:
        return 0
    inks = [
        TextRun(source, np.array([k])).ink() for k in letters[:: max(len(letters) // COMPONENTS_TRIED, 1)]
    ]
    scores = np.array([_best_similarity([np.rot90(ink, turns).copy() for ink in inks]) for turns in range(4)])
    votes = (scores - np.sort(scores, axis=0)[-2] > MIN_LEAD).sum(axis=1)
    return int(votes.argmax()) if votes.max() >= max(MIN_VOTES, 2 * votes[0]) else 0


def _best_similarity(inks: list[np.ndarray]) -> np.ndarray:
    """Of each to its nearest character, large or small."""
    rows = [
        load_reference_glyphs().similarity(inks, [(0, top)] * len(inks))
        for top in (CAP_HEIGHT_EM, SMALL_LETTER_EM)
    ]
    return np.asarray(np.max(rows, axis=(0, 2)))
