"""The rules of a page: strokes, thin boxes, and the visible edges of shaded areas."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Page
from beltpipe.tables.primitives.area import RulingLine, cluster_values
from beltpipe.tables.primitives.linework import Linework

MAX_THICKNESS_PT = 3.2
SAME_LINE_PT = 1.1
MAX_BREAK_PT = 2.2
MIN_LENGTH_PT = 4.0
SEAM_PT = 0.3
MAX_SHADED_SHARE = 0.75


def find_rules(
    drawing: Linework, typed: Sequence[Box], page: Page
) -> tuple[list[RulingLine], list[RulingLine]]:
    """Return the horizontal rules and the vertical ones, each in order of position."""
    thin = [box for box, _ in drawing.fills if min(boxes.size(box)) <= MAX_THICKNESS_PT]
    thin += [each.bbox for each in page.pictures if min(boxes.size(each.bbox)) <= MAX_THICKNESS_PT]
    horizontal, vertical = [], []
    for x0, top, x1, bottom in (*drawing.strokes, *thin, *typed):
        is_dot = max(x1 - x0, bottom - top) <= MAX_THICKNESS_PT
        if is_dot or x1 - x0 >= bottom - top:
            horizontal.append(RulingLine((top + bottom) / 2, x0, x1))
        if is_dot or x1 - x0 < bottom - top:
            vertical.append(RulingLine((x0 + x1) / 2, top, bottom))
    largest = MAX_SHADED_SHARE * boxes.area(page.box)
    level_edges, upright_edges = _find_shading_edges([f for f in drawing.fills if boxes.area(f[0]) < largest])
    return _add_shading_edges(horizontal, level_edges), _add_shading_edges(vertical, upright_edges)


def _add_shading_edges(strokes: Sequence[RulingLine], edges: Sequence[RulingLine]) -> list[RulingLine]:
    drawn = join_collinear(strokes)
    bare = [
        edge
        for edge in join_collinear(edges)
        if not any(
            abs(rule.at - edge.at) <= MAX_BREAK_PT
            and rule.overlap(edge.start, edge.end) >= edge.end - edge.start - 2 * MAX_BREAK_PT
            for rule in drawn
        )
    ]
    return sorted([*drawn, *bare], key=lambda rule: rule.at)


def join_collinear(pieces: Iterable[RulingLine], max_break_pt: float = MAX_BREAK_PT) -> list[RulingLine]:
    """Join the segments that lie on one line, across small breaks, into rules."""
    lines: list[list[RulingLine]] = []
    for piece in sorted(pieces, key=lambda piece: piece.at):
        if (
            lines
            and piece.at - lines[-1][-1].at <= SAME_LINE_PT
            and piece.at - lines[-1][0].at <= MAX_BREAK_PT
        ):
            lines[-1].append(piece)
        else:
            lines.append([piece])
    rules = (rule for line in lines for rule in _chain_segments(line, max_break_pt))
    return [rule for rule in rules if rule.end - rule.start >= MIN_LENGTH_PT]


def _chain_segments(line: Sequence[RulingLine], max_break_pt: float) -> Iterator[RulingLine]:
    """Yield each run of segments as one rule, at the place and of the kind of its longest."""
    longest, *rest = sorted(line, key=lambda piece: piece.start)
    start, end = longest.start, longest.end
    for piece in rest:
        if piece.start - end > max_break_pt:
            yield RulingLine(longest.at, start, end, longest.drawn)
            longest, start = piece, piece.start
        elif piece.end - piece.start > longest.end - longest.start:
            longest = piece
        end = max(end, piece.end)
    yield RulingLine(longest.at, start, end, longest.drawn)


def _find_shading_edges(areas: Sequence[tuple[Box, str]]) -> tuple[list[RulingLine], list[RulingLine]]:
    """Paint the areas on a coarse canvas, and keep the edges with another colour on each side."""
    areas = [(box, colour) for box, colour in areas if min(boxes.size(box)) > SAME_LINE_PT]
    if all(colour == WHITE for _, colour in areas):
        return [], []
    xs, column_of = _snap_values(x for box, _ in areas for x in box[0::2])
    ys, row_of = _snap_values(y for box, _ in areas for y in box[1::2])
    inks: dict[str, int] = {WHITE: 0}
    canvas = np.zeros((len(ys) + 1, len(xs) + 1), np.uint8)
    for (x0, top, x1, bottom), colour in areas:
        ink = inks.setdefault(colour, len(inks) % 255 + 1)
        canvas[row_of[top] + 1 : row_of[bottom] + 1, column_of[x0] + 1 : column_of[x1] + 1] = ink
    return _find_colour_changes(canvas, ys, xs), _find_colour_changes(canvas.T, xs, ys)


def _snap_values(values: Iterable[float]) -> tuple[list[float], dict[float, int]]:
    groups = cluster_values(set(values), SEAM_PT)
    return [fmean(group) for group in groups], {v: k for k, group in enumerate(groups) for v in group}


def _find_colour_changes(
    canvas: np.ndarray, ats: Sequence[float], stops: Sequence[float]
) -> list[RulingLine]:
    """Return the runs in which one row of the canvas differs from the next. Its rim is blank."""
    rows, columns = np.nonzero(np.diff(canvas[1:] != canvas[:-1], axis=1))
    return [
        RulingLine(ats[row], stops[start], stops[end], drawn=False)
        for row, start, end in zip(rows[::2], columns[::2], columns[1::2], strict=True)
    ]
