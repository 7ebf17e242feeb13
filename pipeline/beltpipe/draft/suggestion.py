"""The specs of a few tables, for `beltpipe tables --suggest-spec`."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from beltpipe.draft import writing
from beltpipe.draft.column_types import detect_decimal_mark
from beltpipe.draft.identity import find_trade_marks
from beltpipe.draft.printed import find_tables
from beltpipe.draft.table_model import UndraftableError
from beltpipe.draft.tables import DraftedTable, TableDrafter, name_tables
from beltpipe.draft.trial import is_in
from beltpipe.page.grid import Grid
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.tables.reader import checked_pages


def suggest_specs(file: Path, pages: Sequence[int] | None, grids: Sequence[Grid]) -> list[str]:
    """For each grid, give its family's spec as TOML. One that would not build comes with the cause."""
    source = PdfSource(file)
    blocks = source.blocks_on(checked_pages(file, pages))
    printed, _ = find_tables(source, blocks)
    drafter = TableDrafter(source, printed, detect_decimal_mark(blocks))
    drafts = drafter.draft_all(printed)
    for table in drafter.causes:
        with suppress(UndraftableError):
            drafts.append(drafter.propose([table]))
    specs = name_tables(drafts, find_trade_marks(file))
    return [_suggest(grid, specs, drafter) for grid in grids]


def _suggest(grid: Grid, specs: dict[str, DraftedTable], drafter: TableDrafter) -> str:
    lines = [f'# For tables.toml, with decimal_mark = "{drafter.decimal_mark}" in catalogue.toml.']
    for table, why in drafter.causes.items():
        if is_in(table, grid.page, grid.bbox):
            lines += writing.comment(f"This table needs your hand: {why}.")
    own = {n: d for n, d in specs.items() if any(is_in(m, grid.page, grid.bbox) for m in d.proposal.members)}
    lines += writing.states_lines(own.values())
    for name, draft in own.items():
        lines += writing.table_lines(name, draft)
        if hints := writing.hint_lines(name, draft):
            lines += ["# Its words alone do not find it. In edition.toml:", *(f"# {line}" for line in hints)]
    return "\n".join(lines) + "\n"
