"""Points that a person placed on a figure, in the place of its trace."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.figures.strokes import Reading, member_on, points_on
from beltpipe.specs.figure_hints import Placed
from beltpipe.specs.points import HAND_PLACED, Member, Point

# A click lands within a line of this width.
POINTING_WIDTH_PT = 1.0
# The trace gives way for this share of the frame beyond a placed stretch, so that one point can move it.
REACH = 0.03


def placed_points(reading: Reading, placed: Placed) -> list[Point]:
    points = points_on(np.array(placed.points), reading.x, reading.y, reading.chart)
    return [point._replace(source_key=HAND_PLACED) for point in points]


def placers(placed: Sequence[Placed]) -> dict[str, list[str]]:
    """For a source in the bundle."""
    names = sorted({each.by for each in placed} - {""})
    return {"placed_by": names} if names else {}


def with_placed(traced: Member | None, reading: Reading, stretches: Sequence[Placed]) -> Member:
    """Each stretch replaces the trace between its ends."""

    def along(point: Point) -> float:
        return (point.source_x if reading.x.horizontal else point.source_y) or 0

    kept, placed = list(traced.points) if traced else [], []
    for stretch in stretches:
        placed += placed_points(reading, stretch)
        places = [position[0 if reading.x.horizontal else 1] for position in stretch.points]
        start, end = min(places) - REACH * reading.frame, max(places) + REACH * reading.frame
        kept = [point for point in kept if not start < along(point) < end]
    if traced is None or not kept:
        traced = member_on(reading, reading.x, reading.y, np.empty((0, 2)), POINTING_WIDTH_PT, joined=False)
        traced.source["stroke"] = "placed by hand"
    note = f"{len(placed)} of its points were placed by hand." if kept else "Its points were placed by hand."
    points, drawn = sorted(kept + placed, key=lambda point: point.x), traced.drawn
    if drawn and points:
        start, end = (
            length * (points[k].source_key != HAND_PLACED)
            for k, length in zip((0, -1), drawn.blurred, strict=True)
        )
        drawn = replace(drawn, blurred=(start, end))
    return replace(
        traced,
        points=points,
        drawn=drawn,
        note=f"{traced.note} {note}".strip(),
        source=traced.source | placers(stretches),
    )
