"""Lines that point at something, and are no data: arrows, and leaders from a label to its curve."""

import math
from collections.abc import Sequence

import numpy as np

from beltpipe.charts.model import Floats, Text
from beltpipe.charts.names.curves import MAX_LEADER_GAP_HEIGHTS
from beltpipe.charts.names.labels import gaps_to_ends
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.vector.drawing import Shape
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# As shares of the frame's diagonal.
MAX_LEADER_SIZE = 0.35
MAX_STRAIGHT_ARROW_SIZE = 0.7
MIN_POINTER_PT = 3.0
MAX_LEADER_MISS_PT = 2.0
_MAX_HEAD_POINTS = 6
_MAX_ELBOW_POINTS = 3


def wedge(shape: Shape) -> Floats | None:
    """The corners of a small shape that may be an arrowhead."""
    if len(shape.points) > _MAX_HEAD_POINTS or shape.square:
        return None
    corners = np.unique(shape.points.round(2), axis=0)
    return corners if len(corners) >= 3 else None


def find_pointers(
    lines: Sequence[Stroke],
    curves: Sequence[Stroke],
    frame: Box,
    labels: Sequence[Text],
    heads: Sequence[Floats],
) -> list[Stroke]:
    middles = np.array([head.mean(axis=0) for head in heads]).reshape(-1, 2)

    def is_pointer(line: Stroke) -> bool:
        size = line.length / boxes.diagonal(frame)
        if line.length < MIN_POINTER_PT or size > (
            MAX_STRAIGHT_ARROW_SIZE if line.straight else MAX_LEADER_SIZE
        ):
            return False
        for points in (line.points, line.points[::-1]):
            near = np.flatnonzero(np.abs(middles - points[-1]).max(axis=1, initial=0) < line.length)
            if any(_is_arrowhead(heads[k], points, line.length) for k in near.tolist()):
                return True
        return size < MAX_LEADER_SIZE and _is_leader(line, curves, frame, labels)

    return [line for line in lines if is_pointer(line)]


def _is_arrowhead(head: Floats, points: Floats, length: float) -> bool:
    """A wedge at the last point that points the way the line goes."""
    size, tip = boxes.diagonal(polylines.bounds(head)), points[-1]
    if math.dist(head.mean(axis=0), tip) > size or size > length:
        return False
    way = tip - polylines.points_along(points, np.array([length - size]))[0]
    way = way / max(math.hypot(*way), 1e-9)
    along, across = (head - tip) @ way, (head - tip) @ np.array([-way[1], way[0]])
    symmetric = abs(across.max() + across.min()) < 0.15 * size and abs(across[along.argmax()]) < 0.08 * size
    return bool(symmetric and np.ptp(across) > 0.2 * size)


def _is_leader(line: Stroke, curves: Sequence[Stroke], frame: Box, labels: Sequence[Text]) -> bool:
    if len(line.points) > _MAX_ELBOW_POINTS and not (line.straight and (line.note or line.pieces > 1)):
        return False
    # A member of a family may also run from its label to another member, but it is drawn like them.
    targets = [c for c in curves if c is not line and (c.pen != line.pen or c.length > 3 * line.length)]
    for tail, tip in enumerate(line.points[[-1, 0]]):
        if not boxes.holds(boxes.grown(frame, -1), tip):
            continue
        gaps = (gaps_to_ends(line, t)[tail] / t.line_height for t in labels)
        misses = (polylines.distances_to_line(tip[None], c.points)[0] - c.pen.width for c in targets)
        if any(miss < MAX_LEADER_MISS_PT for miss in misses) and any(
            gap < MAX_LEADER_GAP_HEIGHTS for gap in gaps
        ):
            return True
    return False
