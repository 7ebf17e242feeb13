"""Repeated shapes that are neither curves nor zones as they stand: hatching, bars and stripes."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from beltpipe.charts.supplier import Region, Stroke
from beltpipe.charts.zones.areas import polygons_of, stand_in_tint
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

MIN_HATCH_LINES = 10
MAX_HATCH_SPACING = 0.03  # of the frame's diagonal
MIN_EVEN_SHARE = 0.8
MIN_BARS = 3
SAME_EDGE = 1.0  # in the figure's units


def find_hatching(lines: Sequence[Stroke], frame: Box, text_count: int) -> tuple[list[Stroke], list[Region]]:
    """The lines that are parallel, close and evenly spaced, and the regions that they fill.

    A family of curves as dense as that has a text for most of its lines.
    """
    families = defaultdict(list)
    for line in lines:
        if line.straight and not line.square and not line.label:
            dx, dy = line.points[-1] - line.points[0]
            families[line.pen, round(math.degrees(math.atan2(dy, dx)) % 180)].append(line)
    hatching: list[Stroke] = []
    regions: list[Region] = []
    for (_, angle_deg), family in families.items():
        across = -math.sin(math.radians(angle_deg)), math.cos(math.radians(angle_deg))
        gaps = np.diff(np.sort([line.points.mean(axis=0) @ across for line in family]))
        gaps = gaps[gaps > 0.5]
        if len(gaps) < max(MIN_HATCH_LINES, text_count):
            continue
        step = float(np.median(gaps))
        if (
            np.abs(gaps / step - 1) < 0.2
        ).mean() > MIN_EVEN_SHARE and step < MAX_HATCH_SPACING * boxes.diagonal(frame):
            hatching += family
            area = shapely.union_all(
                [shapely.LineString(part).buffer(step, quad_segs=2) for line in family for part in line.parts]
            ).buffer(-0.9 * step)
            colour = stand_in_tint(len(regions))
            regions += [Region(shapely.get_coordinates(part.exterior), colour) for part in polygons_of(area)]
    return hatching, regions


def find_bars(fills: Sequence[Region]) -> list[Box]:
    """The rectangles of one width and several heights that stand apart on one base."""
    rows = defaultdict(list)
    for fill in _rectangles(fills):
        rows[round(fill.bbox[3] / SAME_EDGE), fill.colour].append(fill.bbox)
    bars = []
    for row in rows.values():
        widths, heights = np.ptp([boxes.size(box) for box in row], axis=0)
        if (
            widths < SAME_EDGE < heights
            and len(boxes.merge_overlapping(boxes.grow(b, SAME_EDGE) for b in row)) >= MIN_BARS
        ):
            bars += row
    return bars


def find_stripes(fills: Sequence[Region], frame: Box) -> list[Region]:
    """The rectangles of one tint and one size that run right across the frame."""
    alike = defaultdict(list)
    for fill in _rectangles(fills):
        size = boxes.size(fill.bbox)
        if np.abs(np.subtract(size, boxes.size(frame))).min() < 2 * SAME_EDGE:
            alike[fill.colour, round(size[0]), round(size[1])].append(fill)
    return [fill for group in alike.values() if len(group) > 1 for fill in group]


def _rectangles(fills: Sequence[Region]) -> list[Region]:
    return [fill for fill in fills if len(fill.outline) > 3 and polylines.is_square(fill.outline)]
