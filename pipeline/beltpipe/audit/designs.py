"""Generate the designs that the diff sizes: the grid in `designs.toml`, and variations of examples."""

import math
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from itertools import product
from typing import Any

from beltdata import Procedure
from beltdata.calc.fields import Number
from beltpipe.views.contents import Record

LOAD_DIGITS = 4
# From about half to twice, in steps of 5 %.
_FACTORS = [1.05**step for step in range(-14, 15)]
_MAX_CHOICES = 50


def load_designs() -> dict[str, list[Record]]:
    """Return the inputs of each built-in method's designs, by method."""
    methods = tomllib.loads(files("beltpipe.audit").joinpath("designs.toml").read_text(encoding="utf-8"))
    return {
        name: [method["base"] | varied for spread in method["spreads"] for varied in _expand_grid(spread)]
        for name, method in methods.items()
    }


def vary_examples(*versions: Procedure) -> list[Record]:
    """Return the inputs of a procedure's worked examples, and each with one input at a time changed."""
    found: dict[str, Record] = {}
    for procedure in versions:
        for case in (example["input"] for example in procedure.examples()):
            varied = [case | {k: own} for k in case for own in _list_alternatives(procedure, k, case[k])]
            found |= {repr(sorted(design.items())): design for design in (case, *varied)}
    return list(found.values())


def _list_alternatives(procedure: Procedure, name: str, value: Any) -> list[Any]:
    if (field := procedure.case.fields.get(name)) is None:
        return []
    if not (isinstance(field, Number) and isinstance(value, int | float)):
        return field.choices(procedure.bundle)[:_MAX_CHOICES]
    scaled = (float(f"{value * factor:.{LOAD_DIGITS}g}") for factor in _FACTORS)
    return [round(each) if field.whole or each.is_integer() else each for each in scaled]


def _expand_grid(spread: Record) -> Iterator[Record]:
    for choice in product(*(_list_choices(name, given) for name, given in spread.items())):
        yield {name: value for part in choice for name, value in part.items()}


def _list_choices(name: str, given: Any) -> list[Record]:
    if isinstance(given, dict):
        ratio = 1 + given["step_pct"] / 100
        steps = range(math.floor(math.log(given["to"] / given["from"], ratio)) + 1)
        return [{name: float(f"{given['from'] * ratio**step:.{LOAD_DIGITS}g}")} for step in steps]
    values = given if isinstance(given, list) else [given]
    return [value if isinstance(value, dict) else {name: value} for value in values]
