"""List the specs and documents that a bundle is made from, for its release to record."""

from collections.abc import Iterator
from pathlib import Path

from beltdata import __version__
from beltpipe.paths import Edition
from beltpipe.specs.documents import carried_from
from beltpipe.specs.recipe import Recipe
from beltpipe.stages.extract.sources.opening import DOCUMENT_NAMES, sha256_of
from beltpipe.workspace.code_stamp import hash_code

# Any other file, such as a workbook or a picture, is the maker's or may be large: it counts as a document.
_SPEC_SUFFIXES = (".toml", ".csv", ".tsv", ".txt", ".json")
_LITTER = (".*", "~$*", "*.partial", "*.dvc", "Thumbs.db", "desktop.ini")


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
