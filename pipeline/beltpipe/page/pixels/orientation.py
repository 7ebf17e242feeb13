"""Detecting a scan's orientation: the turn at which most components match a reference glyph."""

import numpy as np

from beltpipe.page.model import CAP_HEIGHT_EM
from beltpipe.page.pdf.glyph_bitmaps import load_reference_glyphs
from beltpipe.page.pixels.ink import SeparatedInk
from beltpipe.page.pixels.text_runs import TextRun, estimate_squeeze

LETTER_PT = (3.5, 20.0)
MAX_ASPECT = 3
COMPONENTS_TRIED = 100
SMALL_LETTER_EM = 0.5
MIN_LEAD = 0.03  # an 8, a 6 or an n is as good upside down, and has no vote
MIN_VOTES = 5
MAX_SQUEEZE_TO_VOTE = 1.7


def estimate_quarter_turns(source: SeparatedInk, zoom: float) -> int:
    """Return the quarter turns anticlockwise that set it upright. A turn needs twice the votes of none."""
    short, long = np.sort(source.components[:, 2:] - source.components[:, :2], axis=1).T / zoom
    letters = np.flatnonzero((LETTER_PT[0] < long) & (long < LETTER_PT[1]) & (long < MAX_ASPECT * short))
    # Squeezed letters match nothing well, but they do stand upright.
    if len(letters) < MIN_VOTES or estimate_squeeze(source, zoom) > MAX_SQUEEZE_TO_VOTE:
        return 0
    inks = [
        TextRun(source, np.array([k])).ink() for k in letters[:: max(len(letters) // COMPONENTS_TRIED, 1)]
    ]
    scores = np.array([_match_best([np.rot90(ink, turns).copy() for ink in inks]) for turns in range(4)])
    votes = (scores - np.sort(scores, axis=0)[-2] > MIN_LEAD).sum(axis=1)
    return int(votes.argmax()) if votes.max() >= max(MIN_VOTES, 2 * votes[0]) else 0


def _match_best(inks: list[np.ndarray]) -> np.ndarray:
    """Return each bitmap's similarity to its nearest character, large or small."""
    rows = [
        load_reference_glyphs().similarity(inks, [(0, top)] * len(inks))
        for top in (CAP_HEIGHT_EM, SMALL_LETTER_EM)
    ]
    return np.asarray(np.max(rows, axis=(0, 2)))
