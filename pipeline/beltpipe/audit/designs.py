"""The fixed spread of designs that the diff runs, from `designs.toml`."""

import math
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from itertools import product
from typing import Any

from beltpipe.views.contents import Record

LOAD_DIGITS = 4


def designs() -> dict[str, list[Record]]:
    """Each method's inputs."""
    methods = tomllib.loads(files("beltpipe.audit").joinpath("designs.toml").read_text(encoding="utf-8"))
    return {
        name: [method["base"] | varied for spread in method["spreads"] for varied in _expanded(spread)]
        for name, method in methods.items()
    }


def _expanded(spread: Record) -> Iterator[Record]:
    for choice in product(*(_choices(name, given) for name, given in spread.items())):
        yield {name: value for part in choice for name, value in part.items()}


def _choices(name: str, given: Any) -> list[Record]:
    if isinstance(given, dict):
        ratio = 1 + given["step_pct"] / 100
        steps = range(math.floor(math.log(given["to"] / given["from"], ratio)) + 1)
        return [{name: float(f"{given['from'] * ratio**step:.{LOAD_DIGITS}g}")} for step in steps]
    values = given if isinstance(given, list) else [given]
    return [value if isinstance(value, dict) else {name: value} for value in values]
