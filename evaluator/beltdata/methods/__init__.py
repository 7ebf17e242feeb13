"""The catalogues' methods, by name. Each is imported when it is first asked for."""

import os
from collections.abc import Mapping
from importlib import import_module
from typing import Any, cast

from beltdata import _METHODS
from beltdata.calc.method import Method, opened
from beltdata.calc.result import Result
from beltdata.errors import InputError
from beltdata.reader.bundle import BundleReader
from beltdata.text.spelling import squeeze, suggest

NAMES = tuple(name.replace("_", "-") for name in _METHODS)
_MODULES = {squeeze(name): name for name in _METHODS}


def find(name: str, bundle: BundleReader | str | os.PathLike[str] | None = None) -> Method[..., Result]:
    """A built-in method, or the bundle's procedure `CATALOGUE.NAME`."""
    if (module := _MODULES.get(squeeze(name))) is None:
        bundle = opened(bundle)
        if squeeze(name) in map(squeeze, bundle.procedure_names):
            from beltdata.procedures.procedure import procedure_in

            return cast("Method[..., Result]", procedure_in(bundle, name))
        lacking = f"Bundle {bundle.version or bundle.location} has no such procedure. " * ("." in name)
        known = suggest(name, [*NAMES, *bundle.procedure_names])
        raise InputError(f"There is no method {name[:70]}. {lacking}{known}")
    found: Method[..., Result] = getattr(import_module(f"beltdata.methods.{module}"), module)
    return found


def calculate(
    method: str, inputs: Mapping[str, Any], bundle: BundleReader | str | os.PathLike[str] | None = None
) -> Result:
    """Run a method or a procedure by its name, as `beltdata calc` does."""
    bundle = opened(bundle)
    return find(method, bundle).calculate(inputs, bundle)
