"""Format values, counts and hashes in the same way for every report."""

from collections.abc import Mapping

SHORT_HASH_DIGITS = 12


def spelled(value: object, digits: int = 12) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}') + 0.0:.12g}"
    if isinstance(value, list | tuple):
        return ", ".join(spelled(item, digits) for item in value)
    if isinstance(value, Mapping):
        return pairs(value)
    return str(value)


def format_rounded(value: object) -> str:
    """Format a computed number to four significant digits."""
    return spelled(value, 4)


def pairs(values: Mapping[str, object], digits: int = 12) -> str:
    """Format values as the commands take them: `pitch_mm=8 teeth=44`."""
    return " ".join(f"{name}={spelled(value, digits)}" for name, value in values.items())


def format_percent(value_pct: float) -> str:
    return f"{'+' if value_pct > 0 else ''}{spelled(float(value_pct), 3)} %"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def format_range(ends: tuple[float, float] | list[float] | None) -> str:
    return f"{format_rounded(ends[0])} to {format_rounded(ends[1])}" if ends else "none"


def shorten_hash(sha256: str | None) -> str:
    return (sha256 or "")[:SHORT_HASH_DIGITS]
