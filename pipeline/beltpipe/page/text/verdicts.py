"""Whether a glyph is the character that is claimed for it, given how like each character it looks."""

import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from beltpipe.page.model import UNKNOWN

# From 12,000 glyphs of 85 public documents: a figure is seldom below MATCH, and another figure never above.
MATCH = 0.86
CLOSE_MATCH = 0.93
RESEMBLANCE = 0.7
NO_RESEMBLANCE = 0.15
# How far another character may lead before the claim falls, and must lead the next to take its place.
MAX_LEAD = 0.12
MAX_LEAD_AMONG_FIGURES = 0.04
MIN_LEAD = 0.03
MAX_SMALL_LETTER_EM = 0.6

TWINS = {"0": "O", "1": "lI|]"}
SMALL_CAPITALS = frozenset("cosuvwxz")  # only their height tells their case
_DASHES = "-‐‑‒–—―−"
# No shape tells these apart in every font.
_ALIKE = (
    _DASHES + "_~",
    "Il|![]",
    "0O",
    "oO°º○❍",
    "·•●∙⋅■▪.",
    "'’‘′`´",
    '"”“″',
    "Øø∅⌀",
    "∆Δ",
    "/⁄∕",
    "1Il]",
    "×x✕",
)


class Verdict(NamedTuple):
    text: str
    doubt: str = ""
    is_mended: bool = False
    figure_lead: float = 0.0  # for one of `TWINS`: how much more it looks like the figure than the letters


def judge(claim: str, likeness: Mapping[str, float], top_em: float, *, is_trusted: bool) -> Verdict:
    """`is_trusted` says that the font's other claims hold, so that an odd letter is only an odd design."""
    best = max(likeness, key=likeness.__getitem__)
    if best.lower() in SMALL_CAPITALS:
        likeness = {**likeness, best.swapcase(): likeness[best]}
        best = best.lower() if top_em < MAX_SMALL_LETTER_EM else best.upper()
    verdict = _verdict(claim, best, likeness, is_trusted=is_trusted)
    for figure, letters in TWINS.items():
        if verdict.text in (figure, *letters):
            return verdict._replace(figure_lead=likeness[figure] - max(likeness[each] for each in letters))
    return verdict


def _verdict(claim: str, best: str, likeness: Mapping[str, float], *, is_trusted: bool) -> Verdict:
    own = max((likeness.get(char, -1.0) for char in _kin(claim)), default=-1.0)
    is_known = any(char in likeness for char in _kin(claim))
    lead = MAX_LEAD_AMONG_FIGURES if claim.isdigit() and best.isdigit() else MAX_LEAD
    if is_known and (own >= likeness[best] - lead or (own >= MATCH and lead == MAX_LEAD)):
        return Verdict(claim)
    rival = max(score for char, score in likeness.items() if not _are_alike(char, best))
    is_clear = likeness[best] >= MATCH and likeness[best] - rival >= MIN_LEAD
    shown = "−" if best in _DASHES[1:] else best
    if is_trusted and claim != UNKNOWN and _may_stand(claim, best, likeness[best], is_known=is_known):
        return Verdict(claim)
    if is_clear:
        return Verdict(shown, is_mended=True)
    looks = f"looks most like “{shown}”" if likeness[best] >= RESEMBLANCE else "looks like no known character"
    if claim == UNKNOWN or not is_trusted:
        text = shown if likeness[best] >= RESEMBLANCE else UNKNOWN
        return Verdict(text, f"Its font does not say what one of its signs is, and that {looks}.", True)
    if claim.isdigit() or (best.isdigit() and likeness[best] >= RESEMBLANCE + 0.1) or own < NO_RESEMBLANCE:
        return Verdict(claim, f"Its font says “{claim}” for a sign that {looks}.")
    return Verdict(claim)


def _may_stand(claim: str, best: str, score: float, *, is_known: bool) -> bool:
    if is_known:
        return claim.isalpha() and best.isalpha() and best.isascii()
    # With no specimen of the claim, only a close match to something of another nature counts against it.
    is_other_script = claim.isalpha() and not unicodedata.name(claim[0], "").startswith(
        ("LATIN", "HALFWIDTH")
    )
    return is_other_script or best.isalpha() or score < CLOSE_MATCH


def _kin(claim: str) -> set[str]:
    if len(claim) != 1:
        return set()
    kin = {claim, claim.swapcase(), *(char for alike in _ALIKE if claim in alike for char in alike)}
    if unicodedata.decomposition(claim).startswith(("<wide>", "<compat>", "<font>")):
        kin.add(unicodedata.normalize("NFKC", claim))
    return kin | {"µ"} if claim == "μ" else kin


def _are_alike(first: str, second: str) -> bool:
    return first in _kin(second)
