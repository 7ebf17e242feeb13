"""The digitise stage: write the points of each curve and the corners of each zone."""

from beltpipe.failures import StageFailedError
from beltpipe.folders import json_text, replacing
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.extracted import read_extraction
from beltpipe.specs.points import FIGURES, write_members
from beltpipe.specs.polygons import write_zones
from beltpipe.stages.digitise.family import add_missing_members
from beltpipe.stages.digitise.gather import CurveGatherer


def run(edition: Edition) -> list[str]:
    specs = load_curves(edition)
    gathering = CurveGatherer(edition, specs, read_extraction(edition.extracted))
    gathering.gather(specs.figures)
    if gathering.failures:
        raise StageFailedError(gathering.failures)
    with replacing(edition.points) as folder:
        (folder / FIGURES).write_bytes(json_text(gathering.figures).encode())
        for name, spec in specs.curves.items():
            write_members(folder, name, spec, add_missing_members(gathering.members[name], spec))
        for name, chart in gathering.zones.items():
            write_zones(folder, name, specs.zones[name], chart)
    return gathering.remarks
