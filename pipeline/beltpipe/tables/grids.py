"""The reader's last step: a finished layout as a grid of cells, and the text that is left."""

from collections.abc import Sequence
from operator import itemgetter

from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Cell, Grid
from beltpipe.tables.check.cells import doubt_cells, doubt_digits
from beltpipe.tables.found import Found, Kind, LooseText, place_doubts, to_displayed_box
from beltpipe.tables.primitives.area import PageArea
from beltpipe.tables.structure.header import read_distinct_heading
from beltpipe.tables.structure.header_depth import count_header_rows
from beltpipe.tables.structure.layout import Piece, TableLayout
from beltpipe.tables.structure.lists import list_items
from beltpipe.tables.text.lines import read_lines

# In a longer text, a drawn dot is a bullet and no value.
MAX_SYMBOL_CHARS = 12


def build_grid(
    layout: TableLayout, kind: Kind, page: int, turn: int, table_doubts: Sequence[Doubt] = ()
) -> Found:
    """Convert a finished layout to a grid of cells with their doubts, and its geometry."""
    area, doubts = layout.area, doubt_cells(layout, turn)
    pieces = {(row, col): Piece([], col, col, row, row) for row, col in doubts}
    pieces |= {(piece.first_row, piece.first_col): piece for piece in layout.pieces}
    is_pictured = any(word.ocr for word in area.words)
    cells, text_boxes = [], []
    for (row, col), piece in sorted(pieces.items(), key=itemgetter(0)):
        end_row, end_col, text = piece.last_row + 1, piece.last_col + 1, piece.text
        box = layout.xs[col], layout.ys[row], layout.xs[end_col], layout.ys[end_row]
        text_boxes.append(piece.box if piece.phrases else box)
        text = text.replace("● ", "• ") if len(text) > MAX_SYMBOL_CHARS else text
        ocr = is_pictured and any(word.ocr for word in piece.words)
        place = end_row - row, end_col - col, to_displayed_box(box, turn, area.placing)
        cells.append(Cell(row, col, text, *place, ocr, doubts.get((row, col), ()), list_items(piece, layout)))
    return Found(
        kind,
        Grid(
            tuple(cells),
            page,
            to_displayed_box(area.box, turn, area.placing),
            doubts=place_doubts(table_doubts, turn, area.placing),
            header_rows=count_header_rows(layout),
        ),
        turn,
        area.box,
        tuple(layout.xs),
        tuple(layout.extents),
        tuple(text_boxes),
        layout.size,
        min(word.order for word in area.words),
        all(piece.phrases[0].bold for piece in layout.pieces if piece.first_row == 0),
        read_distinct_heading(layout),
    )


def collect_texts(area: PageArea, turn: int) -> list[LooseText]:
    """Return the phrases of the words that no table took."""
    return [
        LooseText(p.text, turn, p.box, p.size, first.order, p.bold, first.ocr, doubt_digits(p, area, turn))
        for line in read_lines(area.words)
        for p in line.phrases
        for first in p.words[:1]
    ]
