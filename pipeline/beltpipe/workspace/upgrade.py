"""Keep stored specs working after an upgrade, whose reader may see other words in the same document."""

from collections.abc import Collection, Sequence
from typing import Any

from beltdata.errors import BeltdataError
from beltdata.text.files import write_whole
from beltpipe.failures import Failure
from beltpipe.page import boxes
from beltpipe.paths import Edition
from beltpipe.specs.edition import document_hash
from beltpipe.specs.extracted import ExtractedTable, read_extraction
from beltpipe.stages.extract.stage import extract
from beltpipe.tables.reader import read_tables
from beltpipe.workspace.inheritance import get_section, read_hints, save_hints


def pin_failed_tables(edition: Edition, failures: Sequence[Failure]) -> list[str]:
    """Give each table that failed a `take` hint for where the stored extraction read it. Returns their names.

    The hints are kept only if those tables then give the very rows that are stored.
    """
    typed = edition.hints.read_bytes() if edition.hints.exists() else None
    is_proven, failed = False, {}
    try:
        if failed := _read_stored_tables(edition, {failure.resource for failure in failures}):
            hints = read_hints(edition)
            for name, table in failed.items():
                own = get_section(hints, "tables").setdefault(name, {"document": document_hash(edition)})
                own["parts"] = [*own.get("parts", ()), *_locate_parts(edition, table)]
            save_hints(edition, hints)
            now = extract(edition)[0].tables
            is_proven = all(name in now and now[name].rows == table.rows for name, table in failed.items())
    except (BeltdataError, LookupError, OSError, ValueError):
        pass  # the stage's own failures say more
    finally:
        if failed and not is_proven:
            if typed is None:
                edition.hints.unlink(missing_ok=True)
            else:
                write_whole(edition.hints, typed)
    return list(failed) if is_proven else []


def _read_stored_tables(edition: Edition, resources: Collection[str]) -> dict[str, ExtractedTable]:
    """Those tables as last extracted, if that was from this very PDF."""
    stored = read_extraction(edition.extracted)
    if not (edition.pdf.is_file() and stored.source["sha256"].startswith(document_hash(edition))):
        return {}
    return {name: table for name, table in stored.tables.items() if edition.resource(name) in resources}


def _locate_parts(edition: Edition, table: ExtractedTable) -> list[dict[str, Any]]:
    """A `take` hint for each printed table that now holds one of the stored cells."""
    cells = [
        (origin.page, boxes.centre((x0, top, x1, bottom)))
        for origin in table.cells.values()
        if origin.page and origin.bbox and not origin.document
        for x0, top, x1, bottom in [map(float, origin.bbox.split())]
    ]
    return [
        {"action": "take", "page": grid.page, "bbox": [round(edge, 1) for edge in grid.bbox]}
        for grid in read_tables(edition.pdf, sorted({page for page, _ in cells})).tables
        if grid.bbox and any(page == grid.page and boxes.holds(grid.bbox, at) for page, at in cells)
    ]
