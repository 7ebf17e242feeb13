"""What a piece of text looks like: a value, a caption, a list marker, a broken sentence."""

import re
from functools import lru_cache

from beltpipe.page.text.superscripts import SUPERSCRIPTS

CURRENCY = frozenset("$€£¥")
_SCRIPT_CHARS = "".join(map(chr, SUPERSCRIPTS.values()))
_NUMBER = re.compile(rf"[-−–+±<>≤≥~≈$€£¥(\[ ]*[.,]?\d[-−–+±/×x.,:'’%°$()\[\]*†‡\d {_SCRIPT_CHARS}]*")
_UNIT = re.compile(r"(?<=\d) ?[^\W\d]{1,3}(/[^\W\d]{1,3})?$")
_BLANK = re.compile(r"[-−–—.…*†‡#xX✓✔•●○]{1,3}|n\.?/?a\.?|\(\w{1,2}\)", re.IGNORECASE)
_THOUSANDS = re.compile(r"(^|[^\d.,])\d{1,3} \d{3}(?!\d)|\d \d+/\d+")
_BULLET = re.compile(r"[-–•·▪■□●○◦‣►➢*\ufffd\ue000-\uf8ff]")
_ENUMERATOR = re.compile(r"\(?(\d{1,2}(\.\d{1,2})*|[a-zA-Z]|[ivx]+)[.)]|\[\d+\]|\(\d+\)")
_CAPTION = re.compile(
    r"(tab(le|elle|ella|leau|la|ela|el)?|fig(ure|ura)?|exhibit|chart|abb(ildung)?|(\w+ )?таблиц[аы])"
    r"\.? ?(n[or°º]?\.? )?([a-z]{0,2}[-–.]?\d|[ivx]+\b)",
    re.IGNORECASE,
)
_NOTE = re.compile(r"(sources?|notes?|nota|quelle|fonte|fuente|abbreviations?) ?[:.]", re.IGNORECASE)
_CONTINUED = re.compile(
    r"(^|[(\[—–,.:-] ?|\d )(continued|cont'?d|cont\.|continua|segue|fortsetzung|suite|продолжение)"
    r"(\W*$|\)| from| on)",
    re.IGNORECASE,
)
_OPEN_END = re.compile(r"([,/&(+]|\w-|\b(and|or|of|the|for|in|to|by|with|per|from|di|de|und))$")


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    """Tell whether the text is a number or a range, perhaps with a short unit or a footnote mark."""
    return bool(_NUMBER.fullmatch(_UNIT.sub("", text))) and text[-1] not in "-–,/"


@lru_cache(maxsize=4096)
def is_value(text: str) -> bool:
    """Tell whether the text is a number, or a mark that stands in for one. A value never wraps."""
    return is_number(text) or bool(_BLANK.fullmatch(text))


def leading_number(text: str) -> float:
    """Return the first number in the text, roughly: enough to tell whether a run of them rises."""
    match = re.search(r"([-−–]?)(\d*[.,]?\d+)", text.replace(" ", ""))
    return float(match[2].replace(",", ".")) * (-1 if match[1] else 1) if match else 0.0


def holds_number(text: str) -> bool:
    """Tell whether a few words start or end with a number, as in `185 mm or more` and `low 1,4`."""
    words = text.split()
    return len(words) <= 6 and any(_NUMBER.fullmatch(word) for word in (words[0], words[-1]))


def are_two_numbers(left: str, right: str) -> bool:
    """Two numbers in a row are two values, unless they read as `12 500` or `1 3/8`."""
    both = all(_NUMBER.fullmatch(text) for text in (left, right))
    is_open = left[-1] in "-–−,/x×+±:(" or right[0] in "(+±["
    return both and not is_open and not _THOUSANDS.search(f"{left} {right}")


def is_bullet(text: str) -> bool:
    return bool(_BULLET.fullmatch(text))


def is_list_marker(text: str) -> bool:
    return is_bullet(text) or bool(_ENUMERATOR.fullmatch(text)) or not text.strip(_SCRIPT_CHARS + "*†‡§¶")


def is_caption(text: str) -> bool:
    return bool(_CAPTION.match(text) or _NOTE.match(text))


def says_continued(text: str) -> bool:
    return bool(_CONTINUED.search(text))


def runs_on(upper: str, lower: str) -> bool:
    """Tell whether the wording alone suggests that `lower` carries on `upper`."""
    if upper.endswith(":"):
        return False
    starts_low = lower[0].islower() and not upper[0].islower()
    return (
        starts_low
        or lower[0] in "([&"
        or upper.count("(") > upper.count(")")
        or bool(_OPEN_END.search(upper))
    )
