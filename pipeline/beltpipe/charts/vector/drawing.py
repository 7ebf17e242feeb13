"""A page's shapes and text, as a drawing that can be zoomed and turned."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from beltpipe.charts import placement
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.zones.areas import polygons_of, stand_in_tint
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import Page, Pen

MIN_GRADIENT_PT = 20.0
MIN_CLIPPED_SHARE = 0.01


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
    gradients = [
        FlatShape(picture.window, None, stand_in_tint(k), picture.order, picture.bbox)
        for k, picture in enumerate(page.pictures)
        if picture.window is not None and min(boxes.size(picture.bbox)) > MIN_GRADIENT_PT
    ]
    return sorted(shapes + gradients, key=lambda shape: shape.order) if gradients else shapes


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
