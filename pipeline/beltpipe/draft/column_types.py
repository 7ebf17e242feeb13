"""The type of a column, from what its cells hold."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Literal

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
from beltpipe.stages.extract.sources.document import Block, SourceCell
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


def detect_decimal_mark(blocks: Sequence[Block]) -> Literal[",", "."]:
    """Choose the decimal mark by a majority of the numbers in tables that can be read only one way."""
    texts = (cell.text for block in blocks if len(block.rows) > 1 for row in block.rows for cell in row)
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
    # In another unit than inches, the reader would take a fraction for a range.
    has_fractions = unit != "in" and any(re.search(r"\d ?/ ?\d", text) for text in texts)
    if not texts or unit is None or has_fractions or _only_look_numeric(cells):
        return {"type": "text"}, ""

    def read(reader: Callable[[str, str, str], Any]) -> list[Any]:
        try:
            return [reader(text, unit, mark) for text in texts]
        except UnreadableError:
            return []

    with_unit = ({"unit": unit} if unit else {}) | brackets
    if values := read(read_number):
        is_whole = quantity.is_count and all(value.is_integer() for value in values)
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
    unit = units.pop()
    is_usual = unit == quantity.unit or len(texts) > 2 * printed.count("")
    return unit if is_usual and as_unit(unit) and not units else None


def split_quantities(
    cells: Sequence[SourceCell], quantity: NamedQuantity, mark: str, is_property: bool
) -> dict[str, Settings]:
    """By `part`, the columns to set beside a column of text that mostly holds numbers, ranges or tolerances.

    In a column of properties, one number is enough, and each has its own unit.
    """
    texts = [plain(cell.text) for cell in cells if cell.text and not is_absent(cell.text)]
    unit = quantity.unit if is_property else _shared_unit([t for t in texts if is_numeric(t)], quantity)
    read = [read_quantity(text, unit or own_unit(text), mark) for text in texts]
    is_numeric_enough = is_property or sum(map(bool, read)) >= _MOSTLY * len(texts)
    if not is_numeric_enough or _are_codes(texts, quantity, unit or "") or _only_look_numeric(cells):
        return {}
    parts = {part: {"unit": unit} if unit else {} for part in _PARTS if any(part in own for own in read)}
    has_units = not unit and any(own_unit(text) for text, own in zip(texts, read, strict=True) if own)
    return parts | ({"unit": {"type": "text"}} if has_units else {})


def _only_look_numeric(cells: Sequence[SourceCell]) -> bool:
    """Whether one is a code, or is two numbers on two lines that would pass for one with its thousands."""
    heights = [(cell.text_box[3] - cell.text_box[1], cell) for cell in cells if cell.text_box and cell.text]
    line = min((height for height, _ in heights), default=0)
    return any(_CODE_LIKE.search(plain(cell.text)) for cell in cells) or any(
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
    short = (phrase for phrase in phrases if 1 < len(phrase.split()) <= _MAX_WORDING_WORDS)
    return next((own for own in short if not any(Wordings().found([own], other) for other in others)), text)
