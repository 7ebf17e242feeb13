"""Find the lines that may point from a text to a curve or an area: leaders and arrows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beltpipe.charts.model import Floats, Text
from beltpipe.charts.supplier import Marker, Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# As shares of the frame's diagonal.
MAX_LEADER_SIZE = 0.4
MAX_ARROW_SIZE = 0.7
MIN_LEADER_LENGTH = 2.5  # in the figure's units
MAX_TAIL_GAP_HEIGHTS = 1.8
MAX_CORNERS = 2


@dataclass(frozen=True, eq=False)
class Leader:
    stroke: Stroke
    tip: Floats  # where it points, its arrowhead included
    text: Text | None  # the line of text at its other end; none for a bare arrow
    tail_gap: float  # to that text, in its heights
    has_head: bool


def find_leaders(
    lines: Sequence[Stroke],
    texts: Sequence[Text],
    arrowheads: Sequence[Floats],
    dots: Sequence[Marker],
    frame: Box,
) -> dict[Stroke, Leader]:
    """Each short, plain line that has an arrowhead or starts at a text. It may yet prove to be a curve."""
    found = (_as_leader(line, texts, arrowheads, dots, frame) for line in lines if not line.scatter)
    return {leader.stroke: leader for leader in found if leader}


def _as_leader(
    line: Stroke, texts: Sequence[Text], heads: Sequence[Floats], dots: Sequence[Marker], frame: Box
) -> Leader | None:
    size = boxes.diagonal(line.bbox) / boxes.diagonal(frame)
    if line.length < MIN_LEADER_LENGTH or size > MAX_ARROW_SIZE or line.closed or line.label:
        return None
    shaft = polylines.simplify(line.points, max(0.01 * line.length, line.pen.width / 2))
    near = [head for head in heads if boxes.box_gap(polylines.bounds(head), line.bbox) < 3]
    options = []
    for points in (shaft, shaft[::-1]):
        points, tip = _find_arrowhead(points, near)
        # A line that starts level and ends in its only dot points as an arrow does.
        if abs(points[0, 1] - points[1, 1]) < 0.1 and [
            boxes.holds(d.bbox, points[-1]) for d in dots if boxes.intersection(d.bbox, line.bbox)
        ] == [True]:
            tip = points[-1]
        has_head, is_plain = tip is not None, len(points) <= MAX_CORNERS + 2
        if size > (MAX_ARROW_SIZE if has_head and is_plain else MAX_LEADER_SIZE) or not (
            has_head or is_plain
        ):
            continue
        tip = points[-1] if tip is None else tip
        gap, text = min(
            ((_tail_gap(points, t), t) for t in texts), key=lambda p: p[0], default=(np.inf, None)
        )
        if text and gap < MAX_TAIL_GAP_HEIGHTS and boxes.holds(boxes.grow(frame, 2), tip):
            options.append(Leader(line, tip, text, gap, has_head))
        elif has_head:
            options.append(Leader(line, tip, None, np.inf, has_head))
    return min(options, key=lambda leader: (not leader.has_head, leader.tail_gap), default=None)


def _tail_gap(points: Floats, text: Text) -> float:
    """From the line's start to a text, in its heights. After an elbow, a leader may run on under its text."""
    tails = points[:1]
    if len(points) > 2 and abs(points[0, 1] - points[1, 1]) < 0.1:
        tails = np.array([points[0], points[:2].mean(axis=0)])
    if boxes.box_gap(text.bbox, polylines.bounds(tails)) > MAX_TAIL_GAP_HEIGHTS * text.line_height:
        return np.inf
    *gaps, tip_gap = polylines.distances_to_box(np.vstack([tails, points[-1]]), text.bbox)
    off_middle = 0.1 * abs(points[0, 1] - boxes.centre(text.bbox)[1])  # picks the line among stacked ones
    return float((min(gaps) + off_middle) / text.line_height) if tip_gap > min(gaps) + 1 else np.inf


def _find_arrowhead(points: Floats, heads: Sequence[Floats]) -> tuple[Floats, Floats | None]:
    """The shaft, and the point of a wedge at its end that is drawn apart or in the same stroke."""
    reach = np.hypot(*(points - points[0]).T)
    last = int(np.argmax(reach > reach.max() - 1e-3))
    barbs = points[last:]
    if last and len(barbs) > 1 and boxes.diagonal(polylines.bounds(barbs)) < 0.5 * reach[last]:
        points, heads = points[: last + 1], [*heads, points[last - 1 :][1:]]
    way = (points[-1] - points[-2]) / max(math.dist(*points[-2:]), 1e-9)
    for head in heads:
        size = boxes.diagonal(polylines.bounds(head))
        along, across = np.array([way, (-way[1], way[0])]) @ (head - points[-1]).T
        is_symmetric = (
            abs(across.max() + across.min()) < 0.25 * size and abs(across[along.argmax()]) < 0.15 * size
        )
        if is_symmetric and np.ptp(across) > 0.2 * size and abs(along.mean()) < size < 2 * reach.max():
            return points, points[-1] + way * max(along.max(), 0)
    return points, None
