"""Allow one writer at a time in a workspace, by a file lock that is freed when its holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from beltdata.console import progress
from beltpipe.paths import Workspace


@contextmanager
def lock_workspace(workspace: Workspace) -> Iterator[None]:
    lock = FileLock(workspace.root / "build" / "lock", is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        progress("Waiting for another beltpipe command in this workspace to end...")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
