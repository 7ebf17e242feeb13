"""Adding an edition's document to a workspace, and switching between editions."""

import filecmp
import json
import shutil
from pathlib import Path

from beltdata.errors import InputError
from beltdata.files import write_whole
from beltpipe.folders import cell_text
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.constants import load_constants
from beltpipe.specs.editions import checked_label, current_labels, labels_of, save_labels
from beltpipe.specs.extracted import CONSTANTS, read_constants
from beltpipe.stages.extract.recognise import check_catalogue
from beltpipe.stages.extract.sources.opening import DOCUMENT_NAMES, document_name, open_document
from beltpipe.workspace.tracker import tracking


def add_edition(
    workspace: Workspace, catalogue: str, file: Path, label: str, replace: bool, force: bool
) -> None:
    """Store `file` and make it the current edition. Nothing is stored if it is refused."""
    edition = workspace.edition(catalogue, checked_label(label))
    target = edition.folder / document_name(file)
    document = open_document(file, target.name)
    if not force:
        check_catalogue(workspace, edition, file, document)
    held = [
        path
        for name in DOCUMENT_NAMES
        for path in edition.folder.glob(f"{name}*")
        if "partial" not in path.name
    ]
    is_same = target.is_file() and filecmp.cmp(file, target, shallow=False)
    if held and not is_same:
        _make_room(workspace, edition, held, replace)
    _remember_constants(edition)
    if not is_same:
        partial = target.with_name(f"{target.name}.partial")
        edition.folder.mkdir(exist_ok=True)
        try:
            shutil.copyfile(file, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    switch_edition(workspace, catalogue, label)
    if target == edition.pdf:
        with tracking(workspace) as tracker:
            tracker.track(target)


def switch_edition(workspace: Workspace, catalogue: str, label: str) -> None:
    if label not in (labels := labels_of(workspace, catalogue)):
        raise InputError(f"{catalogue} has no edition {label!r}. It has: {', '.join(labels) or 'none'}.")
    save_labels(workspace, current_labels(workspace) | {catalogue: label})


def _make_room(workspace: Workspace, edition: Edition, held: list[Path], replace: bool) -> None:
    for version in workspace.versions():
        sources = json.loads((workspace.releases / version / "datapackage.json").read_bytes())["sources"]
        if any((s["catalogue"], s["edition"]) == (edition.catalogue, edition.label) for s in sources):
            raise InputError(
                f"{edition} is in release {version}, so its document stays. Choose another --edition."
            )
    if not replace:
        raise InputError(
            f"{edition} already has another document. Choose another --edition, or add --replace."
        )
    for path in held:
        path.unlink()


def _remember_constants(edition: Edition) -> None:
    """A constant that this edition does not state keeps its last known value, not the spec's first."""
    hints = edition.folder / "edition.toml"
    if hints.exists() or not (edition.extracted / CONSTANTS).exists():
        return
    specs = load_constants(edition)
    lines = [
        f"[earlier_constants.{name}]\nvalue = {cell_text(constant.value)}\n"
        f"edition = {json.dumps(constant.edition, ensure_ascii=False)}\n"
        for name, constant in read_constants(edition.extracted).items()
        if name in specs and cell_text(constant.value) != cell_text(specs[name].value)
        if constant.edition != edition.label
    ]
    if lines:
        write_whole(hints, "\n".join(lines))
