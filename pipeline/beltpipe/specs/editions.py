"""`raw/editions.toml`: the edition of each catalogue that the bundle is built from."""

import difflib
import json
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator

from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.loading import Label, Spec, load_spec

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_HEADER = """\
# The edition of each catalogue that the bundle is built from. `beltpipe new-edition` and
# `beltpipe editions` change it.
[editions]
"""


def normalise_catalogue_name(typed: str) -> str:
    return typed.strip().lower().replace("_", "-")


def validate_catalogue_name(name: str) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9-]{0,39}", name):
        raise InputError(f"{name!r} cannot name a catalogue. Use lower-case letters, digits and dashes.")
    return name


def validate_label(label: str) -> str:
    if not re.fullmatch(r"[^\W_](?:[\w .+-]{0,58}\w)?", label) or label.lower().endswith((".toml", ".dvc")):
        raise InputError(
            f"{label!r} cannot name an edition, which is a folder. Use letters, digits, dots and dashes."
        )
    return label


def check_new_folder(name: str, taken: Iterable[str]) -> None:
    """Refuse a name for a new catalogue or edition that Windows or macOS could not keep apart or store."""
    if name in (taken := list(taken)):
        return
    if _WINDOWS_DEVICE.fullmatch(name):
        raise InputError(f"{name!r} cannot name a folder, since Windows reserves it. Choose another name.")
    folded = {unicodedata.normalize("NFKC", other).casefold(): other for other in taken}
    if other := folded.get(unicodedata.normalize("NFKC", name).casefold()):
        raise InputError(
            f"{name!r} and {other!r} are one folder where the disk ignores case. "
            f"Write {other} if you mean that, or choose another name."
        )


class EditionsSpec(Spec):
    editions: dict[
        Annotated[str, AfterValidator(validate_catalogue_name)],
        Annotated[Label, AfterValidator(validate_label)],
    ] = {}


def _locate_file(workspace: Workspace) -> Path:
    return workspace.root / "raw" / "editions.toml"


def current_labels(workspace: Workspace) -> dict[str, str]:
    return dict(sorted(load_spec(_locate_file(workspace), EditionsSpec).editions.items()))


def current_editions(workspace: Workspace) -> list[Edition]:
    return [workspace.edition(catalogue, label) for catalogue, label in current_labels(workspace).items()]


def save_labels(workspace: Workspace, labels: dict[str, str]) -> None:
    lines = (f"{name} = {json.dumps(label, ensure_ascii=False)}\n" for name, label in sorted(labels.items()))
    text, path = _HEADER + "".join(lines), _locate_file(workspace)
    if not path.exists() or path.read_bytes() != text.encode():
        write_whole(path, text)


def catalogues(workspace: Workspace) -> list[str]:
    return sorted(path.parent.name for path in workspace.root.glob("raw/*/catalogue.toml"))


def find_catalogue(workspace: Workspace, name: str) -> str:
    known = catalogues(workspace)
    if (wanted := normalise_catalogue_name(name)) in known:
        return validate_catalogue_name(wanted)
    near = "".join(f" Did you mean {match}?" for match in difflib.get_close_matches(wanted, known, n=1))
    raise InputError(
        f"there is no catalogue {name!r}.{near} This workspace has: {', '.join(known) or 'none'}. "
        "To add one, run `beltpipe draft NAME FILE` (see docs/new-catalogue.md)."
    )


def find_edition(workspace: Workspace, name: str, label: str | None = None) -> Edition:
    """Return a catalogue's edition with that label, or else its current one."""
    catalogue = find_catalogue(workspace, name)
    label, labels = label or current_labels(workspace).get(catalogue), list_labels(workspace, catalogue)
    if not label:
        cure = f"Add one: beltpipe new-edition {catalogue} FILE --edition LABEL"
        raise InputError(f"{catalogue} has no edition yet. {cure}")
    if label not in labels:
        raise InputError(f"{catalogue} has no edition {label!r}. It has: {', '.join(labels) or 'none'}.")
    return workspace.edition(catalogue, label)


def switch_edition(workspace: Workspace, catalogue: str, label: str) -> None:
    edition = find_edition(workspace, catalogue, label)
    save_labels(workspace, current_labels(workspace) | {edition.catalogue: edition.label})


def list_labels(workspace: Workspace, catalogue: str) -> list[str]:
    folders = (workspace.root / "raw" / catalogue).glob("*")
    return sorted(path.name for path in folders if path.is_dir() and not path.name.startswith("."))
