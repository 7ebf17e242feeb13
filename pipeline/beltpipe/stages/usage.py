"""Which items of an edition's inventory its specs use, and which of the others are new in it.

It is no stage. The specs are tried on the document itself, so the answer holds though the build has failed.
"""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum, auto
from typing import Any

from beltdata.errors import InputError
from beltpipe.inventory import ItemKind, take_inventory
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import load_edition
from beltpipe.specs.figure_hints import load_hints, load_wordings
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.parts.part import split_pieces
from beltpipe.stages.extract.sources.document import quoted
from beltpipe.stages.extract.sources.files import open_source
from beltpipe.tables.found import Kind
from beltpipe.views.document import Paragraph, ReportTable, Section

# Two boxes are of one item if this share of the smaller lies in the other.
SAME_PLACE_SHARE = 0.5
MAX_LABEL_CHARS = 50
# Two editions print the same item if this share of their words are in both.
SAME_WORDS_SHARE = 0.5
SAME_TITLE_BONUS = 0.4


class ItemState(StrEnum):
    USED = auto()
    PENDING = auto()
    UNUSED = auto()


@dataclass(frozen=True)
class ListedItem:
    """An item of the inventory with its state. One of a transcript has a line, and no page or box."""

    kind: ItemKind
    page: int | None
    bbox: Box | None
    state: ItemState = ItemState.UNUSED
    name: str = ""  # of its spec
    why: str = ""
    title: str = ""
    line: int | None = None
    words: frozenset[str] = field(default=frozenset(), repr=False)

    @property
    def place(self) -> str:
        return f"page {self.page} {[round(edge) for edge in self.bbox]}" if self.bbox else f"line {self.line}"

    @property
    def label(self) -> str:
        return self.name or textwrap.shorten(self.title, MAX_LABEL_CHARS, placeholder="…")

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "words"}

    def is_at(self, other: "ListedItem") -> bool:
        if not (self.bbox and other.bbox):
            return self.line == other.line
        is_alike = self.kind is other.kind or ItemKind.PICTURE in (self.kind, other.kind)
        is_over = boxes.overlap_share(self.bbox, other.bbox) > SAME_PLACE_SHARE
        return is_alike and self.page == other.page and is_over


def list_items(edition: Edition, pages: Sequence[int] | None = None) -> list[ListedItem]:
    """List the edition's items on those pages, or on all, each with its state."""
    claims = [claim for claim in _list_claims(edition) if pages is None or claim.page in pages]
    items = list_printed(edition, pages)
    # A spec may be pointed at what no search finds.
    missed = [claim for claim in claims if claim.bbox and not any(map(claim.is_at, items))]
    items = [_apply_claim(item, claims) for item in items] + [c for c in missed if c.name]
    return sorted(items, key=lambda item: (item.page or 0, item.bbox[1] if item.bbox else item.line))


def _apply_claim(item: ListedItem, claims: Sequence[ListedItem]) -> ListedItem:
    own = [claim for claim in claims if item.is_at(claim)]
    if item.kind is ItemKind.PICTURE:  # a table that is printed over a picture is an item of its own
        own = [claim for claim in own if claim.kind is not ItemKind.TABLE]
    if not own:
        return replace(item, why=item.why or "no spec reads it")
    claim = min(own, key=lambda claim: list(ItemState).index(claim.state))
    return replace(item, kind=claim.kind, state=claim.state, name=claim.name, why=claim.why)


def list_printed(edition: Edition, pages: Sequence[int] | None = None) -> list[ListedItem]:
    """List the items of the edition's document, without asking the specs."""
    record, source = open_source(edition, [])
    if record.kind == "pdf":
        found = take_inventory(edition.pdf, pages)
        return [ListedItem(i.kind, i.page, i.bbox, why=i.why, title=i.title, words=i.words) for i in found]
    items, title = [], ""
    for block in source.blocks([]):
        if block.kind is not Kind.TABLE:
            title = block.lines[0].text
        for rows in split_pieces(block.rows) if block.kind is Kind.TABLE else ():
            words = frozenset(word for row in rows for cell in row for word in cell.text.casefold().split())
            title, line = title or quoted(rows[0]), rows[0][0].line
            items.append(ListedItem(ItemKind.TABLE, None, None, title=title, line=line, words=words))
            title = ""
    return items


