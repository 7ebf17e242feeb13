"""A number with its unit, as people type it: `1,5 kW`, `1 1/2"`, `5 ft 6 in`."""

import re
from unicodedata import normalize

from beltdata.errors import InputError
from beltdata.text.numbers import parse_number
from beltdata.text.units import convert, is_unit

_FRACTION = r"(?:(\d{1,9})[ -])?(\d{1,3})/(\d{1,3})(?![\d.,/])"
_DIGITS = r"(?:\d+|(?=[.,]\d))(?:[.,]\d+|[ '’\u00a0\u202f\u2009]\d{3}(?!\d))*[.,]?(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(rf"([+\-−–]?(?:{_FRACTION}|{_DIGITS}))\s*(.*)", re.DOTALL)
_FEET_AND_INCHES = re.compile(r"(?:ft|feet|foot|['′’])[ -]*(\d.*(?:in|inch|inches|[\"″”]|''))", re.IGNORECASE)
_VULGAR = re.compile(r"\s*([¼-¾⅐-⅞])")


def _match(text: str) -> re.Match[str] | None:
    if not text.isascii():
        text = _VULGAR.sub(lambda found: " " + normalize("NFKC", found[1]), text).replace("\u2044", "/")
    return _QUANTITY.fullmatch(text.strip())


def number_part(text: str) -> str:
    """The `1,5` of `1,5 kW`; empty where the text does not start with a number."""
    return found[1] if (found := _match(text)) else ""


def is_bare_number(text: str) -> bool:
    return bool((found := _match(text)) and not found[5])


def parse_quantity(text: str, unit: str, decimal_mark: str | None, bare_unit: str = "") -> float:
    """The value in `unit`. A bare number is in `bare_unit`, or else in `unit` already."""
    found = _match(text)
    if not found:
        example = f"12.5 or 12.5 {unit}" if unit else "12.5"
        raise InputError(f"{text[:40]!r} is not a number. Write it as {example}.")
    number, whole, above, below, typed_unit = found.groups()
    typed_unit = typed_unit or bare_unit
    inches = _FEET_AND_INCHES.fullmatch(typed_unit)
    if typed_unit and not inches and not is_unit(typed_unit) and not typed_unit[0].isalpha():
        raise InputError(f"{text[:40]!r} is not a number. Write one number, and then its unit if any.")
    if below is None:
        value = parse_number(number, decimal_mark)
    elif typed_unit and int(above) < int(below) and int(below) in (2, 4, 8, 16, 32, 64):
        value = (int(whole or 0) + int(above) / int(below)) * (-1 if number[0] in "-−–" else 1)
    else:  # 20/25 is more likely two sizes, and a bare 1/2 a date, than a fraction
        raise InputError(f"{text[:40]!r} is not a number. Write a decimal, or a fraction such as 1 1/2 in.")
    if inches:
        rest = parse_quantity(inches[1], "in", decimal_mark)
        return convert(12 * value + (-rest if number[0] in "-−–" else rest), "in", unit)
    return convert(value, typed_unit, unit) if typed_unit else value
