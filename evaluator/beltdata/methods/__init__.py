"""The catalogues' methods, by name. Each is imported when it is first asked for."""

import os
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from beltdata import _METHODS
from beltdata.bundle import Bundle
from beltdata.calc.method import Method
from beltdata.calc.result import Result
from beltdata.errors import InputError
from beltdata.spelling import squeeze, suggest

NAMES = tuple(name.replace("_", "-") for name in _METHODS)
_MODULES = {squeeze(name): name for name in _METHODS}


def find(name: str) -> Method[..., Result]:
    if (module := _MODULES.get(squeeze(name))) is None:
        raise InputError(f"There is no method {name[:40]}. {suggest(name, NAMES)}")
    found: Method[..., Result] = getattr(import_module(f"beltdata.methods.{module}"), module)
    return found


def calculate(
    method: str, inputs: Mapping[str, Any], bundle: Bundle | str | os.PathLike[str] | None = None
) -> Result:
    """Run a method by its name, as `beltdata calc` does."""
    return find(method).calculate(inputs, bundle)
