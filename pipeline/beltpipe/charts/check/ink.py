"""Render a frame's pixels, and find its lines and edges by morphology."""

from collections.abc import Iterable
from functools import cached_property
from itertools import permutations

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL.Image import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.model import Floats, Mask
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# In the figure's units.
MARGIN = 4.0
MAX_LINE_WIDTH = 5.0
RULE_WIDTH = 1.2
MAX_RULE_GAP = 3.0
MIN_RULE_SHARE = 0.15  # of the frame's side
PIXELS_PER_UNIT = 2.5
MAX_SIDE_PIXELS = 1500
# Of 255. Anything fainter is paper, a tint or the noise of a JPEG.
MIN_INK_LEVELS = 45

Levels = NDArray[np.uint8]


class Ink:
    """Positions are in the figure's units. `slack` is how far ink may lie from where a line was read."""

    def __init__(self, pixels: tuple[Image, Floats], frame: Box, rules: Rules, grain: float) -> None:
        image, to_image = pixels
        self.frame, self._rules, self.box = frame, rules, boxes.grow(frame, MARGIN)
        self.zoom = min(PIXELS_PER_UNIT, MAX_SIDE_PIXELS / max(boxes.size(self.box)))
        self.grain, self._contrasts, self._near_rules = grain, dict[int, Levels](), dict[int, Mask]()
        self.slack = 1.5 * max(grain, 1 / self.zoom)
        self._to_pixels = placement.zoom_and_shift(
            self.zoom, -self.box[0] * self.zoom - 0.5, -self.box[1] * self.zoom - 0.5
        )
        source, matrix = np.asarray(image), np.linalg.inv(self._to_pixels) @ to_image
        if (excess := round(float(np.hypot(*matrix[0, :2])))) > 1:
            source = cv2.blur(source, (excess | 1, excess | 1))
        self.image = cv2.warpPerspective(
            source,
            (matrix @ placement.zoom_and_shift(1, -0.5, -0.5)).T,
            [round(side * self.zoom) for side in boxes.size(self.box)],
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )

    def square(self, width: float, height: float | None = None) -> Levels:
        """A kernel of that size, with a middle pixel."""
        sides = (width if height is None else height, width)
        return np.ones([round(side * self.zoom) | 1 for side in sides], np.uint8)

    def contrast(self, reach: float) -> Levels:
        """How far the colours within that reach differ: an edge counts as much as a line."""
        kernel = self.square(2 * reach)
        if len(kernel) not in self._contrasts:
            self._contrasts[len(kernel)] = _strongest(
                cv2.morphologyEx(self.image, cv2.MORPH_GRADIENT, kernel)
            )
        return self._contrasts[len(kernel)]

    def near_rules(self, width: int) -> Mask:
        """Where the ink of a rule, or what lies outside the frame, may pass for a line of that width."""
        if width not in self._near_rules:
            others = self.ruled | ~self.within([boxes.grow(self.frame, 1)])
            self._near_rules[width] = (
                cv2.dilate(others.view(np.uint8), self.square(width + 2 * self.slack)) > 0
            )
        return self._near_rules[width]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.image.shape[:2])

    @cached_property
    def lines(self) -> Levels:
        """How far narrow marks stand out from the paper or the tint around them."""
        kernel = self.square(MAX_LINE_WIDTH)
        step = 1 if self.grain else 2  # a drawing has no noise, so a quarter of its pixels show its paper
        paper = cv2.medianBlur(self.image[::step, ::step], 2 * (len(kernel) // step) + 1)
        paper = cv2.resize(paper, self.shape[::-1], interpolation=cv2.INTER_NEAREST)
        hat = cv2.MORPH_BLACKHAT if paper[::8, ::8].mean() > 100 else cv2.MORPH_TOPHAT
        narrow = cv2.morphologyEx(self.image, hat, kernel)
        return _strongest(cv2.min(narrow, cv2.absdiff(self.image, paper)))

    @cached_property
    def tint_edges(self) -> Levels:
        """How sharply the colour changes once dark and light lines are taken away."""
        kernel, image, edges = self.square(MAX_LINE_WIDTH), cv2.medianBlur(self.image, 3), []
        # The close lines of a grid merge into a band if the other kind is taken away first.
        for first, second in permutations((cv2.MORPH_CLOSE, cv2.MORPH_OPEN)):
            tints = cv2.morphologyEx(cv2.morphologyEx(image, first, kernel), second, kernel)
            edges.append(_strongest(cv2.morphologyEx(tints, cv2.MORPH_GRADIENT, self.square(self.slack))))
        return np.minimum(edges[0], np.asarray(cv2.dilate(edges[1], self.square(2 * self.slack)), np.uint8))

    @cached_property
    def ruled(self) -> Mask:
        """Where the supplier found level and upright lines."""
        level, upright = self._rules.level, self._rules.upright
        ends = np.vstack(
            [
                np.column_stack([level.start, level.at, level.end, level.at]),
                np.column_stack([upright.at, upright.start, upright.at, upright.end]),
            ]
        )
        near = ends[boxes.find_overlaps(ends, boxes.as_rows([self.box]))[0]]
        return self.along((line.reshape(2, 2), RULE_WIDTH) for line in near)

    @cached_property
    def grid(self) -> Mask:
        """The same, and any long level or upright run of ink, dashed or not."""
        inked, found = (self.lines > MIN_INK_LEVELS / 2).view(np.uint8), self.ruled.copy()
        width, height = boxes.size(self.frame)
        for gap, run in (((MAX_RULE_GAP, 0), (width, 0)), ((0, MAX_RULE_GAP), (0, height))):
            whole = cv2.morphologyEx(inked, cv2.MORPH_CLOSE, self.square(*gap))
            runs = cv2.morphologyEx(whole, cv2.MORPH_OPEN, self.square(*np.multiply(run, MIN_RULE_SHARE)))
            found |= cv2.dilate(runs, self.square(self.slack)) > 0
        return found

    def along(self, lines: Iterable[tuple[Floats, float]]) -> Mask:
        """The pixels that lines of these widths may leave ink on."""
        canvas = np.zeros(self.image.shape[:2], np.uint8)
        for points, width in lines:
            sixteenths = (16 * polylines.transform(points, self._to_pixels)).clip(-1e6, 1e6).round()
            thickness = max(round((width + 2 * self.slack) * self.zoom) - 1, 1)
            cv2.polylines(canvas, [sixteenths.astype(np.int32)], False, (1,), min(thickness, 255), shift=4)
        return canvas > 0

    def inside(self, outline: Floats) -> Mask:
        corners = polylines.transform(outline, self._to_pixels).round().astype(np.int32)
        return np.asarray(cv2.fillPoly(np.zeros(self.image.shape[:2], np.uint8), [corners], (1,)) > 0)

    def within(self, areas: Iterable[Box]) -> Mask:
        canvas = np.zeros(self.image.shape[:2], bool)
        for box in areas:
            x0, top, x1, bottom = (
                max(round(e + 0.5), 0) for e in polylines.transform_box(box, self._to_pixels)
            )
            canvas[top:bottom, x0:x1] = True
        return canvas

    def at(self, levels: cv2.typing.MatLike | Mask, points: Floats) -> Floats:
        """Points beyond the picture take the value at its edge."""
        x, y = polylines.transform(points, self._to_pixels).round().astype(int).T
        return np.asarray(levels[y.clip(0, len(levels) - 1), x.clip(0, levels.shape[1] - 1)], dtype=float)

    def places(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Floats:
        return np.asarray((np.column_stack([columns, rows]) + 0.5) / self.zoom + self.box[:2])


def _strongest(channels: cv2.typing.MatLike) -> Levels:
    red, green, blue = cv2.split(channels)
    return np.asarray(cv2.max(cv2.max(red, green), blue), dtype=np.uint8)
