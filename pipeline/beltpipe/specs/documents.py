"""Find the editions that a catalogue is built from, and check their PDFs against DVC's pointers."""

import hashlib
import re
from dataclasses import replace

from beltdata.errors import InputError
from beltpipe.paths import Edition
from beltpipe.specs.edition import load_edition


def carried_from(edition: Edition) -> list[Edition]:
    """Return the other editions that this one takes a table or a figure from."""
    try:
        labels = set(load_edition(edition).carry_over.values()) - {edition.label}
    except InputError:  # the stages tell what is wrong with the hints
        return []
    folders = sorted(path for path in edition.specs.iterdir() if path.name in labels)
    return [replace(edition, label=folder.name) for folder in folders if folder.is_dir()]


def check_pdf(edition: Edition) -> None:
    """Refuse a PDF that is absent or differs from its pointer, as after `git pull` with no `dvc pull`."""
    if not edition.pointer.exists():
        return
    pdf, pointer = edition.shown(edition.pdf), edition.shown(edition.pointer)
    fetch = f'dvc pull "{pointer}"'
    named = re.findall(rb"^[- ] md5: ([0-9a-f]{32})", edition.pointer.read_bytes(), re.MULTILINE)
    if len(named) != 1:
        raise InputError(
            f"{edition}: {pointer} does not name one document, as after a merge of two. "
            f"Keep the right one with git, and run: {fetch}"
        )
    if not edition.pdf.exists():
        raise InputError(
            f"{edition}: {pdf} is tracked by DVC, and is not on this machine. "
            f"Fetch it with: {fetch} (once its owner has run `dvc push`)."
        )
    with edition.pdf.open("rb") as file:
        found = hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()
    if found != named[0].decode():
        raise InputError(
            f"{edition}: {pdf} is not the document that its pointer {edition.pointer.name} names. "
            f"If a colleague replaced it, fetch theirs with: {fetch}. "
            f'If you replaced it yourself, record that with: dvc add "{pdf}"'
        )
