"""Matching names as people spell them, and suggesting one for a near miss."""

from collections.abc import Iterable, Mapping

MAX_LISTED = 30
# All control characters but the tab and the line feed, and those that reverse the direction of text.
_CONTROL_CODES = (*range(9), *range(11, 32), *range(127, 160), *range(0x202A, 0x202F), *range(0x2066, 0x206A))
_CONTROLS = {code: ascii(chr(code))[1:-1] for code in _CONTROL_CODES}
_IGNORED = str.maketrans("", "", " \t\u00a0_-")


def squeeze(text: str) -> str:
    """Fold the case and drop separators, so that `E 8/2` equals `e8/2`, and `swan neck` `swan_neck`."""
    return text.casefold().translate(_IGNORED)


def show(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def printable(text: str) -> str:
    """With control characters spelt out, so that text from a file cannot command a terminal."""
    return text if text.isprintable() else text.translate(_CONTROLS)


def described(criteria: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {show(value)}" for name, value in criteria.items()) or "no criteria"


def suggest(typed: object, known: Iterable[object]) -> str:
    """A sentence or two that lead from an unknown name to a known one."""
    from difflib import get_close_matches

    names = list(dict.fromkeys(map(show, known)))
    by_spelling = {squeeze(name): name for name in names}
    wanted = squeeze(show(typed)[:100])
    near = get_close_matches(wanted, by_spelling, n=1, cutoff=0.7) or [
        spelling for spelling in by_spelling if len(wanted) > 2 and wanted in spelling
    ]
    guess = f"Did you mean {by_spelling[near[0]]}? " if near and isinstance(typed, str) else ""
    if guess and len(names) > MAX_LISTED:
        return guess.strip()
    more = f" and {len(names) - MAX_LISTED} more" if len(names) > MAX_LISTED else ""
    return f"{guess}Choose from: {', '.join(names[:MAX_LISTED]) or 'nothing'}{more}."
