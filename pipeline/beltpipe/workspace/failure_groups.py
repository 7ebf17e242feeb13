"""Merge and group a build's failures, so that each cause and each cure is printed once."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import groupby

from beltpipe.failures import Failure
from beltpipe.grouping import group_by

# When more of a table fails in one way, the cause is seldom in the cells, and these few show it.
MAX_SHOWN_ALIKE = 8


def merge_failures(failures: Iterable[Failure]) -> list[Failure]:
    """Drop repeated messages, and make one failure of a cell that breaks several rules."""

    def get_cause(failure: Failure) -> object:
        is_cell = failure.key and failure.column and not failure.doubt
        return (failure.resource, failure.key, failure.column, failure.bbox) if is_cell else failure.message

    groups = group_by({failure.message: failure for failure in failures}.values(), get_cause).values()
    return [replace(own[0], message=reduce(_join_messages, (each.message for each in own))) for own in groups]


def format_failures(failures: Iterable[Failure]) -> Iterator[str]:
    """Yield a paragraph for each failure. A cure that several share follows the last of them."""
    alike = group_by(failures, lambda failure: (failure.catalogue, failure.resource, failure.rule))
    told = [message for group in alike.values() for message in _list_messages(group)]
    for cure, run in groupby(told, key=lambda message: _split_off_cure(message[0])[1] or message):
        *others, last = run
        shortened = [(message.removesuffix(f" {cure}"), picture) for message, picture in others]
        for message, picture in (*shortened, last):
            yield message + f"\n  Picture: {picture}" * bool(picture) + "\n"


def _list_messages(alike: list[Failure]) -> Iterator[tuple[str, str]]:
    """Yield the first few messages, each with its picture's path, and a count of the rest."""
    yield from ((failure.message, failure.picture) for failure in alike[:MAX_SHOWN_ALIKE])
    if rest := alike[MAX_SHOWN_ALIKE:]:
        where = rest[0].resource or rest[0].catalogue or "the build"
        yield f"And {len(rest)} more like these in {where}: `beltpipe build --json` lists them all.", ""


def _split_off_cure(message: str) -> tuple[str, str]:
    """Split a message of one line into the fault and its last sentence, which says what to do."""
    fault, stop, cure = message.rpartition(". ")
    return (f"{fault}.", cure) if stop and "\n" not in message else (message, "")


def _join_messages(first: str, second: str) -> str:
    (fault, cure), (other, other_cure) = _split_off_cure(first), _split_off_cure(second)
    if cure != other_cure:
        return f"{first}\n{second}"
    place = fault.partition(": ")[0]
    return f"{fault} Also, {other.removeprefix(f'{place}: ')} {cure}".rstrip()
