"""The extract stage."""

from dataclasses import asdict

from beltpipe.failures import Failure, StageFailedError
from beltpipe.paths import Edition
from beltpipe.specs.constants import load_constants
from beltpipe.specs.extracted import Extraction, write_extraction
from beltpipe.stages.extract.constants import Prose, folded, settle_constants
from beltpipe.stages.extract.edition_reader import EditionReader, check_names


def run(edition: Edition) -> list[str]:
    """Write the edition's tables, constants and errata. Returns remarks for the engineer."""
    extraction, remarks = extract(edition)
    write_extraction(edition.extracted, extraction)
    return remarks


def extract(edition: Edition) -> tuple[Extraction, list[str]]:
    reading = EditionReader(edition)
    tables = reading.tables(reading.specs.tables)
    if reading.failures:
        unread = [
            Failure("page not read", f"{edition}: {problem}") for problem in reading.document.problems()
        ]
        raise StageFailedError([*unread, *reading.failures])
    document, hints = reading.document, reading.hints
    specs = load_constants(edition)
    check_names(edition.folder / "edition.toml", "constant", hints.constants, specs)
    prose = Prose(folded(document.prose()), reading.wordings, reading.cells.decimal_mark)
    constants, remarks = settle_constants(edition, specs, hints, prose, hints.constants_recorded_here)
    errata = reading.corrections.statuses(edition)
    resolved = [f"erratum {erratum.id} is resolved" for erratum in errata if erratum.status == "resolved"]
    withdrawn = " ".join(name for name in reading.specs.tables if name in hints.dropped)
    source = asdict(reading.record) | ({"dropped": withdrawn} if withdrawn else {})
    extraction = Extraction(source, tables, constants, errata)
    return extraction, [*document.problems(), *reading.remarks, *resolved, *remarks]
