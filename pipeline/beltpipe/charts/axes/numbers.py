"""Tick labels as numbers. What a comma or a point means is decided for a whole axis at once."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from beltdata.errors import InputError
from beltdata.text import numbers

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
RAISE = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")
_LOWER = str.maketrans(_RAISED, "0123456789-+")
_PLAIN = str.maketrans(dict.fromkeys("−–—‐‑﹣－", "-") | dict.fromkeys("·⋅∙*xX", "×") | {"，": ",", "’": "'"})
_OCR_DIGITS = str.maketrans("OoОоlI|", "0000111")
_SUFFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "B": 1e9, "T": 1e12}
_SUFFIXES |= {"m": 1e-3, "µ": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}
_LABEL = re.compile(
    r"(?P<sign>[-+]?)[$€£]?"
    r"(?:(?P<digits>[0-9.,']*[0-9]\.?)(?:[eE](?P<decade>[-+]?[0-9]{1,3}))?)??"
    r"(?:(?:(?<=[0-9])×|(?<![0-9.,'])×?)(?P<base>10|2)\^(?P<power>[-+]?[0-9]{1,3}(?:[.,][0-9]+)?))?"
    rf"(?P<suffix>[{''.join(_SUFFIXES)}]?)(?:%|‰|°[CF]?|º|˚|×|\")?"
)
_WITH_UNIT = re.compile(r"(?P<number>.*[0-9])(?P<unit>[^\W\d_](?:[^\W\d_]|/){0,4})")
_FRACTION = re.compile(r"(-?[0-9]{1,3})/([1-9][0-9]{0,2})")
_OF_PI = re.compile(r"(?P<sign>[-+]?)(?P<factor>[0-9]+(?:\.[0-9]+)?)?π(?:/(?P<divisor>[1-9][0-9]?))?")
_FLAT_POWER = re.compile(r"10(-?[0-9]|-?[1-9][0-9])")
_MAX_LABEL_LENGTH = 24


@dataclass(frozen=True)
class LabelValues:
    """One way to read an axis's labels. A label that is no number this way has None."""

    values: tuple[float | None, ...]
    # What the user should be told if this reading is taken.
    remark: str = ""


@lru_cache(maxsize=4096)
def parse_number(text: str, decimal_mark: str = ".") -> float | None:
    """The value of one label, such as `−1,5`, `2×10³`, `1e-3`, `10k` or `40 %`."""
    plain = _normalise(text)
    if len(plain) > _MAX_LABEL_LENGTH:
        return None
    if fraction := _FRACTION.fullmatch(plain):
        return int(fraction[1]) / int(fraction[2])
    if turn := _OF_PI.fullmatch(plain):
        return float(turn["sign"] + (turn["factor"] or "1")) * math.pi / int(turn["divisor"] or 1)
    match = _LABEL.fullmatch(plain)
    if not match or not (match["digits"] or match["base"]):
        return None
    value = _parse_digits(match["digits"], decimal_mark) if match["digits"] else 1.0
    if value is None:
        return None
    value = float(f"{value:.15f}e{match['decade']}") if match["decade"] else value
    if match["base"]:
        power = float(match["power"].replace(",", "."))
        value *= float(match["base"]) ** power if abs(power) < 300 else math.inf
    value *= _SUFFIXES.get(match["suffix"], 1.0) * (-1 if match["sign"] == "-" else 1)
    return value if math.isfinite(value) else None


@lru_cache(maxsize=4096)
def is_number(text: str, ocr: bool = False) -> bool:
    """Whether the text could be a tick label."""
    if not any(character.isdigit() or character == "π" for character in text) and not ocr:
        return False
    if text.isascii() and text.replace(".", "", 1).isdecimal() and len(text) <= _MAX_LABEL_LENGTH:
        return True
    return any(value is not None for reading in parse_labels([text], ocr) for value in reading.values)


def parse_labels(texts: Sequence[str], ocr: bool = False) -> list[LabelValues]:
    """The ways to read the labels of one axis, likeliest first. Their positions must settle the rest."""
    labels = _without_unit([_normalise(text) for text in texts])
    found = []
    if ocr:
        labels = [mend_ocr(label) for label in labels]
        # OCR reads 10³ as 103.
        powers = [re.sub(r"^10(?=.)", "10^", s) if _FLAT_POWER.fullmatch(s) else s for s in labels]
        if sum("^" in label for label in powers) > max(1, len(labels) / 2):
            found.append(LabelValues(tuple(parse_number(label) for label in powers)))
    by_mark = {mark: tuple(parse_number(label, mark) for label in labels) for mark in ".,"}
    first, second = _likelier_marks(labels, by_mark)
    found.append(LabelValues(by_mark[first], _ambiguity(labels, by_mark[first], by_mark[second])))
    found.append(LabelValues(by_mark[second]))
    found += _with_decades(by_mark[first])
    # A sloppy axis, or OCR, mixes the two marks.
    found.append(LabelValues(tuple(parse_number(label.replace(",", ".")) for label in labels)))
    found.append(LabelValues(tuple(parse_number(re.sub(r"[.,](?=[0-9]{3}\b)", "", s)) for s in labels)))
    return [r for k, r in enumerate(found) if all(r.values != other.values for other in found[:k])]


