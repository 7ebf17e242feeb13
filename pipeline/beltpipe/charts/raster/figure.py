"""A picture, as a supplier of the flow. It keeps what it has worked out, so a changed hint costs little."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from PIL import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.lettering import free_phrases
from beltpipe.charts.axes.plots import Layout, Plot, is_inset
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.charts.raster.clearing import Clearing, Framed, clear
from beltpipe.charts.raster.contents import contents_of
from beltpipe.charts.raster.scaffold import (
    Scaffold,
    find_scaffold,
    likely_height,
    turns_by_labels,
    with_upright_labels,
)
from beltpipe.charts.raster.sheet import Sheet, prepare
from beltpipe.charts.raster.strips import LETTER_SHARE
from beltpipe.charts.supplier import Drawn, Primitives, Region, Stroke
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.grid import Box
from beltpipe.page.image import as_rgb
from beltpipe.page.model import WHITE, Pen

# In heights of the tick labels: how far around a plot its titles and legend are looked for.
SURROUNDINGS_HEIGHTS = 13.0
LEGEND_HEIGHTS = 24.0  # on its right, and below it
PICTURES_KEPT = 3


@dataclass(frozen=True)
class Source:
    """A picture and the PDF text over it, in the picture's pixels. Equal ones are read once."""

    image: Image.Image = field(compare=False)
    image_to_page: Floats = field(compare=False)
    words: tuple[Text, ...]
    phrases: tuple[Text, ...]
    pixel: float
    fingerprint: tuple[object, ...]


def figure_of(
    image: Image.Image,
    words: Sequence[Text] = (),
    phrases: Sequence[Text] = (),
    to_page: Floats | None = None,
    pixel: float = 1.0,
) -> "PictureFigure":
    """`to_page` places the image. `pixel` is the size of its stored pixels, if it was enlarged."""
    image, to_page = as_rgb(image), np.eye(3) if to_page is None else to_page
    fingerprint = image.size, hashlib.sha256(image.tobytes()).digest(), to_page.tobytes(), ocr.available()
    return _figure_of(Source(image, to_page, tuple(words), tuple(phrases), pixel, fingerprint))


@lru_cache(maxsize=PICTURES_KEPT)
def _figure_of(source: Source) -> "PictureFigure":
    sheet = prepare(source.image, source.pixel)
    return PictureFigure(source, sheet, find_scaffold(sheet, _on_sheet(source.words, sheet)))


def _on_sheet(texts: Sequence[Text], sheet: Sheet) -> list[Text]:
    """Each keeps its shape, where the box around its turned corners would swell."""
    moved = []
    for text in texts:
        middle, beside = polylines.transformed(
            np.add(boxes.centre(text.bbox), [[0, 0], [1, 0]]), sheet.matrix
        )
        zoom = float(np.hypot(*(beside - middle)))
        half = np.multiply(boxes.size(text.bbox), zoom / 2)
        box = polylines.bounds(np.array([middle - half, middle + half]))
        moved.append(replace(text, bbox=box, height=text.height * zoom))
    return moved


