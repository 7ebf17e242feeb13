"""Numbers as people type them, with either decimal mark."""

import math
import re
from collections.abc import Iterable

from beltdata.errors import InputError

# As a decimal mark: what a file between semicolons has until its numbers show more.
# There `1,604` is a decimal, as in every locale that saves semicolons, but `1.604` may be either.
PROBABLY_COMMA = ";"

_SIGNS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)


def parse_number(text: str, decimal_mark: str | None = ".") -> float:
    """Read `0.5`, `0,5`, `1 604,5` or `1,604.5`.

    `decimal_mark` decides only what can be read two ways, such as `1.604`. With None, that is refused.
    """
    typed = text.strip() if text.isascii() else text.strip().translate(_SIGNS)
    plain, grouped = _PLAIN.fullmatch(typed), _GROUPED.fullmatch(typed)
    if grouped and not (plain and _is_decimal(typed, grouped[1], decimal_mark)):
        typed = typed.replace(grouped[1], "")
    elif not plain:
        raise InputError(f"{text[:40]!r} is not a number. Write digits only, such as 12.5, with no unit.")
    value = float(typed.replace(",", "."))
    if not math.isfinite(value):
        raise InputError(f"{text[:40]!r} is too large a number.")
    return value


def _is_decimal(typed: str, mark: str, decimal_mark: str | None) -> bool:
    if decimal_mark == PROBABLY_COMMA and mark == ",":
        return True
    if decimal_mark in (".", ","):
        return mark == decimal_mark
    whole = typed.replace(mark, "")
    raise InputError(f"{typed!r} is ambiguous. Write {whole} for thousands, or {typed}0 for a decimal.")


def infer_decimal_mark(cells: Iterable[str], default: str | None = None) -> str | None:
    """The mark shown by numbers that can be read only one way; None if they, or a default point, disagree."""
    shown = {"."} if default == "." else set()
    for cell in cells:
        if "," in cell or ("." in cell and "." not in shown):
            plain, grouped = _PLAIN.fullmatch(cell), _GROUPED.fullmatch(cell)
            if plain and not grouped:
                shown.add("," if "," in cell else ".")
            elif grouped and grouped[2]:
                shown.add(grouped[2])
    if len(shown) == 2:
        return None
    return shown.pop() if shown else default
