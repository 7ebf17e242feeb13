"""Confine requests to the editions of the workspace, and to files that lie within it."""

from pathlib import Path

from beltdata.errors import InputError
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.editions import catalogues, list_labels


def confine(root: Path, path: Path) -> Path:
    """`path` with its links followed, if it is then still under `root`."""
    if not (target := path.resolve()).is_relative_to(root.resolve()):
        raise InputError(
            f"{path.relative_to(root).as_posix()} is a link that leads out of the workspace, and the "
            "workbench stays within it. Put a copy in the link's place."
        )
    return target


def find_edition(workspace: Workspace, catalogue: str, label: str) -> Edition:
    if catalogue not in catalogues(workspace) or label not in list_labels(workspace, catalogue):
        raise InputError(f"This workspace has no edition {label!r} of {catalogue!r}.")
    edition = workspace.edition(catalogue, label)
    confine(workspace.root, edition.pdf)
    return edition