@dataclass(frozen=True, eq=False)
class PictureFigure:
    source: Source
    sheet: Sheet
    scaffold: Scaffold
    was_reread: bool = False
    was_turned: bool = False
    kind: Literal["raster"] = "raster"
    _clearings: dict[object, Clearing] = field(default_factory=dict)

    @cached_property
    def _to_sheet(self) -> Floats:
        return placement.zoom_and_shift(self.scaffold.pixels_per_point, 0, 0)

    @cached_property
    def _to_image(self) -> Floats:
        matrix = self._to_sheet @ np.linalg.inv(self.sheet.matrix)
        return np.asarray(matrix / matrix[2, 2], dtype=float)

    @property
    def to_page(self) -> Floats:
        return self._to_image @ self.source.image_to_page

    @property
    def grain(self) -> float:
        return self.sheet.pixel / self.scaffold.pixels_per_point

    @property
    def rules(self) -> Rules:
        return self.scaffold.rules

    @property
    def words(self) -> Sequence[Text]:
        return self.scaffold.words

    @property
    def frames(self) -> Sequence[Box]:
        return self.scaffold.frames

    def reread(self, layout: Layout) -> "PictureFigure | None":
        is_sure = any(not (plot.x.fit.doubts or plot.y.fit.doubts) for plot in layout.found)
        if not (is_sure or self.was_turned) and (turns := turns_by_labels(self.scaffold, self.sheet)):
            return replace(self.turned(turns), was_turned=True)
        is_read = any(not plot.y.fit.doubts for plot in layout.found)
        if self.was_reread or is_read or not any(ruler.horizontal for ruler in layout.rulers):
            return None
        return replace(
            self, scaffold=with_upright_labels(self.scaffold, self.sheet, layout.rulers), was_reread=True
        )

    def turned(self, quarter_turns: int) -> "PictureFigure":
        source, turn = self.source, placement.quarter_turns(quarter_turns)
        x0, top, _, _ = polylines.transformed_box((0, 0, *source.image.size), turn)
        there = turn @ placement.zoom_and_shift(1, -x0, -top)
        words, phrases = (placement.moved_texts(texts, there) for texts in (source.words, source.phrases))
        image = source.image.rotate(-90 * quarter_turns, expand=True)
        return figure_of(image, words, phrases, np.linalg.inv(there) @ source.image_to_page, source.pixel)

    def drawn(self, plot: Plot, layout: Layout, hints: Hints) -> Drawn:
        clearing = self._clearing(layout)
        to_pixels = self._to_part(clearing.sheet)
        insets = [
            polylines.transformed_box(boxes.union([other.frame, *(r.bbox for r in other.rulers)]), to_pixels)
            for other in layout.found
            if is_inset(other.frame, plot.frame)
        ]
        hints = placement.moved_hints(hints, to_pixels)
        index = list(layout.plots).index(plot)
        return contents_of(clearing, index, insets, hints, np.linalg.inv(to_pixels).astype(float))

    def primitives(self, plot: Plot, layout: Layout, hints: Hints) -> Primitives:
        drawn, clearing = self.drawn(plot, layout, hints), self._clearing(layout)
        to_figure = np.linalg.inv(self._to_part(clearing.sheet)).astype(float)
        strokes = [*drawn.curves, *drawn.leaders, *drawn.borders]
        for entry in clearing.legend:
            x0, top, x1, bottom = polylines.transformed_box(entry.bbox, to_figure)
            _, on, off = (entry.rhythm * to_figure[0, 0]).tolist()
            dashes = (on, off) if on < 0.9 * (x1 - x0) else ()
            pen = Pen(clearing.sheet.colour_name(255 * (1 - entry.ink)), self.grain, dashes)
            strokes.append(
                Stroke(np.array([[x, (top + bottom) / 2] for x in (x0, x1)]), pen, broken=bool(dashes))
            )
        fills = [Region(polylines.corners(key.sample), key.fill) for key in drawn.legend if key.fill]
        fills += [Region(polylines.corners(box), WHITE) for box in drawn.plates]
        return Primitives(
            strokes,
            drawn.phrases,
            [*drawn.regions, *fills],
            other_boxes=drawn.other_boxes,
            remarks=drawn.remarks,
        )

    def pixels(self, box: Box) -> tuple[Image.Image, Floats]:
        part = self.sheet.window(polylines.transformed_box(box, self._to_sheet))
        shown = 255 - self.sheet.pixels[part] if self.sheet.inverted else self.sheet.pixels[part]
        to_part = self._to_sheet @ placement.zoom_and_shift(1, -part[1].start, -part[0].start)
        return Image.fromarray(shown) if shown.size else Image.new("RGB", (1, 1), "white"), to_part

    def _to_part(self, part: Sheet) -> Floats:
        return self._to_sheet @ placement.zoom_and_shift(1, -part.corner[0], -part.corner[1])

    def _clearing(self, layout: Layout) -> Clearing:
        plots = tuple(_framed(plot, layout) for plot in layout.plots)
        rulers = [ruler for plot in (*layout.plots, *layout.found) for ruler in plot.rulers if ruler.labels]
        ticks = frozenset(label.bbox for ruler in rulers for label in ruler.labels)
        if known := self._clearings.get((plots, ticks)):
            return known
        zoom = self.scaffold.pixels_per_point
        heights = [r.height * zoom * (1 if r.labels[0].ocr else LETTER_SHARE) for r in rulers]
        height = float(np.median(heights)) if heights else likely_height(self.scaffold)
        x0, top, x1, bottom = polylines.transformed_box(
            boxes.union(box for p in layout.plots for box in (p.frame, *(side.bbox for side in p.sides))),
            self._to_sheet,
        )
        near, far = SURROUNDINGS_HEIGHTS * height, LEGEND_HEIGHTS * height
        part = self.sheet.part((x0 - near, top - near, x1 + far, bottom + far))
        to_part, to_points = self._to_part(part), placement.zoom_and_shift(1 / zoom, 0, 0)
        words, phrases = (
            placement.moved_texts(_on_sheet(texts, self.sheet), to_points)
            for texts in (self.source.words, self.source.phrases)
        )
        clearing = clear(
            part,
            [plot.moved(to_part) for plot in plots],
            placement.moved_texts(free_phrases(words, phrases, [*layout.plots, *layout.found]), to_part),
            [polylines.transformed_box(t.bbox, to_part) for ruler in rulers for t in ruler.labels if t.ocr],
            height,
        )
        self._clearings.clear()
        self._clearings[plots, ticks] = clearing
        return clearing


def _framed(plot: Plot, layout: Layout) -> Framed:
    """By the labels that were read, if any were: a calibration then changes nothing that is traced."""
    read = next((other for other in layout.found if other.frame == plot.frame), plot)
    across, down = (tuple(r.fit.axis.position_of(r.fit.axis.ticks).tolist()) for r in (read.x, read.y))
    return Framed(plot.frame, (across, down))
