"""List the specs and documents that a bundle is made from, and refuse one under a slightly wrong name."""

from collections.abc import Iterator
from pathlib import Path

from beltdata import __version__
from beltdata.errors import InputError
from beltpipe.paths import Edition
from beltpipe.specs.edition import carried_from
from beltpipe.specs.recipe import Recipe
from beltpipe.stages.extract.sources.files import DOCUMENT_NAMES, sha256_of
from beltpipe.workspace.code_stamp import hash_code

# Any other file, such as a workbook or a picture, is the maker's or may be large: it counts as a document.
_SPEC_SUFFIXES = (".toml", ".csv", ".tsv", ".txt", ".json")
_LITTER = (".*", "~$*", "*.partial", "*.dvc", "Thumbs.db", "desktop.ini")
_OF_A_CATALOGUE = ("catalogue", "tables", "constants", "curves", "procedures")


def collect_recipe(editions: list[Edition]) -> Recipe:
    specs, documents = {}, {}
    for edition in editions:
        for path in _list_inputs(edition):
            if path.name in DOCUMENT_NAMES or path.suffix.lower() not in _SPEC_SUFFIXES:
                documents[edition.shown(path)] = sha256_of(path)
            else:
                specs[edition.shown(path)] = path.read_bytes()
    return Recipe(specs, documents, {"version": __version__, "sha256": hash_code()})


def _list_inputs(edition: Edition) -> Iterator[Path]:
    paths = [*edition.specs.glob("*.toml"), *edition.root.glob(f"validation/*/{edition.catalogue}.toml")]
    for each in (edition, *carried_from(edition)):
        held = (each.folder / name for name in DOCUMENT_NAMES)
        paths += [path for path in held if path.is_file()][:1]
        paths += [*each.folder.glob("*.toml"), *each.folder.glob("*/*")]
    return (path for path in paths if path.is_file() and not any(map(path.match, _LITTER)))


def check_file_names(editions: list[Edition]) -> None:
    expected = {path: edition for edition in editions for path in _list_specs(edition)}
    for path, edition in expected.items():
        if path.exists() and path.stat().st_size:
            continue
        for other in sorted(path.parent.glob("*.*")):
            is_near = other not in expected and _normalise_name(other.name) == _normalise_name(path.name)
            if is_near and other.stat().st_size:
                cure = f"Rename it to {path.name}, or move it away."
                raise InputError(f"{edition.shown(other)} is not read under that name. {cure}")


def _list_specs(edition: Edition) -> list[Path]:
    own = [edition.specs / f"{name}.toml" for name in _OF_A_CATALOGUE]
    own += [edition.hints, edition.settled]
    return [*own, edition.errata, edition.rules, edition.examples, edition.limits]


def _normalise_name(name: str) -> str:
    """Drop a file name's case, its plural, and the suffix that an editor adds behind a hidden one."""
    stem = name.lower().replace("_", "-").removesuffix(".txt").removesuffix(".toml").removesuffix(".toml")
    return stem.removesuffix("s") if ".toml" in name.lower() else name
