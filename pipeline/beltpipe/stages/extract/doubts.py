"""The doubts on what a table's records were read from, and those that a person has settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from beltpipe.failures import Doubt
from beltpipe.specs.phrases import plain
from beltpipe.specs.settled import Decision, Settled
from beltpipe.stages.extract.parts.captions import Captions
from beltpipe.stages.extract.parts.part import Piece
from beltpipe.stages.extract.records import Record
from beltpipe.stages.extract.rows.gather import ReadPart
from beltpipe.stages.extract.sources.document import Spot


@dataclass(frozen=True)
class TableDoubt:
    piece: Piece
    seen: tuple[str, ...]
    cure: str
    read: str = ""

    @property
    def doubt(self) -> Doubt | None:
        """None in a transcript, which has no page to look at."""
        _, page, bbox = self.piece
        return Doubt("table", page, bbox, self.read, self.seen) if page and bbox else None

    def decision_in(self, settled: Settled, sha256: str) -> Decision | None:
        return settled.find(sha256, self.doubt) if self.doubt else None


class CellDoubt(NamedTuple):
    spot: Spot
    record: Record | None  # the first that reads it; none for a cell that gave no value
    column: str = ""

    @property
    def doubt(self) -> Doubt:
        assert self.spot.page and self.spot.bbox
        return Doubt("cell", self.spot.page, self.spot.bbox, self.spot.text, self.spot.doubts)


def table_doubts(parts: Sequence[ReadPart], captions: Captions) -> Iterator[TableDoubt]:
    used = {read.part: read for read in parts if read.state == "used"}
    for part in used:
        pieces = {piece.name: piece for piece in part.pieces}
        for block in part.blocks:
            if block.found and block.found.grid.doubts and block.name in pieces:
                cure = 'If that belongs to it, draw a box round the whole table: action = "point_at"'
                yield TableDoubt(pieces[block.name], block.found.grid.doubts, cure)
        for piece in part.adrift:
            seen = f"It seems to carry on {part.name}, but its columns or caption differ: it is left out."
            yield TableDoubt(piece, (seen,), "")
    for part, name, owner in captions.borrowed([(read.part, read.captions) for read in parts]):
        if read := used.get(part):
            line = read.captions[name].spot
            whose = f"stands by {owner.name}" if owner else "is not its own title"
            source = f'"{plain(line.text)}" ({line.place})'
            seen = f"Its {name} {read.keys[name]} would come from {source}, which {whose}."
            cure = f'To give it its own value: action = "choose", keys = {{ {name} = VALUE }}'
            yield TableDoubt(part.home, (seen,), cure, line.text)


def cell_doubts(parts: Sequence[ReadPart]) -> list[CellDoubt]:
    """The cells with doubts or with a person's decision."""
    found: dict[Spot, CellDoubt] = {}
    for part in (part for part in parts if part.state == "used"):
        for record in part.records:
            for column, entry in record.items():
                for spot in entry.spot.members or (entry.spot,):
                    if (spot.doubts or spot.decision) and not spot.erratum:
                        found.setdefault(spot, CellDoubt(spot, record, column))
        for spot in part.cells:
            if (spot.doubts or spot.decision) and not spot.erratum:
                found.setdefault(spot, CellDoubt(spot, None))
    return list(found.values())


def settled_record(
    decision: Decision, seen: Sequence[str], key: str = "", column: str = ""
) -> dict[str, Any]:
    """A decision as the bundle keeps it."""
    return decision.model_dump(mode="json", exclude={"document"}) | {
        "key": key,
        "column": column,
        "seen": list(seen),
    }
