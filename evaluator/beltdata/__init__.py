"""Size belts from a frozen bundle of catalogue data."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from beltdata._version import __version__
from beltdata.bundle import Bundle, Constant
from beltdata.curve import Curve, Reading
from beltdata.errors import (
    BeltdataError,
    BundleError,
    CheckError,
    ConsultError,
    InputError,
    MissingDataError,
    NoValueError,
    OutOfRangeError,
)
from beltdata.grades import Grade, State
from beltdata.loading import load, versions

if TYPE_CHECKING:
    from beltdata.rows import Row
    from beltdata.table import Table

# Imported on first use, so that a first curve value does not pay for them.
_LAZY = {
    "Row": "rows",
    "Table": "table",
}

__all__ = [
    "BeltdataError", "Bundle", "BundleError", "CheckError", "Constant", "ConsultError", "Curve", "Grade",
    "InputError", "MissingDataError", "NoValueError", "OutOfRangeError", "Reading", "Row", "State", "Table",
    "__version__", "load", "versions",
]  # fmt: skip

if not TYPE_CHECKING:  # a type checker must still see a misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'beltdata' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"beltdata.{_LAZY[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})
