"""All of a spec's printed tables in a document, in reading order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from beltpipe.specs.edition import PartHint
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.parts.captions import Captions
from beltpipe.stages.extract.parts.continuation import ContinuationReader
from beltpipe.stages.extract.parts.folds import split_folds
from beltpipe.stages.extract.parts.header import header_depth
from beltpipe.stages.extract.parts.part import Part, Position
from beltpipe.stages.extract.parts.starts import StartIndex, TableStart
from beltpipe.stages.extract.sources.document import Block, DocumentSource, Wanted, crop
from beltpipe.tables.found import Kind


def first_words(spec: TableSpec, wordings: Wordings) -> Wanted:
    return [wordings.of(phrases) for phrases in spec.begins]


@dataclass
class PartSearch:
    source: DocumentSource
    specs: Mapping[str, TableSpec]
    reader: CellReader

    def __post_init__(self) -> None:
        self.starts = StartIndex(self.source, self.specs, self.reader.wordings)

    def blocks(self, name: str) -> list[Block]:
        return self.source.blocks([first_words(self.specs[name], self.reader.wordings)])

    def captions(self, name: str) -> Captions:
        return Captions(self.source, self.specs[name], self.reader)

    def parts(self, name: str, hints: Sequence[PartHint] = ()) -> list[Part]:
        """The printed tables that begin with the spec's words, or else those in the boxes to `take`."""
        spec, boxes = self.specs[name], [hint for hint in hints if hint.action == "take"]
        parts = self._take_boxes(name, boxes) if boxes else self._find_by_words(name, hints)
        if boxes and not (spec.fold_width or spec.transposed):
            return parts  # each half has a box of its own
        return [half for part in parts for half in split_folds(part, spec, self.reader.wordings)]

    def _find_by_words(self, name: str, hints: Sequence[PartHint]) -> list[Part]:
        parts, taken, next_block, captions = list[Part](), list[Block](), None, self.captions(name)
        for block in self.blocks(name):
            starts = [o for o in self.starts.of(block) if o.table == name and (o.row or block not in taken)]
            if not starts and _is_pointed_at(block, hints) and not any(block in p.blocks for p in parts):
                starts = [TableStart(name, 0)]
            for _, row, lead, lead_rows in starts:
                end = next((own for own in self.starts.ending(name, block) if own > row), len(block.rows))
                start = Position(lead[0], 0) if lead else Position(block, row)
                part = Part([*lead_rows, *block.rows[row:end]], start, Position(block, end - 1), [block])
                adjoins = bool(parts) and parts[-1].end == (start.block, start.row - 1)
                part.continues = (block is next_block and not row) or adjoins
                if end == len(block.rows):
                    next_block = ContinuationReader(name, self.starts, captions, part, taken).follow()
                parts.append(part)
        return parts

    def _take_boxes(self, name: str, hints: Sequence[PartHint]) -> list[Part]:
        """The cells in each box, and what carries them on. So does a box of rows with no header."""
        spec, parts = self.specs[name], list[Part]()
        for block, hint in ((block, own) for own in hints for block in self.source.blocks_on([own.page])):
            numbers, rows = crop(block.rows, hint.bbox)
            if not numbers or block.kind is Kind.FURNITURE or (parts and block in parts[-1].blocks[1:]):
                continue
            start, end = Position(block, numbers[0]), Position(block, numbers[-1])
            is_rest = parts and not (spec.headerless or spec.transposed or numbers[0] or header_depth(rows))
            if is_rest and len(rows[0]) == len(parts[-1].rows[0]):
                parts[-1].rows, parts[-1].end = [*parts[-1].rows, *rows], end
                parts[-1].blocks.append(block)
            else:
                parts.append(Part(rows, start, end, [block]))
            if not spec.headerless and rows[-1] == block.rows[-1]:
                ContinuationReader(name, self.starts, self.captions(name), parts[-1]).follow()
        return parts


def _is_pointed_at(block: Block, hints: Sequence[PartHint]) -> bool:
    grid = block.found.grid if block.found and not block.is_lone else None
    return any(grid and hint.action == "point_at" and hint.covers(grid.page, grid.bbox) for hint in hints)
