"""Add an edition's document to a workspace, and switch between editions."""

import filecmp
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path

import beltdata
from beltdata.errors import InputError
from beltpipe.folders import cell_text, close_pdfs
from beltpipe.page.pdf.glyph_bitmaps import preparing_reference_glyphs
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.constants import load_constants
from beltpipe.specs.editions import check_new_folder, current_labels, list_labels, switch_edition
from beltpipe.specs.extracted import CONSTANTS, read_constants
from beltpipe.stages.extract.recognise import check_catalogue
from beltpipe.stages.extract.sources import files
from beltpipe.workspace import inheritance
from beltpipe.workspace.inheritance import HintOutcome, read_hints, save_hints
from beltpipe.workspace.tracker import open_tracker

# Git and DVC pass over a folder of this name.
_INCOMING = ".incoming.partial"


def add_edition(
    edition: Edition, file: Path, *, may_replace: bool, force: bool, inherits: bool
) -> tuple[str | None, list[HintOutcome]]:
    """Store `file` as the current edition, or nothing if it is refused.

    Returns the edition whose hints it took over, and what became of those.
    """
    workspace, follows, outcomes = Workspace(edition.root), None, []
    labels = list_labels(workspace, edition.catalogue)
    check_new_folder(edition.label, [*labels, *_find_released(workspace, edition.catalogue)])
    target = edition.folder / files.document_name(file)
    label = current_labels(workspace).get(edition.catalogue)
    last = replace(edition, label=label) if label in labels else None
    held = [path for name in files.DOCUMENT_NAMES for path in edition.folder.glob(f"{name}*")]
    held = [path for path in held if "partial" not in path.name]
    with preparing_reference_glyphs() if target == edition.pdf else nullcontext():
        source = files.open_document(file, target.name)
        if not force:  # by the wordings that it has, or will inherit
            check_catalogue(workspace, edition if edition.hints.exists() else last or edition, file, source)
        if not (target.is_file() and filecmp.cmp(file, target, shallow=False)):
            if held:
                _check_replaceable(workspace, edition, may_replace)
            with _stage_incoming(edition, file, target.name) as incoming:
                if inherits and (earlier := edition if held else last):
                    follows, outcomes = earlier.label, _follow_hints(earlier, incoming, bool(held))
                else:
                    inheritance.take_drafted_hints(incoming, files.sha256_of(file))
                _remember_constants(incoming, edition.label)
                _store(incoming, edition, held)
        switch_edition(workspace, edition.catalogue, edition.label)
        if target == edition.pdf:
            with open_tracker(workspace) as tracker:
                tracker.track(target)
    return follows, outcomes


def _find_released(workspace: Workspace, catalogue: str) -> dict[str, str]:
    """Map each released edition's label to the first release that has it."""
    released: dict[str, str] = {}
    for version in workspace.versions():
        for source in beltdata.load(workspace.releases / version).sources:
            if source["catalogue"] == catalogue:
                released.setdefault(source["edition"], version)
    return released


def _check_replaceable(workspace: Workspace, edition: Edition, may_replace: bool) -> None:
    cure = "Choose another --edition"
    if version := _find_released(workspace, edition.catalogue).get(edition.label):
        raise InputError(f"{edition} is in release {version}, so its document stays. {cure}.")
    if not may_replace:
        raise InputError(f"{edition} already has another document. {cure}, or add --replace.")


@contextmanager
def _stage_incoming(edition: Edition, file: Path, name: str) -> Iterator[Edition]:
    """Copy the document and the edition's hints to a staging folder, which is deleted afterwards."""
    incoming = replace(edition, label=_INCOMING)
    shutil.rmtree(incoming.folder, ignore_errors=True)
    try:
        incoming.folder.mkdir()
        shutil.copyfile(file, incoming.folder / name)
        save_hints(incoming, read_hints(edition))
        yield incoming
    finally:
        close_pdfs()
        shutil.rmtree(incoming.folder, ignore_errors=True)


def _follow_hints(source: Edition, incoming: Edition, is_replaced: bool) -> list[HintOutcome]:
    try:
        outcomes = (inheritance.move_hints if is_replaced else inheritance.inherit_hints)(source, incoming)
    except InputError as error:
        raise InputError(
            f"the hints of {source} cannot be followed, so nothing was stored. {error}\n"
            "Or go on without them: add --no-inherit."
        ) from None
    return [(what, how, detail.replace(str(incoming), "this edition")) for what, how, detail in outcomes]


def _store(incoming: Edition, edition: Edition, held: list[Path]) -> None:
    """Move the staged files in. The document goes last, so that after a kill the same command works."""
    close_pdfs()
    edition.folder.mkdir(exist_ok=True)
    if incoming.hints.exists():
        incoming.hints.replace(edition.hints)
    for path in held:
        path.unlink()
    for path in incoming.folder.iterdir():
        path.replace(edition.folder / path.name)


def _remember_constants(incoming: Edition, label: str) -> None:
    """Record the constants that earlier editions changed, in case this one does not state them."""
    if not (incoming.extracted / CONSTANTS).exists():
        return
    specs, hints = load_constants(incoming), read_hints(incoming)
    earlier = {
        name: {"value": constant.value, "edition": constant.edition}
        for name, constant in read_constants(incoming.extracted).items()
        if name in specs and cell_text(constant.value) != cell_text(specs[name].value)
        if constant.edition != label
    }
    if earlier:
        hints.setdefault("earlier_constants", earlier)
        save_hints(incoming, hints)
