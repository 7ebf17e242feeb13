"""The digitise stage."""

from beltpipe.digitise.from_law import law_members
from beltpipe.digitise.from_table import table_members
from beltpipe.digitise.store import Member, write_members
from beltpipe.extract.store import read_extraction
from beltpipe.folders import json_text, replacing
from beltpipe.specs.curves import load_curves
from beltpipe.workspace import Edition


def run(edition: Edition) -> list[str]:
    specs, extraction = load_curves(edition), read_extraction(edition.extracted)
    with replacing(edition.points) as folder:
        (folder / "_index.json").write_bytes(json_text({"curves": sorted(specs.curves)}).encode())
        for name, spec in specs.curves.items():
            members = (
                table_members(spec, extraction)
                if spec.table
                else list(law_members(edition, spec, extraction))
            )
            write_members(folder, name, spec, members or [Member({}, "missing", spec.missing)])
    return []
