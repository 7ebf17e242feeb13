"""Finding a bundle: a shipped release by its version, or any folder or zip."""

from __future__ import annotations

import os

from beltdata.errors import BundleError, InputError
from beltdata.reader.storage import open_store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    from beltdata.reader.bundle import BundleReader

    B = TypeVar("B", bound=BundleReader)


def open_as(kind: type[B], version_or_path: str | os.PathLike[str] | None) -> B:
    """Open a shipped release (the newest for None), or the bundle in a folder or zip."""
    if not isinstance(version_or_path, str | os.PathLike | None):
        raise InputError(f'Give a version as text, such as "1.0.0", or a path, not {version_or_path!r}.')
    wanted = None if version_or_path is None else os.fspath(version_or_path)
    shipped = versions()
    if wanted is None and not shipped:
        raise InputError("This install holds no release. Give the path of a bundle.")
    if wanted is None or (isinstance(version_or_path, str) and wanted in shipped):
        return _open_release(kind, wanted or shipped[-1])
    if not os.path.exists(wanted):
        raise InputError(
            f"{wanted} is neither a shipped release ({', '.join(shipped) or 'none'}) nor a bundle's path."
        )
    return kind(open_store(wanted))


def versions() -> list[str]:
    """The shipped releases, oldest first."""
    return versions_in(shipped_path("releases"))


def versions_in(folder: str) -> list[str]:
    names = os.listdir(folder) if os.path.isdir(folder) else []
    found = [name for name in names if name.count(".") == 2 and all(map(str.isdecimal, name.split(".")))]
    return sorted(found, key=lambda version: tuple(map(int, version.split("."))))


def _open_release(kind: type[B], version: str) -> B:
    bundle = kind(open_store(os.path.join(shipped_path("releases"), version)))
    if bundle.version != version:
        raise BundleError(f"{bundle.location}: release.json does not name {version}. Install beltdata again.")
    return bundle


def shipped_path(folder: str) -> str:
    """Where a folder of the checkout is, which the wheel ships inside the package."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    above = os.path.dirname(package)
    is_checkout = os.path.basename(above) == "evaluator"
    return os.path.join(os.path.dirname(above) if is_checkout else package, folder)
