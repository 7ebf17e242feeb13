"""Each spec's printed tables in a stream of rows, as the segments that any document gives."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import dropwhile, islice, pairwise

from beltpipe.page import boxes
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.flow.blocks import Block
from beltpipe.stages.extract.flow.columns import find_columns, heading_spans, nearest, spans
from beltpipe.stages.extract.flow.follow import Follower
from beltpipe.stages.extract.flow.pages import Flow
from beltpipe.stages.extract.flow.pieces import Piece
from beltpipe.stages.extract.flow.rows import Row
from beltpipe.stages.extract.flow.signs import Signs
from beltpipe.stages.extract.layout.segments import HEADER_WINDOW_ROWS, Segment, qualifying
from beltpipe.stages.extract.sources.document import Spot


def find_in_flow(flow: Flow, specs: Mapping[str, TableSpec], reader: CellReader) -> dict[str, list[Segment]]:
    signs = {name: Signs(spec, reader) for name, spec in specs.items()}
    depths = {name: dict(_openings(flow, signs[name])) for name in specs}
    # A headerless table's first words may be an ordinary row of a table with a header.
    headed = {row for name, rows in depths.items() for row in rows if not specs[name].headerless}
    every = {row for rows in depths.values() for row in rows}
    tables: list[tuple[str, list[Piece]]] = []
    repeated: set[Row] = set()
    for row in (row for page in flow.likely_pages for row in flow.rows(page) if row in every):
        for name in (name for name in specs if row in depths[name] and row not in repeated):
            follower = Follower(signs[name], depths[name][row], every if specs[name].headerless else headed)
            pieces = follower.follow(flow.from_row(row))
            tables.append((name, [piece for piece in pieces if piece.rows]))
            repeated.update(again for piece in pieces for again in piece.repeated)
    names = _names(flow, [piece for _, pieces in tables for piece in pieces])
    found: dict[str, list[Segment]] = {name: [] for name in specs}
    for name, pieces in tables:
        segment = _segment(flow, pieces, names, specs[name])
        found[name] += qualifying(segment, specs[name], reader.wordings)
    return found


def _openings(flow: Flow, signs: Signs) -> Iterator[tuple[Row, int]]:
    used: list[Row] = []
    for page in flow.likely_pages:
        for row in filter(signs.shown_by, flow.rows(page)):
            rows = list(islice(flow.from_row(row), HEADER_WINDOW_ROWS))
            if row not in used and (depth := signs.opening_depth(rows)):
                used = rows[:depth]
                yield row, depth


def _names(flow: Flow, pieces: Sequence[Piece]) -> dict[Row, str]:
    firsts = {piece.rows[0] for piece in pieces}
    return {
        row: f"page {page} table {number}"
        for page in {row.page for row in firsts}
        for number, row in enumerate((row for row in flow.rows(page) if row in firsts), 1)
    }


def _segment(flow: Flow, pieces: Sequence[Piece], names: Mapping[Row, str], spec: TableSpec) -> Segment:
    shared = find_columns([p.moved(row) for p in pieces if not (p.is_reset or p.is_adrift) for row in p.rows])
    is_merged_across = spec.transposed and any(column.merged for column in spec.columns.values())
    is_crossed = any(column.across for column in spec.columns.values())
    segment = Segment([], is_as_drawn=True)
    for piece in pieces:
        name, columns = names[piece.rows[0]], shared
        if piece.is_reset:
            columns = find_columns([piece.moved(row) for row in (*piece.repeated, *piece.rows)])
        if piece.is_adrift or len(columns) != len(shared):
            segment.doubts[name] = "it seems to carry on the table, but does not stand in its columns"
            continue
        if stray := _stray(flow, piece):
            segment.doubts[name] = f'"{stray.text[:40]}" stands among its rows, but is drawn apart'
        for number, row in enumerate(piece.rows):
            blocks = piece.moved(row)
            if is_merged_across and segment.rows:
                places = spans(blocks, columns, 1)
            elif is_crossed and not segment.rows and len(piece.rows) > 1:
                places = heading_spans(blocks, piece.moved(piece.rows[1]), columns)
            else:
                places = [range(at, at + 1) for at in nearest(blocks, columns)]
            if any(
                at == to and (b.x0 - a.x1 > a.size or " " not in a.text)
                for (a, at), (b, to) in pairwise(zip(blocks, places, strict=True))
            ):
                segment.doubts[name] = f'the row "{row.text[:40]}" has two cells in one column'
            blank = Spot("", "pdf", name, row.page, None, number)
            segment.rows.append(cells := _cells(row, places, len(columns), blank))
            flow.note_place(cells, row)
    return segment


def _cells(row: Row, places: Sequence[range], width: int, blank: Spot) -> list[Spot]:
    cells = [replace(blank, col=col) for col in range(width)]
    for place in dict.fromkeys(places):
        own = reduce(_as_one_cell, (b for b, at in zip(row.blocks, places, strict=True) if at == place))
        box = row.displayed((own.x0, own.top, own.x1, own.bottom))
        spot = replace(blank, text=own.text, col=place.start, bbox=box)
        cells[place.start : place.stop] = [spot] * len(place)
    return cells


def _as_one_cell(left: Block, right: Block) -> Block:
    """Two numbers side by side must not pass for one with a space between its thousands."""
    return left.with_text_of(right, "; " if (left.text[-1] + right.text[0]).isdigit() else " ")


def _stray(flow: Flow, piece: Piece) -> Row | None:
    """A row amid the piece, or right under it, that is drawn at another time: the order is then no guide."""
    last = piece.rows[-1]
    rows = [row for row in flow.rows(last.page) if row.turn == last.turn and not row.is_running]
    own = [index for index, row in enumerate(rows) if row in piece.rows]
    if not own:
        return None
    x0, top, x1, bottom = boxes.around([c for k in own for c in (rows[k].box[:2], rows[k].box[2:])])
    later = dropwhile(lambda pair: pair[0].box[1] < pair[1].box[1], pairwise(rows[own[-1] :]))
    for row in (*rows[: own[0]], *(row for _, row in later)):
        reach = 0 if row.is_lone else 2 * row.blocks[0].size
        if all(x0 < block.x < x1 and top < block.y < bottom + reach for block in row.blocks):
            return row
    return None
