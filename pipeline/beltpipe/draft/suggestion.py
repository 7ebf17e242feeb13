"""The specs of a few tables, for `beltpipe tables --suggest-spec`."""

from collections.abc import Sequence
from pathlib import Path

from beltpipe.draft import writing
from beltpipe.draft.catalogue import decimal_mark_in
from beltpipe.draft.identity import trade_marks
from beltpipe.draft.layout import UndraftableError
from beltpipe.draft.printed import Printed, printed_tables
from beltpipe.draft.tables import DraftedTable, TableDrafter, named
from beltpipe.draft.trial import is_in
from beltpipe.page import boxes
from beltpipe.page.grid import Grid
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.tables.reader import checked_pages


def suggested_specs(file: Path, pages: Sequence[int] | None, grids: Sequence[Grid]) -> list[str]:
    """For each grid, its family's spec. One that would not build is given too, with the cause."""
    source = PdfSource(file)
    blocks = source.blocks_on(checked_pages(file, pages))
    printed, unlaid = printed_tables(blocks)
    drafter = TableDrafter(source, printed, decimal_mark_in(blocks), unlaid)
    drafts = drafter.drafts(printed)
    held = {member for draft in drafts for member in draft.proposal.members}
    wanted = [table for table in printed if any(is_in(table, grid.page, grid.bbox) for grid in grids)]
    unproved = [draft for table in wanted if table not in held for draft in _best_attempt(drafter, table)]
    specs = named([*drafts, *unproved], trade_marks(file))
    return [_suggestion(grid, specs, drafter) for grid in grids]


def _best_attempt(drafter: TableDrafter, table: Printed) -> list[DraftedTable]:
    try:
        return [drafter.attempt([table])[0]]
    except UndraftableError:
        return []


def _suggestion(grid: Grid, specs: dict[str, DraftedTable], drafter: TableDrafter) -> str:
    lines = writing.comment(
        f'For tables.toml, with decimal_mark = "{drafter.decimal_mark}" in catalogue.toml.'
    )
    for left in drafter.undrafted:
        if (
            left.page == grid.page
            and left.bbox
            and grid.bbox
            and boxes.shared_area(left.bbox, grid.bbox) > 0.5
        ):
            lines += writing.comment(f"This table needs your hand: {left.why}.")
    own = {
        name: draft
        for name, draft in specs.items()
        if any(is_in(member, grid.page, grid.bbox) for member in draft.proposal.members)
    }
    lines += writing.states_lines(own.values())
    for name, draft in own.items():
        lines += writing.table_lines(name, draft)
        if hints := writing.hint_lines(name, draft):
            lines += ["# Its words fit other tables too. In edition.toml:", *(f"# {line}" for line in hints)]
    return "\n".join(lines) + "\n"
