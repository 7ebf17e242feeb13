"""The level and upright lines among a drawing's shapes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from beltpipe.charts.axes.rules import Lines, Rules
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.page import boxes, polylines
from beltpipe.page.model import WHITE

MIN_LENGTH_PT = 0.6
MAX_BAR_WIDTH_PT = 2.5
SAME_LINE_PT = 0.08
# Pieces of one line are joined over gaps this small, which covers dashes but not the room between panels.
MAX_GAP_PT = 3.5
# In a shape that also has slanted parts, such as an arrow, only a long straight run is a rule.
LONG_RUN_PT = 40.0

_Segment = tuple[bool, float, float, float]


def find_rules(shapes: Sequence[FlatShape]) -> Rules:
    tints = [shape.bbox for shape in shapes if shape.fill not in (None, WHITE) and shape.size > LONG_RUN_PT]
    # White on white has no edge.
    seen = [s for s in shapes if s.pen or s.fill != WHITE or any(boxes.encloses(t, s.bbox) for t in tints)]
    segments = [segment for shape in seen for segment in _segments(shape)]
    level, upright = (_merged([s[1:] for s in segments if s[0] == way]) for way in (True, False))
    cut = (shape.uncovered for shape in shapes if shape.uncovered and shape.square)
    return Rules(
        level, upright, [boxes.bound_points([a[-1], b[0]]) for parts in cut for a, b in pairwise(parts)]
    )


def _segments(shape: FlatShape) -> Iterator[_Segment]:
    box = shape.clipped_box
    width, height = box[2] - box[0], box[3] - box[1]
    thickness = min(width, height)
    if not shape.pen and thickness < MAX_BAR_WIDTH_PT:
        if max(width, height) > max(1.5 * thickness, MIN_LENGTH_PT) and (
            shape.square or shape.size > 8 * thickness
        ):
            level = width > height
            yield level, boxes.centre(box)[level], *boxes.span(box, level)
        return
    if not shape.pen and (shape.size < LONG_RUN_PT or not shape.square):
        return
    if not shape.square and (len(shape.points) > 12 or shape.size < LONG_RUN_PT):
        return
    shortest = MIN_LENGTH_PT if shape.square else LONG_RUN_PT
    for line in polylines.clip(shape.points, boxes.grow(box, 0.01)) if shape.clip else [shape.points]:
        points = line.tolist()
        for k in np.flatnonzero(polylines.square_steps(line)):
            (x0, y0), (x1, y1) = points[k], points[k + 1]
            if abs(x1 - x0) >= max(shortest, abs(y1 - y0)):
                yield True, (y0 + y1) / 2, min(x0, x1), max(x0, x1)
            elif abs(y1 - y0) >= shortest:
                yield False, (x0 + x1) / 2, min(y0, y1), max(y0, y1)


def _merged(segments: list[tuple[float, float, float]]) -> Lines:
    rows: list[list[tuple[float, float, float]]] = []
    for segment in sorted(segments):
        if rows and segment[0] - rows[-1][0][0] <= SAME_LINE_PT:
            rows[-1].append(segment)
        else:
            rows.append([segment])
    lines: list[list[float]] = []
    for row in rows:
        first, last_length = len(lines), 0.0
        for at, start, end in sorted(row, key=lambda segment: segment[1]):
            both_long = min(last_length, end - start) > LONG_RUN_PT
            if len(lines) > first and start - lines[-1][2] <= (SAME_LINE_PT if both_long else MAX_GAP_PT):
                lines[-1][2] = max(lines[-1][2], end)
            else:
                lines.append([at, start, end])
            last_length = end - start
    return Lines(*np.array(lines, dtype=float).reshape(-1, 3).T)
