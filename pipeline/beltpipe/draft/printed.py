"""A document's printed tables, each with the headings that stand before it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from beltpipe.draft.layout import HeaderlessError, Layout, UndraftableError, confined, lay_out
from beltpipe.draft.naming import unlabelled
from beltpipe.page.grid import Box
from beltpipe.specs.phrases import plain
from beltpipe.stages.extract.parts.halves import at_each_corner
from beltpipe.stages.extract.rows.body import tight
from beltpipe.stages.extract.sources.document import Block, Matrix, enclosing, filled, quoted
from beltpipe.tables.found import Kind

# A caption is among this many lines before its table.
_CAPTION_LINES = 3
_MAX_HEADING_WORDS, _MAX_PLAIN_HEADING_WORDS = 16, 10
# Type that is this much larger stands out; a running head must be larger still to count.
_LARGER, _MUCH_LARGER = 1.08, 1.25


@dataclass(frozen=True, eq=False)
class Heading:
    text: str
    size: float
    page: int
    # Headings with no text or table between them have the same number, as the lines of one title do.
    run: int


@dataclass(eq=False)
class Printed:
    block: Block
    bbox: Box
    layout: Layout
    # Nearest first: all the headings before it, and those that stand by it.
    above: list[Heading]
    own: list[Heading]
    # The table just before it, if no heading stands between them.
    follows: "Printed | None" = None
    is_beside_another: bool = False
    # What seems to carry it on, with no header.
    rest: list[Block] = field(default_factory=list)

    @property
    def page(self) -> int:
        return self.block.place[0]

    @property
    def title(self) -> str:
        return next((heading.text for heading in self.own if unlabelled(heading.text)[0]), "")


@dataclass(frozen=True)
class Undrafted:
    kind: str  # table, row or figure
    page: int
    bbox: Box | None
    what: str
    why: str


def left_out(block: Block, title: str, why: str) -> Undrafted:
    cells = [cell for row in block.rows for cell in filled(row)]
    what = f'"{plain(title)}"' if title else quoted(cells[:3])
    return Undrafted("table", block.place[0], enclosing(cells), what, why)


def printed_tables(blocks: Sequence[Block]) -> tuple[list[Printed], list[Undrafted]]:
    """`blocks` are in reading order."""
    tables: list[Printed] = []
    undrafted = []
    last: Block | None = None
    for block, above, own in _with_headings(blocks):
        follows = tables[-1] if tables and not own and last in (tables[-1].block, *tables[-1].rest) else None
        last = block
        rows = tight(block.rows)
        titles = _title_rows(rows)
        inner = [Heading(row[0].text, 0, block.place[0], -1) for row in titles[::-1]]
        halves = [half for half in at_each_corner(rows[len(titles) :]) if len(half[0]) > 1]
        for half in map(tight, halves):
            try:
                layout = _checked_layout(block, half)
            except UndraftableError as error:
                undrafted.append(left_out(block, own[0].text if own else "", str(error)))
                if follows and isinstance(error, HeaderlessError) and follows.layout.width == len(rows[0]):
                    follows.rest.append(block)
                continue
            bbox = enclosing(cell for row in half for cell in row)
            assert bbox
            is_beside = len(halves) > 1 or len(half[0]) < len(rows[0])
            tables.append(Printed(block, bbox, layout, inner + above, inner + own, follows, is_beside))
    return tables, list(dict.fromkeys(undrafted))


def _title_rows(rows: Matrix) -> Matrix:
    """Over all columns, and over a header."""
    has_room = len(rows) > 2 and len(rows[0]) > 2
    return list(takewhile(lambda row: row[0] is row[-1], rows[:2])) if has_room else []


@confined()
def _checked_layout(block: Block, rows: Matrix) -> Layout:
    assert block.found
    if len(rows) < 2 or len(rows[0]) < 2:
        raise UndraftableError("it has only one row or column")
    is_titled = rows[0][0].row != 0
    return lay_out(rows, block.found.is_bold or bool(block.found.heading) or is_titled)


def _with_headings(blocks: Sequence[Block]) -> Iterator[tuple[Block, list[Heading], list[Heading]]]:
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
        elif block.found and _is_heading(block, text_size):
            heading = Heading(plain(block.lines[0].text), block.found.size, block.place[0], run)
            above, near = [heading, *above], [heading, *near]
        elif block.kind is not Kind.FURNITURE:
            near, run = [None, *near], run + 1


def _is_heading(block: Block, text_size: float) -> bool:
    assert block.found
    text = plain(block.lines[0].text)
    words = text.split()
    if len(block.rows) > 1 or not any(sum(map(str.isalpha, word)) > 2 for word in words):
        return False
    if block.kind is Kind.FURNITURE:
        return block.found.size > _MUCH_LARGER * text_size
    is_sentence = (
        text.endswith((".", ",", ":", "-")) or " = " in text or not (text[0].isupper() or text[0].isdigit())
    )
    if block.found.is_bold or block.found.size > _LARGER * text_size:
        return len(words) <= _MAX_HEADING_WORDS and not is_sentence
    is_labelled = bool(unlabelled(text)[1])
    return block.is_lone and (is_labelled or (len(words) <= _MAX_PLAIN_HEADING_WORDS and not is_sentence))
