"""A page's words as a chart's text: each number whole, and the phrases they make."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from beltpipe.charts.axes.numbers import RAISE, is_number
from beltpipe.charts.model import Floats, Text
from beltpipe.page import boxes
from beltpipe.page.model import CAP_HEIGHT_EM, Word
from beltpipe.page.text.overprint import CROSSED
from beltpipe.page.text.words import phrases, spelled, step_between

# Between the groups of 10 000, and around the sign in 2 × 10³.
NUMBER_GAP_EM = 0.45
# Digits set closer than usual by this much are never one number.
OVERLAP_EM = 0.16
# An exponent stands this much higher than its base.
RAISED_EM = 0.2
MIN_FOREIGN_TEXTS = 2
_CYRILLIC = re.compile("[\u0400-\u04ff]{3}")
_LOOK_ALIKES = re.compile(r"(?=.*[A-Za-z])[\W\dABCEHKMOPTXaceopxykmnur]+")
_GROUPED = r"[-−]?(\d{1,6} 0\d\d|\d \d\d[05]|\d\d 500)"
_IN_PARTS = r"[-−]?[\d.,]+ [×·⋅](10.*)?|[-−]?[\d.,]*[×·⋅x] 10.+|[-−] [\d.,]+|[-−]?[\d.,]+ %|[-−]?\d+[.,] \d+"


def words_and_phrases(words: Sequence[Word]) -> tuple[list[Text], list[Text]]:
    """Their boxes run from the baseline to the top of a capital, which is what a label is centred by."""
    runs: list[list[Word]] = []
    for word in sorted(words, key=lambda w: (w.painted, w.order)):
        if runs and _are_one_number(runs[-1], [word]):
            runs[-1].append(word)
        else:
            runs.append([word])
    place = {word: k for k, word in enumerate(word for run in runs for word in run)}
    in_order = [replace(word, painted=run[0].painted, order=place[word]) for run in runs for word in run]
    return [_build_text(run) for run in runs], [_build_text(run) for run in phrases(in_order)]


def _are_one_number(left: Sequence[Word], right: Sequence[Word]) -> bool:
    gap, rise = step_between(left[-1], right[0])
    if not -OVERLAP_EM < gap < NUMBER_GAP_EM or abs(rise) > 3 * RAISED_EM:
        return False
    pair = " ".join("".join(word.text for word in run) for run in (left, right))
    is_power = left[-1].text.endswith("10") and rise > RAISED_EM and is_number(right[0].text)
    return is_power or bool(re.fullmatch(f"{_GROUPED}|{_IN_PARTS}", pair))


def _build_text(run: Sequence[Word]) -> Text:
    base = max(run, key=lambda word: round(word.size, 1))
    raised = [w for w in run[1:] if w is not base and step_between(base, w)[1] > RAISED_EM]
    text = spelled([replace(w, text=w.text.translate(RAISE)) if w in raised else w for w in run])
    angle, height = math.radians(base.angle_deg), CAP_HEIGHT_EM * base.size
    up = -math.sin(angle) * height, -math.cos(angle) * height
    feet = [point for word in run if word not in raised for point in word.baseline] + [run[-1].baseline[1]]
    bbox = boxes.bound_points([*feet, *((x + up[0], y + up[1]) for x, y in feet)])
    # On a chart, a line through a label is a curve or the grid.
    doubts = tuple(dict.fromkeys(doubt for word in run for doubt in word.doubts if doubt != CROSSED))
    return Text(text, bbox, base.angle_deg, base.ocr, base.colour, base.painted, height, doubts)


def doubt_look_alikes(texts: Sequence[Text]) -> list[Text]:
    """Among typed Cyrillic, doubt what OCR read wholly in the Latin letters that it gives for Cyrillic."""
    if sum(bool(_CYRILLIC.search(text.text)) for text in texts if not text.ocr) < MIN_FOREIGN_TEXTS:
        return list(texts)
    return [
        replace(text, doubts=(*text.doubts, "its letters may be Cyrillic ones that look like these"))
        if text.ocr and _LOOK_ALIKES.fullmatch(text.text)
        else text
        for text in texts
    ]


def midline(text: Text) -> Floats:
    """Seven points along the middle of a text, in reading order, at whatever angle it is set."""
    cos, sin = math.cos(math.radians(text.angle_deg)), math.sin(math.radians(text.angle_deg))
    width, height = boxes.size(text.bbox)
    side, along, across = (width, cos, sin) if abs(cos) > abs(sin) else (height, sin, cos)
    length = (side - text.line_height * abs(across)) / abs(along)
    return np.asarray(boxes.centre(text.bbox) + np.linspace(-0.5, 0.5, 7)[:, None] * length * (cos, -sin))


@lru_cache(maxsize=1024)
def outline_of(text: Text) -> shapely.Polygon:
    """The rectangle that a text fills, turned with it."""
    line = shapely.LineString(midline(text)[[0, -1]])
    is_slanted = min(text.angle_deg % 90, -text.angle_deg % 90) > 1 and line.length
    return line.buffer(text.line_height / 2, cap_style="flat") if is_slanted else shapely.box(*text.bbox)
