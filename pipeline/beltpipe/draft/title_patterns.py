"""Titles that are alike but for a number or a code, and the columns that read those."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from beltpipe.draft.column_types import Settings, make_choice
from beltpipe.draft.naming import NamedQuantity, as_unit, split_label, split_words
from beltpipe.specs.phrases import fold, squeeze

_TOKEN = re.compile(r"\w(?:[\w./,®™-]*\w)?[°%\"″]?")
_MEASURE = re.compile(r"(\d+(?:[.,]\d+)?) ?(\D*)")
_MAX_CODE_LETTERS = 4
_MAX_PHRASE_WORDS = 4
# The words beside a number that say what it is.
_QUANTITIES = {
    "width": ("wide", "width", "larghezza", "breite", "largeur", "ancho"),
    "pitch": ("pitch", "passo", "teilung", "pas", "paso"),
    "length": ("long", "length", "lunghezza", "lange", "longueur"),
    "thickness": ("thick", "thickness", "spessore"),
    **{own: (own,) for own in ("section", "profile", "type", "series", "size", "teeth", "grooves", "ribs")},
}


@dataclass(frozen=True)
class Token:
    text: str
    start: int
    end: int
    is_code: bool


@lru_cache(maxsize=4096)
def tokenize(title: str) -> tuple[Token, ...]:
    """Split a title into words and codes. A number is one token with its unit."""
    text, tokens = split_label(title)[0], list[Token]()
    for match in _TOKEN.finditer(text):
        word = match[0]
        is_short_capitals = word.isupper() and len(word) <= _MAX_CODE_LETTERS and not text.isupper()
        token = Token(word, *match.span(), is_short_capitals or any(map(str.isdigit, word)))
        if tokens and tokens[-1].text[-1].isdigit() and word != "in" and as_unit(word):
            start = tokens.pop().start
            token = Token(text[start : match.end()], start, match.end(), True)
        tokens.append(token)
    return tuple(tokens)


def title_shape(title: str) -> tuple[str, ...]:
    """A title's words, with an empty string in the place of each number or code."""
    return tuple("" if token.is_code else fold(token.text) for token in tokenize(title))


def find_fixed_phrase(titles: Sequence[str]) -> str:
    """The longest run of words, though not too long, that all these titles of one shape have."""
    text = split_label(titles[0])[0]
    runs = [list(run) for is_code, run in groupby(tokenize(titles[0]), lambda t: t.is_code) if not is_code]
    run = max(runs, key=lambda run: run[-1].end - run[0].start, default=[])[:_MAX_PHRASE_WORDS]
    return text[run[0].start : run[-1].end] if run else ""


def shared_title(titles: Sequence[str]) -> str:
    """The first of several titles of one shape, less the tokens that differ among them."""
    text = split_label(titles[0])[0]
    for at in reversed(find_varying_tokens(titles)):
        token = tokenize(titles[0])[at]
        text = text[: token.start] + text[token.end :].lstrip("®™")
    return " ".join(text.split()).strip(" -,:")


def find_varying_tokens(titles: Sequence[str]) -> list[int]:
    places = zip(*map(tokenize, titles), strict=True)
    return [at for at, tokens in enumerate(places) if len({squeeze(token.text) for token in tokens}) > 1]


def find_measure_tokens(titles: Sequence[str]) -> list[int]:
    """The places of numbers with a unit whose neighbours say what they are, as in `20 mm wide`."""
    tokens = tokenize(titles[0])
    return [at for at in range(len(tokens)) if _unit_at(titles, at) and _quantity_at(tokens, at)]


def propose_token_column(titles: Sequence[str], at: int) -> tuple[str, Settings] | None:
    """The name and settings of a column that reads the token at that place in each title."""
    tokens, texts = tokenize(titles[0]), [tokenize(title)[at].text for title in titles]
    unit, what = _unit_at(titles, at), _quantity_at(tokens, at)
    measures = [match for text in texts if (match := _MEASURE.fullmatch(text))]
    if unit or (len(measures) == len(texts) and not any(match[2] for match in measures)):
        group = r"([\d.,]+)" + (f" ?{re.escape(measures[0][2])}" if unit else "")
        wanted = [match[1] for match in measures]
        name = NamedQuantity((what,) if what else (), unit).name("size")
        settings: Settings = {"unit": unit} if unit else {}
    else:
        group, wanted = (r"(\S+)" if all(" " not in text for text in texts) else r"(\S+ ?\S+)"), texts
        name, settings = what or ("profile" if texts[0][0].isdigit() else "series"), {"type": "text"}
    for pattern in _patterns(titles, at, group):
        found = [match[1] for title in titles if (match := re.search(pattern, title, re.IGNORECASE))]
        if list(map(squeeze, found)) == list(map(squeeze, wanted)):
            if re.search("[®™]", "".join(found)):
                settings = make_choice([re.sub("[®™]", "", text) for text in found])[0] | {"open": True}
            return name, {**settings, "pattern": pattern}
    return None


def _unit_at(titles: Sequence[str], at: int) -> str:
    matches = [_MEASURE.fullmatch(tokenize(title)[at].text) for title in titles]
    units = {match[2] if match else "" for match in matches}
    return as_unit(units.pop()) if len(units) == 1 else ""


def _quantity_at(tokens: Sequence[Token], at: int) -> str:
    for step in (1, -1, 2, -2):
        between = tokens[min(at, at + step) + 1 : max(at, at + step)]
        if 0 <= at + step < len(tokens) and not any(token.is_code for token in between):
            words = split_words(tokens[at + step].text)
            is_claimed = step < 0 < at + step and tokens[at + step - 1].is_code  # as in `8 mm pitch GT`
            name = next((name for name, own in _QUANTITIES.items() if set(words) & set(own)), "")
            if name and not is_claimed:
                return name
    return ""


def _patterns(titles: Sequence[str], at: int, group: str) -> Iterator[str]:
    """With the word after it, the word before it, or both."""

    def context(step: int) -> str:
        pairs = [
            (split_label(title)[0], tokens[min(at, at + step)], tokens[max(at, at + step)])
            for title in titles
            if 0 <= at + step < len(tokens := tokenize(title))
        ]
        if not pairs or (word := tokenize(titles[0])[at + step]).is_code:
            return ""
        gaps = {text[first.end : second.start] for text, first, second in pairs}
        gap = " " if gaps == {" "} else r"\W* " if all(own.endswith(" ") for own in gaps) else r"\W+"
        return gap + re.escape(word.text) if step > 0 else re.escape(word.text) + gap

    before, after = context(-1), context(1)
    yield from (group + after, before + group)[:: 1 if after else -1]
    yield before + group + after
