"""The rules of a page: strokes, thin boxes, and the visible edges of shaded areas."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from statistics import fmean

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE
from beltpipe.tables.sheet.model import Rule, clusters
from beltpipe.tables.sheet.strokes import Drawing

MAX_THICKNESS_PT = 3.2
SAME_LINE_PT = 1.1
MAX_BREAK_PT = 2.2
MIN_LENGTH_PT = 4.0
SEAM_PT = 0.3
MAX_SHADED_SHARE = 0.75


def find_rules(drawing: Drawing, typed: Sequence[Box], page: Box) -> tuple[list[Rule], list[Rule]]:
    """The level rules and the upright ones, each in order of position."""
    thin = [box for box, _ in drawing.fills if min(boxes.size(box)) <= MAX_THICKNESS_PT]
    thin += [box for box in drawing.pictures if min(boxes.size(box)) <= MAX_THICKNESS_PT]
    level, upright = [], []
    for x0, top, x1, bottom in (*drawing.strokes, *thin, *typed):
        is_dot = max(x1 - x0, bottom - top) <= MAX_THICKNESS_PT
        if is_dot or x1 - x0 >= bottom - top:
            level.append(Rule((top + bottom) / 2, x0, x1))
        if is_dot or x1 - x0 < bottom - top:
            upright.append(Rule((x0 + x1) / 2, top, bottom))
    largest = MAX_SHADED_SHARE * boxes.area(page)
    areas = [(box, colour) for box, colour in drawing.fills if min(boxes.size(box)) > SEAM_PT]
    level_edges, upright_edges = _shading_edges([(b, c) for b, c in areas if boxes.area(b) < largest])
    return _with_edges(level, level_edges), _with_edges(upright, upright_edges)


def _with_edges(strokes: Sequence[Rule], edges: Sequence[Rule]) -> list[Rule]:
    drawn = joined(strokes)
    bare = [
        edge
        for edge in joined(edges)
        if not any(
            abs(rule.at - edge.at) <= MAX_BREAK_PT
            and rule.overlap(edge.start, edge.end) >= edge.end - edge.start - 2 * MAX_BREAK_PT
            for rule in drawn
        )
    ]
    return sorted([*drawn, *bare], key=lambda rule: rule.at)


def joined(pieces: Iterable[Rule], max_break_pt: float = MAX_BREAK_PT) -> list[Rule]:
    """Pieces of one line become one rule."""
    lines: list[list[Rule]] = []
    for piece in sorted(pieces, key=lambda piece: piece.at):
        if (
            lines
            and piece.at - lines[-1][-1].at <= SAME_LINE_PT
            and piece.at - lines[-1][0].at <= MAX_BREAK_PT
        ):
            lines[-1].append(piece)
        else:
            lines.append([piece])
    rules = (rule for line in lines for rule in _chains(line, max_break_pt))
    return [rule for rule in rules if rule.end - rule.start >= MIN_LENGTH_PT]


def _chains(line: Sequence[Rule], max_break_pt: float) -> Iterator[Rule]:
    chains: list[list[Rule]] = []
    ends: list[float] = []
    for piece in sorted(line, key=lambda piece: piece.start):
        if chains and piece.start - ends[-1] <= max_break_pt:
            chains[-1].append(piece)
            ends[-1] = max(ends[-1], piece.end)
        else:
            chains.append([piece])
            ends.append(piece.end)
    for chain, end in zip(chains, ends, strict=True):
        longest = max(chain, key=lambda piece: piece.end - piece.start)
        yield Rule(longest.at, chain[0].start, end, longest.drawn)


def _shading_edges(areas: Sequence[tuple[Box, str]]) -> tuple[list[Rule], list[Rule]]:
    """Paint the areas on a coarse canvas, and keep the edges with another colour on each side."""
    areas = [(box, colour) for box, colour in areas if min(boxes.size(box)) > SAME_LINE_PT]
    if all(colour == WHITE for _, colour in areas):
        return [], []
    xs, column_of = _snapped(x for box, _ in areas for x in box[0::2])
    ys, row_of = _snapped(y for box, _ in areas for y in box[1::2])
    inks: dict[str, int] = {WHITE: 0}
    canvas = [bytearray(len(xs) + 1) for _ in range(len(ys) + 1)]
    for (x0, top, x1, bottom), colour in areas:
        left, right = column_of[x0] + 1, column_of[x1] + 1
        paint = bytes([inks.setdefault(colour, len(inks) % 255 + 1)]) * (right - left)
        for row in canvas[row_of[top] + 1 : row_of[bottom] + 1]:
            row[left:right] = paint
    return list(_changes(canvas, ys, xs)), list(_changes(list(zip(*canvas, strict=True)), xs, ys))


def _snapped(values: Iterable[float]) -> tuple[list[float], dict[float, int]]:
    groups = clusters(set(values), SEAM_PT)
    return [fmean(group) for group in groups], {v: k for k, group in enumerate(groups) for v in group}


def _changes(strips: Sequence[Sequence[int]], ats: Sequence[float], stops: Sequence[float]) -> Iterator[Rule]:
    for at, before, after in zip(ats, strips, strips[1:], strict=False):
        if before == after:
            continue
        place = 0
        for differs, run in groupby(map(int.__ne__, before, after)):
            length = len(list(run))
            if differs:
                yield Rule(at, stops[place - 1], stops[place + length - 1], drawn=False)
            place += length
