"""A document's text in reading order, and the numbers that stand in given words there."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice
from math import copysign

from beltpipe.failures import Doubt
from beltpipe.specs.constants import ConstantSpec
from beltpipe.specs.phrases import Wordings, fold, phrase_pattern
from beltpipe.stages.extract.numbers import UnreadableError, to_number
from beltpipe.stages.extract.sources.document import Source, Spot, filled
from beltpipe.tables.found import Kind

_FOOTNOTE_MARK = re.compile(r"(?<=[0-9])(?=[⁰¹²³⁴-⁹])")
# A unit may touch its number, and is then no word to look for.
_BETWEEN_WORDS = re.compile(r"\{\}\s*\S*|\.\.\.")
# A sentence that begins on a page ends within so many lines of the next.
_RUN_OVER_LINES = 4


@dataclass(frozen=True)
class Sighting:
    value: float
    printed: str
    spot: Spot | None = None

    @property
    def page(self) -> int | None:
        return self.spot.page if self.spot else None

    @property
    def doubt(self) -> Doubt | None:
        """Its place as a decision names it; `seen` is empty if the page bears it out."""
        spot = self.spot
        if spot is None or spot.page is None or spot.bbox is None:
            return None
        return Doubt("constant", spot.page, spot.bbox, self.printed, () if spot.decision else spot.doubts)


@dataclass(frozen=True)
class Prose:
    source: Source
    specs: Mapping[str, ConstantSpec]
    wordings: Wordings
    decimal_mark: str

    def sightings(self, spec: ConstantSpec) -> Iterator[Sighting]:
        for pattern in map(phrase_pattern, self._phrases(spec)):
            text, ends, spots = self._folded
            for match in pattern.finditer(text):
                printed = match[pattern.groups]
                try:
                    # Folding drops signs, which in prose cannot be told from dashes.
                    size = to_number(printed, self.decimal_mark) if pattern.groups else spec.value
                except UnreadableError:
                    continue
                spot = spots[bisect_right(ends, match.start(pattern.groups))]
                yield Sighting(copysign(size, spec.value), printed, spot)

    def _phrases(self, spec: ConstantSpec) -> list[str]:
        return self.wordings.of([*spec.find, *spec.confirm])

    @cached_property
    def _folded(self) -> tuple[str, list[int], list[Spot]]:
        """The text, where each spot ends in it, and the spots."""
        phrases = (phrase for spec in self.specs.values() for phrase in self._phrases(spec))
        wanted = [
            [[words] for words in _BETWEEN_WORDS.split(own) if fold(words)] or [[own]] for own in phrases
        ]
        blocks = {block.place: block for block in self.source.blocks(wanted)}
        for last in {page: block for (page, _), block in blocks.items()}.values():
            blocks |= {
                block.place: block for block in islice(self.source.blocks_beside(last, 1), _RUN_OVER_LINES)
            }
        rows = (
            row
            for _, block in sorted(blocks.items())
            if block.kind is not Kind.FURNITURE
            for row in block.rows
        )
        folded = {
            cell: fold(_FOOTNOTE_MARK.sub(" ", cell.text))
            for cell in filled(own for row in rows for c in row for own in c.members or [c])
        }
        texts = {cell: text for cell, text in folded.items() if text}
        return (
            " ".join(texts.values()),
            list(accumulate(len(text) + 1 for text in texts.values())),
            list(texts),
        )
