"""A table while it is being worked out: pieces of text, each with its columns and rows."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.primitives.area import PageArea, RulingLine, has_rule_between
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.boundaries import ALIGNED_EM, DOUBLE_RULE_PT, find_boundaries
from beltpipe.tables.text.lines import Phrase, TextLine, lines_size, read_lines, read_vertical_phrases

OVERHANG_PT = 1.5
# Word spaces are narrower than this; a gap that is not may part two close columns.
MAX_SPACE_EM = 0.4


@dataclass(eq=False)
class Piece:
    """The text of one cell, or so far of one line of it."""

    phrases: list[Phrase]
    first_col: int
    last_col: int
    first_row: int = 0
    last_row: int = 0

    @property
    def cols(self) -> range:
        return range(self.first_col, self.last_col + 1)

    @property
    def rows(self) -> range:
        return range(self.first_row, self.last_row + 1)

    @property
    def text(self) -> str:
        phrases = self.phrases
        return phrases[0].text if len(phrases) == 1 else " ".join([phrase.text for phrase in phrases])

    @property
    def words(self) -> list[Word]:
        return [word for phrase in self.phrases for word in phrase.words]

    @property
    def box(self) -> Box:
        return self.phrases[0].box if len(self.phrases) == 1 else boxes.union(p.box for p in self.phrases)

    @property
    def x0(self) -> float:
        return self.phrases[0].x0 if len(self.phrases) == 1 else min([p.x0 for p in self.phrases])

    @property
    def x1(self) -> float:
        return self.phrases[0].x1 if len(self.phrases) == 1 else max([p.x1 for p in self.phrases])

    @property
    def x(self) -> float:
        return self.phrases[0].x if len(self.phrases) == 1 else (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return (self.phrases[0].y + self.phrases[-1].y) / 2

    def shares_column(self, other: "Piece") -> bool:
        return self.first_col <= other.last_col and other.first_col <= self.last_col

    def absorb(self, other: "Piece") -> None:
        self.phrases += other.phrases
        self.first_col = min(self.first_col, other.first_col)
        self.first_row = min(self.first_row, other.first_row)
        self.last_col, self.last_row = max(self.last_col, other.last_col), max(self.last_row, other.last_row)


@dataclass(eq=False)
class TableLine:
    """One line of text, cut into columns."""

    y: float
    pieces: list[Piece]


Row = list[TableLine]


@dataclass
class TableLayout:
    area: PageArea
    size: float
    xs: list[float]  # the edges of the columns
    strips: list[TableLine]
    extents: list[tuple[float, float]]  # how far the text of each column reaches
    ys: list[float] = field(default_factory=list)  # the edges of the rows
    middles: list[float] = field(default_factory=list)  # the y of each row's text
    header_rows: int = 0
    pieces: list[Piece] = field(default_factory=list)

    @property
    def column_count(self) -> int:
        return len(self.xs) - 1

    def column_middle(self, col: int) -> float:
        return sum(self.extents[col]) / 2

    def is_in_line(self, piece: Piece) -> bool:
        """Tell whether the piece spans columns already, or stands at the middle of its column's text."""
        is_central = abs(piece.x - self.column_middle(piece.first_col)) < ALIGNED_EM * self.size
        return is_central or piece.last_col > piece.first_col

    def is_ruled_between(self, upper_y: float, lower_y: float, x: float) -> bool:
        return has_rule_between(self.area.horizontal, upper_y, lower_y, x)

    @property
    def is_gridded(self) -> bool:
        return any(self.vertical_rules(edge) for edge in range(1, self.column_count))

    def vertical_rules(self, edge: int) -> list[RulingLine]:
        return [rule for rule in self.area.vertical if abs(rule.at - self.xs[edge]) <= DOUBLE_RULE_PT]


def cut_into_columns(area: PageArea) -> TableLayout | None:
    """Find the column boundaries of an area, and cut each of its lines into pieces at them."""
    lines = read_lines(area.words, area.vertical)
    if not lines:
        return None
    turned = [Phrase([word]) for word in read_vertical_phrases(area.words, area.horizontal)]
    inner = find_boundaries(lines + [TextLine([phrase]) for phrase in turned], area.vertical)
    extents = _measure_extents([p for line in lines for p in line.phrases] + turned, inner, area)
    rules = [[rule for rule in area.vertical if abs(rule.at - x) <= DOUBLE_RULE_PT] for x in inner]
    is_gridded = all(rules)
    valued = [line.y for line in lines if lexicon.is_value(line.phrases[-1].text)]
    rules = [own if any(rule.covers(y) for rule in own for y in valued) else [] for own in rules]
    strips = []
    for line in lines:
        is_dealt = is_gridded and _has_slipped(line, inner)
        pieces = [Piece([phrase], col, col) for col, phrase in enumerate(line.phrases)] if is_dealt else []
        strips.append(TableLine(line.y, pieces or _cut_line(line, inner, extents, rules)))
    layout = TableLayout(area, lines_size(lines), [area.box[0], *inner, area.box[2]], strips, extents)
    _add_turned(layout, turned)
    return layout


def _add_turned(layout: TableLayout, turned: Sequence[Phrase]) -> None:
    """Vertical text joins the nearest line that it reaches, or makes a line of its own."""
    for phrase in sorted(turned, key=lambda p: p.x if p.words[0].turn == 1 else -p.x):
        col = bisect_right(layout.xs[1:-1], phrase.x)
        near = [strip for strip in layout.strips if phrase.top - layout.size / 2 <= strip.y <= phrase.bottom]
        if not near:
            near = [TableLine(phrase.y, [])]
            layout.strips = sorted(layout.strips + near, key=lambda strip: strip.y)
        strip = min(near, key=lambda strip: abs(strip.y - phrase.y))
        same = [p for s in near for p in s.pieces if col in p.cols and p.phrases[0].words[0].turn]
        same = same or [piece for piece in strip.pieces if col in piece.cols]
        if same:
            same[0].phrases.append(phrase)
        else:
            strip.pieces = sorted([*strip.pieces, Piece([phrase], col, col)], key=lambda p: p.first_col)


