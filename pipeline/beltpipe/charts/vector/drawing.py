"""A page as shapes and text, whatever file it came from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.page.grid import Box

# A segment is level or upright when it strays less than this share of its length, plus a rounding error.
SQUARE_SLOPE = 0.003
SQUARE_SLACK_PT = 0.02
WHITE = "#ffffff"


class Pen(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    zoom: float = 1.0  # of the drawing, against the page

    def zoomed(self, zoom: float) -> "Pen":
        return Pen(self.colour, self.width * zoom, tuple(d * zoom for d in self.dashes), self.zoom * zoom)

    def describe(self) -> str:
        _, width, dashes, _ = self.zoomed(1 / self.zoom)
        pattern = "dashed " + "-".join(f"{length:g}" for length in dashes) if dashes else "solid"
        return f"{self.colour} {width:g} pt {pattern}"


@dataclass(frozen=True, eq=False)
class Shape:
    """One unbroken run of a path, with its curves flattened."""

    points: Floats
    pen: Pen | None
    fill: str | None
    order: int  # the place of its path in the drawing, which the runs of one path share
    clip: Box | None = None

    @cached_property
    def bbox(self) -> Box:
        return geometry.bounds(self.points)

    @cached_property
    def size(self) -> float:
        return max(self.bbox[2] - self.bbox[0], self.bbox[3] - self.bbox[1])

    @cached_property
    def closed(self) -> bool:
        return len(self.points) > 3 and bool(np.abs(self.points[0] - self.points[-1]).max() < 0.01)

    @cached_property
    def square(self) -> bool:
        return is_square(self.points)

    def visible(self) -> list[Floats]:
        return geometry.clipped(self.points, geometry.grown(self.clip, 0.01)) if self.clip else [self.points]


@dataclass(frozen=True)
class Picture:
    bbox: Box
    pixels_per_point: float


@dataclass(frozen=True)
class Drawing:
    shapes: list[Shape]
    words: list[Text]
    # The words again, joined into runs that read as one.
    phrases: list[Text]

    def moved(self, matrix: Floats, turn_deg: float) -> "Drawing":
        """The drawing under a matrix that zooms it, or turns it clockwise by `turn_deg`."""
        zoom = float(np.hypot(*matrix[0, :2]))

        def move(text: Text) -> Text:
            bbox = geometry.transformed_box(text.bbox, matrix)
            return replace(
                text, bbox=bbox, angle_deg=(text.angle_deg - turn_deg) % 360, height=text.height * zoom
            )

        shapes = [
            replace(
                shape,
                points=geometry.transformed(shape.points, matrix),
                pen=shape.pen and shape.pen.zoomed(zoom),
                clip=shape.clip and geometry.transformed_box(shape.clip, matrix),
            )
            for shape in self.shapes
        ]
        return Drawing(shapes, [move(word) for word in self.words], [move(text) for text in self.phrases])


def square_steps(points: Floats) -> Mask:
    """Which segments are level or upright."""
    steps = np.abs(points[1:] - points[:-1])
    long, short = steps.max(axis=1), steps.min(axis=1)
    return np.asarray(short <= SQUARE_SLOPE * long + np.minimum(SQUARE_SLACK_PT, 0.02 * long))


def is_square(points: Floats) -> bool:
    return bool(square_steps(points).all())
