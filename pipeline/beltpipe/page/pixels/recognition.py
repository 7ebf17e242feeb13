"""The words of a picture: by OCR, or else from the text layer that came with it, and checked either way."""

import re
from collections.abc import Sequence

import numpy as np
from PIL import Image

from beltpipe.page import boxes, ocr
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.grid import Box
from beltpipe.page.model import ASCENT_EM, CAP_HEIGHT_EM, DESCENT_EM, Word
from beltpipe.page.pixels.decimals import doubt_lost_marks, settle_decimal_marks
from beltpipe.page.pixels.fixed_pitch import mark_typewriter_spaces
from beltpipe.page.pixels.ink import SeparatedInk
from beltpipe.page.pixels.shape_check import CheckedText, check_against_shapes, recognise_sign
from beltpipe.page.pixels.text_runs import MIN_LETTER, TextRun, find_runs
from beltpipe.page.pixels.word_spacing import (
    Reading,
    ReadWord,
    join_subscripts,
    restore_spaces,
    split_at_spaces,
)
from beltpipe.page.text.overprint import CROSSED
from beltpipe.page.text.stacked import join_fractions

MIN_CONFIDENCE = 0.5
SURE_CONFIDENCE = 0.85
MIN_BOLD_WIDTHS = 1.17
SECOND_READING_STRETCH = 1.3
MIN_LETTERS_TO_MEASURE = 8
# In heights of a capital.
WIDE_SPACE = 0.55
MIN_DASH = 0.28
MIN_EN_DASH = 0.55
MIN_USUAL, MAX_USUAL, MAX_USUAL_IF_LONG = 0.6, 1.4, 1.18


def read_words(source: SeparatedInk, capital: float, claims: Sequence[Word]) -> tuple[list[Word], list[Box]]:
    """Its words, and the boxes of ink that could not be read, all in pixels."""
    runs = find_runs(source, capital)
    lettered = [run for run in runs if run.height > MIN_LETTER * capital]
    parts = join_subscripts(_by_ocr(lettered) if ocr.available() else _by_claims(lettered, claims))
    bold_width = MIN_BOLD_WIDTHS * float(np.percentile([run.stroke_width for run in lettered] or [0], 35))
    read = [(_placed(part, capital, bold_width), part.run) for part in parts if part.proof.text]
    mark_typewriter_spaces(read)
    dashes = [run.box for run in runs if _is_dash(run, capital)]
    words, bars = join_fractions([word for word, _ in read], dashes, max_bar=MIN_LETTER * capital)
    settle_decimal_marks(words)
    doubt_lost_marks(words)
    unread = [part.run.box for part in parts if not part.proof.text]
    return words + [_dash(box, capital) for box in dashes if box not in bars], unread


def _by_ocr(runs: Sequence[TextRun]) -> list[ReadWord]:
    pieces = [(sign, piece, run) for run in runs for sign, piece in _signs_apart(run)]
    readings = iter(_recognised([piece for sign, piece, _ in pieces if not sign]))
    parts = []
    for sign, piece, run in pieces:
        parts += [ReadWord(CheckedText(sign), piece, run)] if sign else _words(piece, next(readings), run)
    return _reread(restore_spaces(parts, _recognised))


def _signs_apart(run: TextRun) -> list[tuple[str, TextRun]]:
    """OCR takes an arrow for a 1 or a dash, and ≤ for <, so one at either end is known by its shape."""
    if len(run.letters) < 2:
        return [("", run)]
    ends = [
        [(sign, end)] if (sign := recognise_sign(end, run)) else []
        for end in (run.letters[0], run.letters[-1])
    ]
    rest = run.letters[len(ends[0]) : len(run.letters) - len(ends[1])]
    if len(rest) == len(run.letters):
        return [("", run)]
    middle = [("", TextRun(run.source, np.concatenate([each.members for each in rest])))] if rest else []
    return [*ends[0], *middle, *ends[1]]


