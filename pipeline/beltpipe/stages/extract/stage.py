"""The extract stage."""

from dataclasses import asdict

from beltpipe.failures import Failure, StageFailedError
from beltpipe.paths import TRANSCRIPT_NAME, Edition
from beltpipe.specs.constants import load_constants
from beltpipe.specs.extracted import Extraction, write_extraction
from beltpipe.specs.loading import check_names
from beltpipe.specs.settled import describe_lapsed
from beltpipe.stages.extract.constants import ConstantReader
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.prose import Prose
from beltpipe.stages.extract.sources.transcript import find_prefix
from beltpipe.stages.extract.unapplied import find_unapplied


def run(edition: Edition) -> list[str]:
    """Write the edition's tables, constants and errata. Returns remarks for the engineer."""
    extraction, remarks = extract(edition)
    write_extraction(edition.extracted, extraction)
    return remarks


def extract(edition: Edition) -> tuple[Extraction, list[str]]:
    reading = EditionReader(edition)
    tables = reading.tables(reading.specs.tables)
    source, hints, specs = reading.source, reading.hints, load_constants(edition)
    check_names(edition.hints, "constant", hints.constants, specs)
    prose = Prose(source, specs, reading.wordings, reading.cells.decimal_mark)
    constants = ConstantReader(edition, hints, prose, reading.settled, reading.record.sha256).read()
    if failures := reading.failures + constants.failures:
        unread = [Failure("page not read", f"{edition}: {problem}") for problem in reading.problems()]
        raise StageFailedError([*unread, *failures])
    if failures := find_unapplied(reading, tables, prose, constants.settled):
        raise StageFailedError(failures)
    reading.remarks += [
        f"lapsed, since it was made for another document: {what}" for what in describe_lapsed(edition)
    ]
    errata = reading.corrections.statuses(edition)
    resolved = [f"erratum {erratum.id} is resolved" for erratum in errata if erratum.status == "resolved"]
    withdrawn = " ".join(name for name in reading.specs.tables if name in hints.dropped)
    record = asdict(reading.record) | ({"dropped": withdrawn} if withdrawn else {})
    if (original := hints.original) and reading.record.document == TRANSCRIPT_NAME:
        record["original_sha256"] = original.sha256
        if find_prefix(edition.transcript, original.tables_sha256):
            record["original_lines"] = " ".join(f"{here}={there}" for here, there in original.lines)
    extraction = Extraction(record, tables, constants.values, errata, constants.settled)
    return extraction, [*reading.problems(), *reading.remarks, *resolved, *constants.remarks]
