"""The extract stage. It stops unless each of an edition's decisions, table hints and errata is applied."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict
from typing import Any

from beltpipe.failures import Failure, StageFailedError
from beltpipe.page import boxes
from beltpipe.paths import TRANSCRIPT_NAME, Edition
from beltpipe.specs.constants import load_constants
from beltpipe.specs.extracted import ExtractedTable, Extraction, write_extraction
from beltpipe.specs.loading import check_names
from beltpipe.specs.settled import FIGURE_KINDS, Decision, describe_lapsed, unapplied_failure
from beltpipe.stages.extract.constants import ConstantReader
from beltpipe.stages.extract.corrections import find_cells_at
from beltpipe.stages.extract.doubts import settled_record
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.parts.part import PartPiece
from beltpipe.stages.extract.prose import Prose
from beltpipe.stages.extract.sources.document import Block
from beltpipe.stages.extract.sources.transcript import find_prefix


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
    if failures := _find_unapplied(reading, tables, prose, constants.settled):
        raise StageFailedError(failures)
    lapsed = [f"lapsed, since it was made for another document: {what}" for what in describe_lapsed(edition)]
    errata = reading.corrections.statuses(edition)
    resolved = [f"erratum {erratum.id} is resolved" for erratum in errata if erratum.status == "resolved"]
    withdrawn = " ".join(name for name in reading.specs.tables if name in hints.dropped)
    record = asdict(reading.record) | ({"dropped": withdrawn} if withdrawn else {})
    if (original := hints.original) and reading.record.document == TRANSCRIPT_NAME:
        record["original_sha256"] = original.sha256
        if find_prefix(edition.transcript, original.tables_sha256):
            record["original_lines"] = " ".join(f"{here}={there}" for here, there in original.lines)
    extraction = Extraction(record, tables, constants.values, errata, constants.settled)
    return extraction, [*reading.problems(), *reading.remarks, *lapsed, *resolved, *constants.remarks]


def _find_unapplied(
    reading: EditionReader, tables: Mapping[str, ExtractedTable], prose: Prose, settled: list[dict[str, Any]]
) -> list[Failure]:
    """Return a failure for each that the extraction does not hold. `settled` are the constants' records."""
    own = {name: table for name, table in tables.items() if "carried_over_from" not in table.resource}
    held = [*settled, *(record for table in own.values() for record in table.resource.get("settled", ()))]
    failures = [*find_unapplied_hints(reading, own), *_find_unapplied_errata(reading, own)]
    for decision in reading.settled.settled:
        if decision.kind in FIGURE_KINDS or decision.is_among(held):
            continue
        spots = (sighting.spot for spec in prose.specs.values() for sighting in prose.find_sightings(spec))
        if any(spot and spot.decision == decision for spot in spots):
            settled.append(settled_record(decision, ()))
        elif why := _why_unapplied(decision, reading.source.blocks_on([decision.page])):
            failures.append(unapplied_failure(reading.edition, decision, why))
        else:
            reading.remarks.append(f"not needed, since nothing rests on it: {decision.describe()}")
    return failures


def _why_unapplied(decision: Decision, blocks: list[Block]) -> str:
    """Empty for an acceptance of something that is printed there, since that changes no value."""
    spots = [spot for block in blocks for row in block.rows for spot in row]
    if decision.kind != "cell":
        found = [spot for spot in spots if spot.bbox and boxes.intersection(spot.bbox, decision.bbox)]
    elif (found := find_cells_at(spots, decision.page, decision.bbox)) and not found[0].decision:
        return f"that cell is read as “{found[0].text}”"
    if not found:
        return f"no {decision.kind} stands there"
    return "" if decision.corrected is None else f"no spec takes that {decision.kind} into the bundle"


def find_unapplied_hints(reading: EditionReader, tables: Collection[str]) -> Iterator[Failure]:
    """Yield a failure for each hint of those tables that points at no printed table."""
    edition = reading.edition
    for name, hint in ((name, own) for name, own in reading.hints.tables.items() if name in tables):
        parts = reading.search.parts(name, hint.parts) if hint.parts else []
        for own in hint.parts:
            pieces = [piece for part in parts for piece in part.pieces]
            if own.action == "pass_over":
                pieces += [PartPiece.of(block.rows) for block in reading.source.blocks_on([own.page])]
            if not any(own.covers(piece.page, piece.bbox) for piece in pieces):
                message = (
                    f"{edition}, {name}: the hint {own.action} at {list(own.bbox)} on page {own.page} "
                    "matches no printed table of it. Remove it in `beltpipe review`, or mend it in "
                    f"{edition.shown(edition.hints)}."
                )
                yield Failure.of(edition, name, "hint not applied", message)


def _find_unapplied_errata(reading: EditionReader, tables: Mapping[str, ExtractedTable]) -> Iterator[Failure]:
    """One for every edition may outlive its misprint. The table's reader has told of corrected values."""
    edition = reading.edition
    for own in reading.corrections.errata:
        is_told = own.column and not own.suspect and own.table in tables
        is_moot = own.is_about_cells and own.blame == "conversion" and reading.record.kind == "pdf"
        if own.edition and own.table and not (own.id in reading.corrections.applied or is_told or is_moot):
            message = (
                f"{edition}, {own.table}: the erratum {own.id} cannot be applied, since nothing that is read "
                f"there is printed as {own.printed}. Mend or remove it in {edition.shown(edition.errata)}."
            )
            place = {"page": own.page, "bbox": own.bbox, "unapplied": "cell" if own.bbox else None}
            yield Failure.of(edition, own.table, "erratum not applied", message, **place)
