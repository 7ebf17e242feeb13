"""Where a bundle's bytes come from: a folder, a zip or memory. No path leaves the bundle."""

import os
import stat
from collections.abc import Mapping

from beltdata.errors import BundleError, InputError

DESCRIPTOR = "datapackage.json"
MAX_FILE_BYTES = 64 * 2**20
MAX_BUNDLE_BYTES = 256 * 2**20
MAX_FILES = 20_000


class Memory:
    """Files by their path in the bundle. The base of the other stores."""

    def __init__(self, files: Mapping[str, bytes], name: str = "bundle in memory") -> None:
        self.name = name
        self._files = dict(files)

    def read(self, path: str) -> bytes | None:
        """None where there is no such file."""
        return self._files.get(path)

    def paths(self) -> list[str]:
        return sorted(self._files)


class Folder(Memory):
    def __init__(self, name: str) -> None:
        self.name = name
        self._root = os.path.join(os.path.realpath(name), "")

    def read(self, path: str) -> bytes | None:
        target = os.path.realpath(os.path.join(self._root, path))
        if not target.startswith(self._root):
            raise BundleError(f"{self.name}: {path} leads out of the bundle, so it is not read.")
        try:
            status = os.stat(target)
        except (FileNotFoundError, NotADirectoryError):
            return None
        if not stat.S_ISREG(status.st_mode):
            raise BundleError(f"{self.name}: {path} is not a plain file.")
        _check_size(f"{self.name}: {path}", status.st_size, MAX_FILE_BYTES)
        with open(target, "rb") as file:
            return file.read(MAX_FILE_BYTES)

    def paths(self) -> list[str]:
        found = (os.path.join(folder, name) for folder, _, names in os.walk(self._root) for name in names)
        return sorted(path.removeprefix(self._root).replace(os.sep, "/") for path in found)


def open_store(name: str) -> Memory:
    if os.path.isdir(name):
        return Folder(name)
    if os.path.basename(name) == DESCRIPTOR:
        return Folder(os.path.dirname(name) or ".")
    if not os.path.isfile(name):
        raise InputError(f"{name} is not a bundle. Give a bundle's folder, or a zip of one.")
    return Memory(_unzip(name), name)


def _unzip(name: str) -> dict[str, bytes]:
    """The files of a zipped bundle, which may lie in a folder of the zip. Nothing is written to disk."""
    import zipfile
    import zlib

    _check_size(name, os.path.getsize(name), MAX_BUNDLE_BYTES)
    try:
        with zipfile.ZipFile(name) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            if len(entries) > MAX_FILES:
                raise InputError(f"{name} holds more than the limit of {MAX_FILES} files.")
            _check_size(f"{name}, unpacked,", sum(entry.file_size for entry in entries), MAX_BUNDLE_BYTES)
            root = _root_in_zip(name, [entry.filename for entry in entries])
            files = {}
            for entry in (entry for entry in entries if entry.filename.startswith(root)):
                _check_size(f"{name}: {entry.filename}", entry.file_size, MAX_FILE_BYTES)
                # Only these two are unpacked in bounded memory when an entry lies about its size.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(f"{name} uses an unusual compression. Unpack it and give the folder.")
                with archive.open(entry) as file:
                    files[entry.filename.removeprefix(root)] = file.read(entry.file_size + 1)
            return files
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"{name} is not a readable zip ({error}). Give a bundle's folder or zip.") from None


def _root_in_zip(name: str, paths: list[str]) -> str:
    roots = [path.removesuffix(DESCRIPTOR) for path in paths if path.rpartition("/")[2] == DESCRIPTOR]
    if len(roots) != 1:
        raise InputError(f"{name} holds {len(roots)} files named {DESCRIPTOR}. A bundle's zip has one.")
    return roots[0]


def is_inside(path: str) -> bool:
    """Whether a descriptor's path is relative and plain, on any system."""
    steps = path.split("/")
    return path.isprintable() and not (
        "" in steps or "." in steps or ".." in steps or "\\" in path or ":" in path
    )


def _check_size(what: str, size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise InputError(f"{what} is over the limit of {limit_bytes // 2**20} MB, so it is not read.")
