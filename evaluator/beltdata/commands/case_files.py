"""Inputs as users give them: a case file in JSON or TOML, and `name=value` words."""

import json
import tomllib
from collections.abc import Iterable
from typing import Any

from beltdata.errors import InputError
from beltdata.text.decoding import read_text
from beltdata.text.quantities import is_bare_number
from beltdata.text.units import is_unit


def read_case(path: str) -> dict[str, Any]:
    """The content decides the format, not the file's name. A worked example's `input` is accepted too."""
    text = read_text(path).strip()
    is_json = text.startswith("{") or (path.lower().endswith(".json") and "=" not in text)
    try:
        case = json.loads(text, object_pairs_hook=_refuse_duplicates) if is_json else tomllib.loads(text)
    except (RecursionError, ValueError) as error:
        form = 'JSON, as {"power_kw": 7.5}' if is_json else "TOML, as power_kw = 7.5"
        if path.lower().endswith((".csv", ".tsv")):
            raise InputError(f"{path} is a table, not one case. Give it as --batch {path}.") from None
        quoted = 'Text, and a number with a unit or a decimal comma, go in quotes: "7,5 kW".'
        raise InputError(f"{path}: {error}. Write {form}. {quoted}") from None
    if not isinstance(case, dict) or not case:
        raise InputError(f"{path} holds no case. Start from `beltdata calc METHOD --example`.")
    return dict(case["input"]) if isinstance(case.get("input"), dict) else case


def _refuse_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for name, value in pairs:
        if name in named:
            raise ValueError(f"{name} is given twice")
        named[name] = value
    return named


def join_units(words: Iterable[str]) -> list[str]:
    """A shell makes two words of `power_kw=2 hp`."""
    joined: list[str] = []
    for word in words:
        if joined and is_bare_number(joined[-1].rpartition("=")[2]) and is_unit(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def read_pairs(words: Iterable[str]) -> dict[str, str]:
    """Of two values for one name, the later counts."""
    pairs = {}
    for word in join_units(words):
        name, equals, value = word.partition("=")
        if not equals or not name.strip():
            cure = "Quote a value that has spaces, and put none round the =."
            raise InputError(f"{word[:60]!r} is not of the form name=value. {cure}")
        pairs[name.strip()] = value.strip()
    return pairs
