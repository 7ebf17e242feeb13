"""Keeps modules importable under the names that earlier releases gave them."""

import sys

MOVED = {
    f"beltdata.{old}": f"beltdata.{new}"
    for old, new in {
        **{
            name: f"reader.{name}"
            for name in ("curve", "grades", "rows", "spline", "storage", "table", "zones")
        },
        **{name: f"text.{name}" for name in ("delimited", "files", "numbers", "spelling")},
        "calc.quantities": "text.quantities",
        "calc.units": "text.units",
        "case_files": "commands.case_files",
        "formula": "calc.formula",
        "loading": "bundle",
        "text_files": "text.decoding",
    }.items()
}
# For some of those, the names that it had, each with where it is now.
_RENAMED = {
    "beltdata.zones": {"Axis": "reader.zones.ZoneAxis", "Zone": "reader.zones.ChartZone"},
    "beltdata.loading": {"versions_in": "reader.releases.versions_in"},
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Any


class MovedModules:
    """An import hook. It comes last, so it is asked only for a module that is not there."""

    def find_spec(self, name: str, *_: object) -> "ModuleSpec | None":
        if name not in MOVED:
            return None
        from importlib.machinery import ModuleSpec

        loader: Any = self
        return ModuleSpec(name, loader)

    def create_module(self, spec: "ModuleSpec") -> None:
        return None

    def exec_module(self, module: "ModuleType") -> None:
        from importlib import import_module

        sys.modules[module.__name__] = moved = import_module(MOVED[module.__name__])
        for old, path in _RENAMED.get(module.__name__, {}).items():
            home, _, name = path.rpartition(".")
            setattr(moved, old, getattr(import_module(f"beltdata.{home}"), name))


sys.meta_path.append(MovedModules())
