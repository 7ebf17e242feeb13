"""Telling homoglyphs apart (1, l and I; 0 and O) by their neighbours, where a font does not name them."""

import numpy as np

from beltpipe.page.doubts import TextDoubt
from beltpipe.page.text.glyph_verdicts import HOMOGLYPHS, MAX_LEAD, MIN_LEAD, GlyphVerdict
from beltpipe.page.text.glyphs import TOUCHING_EM, Glyphs, Places


def resolve_homoglyphs(glyphs: Glyphs, font_glyph: Places, font: dict[int, GlyphVerdict]) -> None:
    """`font` has the verdict on each glyph of one font, which has only one glyph for a digit."""
    is_joined = np.abs(glyphs.steps()[0]) < TOUCHING_EM
    unsettled = "".join([*HOMOGLYPHS, *HOMOGLYPHS.values()])
    for digit, letters in HOMOGLYPHS.items():
        before = np.r_[[""], np.where(is_joined, glyphs.text[:-1], "")]
        after = np.r_[np.where(is_joined, glyphs.text[1:], ""), [""]]
        twins = {k: verdict for k, verdict in font.items() if verdict.text in (digit, *letters)}
        best_lead = max((verdict.digit_lead for verdict in twins.values()), default=0)
        for k, verdict in twins.items():
            if not verdict.is_mended:
                continue
            uses = np.flatnonzero(font_glyph == k)
            company = (*before[uses], *after[uses])
            votes = sum(each.isdigit() - each.isalpha() for each in company if each not in unsettled)
            is_free = verdict.digit_lead > max(best_lead - MIN_LEAD, -MAX_LEAD)
            if verdict.digit_lead > MAX_LEAD or (is_free and (votes or verdict.digit_lead) > 0):
                glyphs.text[uses] = digit
            elif digit == "0":
                glyphs.text[uses] = "O"
            elif verdict.text != "]":
                small = sum(map(_vote_for_small, before[uses], after[uses]))
                glyphs.text[uses] = "l" if small > 0 or (not small and verdict.text == "l") else "I"
            is_toss_up = is_free and not votes and abs(verdict.digit_lead) < MIN_LEAD
            if is_toss_up or (votes > 0 and best_lead < MIN_LEAD and glyphs.text[uses[0]] != digit):
                glyphs.doubt[uses] = TextDoubt.FONT.saying(
                    f"Its font does not say whether a sign is “{digit}” or “{letters[0]}”."
                )
        unsettled = unsettled.replace(digit, "").replace(letters, "")


def _vote_for_small(before: str, after: str) -> int:
    """For an l, or for an I."""
    before, after = (text.strip("lI") for text in (before, after))
    if before.islower() or (before.isalpha() and after.islower()):
        return 1
    return -(before.isupper() or after.isupper())
