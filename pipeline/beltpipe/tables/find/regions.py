"""Where on a page tables may be: first by their rules, then by their alignment."""

from collections.abc import Iterator
from dataclasses import dataclass

from beltpipe.page import boxes
from beltpipe.tables.find.abutting import split_abutting_grids
from beltpipe.tables.find.growth import grow_beyond_rules
from beltpipe.tables.find.gutters import find_drawn_gutter, split_page_columns
from beltpipe.tables.find.ruled import find_ruled_regions
from beltpipe.tables.find.stacked import split_stacked_tables
from beltpipe.tables.find.unruled import find_aligned_regions
from beltpipe.tables.primitives.area import PageArea

MIN_SEED_AREA_PT2 = 1.0


@dataclass(frozen=True)
class TableCandidate:
    area: PageArea
    column: PageArea  # the column of the page that it stands in
    is_ruled: bool

    def take(self) -> None:
        """It is a table, so later regions must do without its words."""
        self.column.words = self.column.without(self.area.words).words


def find_regions(area: PageArea) -> Iterator[TableCandidate]:
    """Yield the candidate tables of a page: in each column, first by rules, then by alignment."""
    for column in split_page_columns(area.without(()), find_drawn_gutter):
        for box in (
            box for ruled in find_ruled_regions(column) for box in split_stacked_tables(ruled, column)
        ):
            if column.within(box).words:
                for part in split_abutting_grids(grow_beyond_rules(box, column), column):
                    if boxes.area(boxes.intersection(part, box)) > MIN_SEED_AREA_PT2:
                        yield TableCandidate(column.within(part), column, is_ruled=True)
        for box in (
            box for aligned in find_aligned_regions(column) for box in split_stacked_tables(aligned, column)
        ):
            yield TableCandidate(column.within(box), column, is_ruled=False)
