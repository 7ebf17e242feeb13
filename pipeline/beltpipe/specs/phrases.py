"""Normalise and match printed words across typesetters: case, accents, spacing and markup do not count."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

_SYMBOLS = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "Delta": "Δ", "epsilon": "ε", "varepsilon": "ε",
    "eta": "η", "mu": "μ", "pi": "π", "rho": "ρ", "circ": "°", "pm": "±", "cdot": "·", "times": "×",
    "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "varnothing": "Ø", "sin": "sin", "cos": "cos",
}  # fmt: skip
_LOOKALIKES = str.maketrans("аеорсухіѕткмнв∅⌀", "aeopcyxistkmhbøø")
_UNSPOKEN = str.maketrans("º×™℠", "    ")
_DASHES = str.maketrans("‐‑‒–—−", "------")
_MARKUP = re.compile(r"\\([A-Za-z]+)|\\(?=%)|</?(?:p|br|b|i|sub)\s*/?>|[${}^_]")
_NOT_WORDS = re.compile(r"(?:(?!(?<=\d)[.,]\d)[^\w%])+")
_NUMBER = r"(?<![\d.,])(\d+(?:[.,]\d+)*)(?![.,]?\d)"
_SKIPPED_NUMBER = _NUMBER.replace(r"(\d", r"(?:\d")
_GAP = ".{0,80}?"
# A phrase this short must end where a word ends: "c4" is not in "c45", nor "d" in "denti".
_SHORT_PHRASE_CHARS = 4


@lru_cache(maxsize=65536)
def plain(text: str) -> str:
    """Put `text` on one line, without a converter's LaTeX and HTML, and with one kind of dash."""
    bare = _MARKUP.sub(lambda match: _SYMBOLS.get(match[1] or "", ""), text)
    return " ".join(bare.replace("\u00ad", "").translate(_DASHES).split())


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """Reduce `text` to its lower-case words and numbers, one space apart, with no accents."""
    letters = plain(text).translate(_UNSPOKEN).casefold().translate(_LOOKALIKES)
    if not letters.isascii():
        letters = "".join(c for c in unicodedata.normalize("NFKD", letters) if not unicodedata.combining(c))
    return _NOT_WORDS.sub(" ", letters).strip()


def squeeze(text: str) -> str:
    """Fold `text` and drop its spaces, as a key to compare by. Bare symbols, such as `++`, stay."""
    return (fold(text) or plain(text)).replace(" ", "")


def slugify(text: str) -> str:
    return re.sub(r"\W+", "_", fold(text)).strip("_")


@lru_cache(maxsize=4096)
def compile_phrase(phrase: str) -> re.Pattern[str]:
    """Compile a phrase for folded text. `{}` takes a number, `{*}` skips one, `...` skips a few words."""
    steps: list[str] = []
    for piece in re.split(r"(\{\*?\}|\.\.\.)", phrase):
        special = {"{}": _NUMBER, "{*}": _SKIPPED_NUMBER, "...": _GAP}.get(piece)
        steps += [special] if special else map(re.escape, fold(piece).replace(" ", ""))
    if not steps:
        return re.compile("(?!)")
    if steps[0] not in (_NUMBER, _SKIPPED_NUMBER, _GAP):
        steps[0] += f"(?<![a-z0-9]{steps[0]})"  # looking behind only after a hit keeps the search fast
    if steps[-1].isdigit():
        steps[-1] += r"(?![.,]?\d)"
    elif len(steps) <= _SHORT_PHRASE_CHARS and steps[-1] != _NUMBER:
        steps[-1] += r"(?!\w)"
    return re.compile(" ?".join(steps))


class Wordings:
    """Matches a spec's phrases, and the other wordings that it lists for them."""

    def __init__(self, *others: Mapping[str, Sequence[str]]) -> None:
        self._others: dict[str, list[str]] = {}
        for listed in others:
            for phrase, wordings in listed.items():
                self._others.setdefault(squeeze(phrase), []).extend(wordings)

    def of(self, phrases: Iterable[str]) -> list[str]:
        return [text for phrase in phrases for text in (phrase, *self._others.get(squeeze(phrase), ()))]

    def equals(self, phrases: Iterable[str], text: str) -> bool:
        return any(squeeze(text) == squeeze(phrase) for phrase in self.of(phrases))

    def found(self, phrases: Iterable[str], text: str) -> list[str]:
        """Return those wordings of `phrases` that stand in `text`."""
        return self.found_in_folded(phrases, fold(text))

    def found_in_folded(self, phrases: Iterable[str], folded: str) -> list[str]:
        return [phrase for phrase in self.of(phrases) if compile_phrase(phrase).search(folded)]
