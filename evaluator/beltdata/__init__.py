"""Size belts from a frozen bundle of catalogue data."""

from beltdata._moved import MOVED
from beltdata._version import __version__
from beltdata.bundle import Bundle, Constant, load, versions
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
from beltdata.reader.curve import Curve, Reading
from beltdata.reader.grades import Grade, State

# Until a first curve value, nothing imports `typing`: it would take a sixth of the time.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from beltdata.calc.result import Check, Result, Use
    from beltdata.forms.bulk_conveyor import BulkConveyor
    from beltdata.forms.conveyor import Conveyor
    from beltdata.forms.elastic_belt import ElasticBelt
    from beltdata.forms.flat_drive import FlatDrive
    from beltdata.forms.htd_tension import HtdTension
    from beltdata.forms.live_roller import LiveRoller
    from beltdata.forms.positive_drive import PositiveDrive
    from beltdata.forms.timing_belt import TimingBelt
    from beltdata.methods import calculate
    from beltdata.methods.bulk_conveyor import bulk_conveyor
    from beltdata.methods.conveyor import conveyor
    from beltdata.methods.elastic_belt import elastic_belt
    from beltdata.methods.flat_drive import flat_drive
    from beltdata.methods.htd_tension import htd_tension
    from beltdata.methods.live_roller import live_roller
    from beltdata.methods.positive_drive import positive_drive
    from beltdata.methods.timing_belt import timing_belt
    from beltdata.procedures.procedure import Procedure, ProcedureResult
    from beltdata.reader.rows import Row
    from beltdata.reader.table import Table
    from beltdata.reader.zones import ZoneReading, Zones

# Imported on first use, so that a first curve value does not pay for them.
_METHODS = (
    "flat_drive", "live_roller", "elastic_belt", "conveyor", "bulk_conveyor", "timing_belt", "positive_drive",
    "htd_tension",
)  # fmt: skip
_LAZY = {
    "Row": "reader.rows",
    "Table": "reader.table",
    "calculate": "methods",
    **dict.fromkeys(("Procedure", "ProcedureResult"), "procedures.procedure"),
    **dict.fromkeys(("ZoneReading", "Zones"), "reader.zones"),
    **dict.fromkeys(("Check", "Result", "Use"), "calc.result"),
    **{name: f"methods.{name}" for name in _METHODS},
    **{name.title().replace("_", ""): f"forms.{name}" for name in _METHODS},
}

__all__ = [
    "BeltdataError", "BulkConveyor", "Bundle", "BundleError", "Check", "CheckError", "Constant",
    "ConsultError", "Conveyor", "Curve", "ElasticBelt", "FlatDrive", "Grade", "HtdTension", "InputError",
    "LiveRoller", "MissingDataError", "NoValueError", "OutOfRangeError", "PositiveDrive", "Procedure",
    "ProcedureResult", "Reading", "Result", "Row", "State", "Table", "TimingBelt", "Use", "ZoneReading",
    "Zones", "__version__", "bulk_conveyor", "calculate", "conveyor", "elastic_belt", "flat_drive",
    "htd_tension", "live_roller", "load", "positive_drive", "timing_belt", "versions",
]  # fmt: skip

if not TYPE_CHECKING:  # a type checker must still see a misspelt name

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if f"beltdata.{name}" in MOVED:
            return import_module(f"beltdata.{name}")
        if name not in _LAZY:
            raise AttributeError(f"module 'beltdata' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"beltdata.{_LAZY[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})
