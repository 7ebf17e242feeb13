"""Splice the points that a person placed on a figure into a line's trace."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.figures.decisions import POINTING_WIDTH_PT
from beltpipe.figures.members import OrientedChart, path_to_member, path_to_points
from beltpipe.specs.figure_hints import Stretch
from beltpipe.specs.points import HAND_PLACED, MemberPoints, Point

# The trace gives way for this share of the frame beyond a placed stretch, so that one point can move it.
REACH = 0.03


def splice_stretches(
    traced: MemberPoints | None, reading: OrientedChart, stretches: Sequence[Stretch]
) -> MemberPoints:
    """Return the member with its trace replaced between the ends of each stretch."""
    along = 0 if reading.x.horizontal else 1
    kept: list[Point] = list(traced.points) if traced else []
    for stretch in stretches:
        places = [position[along] for position in (*stretch.points, *stretch.moved_from)]
        start, end = min(places) - REACH * reading.frame, max(places) + REACH * reading.frame
        kept = [point for point in kept if not start < ((point.source_x, point.source_y)[along] or 0) < end]
    path = np.array([position for stretch in stretches for position in stretch.points])
    placed = [
        point._replace(source_key=HAND_PLACED)
        for point in path_to_points(path, reading.x, reading.y, reading.chart)
    ]
    if traced is None or not kept:
        traced = path_to_member(
            reading, reading.x, reading.y, np.empty((0, 2)), POINTING_WIDTH_PT, joined=False
        )
        traced.source["stroke"] = "placed by hand"
    note = f"{len(placed)} of its points were placed by hand." if kept else "Its points were placed by hand."
    points, drawn = sorted(kept + placed, key=lambda point: point.x), traced.drawn
    if drawn and points:
        start, end = (drawn.blurred[k] * (points[k].source_key != HAND_PLACED) for k in (0, -1))
        drawn = replace(drawn, blurred=(start, end))
    names = sorted({stretch.by for stretch in stretches} - {""})
    source = traced.source | ({"placed_by": names} if names else {})
    return replace(traced, points=points, drawn=drawn, note=f"{traced.note} {note}".strip(), source=source)
