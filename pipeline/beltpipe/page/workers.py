"""Spreading work over the cores, with workers that never outlive the program."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

from threadpoolctl import threadpool_limits

MAX_WORKERS = 8
# A forked worker starts at once; a spawned one has to import everything again.
MIN_SECONDS_A_WORKER = {"fork": 0.1, "spawn": 2.0}
BATCHES_A_WORKER = 12

Item = TypeVar("Item")
Done = TypeVar("Done")


def spread(work: Callable[[Item], Done], items: Sequence[Item], seconds_each: float) -> Iterator[Done]:
    """Map `work` over the items in worker processes, in order. It must pickle, as a `partial` does."""
    method = _choose_start_method()
    count = min(
        _count_cores(), MAX_WORKERS, len(items), int(len(items) * seconds_each / MIN_SECONDS_A_WORKER[method])
    )
    finished = 0
    if count > 1 and multiprocessing.parent_process() is None:
        pool = None
        try:
            pool = ProcessPoolExecutor(count, multiprocessing.get_context(method), _start_worker)
            for done in pool.map(work, items, chunksize=max(len(items) // count // BATCHES_A_WORKER, 1)):
                finished += 1
                yield done
        except (BrokenProcessPool, OSError):  # no room for more processes
            pass
        finally:
            if pool:
                pool.shutdown(wait=finished == len(items), cancel_futures=True)
    yield from map(work, items[finished:])


class Standby(Generic[Done]):
    """Work that is due later, and whose slow preparation a spare core can do meanwhile. Both must pickle."""

    def __init__(self, prepare: Callable[[], object], work: Callable[[], Done]) -> None:
        self._prepare, self._work = prepare, work
        self._helper: tuple[BaseProcess, Connection] | None = None

    def get_ready(self) -> None:
        if self._helper is None and _count_cores() > 1 and multiprocessing.parent_process() is None:
            context: Any = multiprocessing.get_context(_choose_start_method())
            ours, theirs = context.Pipe()
            with theirs, suppress(OSError):  # no room for more processes
                process = context.Process(target=_stand_by, args=(self._prepare, self._work, theirs))
                process.start()
                self._helper = process, ours

    def run(self) -> Done:
        """Here, if the helper is not there or fails: an error is then raised in its proper place."""
        if self._helper:
            with suppress(EOFError, OSError):
                self._helper[1].send(None)
                done: Done = self._helper[1].recv()
                return done
        return self._work()

    def close(self) -> None:
        if self._helper:
            process, connection = self._helper
            process.terminate()
            process.join()
            connection.close()


def _stand_by(prepare: Callable[[], object], work: Callable[[], object], parent: Connection) -> None:
    _start_worker()
    with suppress(Exception):
        prepare()
        parent.recv()
        parent.send(work())


def _choose_start_method() -> str:
    """Forking is safe only on Linux, and only while no other thread may hold a lock."""
    is_refused = multiprocessing.get_start_method(allow_none=True) == "spawn"
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 and not is_refused else "spawn"


def _count_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _start_worker() -> None:
    """Each has a core, so the libraries' own threads would only spin."""
    threadpool_limits(1)
    gc.freeze()  # or the collector would search, and so copy, all that a fork has inherited
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENCV_FOR_THREADS_NUM"] = "1"
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A forked worker shares its parent's locks, so it would block the next build."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
