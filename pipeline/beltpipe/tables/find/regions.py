"""Where on a page tables may be: first by their rules, then by their alignment."""

from collections.abc import Iterator
from dataclasses import dataclass

from beltpipe.page import boxes
from beltpipe.tables.find.abutting import split_abutting_grids
from beltpipe.tables.find.growth import grown_beyond_rules
from beltpipe.tables.find.gutters import drawn_gutter, page_columns
from beltpipe.tables.find.ruled import ruled_regions
from beltpipe.tables.find.stacked import parted
from beltpipe.tables.find.unruled import aligned_regions
from beltpipe.tables.sheet.model import Sheet

MIN_SEED_AREA_PT2 = 1.0


@dataclass(frozen=True)
class Region:
    sheet: Sheet
    column: Sheet  # the column of the page that it stands in
    is_ruled: bool

    def take(self) -> None:
        """It is a table, so later regions must do without its words."""
        self.column.words = self.column.without(self.sheet.words).words


def find_regions(sheet: Sheet) -> Iterator[Region]:
    for column in page_columns(sheet.without(()), drawn_gutter):
        for box in (box for ruled in ruled_regions(column) for box in parted(ruled, column)):
            if column.within(box).words:
                for part in split_abutting_grids(grown_beyond_rules(box, column), column):
                    if boxes.area(boxes.intersection(part, box)) > MIN_SEED_AREA_PT2:
                        yield Region(column.within(part), column, is_ruled=True)
        for box in (box for aligned in aligned_regions(column) for box in parted(aligned, column)):
            yield Region(column.within(box), column, is_ruled=False)
