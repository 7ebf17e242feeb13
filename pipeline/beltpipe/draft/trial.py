"""Holding what the pipeline reads by a proposed spec against what was meant."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from beltpipe.draft.printed import Family, PrintedTable
from beltpipe.draft.proposal import Proposal
from beltpipe.failures import Failure
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.specs.edition import PartHint, TableHint
from beltpipe.specs.phrases import plain
from beltpipe.stages.extract.parts.part import PartPiece
from beltpipe.stages.extract.records import read_entry
from beltpipe.stages.extract.rows.part_reader import ReadPart
from beltpipe.stages.extract.sources.document import SourceCell, list_filled, quoted
from beltpipe.stages.extract.table_reader import TableReader

# More boxes than this to pass over are said more briefly by naming the pages to take.
_MAX_BOXES = 2

Place = tuple[int | None, Box | None]


@dataclass
class Faults:
    by_member: dict[PrintedTable, str] = field(default_factory=dict)
    # What cannot be laid at one member's door.
    general: str = ""

    def __bool__(self) -> bool:
        return bool(self.by_member or self.general)


def is_in(table: PrintedTable, page: int | None, bbox: Box | None) -> bool:
    return page == table.page and bool(bbox) and boxes.overlap_share(table.bbox, bbox or table.bbox) > 0.5


def hint_to_take(members: Family) -> TableHint:
    """The hint that finds the members, and what carries them on, by their boxes."""
    pieces = []
    for member in members:
        pieces += [PartPiece("", member.page, member.bbox), *(PartPiece.of(own.rows) for own in member.rest)]
    return TableHint(parts=_make_hints("take", pieces))


def hint_to_pass_over(
    parts: Sequence[ReadPart], members: Family, others: Sequence[PrintedTable] | None
) -> TableHint:
    """The hint that leaves out all of `parts` but the members, and what carries those on.

    Any piece may carry them on that is none of the `others`. With None for those, only their known rests do.
    """

    def is_among(piece: PartPiece, tables: Sequence[PrintedTable]) -> bool:
        return any(is_in(table, piece.page, piece.bbox) for table in tables)

    strangers, pages = list[PartPiece](), set[int]()
    rests = {block.name for member in members for block in member.rest}
    for part in (read.part for read in parts):
        foreign = [piece for piece in part.pieces if not is_among(piece, members)]
        if foreign == part.pieces:
            strangers.append(part.home)
        else:
            pages |= set(part.pages)
            unknown = (piece for piece in foreign if piece.name not in rests)
            strangers += [piece for piece in unknown if others is None or is_among(piece, others)]
    near = [piece for piece in dict.fromkeys(strangers) if piece.page in pages]
    if len(set(strangers)) - len(near) > _MAX_BOXES:
        return TableHint(pages=sorted(pages), parts=_make_hints("pass_over", near))
    return TableHint(parts=_make_hints("pass_over", dict.fromkeys(strangers)))


def _make_hints(action: Literal["take", "pass_over"], pieces: Iterable[PartPiece]) -> list[PartHint]:
    return [PartHint(action=action, page=at, bbox=round_outward(box)) for _, at, box in pieces if at and box]


def round_outward(box: Box) -> Box:
    return math.floor(box[0]), math.floor(box[1]), math.ceil(box[2]), math.ceil(box[3])


def find_misreadings(proposal: Proposal, reader: TableReader, parts: Sequence[ReadPart]) -> Faults:
    """Check that each cell was read by the column meant for it, under the keys of its own caption."""
    read_by: dict[tuple[str, Place], ReadPart] = {}
    for part in (part for part in parts if part.state in ("used", "reprint")):
        entries = {(name, entry.spot) for record in part.records for name, entry in record.items()}
        read_by |= {(name, place): part for name, spot in entries for place in _places(spot)}
    faults = Faults()
    for member in proposal.members:
        if fault := _misreading(member, proposal, reader, read_by):
            near = (p for p in parts if p.why and is_in(member, p.part.home.page, p.part.home.bbox))
            faults.by_member[member] = next((p.why for p in near if p.state != "reprint"), fault)
    return faults


def _places(spot: SourceCell) -> Iterator[Place]:
    return ((cell.page, cell.bbox) for cell in spot.members or [spot])


def _misreading(
    member: PrintedTable, proposal: Proposal, reader: TableReader, read_by: dict[tuple[str, Place], ReadPart]
) -> str:
    model, parts = member.model, set()
    # A row or column of a two-way table that has no values gives no record.
    idle = [row for row in model.rows if model.crossed and not list_filled(row[col] for col in model.crossed)]
    idle += [model.headings(col) for col in model.crossed if not list_filled(model.cells(col))]
    unread = {place for cells in idle for cell in cells for place in _places(cell)}
    for column in proposal.columns:
        for cell in list_filled(column.cells.get(member, ())):
            for place in set(_places(cell)) - unread:
                if (column.name, place) not in read_by:
                    return f"its cell {quoted([cell])} would not be read as {column.name}"
                parts.add(read_by[column.name, place])
    if lost := [block for block in member.rest if not any(block in part.part.blocks for part in parts)]:
        return f"its rows on page {lost[0].place[0]} would not be read"
    for name, lines in proposal.captioned.lines.items():
        line = SourceCell(lines[member], "pdf")
        meant = read_entry(line, reader.spec.columns[name], reader.search.reader).value
        if meant is None or any(part.keys.get(name) != meant for part in parts):
            return f'its {name} would not come from its own caption, "{plain(lines[member])}"'
    return ""


def assign_failures(failures: Sequence[Failure], members: Family) -> Faults:
    """Assign the build's failures to the members in whose boxes they lie."""
    faults = Faults()
    for failure in failures:
        at_fault = [member for member in members if is_in(member, failure.page, failure.bbox)]
        if not at_fault and failure.doubt and failure.rule == "cell in doubt":  # in a caption
            at_fault = [member for member in members if member.page == failure.page]
        faults.by_member = dict.fromkeys(at_fault, state_cause(failure)) | faults.by_member
        faults.general = faults.general or ("" if at_fault else state_cause(failure))
    return faults


def state_cause(failure: Failure) -> str:
    """The message without its place and its cures, which speak of an edition that does not exist yet."""
    if failure.doubt:
        read = f'its cell "{plain(failure.doubt.read)}"' if failure.doubt.kind == "cell" else "it"
        return f"{read} is in doubt: {' '.join(failure.doubt.seen[:1]).rstrip('.')}"
    return failure.message.partition(": ")[2].partition(". ")[0].partition("\n")[0].rstrip(".:")
