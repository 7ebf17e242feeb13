"""A decimal mark is a few pixels, so a pictured number is held against those above and below it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.model import Word

# A tail is lost far more often than it is made up.
MIN_COMMA_SHARE = 0.25
NEIGHBOURS_EM = 3.0
MIN_NEIGHBOURS = 2
LOST_MARK = TextDoubt.COLUMN.saying("It is read from a picture, and seems to have lost its decimal mark.")
_MARKED = re.compile(r"[-−–+±]?\d+[.,]\d+")
_MAY_PART_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")


def settle_decimal_marks(words: Sequence[Word]) -> None:
    """Where either mark gives the same value it is mended, and where it does not, it is doubted."""
    numbers = [word for word in words if _MARKED.fullmatch(word.text) and not word.spaced]
    open_to_both = [word for word in numbers if _MAY_PART_THOUSANDS.fullmatch(word.text)]
    decimals = _in_mixed_columns([word for word in numbers if word not in open_to_both])
    mark = _usual_mark([word for column in decimals for word in column])
    for word in (word for column in decimals for word in column):
        word.text = re.sub("[.,]", mark, word.text)
    unsure = {word for word in open_to_both if mark == "," and "." in word.text}
    for column in _in_mixed_columns(open_to_both):
        usual = _usual_mark(column)
        unsure.update(word for word in column if usual not in word.text)
    for word in unsure:
        word.add_doubts(
            TextDoubt.COLUMN.saying(
                f"It is read as “{word.text}” from a picture in which points and commas look alike."
            )
        )


def doubt_lost_marks(words: Sequence[Word]) -> None:
    """A whole number that would fit among its neighbours' decimals if it had a mark, as 211 below 2.05."""
    marked = [word for word in words if _MARKED.fullmatch(word.text)]
    wholes = [[word] for word in words if word.text.isdecimal()]
    wholes += [[a, b] for a, b in pairwise(words) if a.spaced and (a.text + b.text).isdecimal()]
    spots = boxes.as_rows(boxes.union(word.box for word in whole) for whole in wholes)
    reach = (spots[:, 3] - spots[:, 1])[:, None] * (0, -NEIGHBOURS_EM, 0, NEIGHBOURS_EM)
    which, near = boxes.meeting(spots + reach, boxes.as_rows(word.box for word in marked))
    wholes_near = np.bincount(boxes.meeting(spots + reach, spots)[0], minlength=len(spots))
    for k in set(which.tolist()):
        digits = "".join(word.text for word in wholes[k])
        others = [re.sub(r"\D", "", marked[n].text) for n in near[which == k]]
        is_odd_one = len(others) >= max(MIN_NEIGHBOURS, wholes_near[k] - len(wholes[k]) + 1)
        if is_odd_one and all(_are_alike(digits, other) for other in others):
            wholes[k][0].add_doubts(LOST_MARK)


def _are_alike(digits: str, others: str) -> bool:
    return len(digits) == len(others) and int(others) / 2 <= int(digits) <= 2 * int(others)


def _in_mixed_columns(numbers: Sequence[Word]) -> list[list[Word]]:
    spans = boxes.as_rows((word.x0, 0, word.x1, 0) for word in numbers)
    columns = defaultdict(list)
    for word, first in zip(
        numbers, boxes.first_linked(len(spans), *boxes.meeting(spans, spans)), strict=True
    ):
        columns[first].append(word)
    return [column for column in columns.values() if len(column) > 2 and len(_commas(column)) == 2]


def _commas(numbers: Sequence[Word]) -> Counter[bool]:
    return Counter("," in word.text for word in numbers)


def _usual_mark(numbers: Sequence[Word]) -> str:
    return "," if _commas(numbers)[True] > MIN_COMMA_SHARE * len(numbers) else "."
