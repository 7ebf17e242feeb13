"""Telling whether a document is an edition of the catalogue that it is said to be."""

from pathlib import Path

from beltdata.errors import InputError
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.edition import load_catalogue, load_edition
from beltpipe.specs.editions import catalogues
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.sources.document import DocumentSource

# With less text than this it is a scan, which only reading will tell.
_SCAN_CHARS = 200
_FAMILIAR_SHARE = 0.5


def check_catalogue(workspace: Workspace, edition: Edition, file: Path, source: DocumentSource) -> None:
    """Refuse a document whose text has neither the catalogue's name nor most of its tables' first words."""
    text = source.folded_text()
    if len(text) < _SCAN_CHARS:
        return
    is_named, share = _score_likeness(edition, text)
    if share >= _FAMILIAR_SHARE:
        return
    others = (name for name in catalogues(workspace) if name != edition.catalogue)
    rivals = [(*_score_likeness(workspace.edition(name, "-"), text), name) for name in others]
    rival = max(rivals, key=lambda found: (found[0] + found[1], found[2]), default=(False, 0.0, ""))
    if rival[1] >= _FAMILIAR_SHARE or (rival[0] and not is_named):
        raise InputError(
            f"{file} is not the {edition.catalogue} catalogue: it looks like {rival[2]}. "
            f"Nothing was stored. Add it to {rival[2]}, or insist with --force."
        )
    if not is_named:
        names = " or ".join(f'"{name}"' for name in load_catalogue(edition).recognise)
        raise InputError(
            f"{file} is not the {edition.catalogue} catalogue: its text never says {names} (pictures "
            "are not searched), and has few of its tables' headers. Nothing was stored. "
            "Check the file, or insist with --force."
        )


def _score_likeness(edition: Edition, text: str) -> tuple[bool, float]:
    """Whether the text names the catalogue, and the share of its tables whose first words it has."""
    specs, names = load_tables(edition), load_catalogue(edition).recognise
    wordings = Wordings(specs.wordings, load_edition(edition).wordings)
    shown = [all(wordings.found_in_folded(own, text) for own in s.begins) for s in specs.tables.values()]
    return not names or bool(wordings.found_in_folded(names, text)), sum(shown) / max(len(shown), 1)
