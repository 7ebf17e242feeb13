"""Numbers, ranges and tolerances as catalogues print them."""

import math
import re
from dataclasses import dataclass

from beltdata.errors import InputError
from beltdata.text.numbers import parse_number
from beltdata.text.units import same_unit
from beltpipe.specs.extracted import Interval
from beltpipe.specs.phrases import plain, squeeze

_DIGITS = r"(?:\d+(?:[.,']\d+| \d{3}(?!\d))*|(?<![\w.])\.\d+)"
_SIGNED = rf"(?:[-+] ?)?{_DIGITS}"
_TO = r"(?:da|a|to|bis)\b"
_UNIT, _UNIT_AGAIN = (
    rf"(?: ?(?!{_TO})(?P<{name}>[^\d\s<>≤≥±+\-/.,…÷](?:[^\s±+\-/…÷]|/(?![-+\d]))*))?"
    for name in ("unit", "unit2")
)
_NUMBER = re.compile(rf"(?P<a>{_SIGNED}){_UNIT}")
_PLAIN = {mark: re.compile(rf"[0-9]{{1,15}}(?:[{mark}][0-9]{{1,15}})?") for mark in ".,"}
_BETWEEN = re.compile(
    rf"(?:da |from |von )?(?P<a>{_SIGNED}){_UNIT} ?(?:-|/|÷|…|\.\.\.?|{_TO}) ?(?P<b>{_SIGNED}){_UNIT_AGAIN}"
)
_BEYOND = re.compile(rf"(?P<sign>[<>]=?|[≤≥]) ?(?P<a>{_SIGNED}){_UNIT}")
_EITHER_WAY = re.compile(
    rf"(?:(?P<nominal>{_SIGNED}){_UNIT} ?)?(?:±|\+ ?/? ?-) ?(?P<a>{_DIGITS}){_UNIT_AGAIN}"
)
_EACH_WAY = re.compile(
    rf"(?:(?P<nominal>{_DIGITS}){_UNIT} ?)?\+ ?(?P<a>{_DIGITS}) ?/? ?- ?(?P<b>{_DIGITS}){_UNIT_AGAIN}"
)
# Arrows that show a merged cell's width, and footnote marks.
_DECORATION = re.compile(r"[←→↔⟵⟶*†]|(?<![A-Za-z⁻])⁽?[⁰¹²³⁴⁵⁶⁷⁸⁹]+⁾?")
_MAX_CHARS = 80
_FRACTION = re.compile(rf"(?:(?P<whole>\d{{1,4}})[ -])?(?P<a>\d?[13579])/(?P<b>2|4|8|16|32|64){_UNIT}")
# In any other unit, 25/32 is rather two values.
_FRACTION_UNITS = ("in", "inch", "ft", "hp")
_OPEN_ENDS = {
    r"(.+?) ?(?:(?:and|or|&) (?:over|up|above|more|higher|greater|larger)|e oltre|\+)": "≥",
    r"(.+?) (?:and|or|&) (?:under|below|less|lower|smaller)": "≤",
    r"(?:up to|fino a|bis) (.+)": "≤",
    r"(?:over|above|more than|oltre|über) (.+)": ">",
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


def _match(pattern: re.Pattern[str], text: str, unit: str) -> re.Match[str] | None:
    bare = " ".join(_DECORATION.sub(" ", plain(text)).split())
    match = pattern.fullmatch(bare) if len(bare) < _MAX_CHARS else None
    if match:
        for printed in (match["unit"], match.groupdict().get("unit2")):
            if printed and squeeze(printed) != squeeze(unit) and not (unit and same_unit(printed, unit)):
                raise UnreadableError(f"a number in {unit}" if unit else "a bare number")
    return match


def read_number(text: str, unit: str, decimal_mark: str) -> float:
    if _PLAIN[decimal_mark].fullmatch(text):  # most cells
        return float(text.replace(",", "."))
    if match := _match(_NUMBER, text, unit):
        return to_number(match["a"], decimal_mark)
    if (
        unit in _FRACTION_UNITS
        and (match := _match(_FRACTION, text, unit))
        and int(match["a"]) < int(match["b"])
    ):
        return int(match["whole"] or 0) + int(match["a"]) / int(match["b"])
    raise UnreadableError("a number")


def read_interval(text: str, unit: str, decimal_mark: str) -> Interval:
    """`18 - 20`, `-20/+70`, `> 500`, `4 and over`, or one number, which is both ends."""
    for words, sign in _OPEN_ENDS.items():
        if worded := re.fullmatch(words, plain(text), re.IGNORECASE):
            text = sign + worded[1]
    if match := _match(_BEYOND, text, unit):
        end, closed = to_number(match["a"], decimal_mark), match["sign"] not in "<>"
        if match["sign"][0] in "<≤":
            return Interval(-math.inf, end, False, closed)
        return Interval(end, math.inf, closed, False)
    if unit in _FRACTION_UNITS and _match(_FRACTION, text, unit):
        only = read_number(text, unit, decimal_mark)
        return Interval(only, only)
    if match := _match(_BETWEEN, text, unit):
        low, high = (to_number(match[end], decimal_mark) for end in "ab")
        if low > high:
            raise UnreadableError("a range from the lower end to the higher")
        return Interval(low, high)
    if match := _match(_NUMBER, text, unit):
        only = to_number(match["a"], decimal_mark)
        return Interval(only, only)
    raise UnreadableError("a range, such as 18 - 20 or > 500")


def read_tolerance(text: str, unit: str, decimal_mark: str) -> Tolerance:
    """`± 0,5`, `5,33 ± 0,3 mm` or `185 mm + 2 -0 mm`."""
    match = _match(_EITHER_WAY, text, unit) or _match(_EACH_WAY, text, unit)
    if not match:
        raise UnreadableError("a tolerance, such as ± 0,5 or +2 -0")
    nominal = to_number(match["nominal"], decimal_mark) if match["nominal"] else None
    lower = match.groupdict().get("b") or match["a"]
    return Tolerance(nominal, to_number(match["a"], decimal_mark), 0.0 - to_number(lower, decimal_mark))
