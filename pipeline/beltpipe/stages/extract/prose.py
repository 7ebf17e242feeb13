"""Search a document's prose for the phrases of `constants.toml`, and read the number in each match."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice
from math import copysign

from beltpipe.failures import DoubtedReading
from beltpipe.specs.constants import ConstantSpec
from beltpipe.specs.phrases import Wordings, compile_phrase, fold, plain
from beltpipe.stages.extract.numbers import UnreadableError, to_number
from beltpipe.stages.extract.sources.document import DocumentSource, SourceCell, list_filled
from beltpipe.stages.extract.sources.transcript import EXCERPT
from beltpipe.tables.found import Kind

_FOOTNOTE_MARK = re.compile(r"(?<=[0-9])(?=[⁰¹²³⁴-⁹])")
# A unit may touch its number, and is then no word to look for.
_BETWEEN_WORDS = re.compile(r"\{\*?\}\s*\S*|\.\.\.")
# A sentence that begins on a page ends within so many lines of the next.
_RUN_OVER_LINES = 4
# A bundle quotes a printed line at most, never a paragraph.
_MAX_QUOTED_CHARS = 130


@dataclass(frozen=True)
class Sighting:
    """One place where a document states a constant."""

    value: float
    printed: str
    spot: SourceCell | None = None
    words: str = ""
    original_line: int | None = None

    @property
    def page(self) -> int | None:
        return self.spot.page if self.spot else None

    @property
    def doubt(self) -> DoubtedReading | None:
        """Its place as a decision names it; `seen` is empty if the page bears it out."""
        spot = self.spot
        if spot is None or spot.page is None or spot.bbox is None:
            return None
        seen = () if spot.decision else spot.doubts
        return DoubtedReading("constant", spot.page, spot.bbox, self.printed, seen)


@dataclass(frozen=True)
class Prose:
    """A document's text in reading order, normalised so that a phrase matches across line breaks."""

    source: DocumentSource
    specs: Mapping[str, ConstantSpec]
    wordings: Wordings
    decimal_mark: str

    def find_sightings(self, spec: ConstantSpec) -> Iterator[Sighting]:
        """Yield every match of the constant's phrases, those with a number first."""
        for pattern in map(compile_phrase, self._list_phrases(spec)):
            text, ends, spots = self._index
            for match in pattern.finditer(text):
                printed = match[pattern.groups]
                try:
                    size = to_number(printed, self.decimal_mark) if pattern.groups else spec.value
                except UnreadableError:
                    continue
                spot = spots[bisect_right(ends, match.start(pattern.groups))]
                if excerpt := EXCERPT.fullmatch(spot.text):
                    # A transcriber writes a minus sign against its number, and a dash apart from it.
                    is_negative = re.search(rf"(?<!\w)-{re.escape(printed)}", plain(excerpt["words"]))
                    value = -size if is_negative else size
                    yield Sighting(value, printed, spot, excerpt["words"], int(excerpt["line"]))
                else:
                    # In running text a sign cannot be told from a dash, so the spec's is kept.
                    words = plain(spot.text) if len(spot.text) <= _MAX_QUOTED_CHARS else match[0]
                    yield Sighting(copysign(size, spec.value), printed, spot, words)

    @cached_property
    def has_excerpts(self) -> bool:
        return any(EXCERPT.fullmatch(spot.text) for spot in self._index[2])

    def _list_phrases(self, spec: ConstantSpec) -> list[str]:
        return self.wordings.of([*spec.find, *spec.confirm])

    @cached_property
    def _index(self) -> tuple[str, list[int], list[SourceCell]]:
        """The normalised text, the offset at which each cell or line ends in it, and those."""
        phrases = (phrase for spec in self.specs.values() for phrase in self._list_phrases(spec))
        wanted = [[[part] for part in _BETWEEN_WORDS.split(own) if fold(part)] or [[own]] for own in phrases]
        blocks = {block.place: block for block in self.source.blocks(wanted)}
        for last in {page: block for (page, _), block in blocks.items()}.values():
            blocks |= {own.place: own for own in islice(self.source.blocks_beside(last, 1), _RUN_OVER_LINES)}
        rows = (row for _, b in sorted(blocks.items()) if b.kind is not Kind.FURNITURE for row in b.rows)
        texts = {}
        for cell in list_filled(own for row in rows for c in row for own in c.members or [c]):
            if text := fold(_FOOTNOTE_MARK.sub(" ", EXCERPT.sub(r"\g<words>", cell.text))):
                # No phrase matches across a line feed, and so none from one excerpt into the next.
                texts[cell] = text + ("\n" if EXCERPT.fullmatch(cell.text) else " ")
        return "".join(texts.values()), list(accumulate(map(len, texts.values()))), list(texts)
