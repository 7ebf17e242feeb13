"""Numbers, ranges and tolerances as catalogues print them."""

import math
import re
from contextlib import suppress
from dataclasses import asdict, dataclass

from beltdata.errors import InputError
from beltdata.text.numbers import parse_number
from beltdata.text.units import is_unit, same_unit
from beltpipe.specs.extracted import RangeKey
from beltpipe.specs.phrases import plain, squeeze

_DIGITS = r"(?:\d+(?:[.,']\d+| \d{3}(?!\d))*|(?<![\w.])\.\d+)"
_SIGNED = rf"(?:[-+] ?)?{_DIGITS}"
_TO = r"(?:da|a|à|to|thru|through|bis|до)\b"
_UNIT, _UNIT_AGAIN = (
    rf"(?: ?(?!{_TO})(?P<{name}>[^\d\s<>≤≥±+\-/.,…÷~～](?:[^\s±+\-/…÷~～]|/(?![-+\d]))*))?"
    for name in ("unit", "unit2")
)
_NUMBER = re.compile(rf"(?P<a>{_SIGNED}){_UNIT}")
_PLAIN = {mark: re.compile(rf"[0-9]{{1,15}}(?:[{mark}][0-9]{{1,15}})?") for mark in ".,"}
_BETWEEN = re.compile(
    rf"(?:da |de |from |von |от |(?P<over>over |above |über |св\. ?))?(?P<a>{_SIGNED}){_UNIT} ?"
    rf"(?:[-/÷…~～]|\.\.\.?|{_TO}) ?(?P<b>{_SIGNED}){_UNIT_AGAIN}",
    re.IGNORECASE,
)
_BEYOND = re.compile(rf"(?P<sign>[<>]=?|[≤≥]) ?(?P<a>{_SIGNED}){_UNIT}")
_EITHER_WAY = re.compile(
    rf"(?:(?P<nominal>{_SIGNED}){_UNIT} ?)?(?:±|\+ ?/? ?-) ?(?P<a>{_DIGITS}){_UNIT_AGAIN}"
)
# Two minus limits need a stroke or a space between them, since 5-120-30 is a code.
_EACH_WAY = re.compile(
    rf"(?:(?P<nominal>{_DIGITS}){_UNIT} ?)?(?P<a>\+ ?{_DIGITS}|(?:- ?{_DIGITS}|(?<![\d.,])0)(?=[ /+]))"
    rf" ?/? ?(?P<b>[-+] ?{_DIGITS}|(?<=[ /])0){_UNIT_AGAIN}"
)
# Arrows that show a merged cell's width, and footnote marks.
_DECORATION = re.compile(r"[←→↔⟵⟶*†]|(?<![A-Za-z⁻])⁽?[⁰¹²³⁴⁵⁶⁷⁸⁹]+⁾?")
_MAX_CHARS = 80
_PRINTED_UNIT = re.compile(r"\d ?([^\d\s.,:/±~()-][^\s\d]{0,9})$")
_MIXED_FRACTION = re.compile(r"(?<![\d./])(?:\d{1,4}[ -])?\d?[13579]/(?:2|4|8|16|32|64)\b")
_FRACTION = re.compile(rf"(?:(?P<whole>\d{{1,4}})[ -])?(?P<a>\d?[13579])/(?P<b>2|4|8|16|32|64){_UNIT}")
# In any other unit, 25/32 is rather two values.
_FRACTION_UNITS = ("in", "inch", "ft", "hp")
_OPEN_ENDS = {
    r"(.+?) ?(?:(?:and|or|&) (?:over|up|above|more|higher|greater|larger)|e oltre|и более|\+)": "≥",
    r"(.+?) (?:and|or|&) (?:under|below|less|lower|smaller)": "≤",
    r"(?:up to|to|fino a|bis|до) (.+)": "≤",
    r"(?:over|above|more than|oltre|über|свыше|св\.) (.+)": ">",
    r"(?:under|below|less than|unter) (.+)": "<",
}


class UnreadableError(ValueError):
    """A cell's text is not what its column holds. The message says what was expected."""


@dataclass(frozen=True)
class Tolerance:
    nominal: float | None
    upper: float
    lower: float


def to_number(digits: str, decimal_mark: str) -> float:
    """Read signed digits. The declared mark settles only what could be read two ways, such as 1.604."""
    try:
        return parse_number(re.sub(r"^([-+]) ", r"\1", digits), decimal_mark) + 0.0
    except InputError:
        raise UnreadableError("a number") from None


