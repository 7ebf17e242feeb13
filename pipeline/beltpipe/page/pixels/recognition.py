"""Reading the words of a binarised picture: by OCR, or else from the text layer that came with it.

Either way each number is checked against its shapes. One that they do not confirm is read a second time.
"""

import re
from collections.abc import Sequence

import numpy as np
from PIL import Image

from beltpipe.page import boxes, ocr
from beltpipe.page.doubts import doubt_reading
from beltpipe.page.grid import Box
from beltpipe.page.model import ASCENT_EM, CAP_HEIGHT_EM, DESCENT_EM, Word
from beltpipe.page.ocr import Recognition
from beltpipe.page.pixels.columns import check_columns
from beltpipe.page.pixels.fixed_pitch import mark_typewriter_spaces
from beltpipe.page.pixels.foreign_script import check_letter_count, doubt_foreign_script
from beltpipe.page.pixels.ink import SeparatedInk
from beltpipe.page.pixels.shape_check import CheckedText, check_against_shapes, is_raised, recognise_sign
from beltpipe.page.pixels.text_runs import MIN_LETTER, TextRun, find_runs, find_vertical_runs
from beltpipe.page.pixels.word_spacing import ReadWord, split_at_spaces
from beltpipe.page.text.stacked import join_fractions, join_limits
from beltpipe.page.text.superscripts import SUPERSCRIPTS

MIN_CONFIDENCE = 0.5  # of a line, on average
# Of a word's least sure character.
SURE_LETTER, SURE_DIGIT, SURE_WORD, BEYOND_DOUBT = 0.5, 0.7, 0.8, 0.98
MIN_BOLD_WIDTHS = 1.17
SECOND_READING_STRETCH = 1.3
MIN_LETTERS_TO_MEASURE = 8
MIN_LETTERS_IF_UNREAD = 5  # to be known as a vertical line by its layout alone
# In heights of a capital.
MIN_DASH = 0.28
MIN_EN_DASH = 0.55
MIN_USUAL, MAX_USUAL, MAX_USUAL_IF_LONG = 0.6, 1.4, 1.18
_SAME_LETTERS = str.maketrans("ı∅⌀", "iØØ")  # a dotless i has only lost its dot
_UNTELLING = re.compile("[ \"'’”″′]")  # OCR wavers among these, and they all mean the same


def read_words(source: SeparatedInk, capital: float, claims: Sequence[Word]) -> tuple[list[Word], list[Box]]:
    """Return a picture's words, and the boxes of ink that could not be read, all in pixels.

    `capital` is the usual height of a capital, and `claims` is the picture's hidden text layer, if any.
    """
    runs = find_runs(source, capital)
    lettered = [run for run in runs if run.height > MIN_LETTER * capital or len(run.letters) > 2]
    lettered = [run for run in lettered if run.height > MIN_DASH * capital]
    parts = _read_by_ocr(lettered) if ocr.available() else _read_by_claims(lettered, claims)
    vertical, used = (
        _read_vertical(parts, set(runs) - set(lettered), capital) if ocr.available() else ([], set())
    )
    parts = [part for part in parts if used.isdisjoint(part.run.members.tolist())]
    bold_width = MIN_BOLD_WIDTHS * float(np.percentile([run.stroke_width for run in lettered] or [0], 35))
    placed = {_place(part, capital, bold_width): part for part in parts}
    if ocr.available():
        doubt_foreign_script([*vertical, *placed], claims)
    unread = [part.run.box for word, part in placed.items() if not word.text]
    unread += [word.box for word in vertical if not word.text]
    vertical = [word for word in vertical if word.text]
    placed = {word: part for word, part in placed.items() if word.text}
    mark_typewriter_spaces([(word, part.run) for word, part in placed.items()])
    dashes = [run.box for run in runs if _is_dash(run, capital) and used.isdisjoint(run.members.tolist())]
    level, bars = join_fractions(list(placed), dashes, max_bar=MIN_LETTER * capital)
    check_columns(
        level := join_limits(level), {word for word, part in placed.items() if part.checked.is_seen}
    )
    return [*level, *vertical, *(_make_dash(box, capital) for box in dashes if box not in bars)], unread


