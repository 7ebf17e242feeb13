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
        spec, captions = self.specs[name], self.captions(name)
        if taken_boxes := [hint for hint in hints if hint.action == "take"]:
            boxed = self._take_boxes(name, taken_boxes)
            if not (spec.fold_width or spec.transposed):
                return boxed  # each half has a box of its own
            return [half for part in boxed for half in split_folds(part, spec, self.reader.wordings)]
        parts: list[Part] = []
        taken: list[Block] = []
        next_block = None
        for block in self.blocks(name):
            starts = [o for o in self.starts.of(block) if o.table == name and (o.row or block not in taken)]
            if not starts and _is_pointed_at(block, hints) and not any(block in p.blocks for p in parts):
                starts = [TableStart(name, 0)]
            for opening in starts:
                part = self._start_part(block, opening)
                part.continues = (block is next_block and not opening.row) or _adjoins(part, parts)
                if part.end.row == len(block.rows) - 1:
                    continuation = ContinuationReader(
                        name, spec, self.reader, self.starts, captions, part, taken
                    )
                    next_block = continuation.follow()
                parts.append(part)
        return [half for part in parts for half in split_folds(part, spec, self.reader.wordings)]

    def _take_boxes(self, name: str, hints: Sequence[PartHint]) -> list[Part]:
        """The cells in each box, and what carries them on. So does a box of rows with no header."""
        spec, parts = self.specs[name], list[Part]()
        boxed = [
            (block, *crop(block.rows, hint.bbox))
            for hint in hints
            for block in self.source.blocks_on([hint.page])
            if block.kind is not Kind.FURNITURE
        ]
        for block, numbers, rows in (own for own in boxed if own[1]):
            if parts and block in parts[-1].blocks[1:]:
                continue
            start, end = Position(block, numbers[0]), Position(block, numbers[-1])
            is_rest = parts and not (spec.headerless or spec.transposed or numbers[0] or header_depth(rows))
            if is_rest and len(rows[0]) == len(parts[-1].rows[0]):
                parts[-1].rows, parts[-1].end = [*parts[-1].rows, *rows], end
                parts[-1].blocks.append(block)
            else:
                parts.append(Part(rows, start, end, [block]))
            if not spec.headerless and rows[-1] == block.rows[-1]:
                ContinuationReader(
                    name, spec, self.reader, self.starts, self.captions(name), parts[-1]
                ).follow()
        return parts

    def _start_part(self, block: Block, opening: TableStart) -> Part:
        ends = (row for row in self.starts.ending(opening.table, block) if row > opening.row)
        end = next(ends, len(block.rows))
        start = Position(opening.lead[0], 0) if opening.lead else Position(block, opening.row)
        return Part(
            [*opening.lead_rows, *block.rows[opening.row : end]], start, Position(block, end - 1), [block]
        )


def _is_pointed_at(block: Block, hints: Sequence[PartHint]) -> bool:
    grid = block.found.grid if block.found and not block.is_lone else None
    return any(grid and hint.action == "point_at" and hint.covers(grid.page, grid.bbox) for hint in hints)


def _adjoins(part: Part, earlier: Sequence[Part]) -> bool:
    return bool(earlier) and earlier[-1].end == (part.start.block, part.start.row - 1)
