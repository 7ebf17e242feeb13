"""Keep stored specs working after an upgrade, whose reader may see other words in the same document."""

from collections.abc import Mapping, Sequence
from typing import Any

from beltdata.errors import BeltdataError
from beltdata.text.files import write_whole
from beltpipe.failures import Failure
from beltpipe.page import boxes
from beltpipe.paths import Edition
from beltpipe.specs.edition import document_hash
from beltpipe.specs.extracted import ExtractedTable, read_extraction
from beltpipe.specs.tables import TableSpec, load_tables
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.stage import extract
from beltpipe.tables.reader import read_tables
from beltpipe.workspace.inheritance import get_section, read_hints, save_hints

Hint = dict[str, Any]


def pin_failed_tables(edition: Edition, failures: Sequence[Failure]) -> list[str]:
    """Add hints that read tables where the stored extraction did, and return those tables' names.

    They are for each table that failed, or now comes from other pages. Their boxes alone are tried first,
    then the places of their columns too.
    """
    try:
        stored = read_extraction(edition.extracted)
        if not (edition.pdf.is_file() and stored.source["sha256"].startswith(document_hash(edition))):
            return []
        reader = EditionReader(edition)
        now, failed = reader.tables(reader.specs.tables), {failure.resource for failure in failures}
        tables = {
            name: table
            for name, table in stored.tables.items()
            if edition.resource(name) in failed
            or (name in now and _list_pages(now[name]) != _list_pages(table))
        }
        specs = load_tables(edition).tables
        hints = {name: _locate_table(edition, specs[name], table) for name, table in tables.items()}
    except (BeltdataError, LookupError, OSError, ValueError):
        return []  # the stage's own failures say more
    boxed = {name: {"parts": hint["parts"]} for name, hint in hints.items()}
    return list(tables) if tables and any(_try_hints(edition, own, tables) for own in (boxed, hints)) else []


def _list_pages(table: ExtractedTable) -> set[int | None]:
    return {origin.page for origin in table.cells.values()}


def _locate_table(edition: Edition, spec: TableSpec, table: ExtractedTable) -> Hint:
    """Find the stored cells in today's grids, and return the hint that takes those grids and columns."""
    stored = [
        (column, origin.page, boxes.centre((x0, top, x1, bottom)))
        for (_, column), origin in table.cells.items()
        if origin.page and origin.bbox and not origin.document
        for x0, top, x1, bottom in [map(float, origin.bbox.split())]
    ]
    parts, positions, rows = [], {}, []
    for grid in read_tables(edition.pdf, sorted({page for _, page, _ in stored})).tables:
        inside = [
            own for own in stored if own[1] == grid.page and grid.bbox and boxes.holds(grid.bbox, own[2])
        ]
        if inside and grid.bbox:
            parts.append({"action": "take", "page": grid.page, "bbox": [round(at, 1) for at in grid.bbox]})
        for column, _, centre in inside if len(parts) == 1 else ():
            cell = next((cell for cell in grid.cells if cell.bbox and boxes.holds(cell.bbox, centre)), None)
            if cell and column in spec.columns and spec.columns[column].header:
                positions[column] = cell.col + 1
                rows.append(cell.row)
    return {"parts": parts, "positions": positions, "header_rows": max(min(rows, default=1), 1)}


def _try_hints(edition: Edition, added: Mapping[str, Hint], tables: Mapping[str, ExtractedTable]) -> bool:
    """Write the hints, and keep them only if those tables then give the stored rows, spacing apart."""
    typed = edition.hints.read_bytes() if edition.hints.exists() else None
    is_proven = False
    try:
        hints = read_hints(edition)
        for name, hint in added.items():
            own = get_section(hints, "tables").setdefault(name, {"document": document_hash(edition)})
            own.update(hint | {"parts": [*own.get("parts", ()), *hint["parts"]]})
        save_hints(edition, hints)
        now = extract(edition)[0].tables
        is_proven = all(
            name in now and now[name].rows_csv.replace(" ", "") == table.rows_csv.replace(" ", "")
            for name, table in tables.items()
        )
    except BeltdataError:
        pass
    finally:
        if not is_proven and typed is None:
            edition.hints.unlink(missing_ok=True)
        elif not is_proven and typed is not None:
            write_whole(edition.hints, typed)
    return is_proven
