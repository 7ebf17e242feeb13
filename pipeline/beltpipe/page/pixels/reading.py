"""The words of a picture: by OCR, or else from the text layer that came with it, and checked either way."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from PIL import Image

from beltpipe.page import boxes, ocr
from beltpipe.page.grid import Box
from beltpipe.page.model import ASCENT_EM, CAP_HEIGHT_EM, DESCENT_EM, Word
from beltpipe.page.pixels.ink import Print
from beltpipe.page.pixels.lettering import MIN_LETTER, Run, find_runs
from beltpipe.page.pixels.pitch import mark_typewriter_spaces
from beltpipe.page.pixels.proof import Proof, proved
from beltpipe.page.text.glyphs import Places
from beltpipe.page.text.overprint import CROSSED
from beltpipe.page.text.stacked import with_fractions

MIN_CONFIDENCE = 0.5
SURE_CONFIDENCE = 0.85
# In heights of a capital.
MIN_SPACE = 0.2
PLAIN_SPACE = 0.36
WIDE_SPACE = 0.55
MIN_DASH = 0.28
MIN_EN_DASH = 0.55
USUAL_HEIGHTS = (0.6, 1.4)


def read_print(source: Print, capital: float, claims: Sequence[Word]) -> tuple[list[Word], list[Box]]:
    """Its words, and the boxes of ink that could not be read, all in pixels."""
    runs = find_runs(source, capital)
    lettered = [run for run in runs if run.box[3] - run.box[1] > MIN_LETTER * capital]
    readings = _recognised(lettered) if ocr.available() else _claimed(lettered, claims)
    parts = [part for run, reading in zip(lettered, readings, strict=True) for part in _words(run, *reading)]
    parts = _reread(_with_spaces(parts)) if ocr.available() else parts
    read = [(_placed(proof, run, line, capital), run) for proof, run, line in parts if proof.text]
    mark_typewriter_spaces(read)
    unread = [run.box for proof, run, _ in parts if not proof.text]
    dashes = [
        run.box for run in runs if run.box[3] - run.box[1] <= MIN_LETTER * capital and _is_dash(run, capital)
    ]
    words, bars = with_fractions([word for word, _ in read], dashes, max_bar=MIN_LETTER * capital)
    return words + [_dash(box, capital) for box in dashes if box not in bars], unread


Reading = tuple[str, float]  # and its confidence
Part = tuple[Proof, Run, Run]  # a word, its blots, and those of its whole run


def _recognised(runs: Sequence[Run], stretch: float = 1.0) -> list[Reading]:
    crops = [Image.fromarray(255 - run.ink(margin=1)) for run in runs]
    crops = [crop.resize((round(crop.width * stretch), crop.height)) for crop in crops]
    return [(word.text, word.confidence) for word in ocr.read_crops(crops)]


def _claimed(runs: Sequence[Run], claims: Sequence[Word]) -> list[Reading]:
    """Each claim goes to the run that it overlaps most."""
    spots = boxes.as_rows(run.box for run in runs)
    best: dict[int, tuple[float, int]] = {}
    for claim, run in zip(*boxes.meeting(boxes.as_rows(word.box for word in claims), spots), strict=True):
        shared = boxes.area(boxes.intersection(claims[claim].box, runs[run].box))
        best[claim] = max(best.get(claim, (0.0, run)), (shared, run))
    texts: list[list[str]] = [[] for _ in runs]
    for claim in sorted(best, key=lambda k: claims[k].x0):
        texts[best[claim][1]].append(claims[claim].text)
    return [(" ".join(own), 1.0) for own in texts]


def _words(run: Run, text: str, confidence: float) -> list[Part]:
    """The text is parted at the run's widest gaps, if they can be its spaces."""
    if confidence < MIN_CONFIDENCE or not text:
        return [(Proof(""), run, run)]
    texts, widest = text.split(), np.argsort(-run.gaps)[: len(text.split()) - 1]
    parts = run.parted(widest)
    widths = np.array([part.box[2] - part.box[0] for part in parts]) / run.line[1]
    fits = len(parts) == len(texts) and (run.gaps[widest] > MIN_SPACE * run.line[1]).all()
    if not fits or not all(
        0.25 * (len(t) - 1) < width < 1.5 * len(t) + 0.5 for t, width in zip(texts, widths, strict=True)
    ):
        texts, parts = [text], [run]
    proofs = [proved(own, part) for own, part in zip(texts, parts, strict=True)]
    if confidence < SURE_CONFIDENCE:
        unsure = f"It is read as “{text}” from a picture, and OCR is not sure of that."
        proofs = [
            p._replace(doubt=p.doubt or unsure * (not p.is_seen and any(map(str.isdigit, p.text))))
            for p in proofs
        ]
    return [(proof, part, run) for proof, part in zip(proofs, parts, strict=True)]