def _list_claims(edition: Edition) -> Iterator[ListedItem]:
    """Yield the places that the specs find, pass over or mark as pending."""
    yield from _list_table_claims(edition)
    if not edition.pdf.exists():
        return
    yield from _list_figure_claims(edition)
    for kind, specs in ((ItemKind.TABLE, load_tables(edition)), (ItemKind.CHART, load_curves(edition))):
        for name, mark in specs.pending.items():
            yield ListedItem(kind, mark.page, mark.bbox, ItemState.PENDING, name, mark.why)


def _list_table_claims(edition: Edition) -> Iterator[ListedItem]:
    reading = EditionReader(edition)
    for name in reading.specs.tables:
        if name in reading.hints.dropped or name in reading.hints.carry_over:
            continue
        (reader := reading.table_reader(name)).read()
        for read in reader.parts:
            is_used = read.state in ("used", "reprint")
            why = "" if read.state == "used" else f"{read.state} for {name}: {read.why}".removesuffix(": ")
            claim = (ItemState.USED, name, why) if is_used else (ItemState.UNUSED, "", why)
            for piece, rows in zip(read.part.pieces, split_pieces(read.part.rows), strict=True):
                line = int(piece.name.removeprefix("line ")) if piece.name.startswith("line ") else None
                if line or len(set(rows[0])) > 1 or len(rows) > 1:  # not a title or a note
                    yield ListedItem(ItemKind.TABLE, piece.page, piece.bbox, *claim, line=line)


def _list_figure_claims(edition: Edition) -> Iterator[ListedItem]:
    if not (specs := load_curves(edition)).figures:
        return
    from beltpipe.figures.search import FigureSearch

    hints = load_hints(edition, specs)
    search = FigureSearch(edition.pdf, specs, hints, load_wordings(edition))
    carried = load_edition(edition).carry_over
    search.run([n for n, own in specs.figures.items() if not (own.is_among(n, carried) or hints[n].absent)])
    for name, chart in search.found.items():
        yield ListedItem(ItemKind.CHART, chart.page, chart.bbox, ItemState.USED, name)


def find_new_items(earlier: Mapping[Edition, Sequence[str]]) -> tuple[list[dict[str, Any]], Section]:
    """List what no spec uses in each edition, and its earlier ones lack: as JSON, and for a report."""
    records, rows, problems = [], [], []

    def read(edition: Edition, lister: Callable[[Edition], list[ListedItem]]) -> list[ListedItem]:
        """An edition whose document is not at hand stops neither a build nor a diff."""
        try:
            if edition.folder.is_dir():
                return lister(edition)
            problems.append(f"{edition} is not in this workspace, so it was not compared.")
        except InputError as error:
            problems.append(f"{edition} was not compared: {error}")
        return []

    for edition, labels in earlier.items():
        items = read(edition, list_items)
        for label in labels:
            if any(item.state is not ItemState.USED for item in items):
                items = _drop_matched(items, read(replace(edition, label=label), list_printed))
        for item in (item for item in items if item.state is not ItemState.USED):
            records.append({"catalogue": edition.catalogue, "edition": edition.label} | item.as_json())
            rows.append([edition, item.place, item.kind, item.label, item.why])
    table = ReportTable(("Edition", "Where", "Kind", "Title", "Why"), rows)
    return records, ("New tables and charts that no spec uses", [*map(Paragraph, problems), table])


def _drop_matched(items: list[ListedItem], old: Sequence[ListedItem]) -> list[ListedItem]:
    """Pair items one to one, the most alike first, and return those that are left without a partner."""
    pairs = [(_measure_likeness(a, b), k, j) for k, a in enumerate(items) for j, b in enumerate(old)]
    partners: dict[int, int] = {}
    for _, k, j in sorted((pair for pair in pairs if pair[0] >= SAME_WORDS_SHARE), reverse=True):
        if k not in partners and j not in partners.values():
            partners[k] = j
    return [item for k, item in enumerate(items) if k not in partners]


def _measure_likeness(one: ListedItem, other: ListedItem) -> float:
    """Return the Jaccard index of their words, raised if they have one title: all values may be revised."""
    if (one.kind is ItemKind.TABLE) != (other.kind is ItemKind.TABLE):
        return 0.0
    both = one.words | other.words
    shared = len(one.words & other.words) / len(both) if both else 1.0
    return shared + SAME_TITLE_BONUS * (one.title == other.title != "")
