"""The tables of one page, and the text around them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from beltpipe.documents import boxes
from beltpipe.documents.grid import Box, Cell, Grid
from beltpipe.documents.pdf_content import Content
from beltpipe.tables import wording
from beltpipe.tables.aligned import aligned_regions
from beltpipe.tables.growth import grown_beyond_rules
from beltpipe.tables.layout import Layout, cut_into_columns
from beltpipe.tables.lines import read_lines
from beltpipe.tables.model import Sheet, Word
from beltpipe.tables.plausibility import is_table
from beltpipe.tables.rows import group_rows
from beltpipe.tables.ruled import ruled_regions
from beltpipe.tables.rules import find_rules
from beltpipe.tables.spans import find_spans
from beltpipe.tables.stacked import parted
from beltpipe.tables.words import read_words
from beltpipe.tables.zones import drawn_gutter, zones

MIN_WORDS = 4


@dataclass(frozen=True)
class Found:
    """A table, with its box and the edges of its columns on the page turned so that it is upright."""

    grid: Grid
    turn: int
    box: Box
    xs: tuple[float, ...]
    middles: tuple[float, ...]  # of each column's text
    heading: str  # its first row, if that stands out as a header


@dataclass(frozen=True)
class Text:
    """A phrase outside the tables, with its box on the page turned so that it is upright."""

    text: str
    turn: int
    box: Box


@dataclass
class PageReading:
    number: int
    box: Box = (0, 0, 0, 0)
    tables: list[Found] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    problem: str = ""
    needs_ocr: bool = False


def sheet_of(content: Content) -> Sheet:
    words, typed_rules = read_words(content.glyphs)
    level, upright = find_rules(content, typed_rules)
    # An invisible text layer was made by somebody's OCR.
    is_ocr = content.invisible_glyphs > len(content.glyphs) / 2
    return Sheet(content.box, words, level, upright, content.curves, is_ocr)


def read_page(sheet: Sheet, number: int) -> PageReading:
    reading = PageReading(number, sheet.box)
    turns = [turn for turn, _ in Counter(word.turn for word in sheet.words).most_common()]
    for turn in turns:
        view = sheet.turned(turn)
        if sum(not word.turn for word in view.words) >= MIN_WORDS - 2:
            reading.tables += [_found(layout, turn, number) for layout in _layouts(view)]
            sheet = view.turned(-turn)
    for turn in turns:
        lines = read_lines(sheet.turned(turn).words)
        reading.texts += [Text(p.text, turn, p.box) for line in lines for p in line.phrases]
    return reading


def _layouts(sheet: Sheet) -> Iterator[Layout]:
    """The upright tables, whose words are taken out of the sheet."""
    left_over: set[Word] = set()
    for zone in zones(sheet, drawn_gutter):
        for box in (part for region in ruled_regions(zone) for part in parted(region, zone)):
            if zone.within(box).words and (layout := _take(zone, grown_beyond_rules(box, zone), ruled=True)):
                yield layout
        for box in (part for region in aligned_regions(zone) for part in parted(region, zone)):
            if layout := _take(zone, box, ruled=False):
                yield layout
        left_over.update(zone.words)
    sheet.words = [word for word in sheet.words if word in left_over]


def _take(sheet: Sheet, box: Box, *, ruled: bool) -> Layout | None:
    part = sheet.within(box)
    if sum(not word.turn for word in part.words) < len(part.words) / 3:
        return None
    layout = cut_into_columns(part)
    if layout is None or layout.column_count < 2:
        return None
    group_rows(layout)
    find_spans(layout)
    if not is_table(layout, ruled=ruled):
        return None
    taken = set(part.words)
    sheet.words = [word for word in sheet.words if word not in taken]
    return layout


def _found(layout: Layout, turn: int, page: int) -> Found:
    def displayed(box: Box) -> Box:
        x0, top, x1, bottom = (round(edge, 2) + 0.0 for edge in boxes.turned(box, -turn))
        return x0, top, x1, bottom

    xs, ys = layout.xs, layout.ys
    cells = tuple(
        Cell(
            piece.first_row,
            piece.first_col,
            piece.text,
            len(piece.rows),
            len(piece.cols),
            displayed(
                (xs[piece.first_col], ys[piece.first_row], xs[piece.last_col + 1], ys[piece.last_row + 1])
            ),
            layout.sheet.ocr,
        )
        for piece in sorted(layout.pieces, key=lambda piece: (piece.first_row, piece.first_col))
    )
    middles = tuple(map(layout.column_middle, range(layout.column_count)))
    return Found(
        Grid(cells, page, displayed(layout.sheet.box)),
        turn,
        layout.sheet.box,
        tuple(xs),
        middles,
        _heading(layout),
    )


def _heading(layout: Layout) -> str:
    first = sorted((p for p in layout.pieces if p.first_row == 0), key=lambda piece: piece.first_col)
    rest = [piece for piece in layout.pieces if piece.first_row >= max(layout.header_rows, 1)]
    is_bold = all(p.phrases[0].bold for p in first) and not all(p.phrases[0].bold for p in rest)
    has_values = any(wording.is_value(piece.text) for piece in first)
    is_worded = (
        not has_values and len(first) > 1 and sum(wording.is_value(p.text) for p in rest) > len(rest) / 2
    )
    return "".join("".join(piece.text for piece in first).split()) if is_bold or is_worded else ""
