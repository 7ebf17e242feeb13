"""Remove a plot's frame, grid and ticks from a drawing's strokes, with haloes and drop shadows."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.supplier import Stroke, is_coloured
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, Pen

# As shares of the frame's side: how far a curve may overhang it, and how far across it a grid line runs.
OVERHANG = 0.06
SPANNING = 0.8
MAX_OVERRUN = 0.15  # further out, a curve shows that the frame is too small
ON_EDGE_PT = 0.8
MAX_GRID_SLOPE = 0.006  # a grid that was drawn by hand is not quite square
MAX_SHADOW_PT = 4.0
MIN_CELLS = 16  # so many boxes in one pen are a grid that is drawn cell by cell


def remove_grid(strokes: Sequence[Stroke], frame: Box, paper: str) -> tuple[list[Stroke], frozenset[Pen]]:
    """What is left in the frame, with the samples and leaders around it; and the pens of the grid."""
    room = boxes.grow(frame, OVERHANG * min(boxes.size(frame)))
    short = boxes.diagonal(frame) / 3
    outside = [s for s in strokes if s.length < short and not boxes.encloses(room, s.bbox)]
    around = [s for s in outside if s.square or (len(s.points) < 5 and boxes.intersection(s.bbox, room))]
    inside = (s for s in strokes if boxes.box_gap(s.bbox, room) == 0 and s not in around)
    pieces = [piece for stroke in inside for piece in _cut_to_frame(stroke, frame, room)]
    cells = Counter(piece.pen for piece in pieces if piece.square and not piece.straight)
    pieces = [side for p in pieces for side in (_sides(p) if p.square and cells[p.pen] >= MIN_CELLS else [p])]
    rules, pens = _find_rules(pieces, frame)
    pieces = [piece for piece in pieces if piece not in rules]
    inked = [piece for piece in pieces if piece.pen.colour != paper]
    if any(not piece.square and piece.length > short / 2 for piece in inked):
        pieces = inked
    long = [piece for piece in pieces if len(piece.points) > 3]
    return [p for p in pieces if not any(_is_shadow(p, other) for other in long)] + around, pens


def _sides(cell: Stroke) -> list[Stroke]:
    return [replace(cell, points=np.array(side)) for side in pairwise(cell.points)]


def _cut_to_frame(stroke: Stroke, frame: Box, room: Box) -> Iterator[Stroke]:
    """Clip a stroke, and cut an outline or a grid drawn in one go where it only follows the frame."""
    if not stroke.square and not boxes.encloses(
        boxes.grow(frame, MAX_OVERRUN * max(boxes.size(frame))), stroke.bbox
    ):
        stroke = replace(
            stroke, doubts=("it runs on far beyond the frame, so a part of its scale may be unread",)
        )
    for line in polylines.clip(stroke.points, room):
        on_side = np.abs(np.hstack([line, line]) - frame) < ON_EDGE_PT
        along = np.flatnonzero((on_side[:-1] & on_side[1:]).any(axis=1))
        is_loop = len(line) > 3 and math.dist(line[0], line[-1]) < 0.01
        if len(along) and is_loop:
            twice, stops = np.vstack([line[:-1], line]), [*along, along[0] + len(line) - 1]
            parts = [twice[a + 1 : b + 1] for a, b in pairwise(stops) if b > a + 1]
        elif len(along) and stroke.square and not stroke.straight and np.ptp(line, axis=0).min() > 0:
            is_grid = (np.ptp(line, axis=0) > SPANNING * np.array(boxes.size(frame))).any() and len(along) > 1
            parts = [part for part in np.split(line, along + 1) if len(part) > 1] if is_grid else [line]
        else:
            parts = [line]
        yield from (stroke if part is stroke.points else replace(stroke, points=part) for part in parts)


def _find_rules(pieces: Sequence[Stroke], frame: Box) -> tuple[set[Stroke], frozenset[Pen]]:
    """The frame, grid and ticks, and the pens of the grid. A grid line may be in pieces, or dashed."""
    rows: dict[tuple[Pen, bool, float], list[Stroke]] = defaultdict(list)
    ticks: dict[tuple[Pen, bool, float], list[Stroke]] = defaultdict(list)
    sloping = set()
    for piece in pieces:
        width, height = boxes.size(piece.bbox)
        if min(width, height) > 0.05 + MAX_GRID_SLOPE * piece.length:
            sloping.add(piece.pen)
            continue
        level = width > height
        rows[piece.pen, level, round(boxes.centre(piece.bbox)[level], 1)].append(piece)
        gaps = np.array(boxes.span(frame, level))[:, None] - boxes.span(piece.bbox, level)
        if np.abs(gaps).min() < ON_EDGE_PT + piece.pen.width:
            ticks[piece.pen, level, round(piece.length, 1)].append(piece)

    def spans(row: Sequence[Stroke], level: bool) -> bool:
        side, reach = boxes.size(frame)[not level], boxes.size(boxes.union(s.bbox for s in row))[not level]
        return reach > SPANNING * side and sum(s.length for s in row) > 0.15 * side

    full = [key for key, row in rows.items() if spans(row, key[1])]
    edges = {
        key for key in full if np.abs(np.subtract(boxes.span(frame, not key[1]), key[2])).min() < ON_EDGE_PT
    }
    counts = Counter(key[0] for key in full if key not in edges)
    pens = frozenset(pen for pen, count in counts.items() if count > 1 + (pen in sloping))
    rules = {piece for key in full if key[0] in pens for piece in rows[key]}
    rules.update(piece for key in edges for piece in rows[key] if len(piece.points) < 5)
    rules.update(piece for row in ticks.values() if len(row) > 2 for piece in row)
    return rules, pens


def _is_shadow(line: Stroke, curve: Stroke) -> bool:
    """A grey copy that lies under the curve, a little aside."""
    if len(line.points) != len(curve.points) or line.order >= curve.order:
        return False
    shifts = np.abs(line.points - curve.points)
    is_grey = not is_coloured(line.pen.colour) and line.pen.colour not in (BLACK, curve.pen.colour)
    return (
        is_grey and np.ptp(shifts, axis=0).max() < 0.05 and 0.1 < shifts.min() <= shifts.max() < MAX_SHADOW_PT
    )
