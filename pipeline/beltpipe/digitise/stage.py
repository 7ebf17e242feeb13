"""The digitise stage."""

from beltpipe.digitise.family import completed
from beltpipe.digitise.gather import Gathering
from beltpipe.digitise.store import FIGURES, write_members
from beltpipe.extract.store import read_extraction
from beltpipe.failures import StageFailedError
from beltpipe.folders import json_text, replacing
from beltpipe.specs.curves import load_curves
from beltpipe.workspace import Edition


def run(edition: Edition) -> list[str]:
    specs = load_curves(edition)
    gathering = Gathering(edition, specs, read_extraction(edition.extracted))
    gathering.gather(specs.figures)
    if gathering.failures:
        raise StageFailedError(gathering.failures)
    with replacing(edition.points) as folder:
        (folder / FIGURES).write_bytes(json_text(gathering.figures).encode())
        for name, spec in specs.curves.items():
            write_members(folder, name, spec, completed(gathering.members[name], spec))
    return gathering.remarks
