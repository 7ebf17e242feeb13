"""Following a table from its first row to its last, over notes, page breaks and repeated headers."""

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise, takewhile

from beltpipe.stages.extract.flow.blocks import Block
from beltpipe.stages.extract.flow.columns import Column, find_columns, fit, nearest
from beltpipe.stages.extract.flow.pieces import Piece, under_repeated_header, without_header
from beltpipe.stages.extract.flow.rows import Row, is_break
from beltpipe.stages.extract.flow.signs import Signs
from beltpipe.stages.extract.layout.segments import HEADER_WINDOW_ROWS

# Lines of other text that may stand between two rows: a title, or at a page's end some notes.
_MAX_ASIDES, _MAX_ASIDES_AT_BREAK = 1, 7
_LOOKAHEAD = _MAX_ASIDES_AT_BREAK + HEADER_WINDOW_ROWS + 1
_MAX_LABEL_WORDS, _MAX_CAPTION_WORDS = 3, 14
_CONTINUED = re.compile(r"\b(contin(ua|ued|uazione)|cont\.|segue|fortsetzung|suite)(?!\w)", re.IGNORECASE)


@dataclass
class Follower:
    signs: Signs
    depth: int  # of the rows that show the words that the table begins with
    openings: Container[Row]  # the first rows of all specified tables
    pieces: list[Piece] = field(default_factory=list)

    def follow(self, stream: Iterator[Row]) -> list[Piece]:
        self.pieces = [Piece([next(stream)])]
        ahead: list[Row] = []
        while ahead := ahead or list(islice(stream, 1)):
            if self._is_next_row(ahead[0]):
                self.pieces[-1].rows.append(ahead.pop(0))
                continue
            # Looking ahead may cost a page, so it stops where prose has clearly begun.
            while len(ahead) < _LOOKAHEAD and not _is_prose(ahead) and (row := next(stream, None)):
                ahead.append(row)
            if not (taken := self._take_after_gap(ahead)):
                break
            del ahead[:taken]
        return self.pieces

    @property
    def _rows(self) -> list[Row]:
        return [row for piece in self.pieces for row in piece.rows]

    @property
    def _last(self) -> Row:
        return (self.pieces[-1].rows or self.pieces[-1].repeated)[-1]

    def _columns(self) -> list[Column]:
        pieces = self.pieces[-1:] if self.pieces[-1].is_reset else [p for p in self.pieces if not p.is_reset]
        return find_columns([p.moved(row) for p in pieces for row in (*p.repeated, *p.rows)])

    def _is_close(self, row: Row) -> bool:
        """Whether the row stands under the last as the table's rows stand under one another."""
        gaps = [_gap(upper, lower) for piece in self.pieces for upper, lower in pairwise(piece.rows)]
        size = row.blocks[0].size
        most = max(size / 2, *gaps) + size / 3 if len(gaps) > 1 else 2.5 * size
        return not is_break(self._last, row) and _gap(self._last, row) <= most

    def _is_next_row(self, row: Row) -> bool:
        if sum(len(piece.rows) for piece in self.pieces) < self.depth:
            return not is_break(self._last, row)
        if row in self.openings or not self._is_close(row):
            return False
        if not row.is_lone:
            return True
        blocks, columns = self.pieces[-1].moved(row), self._columns()
        if nearest(blocks, columns)[0] > 0 and not any(map(self.signs.is_data, self._rows)):
            return True  # more of the header
        # A number alone in the first column is a row that has lost its values.
        is_cell = nearest(blocks, columns)[0] > 0 or not any(map(str.isalpha, row.text))
        return (
            is_cell and blocks[0].size == self._last.blocks[-1].size and self._is_value(row, blocks, columns)
        )

    def _is_value(self, row: Row, blocks: Sequence[Block], columns: Sequence[Column]) -> bool:
        return self.signs.is_data(row) or (fit(blocks, columns) == 1 and len(row.text.split()) == 1)

    def _take_after_gap(self, ahead: Sequence[Row]) -> int:
        """Take the table's next row from among these, if it has one. Returns how many rows that uses up."""
        for index, row in enumerate(ahead[: _MAX_ASIDES_AT_BREAK + 1]):
            before = [r for r in ahead[:index] if not _says_continued(r)]
            own = [r for r in before if self.signs.is_title(r) or self._is_bare_label(r)]
            asides = [r for r in before if r not in own]
            has_break = any(is_break(*pair) for pair in pairwise([self._last, *ahead[: index + 1]]))
            if has_break and not asides and (repeated := self._repeated(ahead[index:])):
                self.pieces[-1].rows += own
                self.pieces.append(under_repeated_header(self._rows, repeated))
                return index + len(repeated)
            if row in self.openings or len(asides) > (_MAX_ASIDES_AT_BREAK if has_break else _MAX_ASIDES):
                return 0
            if row.is_lone and self.signs.is_title(row):
                continue
            is_elsewhere = not row.is_lone and fit(self.pieces[-1].moved(row), self._columns()) < 1
            is_new = has_break or (is_elsewhere and not before and self.signs.is_data(row))
            piece = self._placed(row) if is_new else self.pieces[-1]
            if self._belongs(row, piece, is_after_text=bool(asides)):
                # What may be a cell is never passed over: if it is none, reading it says so.
                own = [r for r in before if r in own or not has_break or self.signs.may_be_cell(r)]
                ending = list(takewhile(lambda r: not is_break(self._last, r), own)) if has_break else []
                self.pieces[-1].rows += ending
                self.pieces += [piece] * is_new
                piece.rows += [*own[len(ending) :], row]
                return index + 1
            if not (row.is_lone or self._may_be_running([self._last, *ahead][index : index + 3])):
                return 0
        return 0

    def _may_be_running(self, around: Sequence[Row]) -> bool:
        """A header or footer that is not on enough pages to be known as one."""
        is_outermost = any(upper.page != lower.page for upper, lower in pairwise(around))
        return is_outermost and not any(
            _gap(*pair) < 1.5 * around[1].blocks[0].size for pair in pairwise(around) if not is_break(*pair)
        )

    def _is_bare_label(self, row: Row) -> bool:
        first, other = row.blocks[0], self._last.blocks[0]
        is_alike = (first.size, first.bold) == (other.size, other.bold) and abs(first.x0 - other.x0) < 1
        return row.is_lone and is_alike and self._is_close(row) and len(row.text.split()) <= _MAX_LABEL_WORDS

    def _belongs(self, row: Row, piece: Piece, is_after_text: bool) -> bool:
        blocks, columns = piece.moved(row), self._columns()
        share = 1.0 if piece.is_reset else fit(blocks, columns)
        is_data = self.signs.is_data(row)
        if row.is_lone:
            is_placed = share == 1 and nearest(blocks, columns)[0] > 0 and not piece.is_adrift
            is_cell = (is_placed and not piece.rows) if is_after_text else (is_placed or piece.is_adrift)
            return is_data and is_cell and blocks[0].size == self._last.blocks[-1].size
        if not is_after_text and not any(map(self.signs.is_data, self._rows)):
            return True
        if is_data:
            return share > 0.5 or piece.is_adrift or not is_after_text
        is_alike = blocks[-1].bold == self._last.blocks[-1].bold and not piece.is_reset
        return share == 1 and is_alike and not is_after_text

    def _repeated(self, rows: Sequence[Row]) -> list[Row]:
        """Those of the rows that repeat the table's header."""
        pairs = zip(self._rows[:HEADER_WINDOW_ROWS], rows, strict=False)
        same = [theirs for _, theirs in takewhile(lambda pair: pair[0].words == pair[1].words, pairs)]
        return [] if len(same) == HEADER_WINDOW_ROWS else same

    def _placed(self, row: Row) -> Piece:
        first, piece = self._rows[0], self.pieces[-1]
        shifts = [0.0, piece.shift]
        if row.rule_x0 is not None and first.rule_x0 is not None:
            shifts.append(row.rule_x0 - first.rule_x0)
        return without_header(row, self._columns(), piece.moved(self._last), shifts)


def _says_continued(row: Row) -> bool:
    return len(row.text.split()) <= _MAX_CAPTION_WORDS and bool(_CONTINUED.search(row.text))


def _gap(upper: Row, lower: Row) -> float:
    return lower.box[1] - upper.box[3]


def _is_prose(rows: Sequence[Row]) -> bool:
    return len(rows) > _MAX_ASIDES_AT_BREAK and all(row.is_lone for row in rows)
