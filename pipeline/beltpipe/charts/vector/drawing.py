"""A page's shapes and text, as a drawing that can be zoomed and turned."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from beltpipe.charts import placement
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.vector.centre_lines import find_centre_line
from beltpipe.charts.zones.areas import polygons_of, stand_in_tint, tints_apart
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import Page, Pen

MIN_GRADIENT_PT = 20.0
MIN_CLIPPED_SHARE = 0.01
MIN_SHADES = 12
MAX_SHADE_STEP = 12  # of 255


@dataclass(frozen=True, eq=False)
class FlatShape:
    """A shape of the page, with its curves flattened."""

    points: Floats
    pen: Pen | None
    fill: str | None
    order: int  # the place of its path in the drawing, which the runs of one path share
    clip: Box | None = None
    uncovered: tuple[Floats, ...] | None = None  # what is left of its line, if a part was painted over

    @cached_property
    def bbox(self) -> Box:
        return polylines.bounds(self.points)

    @property
    def colour(self) -> str:
        return self.pen.colour if self.pen else self.fill or ""

    @cached_property
    def clipped_box(self) -> Box:
        return (self.clip and boxes.intersection(self.bbox, boxes.grow(self.clip, 1))) or self.bbox

    @cached_property
    def size(self) -> float:
        return max(boxes.size(self.bbox))

    @cached_property
    def closed(self) -> bool:
        return len(self.points) > 3 and bool(np.abs(self.points[0] - self.points[-1]).max() < 0.01)

    @cached_property
    def square(self) -> bool:
        return polylines.is_square(self.points)

    @cached_property
    def centre_line(self) -> tuple[Floats, float] | None:
        """The line and width of the stroke that it is the outline of, if it is one."""
        return find_centre_line(self.points)

    def visible(self) -> list[Floats]:
        lines = [self.points] if self.uncovered is None else list(self.uncovered)
        clip = self.clip and boxes.grow(self.clip, 0.01)
        return [part for line in lines for part in polylines.clip(line, clip)] if clip else lines


@dataclass(frozen=True)
class Drawing:
    shapes: list[FlatShape]
    words: list[Text]
    # The words again, joined into runs that read as one.
    phrases: list[Text]

    def moved(self, matrix: Floats) -> "Drawing":
        """The drawing under a matrix that zooms it, or turns it by quarter turns."""
        zoom = float(np.hypot(*matrix[0, :2]))
        shapes = [
            replace(
                shape,
                points=polylines.transform(shape.points, matrix),
                pen=shape.pen and scale_pen(shape.pen, zoom),
                clip=shape.clip and polylines.transform_box(shape.clip, matrix),
                uncovered=shape.uncovered and tuple(polylines.transform(p, matrix) for p in shape.uncovered),
            )
            for shape in self.shapes
        ]
        return Drawing(
            shapes, *(placement.transform_texts(texts, matrix) for texts in (self.words, self.phrases))
        )


def flatten_shapes(page: Page) -> list[FlatShape]:
    """Return the page's shapes as polylines. A gradient becomes an area with a stand-in tint."""
    shapes = [
        part
        for s in page.shapes
        for part in _clip_to_window(
            FlatShape(s.points, s.pen, s.fill, s.order, s.clip, tuple(s.uncovered) if s.uncovered else None),
            s.window,
        )
    ]
    shapes = list(_merge_blends(_merge_fill_and_edge(shapes)))
    gradients = [
        FlatShape(picture.window, None, stand_in_tint(k), picture.order, picture.bbox)
        for k, picture in enumerate(page.pictures)
        if picture.window is not None and min(boxes.size(picture.bbox)) > MIN_GRADIENT_PT
    ]
    return sorted(shapes + gradients, key=lambda shape: shape.order) if gradients else shapes


def _merge_fill_and_edge(shapes: Sequence[FlatShape]) -> list[FlatShape]:
    """PostScript and SVG fill a shape and then stroke its edge, which a PDF does in one go."""
    whole: list[FlatShape] = []
    for shape in shapes:
        last = whole[-1] if whole else shape
        is_edge = not last.pen and not shape.fill and shape.closed and last.points.shape == shape.points.shape
        if is_edge and np.abs(last.points - shape.points).max() < 0.02:
            whole[-1] = replace(shape, fill=last.fill)
        else:
            whole.append(shape)
    return whole


def _merge_blends(shapes: Sequence[FlatShape]) -> Iterator[FlatShape]:
    """Merge each gradient that is drawn as many abutting strips, each a shade on from the last."""

    def shades_into(last: FlatShape, shape: FlatShape) -> bool:
        if last.pen or shape.pen or not (last.fill and shape.fill):
            return False
        return (
            tints_apart(last.fill, shape.fill) < MAX_SHADE_STEP and boxes.box_gap(last.bbox, shape.bbox) < 1
        )

    cuts = [k for k in range(1, len(shapes)) if not shades_into(shapes[k - 1], shapes[k])]
    for run in (shapes[start:end] for start, end in pairwise([0, *cuts, len(shapes)])):
        if len({shape.fill for shape in run}) < MIN_SHADES:
            yield from run
            continue
        strips = [shapely.LineString(s.points).convex_hull for s in run]
        for part in polygons_of(shapely.union_all(shapely.buffer(strips, 0.1, quad_segs=1))):
            yield replace(run[len(run) // 2], points=shapely.get_coordinates(part.exterior), uncovered=None)


def _clip_to_window(shape: FlatShape, window: Floats | None) -> list[FlatShape]:
    """What a clipping path leaves of an area. Its line stays whole, until it is held against the ink."""
    if window is None or len(shape.points) < 4:
        return [shape]
    area, opening = (shapely.make_valid(shapely.Polygon(ring)) for ring in (shape.points, window))
    if (area - opening).area < MIN_CLIPPED_SHARE * area.area:
        return [shape]
    rings = (shapely.get_coordinates(part.exterior) for part in polygons_of(area & opening))
    fills = [replace(shape, points=ring, pen=None, uncovered=None) for ring in rings]
    return fills + [replace(shape, fill=None)] * bool(shape.pen)


def scale_pen(pen: Pen, zoom: float) -> Pen:
    return Pen(pen.colour, pen.width * zoom, tuple(length * zoom for length in pen.dashes))
