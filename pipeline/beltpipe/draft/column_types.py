"""The type of a column, from what its cells hold."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from beltpipe.draft.naming import (
    NamedQuantity,
    as_unit,
    drop_shared_words,
    make_unique,
    split_words,
    word_set,
)
from beltpipe.specs.phrases import Wordings, plain, squeeze
from beltpipe.specs.tables import State
from beltpipe.stages.extract.numbers import (
    UnreadableError,
    own_unit,
    printed_unit,
    read_interval,
    read_number,
    read_quantity,
    read_tolerance,
)
from beltpipe.stages.extract.sources.document import SourceCell
from beltpipe.tables.text import lexicon

Settings = dict[str, Any]  # of one column, as TOML has them
# What may stand for a number. A lone footnote mark gives none, and sends its reader to the note.
STATES: dict[State, list[str]] = {
    "not_available": ["-", "n/a", "н/п"],
    "not_recommended": ["not recommended", "sconsigliato", "nicht empfohlen", "déconseillé"],
    "consult": ["*", "**", "†", "on request", "su richiesta", "auf Anfrage", "sur demande"],
}
# A leading zero, a list of numbers, or a thread such as 1/4-20.
_CODE_LIKE = re.compile(r"^0\d+$|\d, ?\d+, ?\d+(?!\d)(?<!\d{3})|/\d+ ?- ?\d\d(?![\d/ .])")
_IN_BRACKETS = r"^\(([\d.,]+)\)$"
_PARTS = ("nominal", "min", "max", "upper", "lower")
# With this share of numbers, a column of text gets columns of numbers beside it.
_MOSTLY = 0.6
# Under these words and no unit, `10-24` is a thread or a part number, and no range.
_CODED = word_set("screw bolt thread code no number type key keyway")
_MAX_WORDING_WORDS = 4


class NumberPart(NamedTuple):
    part: str  # as a column's spec names it
    settings: Settings


def is_numeric(text: str) -> bool:
    """Whether a text is a number, a range or a tolerance, with any unit."""
    return bool(text) and (lexicon.is_number(plain(text).strip("←→ ") or "x") or is_range(text))


@lru_cache(maxsize=4096)
def is_range(text: str) -> bool:
    try:
        interval = read_interval(text, printed_unit(text), ".")
    except UnreadableError:
        return False
    return interval.low < interval.high


@lru_cache(maxsize=4096)
def is_absent(text: str) -> bool:
    return any(Wordings().equals(words, text) for words in STATES.values())


def vote_decimal_mark(texts: Iterable[str]) -> str:
    """Choose the decimal mark by a majority of the numbers that can be read only one way."""
    pattern = re.compile(r"(?<![\d.,])(?:0|\d+(?=[.,](?:\d\d?|\d{4,})\b))([.,])\d+(?![.,]?\d)")
    votes = Counter(match[1] for text in texts for match in pattern.finditer(text))
    return "," if votes[","] > votes["."] else "."


def infer_type(cells: Sequence[SourceCell], quantity: NamedQuantity, mark: str) -> tuple[Settings, str]:
    """Infer the type and unit that read all the cells. What is not surely a number stays text."""
    printed = list(dict.fromkeys(plain(cell.text) for cell in cells if cell.text))
    texts = [text for text in printed if not is_absent(text)]
    if len(texts) < len(printed) and set(printed) != {"-"} and not any(map(str.isalnum, "".join(printed))):
        return {"type": "choice", "values": {sign: sign for sign in printed}}, ""  # the dash is one of them
    brackets = {"pattern": _IN_BRACKETS} if all(re.fullmatch(_IN_BRACKETS, text) for text in texts) else {}
    texts = [text[1:-1] for text in texts] if brackets else texts
    unit = _shared_unit(texts, quantity)
    if not texts or unit is None or _looks_numeric_but_is_not(cells, unit):
        return {"type": "text"}, ""

    def read(reader: Callable[[str, str, str], Any]) -> list[Any]:
        try:
            return [reader(text, unit, mark) for text in texts]
        except UnreadableError:
            return []

    with_unit = ({"unit": unit} if unit else {}) | brackets
    if numbers := read(read_number):
        is_whole = quantity.is_count and all(number.is_integer() for number in numbers)
        return ({"type": "integer"} if is_whole else {}) | with_unit, unit
    if (spreads := read(read_tolerance)) and all(t.nominal is None and t.upper == -t.lower for t in spreads):
        return with_unit | {"part": "tolerance"}, unit
    if read(read_interval) and not _are_codes(texts, quantity, unit):
        return {"type": "range"} | with_unit, unit
    return {"type": "text"}, ""


def _are_codes(texts: Sequence[str], quantity: NamedQuantity, unit: str) -> bool:
    """With no unit, 10-24 under `Thread` and a standard's 9942-1990 are no ranges."""
    has_years = any(re.fullmatch(r"\d{4}-\d{4,}", text) for text in texts)
    return not unit and (has_years or bool(_CODED & set(quantity.words)))


