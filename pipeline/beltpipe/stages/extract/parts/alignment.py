"""Putting the rows of one block into the columns of another."""

from collections.abc import Sequence
from dataclasses import replace

from beltpipe.stages.extract.sources.document import Block, Matrix, SourceCell, blank
from beltpipe.tables.document.continuation import ColumnMatch, match_columns


def match(one: Block, other: Block) -> ColumnMatch | None:
    """Match the columns of the narrower block to the wider one's, by their place on the page."""
    if not (one.found and other.found) or one.found.turn != other.found.turn:
        return None
    is_wider = len(other.found.extents) > len(one.found.extents)
    return match_columns(other.found, one.found) if is_wider else match_columns(one.found, other.found)


def align_with_columns(model: Block, block: Block) -> Matrix | None:
    """Put a block's rows into the columns of `model`. A lone line becomes a title over all of them."""
    width = len(model.rows[0])
    if block.is_lone:
        return [[replace(block.rows[0][0], table=block.name if block.found else model.name)] * width]
    if len(block.rows[0]) > width or not (matched := match(model, block)):
        return None
    return spread(block.rows, matched.places, width)


def spread(rows: Matrix, places: Sequence[int], width: int) -> Matrix:
    """Rows with fewer columns, each of which goes to its place. A merged cell covers those between."""

    def spread_row(row: Sequence[SourceCell]) -> list[SourceCell]:
        cells = [blank(row[0], col) for col in range(width)]
        for index, (cell, col) in enumerate(zip(row, places, strict=True)):
            start = places[index - 1] if index and cell is row[index - 1] else col
            cells[start : col + 1] = [cell] * (col + 1 - start)
        return cells

    return rows if len(places) == width else list(map(spread_row, rows))
