"""The type of a column, from what its cells hold."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from beltpipe.draft.naming import Quantity, as_unit, unused, without_shared, word_set, words_of
from beltpipe.specs.phrases import Wordings, plain, squeeze
from beltpipe.specs.tables import State
from beltpipe.stages.extract.numbers import UnreadableError, read_interval, read_number, read_tolerance
from beltpipe.stages.extract.sources.document import Spot
from beltpipe.tables.text import lexicon

Settings = dict[str, Any]  # of one column, as TOML has them
# What may stand for a number. A lone footnote mark gives none, and sends its reader to the note.
STATES: dict[State, list[str]] = {
    "not_available": ["-", "n/a"],
    "not_recommended": ["not recommended", "sconsigliato", "nicht empfohlen", "déconseillé"],
    "consult": ["*", "**", "†", "on request", "su richiesta", "auf Anfrage", "sur demande"],
}
_PRINTED_UNIT = re.compile(r"\d ?([^\d\s*†←→.,:/±-][^\s\d]{0,9}?)[\s*†→]*$")
# Codes, fractions, or several numbers: the reader would take them for a number or a range.
_MISLEADING = re.compile(r"^0\d+$|^\d[\d .-]*/|\d, ?\d+, ?\d+(?!\d)(?<!\d{3})|^\d{4}-\d{4,}$")
# Under these words and no unit, `10-24` is a thread or a part number, and no range.
_CODED = word_set("screw bolt thread code no number type key keyway")
_MAX_WORDING_WORDS = 4


def is_figure(text: str) -> bool:
    """A number, a range or a tolerance, with any unit."""
    return bool(text) and (lexicon.is_number(plain(text).strip("←→ ") or "x") or is_range(text))


def is_range(text: str) -> bool:
    try:
        interval = read_interval(text, _printed_unit(text), ".")
    except UnreadableError:
        return False
    return interval.low < interval.high


def is_absent(text: str) -> bool:
    return any(Wordings().equals(words, text) for words in STATES.values())


def decimal_mark_of(texts: Iterable[str]) -> str:
    """By the numbers that can be read only one way."""
    pattern = re.compile(r"(?<![\d.,])(?:0|\d+(?=[.,](?:\d\d?|\d{4,})\b))([.,])\d+(?![.,]?\d)")
    votes = Counter(match[1] for text in texts for match in pattern.finditer(text))
    return "," if votes[","] > votes["."] else "."


def kind_of(cells: Sequence[Spot], quantity: Quantity, mark: str) -> tuple[Settings, str]:
    """The settings that read all the cells, and their unit. What is not surely a number stays text."""
    printed = list(dict.fromkeys(plain(cell.text) for cell in cells if cell.text))
    texts = [text for text in printed if not is_absent(text)]
    if len(texts) < len(printed) and set(printed) != {"-"} and not any(map(str.isalnum, "".join(printed))):
        return {"type": "choice", "values": {sign: sign for sign in printed}}, ""  # the dash is one of them
    units = {_printed_unit(text) for text in texts} - {""}
    if not texts or len(units) > 1 or not all(map(as_unit, units)) or _misleads(cells):
        return {"type": "text"}, ""
    unit = units.pop() if units else quantity.unit
    unit = as_unit(unit) if squeeze(as_unit(unit)) == squeeze(unit) else unit

    def read(reader: Callable[[str, str, str], Any]) -> list[Any]:
        try:
            return [reader(text, unit, mark) for text in texts]
        except UnreadableError:
            return []

    with_unit = {"unit": unit} if unit else {}
    if numbers := read(read_number):
        is_whole = quantity.is_count and all(number.is_integer() for number in numbers)
        return ({"type": "integer"} if is_whole else {}) | with_unit, unit
    if (spreads := read(read_tolerance)) and all(t.nominal is None and t.upper == -t.lower for t in spreads):
        return with_unit | {"part": "tolerance"}, unit
    if read(read_interval) and (unit or not _CODED & set(quantity.words)):
        return {"type": "range"} | with_unit, unit
    return {"type": "text"}, ""


def _printed_unit(text: str) -> str:
    match = _PRINTED_UNIT.search(re.sub("[⁽⁾]|(?<=\\d)[⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+", "", plain(text)))
    is_word = match and re.search(r"(?:and|or|&) \S+$", text, re.IGNORECASE)
    return match[1] if match and not is_word and match[1] != "+" else ""


def _misleads(cells: Sequence[Spot]) -> bool:
    """Two numbers on two lines must not pass for one with a space between its thousands."""
    heights = [(cell.text_box[3] - cell.text_box[1], cell) for cell in cells if cell.text_box and cell.text]
    line = min((height for height, _ in heights), default=0)
    is_stacked = any(
        re.search(r"\d \d", cell.text) and (height > 1.6 * line or "\n" in cell.text)
        for height, cell in heights
    )
    return is_stacked or any(_MISLEADING.search(plain(cell.text)) for cell in cells)


def choice_of(texts: Sequence[str], others: Sequence[str] = ()) -> tuple[Settings, list[str]]:
    """A name for each wording, and the words that all share. `others` must not be taken for one of them."""
    distinct = list({squeeze(text): plain(text) for text in texts}.values())
    wordings = [_telling(text, [own for own in (*distinct, *others) if own != text]) for text in distinct]
    names, shared = without_shared([words_of(wording) for wording in wordings])
    values: dict[str, str] = {}
    for words, wording in zip(names, wordings, strict=True):
        values[unused("_".join(words[:_MAX_WORDING_WORDS]) or wording, values)] = wording
    return {"type": "choice", "values": values}, shared


def _telling(text: str, others: Sequence[str]) -> str:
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
