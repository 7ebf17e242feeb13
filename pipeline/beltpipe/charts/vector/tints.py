"""The filled areas of a plot, and the swatches of a legend that name them."""

from collections.abc import Sequence

import shapely

from beltpipe.charts.model import Floats, Text
from beltpipe.charts.names.plates import is_backing
from beltpipe.charts.supplier import Key, Region
from beltpipe.charts.vector.drawing import Shape
from beltpipe.charts.zones.areas import polygons_of
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE

# Narrower fills are lines, letters and markers: this is twice the area over the outline's length.
MIN_BREADTH_PT = 3.0
MIN_PLATE_PT = 6.0
MIN_SIZE_SHARE = 0.08  # of the frame's diagonal
# In heights of the name's text.
SWATCH_HEIGHTS = (0.5, 3.0)
MAX_SWATCH_LENGTH_HEIGHTS = 7.0
MAX_NAME_DISTANCE_HEIGHTS = 3.0


def find_regions(shapes: Sequence[Shape], frame: Box) -> list[Region]:
    regions = []
    for shape in shapes:
        if not shape.fill or shape.size < MIN_SIZE_SHARE * boxes.diagonal(frame):
            continue
        outline = shape.points.clip(shape.clip[:2], shape.clip[2:]) if shape.clip else shape.points
        is_broad = 2 * polylines.enclosed_area(outline) > MIN_BREADTH_PT * polylines.run_lengths(outline)[-1]
        if is_broad and boxes.shared_area(polylines.bounds(outline), frame) > 0.1:
            regions.append(Region(_clipped(shape), shape.fill))
    return regions


def find_plates(shapes: Sequence[Shape], phrases: Sequence[Text], frame: Box) -> list[Box]:
    near = [phrase for phrase in phrases if boxes.intersection(phrase.bbox, frame)]
    filled = [
        s for s in shapes if s.fill and min(boxes.size(s.bbox)) > MIN_BREADTH_PT and s.size > MIN_PLATE_PT
    ]
    texts, under = boxes.meeting(boxes.as_rows(p.bbox for p in near), boxes.as_rows(s.bbox for s in filled))
    holding = {filled[j] for k, j in zip(texts, under, strict=True) if filled[j].order < near[k].order}
    solid = (
        s for s in filled if s in holding and polylines.enclosed_area(s.points) > 0.6 * boxes.area(s.bbox)
    )
    return [shape.bbox for shape in solid if is_backing(shape.bbox, near)]


def _clipped(shape: Shape) -> Floats:
    if not shape.clip:
        return shape.points
    parts = polygons_of(shapely.make_valid(shapely.Polygon(shape.points)) & shapely.box(*shape.clip))
    return (
        shapely.get_coordinates(max(parts, key=lambda part: part.area).exterior)
        if parts
        else shape.points[:0]
    )


def find_swatches(
    shapes: Sequence[Shape], phrases: Sequence[Text], regions: Sequence[Region], frame: Box
) -> list[Key]:
    """Small patches in the tint of a region, each just before a name. An empty one is the paper's."""
    tints = {r.colour for r in regions if not is_backing(polylines.bounds(r.outline), phrases)}
    near = boxes.grown(frame, boxes.diagonal(frame) / 2)
    patches = [s for s in shapes if s.fill in tints and boxes.encloses(near, s.bbox)]
    empty = [s for s in shapes if s.pen and s.fill in (None, WHITE) and s.closed and s.square]
    patches += [s for s in empty if s not in patches and any(_is_set_like(s.bbox, p.bbox) for p in patches)]
    keys = []
    for patch in patches:
        x0, top, x1, bottom = patch.bbox
        after = [
            name
            for name in phrases
            if not name.angle_deg
            and SWATCH_HEIGHTS[0] < (bottom - top) / (height := name.line_height) < SWATCH_HEIGHTS[1]
            and 0.7 * (bottom - top) < x1 - x0 < MAX_SWATCH_LENGTH_HEIGHTS * height
            and 0 < name.bbox[0] - x1 < MAX_NAME_DISTANCE_HEIGHTS * height
            and boxes.span_gap(name.bbox[1::2], (top, bottom)) < 0
        ]
        is_solid = polylines.enclosed_area(patch.points) > 0.7 * boxes.area(patch.bbox)
        if after and is_solid and not is_backing(patch.bbox, phrases):
            keys.append(Key(min(after, key=lambda name: name.bbox[1]), patch.bbox, fill=patch.fill or WHITE))
    return keys


def _is_set_like(box: Box, swatch: Box) -> bool:
    """Of the same size, and in the same row or column."""
    is_alike = max(abs(a - b) for a, b in zip(boxes.size(box), boxes.size(swatch), strict=True)) < 1
    shifts = sorted(abs(a - b) for a, b in zip(box[:2], swatch[:2], strict=True))
    return is_alike and shifts[0] < 1 < shifts[1]