def _shared_unit(texts: Sequence[str], quantity: NamedQuantity) -> str | None:
    """The one unit that the cells print, or else their heading's. None if each has its own."""
    printed = [printed_unit(text) for text in texts]
    units = {as_unit(unit) or unit for unit in printed} - {""}
    if not units:
        return quantity.unit
    is_known = all(as_unit(unit) for unit in units) and (
        all(printed) or quantity.unit in units or len(texts) > 2 * printed.count("")
    )
    return units.pop() if len(units) == 1 and is_known else None


def split_quantities(
    cells: Sequence[SourceCell], quantity: NamedQuantity, mark: str, is_property: bool
) -> list[NumberPart]:
    """The columns of numbers to set beside a column of text that mostly holds numbers, ranges or tolerances.

    In a column of properties, one number is enough, and each has its own unit.
    """
    texts = [plain(cell.text) for cell in cells if cell.text and not is_absent(cell.text)]
    unit = quantity.unit if is_property else _shared_unit([t for t in texts if is_numeric(t)], quantity)
    read = [read_quantity(text, unit or own_unit(text), mark) for text in texts]
    is_numeric_enough = is_property or sum(map(bool, read)) >= _MOSTLY * len(texts)
    if (
        _are_codes(texts, quantity, unit or "")
        or not is_numeric_enough
        or _is_stacked(cells)
        or any(map(_CODE_LIKE.search, texts))
    ):
        return []
    parts = [
        NumberPart(part, {"unit": unit} if unit else {})
        for part in _PARTS
        if any(part in own for own in read)
    ]
    has_units = not unit and any(own_unit(text) for text, own in zip(texts, read, strict=True) if own)
    return parts + [NumberPart("unit", {"type": "text"})] * has_units


def _looks_numeric_but_is_not(cells: Sequence[SourceCell], unit: str) -> bool:
    """Codes, or fractions in another unit than inches: the reader would take them for a number or a range."""
    texts = [plain(cell.text) for cell in cells]
    has_fractions = unit != "in" and any(re.search(r"\d ?/ ?\d", text) for text in texts)
    return has_fractions or _is_stacked(cells) or any(map(_CODE_LIKE.search, texts))


def _is_stacked(cells: Sequence[SourceCell]) -> bool:
    """Two numbers on two lines must not pass for one with a space between its thousands."""
    heights = [(cell.text_box[3] - cell.text_box[1], cell) for cell in cells if cell.text_box and cell.text]
    line = min((height for height, _ in heights), default=0)
    return any(
        re.search(r"\d \d{3}(?!\d)", cell.text) and (height > 1.6 * line or "\n" in cell.text)
        for height, cell in heights
    )


def make_choice(texts: Sequence[str]) -> tuple[Settings, list[str]]:
    """Make a `choice` column with a name for each wording. Also returns the words that all wordings share."""
    distinct = list({squeeze(text): plain(text) for text in texts}.values())
    wordings = [_distinctive_phrase(text, [own for own in distinct if own != text]) for text in distinct]
    names, shared = drop_shared_words([split_words(wording) for wording in wordings])
    values: dict[str, str] = {}
    for words, wording in zip(names, wordings, strict=True):
        values[make_unique("_".join(words[:_MAX_WORDING_WORDS]) or wording, values)] = wording
    return {"type": "choice", "values": values}, shared


def _distinctive_phrase(text: str, others: Sequence[str]) -> str:
    """Of a long text, the first short phrase that no other has."""
    if len(text.split()) <= _MAX_WORDING_WORDS:
        return text
    phrases = (phrase.strip() for phrase in re.split(r"[,;:.()] ?(?!\d)", text))
    return next(
        (
            phrase
            for phrase in phrases
            if 1 < len(phrase.split()) <= _MAX_WORDING_WORDS
            and not any(Wordings().found([phrase], other) for other in others)
        ),
        text,
    )
