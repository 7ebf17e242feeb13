"""The ways of finding a spec's printed tables in a document, cheapest and surest first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.flow.pages import Flow
from beltpipe.stages.extract.flow.tables import find_in_flow
from beltpipe.stages.extract.layout.segments import Segment, find_segments
from beltpipe.stages.extract.sources.document import Document, Surroundings, Wanted
from beltpipe.stages.extract.sources.pdf import PdfDocument

Found = dict[str, list[Segment]]


@dataclass
class Finder:
    document: Document
    specs: Mapping[str, TableSpec]
    reader: CellReader

    def ways(self, name: str) -> Iterator[tuple[list[Segment], Surroundings]]:
        if self._in_flow:
            flow, found = self._in_flow
            yield found[name], flow
        yield self._in_grids[name], self.document

    @property
    def _wanted(self) -> Wanted:
        return [[self.reader.wordings.of(phrases) for phrases in spec.begins] for spec in self.specs.values()]

    @cached_property
    def _in_flow(self) -> tuple[Flow, Found] | None:
        if not isinstance(self.document, PdfDocument):
            return None
        flow = Flow(self.document, self._wanted)
        return flow, find_in_flow(flow, self.specs, self.reader)

    @cached_property
    def _in_grids(self) -> Found:
        return find_segments(self.document.sheets(), self.specs, self.reader.wordings)
