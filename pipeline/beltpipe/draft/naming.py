"""Names and units from the words of a heading."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import count, takewhile

from beltdata.text.units import ending_for, is_unit, unit_of
from beltpipe.specs.phrases import fold, plain, squeeze
from beltpipe.tables.text import lexicon


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


MAX_NAME_WORDS = 4
_MAX_NAME_CHARS, _MAX_ENDING_CHARS = 44, 18
_BRACKETED = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_LABEL = re.compile(
    r"(?:(?:продолжение|окончание) )?"
    r"(?:табл\w*|tab\w*|fig\w*|chart|exhibit|diagram\w*|abb\w*)\.? ?(?:n[or°º]?\.? ?)?\d[\d.]*(?: \d\b)?",
    re.IGNORECASE,
)
_SECTION = re.compile(r"\d{1,2}(?:\.\d{1,2})*\.?(?= [^\W\d][^\W\d]{3})")
_COUNT_OF = re.compile(
    r"^(?:number|no|n|nr|numero|nombre|anzahl)\b\W*(?:of|di|de|der)?\b|\b(?:number|no\.?) of\b", re.IGNORECASE
)
# Other single letters are more often symbols, and these words more often words.
_LETTER_UNITS = frozenset('mNWgth°%"″')
_NO_UNITS = frozenset({"min", "min.", "second", "minute", "hour", "hours", "ps", "cv", "rev", "rad", "pa"})
_TWO_UNITS = re.compile(
    r"kg ?/ ?lbs?|lbs? ?/ ?kg|mm ?/ ?in\w*|in\w* ?/ ?mm|kw ?/ ?hp|hp ?/ ?kw", re.IGNORECASE
)
# These give a heading its unit wherever they stand in it.
_UNIT_WORDS = {"rpm": "rpm", "hp": "hp", "horsepower": "hp", "kw": "kW", "inches": "in", "mm": "mm"}
_UNIT_WORDS |= {"pulgadas": "in", "psi": "psi"}
_PLAIN_NAMES = {"horsepower": "power", "wt": "weight", "dia": "diameter", "diam": "diameter", "ø": "diameter"}
_CYRILLIC = dict(zip("абвгдеёзийклмнопрстуфыэ", "abvgdeeziiklmnoprstufye", strict=True))
_CYRILLIC |= dict(zip("жхцчшщюяъь", ["zh", "kh", "ts", "ch", "sh", "shch", "yu", "ya", "", ""], strict=True))
# The quantity that a bare unit stands for.
_MEASURED = {"rpm": "speed", "hp": "power", "kw": "power", "nm": "torque", "n": "force", "deg": "angle"}
_MEASURED |= {"gpm": "flow", "lpm": "flow", "bar": "pressure", "psi": "pressure", "kg": "mass"}
_MEASURED |= {"hz": "frequency"}
# Spellings that the evaluator does not know, and the units that it cannot convert.
_OTHER_UNITS = {
    "мм": "mm",
    "м": "m",
    "кг": "kg",
    "квт": "kW",
    "н": "N",
    "м/с": "m/s",
    "мин⁻¹": "rpm",
    "об/мин": "rpm",
    "град": "°",
    **dict.fromkeys(("pulg", "pulgadas", "pollici", "zoll", "”", "″"), "in"),
    **{unit.lower(): unit for unit in ("bar", "mbar", "gpm", "lpm", "dB", "ShA", "ShD", "mA", "µm")},
}
_UNIT_SYMBOLS = str.maketrans({"µ": "u", "μ": "u", "²": "2", "³": "3", "/": " per ", "°": "deg "})
_PREPOSITIONS = word_set("for of at per in on by with to from versus vs di del della de des du für bei")
_PREPOSITIONS |= word_set("pour para для при")
_FILLERS = _PREPOSITIONS | {"the", "and", "or", "table", "chart", "approx", "la", "le", "und", "delle", "dei"}
_FILLERS |= word_set("en el los las les por con avec au et pri dlya")
_COUNTS = frozenset({"teeth", "grooves", "ribs", "denti", "dents", "zahnezahl", "quantity", "qty"})


@dataclass(frozen=True)
class NamedQuantity:
    words: tuple[str, ...] = ()
    unit: str = ""

    @property
    def is_count(self) -> bool:
        return not self.unit and bool(self.words) and self.words[-1] in _COUNTS

    def name(self, fallback: str) -> str:
        """It ends in the unit, as every name in a bundle does."""
        symbols = re.sub(" (?=[²³])", "", self.unit.replace("10³", "1e3")).translate(_UNIT_SYMBOLS)
        ending = ending_for(self.unit) or "_".join(split_words(symbols))
        stem = "_".join(self.words[:MAX_NAME_WORDS]) or _MEASURED.get(ending, fallback)
        stem = stem if stem[0].isalpha() else f"{fallback}_{stem}"
        return "_".join(filter(None, (truncate(stem), truncate(ending, _MAX_ENDING_CHARS))))


def split_words(text: str) -> list[str]:
    """Split a text into the ASCII words of a name, with Greek spelt out and Cyrillic transliterated."""
    bare = unicodedata.normalize("NFKC", re.sub("[®™⁽⁾⁰¹²³⁴⁵⁶⁷⁸⁹]", "", plain(text)))
    spelt = re.sub("[Øø⌀]", " ø ", "".join(map(_transliterate, bare)))
    spelt = re.sub(r"(?<=[a-z])- (?=[a-z])", "", spelt)  # a word broken at a line's end
    spelt = re.sub(r"\b([^\W\d])\.(?=[^\W\d]\b)", r"\1", spelt)  # O.D.
    latin = " ".join(word for word in re.findall(r"\w+", spelt) if max(word) < "\u0250")
    words = (_PLAIN_NAMES.get(word, word) for word in fold(latin).split())
    return [word for word in words if word.isascii()]


def _transliterate(letter: str) -> str:
    name = unicodedata.name(letter, "")
    return f" {name.split()[-1]} " if name.startswith("GREEK") else _CYRILLIC.get(letter.lower(), letter)


def as_unit(text: str) -> str:
    """Spell a unit as a spec declares it. Empty if the text is no unit."""
    bare = re.sub(r"^(?:.* )?(?:in|en) |^ca\.|^[≈~]| (?=[²³⁻])", "", plain(text).strip("()[] ")).strip()
    bare = re.sub(r"^(\w) (?=\1$)", r"\1", bare)  # m m
    bare = bare if is_unit(bare) else bare.removesuffix(".")
    if bare.lower() in _OTHER_UNITS:
        return _OTHER_UNITS[bare.lower()]
    is_word = bare.lower() in _NO_UNITS or (len(bare) == 1 and bare not in _LETTER_UNITS)
    if is_word or _TWO_UNITS.fullmatch(bare) or not is_unit(bare):
        return ""
    return unit_of(f"value_{ending_for(bare)}") or bare


def parse_quantity(heading: str) -> NamedQuantity:
    """Split a heading into the words of a name and its unit. A heading that names two units has none."""
    text, units = plain(heading), []
    for match in _BRACKETED.finditer(text):
        is_square = match[2] is not None and len(match[2]) <= 12 and any(map(str.isalpha, match[2]))
        units.append(as_unit(match[0].split(", ")[-1]) or (match[2].strip() if is_square else ""))
    bare = _BRACKETED.sub(" ", text).strip() or ("" if any(units) else text)
    tokens = re.sub(r"\bper (\d+) (?=\w)", r"per\1", bare).split()
    kept = []
    for at, token in enumerate(tokens):
        is_last = at == len(tokens) - 1 and len(token) > 1
        unit = _UNIT_WORDS.get(squeeze(token)) or (as_unit(token) if is_last or token in "°%" else "")
        is_measure = at > 0 and tokens[at - 1][-1].isdigit()
        units.append("" if is_measure else unit)
        kept += [token] * (not unit or fold(token) == "horsepower")
    words = [word for word in split_words(_COUNT_OF.sub("", " ".join(kept))) if word not in _FILLERS]
    words = [re.sub(r"^per(?=\d)", "per_", word) for word in words]
    found = set(units) - {""}
    return NamedQuantity(tuple(words or split_words(" ".join(kept))), found.pop() if len(found) == 1 else "")


def split_at_preposition(title: str) -> tuple[str, str]:
    """What a title is about, and what follows its first preposition: `Power` for `Speed ratio`."""
    bare = _BRACKETED.sub(lambda own: own[0] * bool(len(own[0]) < 14 and parse_quantity(own[0]).unit), title)
    words = bare.split()
    head = words[:1] + list(takewhile(lambda word: word.lower() not in _PREPOSITIONS, words[1:]))
    if _COUNT_OF.fullmatch(" ".join(head)):
        return " ".join(words), ""
    return " ".join(head), " ".join(words[len(head) + 1 :])


def find_bracketed(title: str) -> list[str]:
    return [match[0][1:-1] for match in _BRACKETED.finditer(title)]


def split_label(title: str) -> tuple[str, str]:
    """A title's own words, and the `Table 3` or `4.2` before them."""
    text = plain(title)
    label = _LABEL.match(text) or _SECTION.match(text)
    rest = text[label.end() :].lstrip(" -:.") if label else text
    return re.sub(r"\W*\b(?:continued|cont'd)\W*$", "", rest, flags=re.IGNORECASE), label[0] if label else ""


