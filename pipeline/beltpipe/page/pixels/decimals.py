"""A comma's tail is a pixel or two, so a pictured number's mark is held against those above and below it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from beltpipe.page import boxes
from beltpipe.page.model import Word

# A tail is lost far more often than it is made up.
MIN_COMMA_SHARE = 0.25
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
        word.doubts += (f"It is read as “{word.text}” from a picture in which points and commas look alike.",)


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
