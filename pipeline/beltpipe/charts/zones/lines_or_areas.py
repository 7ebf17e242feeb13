"""Whether the labels on bare paper name its lines, or the areas between them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from beltpipe.charts.names.labels import MAX_LABEL_DISTANCE_HEIGHTS
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.zones import borders
from beltpipe.charts.zones.areas import Area
from beltpipe.charts.zones.claims import Claim
from beltpipe.page import polylines
from beltpipe.page.grid import Box

# A label stands midway if its second nearest line is less than this many times as far as its nearest.
MAX_LANE_RATIO = 1.5


def speak_of_areas(
    alone: Sequence[Claim],
    claims: Sequence[Claim],
    faces: Sequence[Area],
    lines: Sequence[Stroke],
    frame: Box,
) -> bool:
    """`alone` are the claims that have a face to themselves."""
    count = Counter(claim.subject for claim in claims)
    in_the_open = sum(claim.subject == "area" for claim in alone)
    if len(faces) < 2 or not alone or count["line"] >= len(alone):
        return False
    if borders.are_built_as_borders(lines, frame):
        is_enclosed = any(
            line.closed and not line.square and shapely.Polygon(line.points).contains(claim.place)
            for line in lines
            for claim in alone
        )
        return (len(alone) > 1 and (in_the_open > 0 or not count["line"])) or is_enclosed
    if len(alone) > max(len(lines), 1) or _fill_the_lanes(alone, lines):
        return True
    is_clear = len(alone) > 1 and in_the_open > 0.6 * max(len(claims), len(lines))
    return is_clear and not _each_follows_a_line(alone, lines)


def _fill_the_lanes(claims: Sequence[Claim], lines: Sequence[Stroke]) -> bool:
    """Whether a label stands midway between each line and the next, and none beyond the outer ones."""
    if not len(claims) == len(lines) - 1 > 2:
        return False
    drawn = [shapely.LineString(line.points) for line in lines]
    gaps = np.sort([shapely.distance(claim.place, drawn) for claim in claims])
    return bool((gaps[:, 1] < MAX_LANE_RATIO * gaps[:, 0]).all())


def _each_follows_a_line(claims: Sequence[Claim], lines: Sequence[Stroke]) -> bool:
    """Whether each label is nearest to a line of its own, within reach of it, and all on the same side."""
    nearest, ways = set(), []
    for claim in claims:
        place = np.array(claim.place.coords)
        offsets = np.vstack([place - polylines.nearest_on_line(place, line.points) for line in lines])
        k = int(np.hypot(*offsets.T).argmin())
        if np.hypot(*offsets[k]) > MAX_LABEL_DISTANCE_HEIGHTS * claim.label.line_height:
            return False
        nearest.add(k)
        ways.append(offsets[k])
    return len(nearest) == len(claims) and all(way @ ways[0] > 0 for way in ways)
