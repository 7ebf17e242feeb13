"""The workbench's writes: whole or not at all, never over an edit that was not seen, and undoable."""

import hashlib
import threading
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from beltdata.errors import InputError
from beltdata.text.decoding import decode
from beltdata.text.files import write_whole
from beltpipe.paths import Edition, Workspace
from beltpipe.review.confinement import inside
from beltpipe.review.toml_text import rewritten
from beltpipe.specs.loading import Spec, load_spec


class ConflictError(InputError):
    """A file is no longer as the person who acts last saw it."""


class Edit(NamedTuple):
    """`alter` changes the file's data in place, which must then still fit `model`."""

    path: Path
    model: type[Spec]
    alter: Callable[[dict[str, Any]], None]


class Rewrite(NamedTuple):
    path: Path
    before: bytes | None  # None where there is no file
    after: bytes | None


@dataclass(frozen=True)
class Change:
    number: int
    summary: str
    rewrites: list[Rewrite]


def stamps(edition: Edition) -> dict[str, str]:
    """A hash of each file that an action may write. A page sends back those that it was drawn from."""
    files = (edition.hints, edition.settled, edition.errata)
    return {edition.shown(path): _stamp(_content(inside(edition.root, path))) for path in files}


class Editor:
    def __init__(self, workspace: Workspace, before_writing: Callable[[], None] = lambda: None) -> None:
        self._root, self._before_writing = workspace.root, before_writing
        self._threads = threading.Lock()
        self._processes = FileLock(workspace.root / "build" / "review.lock")
        self._numbers = count(1)
        self._history: list[Change] = []

    @property
    def last(self) -> Change | None:
        return next(reversed(self._history), None)

    def apply(self, summary: str, edits: Sequence[Edit], seen: Mapping[str, str]) -> None:
        with self._threads, self._processes:
            rewrites = [self._planned(edit, seen) for edit in edits]
            if rewrites := [rewrite for rewrite in rewrites if rewrite.before != rewrite.after]:
                self._write(rewrites)
                self._history.append(Change(next(self._numbers), summary, rewrites))

    def undo(self, number: int) -> Change:
        with self._threads, self._processes:
            if self.last is None or self.last.number != number:
                raise ConflictError(
                    "Nothing was undone: the last action is no longer the one that was shown."
                )
            change = self._history.pop()
            self._write([Rewrite(path, after, before) for path, before, after in reversed(change.rewrites)])
            return change

    def _planned(self, edit: Edit, seen: Mapping[str, str]) -> Rewrite:
        before, name = _content(inside(self._root, edit.path)), self._name(edit.path)
        if seen.get(name) != _stamp(before):
            raise self._conflict(edit.path)
        load_spec(edit.path, edit.model)
        text = decode(before, name) if before else ""
        data = {key.strip().lower(): value for key, value in tomllib.loads(text).items()}
        edit.alter(data)
        edit.model.model_validate(data)
        changed = rewritten(text, data)
        if changed is None:
            raise InputError(
                f"{name} is laid out in a way that would be lost. Make this change in an editor."
            )
        if changed == text:
            return Rewrite(edit.path, before, before)
        return Rewrite(edit.path, before, changed.replace("\n", _line_end(before)).encode())

    def _write(self, rewrites: Sequence[Rewrite]) -> None:
        self._before_writing()
        for path, before, _ in rewrites:
            if _content(path) != before:
                raise self._conflict(path)
        for path, _, after in rewrites:
            if after is None:
                path.unlink()
            else:
                write_whole(inside(self._root, path), after)

    def _name(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()

    def _conflict(self, path: Path) -> ConflictError:
        return ConflictError(
            f"{self._name(path)} was changed meanwhile, in an editor or another tab, so nothing was written. "
            "Look at it as it is now, and try again."
        )


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def _stamp(content: bytes | None) -> str:
    return hashlib.sha256(content or b"").hexdigest()


def _line_end(content: bytes | None) -> str:
    return "\r\n" if content and b"\r" in content else "\n"