def _with_decades(values: Sequence[float | None]) -> list[LabelValues]:
    """10 2 5 100 2 5: a log axis, running either way, with only first digits between its decades."""
    decades = [k for k, value in enumerate(values) if value and value > 0 and math.log10(value) % 1 == 0]
    digits = [value for value in values if value in range(2, 10)]
    if len(decades) < 2 or len(digits) + len(decades) < len(values) or len(set(digits)) == len(digits):
        return []
    way = 1 if (values[decades[0]] or 0) < (values[decades[-1]] or 0) else -1
    decade, filled = (values[decades[::way][0]] or 0) / 10, []
    for value in values[::way]:
        decade = decade if value in digits else value or 0
        filled.append(value * decade if value and value in digits else value)
    return [LabelValues(tuple(filled[::way]))]


def is_misplaced_mark(value: float | None, expected: float) -> bool:
    """Whether a label has the expected digits, but for its decimal mark or its zeros."""
    if not value or not expected or not math.isfinite(expected):
        return False
    decades = math.log10(abs(value / expected))
    return abs(decades - round(decades)) < 0.015


def has_unit(text: str) -> bool:
    """Whether the text is a number and a short unit, such as `10 kHz`."""
    match = _WITH_UNIT.fullmatch(_normalise(text))
    return bool(match and is_number(match["number"]))


def _without_unit(labels: list[str]) -> list[str]:
    """Drop a unit that most labels end in, and keep its prefix where that varies: 500 Hz, 1 kHz."""
    units = [match["unit"] for label in labels if (match := _WITH_UNIT.fullmatch(label))]
    if len(units) < max(2, len(labels) / 2):
        return labels
    unit = min(units, key=len)
    if any(other != unit and not (other[0] in _SUFFIXES and other[1:] == unit) for other in units):
        return labels
    # Alone, k, M, µ, n and p are factors; m is metres.
    return (
        labels
        if unit in ("k", "K", "M", "µ", "μ", "n", "p", "π")
        else [label.removesuffix(unit) for label in labels]
    )


@lru_cache(maxsize=4096)
def _normalise(text: str) -> str:
    plain = "".join(text.split()).translate(_PLAIN)
    return re.sub(f"[{_RAISED}][{_RAISED}.˙]*", lambda run: "^" + run[0].translate(_LOWER), plain)


def mend_ocr(label: str) -> str:
    if label in ("O", "o") or any(character.isdigit() for character in label):
        # A tick mark beside the label is read as a dash.
        # A faint point is lost from 0.2.
        return re.sub(r"^0(?=[1-9][0-9]?$)", "0.", label.translate(_OCR_DIGITS).rstrip("-_"))
    return label


def _parse_digits(digits: str, decimal_mark: str) -> float | None:
    """None unless the digits can be read with this mark."""
    if digits.count(decimal_mark) > 1 or numbers.infer_decimal_mark([digits], decimal_mark) != decimal_mark:
        return None
    try:
        return numbers.parse_number(digits, decimal_mark)
    except InputError:
        return None


def _likelier_marks(labels: Sequence[str], by_mark: dict[str, tuple[float | None, ...]]) -> tuple[str, str]:
    failures = {mark: values.count(None) for mark, values in by_mark.items()}
    if failures["."] != failures[","]:
        return (".", ",") if failures["."] < failures[","] else (",", ".")
    # Nobody writes 1.000, 2.000 for one and two, nor 1.500 for one and a half.
    dotted = [label for label in labels if "." in label]
    return (",", ".") if dotted and all(label.endswith("00") for label in dotted) else (".", ",")


def _ambiguity(labels: Sequence[str], taken: Sequence[float | None], other: Sequence[float | None]) -> str:
    """A remark when a point was taken for a thousands separator and no label proves it."""
    pairs = [(label, a, b) for label, a, b in zip(labels, taken, other, strict=True) if a]
    if pairs and all("." in label and b and abs(a) > abs(b) for label, a, b in pairs):
        return f"the label {pairs[0][0]} is ambiguous, and was read as {pairs[0][1]:g}"
    return ""
