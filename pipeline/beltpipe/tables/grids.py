"""The reader's last step: a finished layout as a grid of cells, and the text that is left."""

from collections.abc import Sequence
from operator import itemgetter

from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Cell, Grid
from beltpipe.tables.check.cells import cell_doubts, figure_doubts, words_of
from beltpipe.tables.found import Found, Kind, Text, displayed, place_doubts
from beltpipe.tables.sheet.model import Sheet
from beltpipe.tables.structure.header import standing_out
from beltpipe.tables.structure.header_depth import count_header_rows
from beltpipe.tables.structure.layout import Layout, Piece
from beltpipe.tables.structure.lists import list_items
from beltpipe.tables.text.lines import read_lines

# In a longer text, a drawn dot is a bullet and no value.
MAX_SYMBOL_CHARS = 12


def as_found(layout: Layout, kind: Kind, page: int, turn: int, table_doubts: Sequence[Doubt] = ()) -> Found:
    sheet, xs, ys, doubts = layout.sheet, layout.xs, layout.ys, cell_doubts(layout, turn)
    pieces = {(row, col): Piece([], col, col, row, row) for row, col in doubts}
    pieces |= {(piece.first_row, piece.first_col): piece for piece in layout.pieces}
    is_pictured = any(word.ocr for word in sheet.words)
    cells, text_boxes = [], []
    for (row, col), piece in sorted(pieces.items(), key=itemgetter(0)):
        box = (xs[col], ys[row], xs[piece.last_col + 1], ys[piece.last_row + 1])
        text_boxes.append(piece.box if piece.phrases else box)
        cells.append(
            Cell(
                row,
                col,
                piece.text.replace("● ", "• ") if len(piece.text) > MAX_SYMBOL_CHARS else piece.text,
                piece.last_row + 1 - row,
                piece.last_col + 1 - col,
                displayed(box, turn, sheet.placing),
                is_pictured and any(word.ocr for word in words_of(piece)),
                doubts.get((row, col), ()),
                list_items(piece, layout),
            )
        )
    bbox = displayed(sheet.box, turn, sheet.placing)
    return Found(
        kind,
        Grid(
            tuple(cells),
            page,
            bbox,
            doubts=place_doubts(table_doubts, turn, sheet.placing),
            header_rows=count_header_rows(layout),
        ),
        turn,
        sheet.box,
        tuple(xs),
        tuple(layout.extents),
        tuple(text_boxes),
        layout.size,
        min(word.order for word in sheet.words),
        all(piece.phrases[0].bold for piece in layout.pieces if piece.first_row == 0),
        standing_out(layout),
    )


def texts_of(sheet: Sheet, turn: int) -> list[Text]:
    return [
        Text(
            p.text,
            turn,
            p.box,
            p.size,
            p.words[0].order,
            p.bold,
            p.words[0].ocr,
            figure_doubts(p, sheet, turn),
        )
        for line in read_lines(sheet.words)
        for p in line.phrases
    ]
