"""Collect the doubts on the cells and printed tables that a table's records were read from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from math import inf
from typing import Any, NamedTuple

from beltpipe.failures import DoubtedReading
from beltpipe.folders import cell_text
from beltpipe.specs.phrases import compile_phrase, fold, plain
from beltpipe.specs.settled import Decision
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.parts.captions import Captions
from beltpipe.stages.extract.parts.part import PartPiece
from beltpipe.stages.extract.records import Record, RecordEntry
from beltpipe.stages.extract.rows.part_reader import ReadPart
from beltpipe.stages.extract.sources.document import SourceCell, list_filled

_MIN_SHARED_LETTERS = 0.75


@dataclass(frozen=True)
class DoubtedTable:
    piece: PartPiece
    seen: tuple[str, ...]
    cure: str
    read: str = ""

    @property
    def doubt(self) -> DoubtedReading | None:
        """None in a transcript, which has no page to look at."""
        _, page, bbox = self.piece
        return DoubtedReading("table", page, bbox, self.read, self.seen) if page and bbox else None


class DoubtedCell(NamedTuple):
    spot: SourceCell
    record: Record | None  # the first that reads it; none for a cell that gave no value
    column: str = ""
    misfit: str = ""  # how a value that OCR has read goes against its column

    @property
    def doubt(self) -> DoubtedReading:
        assert self.spot.page and self.spot.bbox
        seen = (*self.spot.doubts, *filter(None, [self.misfit]))
        return DoubtedReading("cell", self.spot.page, self.spot.bbox, self.spot.text, seen)


def find_table_doubts(parts: Sequence[ReadPart], captions: Captions) -> Iterator[DoubtedTable]:
    used = {read.part: read for read in parts if read.state == "used"}
    for part in used:
        pieces = {piece.name: piece for piece in part.pieces}
        for block in part.blocks:
            if block.found and block.found.grid.doubts and block.name in pieces:
                cure = 'If that belongs to it, draw a box round the whole table: action = "point_at"'
                yield DoubtedTable(pieces[block.name], block.found.grid.doubts, cure)
        for piece in part.adrift:
            seen = f"It seems to carry on {part.name}, but its columns or caption differ: it is left out."
            yield DoubtedTable(piece, (seen,), "")
    for part, name, owner in captions.borrowed([(read.part, read.captions) for read in parts]):
        if read := used.get(part):
            line = read.captions[name].spot
            whose = f"belongs to {owner.name}" if owner else "is not its own title"
            source = f'"{plain(line.text)}" ({line.place})'
            seen = f"Its {name} {cell_text(read.keys[name])} would come from {source}, which {whose}."
            cure = f'To give it its own value: action = "choose", keys = {{ {name} = VALUE }}'
            yield DoubtedTable(part.home, (seen,), cure, line.text)


def find_cell_doubts(parts: Sequence[ReadPart], spec: TableSpec) -> list[DoubtedCell]:
    """Return the cells of the used parts that have doubts or a person's decision."""
    found: dict[SourceCell, DoubtedCell] = {}
    for part in (part for part in parts if part.state == "used"):
        for record in part.records:
            for column, entry in record.items():
                is_pictured = entry.spot.method == "ocr" and entry.spot.bbox
                misfit = _describe_misfit(entry, spec.columns[column]) if is_pictured else ""
                for spot in entry.spot.members or (entry.spot,):
                    is_first = (spot.doubts or spot.decision) and spot not in found
                    if (is_first or misfit) and not spot.erratum:
                        found[spot] = DoubtedCell(spot, record, column, misfit)
        for spot in part.cells:
            if (spot.doubts or spot.decision) and not spot.erratum:
                found.setdefault(spot, DoubtedCell(spot, None))
    return list(found.values())


def find_other_decided_cells(parts: Sequence[ReadPart], spec: TableSpec) -> list[SourceCell]:
    """The cells with a decision that shape the table but are not among `cell_doubts`.

    They are headings, captions, cells of a reprint, emptied cells and those that an erratum then replaced.
    """
    found = []
    for read in (read for read in parts if read.state in ("used", "reprint")):
        body = {(cell.table, cell.col if spec.transposed else cell.row) for cell in read.cells}
        found += [*read.cells, *(caption.spot for caption in read.captions.values())]
        for cell in (cell for row in read.part.rows for cell in row if cell.decision):
            if not cell.text or (cell.table, cell.col if spec.transposed else cell.row) not in body:
                found.append(cell)
    decided = dict.fromkeys(cell for spot in found for cell in spot.members or (spot,) if cell.decision)
    told = {cell.spot.decision for cell in find_cell_doubts(parts, spec)} if decided else set()
    return [cell for cell in decided if cell.decision not in told]


def find_misread_headings(parts: Sequence[ReadPart], spec: TableSpec) -> list[DoubtedCell]:
    """In tables that could not be read, find the cells from OCR that are nearly a column's header."""
    found = []
    for read in (read for read in parts if read.state == "near miss"):
        cells = list_filled(cell for row in read.part.rows for cell in row)
        for words in (column.header[0] for column in spec.columns.values() if column.header):
            if any(compile_phrase(words).search(fold(cell.text)) for cell in cells):
                continue
            unsettled = [cell for cell in cells if cell.method == "ocr" and not cell.decision]
            nearest = max(unsettled, key=lambda cell: _measure_shared_letters(words, cell.text), default=None)
            if nearest and _measure_shared_letters(words, nearest.text) >= _MIN_SHARED_LETTERS:
                found.append(DoubtedCell(nearest, None, "", f'It was read by OCR, and is nearly "{words}".'))
    return found


def _measure_shared_letters(words: str, text: str) -> float:
    """The share of the letters of `words` that stand in `text`, in runs of two or more."""
    runs = SequenceMatcher(None, fold(words), fold(text)).get_matching_blocks()
    return sum(run.size for run in runs if run.size > 1) / max(len(fold(words)), 1)


def _describe_misfit(entry: RecordEntry, column: ColumnSpec) -> str:
    """Say how a value from OCR goes against its column, which is more likely a misreading than a misprint."""
    value = entry.value
    if entry.erratum:
        return ""
    if entry.expected:
        return f"It was read by OCR, and should be {entry.expected}."
    low, high = -inf if column.min is None else column.min, inf if column.max is None else column.max
    if isinstance(value, int | float) and not low <= value <= high:
        return "It was read by OCR, and lies outside its column's bounds."
    if column.open and column.values and not column.template and value not in (*column.values, None):
        return "It was read by OCR, and is none of the wordings in its spec."
    return ""


def settled_record(
    decision: Decision, seen: Sequence[str], key: str = "", column: str = ""
) -> dict[str, Any]:
    """A decision as the bundle keeps it."""
    about = {"key": key, "column": column, "seen": list(seen)}
    return decision.model_dump(mode="json", exclude={"document"}) | about
