"""Most specs may be absent, so one that was saved under a slightly wrong name would do nothing, unseen."""

from pathlib import Path

from beltdata.errors import InputError
from beltpipe.paths import Edition

_OF_A_CATALOGUE = ("catalogue", "tables", "constants", "curves", "procedures")


def check_file_names(editions: list[Edition]) -> None:
    expected = {path: edition for edition in editions for path in _specs_of(edition)}
    for path, edition in expected.items():
        if path.exists() and path.stat().st_size:
            continue
        for other in sorted(path.parent.glob("*.*")):
            is_near = other not in expected and _loosely(other.name) == _loosely(path.name)
            if is_near and other.stat().st_size:
                raise InputError(
                    f"{edition.shown(other)} is not read under that name. Rename it to {path.name}, "
                    "or move it away."
                )


def _specs_of(edition: Edition) -> list[Path]:
    own = [edition.specs / f"{name}.toml" for name in _OF_A_CATALOGUE]
    return [*own, edition.hints, edition.settled, edition.errata, edition.rules, edition.examples]


def _loosely(name: str) -> str:
    """Without case, a plural, and the suffix that an editor adds behind one that it hides."""
    stem = name.lower().replace("_", "-").removesuffix(".txt").removesuffix(".toml").removesuffix(".toml")
    return stem.removesuffix("s") if ".toml" in name.lower() else name