def _with_spaces(parts: list[Part]) -> list[Part]:
    """OCR drops spaces, so a word with a gap in it is read again in pieces, to find where the space is."""
    again = {
        k: run.parted(gaps)
        for k, (proof, run, _) in enumerate(parts)
        if any(map(str.isalpha, proof.text)) and len(gaps := _plain_spaces(run)) > proof.text.count(" ")
    }
    readings = iter(_recognised([piece for pieces in again.values() for piece in pieces]))
    spaced = []
    for k, (proof, run, line) in enumerate(parts):
        lengths = [len(next(readings)[0].replace(" ", "")) for _ in again.get(k, [])]
        text = proof.text.replace(" ", "")
        if not lengths or not all(lengths) or sum(lengths) != len(text):
            spaced.append((proof, run, line))
            continue
        for piece, (start, end) in zip(again[k], pairwise(accumulate(lengths, initial=0)), strict=True):
            own = proved(text[start:end], piece)
            spaced.append((own._replace(doubt=own.doubt or proof.doubt), piece, line))
    return spaced


def _plain_spaces(run: Run) -> Places:
    """The gaps that stand out, but not those beside a dot or a dash."""
    if len(run.gaps) < 2:
        return np.empty(0, np.intp)
    capital, usual = run.line[1], float(np.sort(run.gaps)[(len(run.gaps) - 1) // 2])
    is_small = (run.blots[:, 3] - run.blots[:, 1]) < MIN_LETTER * capital
    is_wide = run.gaps > max(PLAIN_SPACE * capital, usual + MIN_SPACE * capital)
    return np.flatnonzero(is_wide & ~is_small[:-1] & ~is_small[1:])


def _reread(parts: list[Part]) -> list[Part]:
    """A doubted word is read again alone, parted at wide gaps. A reading that the shapes bear out wins."""
    again = {
        k: run.parted(np.flatnonzero(run.gaps > WIDE_SPACE * run.line[1]))
        for k, (proof, run, _) in enumerate(parts)
        if proof.doubt not in ("", CROSSED)
    }
    readings = iter(_recognised([piece for pieces in again.values() for piece in pieces], stretch=1.3))
    mended = []
    for k, part in enumerate(parts):
        second = [word for piece in again.get(k, []) for word in _words(piece, *next(readings))]
        is_better = second and all(proof.is_seen for proof, _, _ in second)
        mended += [(proof, run, part[2]) for proof, run, _ in second] if is_better else [part]
    return mended


def _placed(proof: Proof, run: Run, line: Run, capital: float) -> Word:
    """Ink gives only a rough size, so sizes near the picture's usual one become that one."""
    baseline, height = line.line
    low, high = USUAL_HEIGHTS
    size = (capital if low * capital < height < high * capital else height) / CAP_HEIGHT_EM
    x0, _, x1, _ = run.box
    word = Word(proof.text, x0, baseline - ASCENT_EM * size, x1, baseline + DESCENT_EM * size, size, ocr=True)
    word.spaced, word.doubts = x1 < line.box[2], (proof.doubt,) if proof.doubt else ()
    return word


def _is_dash(run: Run, capital: float) -> bool:
    width, height = boxes.size(run.box)
    return width >= 1.5 * height and MIN_DASH * capital < width < 2 * capital and height < 0.3 * capital


def _dash(box: Box, capital: float) -> Word:
    size, y = capital / CAP_HEIGHT_EM, boxes.centre(box)[1]
    half = size * (ASCENT_EM + DESCENT_EM) / 2
    return Word(
        "–" if box[2] - box[0] > MIN_EN_DASH * capital else "-",
        box[0],
        y - half,
        box[2],
        y + half,
        size,
        ocr=True,
    )
