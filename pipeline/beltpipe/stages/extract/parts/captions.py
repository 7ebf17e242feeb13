"""The lines that give a printed table its keys, and whether they are its own.

A caption belongs to the table that it stands by, and to that table's continuation. A heading belongs to all
the tables under it, which then differ by keys of their own.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from beltpipe.specs.phrases import fold, plain
from beltpipe.specs.tables import ColumnSpec, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.parts.part import MAX_TITLE_WORDS, Part, Position
from beltpipe.stages.extract.records import read_entry
from beltpipe.stages.extract.sources.document import (
    Block,
    DocumentSource,
    SourceCell,
    Wanted,
    as_line,
    is_title,
    list_filled,
)
from beltpipe.tables.found import Kind
from beltpipe.tables.text import lexicon

# A caption is among this many lines next to its table.
_CAPTION_LINES = 3
_HEADING_ROWS = 3
# Two titles of one kind have this share of their words in common, and at least so many.
_ALIKE_SHARE, _MIN_ALIKE_WORDS = 0.6, 2
_MAX_HEADING_WORDS, _MAX_PLAIN_HEADING_WORDS = 16, 10
# Type that is this much larger stands out; a running head must be larger still to count.
_LARGER, _MUCH_LARGER = 1.08, 1.25


class Caption(NamedTuple):
    spot: SourceCell
    side: int = 0  # -1 before the table, 1 after it; 0 in its header or outline, where it is surely its own
    at: Position | None = None


Captioned = tuple[Part, Mapping[str, Caption]]


@dataclass(frozen=True)
class Captions:
    source: DocumentSource
    spec: TableSpec
    reader: CellReader

    def of(self, part: Part) -> dict[str, Caption]:
        """Find the line that gives each context column its value for this part."""

        def candidates(column: ColumnSpec) -> Iterator[Caption]:
            if column.heading:
                yield from map(
                    Caption, list_filled(cell for row in part.rows[:_HEADING_ROWS] for cell in row)
                )
            yield from self._lines_with(column.before, part.start, -1)
            yield from self._lines_with(column.after, part.end, 1)
            if column.title:
                outline = read_outline(part.start, self.source)
                yield from map(Caption, islice(outline, column.title - 1, column.title))
            if column.heading and part.start.block.found:  # a title row, taken for a caption
                yield from (Caption(line.spot) for line in self._next_to(part, -1)[:1])

        columns = {name: column for name, column in self.spec.columns.items() if column.is_context}
        found = {name: self._first_readable(candidates(column), column) for name, column in columns.items()}
        return {name: caption for name, caption in found.items() if caption}

    def are_the_same(self, one: Position, other: Position) -> bool:
        """Whether tables that began at these two places would take the same values from the lines before."""

        def value(column: ColumnSpec, start: Position) -> object:
            caption = self._first_readable(self._lines_with(column.before, start, -1), column)
            return caption and self.reader.read(caption.spot.text, column)

        return all(value(column, one) == value(column, other) for column in self.spec.columns.values())

    def borrowed(self, parts: Sequence[Captioned]) -> Iterator[tuple[Part, str, Part | None]]:
        """Each part and column whose line seems to be another table's, and that table if it is known."""
        for side in (-1, 1):
            ordered = parts[::-side]
            for index, (part, captions) in enumerate(ordered):
                is_rest = index and (part if side < 0 else ordered[index - 1][0]).continues
                for name, caption in captions.items():
                    if caption.side != side or caption in self._next_to(part, side):
                        continue
                    owner = next((other for other in ordered[:index] if caption in other[1].values()), None)
                    if not (is_rest and owner) and self._is_borrowed(name, (part, captions), owner, parts):
                        yield part, name, owner[0] if owner else None

    def _is_borrowed(
        self, name: str, own: Captioned, owner: Captioned | None, parts: Sequence[Captioned]
    ) -> bool:
        part, captions = own
        caption, column = captions[name], self.spec.columns[name]
        phrases = column.before if caption.side < 0 else column.after
        beside = self._next_to(part, caption.side)
        titles = [line for line in beside if self.reader.wordings.found(phrases, line.spot.text)]
        if any(title in captions.values() for title in titles):
            return True  # its own title is of the same kind, and does not say
        if self._is_superseded(column, own, caption):
            return True
        if owner is None:
            return False
        renewed = [other for other, new in captions.items() if _is_new(new, owner[1].get(other))]
        if any(_is_outer(owner[1].get(other), caption) for other in renewed):
            return True  # a new heading ends all that stood under the old one
        if not part.start.block.found or caption not in self._next_to(owner[0], caption.side):
            return False
        has_sections = any(other.section for other in self.spec.columns.values())
        uses = Counter(found[name] for other, found in parts if name in found and not other.continues)
        is_one_to_a_table = sum(count == 1 for count in uses.values()) > max(len(uses) / 2, 1)
        has_title = any(len(title.spot.text.split()) <= MAX_TITLE_WORDS for title in titles)
        return has_title or is_one_to_a_table or not (renewed or has_sections)

    def _is_superseded(self, column: ColumnSpec, own: Captioned, caption: Caption) -> bool:
        """Whether a title like it, which the spec's words miss, stands between it and the table."""
        part, captions = own
        lines = self._lines(part.start if caption.side < 0 else part.end, caption.side)
        value = self.reader.read(caption.spot.text, column)
        between = takewhile(lambda line: line != caption, lines)
        alike = (line for line in between if _are_alike(line, caption) and line not in captions.values())
        return any(read_entry(line.spot, column, self.reader).value != value for line in alike)

    def _first_readable(self, lines: Iterator[Caption], column: ColumnSpec) -> Caption | None:
        return next((line for line in lines if self.reader.can_read(line.spot.text, column)), None)

    def _lines_with(self, phrases: Sequence[str], start: Position, side: int) -> Iterator[Caption]:
        for line in self._lines(start, side, [[self.reader.wordings.of(phrases)]]) if phrases else ():
            if self.reader.wordings.found(phrases, line.spot.text):
                yield line

    def _next_to(self, part: Part, side: int) -> list[Caption]:
        lines = self._lines(part.start if side < 0 else part.end, side)
        near = takewhile(lambda line: line.at and line.at.block.kind is not Kind.TABLE, lines)
        return list(islice(near, _CAPTION_LINES))

    def _lines(self, start: Position, side: int, wanted: Sequence[Wanted] = ()) -> Iterator[Caption]:
        """Nearest first. A table's rows are lines too."""
        block = start.block
        for row in range(start.row + side, len(block.rows) if side > 0 else -1, side):
            yield Caption(block.lines[row], side, Position(block, row))
        for block in self.source.blocks_beside(start.block, side, wanted):
            for row in range(len(block.rows))[::side]:
                yield Caption(block.lines[row], side, Position(block, row))


