"""Sentences that differ only in their numbers, said once."""

import re
from collections.abc import Sequence

# Not one that is part of a name, such as E 8/2 or c4.
_NUMBER = re.compile(r"(?<![\w/.-])(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?![\w/]|\.\d)")


def pattern_of(sentence: str) -> tuple[str, ...]:
    return tuple(_NUMBER.split(sentence)[::2])


def merged(sentences: Sequence[str]) -> str:
    """They have one pattern. A number that varies becomes its range: `[12 to 45]`."""
    places = zip(*(_NUMBER.split(sentence) for sentence in sentences), strict=True)
    return "".join(
        texts[0] if len(set(texts)) == 1 else f"[{min(texts, key=float)} to {max(texts, key=float)}]"
        for texts in places
    )
