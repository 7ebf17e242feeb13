"""Recognise the labels of a chart or a drawing: strips of pixels go in, and placed words come out.

The recogniser gives the characters and their rough places. The ink settles what it gets wrong: the gaps
between crowded numbers, a minus against a tick, and an exponent.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from PIL import Image

from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.model import ASCENT_EM, CAP_HEIGHT_EM, DESCENT_EM, Word
from beltpipe.page.pixels.text_strips import Patch, Pixels, Strip
from beltpipe.page.polylines import find_true_runs

MIN_CONFIDENCE = 0.5
SURE_CONFIDENCE = 0.88  # on average over a word
SURE_CHARACTER = 0.6
# In heights of the line. Two digits further apart are of two numbers; a 1 is narrow, and leaves more room.
MIN_SPACE = 0.44
NARROW_DIGIT_ROOM = 0.1
MIN_READ_SPACE = 0.22
MINUS_LENGTHS = (0.2, 1.1)
# An exponent leaves this much of the line's height blank beneath it.
RAISED = 0.22
SUPERSCRIPTS = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")
X_HEIGHT_SHARE = 0.72  # of the height of a capital
_SHORT_LETTERS = re.compile("[acemnorsuvwxz]{2,}")
_DASHES = "-−–—_一"
# What the recogniser makes of a tick, a leader, a grid line or a speck at either end of a label.
_LINE_ENDS = _DASHES + " /\\|~·•,:;`'\"=+←→■□●○▪二十"
_LINE_LIKE = "1lI(F"
_CASE_TWINS = "cjkpsuvwxyz"
_MISREAD_ZERO = re.compile(r"\d{2,}[OQo]")
_POWER = re.compile("(?P<base>.*?10|2)(?P<power>[0-9]{1,2})")
# Only powers of ten are printed, so another round, raised mark is a degree sign.
_DEGREE = re.compile(r"(?<=[0-9])(?<!\b10)[⁰⁶⁸⁹ᵒº]$")


def read_strips(image: Pixels, strips: Sequence[Strip]) -> list[list[Word]]:
    """Return the words of each strip of an RGB picture, in pixels. A strip with nothing legible has none."""
    patches = [Patch(image, strip) for strip in strips]
    found = ocr.read_crops([patch.crop() for patch in patches])
    unsure = [k for k, read in enumerate(found) if read.confidence < SURE_CONFIDENCE]
    # Blurred print reads better with room round it, and in its own greys.
    again = [(k, patches[k], patches[k].crop(is_close=False)) for k in unsure]
    turned = (
        (k, Patch(image, strips[k].turned_to(angle))) for k in unsure for angle in _other_angles(strips[k])
    )
    again += [(k, patch, patch.crop()) for k, patch in turned]
    for (k, patch, _), other in zip(again, ocr.read_crops([crop for _, _, crop in again]), strict=True):
        is_fair = patch is patches[k] or (other.confidence > SURE_CONFIDENCE and len(other.text) > 1)
        if is_fair and other.confidence > found[k].confidence:
            patches[k], found[k] = patch, other
    return [
        list(_place_words(patch, read, k)) if read.confidence > MIN_CONFIDENCE else []
        for k, (patch, read) in enumerate(zip(patches, found, strict=True))
    ]


def _other_angles(strip: Strip) -> list[float]:
    """An upright line may read downward, a short word may stand on end, and a subscript tilts a level one."""
    if abs(strip.angle_deg) > 60:
        return [strip.angle_deg + 180, 0][: 1 + (strip.length < 2.5 * strip.height)]
    if strip.length > 3 * strip.height:
        return []
    return [0] if strip.angle_deg else [90, 270] * (strip.length < strip.height)


def _place_words(patch: Patch, read: ocr.Recognition, line: int) -> Iterator[Word]:
    top, bottom = patch.band
    height, width = bottom - top, patch.size[0] - 2 * patch.margin
    xs = (patch.margin + np.array(read.places) * width).clip(0, patch.size[0] - 1)
    strays = _LINE_ENDS + "".join(a for a, b in ("[]", "][", "{}", "}{") if b not in read.text)
    kept = [k for k, character in enumerate(read.text) if character != " "]
    while (
        kept and read.text[kept[0]] in strays + ")" and not _is_sign(patch, read.text[kept[0] :], xs[kept[0]])
    ):
        kept.pop(0)
    while kept and read.text[kept[-1]] in strays.replace("=", "") + ".(":
        kept.pop()
    if not kept:
        return
    is_inked = (patch.text_ink & (patch.letters | (patch.text_ink.sum(axis=0) > 0.3 * height)))[
        top:bottom
    ].any(axis=0)
    groups = [[kept[0]]]
    for j, k in pairwise(kept):
        blanks = [b - a for a, b in find_true_runs(~is_inked[int(xs[j]) : int(xs[k]) + 1])]
        gap, pair = max(blanks, default=0) / height, read.text[j] + read.text[k]
        if re.fullmatch(r"[\d.,]{2}", pair):
            least = MIN_READ_SPACE if k > j + 1 else MIN_SPACE + 0.2 * (not pair.isdigit())
            is_space = gap > least + NARROW_DIGIT_ROOM * pair.count("1")
        else:
            is_space = k > j + 1 or gap > 2 * MIN_SPACE
        groups += [[k]] if is_space else []
        groups[-1] += [] if is_space else [k]
    limits = [0.0, *((xs[a[-1]] + xs[b[0]]) / 2 for a, b in pairwise(groups)), float(patch.size[0])]
    for order, (group, (low, high)) in enumerate(zip(groups, pairwise(limits), strict=True)):
        first, last = xs[group[0]], xs[group[-1]]
        runs = [
            (max(a, low, first - 0.7 * height), min(b, high, last + 0.7 * height))
            for a, b in find_true_runs(is_inked)
            if b > max(first - 0.3 * height, low) and a < min(last + 0.3 * height, high)
        ]
        start, end = (int(runs[0][0]), int(runs[-1][1]) + 1) if runs else (int(first), int(last) + 1)
        text = _DEGREE.sub("°", "".join(read.text[k] for k in group).replace("℃", "°C").replace("°°", "°"))
        if not order and text[0].isdigit() and (minus := _find_minus(patch, start)) is not None:
            text, start = f"-{text}", minus
        # The recogniser splits its vote between the forms of a prime.
        sureness = [_pool_votes(read, k) for k in group if read.text[k] not in "'’′"] or [0.0]
        confidence = min(sureness) if min(sureness) < SURE_CHARACTER else float(np.mean(sureness))
        word = _build_word(patch, text, start, end, read.text)
        word.order, word.painted, word.spaced = order, line, True
        if confidence < SURE_CONFIDENCE:
            word.add_doubts(TextDoubt.OCR.saying(f"OCR is only {confidence:.0%} sure of it"))
        elif _MISREAD_ZERO.fullmatch(text):
            word.add_doubts(TextDoubt.OCR.saying("its last letter may be a 0"))
        elif len(text) < 3 and _touches_line(patch, start, end):
            word.add_doubts(TextDoubt.OCR.saying("it is short, and touches a line"))
        elif any(
            read.text[k] in _LINE_LIKE and _touches_line(patch, xs[k] - height / 4, xs[k] + height / 4)
            for k in {kept[0], kept[-1]}.intersection(group)
        ):
            word.add_doubts(TextDoubt.OCR.saying("the stroke at its end may be a line"))
        yield word


def _pool_votes(read: ocr.Recognition, k: int) -> float:
    """Return a character's confidence. Two classes of one shape, such as a word's z and Z, share a vote."""
    is_twin = read.text[k] in "°℃" or (
        read.text[k].lower() in _CASE_TWINS and sum(map(str.isalpha, read.text[max(k - 1, 0) : k + 2])) > 1
    )
    return min(read.confidences[k] * (1 + is_twin), 1.0)


def _touches_line(patch: Patch, start: float, end: float) -> bool:
    """Tell whether most of the ink in these columns is joined to something outside the text."""
    own = slice(*patch.band), slice(max(round(start), 0), round(end))
    return bool(2 * patch.letters[own].sum() < patch.text_ink[own].sum())


def _is_sign(patch: Patch, text: str, x: float) -> bool:
    """Tell a minus or a plus before a number from the end of a tick or a line: it is free, and short."""
    top, bottom = patch.band
    near = [(a, b) for a, b in patch.find_letter_columns(top, bottom) if a - 3 < x < b + 3]
    if not (near and re.match(rf"[{_DASHES}+] ?[.,]?\d", text)):
        return text.startswith("= ")
    heights = patch.letters[top:bottom, slice(*near[0])].sum(axis=0)
    return bool(np.argmax(np.r_[heights, np.inf] > 0.3 * (bottom - top)) < MINUS_LENGTHS[1] * (bottom - top))


def _find_minus(patch: Patch, start: int) -> int | None:
    """Return where a lost minus starts: a short free bar at half height, before the number."""
    top, bottom = patch.band
    height = bottom - top
    for a, b in patch.find_letter_columns(top, bottom):
        rows = np.flatnonzero(patch.letters[top:bottom, a:b].any(axis=1)) / height
        is_bar = (
            MINUS_LENGTHS[0] < (b - a) / height < MINUS_LENGTHS[1] and np.ptp(rows) < (b - a) / height / 2
        )
        is_blank_before = not patch.ink[top:bottom, max(a - height // 2, 0) : max(a - 1, 0)].any()
        if (
            is_bar
            and is_blank_before
            and rows[0] > 0.35
            and rows[-1] < 0.8
            and a - 1 <= start < b + 0.45 * height
        ):
            return a
    return None


def _build_word(patch: Patch, text: str, start: int, end: int, line: str) -> Word:
    """Return the word in these columns, with the baseline, size and colour of its ink."""
    (top, bottom), angle_deg = patch.band, patch.strip.angle_deg % 360
    own = patch.letters[top:bottom, start:end]
    rows = np.flatnonzero(own.any(axis=1))
    if re.fullmatch(r"[-−\d.,⁻⁰¹²³⁴⁵⁶⁷⁸⁹×x°]+", text) and len(rows) > 0.6 * (bottom - top):
        if power := _read_power(patch, text, start, end):
            text, top = power[0], top + power[1]
        else:
            top, bottom = top + rows[0], top + rows[-1] + 1
    elif _SHORT_LETTERS.fullmatch(line):
        top = bottom - round((bottom - top) / X_HEIGHT_SHARE)
    size = float(max(bottom - top, 1) / patch.zoom / CAP_HEIGHT_EM)
    baseline = np.array([patch.locate(x, bottom) for x in (start, end - 1)])
    down = patch.strip.axes[1] * size
    box = polylines.bounds(np.vstack([baseline - ASCENT_EM * down, baseline + DESCENT_EM * down]))
    inks = patch.pixels[:bottom, start:end][(patch.text_ink & (patch.strength > 0.8))[:bottom, start:end]]
    colour = "#" + bytes(np.median(inks, axis=0).astype(np.uint8)).hex() if len(inks) else "#000000"
    word = Word(text, *box, size, round(angle_deg / 90) % 4, colour=colour, ocr=True)
    (x0, y0), (x1, y1) = baseline.tolist()
    return replace(word, slant=((x0, y0), (x1, y1))) if angle_deg % 90 and boxes.area(box) else word


def _read_power(patch: Patch, text: str, start: int, end: int) -> tuple[str, int] | None:
    """Read a number whose end is raised as a power. Also returns the row at which its base starts."""
    (top, bottom), height = patch.band, patch.band[1] - patch.band[0]
    if not re.search(r"10|^2", text):
        return None
    ys, xs = np.nonzero(patch.letters[top:bottom, start : end + height // 2])
    in_base = xs <= xs[ys > ys.max() - RAISED * height].max()
    # A degree sign stands no higher than its number.
    if in_base.all() or ys[~in_base].min() > ys[in_base].min() - 0.07 * height:
        return None
    x, y = xs[~in_base], ys[~in_base]
    if np.ptp(y) < 0.45 * np.ptp(ys[in_base]) or np.ptp(x) < 0.1 * height:  # the stub of a line
        return None
    # A minus is a stretch of columns with thin ink before the first that reaches the top.
    size, first = np.ptp(y) + 1, x[y < y.min() + 0.2 * (np.ptp(y) + 1)].min()
    thin = [column for column in np.unique(x[x < first]) if np.ptp(y[x == column]) < 0.36 * size]
    is_negative = bool(len(thin) > 0.36 * size)
    digits = x > (max(thin) if is_negative else 0)
    # The recogniser reads a small digit better when it is enlarged, and in company.
    parts = []
    for columns, rows in ((xs[in_base], ys[in_base]), (x[digits], y[digits])):
        x0, y0 = max(start + columns.min() - 2, 0), max(top + rows.min() - 1, 0)
        ink = patch.strength[y0 : top + rows.max() + 2, x0 : start + columns.max() + 3]
        part = Image.fromarray((255 - 255 * ink).astype(np.uint8))
        parts.append(np.asarray(part.resize((max(round(32 * part.width / part.height), 1), 32))))
    (found,) = ocr.read_crops([Image.fromarray(np.hstack(parts))])
    match = _POWER.fullmatch("".join(found.text.split()).translate(str.maketrans("OoIl|", "00111")))
    if not match or found.confidence < MIN_CONFIDENCE:
        return None
    return match["base"] + ("-" * is_negative + match["power"]).translate(SUPERSCRIPTS), int(
        ys[in_base].min()
    )
