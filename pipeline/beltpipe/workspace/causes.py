"""Telling each cause of a build's failures once."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from beltpipe.failures import Failure

# When more of a table fails in one way, the cause is seldom in the cells, and these few show it.
MAX_SHOWN_ALIKE = 8


def told_once(failures: Iterable[Failure]) -> list[Failure]:
    """A message that repeats is dropped, and a cell that breaks several rules is one failure."""
    by_cause: dict[object, Failure] = {}
    for failure in {failure.message: failure for failure in failures}.values():
        is_cell = failure.key and failure.column and not failure.doubt
        cause = (failure.resource, failure.key, failure.column, failure.bbox) if is_cell else failure.message
        first = by_cause.get(cause)
        by_cause[cause] = (
            replace(first, message=_joined(first.message, failure.message)) if first else failure
        )
    return list(by_cause.values())


def paragraphs(failures: Iterable[Failure]) -> Iterator[str]:
    """For people: a cure that failures share follows the last of them."""
    alike: dict[tuple[str, str, str], list[Failure]] = {}
    for failure in failures:
        alike.setdefault((failure.catalogue, failure.resource, failure.rule), []).append(failure)
    told = [message for group in alike.values() for message in _messages(group)]
    for cure, run in groupby(told, key=lambda message: _parted(message[0])[1] or message):
        *others, last = run
        shortened = [(message.removesuffix(f" {cure}"), picture) for message, picture in others]
        for message, picture in (*shortened, last):
            yield message + f"\n  Picture: {picture}" * bool(picture) + "\n"


def _messages(alike: list[Failure]) -> Iterator[tuple[str, str]]:
    """Each with its picture."""
    yield from ((failure.message, failure.picture) for failure in alike[:MAX_SHOWN_ALIKE])
    if rest := alike[MAX_SHOWN_ALIKE:]:
        where = rest[0].resource or rest[0].catalogue or "the build"
        yield f"And {len(rest)} more like these in {where}: `beltpipe build --json` lists them all.", ""


def _parted(message: str) -> tuple[str, str]:
    """A message of one line ends in a sentence that says what to do."""
    fault, stop, cure = message.rpartition(". ")
    return (f"{fault}.", cure) if stop and "\n" not in message else (message, "")


def _joined(first: str, second: str) -> str:
    (fault, cure), (other, other_cure) = _parted(first), _parted(second)
    if cure != other_cure:
        return f"{first}\n{second}"
    place = fault.partition(": ")[0]
    return f"{fault} Also, {other.removeprefix(f'{place}: ')} {cure}".rstrip()
