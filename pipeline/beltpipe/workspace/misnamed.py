"""Refuse a spec saved under a slightly wrong name: most specs are optional, so it would be ignored."""

from pathlib import Path

from beltdata.errors import InputError
from beltpipe.paths import Edition

_OF_A_CATALOGUE = ("catalogue", "tables", "constants", "curves", "procedures")


def check_file_names(editions: list[Edition]) -> None:
    expected = {path: edition for edition in editions for path in _list_specs(edition)}
    for path, edition in expected.items():
        if path.exists() and path.stat().st_size:
            continue
        for other in sorted(path.parent.glob("*.*")):
            is_near = other not in expected and _normalise_name(other.name) == _normalise_name(path.name)
            if is_near and other.stat().st_size:
                raise InputError(
                    f"{edition.shown(other)} is not read under that name. Rename it to {path.name}, "
                    "or move it away."
                )


def _list_specs(edition: Edition) -> list[Path]:
    own = [edition.specs / f"{name}.toml" for name in _OF_A_CATALOGUE]
    return [
        *own,
        edition.hints,
        edition.settled,
        edition.errata,
        edition.rules,
        edition.examples,
        edition.limits,
    ]


def _normalise_name(name: str) -> str:
    """Drop a file name's case, its plural, and the suffix that an editor adds behind a hidden one."""
    stem = name.lower().replace("_", "-").removesuffix(".txt").removesuffix(".toml").removesuffix(".toml")
    return stem.removesuffix("s") if ".toml" in name.lower() else name