def _recognised(runs: Sequence[TextRun], stretch: float = 1.0) -> list[Reading]:
    crops = [Image.fromarray(255 - run.ink(margin=1)) for run in runs]
    crops = [crop.resize((round(crop.width * stretch), crop.height)) for crop in crops]
    return [(re.sub("°?℃", "°C", word.text), word.confidence) for word in ocr.read_crops(crops)]


def _by_claims(runs: Sequence[TextRun], claims: Sequence[Word]) -> list[ReadWord]:
    """Each claim goes to the run that it overlaps most."""
    spots = boxes.as_rows(run.box for run in runs)
    best: dict[int, tuple[float, int]] = {}
    for claim, run in zip(*boxes.meeting(boxes.as_rows(word.box for word in claims), spots), strict=True):
        shared = boxes.area(boxes.intersection(claims[claim].box, runs[run].box))
        best[claim] = max(best.get(claim, (0.0, run)), (shared, run))
    texts: list[list[str]] = [[] for _ in runs]
    for claim in sorted(best, key=lambda k: claims[k].x0):
        texts[best[claim][1]].append(claims[claim].text)
    return [
        part for run, own in zip(runs, texts, strict=True) for part in _words(run, (" ".join(own), 1), run)
    ]


def _words(run: TextRun, reading: Reading, line: TextRun) -> list[ReadWord]:
    text, confidence = reading
    if confidence < MIN_CONFIDENCE or not text:
        return [ReadWord(CheckedText(""), run, line)]
    parts = []
    for own, piece in split_at_spaces(run, text):
        proof = check_against_shapes(own, piece)
        if confidence < SURE_CONFIDENCE and not proof.is_seen and any(map(str.isdigit, proof.text)):
            unsure = TextDoubt.OCR.saying(
                f"It is read as “{text}” from a picture, and OCR is not sure of that."
            )
            proof = proof._replace(doubt=proof.doubt or unsure)
        parts.append(ReadWord(proof, piece, line))
    return parts


def _reread(parts: list[ReadWord]) -> list[ReadWord]:
    """A doubted word is read again alone, parted at wide gaps. A reading that the shapes bear out wins."""
    again = {
        k: run.parted(np.flatnonzero(run.gaps > WIDE_SPACE * run.line[1]))
        for k, (proof, run, _) in enumerate(parts)
        if proof.doubt not in ("", CROSSED)
    }
    readings = iter(_recognised([piece for own in again.values() for piece in own], SECOND_READING_STRETCH))
    mended = []
    for k, part in enumerate(parts):
        second = [word for piece in again.get(k, []) for word in _words(piece, next(readings), part.line)]
        mended += second if second and all(word.proof.is_seen for word in second) else [part]
    return mended


def _placed(part: ReadWord, capital: float, bold_width: float) -> Word:
    """Ink gives only a rough size, so sizes near the picture's usual one become that one."""
    proof, run, line = part
    baseline, height = line.line
    most = MAX_USUAL if len(line.letters) < MIN_LETTERS_TO_MEASURE else MAX_USUAL_IF_LONG
    size = (capital if MIN_USUAL < height / capital < most else height) / CAP_HEIGHT_EM
    x0, _, x1, _ = run.box
    word = Word(proof.text, x0, baseline - ASCENT_EM * size, x1, baseline + DESCENT_EM * size, size, ocr=True)
    word.spaced = x1 < line.box[2]
    word.add_doubts(*filter(None, [proof.doubt]))
    word.bold = line.stroke_width > bold_width
    return word


def _is_dash(run: TextRun, capital: float) -> bool:
    is_long = run.width >= 1.5 * run.height and MIN_DASH * capital < run.width < 2 * capital
    return is_long and run.height < 0.3 * capital


def _dash(box: Box, capital: float) -> Word:
    size, y = capital / CAP_HEIGHT_EM, boxes.centre(box)[1]
    half = size * (ASCENT_EM + DESCENT_EM) / 2
    text = "–" if box[2] - box[0] > MIN_EN_DASH * capital else "-"
    return Word(text, box[0], y - half, box[2], y + half, size, ocr=True)
