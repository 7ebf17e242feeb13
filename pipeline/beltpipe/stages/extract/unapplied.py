"""Account for an edition's decisions, table hints and errata: each is applied, or the build stops."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from beltpipe.failures import Failure
from beltpipe.page import boxes
from beltpipe.specs.extracted import ExtractedTable
from beltpipe.specs.settled import FIGURE_KINDS, Decision, unapplied_failure
from beltpipe.stages.extract.corrections import find_cells_at
from beltpipe.stages.extract.doubts import settled_record
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.prose import Prose
from beltpipe.stages.extract.sources.document import Block, enclosing


def find_unapplied(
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
        elif why := _why_unapplied(decision, _blocks_on(reading, decision.page)):
            failures.append(unapplied_failure(reading.edition, decision, why))
        else:
            reading.remarks.append(f"not needed, since nothing rests on it: {decision.describe()}")
    return failures


def _blocks_on(reading: EditionReader, page: int) -> list[Block]:
    if reading.record.kind != "pdf":
        return []
    from beltpipe.page.document import open_document
    from beltpipe.stages.extract.sources.pdf import PdfSource

    assert isinstance(reading.source, PdfSource)
    return reading.source.blocks_on([page]) if page <= open_document(reading.edition.pdf).page_count else []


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
    for name, hint in ((name, hint) for name, hint in reading.hints.tables.items() if name in tables):
        pieces = (
            [piece for part in reading.search.parts(name, hint.parts) for piece in part.pieces]
            if hint.parts
            else []
        )
        faults = []
        for part in hint.parts:
            places = [(piece.page, piece.bbox) for piece in pieces]
            if part.action == "pass_over":
                blocks = _blocks_on(reading, part.page)
                places += [
                    (part.page, enclosing(cell for row in each.rows for cell in row)) for each in blocks
                ]
            if not any(part.covers(*place) for place in places):
                faults.append(f"{part.action} at {list(part.bbox)} on page {part.page}")
        for fault in faults:
            cure = f"Remove it in `beltpipe review`, or mend it in {edition.shown(edition.hints)}."
            message = f"{edition}, {name}: the hint {fault} matches no printed table of it. {cure}"
            yield Failure(
                "hint not applied", message, edition.catalogue, edition.resource(name), edition=edition.label
            )


def _find_unapplied_errata(reading: EditionReader, tables: Mapping[str, ExtractedTable]) -> Iterator[Failure]:
    """One for every edition may outlive its misprint. The table's reader has told of corrected values."""
    edition = reading.edition
    for erratum in reading.corrections.errata:
        is_told = erratum.column and not erratum.suspect and erratum.table in tables
        is_moot = erratum.is_about_cells and erratum.blame == "conversion" and reading.record.kind == "pdf"
        if (
            erratum.edition
            and erratum.table
            and not (erratum.id in reading.corrections.applied or is_told or is_moot)
        ):
            message = (
                f"{edition}, {erratum.table}: the erratum {erratum.id} cannot be applied, since "
                f"nothing that is read there is printed as {erratum.printed}. "
                f"Mend or remove it in {edition.shown(edition.errata)}."
            )
            resource = edition.resource(erratum.table)
            failure = Failure(
                "erratum not applied", message, edition.catalogue, resource, edition=edition.label
            )
            yield replace(
                failure, page=erratum.page, bbox=erratum.bbox, unapplied="cell" if erratum.bbox else None
            )
