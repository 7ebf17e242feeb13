"""Rectangles that must not pass for zones: bars, which are not read, and stripes behind the curves."""

from collections import defaultdict
from dataclasses import replace

from beltpipe.charts.supplier import Drawn, Region
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

MIN_BARS = 3
SAME_EDGE = 1.0  # in the figure's units


def without_bars(drawn: Drawn) -> Drawn:
    """Bars are rectangles of one width and several heights, which stand apart on one base."""
    rows: dict[tuple[int, str], dict[Region, Box]] = defaultdict(dict)
    for region in drawn.regions:
        if len(region.outline) > 3 and polylines.is_square(region.outline):
            box = polylines.bounds(region.outline)
            rows[round(box[3] / SAME_EDGE), region.colour][region] = box
    bars: dict[Region, Box] = {}
    for row in rows.values():
        widths, heights = zip(*map(boxes.size, row.values()), strict=True)
        stand_apart = len(boxes.merged([boxes.grown(box, SAME_EDGE) for box in row.values()])) >= MIN_BARS
        if stand_apart and max(widths) - min(widths) < SAME_EDGE < max(heights) - min(heights):
            bars |= row
    if not bars:
        return drawn
    rims = [boxes.grown(box, SAME_EDGE) for box in bars.values()]
    return replace(
        drawn,
        regions=[region for region in drawn.regions if region not in bars],
        borders=[line for line in drawn.borders if not any(boxes.encloses(rim, line.bbox) for rim in rims)],
        other_boxes=[*drawn.other_boxes, *rims],
        doubts=(*drawn.doubts, "it has bars, which are not read"),
    )


def without_stripes(drawn: Drawn, frame: Box) -> Drawn:
    """Stripes are of one tint and one size, and run right across the frame."""
    alike = defaultdict(list)
    for region in drawn.regions if drawn.curves else ():
        if len(region.outline) > 3 and polylines.is_square(region.outline):
            size = boxes.size(polylines.bounds(region.outline))
            if any(abs(a - b) < 2 * SAME_EDGE for a, b in zip(size, boxes.size(frame), strict=True)):
                alike[region.colour, round(size[0]), round(size[1])].append(region)
    stripes = [region for group in alike.values() if len(group) > 1 for region in group]
    return replace(drawn, regions=[region for region in drawn.regions if region not in stripes])
