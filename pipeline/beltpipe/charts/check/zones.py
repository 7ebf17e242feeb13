"""Whether each zone's border is on the page, and whether the page shows a border that it lacks."""

from dataclasses import replace

import cv2
import numpy as np
import shapely

from beltpipe.charts.check.curves import covered, is_seen
from beltpipe.charts.check.ink import Ink
from beltpipe.charts.model import Zone
from beltpipe.charts.supplier import CUTTING_STEP, Drawn
from beltpipe.charts.zones.areas import MAX_SHORTFALL
from beltpipe.page import boxes, polylines

# Of 255: the faintest edge that counts as a border, and the faintest that must be one.
FAINTEST_BORDER = 5
MIN_STEP_LEVELS = 14
# As shares of the frame's diagonal.
MAX_UNSEEN_BORDER = 0.08
MAX_INNER_EDGE = 0.12


def on_their_borders(zones: tuple[Zone, ...], drawn: Drawn, ink: Ink) -> tuple[Zone, ...]:
    if not zones:
        return zones
    diagonal = boxes.diagonal(ink.frame)
    reach = MAX_SHORTFALL * diagonal / 2
    lettered = covered(ink, drawn, 0.8)
    unknown = lettered | ink.ruled | ~ink.within([boxes.grown(ink.frame, -reach)])
    inked = ink.contrast(reach) >= FAINTEST_BORDER
    steps = (ink.tint_edges >= MIN_STEP_LEVELS) & ~lettered & ~ink.grid
    checked = []
    for zone in zones:
        shape, doubts = shapely.Polygon(zone.path).buffer(0), list(zone.doubts)
        rims = [
            polylines.densified(shapely.get_coordinates(r), CUTTING_STEP)
            for r in shapely.get_parts(shape.boundary)
        ]
        unseen = sum((~is_seen(rim, ink, inked, unknown)).sum() for rim in rims if len(rim) > 1)
        if unseen * CUTTING_STEP > MAX_UNSEEN_BORDER * diagonal:
            doubts.append("a part of its border is not seen on the page")
        rows, columns = np.nonzero(steps)
        inner = shapely.contains_xy(shape.buffer(-2 * reach), *ink.places(rows, columns).T)
        mask = np.zeros(steps.shape, np.uint8)
        mask[rows[inner], columns[inner]] = 1
        stats = cv2.connectedComponentsWithStats(cv2.dilate(mask, ink.square(4)))[2][1:]
        if (np.hypot(*stats[:, 2:4].T) / ink.zoom > MAX_INNER_EDGE * diagonal).any():
            doubts.append("its tint changes within it, so it may be two zones, or overlap another")
        checked.append(replace(zone, doubts=tuple(doubts)))
    return tuple(checked)
