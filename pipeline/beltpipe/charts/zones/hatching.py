"""Areas that are hatched: many parallel lines, set close and even, are a tint and no curves."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from beltpipe.charts.supplier import Drawn, Region, Stroke
from beltpipe.charts.zones.areas import polygons_of, stand_in_tint
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MIN_LINES = 10
MAX_SPACING = 0.03  # of the frame's diagonal
MIN_EVEN_SHARE = 0.8


def with_hatched_regions(drawn: Drawn, frame: Box) -> Drawn:
    families: dict[tuple[str, float, int], list[Stroke]] = defaultdict(list)
    for line in (*drawn.curves, *drawn.borders):
        if line.straight and not line.square and not line.label:
            dx, dy = line.points[-1] - line.points[0]
            families[line.pen.colour, line.pen.width, round(math.degrees(math.atan2(dy, dx)) % 180)].append(
                line
            )
    text_count = sum(boxes.box_gap(p.bbox, frame) < 3 * p.line_height for p in drawn.phrases)
    hatches, regions = set(), list(drawn.regions)
    for (*_, angle_deg), lines in families.items():
        if spacing := _spacing(lines, math.radians(angle_deg), frame, text_count):
            hatches.update(lines)
            parts = [shapely.LineString(part) for line in lines for part in line.parts]
            area = shapely.union_all(shapely.buffer(parts, spacing, quad_segs=2)).buffer(-0.9 * spacing)
            colour = stand_in_tint(len(regions))
            regions += [Region(shapely.get_coordinates(part.exterior), colour) for part in polygons_of(area)]
    return replace(
        drawn,
        curves=[curve for curve in drawn.curves if curve not in hatches],
        borders=[line for line in drawn.borders if line not in hatches],
        other_lines=[*drawn.other_lines, *hatches],
        regions=regions,
    )


def _spacing(lines: Sequence[Stroke], angle: float, frame: Box, text_count: int) -> float:
    """0 unless they are hatching. A family of curves as dense as that has a name for most of them."""
    gaps = np.diff(
        np.sort([line.points.mean(axis=0) @ (-math.sin(angle), math.cos(angle)) for line in lines])
    )
    gaps = gaps[gaps > 0.5]
    if len(gaps) < max(MIN_LINES, 1.5 * text_count):
        return 0.0
    usual = float(np.median(gaps))
    is_even = (np.abs(gaps - usual) < 0.2 * usual).mean() > MIN_EVEN_SHARE
    return usual if is_even and usual < MAX_SPACING * boxes.diagonal(frame) else 0.0
