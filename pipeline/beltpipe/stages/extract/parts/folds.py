"""Parting a printed table that was folded to fit its page, and so repeats its header."""

from dataclasses import replace
from itertools import pairwise

from beltpipe.specs.phrases import Wordings, squeeze
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.parts.header import header_depth
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS, Part
from beltpipe.stages.extract.parts.starts import find_phrase_cells
from beltpipe.stages.extract.sources.document import Matrix


def split_folds(part: Part, spec: TableSpec, wordings: Wordings) -> list[Part]:
    """Split a part at each repeat of its header, across or down."""
    if spec.fold_width:
        first, *rest = cut_every(part.rows, spec.fold_width)
    elif spec.transposed:
        first, *rest = split_at_repeated_label(part.rows)
    elif spec.beside_another:
        halves = split_at_repeated_corner(part.rows)
        first, *rest = [own for own in halves if _shows_first_words(own, spec, wordings)] or [part.rows]
    else:
        first, *rest = _split_side_by_side(part.rows, spec, wordings)
    return [replace(part, rows=first), *(replace(part, rows=own, continues=True, adrift=[]) for own in rest)]


def cut_every(rows: Matrix, width: int) -> list[Matrix]:
    """Cut into blocks of so many columns, each without the rows that only repeat a merged cell."""
    blocks = ([row[at : at + width] for row in rows] for at in range(0, len(rows[0]), width))
    return [[list(row) for row in dict.fromkeys(map(tuple, block))] for block in blocks]


def _split_side_by_side(rows: Matrix, spec: TableSpec, wordings: Wordings) -> list[Matrix]:
    header = rows[:HEADER_WINDOW_ROWS]
    if (depth := header_depth(header)) and _shows_first_words(header[:depth], spec, wordings):
        header = header[:depth]  # the words may stand in a row of data too
    repeats = [sorted({col for _, col in find_phrase_cells(own, header, wordings)}) for own in spec.begins]
    if min(map(len, repeats)) <= 1:
        return [rows]
    edges = [*(col - repeats[0][0] for col in repeats[0]), len(rows[0])]
    return [[row[a:b] for row in rows] for a, b in pairwise(edges)]


def split_at_repeated_corner(rows: Matrix) -> list[Matrix]:
    """Cut before each column that is headed as the first is."""
    top = next((row for row in rows[:HEADER_WINDOW_ROWS] if row[0].text and row[0] is not row[-1]), rows[0])
    headings = [squeeze(cell.text) for cell in top]
    edges = [col for col in range(1, len(top)) if "" != headings[col] == headings[0] != headings[col - 1]]
    return [[row[a:b] for row in rows] for a, b in pairwise([0, *edges, len(top)])]


def _shows_first_words(rows: Matrix, spec: TableSpec, wordings: Wordings) -> bool:
    return all(any(find_phrase_cells(own, rows[:HEADER_WINDOW_ROWS], wordings)) for own in spec.begins)


def split_at_repeated_label(rows: Matrix) -> list[Matrix]:
    """Cut a transposed table before each row that is labelled as the first is."""
    labels = [squeeze(row[0].text) for row in rows]
    firsts = [index for index, label in enumerate(labels) if not index or (label and label == labels[0])]
    return [rows[a:b] for a, b in pairwise([*firsts, len(rows)])]
