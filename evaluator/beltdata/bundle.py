"""The bundle as users hold it: the reader's data, and its procedures ready to run."""

from __future__ import annotations

from beltdata.reader.bundle import BundleReader, Constant
from beltdata.reader.releases import open_as, versions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from os import PathLike

    from beltdata.procedures.procedure import Procedure

__all__ = ["Bundle", "Constant", "load", "versions"]


class Bundle(BundleReader):
    """Open one with `beltdata.load`, or build one from a mapping of path to bytes."""

    def procedure(self, name: str) -> Procedure:
        from beltdata.procedures.procedure import procedure_in

        return procedure_in(self, name)

    def _readers(self) -> dict[str, Callable[[str], object]]:
        return super()._readers() | {"procedure": self.procedure}


def load(version_or_path: str | PathLike[str] | None = None) -> Bundle:
    """Open a shipped release (the newest by default), or the bundle in a folder or zip.

    Each file is checked against its hash when it is first needed.
    """
    return open_as(Bundle, version_or_path)
