"""A disk cache for results that are costly to make, keyed by a hash of all that decides them.

An entry is a SHA-256 checksum followed by a pickle. When the cache outgrows its limit, the least recently
used entries are deleted.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

from beltdata.errors import InputError
from beltdata.text.files import write_whole

FOLDER_VARIABLE = "BELTPIPE_CACHE"
OCR_MODEL_VARIABLE = "BELTPIPE_OCR_MODEL"
MAX_BYTES = 1024**3
# Measuring the cache takes a while, so it is done about this often while MAX_BYTES are written.
EVICTIONS_A_FILL = 16
# Those that may shape any result. A new version of one of them starts new shelves.
LIBRARIES = (
    *("numpy", "scipy", "scikit-image", "scikit-learn", "shapely", "pillow"),
    *("opencv-python-headless", "opencv-python", "pypdfium2", "pdfplumber", "pdfminer.six"),
    *("rapidocr", "onnxruntime", "pydantic", "polars", "pandas", "openpyxl"),
)
_CHECKSUM_BYTES = 32
# The folder may be one that the user chose, so nothing but entries is ever deleted from it.
_ENTRIES = f"*-{'[0-9a-f]' * 12}/{'[0-9a-f]' * 32}"

T = TypeVar("T")


def folder() -> Path:
    """Return the cache's folder. It is the user's own, never a workspace's, since a pickle is trusted."""
    return Path(os.environ.get(FOLDER_VARIABLE) or user_cache_path("beltpipe", appauthor=False))


def cached(shelf: str, key: object, make: Callable[[], T]) -> T:
    """Return the stored result of `make`, or call it and store the result. A damaged entry is made again.

    `shelf` comes from `shelf_for`, and the `repr` of `key` names the input.
    """
    path = _entry_path(shelf, key)
    with suppress(Exception):  # unpickling can raise nearly anything
        entry = memoryview(path.read_bytes())
        if entry[:_CHECKSUM_BYTES] == _checksum(path, entry[_CHECKSUM_BYTES:]):
            with suppress(OSError):
                os.utime(path)
            kept: T = pickle.loads(entry[_CHECKSUM_BYTES:])
            return kept
    made = make()
    payload = pickle.dumps(made, pickle.HIGHEST_PROTOCOL)
    checksum = _checksum(path, payload)
    with suppress(OSError):  # a full or read-only disk only costs time
        write_whole(path, checksum + payload)
        # The checksum serves as a die, so that processes need share no count of the bytes written.
        if int.from_bytes(checksum) % (MAX_BYTES // EVICTIONS_A_FILL) < len(payload):
            _evict_least_recently_used()
    return made


def holds(shelf: str, key: object) -> bool:
    """Tell whether there is an entry, without reading or checking it."""
    return _entry_path(shelf, key).is_file()


@cache
def shelf_for(name: str, code: tuple[str, ...], libraries: tuple[str, ...] = ()) -> str:
    """Name a subfolder after the hash of that code (paths within beltpipe), Python and the libraries.

    `LIBRARIES` always count, so `libraries` need name only others.
    """
    versions = [_version(library) for library in sorted({*LIBRARIES, *libraries})]
    digest = hashlib.sha256(repr([sys.version_info[:2], versions]).encode())
    for part in code:
        root = Path(__file__).parents[1] / part
        for source in sorted(root.rglob("*.py")) if root.is_dir() else [root]:
            digest.update(source.read_bytes())
    return f"{name}-{digest.hexdigest()[:12]}"


def named_ocr_files() -> list[Path]:
    """Return the recognition model that the user has named, and its alphabet if that is a file beside it."""
    if not (named := os.environ.get(OCR_MODEL_VARIABLE)):
        return []
    if not (model := Path(named).expanduser()).is_file():
        raise InputError(
            f"{OCR_MODEL_VARIABLE} names {model}, which is not a file. "
            "Give the full path of a PP-OCR recognition model (.onnx), or unset it."
        )
    return [path for path in (model, model.with_suffix(".txt")) if path.is_file()]


def sha256_of(path: Path) -> str:
    """Hash a file, once for as long as it stays the same."""
    state = path.stat()
    return _sha256_of(path, (state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns))


@lru_cache(maxsize=64)
def _sha256_of(path: Path, _state: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _entry_path(shelf: str, key: object) -> Path:
    whole_key = repr((key, [sha256_of(path) for path in named_ocr_files()]))
    return folder() / shelf / hashlib.sha256(whole_key.encode()).hexdigest()[:32]


def _checksum(path: Path, payload: bytes | memoryview) -> bytes:
    """It covers the entry's name too, so that one entry cannot pass for another."""
    digest = hashlib.sha256(f"{path.parent.name}/{path.name}".encode())
    digest.update(payload)
    return digest.digest()


def _evict_least_recently_used() -> None:
    """Leave room for what will be written before the next eviction."""
    states = {}
    for path in folder().glob(_ENTRIES):
        with suppress(OSError):  # another process may be evicting too
            states[path] = path.stat()
    room_bytes = MAX_BYTES - 2 * MAX_BYTES // EVICTIONS_A_FILL
    for path in sorted(states, key=lambda path: -states[path].st_mtime_ns):
        room_bytes -= states[path].st_size
        if room_bytes < 0:
            with suppress(OSError):
                path.unlink()
                path.parent.rmdir()  # only if it is empty


@cache
def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return ""
