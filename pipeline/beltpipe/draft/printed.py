"""A document's printed tables, each with the headings that stand before it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple

from beltpipe.draft.column_types import is_numeric
from beltpipe.draft.naming import says_rest, split_label
from beltpipe.draft.table_model import TableModel, UndraftableError, build_model, confine_errors, is_word
from beltpipe.page.grid import Box
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.stages.extract.parts.captions import is_heading, read_outline
from beltpipe.stages.extract.parts.folds import split_at_repeated_corner
from beltpipe.stages.extract.parts.header import header_depth
from beltpipe.stages.extract.parts.part import Position
from beltpipe.stages.extract.rows.body import drop_empty_lines
from beltpipe.stages.extract.sources.document import (
    Block,
    DocumentSource,
    Matrix,
    SourceCell,
    as_line,
    enclosing,
    is_title,
    list_filled,
    quoted,
)
from beltpipe.tables.found import Kind

# A caption is among this many lines before its table.
_CAPTION_LINES = 3
_MAX_TITLE_ROWS = 2


@dataclass(frozen=True, eq=False)
class Heading:
    text: str
    size: float
    page: int
    # Headings with no text or table between them have the same number, as the lines of one title do.
    run: int


@dataclass(eq=False)
class PrintedTable:
    block: Block
    bbox: Box
    model: TableModel
    # Nearest first: all the headings before it, and those that stand by it.
    above: list[Heading]
    own: list[Heading]
    # The headings that a column's `title` counts.
    outline: list[str] = field(default_factory=list)
    page_lines: list[SourceCell] = field(default_factory=list)  # those before it on its page, nearest first
    # The table just before it, if no heading stands between them.
    follows: "PrintedTable | None" = None
    is_beside_another: bool = False
    # What carries it on, with no header.
    rest: list[Block] = field(default_factory=list)

    @property
    def page(self) -> int:
        return self.block.place[0]

    @property
    def title(self) -> str:
        """The nearest heading with words, less any of the next column that stands on its line."""
        line = next((heading.text for heading in self.own if split_label(heading.text)[0]), "")
        return next((text for text in self.outline[:1] if text in line), line)


Family = Sequence[PrintedTable]  # tables that differ only by their product


@dataclass(frozen=True)
class Undrafted:
    kind: str  # table, row or figure
    page: int
    bbox: Box | None
    what: str
    why: str
    name: str = ""  # of its pending spec


class _Tier(NamedTuple):
    """One of the tables that are stacked in a grid."""

    titles: Matrix
    rows: Matrix
    header_rows: int


def describe_rows(rows: Matrix, title: str, why: str) -> Undrafted:
    cells = [cell for row in rows for cell in row]
    what = f'"{plain(title)}"' if title else quoted(list_filled(cells)[:3])
    return Undrafted("table", cells[0].page or 0, enclosing(cells), what, why)


def find_tables(
    source: DocumentSource, blocks: Sequence[Block]
) -> tuple[list[PrintedTable], list[Undrafted]]:
    """Split blocks in reading order into tables of one shape each. Also lists those that have no shape."""
    tables: list[PrintedTable] = []
    undrafted = []
    last: Block | None = None
    for block, above, own in _pair_with_headings(blocks):
        if own and says_rest(own[0].text):
            own = []
        follows = tables[-1] if tables and not own and last in (tables[-1].block, *tables[-1].rest) else None
        last, rows = block, drop_empty_lines(block.rows)
        if not rows:
            undrafted.append(describe_rows(block.rows, "", "none of its cells could be read"))
        elif follows and _carries_on(rows, follows.model):
            follows.rest.append(block)
            continue
        for tier in _split_stacked(rows) if rows else ():
            inner = [Heading(plain(as_line(row).text), 0, block.place[0], -1) for row in tier.titles[::-1]]
            start = Position(block, next(at for at, row in enumerate(block.rows) if tier.rows[0][0] in row))
            outline = [plain(line.text) for line in read_outline(start, source)]
            before = source.blocks_on([block.place[0]])[: block.place[1]][::-1]
            lines = [other.lines[0] for other in before if len(other.rows) == 1]
            halves = split_at_repeated_corner(tier.rows) if tier.header_rows else [tier.rows]
            for half in halves:
                try:
                    with confine_errors():
                        model = build_model(drop_empty_lines(half), tier.header_rows)
                except UndraftableError as error:
                    undrafted.append(describe_rows(half, own[0].text if own else "", str(error)))
                    continue
                bbox = enclosing(cell for row in half for cell in row)
                assert bbox
                headings = inner + above, inner + own, outline, lines
                tables.append(PrintedTable(block, bbox, model, *headings, follows, len(halves) > 1))
    return tables, undrafted


def _carries_on(rows: Matrix, model: TableModel) -> bool:
    """Whether rows with no header have the columns of the table before them."""
    rest = TableModel([], rows)
    is_as_wide = bool(model.header) and not model.is_transposed and model.width == rest.width
    return is_as_wide and not header_depth(rows) and rest.numeric <= model.numeric and not rest.is_key_value


def _split_stacked(rows: Matrix) -> Iterator[_Tier]:
    """Cut a grid where another header, or a title over rows of another shape, stands among its rows."""
    depth = header_depth(rows)
    titles = list(takewhile(is_title, rows[: min(_MAX_TITLE_ROWS, len(rows) - 1)]))
    # Over a header or a column of numbers, only a cell across all columns is a title.
    if depth > len(titles) or (depth and is_numeric(rows[depth][0].text)):
        titles = list(takewhile(lambda row: row[0] is row[-1], titles))
    elif any(map(is_title, rows[len(titles) : -1])):
        titles, depth = titles[:-1], 0  # the first of several groups
    yield from _cut(titles, rows[len(titles) :], max(depth - len(titles), 0))


def _cut(titles: Matrix, rows: Matrix, depth: int) -> Iterator[_Tier]:
    for at in range(depth + 1, len(rows) - 1) if depth else ():
        is_titled = is_title(rows[at]) and rows[at][0] is rows[at][-1]
        below = rows[at + is_titled :]
        repeated = sum(takewhile(bool, map(_repeats, rows[:depth], below[:-1])))
        spans = _spans(rows[depth:at]) if is_title(rows[at]) else set()
        is_reshaped = bool(spans) and spans.isdisjoint(_spans(rows[at + 1 :]))
        if repeated or is_reshaped:
            yield _Tier(titles, rows[:at], depth)
            lower_depth = max(repeated, int(not (is_reshaped and is_titled)))
            yield from _cut(rows[at : at + is_titled], below, depth if repeated == depth else lower_depth)
            return
    yield _Tier(titles, rows, depth)


def _repeats(header: Sequence[SourceCell], row: Sequence[SourceCell]) -> bool:
    """Whether a row has most of the words of a header row, in the same columns."""
    pairs = [(a.text, b.text) for a, b in zip(header, row, strict=True) if is_word(a)]
    same = sum(squeeze(a) == squeeze(b) for a, b in pairs)
    return 2 * same > len(pairs) if pairs else [a.text for a in header] == [b.text for b in row]


def _spans(rows: Matrix) -> set[tuple[bool, ...]]:
    """The ways in which the cells of these rows are merged across."""
    return {tuple(a is b for a, b in pairwise(row)) for row in rows if not is_title(row)}


def _pair_with_headings(blocks: Sequence[Block]) -> Iterator[tuple[Block, list[Heading], list[Heading]]]:
    """Each table, the headings before it, and those of them that stand by it."""
    sizes = Counter[float]()
    for block in blocks:
        if block.found and block.kind is Kind.LINE:
            sizes[round(block.found.size, 1)] += len(block.lines[0].text)
    text_size = max(sizes, key=sizes.__getitem__, default=0)
    above: list[Heading] = []
    near: list[Heading | None] = []
    run = begun_page = 0
    for block in blocks:
        if block.kind is not Kind.FURNITURE:
            begun_page = block.place[0]
        elif block.place[0] == begun_page:
            continue  # a footer heads nothing
        if block.kind is Kind.TABLE:
            yield block, above, [heading for heading in near[:_CAPTION_LINES] if heading]
            near, run = [], run + 1
        elif block.found and is_heading(block, text_size):
            heading = Heading(plain(block.lines[0].text), block.found.size, block.place[0], run)
            above, near = [heading, *above], [heading, *near]
        elif block.kind is not Kind.FURNITURE:
            near, run = [None, *near], run + 1