def _are_alike(line: Caption, title: Caption) -> bool:
    """Set in the same type, and worded much the same but for their digits."""
    one, other = (own.at.block.found if own.at else None for own in (line, title))
    if not (one and other) or one.kind in (Kind.TABLE, Kind.FURNITURE):
        return False
    if (one.is_bold, round(one.size)) != (other.is_bold, round(other.size)):
        return False
    ours, theirs = (set(re.findall(r"[^\W\d]+", fold(own.spot.text))) for own in (line, title))
    return len(ours & theirs) >= max(_MIN_ALIKE_WORDS, _ALIKE_SHARE * max(len(ours), len(theirs)))


def _is_new(caption: Caption, earlier: Caption | None) -> bool:
    return earlier is None or (caption != earlier if caption.at else caption.spot.text != earlier.spot.text)


def _is_outer(one: Caption | None, other: Caption) -> bool:
    """Whether `one` is the same line as `other`, or stands further from the table."""
    if not (one and one.at and other.at) or one.side != other.side or one.side > 0:
        return one == other
    return (one.at.block.place, one.at.row) <= (other.at.block.place, other.at.row)


def is_heading(block: Block, text_size_pt: float) -> bool:
    """Whether a block is one short line that is no sentence, and stands out or stands alone."""
    text = plain(block.lines[0].text)
    words = text.split()
    if not block.found or len(block.rows) > 1 or not any(sum(map(str.isalpha, word)) > 2 for word in words):
        return False
    size_pt = block.found.size
    if size_pt > _MUCH_LARGER * text_size_pt and not text.endswith((".", ",")):
        return len(words) <= _MAX_HEADING_WORDS
    if block.kind is Kind.FURNITURE:
        return False
    is_sentence = text[-1] in ".,:-" or " = " in text or not (text[0].isupper() or text[0].isdigit())
    if block.found.is_bold or size_pt > _LARGER * text_size_pt:
        return len(words) <= _MAX_HEADING_WORDS and not is_sentence
    is_short = len(words) <= _MAX_PLAIN_HEADING_WORDS and not is_sentence
    return block.is_lone and (is_short or lexicon.is_caption(text))


def read_outline(start: Position, source: DocumentSource) -> Iterator[SourceCell]:
    """The outline at a row: its title row, the nearest heading that stands out, then each larger one."""
    table = start.block
    if not table.found:
        return
    if start.row and is_title(table.rows[start.row - 1]):
        yield table.lines[start.row - 1]
    least_pt, top = 0.0, table.found.box[1]
    for block in source.blocks_beside(table, -1):
        if block.place[0] != table.place[0]:
            return
        found = block.found
        if not (found and found.turn == table.found.turn and found.box[1] < top and found.size > least_pt):
            continue
        stands_out = found.is_bold or found.size > _LARGER * table.found.size
        if stands_out and is_heading(block, table.found.size):
            least_pt, top = _LARGER * found.size, found.box[1]
            # Its line may also hold the heading of the next column.
            x0, _, x1, _ = table.found.box
            over = [c for c in block.rows[0] if c.text_box and c.text_box[0] < x1 and x0 < c.text_box[2]]
            yield as_line(over) if over else block.lines[0]
