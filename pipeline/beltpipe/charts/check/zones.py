"""Check each zone's outline against the edges in the pixels."""

from collections.abc import Iterator

import cv2
import numpy as np
import shapely

from beltpipe.charts.check.ink import Ink
from beltpipe.charts.check.strokes import is_seen
from beltpipe.charts.doubts import ChartDoubt
from beltpipe.charts.model import Floats, Mask, Zone
from beltpipe.charts.supplier import CUTTING_STEP
from beltpipe.charts.zones.areas import MAX_SHORTFALL
from beltpipe.page import boxes, polylines
from beltpipe.page.doubts import Doubt

# Of 255: the faintest edge that counts as a border, and the faintest that must be one.
FAINTEST_BORDER = 5
MIN_STEP_LEVELS = 14
# As shares of the frame's diagonal.
MAX_UNSEEN_BORDER = 0.08
MAX_INNER_EDGE = 0.12


def doubt_borders(zone: Zone, outline: Floats, lettered: Mask, ink: Ink) -> Iterator[Doubt]:
    """Doubt a zone whose outline leaves no edge on the page, or whose tint changes inside it."""
    diagonal, box = boxes.diagonal(ink.frame), polylines.bounds(zone.path)
    reach = MAX_SHORTFALL * diagonal / 2
    unknown = lettered | ink.ruled | ~ink.within([boxes.grow(ink.frame, -reach)])
    inked, shape = ink.contrast(reach) >= FAINTEST_BORDER, shapely.Polygon(outline).buffer(0)
    rims = [
        polylines.densify(shapely.get_coordinates(r), CUTTING_STEP) for r in shapely.get_parts(shape.boundary)
    ]
    unseen = sum((~is_seen(rim, ink, inked, unknown)).sum() for rim in rims if len(rim) > 1)
    if unseen * CUTTING_STEP > MAX_UNSEEN_BORDER * diagonal:
        yield Doubt(ChartDoubt.BORDER, box, "a part of its border is not seen on the page")
    rows, columns = np.nonzero((ink.tint_edges >= MIN_STEP_LEVELS) & ~lettered & ~ink.grid)
    inner = shapely.contains_xy(shape.buffer(-2 * reach), *ink.places(rows, columns).T)
    mask = np.zeros(ink.shape, np.uint8)
    mask[rows[inner], columns[inner]] = 1
    stats = cv2.connectedComponentsWithStats(cv2.dilate(mask, ink.square(4)))[2][1:]
    if (np.hypot(*stats[:, 2:4].T) / ink.zoom > MAX_INNER_EDGE * diagonal).any():
        yield Doubt(
            ChartDoubt.BORDER, box, "its tint changes within it, so it may be two zones, or overlap another"
        )
