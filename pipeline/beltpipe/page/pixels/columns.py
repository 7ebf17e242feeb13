"""Checking each number that was read from pixels against those above and below it in its column."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.doubts import TextDoubt, doubt_reading
from beltpipe.page.model import Word

NEIGHBOURS_EM = 6.0
NEIGHBOURS_A_SIDE = 3
MAX_SPACE_EM = 0.55
MIN_NEIGHBOURS = 2
MIN_NEIGHBOURS_IN_ORDER = 5  # fewer rise or fall by chance
MIN_COMMA_SHARE = 0.25  # a comma's tail is lost far more often than it is made up
# In widths of a digit, which is the same for all ten in most fonts.
MARK_WIDTH = 0.5
ROOM_BESIDE_ONE = 0.2
MAX_SPARE_WIDTH = 0.65
MIN_ROOM_FOR_MARK = 0.2
_NUMBER = re.compile(r"[-−–+±]?\d+(?:[.,]\d+)?")
_MAY_PART_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")


def check_columns(words: Sequence[Word], confirmed: Container[Word]) -> None:
    """Give each number the usual decimal mark, or doubt it. The shapes bear out the `confirmed` ones."""
    # A number that has lost its point may have come apart there.
    halves = {a: b for a, b in pairwise(words) if _may_be_halves(a, b)}
    joined = {replace(a, text=a.text + b.text, x1=b.x1): a for a, b in halves.items()}
    parted = {*halves, *halves.values()}
    numbers = [word for word in words if _NUMBER.fullmatch(word.text) and word not in parted]
    columns = list(_find_neighbours([*numbers, *joined]))
    mark = _vote_on_decimal_mark([word.text for word in numbers if re.search("[.,]", word.text)])
    texts = {word: _settle_decimal_mark(word, above + below, mark) for word, above, below in columns}
    for word, above, below in columns:
        near, fault = [other for other in above + below if other.size == word.size], ""
        spare = _measure_spare_width(word, near) if len(near) >= MIN_NEIGHBOURS else 0
        if not texts[word]:
            fault = "in which points and commas look alike"
        elif spare > MIN_ROOM_FOR_MARK and _lacks_decimal_mark(word, near):
            fault = "and seems to have lost its decimal mark"
        elif word in confirmed or word in joined:
            continue
        elif spare > MAX_SPARE_WIDTH:
            fault = "and seems to have lost a digit"
        elif _breaks_the_order(word, above, below):
            fault = "and is out of order in its column"
        if fault:
            joined.get(word, word).add_doubts(doubt_reading(word.text, fault, TextDoubt.COLUMN))
    for word, text in texts.items():
        word.text = text or word.text


def _may_be_halves(left: Word, right: Word) -> bool:
    is_close = left.spaced and 0 < right.x0 - left.x1 < MAX_SPACE_EM * left.size
    return is_close and (left.text + right.text).isdecimal()


def _vote_on_decimal_mark(marked: list[str]) -> str:
    """Return the mark to give to a picture's decimals, or "" if they agree or it is not clear."""
    commas = ["," in text for text in marked if not _MAY_PART_THOUSANDS.fullmatch(text)]
    if len(set(commas)) < 2:
        return ""
    if np.mean(commas) <= MIN_COMMA_SHARE:
        return "."
    return "," * (sum(commas) > MIN_COMMA_SHARE * (sum(commas) + sum("." in text for text in marked)))


def _find_neighbours(numbers: Sequence[Word]) -> Iterator[tuple[Word, list[Word], list[Word]]]:
    """Give each number with the nearest few above it and below it, both from the top."""
    spots = boxes.as_rows(word.box for word in numbers)
    a, b = boxes.find_overlaps(
        spots + (spots[:, 3] - spots[:, 1])[:, None] * (0, -1, 0, 1) * NEIGHBOURS_EM, spots
    )
    near = defaultdict(list)
    for own, other in sorted(zip(a.tolist(), b.tolist(), strict=True), key=lambda pair: spots[pair[1], 1]):
        near[own].append(numbers[other])
    for own, column in near.items():
        at = column.index(numbers[own])
        yield numbers[own], column[:at][-NEIGHBOURS_A_SIDE:], column[at + 1 :][:NEIGHBOURS_A_SIDE]


def _settle_decimal_mark(word: Word, near: list[Word], mark: str) -> str:
    """Return its text with the usual mark if that gives the same value, and "" if it may give another."""
    marked = [each.text for each in (word, *near) if re.search("[.,]", each.text)]
    if len(marked) < MIN_NEIGHBOURS:
        return word.text
    if not _MAY_PART_THOUSANDS.fullmatch(word.text):
        return re.sub("[.,]", mark, word.text) if mark else word.text
    commas = ["," in text for text in marked if _MAY_PART_THOUSANDS.fullmatch(text)]
    is_odd = len(commas) > MIN_NEIGHBOURS and ("," in word.text) != (np.mean(commas) > MIN_COMMA_SHARE)
    return "" if is_odd or ("." in word.text and mark == ",") else word.text


def _measure_spare_width(word: Word, near: list[Word]) -> float:
    """Return by how many digits its ink is wider than its text needs, at its neighbours' pitch."""

    def count_digits(text: str) -> float:
        marks, ones = len(re.findall("[-.,]", text)), (text[0] == "1") + (text[-1] == "1")
        return len(text) - (1 - MARK_WIDTH) * marks - ROOM_BESIDE_ONE * (ones + 1)

    pitch = np.median([(other.x1 - other.x0) / count_digits(other.text) for other in near])
    return float((word.x1 - word.x0) / pitch - count_digits(word.text))


def _lacks_decimal_mark(word: Word, near: list[Word]) -> bool:
    """Tell whether it is whole, and would fit among most of its neighbours with a mark, as 211 below 2.05."""
    own, *others = (
        re.sub(r"\D", "", each.text) for each in (word, *near) if each is word or re.search("[.,]", each.text)
    )
    alike = [
        other for other in others if len(other) == len(own) and int(other) / 2 <= int(own) <= 2 * int(other)
    ]
    return not re.search("[.,]", word.text) and len(alike) >= max(MIN_NEIGHBOURS, len(near) / 2)


def _breaks_the_order(word: Word, above: list[Word], below: list[Word]) -> bool:
    """Tell whether its neighbours rise or fall steadily, and it does not lie between them."""
    if len(above) + len(below) < MIN_NEIGHBOURS_IN_ORDER:
        return False
    own, *others = (float(re.sub(r"^\D", "", each.text).replace(",", ".")) for each in (word, *above, *below))
    steps, ends = np.diff(others), sorted(others[len(above) - 1 : len(above) + 1])
    return bool((steps > 0).all() or (steps < 0).all()) and not ends[0] <= own <= ends[1]
