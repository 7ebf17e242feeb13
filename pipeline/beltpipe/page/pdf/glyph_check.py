"""Checking a font's character map: each glyph is compared with the reference glyphs, once in a document."""

from collections import Counter, defaultdict

import numpy as np
import pypdfium2 as pdfium

from beltpipe.page import boxes
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.model import CAP_HEIGHT_EM, UNKNOWN
from beltpipe.page.pdf.canvas import switched
from beltpipe.page.pdf.characters import Characters, FontGlyph
from beltpipe.page.pdf.glyph_bitmaps import GlyphBitmap, load_reference_glyphs, render_glyph
from beltpipe.page.pdf.objects import PageObjects
from beltpipe.page.text.glyph_verdicts import HOMOGLYPHS, GlyphVerdict, judge_glyph
from beltpipe.page.text.glyphs import Glyphs, Mask
from beltpipe.page.text.homoglyphs import resolve_homoglyphs

# Tall letters reach this high, in any font whose stated size is true. Bitmap fonts state any size.
PLAUSIBLE_TOP_EM = (0.3, 1.3)
MIN_FALSE_LETTERS = 3
MAX_USES_TRIED = 4

VerdictPair = tuple[GlyphVerdict, GlyphVerdict]  # if its font's other claims hold, and if they do not


class GlyphChecker:
    """Checks the glyphs of one document's pages, and remembers its verdicts."""

    def __init__(self) -> None:
        self._verdicts: dict[FontGlyph, VerdictPair] = {}

    def mend(self, page: pdfium.PdfPage, objects: PageObjects, found: Characters, is_whole: Mask) -> None:
        """Give a page's glyphs their true text and size, or a doubt. All text must be switched off."""
        font_glyphs, glyphs = found.font_glyphs, found.glyphs
        ems = _estimate_true_ems(font_glyphs)
        if ems:
            glyphs.size *= np.array([ems.get(each.font, 1) for each in font_glyphs])[found.font_glyph]
        self._check_new_glyphs(page, objects, found, is_whole, ems)
        verdicts = [self._verdicts.get(each) for each in font_glyphs]
        false = Counter(
            each.font
            for each, own in zip(font_glyphs, verdicts, strict=True)
            if own and _is_false(each, own[1])
        )
        by_font: dict[str, dict[int, GlyphVerdict]] = defaultdict(dict)
        for k, (each, own) in enumerate(zip(font_glyphs, verdicts, strict=True)):
            is_trusted = each.is_mapped and false[each.font] < MIN_FALSE_LETTERS
            verdict = by_font[each.font][k] = own[not is_trusted] if own else _accept_claim(each)
            if verdict.is_mended or verdict.doubt:
                uses = found.font_glyph == k
                glyphs.text[uses], glyphs.doubt[uses] = verdict.text, verdict.doubt
        for font in by_font.values():
            if any(verdict.is_mended for verdict in font.values()):
                resolve_homoglyphs(glyphs, found.font_glyph, font)
        # A font without a name is known only by its address, which the next page may give to another.
        for each in font_glyphs:
            if each.font.startswith("#"):
                self._verdicts.pop(each, None)

    def _check_new_glyphs(
        self,
        page: pdfium.PdfPage,
        objects: PageObjects,
        found: Characters,
        is_whole: Mask,
        ems: dict[str, float],
    ) -> None:
        """Render each glyph that has no verdict yet, where it has the most room, and judge it."""
        new = [
            k
            for k, s in enumerate(found.font_glyphs)
            if s not in self._verdicts and s.claim.strip() and s.ink_em
        ]
        if not new:
            return
        texts = {drawn.order: drawn for drawn in objects.texts}
        glyphs = found.glyphs
        gaps = np.r_[np.inf, _measure_gaps(glyphs), np.inf]
        roomiest = np.argsort(-np.minimum(gaps[:-1], gaps[1:]), kind="stable")
        roomiest = roomiest[is_whole[roomiest]]
        sort_of = found.font_glyph[roomiest]
        bitmaps = {}
        with switched(objects.paths + objects.pictures, on=False):
            for k in new:
                for place in roomiest[sort_of == k][:MAX_USES_TRIED].tolist():
                    text = texts[glyphs.painted[place]]
                    if boxes.encloses(boxes.grow(objects.clip_of(text), 0.2), glyphs.ink[place].tolist()):
                        ink, heights = render_glyph(
                            page, text, found, place, ems.get(found.font_glyphs[k].font, 1)
                        )
                        if ink.size:
                            bitmaps[found.font_glyphs[k]] = ink, heights
                        break
        if bitmaps:
            self._judge(bitmaps)

    def _judge(self, bitmaps: dict[FontGlyph, GlyphBitmap]) -> None:
        known = load_reference_glyphs()
        rows = known.similarity(*zip(*bitmaps.values(), strict=True))
        for (each, (_, (_, top_em))), scores in zip(bitmaps.items(), rows, strict=True):
            if known.chars[scores.argmax()] == each.claim and each.claim not in HOMOGLYPHS:
                self._verdicts[each] = GlyphVerdict(each.claim), GlyphVerdict(each.claim)
                continue
            similarity = dict(zip(known.chars, scores.tolist(), strict=True))
            trusting, wary = (
                judge_glyph(each.claim, similarity, top_em, is_trusted=flag) for flag in (True, False)
            )
            self._verdicts[each] = trusting, wary


def _is_false(font_glyph: FontGlyph, wary: GlyphVerdict) -> bool:
    return wary.is_mended and not wary.doubt and wary.text.isalpha() and font_glyph.claim.isascii()


def _accept_claim(font_glyph: FontGlyph) -> GlyphVerdict:
    is_named = font_glyph.claim != UNKNOWN
    return GlyphVerdict(
        font_glyph.claim,
        "" if is_named else TextDoubt.FONT.saying("Its font does not say what one of its signs is."),
    )


def _measure_gaps(glyphs: Glyphs) -> np.ndarray:
    before, after = glyphs.ink[:-1], glyphs.ink[1:]
    gaps = np.maximum(after[:, :2] - before[:, 2:], before[:, :2] - after[:, 2:]).max(axis=1)
    return np.where((glyphs.text[:-1] == " ") | (glyphs.text[1:] == " "), np.inf, gaps)


def _estimate_true_ems(font_glyphs: list[FontGlyph]) -> dict[str, float]:
    """Return the true em of each font whose stated size is implausible, as a share of that size."""
    tops = defaultdict(list)
    for each in font_glyphs:
        if each.ink_em and each.claim != " ":
            tops[each.font].append(abs(each.ink_em[3]))
    low, high = PLAUSIBLE_TOP_EM
    tall = {font: sorted(own)[len(own) * 3 // 4] for font, own in tops.items()}
    # A font of a dot or a dash alone is low by nature.
    return {
        f: top / CAP_HEIGHT_EM
        for f, top in tall.items()
        if top > high or (0 < top < low and len(tops[f]) > 2)
    }
