"""The tables of one page, and the text around them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from beltpipe.page import boxes
from beltpipe.page.grid import Box, Cell, Grid
from beltpipe.page.model import Word
from beltpipe.tables import wording
from beltpipe.tables.check.cells import cell_doubts, words_of
from beltpipe.tables.check.charts import labels_an_axis
from beltpipe.tables.check.look_alikes import Verdict, judge
from beltpipe.tables.find.growth import grown_beyond_rules
from beltpipe.tables.find.gutters import drawn_gutter, zones
from beltpipe.tables.find.ruled import ruled_regions
from beltpipe.tables.find.stacked import parted
from beltpipe.tables.find.unruled import aligned_regions
from beltpipe.tables.model import Sheet
from beltpipe.tables.spans.by_rules import find_spans
from beltpipe.tables.structure.layout import Layout, Piece, cut_into_columns
from beltpipe.tables.structure.rows import group_rows
from beltpipe.tables.text.lines import read_lines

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
    is_scrap: bool = False  # too small to be a table, unless it is a part of one on another page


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
    scraps: list[Found] = field(default_factory=list)  # their words are among the texts too
    texts: list[Text] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def read_page(sheet: Sheet, number: int) -> PageReading:
    reading = PageReading(number, sheet.box, problems=list(sheet.problems))
    turns = [turn for turn, _ in Counter(word.turn for word in sheet.words).most_common()]
    for turn in turns:
        view = sheet.turned(turn)
        if sum(not word.turn for word in view.words) >= MIN_WORDS - 2:
            for layout, verdict in _layouts(view):
                found = _found(layout, turn, number, is_scrap=verdict is Verdict.SCRAP)
                (reading.scraps if found.is_scrap else reading.tables).append(found)
            sheet = view.turned(-turn)
    for turn in turns:
        lines = read_lines(sheet.turned(turn).words)
        reading.texts += [Text(p.text, turn, p.box) for line in lines for p in line.phrases]
    return reading


def _layouts(sheet: Sheet) -> Iterator[tuple[Layout, Verdict]]:
    """The upright tables, whose words are taken out of the sheet, and then the scraps."""
    left_over: set[Word] = set()
    scraps: list[Layout] = []
    for zone in zones(sheet, drawn_gutter):
        for box, ruled in _regions(zone):
            layout = _layout(zone.within(box))
            verdict = (
                judge(layout, ruled=ruled) if layout and not labels_an_axis(layout, zone) else Verdict.NONE
            )
            if layout and verdict is Verdict.SCRAP:
                scraps.append(layout)
            elif layout and verdict is Verdict.TABLE:
                taken = set(layout.sheet.words)
                zone.words = [word for word in zone.words if word not in taken]
                yield layout, verdict
        left_over.update(zone.words)
    sheet.words = [word for word in sheet.words if word in left_over]
    for layout in scraps:
        if left_over.issuperset(layout.sheet.words):
            left_over.difference_update(layout.sheet.words)
            yield layout, Verdict.SCRAP


def _regions(zone: Sheet) -> Iterator[tuple[Box, bool]]:
    """Where tables may be, and whether rules show them."""
    for region in ruled_regions(zone):
        for box in parted(region, zone):
            if zone.within(box).words:
                yield grown_beyond_rules(box, zone), True
    for region in aligned_regions(zone):
        yield from ((box, False) for box in parted(region, zone))


def _layout(part: Sheet) -> Layout | None:
    if sum(not word.turn for word in part.words) < len(part.words) / 3:
        return None
    layout = cut_into_columns(part)
    if layout is None or layout.column_count < 2:
        return None
    group_rows(layout)
    find_spans(layout)
    return layout


def _found(layout: Layout, turn: int, page: int, *, is_scrap: bool) -> Found:
    def displayed(box: Box) -> Box:
        box = boxes.turned(box, -turn)
        x0, top, x1, bottom = (round(edge, 2) + 0.0 for edge in (placing.displayed(box) if placing else box))
        return x0, top, x1, bottom

    xs, ys, placing, doubts = layout.xs, layout.ys, layout.sheet.placing, cell_doubts(layout)
    pieces = {(row, col): Piece([], col, col, row, row) for row, col in doubts}
    pieces |= {(piece.first_row, piece.first_col): piece for piece in layout.pieces}
    is_pictured = any(word.ocr for word in layout.sheet.words)
    cells = tuple(
        Cell(
            row,
            col,
            piece.text,
            len(piece.rows),
            len(piece.cols),
            displayed((xs[col], ys[row], xs[piece.last_col + 1], ys[piece.last_row + 1])),
            is_pictured and any(word.ocr for word in words_of(piece)),
            doubts.get((row, col), ()),
        )
        for (row, col), piece in sorted(pieces.items())
    )
    middles = tuple(map(layout.column_middle, range(layout.column_count)))
    return Found(
        Grid(cells, page, displayed(layout.sheet.box)),
        turn,
        layout.sheet.box,
        tuple(xs),
        middles,
        _heading(layout),
        is_scrap,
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
