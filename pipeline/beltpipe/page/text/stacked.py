"""Numbers set over each other become one word: a fraction `1 1/2`, a size with its limits `12 +0.2 -0.1`."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import ASCENT_EM, CAP_HEIGHT_EM, DESCENT_EM, Word
from beltpipe.page.text.superscripts import RISE_EM, SCRIPT_SIZE, measure_rise_em

MAX_BAR_PT = 1.6
MAX_BAR_GAP_EM = 0.5
MAX_BAR_OVERHANG_EM = 0.6
MAX_WHOLE_GAP_EM = 0.6
BAR_HEIGHT_EM = 0.3
STAGGER_EM = (0.4, 0.95)
MAX_SLASH_EM = 3.0
LIMITS_PITCH_EM = (0.6, 1.4)
_LIMIT = re.compile(r"([-+−–±]?) ?\d+([.,]\d+)?")
_SLASHES = "/⁄∕"
_VULGAR = re.compile(r"(\d?)([¼-¾⅐-⅞])")
_TYPED = re.compile(r"(\d?)([⁰¹²³⁴-⁹]+[/⁄][₀-₉]+)")
_TERM = re.compile(r"[1-9]\d{0,2}")


def join_fractions(
    words: list[Word], marks: Sequence[Box], max_bar: float = MAX_BAR_PT
) -> tuple[list[Word], list[Box]]:
    """Join the parts of fractions among level words. Also return the marks that were their bars."""
    if not "".join([word.text for word in words]).isascii():
        for word in words:
            if not word.text.isascii():
                word.text = _TYPED.sub(_spell_fraction, _VULGAR.sub(_spell_fraction, word.text))
    gone: set[Word] = set()
    bars = []
    for parts, bar in (
        *_find_barred(words, [m for m in marks if m[3] - m[1] <= max_bar < m[2] - m[0]]),
        *_find_slashed(words),
        *_find_staggered(words, marks),
    ):
        if gone.isdisjoint(parts):
            gone.update(_merge(parts, bar, words))
            bars += [bar] if bar else []
    return [word for word in words if word not in gone], bars


def join_limits(words: list[Word]) -> list[Word]:
    """Write stacked limits, or a raised one that can be no exponent, into the level word before them."""
    parts = {b: [a, b] for a, b in pairwise(words) if a.spaced and a.text in "-+−–"}
    limits = [parts.get(w, [w]) for w in words if w in parts or w.text == "0" or w.text[:1] in "-+−–±"]
    limits = [own for own in limits if _LIMIT.fullmatch(_spell(own))]
    starts = boxes.as_rows((w.x0 - w.size, w.top, w.x0, w.bottom) for w, *_ in limits)
    near = defaultdict(list)
    for limit, host in zip(*boxes.find_overlaps(starts, boxes.as_rows(w.box for w in words)), strict=True):
        first, word = limits[limit][0], words[host]
        is_after = -0.2 < (first.x0 - word.x1) / word.size < MAX_WHOLE_GAP_EM
        if is_after and word.text[-1:].isalnum() and any(map(str.isdigit, word.text)):
            near[word].append(limits[limit])
    gone: set[Word] = set()
    for host, own in near.items():
        own.sort(key=lambda limit: limit[0].y)
        if host not in gone and _are_limits_of(host, own):
            host.text = " ".join([host.text, *map(_spell, own)])
            host.move_to((host.x0, host.top, max(limit[-1].x1 for limit in own), host.bottom))
            host.add_doubts(*(doubt for limit in own for word in limit for doubt in word.doubts))
            host.spaced, host.gaps_em = False, ()
            gone.update(word for limit in own for word in limit)
    return [word for word in words if word not in gone]


def _spell(limit: list[Word]) -> str:
    return "".join(word.text for word in limit)


def _are_limits_of(host: Word, limits: list[list[Word]]) -> bool:
    upper, lower = limits[0][0], limits[-1][0]
    if len(limits) == 1:
        is_raised = upper.size < SCRIPT_SIZE[1] * host.size and measure_rise_em(host, upper) > RISE_EM[0]
        return is_raised and bool(re.search("[+±.,]", _spell(limits[0])))
    is_stacked = (
        len(limits) == 2 and LIMITS_PITCH_EM[0] < (lower.y - upper.y) / upper.size < LIMITS_PITCH_EM[1]
    )
    # Numbers of the host's own size may be the next column's, of which one would be level with it.
    is_set_off = (
        upper.size < SCRIPT_SIZE[1] * host.size or min(host.y - upper.y, lower.y - host.y) > 0.3 * host.size
    )
    return is_stacked and is_set_off


def _spell_fraction(found: re.Match[str]) -> str:
    return found[1] + " " * len(found[1]) + unicodedata.normalize("NFKC", found[2]).replace("⁄", "/")


def _is_proper(upper: str, lower: str) -> bool:
    return bool(_TERM.fullmatch(upper) and _TERM.fullmatch(lower)) and int(upper) < int(lower)


def _find_barred(words: list[Word], bars: Sequence[Box]) -> Iterator[tuple[list[Word], Box]]:
    """Two small whole numbers, close above and below a bar of their own width."""
    terms = [word for word in words if len(word.text) <= 3 and word.text.isdecimal()] if bars else []
    reach = boxes.as_rows(boxes.grow(word.box, MAX_BAR_GAP_EM * word.size) for word in terms)
    which, near = boxes.find_overlaps(boxes.as_rows(bars), reach)
    for k in np.unique(which).tolist():
        x, y = boxes.centre(bars[k])
        centred = [terms[n] for n in near[which == k] if abs(terms[n].x - x) < 0.25 * terms[n].size]
        if len(centred) != 2:
            continue
        upper, lower = sorted(centred, key=lambda word: word.y)
        gaps = y - upper.baseline[0][1], lower.baseline[0][1] - CAP_HEIGHT_EM * lower.size - y
        overhang = (bars[k][2] - bars[k][0] - (lower.x1 - lower.x0)) / 2 / lower.size
        is_close = all(-0.1 < gap / lower.size < MAX_BAR_GAP_EM for gap in gaps)
        if is_close and -0.2 < overhang < MAX_BAR_OVERHANG_EM and _is_proper(upper.text, lower.text):
            yield [upper, lower], bars[k]


def _find_slashed(words: list[Word]) -> Iterator[tuple[list[Word], None]]:
    """A raised number, a slash, and a number of the same size that is not raised."""
    for k, word in enumerate(words):
        if k and word.text[:1] in _SLASHES:
            parts = words[k - 1 : k + (1 if word.text[1:] else 2)]
            upper, lower = parts[0], parts[-1]
            touch = all(abs(b.x0 - a.x1) < 0.5 * word.size for a, b in pairwise(parts))
            is_set_so = (
                abs(upper.size - lower.size) < 0.1 * lower.size and measure_rise_em(lower, upper) > RISE_EM[0]
            )
            if touch and is_set_so and _is_proper(upper.text, lower.text.lstrip(_SLASHES)):
                yield parts, None


def _find_staggered(words: list[Word], marks: Sequence[Box]) -> Iterator[tuple[list[Word], Box | None]]:
    """Find fractions with a drawn slash: the numbers stand corner to corner, closer than two lines do."""
    for upper, lower in pairwise(words):
        size = lower.size
        if not STAGGER_EM[0] < (lower.y - upper.y) / size < STAGGER_EM[1]:
            continue
        touch = -0.2 < (lower.x0 - upper.x1) / size < 0.4
        if touch and abs(upper.size - size) < 0.1 * size and _is_proper(upper.text, lower.text):
            around = (mark for mark in marks if boxes.holds(mark, (lower.x0, (upper.y + lower.y) / 2)))
            yield [upper, lower], next((m for m in around if max(boxes.size(m)) < MAX_SLASH_EM * size), None)


def _merge(parts: list[Word], bar: Box | None, words: list[Word]) -> list[Word]:
    """Writes the fraction into the whole number before it, or its own first part. Gives the rest."""
    upper, lower = parts[0], parts[-1]
    text = f"{upper.text}/{lower.text.lstrip(_SLASHES)}"
    x0, top, x1, bottom = boxes.union(word.box for word in parts)
    wholes = [
        word
        for word in words
        if -0.2 < (x0 - word.x1) / word.size < MAX_WHOLE_GAP_EM
        and top < word.y < bottom
        and word not in parts
    ]
    host = next((word for word in wholes if word.text[-1:].isdecimal()), upper)
    if host is upper:
        level = [w.size for w in words if top < w.y < bottom and SCRIPT_SIZE[1] * w.size > upper.size]
        host.size = min(level, default=upper.size)
        baseline = boxes.centre(bar)[1] + BAR_HEIGHT_EM * host.size if bar else lower.baseline[0][1]
        host.move_to((x0, baseline - ASCENT_EM * host.size, x1, baseline + DESCENT_EM * host.size))
    host.text = text if host is upper else f"{host.text} {text}"
    host.move_to((host.x0, host.top, x1, host.bottom))
    host.spaced, host.gaps_em = lower.spaced, ()
    host.add_doubts(*(doubt for word in parts for doubt in word.doubts))
    return [word for word in parts if word is not host]