def _read_vertical(level: list[ReadWord], small: set[TextRun], capital: float) -> tuple[list[Word], set[int]]:
    """Read the lines that run up or down in ink that read badly when level. Also give their components."""
    bad = [
        p.run for p in level if not (p.checked.is_seen or (p.checked.text[2:] and p.confidence > SURE_WORD))
    ]
    words: list[Word] = []
    used: set[int] = set()
    for both in find_vertical_runs([*bad, *small], capital):
        upward, downward = (sum(line.confidences) for line in _recognise(both))
        run, turn = (both[0], 1) if upward >= downward else (both[1], 3)
        if len(run.letters) >= MIN_LETTERS_IF_UNREAD or max(upward, downward) > MIN_CONFIDENCE * len(
            run.letters
        ):
            words += [
                run.source.turn_back(_place(part, capital, np.inf), turn) for part in _read_by_ocr([run])
            ]
            used.update(run.members.tolist())
    return words, used


def _read_by_ocr(runs: Sequence[TextRun]) -> list[ReadWord]:
    pieces = [(sign, piece, run) for run in runs for sign, piece in _split_off_signs(run)]
    lines = iter(_recognise([piece for sign, piece, _ in pieces if not sign]))
    parts = []
    for sign, piece, run in pieces:
        parts += [ReadWord(CheckedText(sign), piece, run)] if sign else _split_words(piece, next(lines), run)
    return _read_again(parts)


def _split_off_signs(run: TextRun) -> list[tuple[str, TextRun]]:
    """OCR takes an arrow for a 1 or a dash, and ≤ for <, so one at either end is known by its shape."""
    if len(run.letters) < 2:
        return [("", run)]
    ends = [
        [(sign, end)] if (sign := recognise_sign(end, run)) else []
        for end in run.letters[:: len(run.letters) - 1]
    ]
    rest = run.letters[len(ends[0]) : len(run.letters) - len(ends[1])]
    if len(rest) == len(run.letters):
        return [("", run)]
    middle = [("", TextRun(run.source, np.concatenate([each.members for each in rest])))] if rest else []
    return [*ends[0], *middle, *ends[1]]


def _recognise(runs: Sequence[TextRun], stretch: float = 1.0) -> list[Recognition]:
    crops = [Image.fromarray(255 - run.ink(margin=1)) for run in runs]
    return ocr.read_crops([crop.resize((round(crop.width * stretch), crop.height)) for crop in crops])


def _read_by_claims(runs: Sequence[TextRun], claims: Sequence[Word]) -> list[ReadWord]:
    """Each claim goes to the run that it overlaps most."""
    spots = boxes.as_rows(run.box for run in runs)
    best: dict[int, tuple[float, int]] = {}
    for claim, run in zip(
        *boxes.find_overlaps(boxes.as_rows(word.box for word in claims), spots), strict=True
    ):
        shared = boxes.area(boxes.intersection(claims[claim].box, runs[run].box))
        best[claim] = max(best.get(claim, (0.0, run)), (shared, run))
    texts: list[list[str]] = [[] for _ in runs]
    for claim in sorted(best, key=lambda k: claims[k].x0):
        texts[best[claim][1]].append(claims[claim].text)
    lines = [Recognition(text, (1.0,) * len(text)) for text in (" ".join(own).strip() for own in texts)]
    return [part for run, line in zip(runs, lines, strict=True) for part in _split_words(run, line, run)]


def _split_words(run: TextRun, read: Recognition, line: TextRun) -> list[ReadWord]:
    """Split a run's reading into words, and check each against its ink. An unread one has no text."""
    parts = []
    for own, piece in split_at_spaces(run, read if read.confidence >= MIN_CONFIDENCE else Recognition("")):
        checked = check_against_shapes(re.sub("°?℃", "°C", own.text.strip()).translate(_SAME_LETTERS), piece)
        if checked.text.isdecimal() and piece is not line and is_raised(piece, line):
            checked = checked._replace(text=checked.text.translate(SUPERSCRIPTS))
        doubt = checked.doubt or check_letter_count(checked.text, piece)
        read_chars = zip(own.text, own.confidences, strict=True)
        least = min((sure for char, sure in read_chars if not _UNTELLING.match(char)), default=0)
        parts.append(ReadWord(checked._replace(doubt=doubt), piece, line, least))
    return parts


