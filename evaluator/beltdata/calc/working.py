"""A result's steps as a checker reads them: each formula in names, and with the numbers put in."""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from beltdata.text.spelling import show

# A name that is not called, so not a function's, nor the exponent of a number.
_NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*(?![\w(])")
_SIGNS = {"**": "^", "*": "×", "sqrt": "√", "<=": "≤", ">=": "≥"}
_SIGN = re.compile(r"\*\*|\*|\bsqrt\b|<=|>=")

Origin = Literal["formula", "given", "catalogue", "chosen"]


class Line(NamedTuple):
    """One step. `formula` and `numbers` are empty unless its `origin` is `formula`."""

    name: str
    description: str
    section: str
    value: Any
    origin: Origin
    formula: str
    numbers: str


def written(formula: str, values: Mapping[str, Any] | None = None) -> str:
    """The formula with a pocket calculator's signs, and with these values in place of their names."""

    def put_in(match: re.Match[str]) -> str:
        if values is None or match[0] not in values:
            return "π" if match[0] == "pi" else match[0]
        text = show(values[match[0]])
        is_alone = formula[: match.start()].endswith("(") and formula[match.end() :].startswith(("°)", ")"))
        return f"({text})" if text.startswith("-") and not is_alone else text

    return _SIGN.sub(lambda match: _SIGNS[match[0]], _NAME.sub(put_in, formula))
