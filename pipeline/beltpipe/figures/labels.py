"""Parse a line's label, a zone's label or a scale's heading into the value that it stands for."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from beltdata.text.units import same_unit
from beltpipe.folders import cell_text
from beltpipe.specs.curves import FigureSpec, Parameter, Value, ZoneSpec
from beltpipe.specs.phrases import Wordings, plain
from beltpipe.specs.points import tidy_number

_NUMBER = r"(?<![\d.,])\d+(?:[.,]\d+)?(?!\d)"
# Digits that belong to a symbol or a unit: the 1 of F'W1% or of β1, the 4 of c4, the 2 of GT2.
_SYMBOL_DIGITS = re.compile(
    r"\d+ ?%|(?<![^\W\d_])[^\W\d_] ?\d(?![\d.,°])(?= |$)|(?<=[^\W\d_]{2})\d+\b(?![.,°])"
)


def parse_label(label: str, parameter: Parameter, known: Sequence[Value], wordings: Wordings) -> Value | None:
    """Return the parameter's value, if the label gives exactly one. `known` are further text values."""
    number = _parse_sole_number(label, parameter.unit)
    # "Passo 8" names 8M.
    same = [value for value in parameter.values if _parse_sole_number(str(value)) == number]
    if equal := [value for value in same if wordings.equals([str(value)], label)]:
        return equal[0]
    named = {
        value
        for value in (*parameter.values, *known)
        if wordings.found(parameter.labels.get(str(value), []), label)
        or (isinstance(value, str) and _contains_name(value, label, wordings))
    }
    if named:
        return named.pop() if len(named) == 1 else None
    if number is None:
        return None
    if parameter.values:
        return same[0] if len(same) == 1 else None
    if any(isinstance(value, str) for value in known):
        return None
    low, high = parameter.bounds or (number, number)
    return tidy_number(number) if low <= number <= high else None


def parse_zone_label(label: str, spec: ZoneSpec, wordings: Wordings) -> str | None:
    if not spec.names:
        return " ".join(label.split()) or None
    value = parse_label(label, spec.naming, (), wordings)
    return None if value is None else str(value)


def name_member(parameters: Mapping[str, Value], figure: FigureSpec) -> str:
    """The name of a member's line: the value of the parameter that the figure does not fix."""
    return ", ".join(cell_text(value) for name, value in parameters.items() if name not in figure.parameters)


def _contains_name(value: str, label: str, wordings: Wordings) -> bool:
    return bool(wordings.found([value.replace("_", " ")], label.replace("_", " ")))


def _parse_sole_number(label: str, unit: str = "") -> float | None:
    if unit == "deg":
        label = re.sub(r"(?<=\d)[⁰¹²³⁴-⁹ᵒ]", "°", label)  # OCR takes a degree sign for any raised mark
    text = plain(unicodedata.normalize("NFKC", label.replace("º", "°").replace("⁰", "°")))
    if len(sides := re.split(r"[=:≈]", text)) == 2:
        text = sides[1] if re.search(_NUMBER, sides[1]) else sides[0]
    numbers = re.findall(_NUMBER, text)
    if len(numbers) > 1 or "%" in text:
        numbers = re.findall(_NUMBER, _SYMBOL_DIGITS.sub(" ", text))
    if len(set(numbers)) > 1 and unit:
        amounts = re.findall(rf"({_NUMBER}) ?(°|[^\s\d,;()]+)", text)
        numbers = [number for number, printed in amounts if same_unit(printed, unit)]
    return float(numbers[0].replace(",", ".")) if len(set(numbers)) == 1 else None
