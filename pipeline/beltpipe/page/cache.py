"""Results that are costly to make, kept on disk under a hash of all that decides them."""

import hashlib
import os
import pickle
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

from beltdata.text.files import write_whole

FOLDER_VARIABLE = "BELTPIPE_CACHE"
KEPT_DAYS = 30
_SECONDS_A_DAY = 86400

T = TypeVar("T")


def folder() -> Path:
    """It is the user's own, never a workspace's, since a cached file is trusted."""
    return Path(os.environ.get(FOLDER_VARIABLE) or user_cache_path("beltpipe", appauthor=False))


def cached(shelf: str, key: object, make: Callable[[], T]) -> T:
    """What `make` gives, made once. `shelf` comes from `shelf_for`; the `repr` of `key` names the input."""
    path = _path(shelf, key)
    # A file cut short by a crash can raise nearly anything.
    with suppress(Exception):
        kept: T = pickle.loads(path.read_bytes())
        return kept
    made = make()
    with suppress(OSError):  # a full or read-only disk only costs time
        write_whole(path, pickle.dumps(made, pickle.HIGHEST_PROTOCOL))
    return made


def holds(shelf: str, key: object) -> bool:
    return _path(shelf, key).is_file()


@cache
def shelf_for(name: str, code: tuple[str, ...], libraries: tuple[str, ...] = ()) -> str:
    """A shelf that is left behind when any of that code (paths within beltpipe) or those libraries change."""
    digest = hashlib.sha256(repr([_version(library) for library in libraries]).encode())
    for part in code:
        root = Path(__file__).parents[1] / part
        for source in sorted(root.rglob("*.py")) if root.is_dir() else [root]:
            digest.update(source.read_bytes())
    shelf = f"{name}-{digest.hexdigest()[:12]}"
    with suppress(OSError):
        (folder() / shelf).mkdir(parents=True, exist_ok=True)
        os.utime(folder() / shelf)
        for other in folder().glob(f"{name}-{'?' * 12}"):
            if time.time() - other.stat().st_mtime > KEPT_DAYS * _SECONDS_A_DAY:
                shutil.rmtree(other)
    return shelf


def sha256_of(path: Path) -> str:
    state = path.stat()
    return _sha256_of(path, (state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns))


@lru_cache(maxsize=64)
def _sha256_of(path: Path, _state: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _path(shelf: str, key: object) -> Path:
    return folder() / shelf / hashlib.sha256(repr(key).encode()).hexdigest()[:32]


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return ""