def says_rest(title: str) -> bool:
    """Whether a title says no more than `Table 3, continued`."""
    words, label = split_label(title)
    return not words and (lexicon.says_continued(title) or label.lower().startswith("окончание"))


def content_words(text: str) -> list[str]:
    return [word for word in split_words(text) if word not in _FILLERS and word not in ("inches", "mm")]


def name_from_title(title: str, marks: Collection[str]) -> str:
    """Name a table or figure by its title, less the trade `marks`. Empty if no usable word is left."""
    text = _BRACKETED.sub(" ", split_label(title)[0])
    for mark in marks:
        text = re.sub(rf"\b{re.escape(mark)}\b[®™]?\S*", " ", text, flags=re.IGNORECASE)

    def telling(part: str) -> list[str]:
        return [word for word in content_words(part) if re.fullmatch(r"[a-z]{2,}|[a-z]\d", word)]

    head = telling(split_at_preposition(text)[0])
    words = head[-MAX_NAME_WORDS:] if len(head) > 1 else telling(text)[:MAX_NAME_WORDS]
    # A lone word beside a number is a standard or a product, as in `DIN 2215`, and not the subject.
    is_designation = len(words) == 1 and text.isupper() and any(map(str.isdigit, text))
    return "" if is_designation else truncate("_".join(words))


def truncate(name: str, most_chars: int = _MAX_NAME_CHARS) -> str:
    return name[:most_chars].rstrip("_")


def make_unique(name: str, taken: Collection[str], endings: Iterable[str] = ()) -> str:
    """`name`, or it with the first of `endings` or a number that makes it new."""
    if name not in taken:
        return name
    unit = next((name[at:] for at in range(len(name)) if name[at] == "_" and _is_ending(name, at)), "")
    stem = truncate(name.removesuffix(unit), _MAX_NAME_CHARS - len(unit))
    worded = (f"{stem}_{ending[:10]}{unit}" for ending in endings)
    numbered = (f"{stem}_{number}{unit}" for number in count(2))
    return next(own for names in (worded, numbered) for own in names if own not in taken)


def _is_ending(name: str, at: int) -> bool:
    return ending_for(unit_of(name)) == name[at + 1 :]


def drop_shared_words(names: Sequence[Sequence[str]]) -> tuple[list[list[str]], list[str]]:
    """Each list of words less those that all have, and those."""
    shared = [word for word in names[0] if all(word in other for other in names)]
    own = [[word for word in words if word not in shared] for words in names]
    return (own, shared) if all(own) else ([list(words) for words in names], [])