def _read_again(parts: list[ReadWord]) -> list[ReadWord]:
    """Read each unconfirmed number and unsure word again, alone and wider, and doubt it if that differs."""
    again = [k for k, part in enumerate(parts) if not part.checked.is_seen and _needs_second_reading(part)]
    settled = [[part] for part in parts]
    for k, read in zip(again, _recognise([parts[k].run for k in again], SECOND_READING_STRETCH), strict=True):
        first, second = parts[k], _split_words(parts[k].run, read, parts[k].line)
        is_sure = all(part.checked.is_seen or part.confidence > BEYOND_DOUBT for part in second)
        if is_sure and (first.confidence < BEYOND_DOUBT or all(part.checked.is_seen for part in second)):
            settled[k] = second
        elif first.checked.text:
            settled[k] = [_compare_readings(first, second)]
    return [part for own in settled for part in own]


def _needs_second_reading(part: ReadWord) -> bool:
    if any(map(str.isdigit, part.checked.text)):
        return bool(part.checked.doubt) or part.confidence < 0.999
    # OCR is seldom sure of a lone letter or sign, which has several code points.
    return part.confidence < SURE_LETTER and len(part.checked.text) != 1


def _compare_readings(first: ReadWord, second: list[ReadWord]) -> ReadWord:
    """Keep the first reading, doubted unless the second agrees. Point or comma is left to the column."""
    texts = first.checked.text, " ".join(part.checked.text for part in second)
    one, other = (re.sub(r",(?!\d{3})", ".", _UNTELLING.sub("", text)).casefold() for text in texts)
    confidence = min(part.confidence for part in second)
    least = SURE_LETTER / 2 if any(map(str.isalpha, one)) else SURE_DIGIT
    if one == other and max(first.confidence, confidence) > least:
        return first
    if first.confidence > BEYOND_DOUBT and confidence < SURE_DIGIT:
        return first
    ending = (
        f"but as “{texts[1]}” at a second look" if other and other != one else "and OCR is not sure of that"
    )
    doubt = doubt_reading(texts[0], ending)
    return first._replace(checked=first.checked._replace(doubt=first.checked.doubt or doubt))


def _place(part: ReadWord, capital: float, bold_width: float) -> Word:
    """Make a word on its line's baseline. Ink gives only a rough size, so one near the usual becomes that."""
    checked, run, line, _ = part
    baseline, height = line.line
    most = MAX_USUAL if len(line.letters) < MIN_LETTERS_TO_MEASURE else MAX_USUAL_IF_LONG
    size = (capital if MIN_USUAL < height / capital < most else height) / CAP_HEIGHT_EM
    x0, _, x1, _ = run.box
    word = Word(
        checked.text, x0, baseline - ASCENT_EM * size, x1, baseline + DESCENT_EM * size, size, ocr=True
    )
    word.spaced, word.bold = x1 < line.box[2], line.stroke_width > bold_width
    word.add_doubts(*filter(None, [checked.doubt]))
    return word


def _is_dash(run: TextRun, capital: float) -> bool:
    is_long = run.width >= 1.5 * run.height and MIN_DASH * capital < run.width < 2 * capital
    return is_long and run.height < 0.3 * capital and len(run.letters) <= 2


def _make_dash(box: Box, capital: float) -> Word:
    size, y = capital / CAP_HEIGHT_EM, boxes.centre(box)[1]
    half = size * (ASCENT_EM + DESCENT_EM) / 2
    text = "–" if box[2] - box[0] > MIN_EN_DASH * capital else "-"
    return Word(text, box[0], y - half, box[2], y + half, size, ocr=True)