def printed_unit(text: str) -> str:
    """The unit after the last number in a text, if any."""
    match = _PRINTED_UNIT.search(" ".join(_DECORATION.sub(" ", plain(text)).split()))
    is_word = match and re.search(r"(?:and|or|&|e|и) \S+$", text, re.IGNORECASE)
    return match[1] if match and not is_word and match[1] != "+" else ""


def _match(pattern: re.Pattern[str], text: str, unit: str) -> re.Match[str] | None:
    bare = " ".join(_DECORATION.sub(" ", plain(text)).split())
    match = pattern.fullmatch(bare) if len(bare) < _MAX_CHARS else None
    if match:
        for printed in (match["unit"], match.groupdict().get("unit2")):
            if printed and squeeze(printed) != squeeze(unit) and not (unit and same_unit(printed, unit)):
                raise UnreadableError(f"a number in {unit}" if unit else "a bare number")
    return match


def read_number(text: str, unit: str, decimal_mark: str) -> float:
    """Read one number, with any footnote mark, and with `unit` if it prints one."""
    if _PLAIN[decimal_mark].fullmatch(text):  # most cells
        return float(text.replace(",", "."))
    if match := _match(_NUMBER, text, unit):
        return to_number(match["a"], decimal_mark)
    match = _match(_FRACTION, text, unit) if unit in _FRACTION_UNITS else None
    if match and int(match["a"]) < int(match["b"]):
        return int(match["whole"] or 0) + int(match["a"]) / int(match["b"])
    raise UnreadableError("a number")


def read_interval(text: str, unit: str, decimal_mark: str) -> RangeKey:
    """`18 - 20`, `-20/+70`, `> 500`, `4 and over`, or one number, which is both ends."""
    if unit in _FRACTION_UNITS:
        text = _MIXED_FRACTION.sub(
            lambda own: str(read_number(own[0], unit, ".")).replace(".", decimal_mark), plain(text)
        )
    for words, sign in () if _match(_BETWEEN, text, unit) else _OPEN_ENDS.items():
        if worded := re.fullmatch(words, plain(text), re.IGNORECASE):
            text = sign + worded[1]
    if match := _match(_BEYOND, text, unit):
        end, closed = to_number(match["a"], decimal_mark), match["sign"] not in "<>"
        if match["sign"][0] in "<≤":
            return RangeKey(-math.inf, end, False, closed)
        return RangeKey(end, math.inf, closed, False)
    if match := _match(_BETWEEN, text, unit):
        low, high = (to_number(match[end], decimal_mark) for end in "ab")
        if low > high:
            raise UnreadableError("a range from the lower end to the higher")
        return RangeKey(low, high, not match["over"])
    if match := _match(_NUMBER, text, unit):
        only = to_number(match["a"], decimal_mark)
        return RangeKey(only, only)
    raise UnreadableError("a range, such as 18 - 20 or > 500")


def read_tolerance(text: str, unit: str, decimal_mark: str) -> Tolerance:
    """`± 0,5`, `5,33 ± 0,3 mm` or `185 mm + 2 -0 mm`."""
    match = _match(_EITHER_WAY, text, unit) or _match(_EACH_WAY, text, unit)
    if not match:
        raise UnreadableError("a tolerance, such as ± 0,5 or +2 -0")
    nominal = to_number(match["nominal"], decimal_mark) if match["nominal"] else None
    first = to_number(match["a"], decimal_mark)
    limits = first, to_number(match["b"], decimal_mark) if match.re is _EACH_WAY else 0.0 - first
    return Tolerance(nominal, max(limits), min(limits))


def read_quantity(text: str, unit: str, decimal_mark: str) -> dict[str, float]:
    """By `part`, the numbers in a text that is a number, a range or a tolerance. Empty for any other text."""
    with suppress(UnreadableError):
        return {"nominal": read_number(text, unit, decimal_mark)}
    with suppress(UnreadableError):
        interval = read_interval(text, unit, decimal_mark)
        if not re.search(r"\d ?/ ?\d", text) or unit in _FRACTION_UNITS:  # 204/450 is rather two values
            ends = {"min": interval.low, "max": interval.high}
            return {part: end for part, end in ends.items() if math.isfinite(end)}
    with suppress(UnreadableError):
        parts = asdict(read_tolerance(text, unit, decimal_mark))
        return {part: number for part, number in parts.items() if number is not None}
    return {}


def own_unit(text: str) -> str:
    """The unit of a cell that has its own. A letter set close to a number, as in 5M, is rather a code."""
    unit = printed_unit(text)
    is_code = unit.isalpha() and len(unit) == 1 and f" {unit}" not in text and unit not in "ANVWgmst"
    return "" if is_code or not (is_unit(unit) or f" {unit}" in text or len(unit) <= 3) else unit
