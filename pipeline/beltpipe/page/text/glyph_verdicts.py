"""Whether a glyph is the character that is claimed for it, given how like each character it looks."""

import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from beltpipe.page.doubts import TextDoubt
from beltpipe.page.model import UNKNOWN

# From 12,000 glyphs of 85 public documents: a digit is seldom below MATCH, and another digit never above.
MATCH = 0.86
CLOSE_MATCH = 0.93
RESEMBLANCE = 0.7
NO_RESEMBLANCE = 0.15
# How far another character may lead before the claim falls, and must lead the next to take its place.
MAX_LEAD = 0.12
MAX_LEAD_AMONG_DIGITS = 0.04
MIN_LEAD = 0.03
MAX_SMALL_LETTER_EM = 0.6

HOMOGLYPHS = {"0": "O", "1": "lI|]"}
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


class GlyphVerdict(NamedTuple):
    text: str
    doubt: str = ""
    is_mended: bool = False
    digit_lead: float = 0.0  # for one of `HOMOGLYPHS`: how much more it looks like the digit than the letters


def judge_glyph(
    claim: str, similarity: Mapping[str, float], top_em: float, *, is_trusted: bool
) -> GlyphVerdict:
    """`is_trusted` says that the font's other claims hold, so that an odd letter is only an odd design."""
    best = max(similarity, key=similarity.__getitem__)
    if best.lower() in SMALL_CAPITALS:
        similarity = {**similarity, best.swapcase(): similarity[best]}
        best = best.lower() if top_em < MAX_SMALL_LETTER_EM else best.upper()
    verdict = _decide(claim, best, similarity, is_trusted=is_trusted)
    for digit, letters in HOMOGLYPHS.items():
        if verdict.text in (digit, *letters):
            return verdict._replace(digit_lead=similarity[digit] - max(similarity[each] for each in letters))
    return verdict


def _decide(claim: str, best: str, similarity: Mapping[str, float], *, is_trusted: bool) -> GlyphVerdict:
    own = max((similarity.get(char, -1.0) for char in _list_look_alikes(claim)), default=-1.0)
    is_known = any(char in similarity for char in _list_look_alikes(claim))
    lead = MAX_LEAD_AMONG_DIGITS if claim.isdigit() and best.isdigit() else MAX_LEAD
    if is_known and (own >= similarity[best] - lead or (own >= MATCH and lead == MAX_LEAD)):
        return GlyphVerdict(claim)
    rival = max(score for char, score in similarity.items() if not _are_alike(char, best))
    is_clear = similarity[best] >= MATCH and similarity[best] - rival >= MIN_LEAD
    shown = "−" if best in _DASHES[1:] else best
    if is_trusted and claim != UNKNOWN and _may_claim_stand(claim, best, similarity[best], is_known=is_known):
        return GlyphVerdict(claim)
    if is_clear:
        return GlyphVerdict(shown, is_mended=True)
    looks = (
        f"looks most like “{shown}”" if similarity[best] >= RESEMBLANCE else "looks like no known character"
    )
    if claim == UNKNOWN or not is_trusted:
        text = shown if similarity[best] >= RESEMBLANCE else UNKNOWN
        return GlyphVerdict(
            text,
            TextDoubt.FONT.saying(f"Its font does not say what one of its signs is, and that {looks}."),
            True,
        )
    if claim.isdigit() or (best.isdigit() and similarity[best] >= RESEMBLANCE + 0.1) or own < NO_RESEMBLANCE:
        return GlyphVerdict(claim, TextDoubt.FONT.saying(f"Its font says “{claim}” for a sign that {looks}."))
    return GlyphVerdict(claim)


def _may_claim_stand(claim: str, best: str, score: float, *, is_known: bool) -> bool:
    if is_known:
        return claim.isalpha() and best.isalpha() and best.isascii()
    # With no reference glyph of the claim, only a close match to another kind of sign counts against it.
    is_other_script = claim.isalpha() and not unicodedata.name(claim[0], "").startswith(
        ("LATIN", "HALFWIDTH")
    )
    return is_other_script or best.isalpha() or score < CLOSE_MATCH


def _list_look_alikes(claim: str) -> set[str]:
    if len(claim) != 1:
        return set()
    kin = {claim, claim.swapcase(), *(char for alike in _ALIKE if claim in alike for char in alike)}
    if unicodedata.decomposition(claim).startswith(("<wide>", "<compat>", "<font>")):
        kin.add(unicodedata.normalize("NFKC", claim))
    return kin | {"µ"} if claim == "μ" else kin


def _are_alike(first: str, second: str) -> bool:
    return first in _list_look_alikes(second)
