"""Telling on standard error how far long work has come. Short work stays silent."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from beltdata.console import progress

SECONDS_BETWEEN_LINES = 2.0

T = TypeVar("T")


def with_progress(done: Iterable[T], total: int, what: str) -> Iterator[T]:
    """`what` follows the count, as in "3 of 40 pages read". Whole lines suit a log as well as a terminal."""
    started = told = time.monotonic()
    for count, item in enumerate(done, 1):
        if (now := time.monotonic()) - told >= SECONDS_BETWEEN_LINES and count < total:
            left_s = (now - started) / count * (total - count)
            progress(f"        {count} of {total} {what}, about {left_s:.0f} s to go")
            told = now
        yield item
