"""What a draft holds. Each table and chart of the inventory ends with a spec: proved, or else pending."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from beltpipe.charts.model import Unread
from beltpipe.draft.figures import DraftedFigure, propose_figure
from beltpipe.draft.naming import make_unique, name_from_title
from beltpipe.draft.printed import Undrafted, describe_rows
from beltpipe.draft.table_model import UndraftableError
from beltpipe.draft.tables import RESERVED_NAMES, DraftedTable, TableDrafter, name_tables
from beltpipe.draft.trial import round_outward
from beltpipe.inventory import Item, ItemKind
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.specs.edition import CatalogueSpec
from beltpipe.specs.tables import Pending

# An item that lies within others to this share is part of them.
_COVERED_SHARE = 0.7
# What the chart reader says of a frame with no scale at all. In a picture, that is rather a drawing.
_NO_SCALE = "scale for x or y"


@dataclass
class Draft:
    catalogue: CatalogueSpec
    marks: list[str]  # the document's trade marks, which name nothing in it
    tables: dict[str, DraftedTable] = field(default_factory=dict)
    figures: dict[str, DraftedFigure] = field(default_factory=dict)
    # The specs that need a person. Of a table that has no rows and columns, there is only its mark.
    pending_tables: dict[str, DraftedTable | Pending] = field(default_factory=dict)
    pending_figures: dict[str, DraftedFigure] = field(default_factory=dict)
    undrafted: list[Undrafted] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # what a person must look at
    written: list[Path] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [*self.tables, *self.figures, *self.pending_tables, *self.pending_figures, *RESERVED_NAMES]

    def add_pending_tables(self, drafter: TableDrafter, shapeless: Sequence[Undrafted]) -> None:
        """Add the tables that the drafter left out, each with the best spec that can be proposed."""
        for table in sorted(drafter.causes, key=lambda table: table.block.place):
            left = describe_rows([*table.model.header, *table.model.body], table.title, drafter.causes[table])
            proposed = None
            with suppress(UndraftableError):
                proposed = drafter.propose([table])
            self._add_pending_table(replace(left, bbox=table.bbox), proposed)
        for left in shapeless:
            self._add_pending_table(left)

    def account_for(self, items: Sequence[Item], unread: Sequence[Unread]) -> None:
        """Add the tables and charts that have no spec yet, and list the pictures that hold no chart."""
        figures = [*self.figures.values(), *self.pending_figures.values()]
        for item in items:
            holds_chart = any(_is_over(item, figure) for figure in figures)
            if self._covers(item.page, item.bbox) or (holds_chart and not item.grid):
                continue
            frames = [frame for frame in unread if _is_over(item, frame)]
            has_scale = any(_NO_SCALE not in frame.why for frame in frames)
            if item.kind is ItemKind.TABLE:
                why = item.why.rstrip(".") or "it has no header, and does not fit the table before it"
                what = f'"{item.title}"' if item.title else "a table"
                self._add_pending_table(Undrafted("table", item.page, item.bbox, what, why))
            elif item.kind is ItemKind.CHART or has_scale:
                why = f"it {frames[0].why.partition('. Give ')[0]}" if frames else "it could not be read"
                self.add_pending_figure(*propose_figure(item, self.marks, self.names), why)
            else:
                why = "no table or chart could be read in it"
                self.undrafted.append(Undrafted("picture", item.page, item.bbox, "a picture", why))

    def _add_pending_table(self, left: Undrafted, proposed: DraftedTable | None = None) -> None:
        if self._covers(left.page, left.bbox):
            return
        name = make_unique(name_from_title(left.what, self.marks) or f"table_page_{left.page}", self.names)
        if proposed:
            (name,) = name_tables([proposed], self.marks, self.names)
        mark = self._list(left, name)
        self.pending_tables[name] = replace(proposed, pending=mark) if proposed else mark

    def add_pending_figure(self, name: str, figure: DraftedFigure, why: str) -> None:
        left = Undrafted("figure", figure.page, figure.bbox, f'"{figure.spec["title"]}"', why)
        self.pending_figures[name] = replace(figure, pending=self._list(left, name))

    def _list(self, left: Undrafted, name: str) -> Pending:
        """List an item under the name of its pending spec, and return that spec's mark."""
        self.undrafted.append(replace(left, name=name))
        return Pending(page=left.page, bbox=round_outward(left.bbox or (0, 0, 0, 0)), why=left.why)

    def _covers(self, page: int, bbox: Box | None) -> bool:
        """Whether a box lies within tables or charts that have a spec, as their rest or their lettering."""
        held = [piece[1:] for t in self.tables.values() for part in t.parts for piece in part.part.pieces]
        held += [(figure.page, figure.bbox) for figure in self.figures.values()]
        held += [(left.page, left.bbox) for left in self.undrafted if left.name]
        shared = (boxes.intersection(bbox, own) for at, own in held if at == page and own and bbox)
        return sum(map(boxes.area, shared)) > _COVERED_SHARE * boxes.area(bbox)


def _is_over(item: Item, frame: DraftedFigure | Unread) -> bool:
    return frame.page == item.page and boxes.overlap_share(frame.bbox, item.bbox) > _COVERED_SHARE
