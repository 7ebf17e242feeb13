"""Keep a hash of the installed code in the workspace, for every stage to depend on.

DVC can watch only files in the workspace, and the code is usually installed elsewhere.
"""

import hashlib
from pathlib import Path

import beltdata
import beltpipe
from beltdata.text.files import write_whole
from beltpipe.page.cache import named_ocr_files, sha256_of
from beltpipe.paths import Workspace

STAMP_NAME = "code.sha256"
_CODE_SUFFIXES = {".py", ".html", ".j2", ".jinja", ".css", ".svg", ".toml", ".md"}
_DATA_FOLDERS = {"releases", "template"}


def hash_code() -> str:
    digest = hashlib.sha256()
    for package in (beltdata, beltpipe):
        root = Path(package.__path__[0])
        files = {path.relative_to(root).as_posix(): path for path in root.rglob("*")}
        for name, path in sorted(files.items()):
            if path.suffix in _CODE_SUFFIXES and name.partition("/")[0] not in _DATA_FOLDERS:
                digest.update(name.encode() + b"\0" + path.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    for path in named_ocr_files():  # another model reads other words
        digest.update(sha256_of(path).encode())
    return digest.hexdigest()


def is_current(workspace: Workspace) -> bool:
    stamp = workspace.root / STAMP_NAME
    return stamp.is_file() and stamp.read_bytes().strip() == hash_code().encode()


def refresh(workspace: Workspace) -> None:
    if not is_current(workspace):
        write_whole(workspace.root / STAMP_NAME, hash_code() + "\n")
