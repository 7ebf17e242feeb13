"""Following a printed table to its end, over titles, notes, page breaks and repeated headers.

The table reader says which columns a piece stands in. The spec says whether its rows are this table's.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from beltpipe.specs.phrases import squeeze
from beltpipe.stages.extract.parts.captions import Captions
from beltpipe.stages.extract.parts.header import header_depth
from beltpipe.stages.extract.parts.part import (
    HEADER_WINDOW_ROWS,
    MAX_TITLE_WORDS,
    Part,
    PartPiece,
    Position,
    match_blocks,
    spread,
)
from beltpipe.stages.extract.parts.starts import StartIndex
from beltpipe.stages.extract.sources.document import Block, Matrix, SourceCell, list_filled, row_words
from beltpipe.tables.found import Found, Kind
from beltpipe.tables.text import lexicon

# Lines of other text that may stand between two rows: a title, or at a page's end some notes.
_MAX_ASIDES, _MAX_ASIDES_AT_BREAK = 1, 7
_MAX_CONTINUED_WORDS = 14
_MIN_SCALE_LABELS = 3
_CLOSE_EM = 2.5
_SAME_SIZE = 0.05


@dataclass
class ContinuationReader:
    """Carries one part on. `taken` has the blocks whose repeated header is not another table's."""

    name: str
    starts: StartIndex
    captions: Captions
    part: Part
    taken: list[Block] = field(default_factory=list)

    def follow(self) -> Block | None:
        """Append the blocks that carry the part on. Returns the next table, if only notes stand before it."""
        self.spec, self.reader, self._model = self.captions.spec, self.captions.reader, self.part.end.block
        passed: list[Block] = []
        for block in self.starts.source.blocks_beside(self._model, 1) if self._model.found else ():
            if block.kind is Kind.FURNITURE or _says_continued(block) or _is_sideways(block, self._model):
                continue
            asides = [other for other in passed if not self._is_title(other)]
            if self._take(block, passed, asides):
                if self.part.end.row < len(block.rows) - 1:
                    return None
                passed = []
            elif block.kind is Kind.TABLE or self.starts.ending(self.name, block):
                return block if all(self._is_note(other, block) for other in passed) else None
            elif len(passed := [*passed, block]) > _MAX_ASIDES_AT_BREAK:
                return None
        return None

    def _take(self, block: Block, passed: Sequence[Block], asides: Sequence[Block]) -> bool:
        is_break = _is_break(self.part.end.block, block)
        if len(asides) > (_MAX_ASIDES_AT_BREAK if is_break else _MAX_ASIDES) or self._is_title(block):
            return False
        titles = self._count_repeated_titles(block) if is_break else 0
        first = titles + self._count_repeated_rows(block.rows[titles:]) if is_break else 0
        end = next((row for row in self.starts.ending(self.name, block) if row >= first), len(block.rows))
        rows = block.rows[first:end]
        if not (rows and (self._is_rest if first else self._belongs)(block, rows, asides)):
            if is_break and not asides and self._is_titled_rest(block, rows):
                self.part.adrift.append(PartPiece.of(rows))
            return False
        is_same = self.captions.are_the_same(self.part.start, Position(block, 0))
        if not (is_same and (placed := self._align(block, rows))):
            self.part.adrift += [PartPiece.of(rows)] * (not first)
            return False
        between = ([other.rows[0][0]] * len(placed[0]) for other in passed if other not in asides)
        self.part.rows = [*self.part.rows, *between, *placed]
        self.part.end = Position(block, end - 1)
        self.part.blocks.append(block)
        self.taken += [block] * bool(first)
        return True

    def _count_repeated_titles(self, block: Block) -> int:
        """How many rows repeat those that stand over the spec's first words."""
        start, row = self.part.start
        titles = {
            row_words(own) for own in start.rows[:row][-HEADER_WINDOW_ROWS:] if len(list_filled(own)) == 1
        }
        return len(list(takewhile(lambda own: row_words(own) in titles, block.rows[:-1])))

    def _is_titled_rest(self, block: Block, rows: Matrix) -> bool:
        """Rows like ours and in our columns, under a title that the spec does not know, and no header."""
        matched = match_blocks(self._model, block)
        is_titled = len(rows) > 1 and len(list_filled(rows[0])) == 1 and not self.spec.headerless
        return bool(is_titled and matched and matched.lined_up > 0.5 and self._is_data(rows[1]))

    def _count_repeated_rows(self, rows: Matrix) -> int:
        """How many rows repeat the header. None do if the block has another header, or is a reprint."""
        ours = [row for row in self.part.rows if list_filled(row)]
        titles = len(list(takewhile(lambda row: row[0] is row[-1], ours)))
        for skipped in range(titles + 1):
            pairs = zip(ours[skipped : skipped + HEADER_WINDOW_ROWS], rows, strict=False)
            count = len(list(takewhile(lambda pair: row_words(pair[0]) == row_words(pair[1]), pairs)))
            if 0 < count < min(HEADER_WINDOW_ROWS, len(rows)):
                depth = 0 if self.spec.transposed else header_depth(ours[: 2 * HEADER_WINDOW_ROWS])
                differing = ours[skipped + count : depth]
                has_same_stub = differing and differing[0][0].text == rows[count][0].text
                return 0 if has_same_stub else count
        return 0

    def _is_rest(self, block: Block, rows: Matrix, asides: Sequence[Block]) -> bool:
        """Under a repeated header. With other text between, it is safer read as a table of its own."""
        if self.spec.transposed:
            return squeeze(rows[0][0].text) not in {squeeze(row[0].text) for row in self.part.rows[1:]}
        return all(self._is_note(aside, block) for aside in asides)

    def _belongs(self, block: Block, rows: Matrix, asides: Sequence[Block]) -> bool:
        """Whether rows with no header of their own are this table's."""
        found, last = _found(block), _found(self.part.end.block)
        matched, is_break = match_blocks(self._model, block), _is_break(self.part.end.block, block)
        is_close = is_break or found.box[1] - last.box[3] < _CLOSE_EM * last.size
        is_same_size = abs(found.size - last.size) < _SAME_SIZE * last.size
        is_placed = bool(matched and matched.lined_up == 1)
        row = next((row for row in rows if not self._is_title_row(row)), rows[0])
        is_data = self._is_data(row)
        if block.kind is not Kind.TABLE and not is_placed and _is_scale(row):
            return False
        if block.is_lone:
            is_stub = bool(matched and not matched.places[0]) and not lexicon.is_number(row[0].text)
            is_cell = (is_placed and not is_stub) or (is_break and not matched and not asides)
            return is_data and is_cell and is_same_size and is_close and (is_break or not asides)
        if not any(map(self._is_data, self.part.rows[1 - self.spec.headerless :])):
            return not asides and bool(matched)  # so far there is only the header
        if found.is_bold and found.heading and row is rows[0] and not self.spec.transposed:
            return False
        if not is_data:
            return is_placed and is_close and is_same_size and not (asides or found.heading or found.is_bold)
        if matched and matched.lined_up > 0.5:
            return True
        is_after_heading = not all(self._is_note(aside, block) for aside in asides)
        if is_break and block.kind is not Kind.TABLE and not matched:
            # Numbers that stand under other lone numbers are a chart's scale.
            above = (own.rows[0][0].text for own in asides if own.is_lone and not _is_break(own, block))
            is_scale = sum(map(lexicon.is_number, above)) >= _MIN_SCALE_LABELS
            are_values = all(lexicon.is_value(cell.text) for cell in list_filled(row)[1:])
            return not is_after_heading or (are_values and not is_scale)
        return not is_after_heading and (is_break or (is_close and bool(matched)))

    def _align(self, block: Block, rows: Matrix) -> Matrix | None:
        if not (matched := match_blocks(self._model, block)):
            return None
        if len(rows[0]) > len(self.part.rows[0]):
            self.part.rows, self._model = spread(self.part.rows, matched.places, len(rows[0])), block
            return rows
        placed = spread(rows, matched.places, len(self.part.rows[0]))
        if len(rows[0]) == len(placed[0]) and block.kind is Kind.TABLE:
            self._model = block
        return placed

    def _is_note(self, aside: Block, block: Block) -> bool:
        """Plain text at the foot of the page, before the break."""
        last, found = _found(self.part.end.block), _found(aside)
        return _is_break(aside, block) and not found.is_bold and found.size < 1.25 * last.size

    def _is_title(self, block: Block) -> bool:
        return block.is_lone and self._is_title_row(block.rows[0])

    def _is_title_row(self, row: Sequence[SourceCell]) -> bool:
        """Whether a lone cell is the title of some of the table's rows."""
        cells = list_filled(row)
        if len(cells) != 1 or len(cells[0].text.split()) > MAX_TITLE_WORDS:
            return False
        text, sections = cells[0].text, (column for column in self.spec.columns.values() if column.section)
        is_skipped = bool(self.reader.wordings.found(self.spec.skip, text))
        return is_skipped or any(self.reader.can_read(text, column) for column in sections)

    def _is_data(self, row: Sequence[SourceCell]) -> bool:
        cells = list_filled(row)
        if self.spec.transposed:
            headers = [words for column in self.spec.columns.values() for words in column.header]
            return len(cells) > 1 and bool(self.reader.wordings.found(headers, cells[0].text))
        columns = [own for name, own in self.spec.columns.items() if self.spec.tells_data(name) or own.mixed]
        return any(self.reader.can_read(cell.text, own) for cell in cells[1:] or cells for own in columns)


def _found(block: Block) -> Found:
    assert block.found
    return block.found


def _is_break(upper: Block, lower: Block) -> bool:
    """Whether the second starts another page, or another column."""
    return upper.place[0] != lower.place[0] or _found(lower).box[1] < _found(upper).box[1] + 1


def _is_sideways(block: Block, table: Block) -> bool:
    """Whether it runs in another direction on the table's page, as the lettering of a drawing may."""
    return block.place[0] == table.place[0] and _found(block).turn != _found(table).turn


def _is_scale(row: Sequence[SourceCell]) -> bool:
    """Whether a line is only numbers at even steps, as the labels of a chart's axis are."""
    texts = [word for cell in list_filled(row) for word in cell.text.split()]
    steps = {round(after - before, 9) for before, after in pairwise(map(lexicon.leading_number, texts))}
    is_even = len(steps) == 1 and steps != {0}
    return is_even and len(texts) > _MIN_SCALE_LABELS and all(map(lexicon.is_number, texts))


def _says_continued(block: Block) -> bool:
    text = block.lines[0].text if block.kind is Kind.LINE else ""
    return len(text.split()) <= _MAX_CONTINUED_WORDS and lexicon.says_continued(text)
