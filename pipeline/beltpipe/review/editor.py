"""Transactions on a workspace's files: whole or not at all, never over an unseen edit, and undoable."""

import hashlib
import threading
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import filterfalse
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from beltdata.errors import InputError
from beltdata.text.decoding import decode
from beltdata.text.files import write_whole
from beltpipe.paths import Edition, Workspace
from beltpipe.review.confinement import confine
from beltpipe.review.merge import MergeError, merge_three_way
from beltpipe.review.toml_text import rewrite_toml
from beltpipe.specs.loading import Spec, load_spec

Contents = dict[Path, bytes | None]  # None where there is no file


class ConflictError(InputError):
    """A file is no longer as the person who acts last saw it."""


@dataclass
class Transaction:
    before: Contents
    after: Contents = field(default_factory=dict)
    summary: str = ""


class History(NamedTuple):
    """One client's transactions that can be undone, and those that can be redone."""

    undo: list[Transaction]
    redo: list[Transaction]


def spec_files(edition: Edition) -> list[Path]:
    return [*(edition.specs / f"{name}.toml" for name in ("catalogue", "tables", "curves")), edition.rules]


def hash_files(edition: Edition) -> dict[str, str]:
    """A hash of each file that an action may write. A page sends back those that it was drawn from."""
    files = (edition.hints, edition.settled, edition.errata, *spec_files(edition))
    return {edition.shown(path): _stamp(_content(confine(edition.root, path))) for path in files}


def edit_file(path: Path, model: type[Spec], alter: Callable[[dict[str, Any]], None]) -> None:
    """Let `alter` change a TOML file's data in place, which must then still fit `model`, and save it.

    A section that it leaves empty is removed.
    """
    load_spec(path, model)
    data = parse_toml(before := _content(path), path)
    alter(data)
    data = {key: value for key, value in data.items() if value not in ([], {})}
    model.model_validate(deepcopy(data))  # a model's validators may change what they are given
    if data != parse_toml(before, path):
        write_whole(path.resolve(), _serialise(data, before, path))


def replace_records(
    path: Path, model: type[Spec], key: str, is_replaced: Callable[[Any], bool], new: Sequence[Any] = ()
) -> None:
    """In a TOML file's list of tables, put the `new` records in the place of those that are replaced."""
    edit_file(
        path, model, lambda data: data.update({key: [*filterfalse(is_replaced, data.get(key, [])), *new]})
    )


class Editor:
    def __init__(self, workspace: Workspace, before_writing: Callable[[], None] = lambda: None) -> None:
        self._root, self._before_writing = workspace.root, before_writing
        # While it is held, the files show no action that may yet be refused.
        self.lock = threading.RLock()
        self._processes = FileLock(workspace.root / "build" / "review.lock")
        self.histories: dict[str, History] = defaultdict(lambda: History([], []))

    @contextmanager
    def transaction(
        self, client: str, paths: Sequence[Path], seen: Mapping[str, str]
    ) -> Iterator[Transaction]:
        """Let the block write those files, and check the result. If it raises, they are put back."""
        with self.lock, self._processes:
            done = Transaction({path: _content(confine(self._root, path)) for path in paths})
            for path in paths:
                if seen.get(self._name(path)) != _stamp(done.before[path]):
                    raise ConflictError(
                        f"{self._name(path)} was changed meanwhile, in an editor or another tab, so nothing "
                        "was written. Look at it as it is now, and try again."
                    )
            self._before_writing()
            try:
                yield done
            except BaseException:
                _restore(done.before)
                raise
            done.after = {path: _content(path) for path in paths}
            if done.after != done.before:
                self.histories[client].undo.append(done)
                self.histories[client].redo.clear()

    def step(self, client: str, is_redo: bool) -> str:
        """Undo or redo that client's own last action, keep what others did since, and return its summary."""
        with self.lock, self._processes:
            source, target = self.histories[client][:: -1 if is_redo else 1]
            if not source:
                raise ConflictError(f"There is nothing to {'redo' if is_redo else 'undo'} in this tab.")
            done, wanted = source[-1], {}
            start, end = (done.before, done.after) if is_redo else (done.after, done.before)
            for path in (path for path in start if start[path] != end[path]):
                try:
                    wanted[path] = _merge_file(path, start[path], end[path])
                except (MergeError, tomllib.TOMLDecodeError):
                    raise ConflictError(
                        f"“{done.summary}” cannot be {'redone' if is_redo else 'undone'}: the same thing has "
                        f"been changed since in {self._name(path)}, in an editor or another tab."
                    ) from None
            self._before_writing()
            _restore(wanted)
            target.append(source.pop())
            return done.summary

    def _name(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()


def _merge_file(path: Path, start: bytes | None, end: bytes | None) -> bytes | None:
    """The file with the change from `start` to `end` made in it."""
    if (now := _content(path)) == start:
        return end
    return _serialise(
        merge_three_way(parse_toml(start, path), parse_toml(end, path), parse_toml(now, path)), now, path
    )


def _restore(contents: Contents) -> None:
    for path, content in contents.items():
        if content is None:
            path.unlink(missing_ok=True)
        elif content != _content(path):
            write_whole(path.resolve(), content)


def parse_toml(content: bytes | None, path: Path) -> dict[str, Any]:
    data = tomllib.loads(decode(content, path.name) if content else "")
    return {key.strip().lower(): value for key, value in data.items()}


def _serialise(data: dict[str, Any], content: bytes | None, path: Path) -> bytes:
    """The content changed to say `data`, with its comments and line ends."""
    if (text := rewrite_toml(decode(content, path.name) if content else "", data)) is None:
        raise InputError(f"{path.name} is laid out in a way that would be lost. Change it in an editor.")
    return text.replace("\n", "\r\n" if content and b"\r" in content else "\n").encode()


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _stamp(content: bytes | None) -> str:
    return hashlib.sha256(content or b"").hexdigest()
