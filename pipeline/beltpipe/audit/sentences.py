"""Merge sentences that differ only in their numbers."""

import re
from collections.abc import Sequence

# Not one that is part of a name, such as E 8/2 or c4.
_NUMBER = re.compile(r"(?<![\w/.-])(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?![\w/]|\.\d)")


def strip_numbers(sentence: str) -> tuple[str, ...]:
    return tuple(_NUMBER.split(sentence)[::2])


def merge_sentences(sentences: Sequence[str]) -> str:
    """Join sentences with the same words into one. A number that varies becomes a range: `[12 to 45]`."""
    places = zip(*(_NUMBER.split(sentence) for sentence in sentences), strict=True)
    return "".join(
        texts[0] if len(set(texts)) == 1 else f"[{min(texts, key=float)} to {max(texts, key=float)}]"
        for texts in places
    )