def _locate_columns(phrase: Phrase, inner: Sequence[float]) -> tuple[int, int]:
    left, right = phrase.x0 + OVERHANG_PT, phrase.x1 - OVERHANG_PT
    if left > right:
        left = right = phrase.x
    return bisect_right(inner, left), bisect_right(inner, right)


def _measure_extents(
    phrases: Sequence[Phrase], inner: Sequence[float], area: PageArea
) -> list[tuple[float, float]]:
    held: list[list[Phrase]] = [[] for _ in range(len(inner) + 1)]
    for phrase in phrases:
        first, last = _locate_columns(phrase, inner)
        if first == last:
            held[first].append(phrase)
    edges = pairwise([area.box[0], *inner, area.box[2]])
    return [
        (min(p.x0 for p in own), max(p.x1 for p in own)) if own else edge
        for own, edge in zip(held, edges, strict=True)
    ]


def _cut_line(
    line: TextLine,
    inner: Sequence[float],
    extents: Sequence[tuple[float, float]],
    rules: Sequence[list[RulingLine]],
) -> list[Piece]:
    phrases: list[Phrase] = []
    for whole in line.phrases:
        is_one = len(whole.words) == 1 or _is_merged_cell(whole, rules[slice(*_locate_columns(whole, inner))])
        phrases += [whole] if is_one else _split_at_boundaries(whole, inner, extents)
    pieces: list[Piece] = []
    for phrase in phrases:
        first, last = _locate_columns(phrase, inner)
        # A word that overflows its cell stays on its own side of the rule.
        for edge in (edge for edge in range(first, last) if any(r.covers(phrase.y) for r in rules[edge])):
            first, last = (max(first, edge + 1), last) if inner[edge] < phrase.x else (first, min(last, edge))
        if pieces and first <= pieces[-1].last_col:
            before = pieces[-1]
            # Text that merely runs over into its neighbour's column stays in its own.
            if before.first_col < first:
                before.last_col = first - 1
            elif last > before.last_col:
                first = before.last_col + 1
            else:
                before.phrases = [Phrase(before.phrases[0].words + phrase.words)]
                continue
        pieces.append(Piece([phrase], first, last))
    return pieces


def _has_slipped(line: TextLine, inner: Sequence[float]) -> bool:
    """Tell whether a line has a value for each column, but runs across rules, as after a change of font."""
    if len(line.phrases) != len(inner) + 1 or not any(map(line.is_crossed_at, inner)):
        return False
    return 3 * sum(lexicon.is_value(phrase.text) for phrase in line.phrases) > 2 * len(line.phrases)


def _is_merged_cell(phrase: Phrase, crossed: Sequence[list[RulingLine]]) -> bool:
    """Tell whether words run on across edges that are ruled in other rows, but not here."""
    is_open = all(own and not any(rule.covers(phrase.y) for rule in own) for own in crossed)
    return (
        is_open
        and 2 * sum(lexicon.is_value(word.text) for word in phrase.words) < len(phrase.words)
        and all(
            b.order == a.order + 1 and (a.spaced or b.x0 - a.x1 <= MAX_SPACE_EM * phrase.size)
            for a, b in pairwise(phrase.words)
        )
    )


def _split_at_boundaries(
    phrase: Phrase, inner: Sequence[float], extents: Sequence[tuple[float, float]], *, eager: bool = False
) -> list[Phrase]:
    """Cut a phrase where the cells of close columns have run together."""
    col, last = _locate_columns(phrase, inner)
    # That a typed space falls between two columns may be chance; that several do is not.
    if (
        last - col > 1
        and not eager
        and len(parts := _split_at_boundaries(phrase, inner, extents, eager=True)) > last - col
    ):
        return parts
    reach = ALIGNED_EM * phrase.size
    for k, (left, right) in enumerate(pairwise(phrase.words if col < last else ()), 1):
        is_in_gutter = left.x1 <= extents[col + 1][0] + reach and right.x0 >= extents[col][1] - reach
        if not is_in_gutter or not left.x < inner[col] < right.x:
            continue
        head, tail = (
            Phrase(phrase.words[:k]),
            _split_at_boundaries(Phrase(phrase.words[k:]), inner, extents, eager=eager),
        )
        fits = bool(_list_alignments(head, extents[col]) & _list_alignments(tail[0], extents[col + 1]))
        is_values = all(map(lexicon.is_value, (head.text, tail[0].text, left.text, right.text)))
        is_wide = right.x0 - left.x1 > MAX_SPACE_EM * phrase.size
        is_drawn_apart = right.order not in (left.order, left.order + 1)
        if is_drawn_apart or fits + is_wide + is_values > (left.spaced and not eager):
            return [head, *tail]
    return [phrase]


def _list_alignments(phrase: Phrase, extent: tuple[float, float]) -> set[str]:
    offsets = {
        "left": phrase.x0 - extent[0],
        "right": phrase.x1 - extent[1],
        "middle": phrase.x - sum(extent) / 2,
    }
    return {side for side, offset in offsets.items() if abs(offset) < ALIGNED_EM / 2 * phrase.size}
