"""A pictured chart as a `Figure`: its rules, frames, text and primitives.

It keeps what it has worked out, so a changed hint costs little.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from PIL import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.phrases import drop_tick_labels
from beltpipe.charts.axes.plots import Layout, Plot, is_inset
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.charts.raster import text as lettering
from beltpipe.charts.raster.layers import Layers, PlotArea, separate_layers
from beltpipe.charts.raster.preprocessing import Scan, fill_polygons, prepare_scan
from beltpipe.charts.raster.primitives import extract_primitives
from beltpipe.charts.raster.rules import find_frames, find_rules, holds_a_curve
from beltpipe.charts.supplier import Primitives
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.grid import Box

# The figure's units are such that a tick label is this tall, but no finer than two of the picture's pixels.
LABEL_HEIGHT = 5.0
MIN_PIXELS_A_UNIT = 2.0
# A chart lies on its side if this share of its numbers of several digits stand on end.
MIN_TURNED_SHARE = 0.6
PICTURES_KEPT = 6


@dataclass(frozen=True)
class PictureSource:
    """A picture and the PDF text over it, in the picture's pixels. Equal ones are read once."""

    image: Image.Image = field(compare=False)
    image_to_page: Floats = field(compare=False)
    words: tuple[Text, ...]
    phrases: tuple[Text, ...]
    pixel: float
    frame: Box  # roughly
    fingerprint: tuple[object, ...]


def figure_of(
    image: Image.Image,
    words: Sequence[Text],
    phrases: Sequence[Text],
    to_page: Floats,
    pixel: float,
    frame: Box,
) -> "PictureFigure":
    """`to_page` places the RGB image. `pixel` is the size of its stored pixels, if it was enlarged."""
    fingerprint = image.size, hashlib.sha256(image.tobytes()).digest(), to_page.tobytes(), ocr.available()
    return _read_picture(
        PictureSource(image, to_page, tuple(words), tuple(phrases), pixel, frame, fingerprint)
    )


@lru_cache(maxsize=PICTURES_KEPT)
def _read_picture(source: PictureSource) -> "PictureFigure":
    """Deskew the picture, read its text, and find its rules and frames."""
    scan = prepare_scan(source.image, source.pixel, source.frame)
    height = lettering.estimate_text_height(scan.mask, scan.pixel)
    lines = lettering.read_text(scan.pixels, height)
    words = lettering.texts_of(lines)[0]
    numbers = [w.line_height for w in (*words, *_move_to_scan(source.words, scan)) if is_number(w.text)]
    height = float(np.median(numbers)) if len(numbers) > 2 else height
    letters = fill_polygons(
        [lettering.strip_of(word).outline(scan.pixel / 2) for word in words], scan.mask.shape
    )
    rules = find_rules(scan, letters)
    frames = find_frames(rules, scan.side)
    outside = scan.mask & ~fill_polygons([polylines.corners(frame) for frame in frames], scan.mask.shape)
    marks = lettering.read_lines(scan.pixels, lettering.find_lone_marks(outside, lines, height))
    lines += [line for line in marks if line.is_sure]
    frames = [frame for frame in frames if holds_a_curve(scan, frame, scan.mask & ~letters)]
    return PictureFigure(source, scan, lines, height, rules, frames)


def _move_to_scan(texts: Sequence[Text], scan: Scan) -> list[Text]:
    """Each keeps its shape, where the box around its turned corners would swell."""
    moved = []
    for text in texts:
        middle, beside = polylines.transform(np.add(boxes.centre(text.bbox), [[0, 0], [1, 0]]), scan.matrix)
        zoom = float(np.hypot(*(beside - middle)))
        half = np.multiply(boxes.size(text.bbox), zoom / 2)
        box = polylines.bounds(np.array([middle - half, middle + half]))
        moved.append(replace(text, bbox=box, height=text.height * zoom))
    return moved


@dataclass(frozen=True, eq=False)
class PictureFigure:
    source: PictureSource
    scan: Scan
    # These four are in the scan's pixels.
    lines: Sequence[lettering.StripText]
    text_height: float
    scan_rules: Rules
    scan_frames: Sequence[Box]
    was_turned: bool = False
    kind: Literal["raster"] = "raster"
    _layers: dict[object, Layers] = field(default_factory=dict)

    @cached_property
    def _zoom(self) -> float:
        return max(self.text_height / LABEL_HEIGHT, MIN_PIXELS_A_UNIT * self.scan.pixel)

    @cached_property
    def _to_scan(self) -> Floats:
        return placement.zoom_and_shift(self._zoom, 0, 0)

    @cached_property
    def _from_scan(self) -> Floats:
        return placement.zoom_and_shift(1 / self._zoom, 0, 0)

    @cached_property
    def to_page(self) -> Floats:
        matrix = self._to_scan @ np.linalg.inv(self.scan.matrix)
        return np.asarray(matrix / matrix[2, 2] @ self.source.image_to_page, dtype=float)

    @property
    def grain(self) -> float:
        return self.scan.pixel / self._zoom

    @cached_property
    def rules(self) -> Rules:
        return self.scan_rules.scaled(1 / self._zoom)

    @cached_property
    def words(self) -> Sequence[Text]:
        words = _move_to_scan(self.source.words, self.scan) + lettering.texts_of(self.lines)[0]
        return placement.transform_texts(words, self._from_scan)

    @cached_property
    def frames(self) -> Sequence[Box]:
        return [polylines.transform_box(frame, self._from_scan) for frame in self.scan_frames]

    def reread(self, layout: Layout) -> "PictureFigure | None":
        """Turn a chart that lies on its side. OCR reads its lone digits only when they stand upright."""
        turns = [round(w.angle_deg / 90) for w in self.words if len(w.text) > 1 and is_number(w.text)]
        usual = max((1, 3), key=turns.count)
        if self.was_turned or turns.count(1) + turns.count(3) <= MIN_TURNED_SHARE * len(turns):
            return None
        is_sure = any(not (plot.x.fit.doubts or plot.y.fit.doubts) for plot in layout.found)
        return None if is_sure else replace(self.turned(usual), was_turned=True)

    def turned(self, quarter_turns: int) -> "PictureFigure":
        source, turn = self.source, placement.quarter_turns(quarter_turns)
        x0, top, _, _ = polylines.transform_box((0, 0, *source.image.size), turn)
        there = turn @ placement.zoom_and_shift(1, -x0, -top)
        words, phrases = (placement.transform_texts(texts, there) for texts in (source.words, source.phrases))
        image = source.image.rotate(-90 * quarter_turns, expand=True)
        return figure_of(
            image,
            words,
            phrases,
            np.linalg.inv(there) @ source.image_to_page,
            source.pixel,
            polylines.transform_box(source.frame, there),
        )

    def primitives(self, plot: Plot, layout: Layout, hints: Hints) -> Primitives:
        layers, plots = self._separate(layout), [*layout.plots, *layout.found]
        insets = [
            polylines.transform_box(
                boxes.union([other.frame, *(r.bbox for r in other.rulers)]), self._to_scan
            )
            for other in layout.found
            if is_inset(other.frame, plot.frame)
        ]
        hints = placement.transform_hints(hints, self._to_scan)
        found = extract_primitives(layers, list(layout.plots).index(plot), insets, hints, self._from_scan)
        words = placement.transform_texts(layers.words, self._from_scan)
        return replace(found, texts=drop_tick_labels(words, found.texts, plots))

    def pixels(self, box: Box) -> tuple[Image.Image, Floats]:
        part = self.scan.window(polylines.transform_box(box, self._to_scan))
        shown = 255 - self.scan.pixels[part] if self.scan.inverted else self.scan.pixels[part]
        to_part = self._to_scan @ placement.zoom_and_shift(1, -part[1].start, -part[0].start)
        return Image.fromarray(shown) if shown.size else Image.new("RGB", (1, 1), "white"), to_part

    def _separate(self, layout: Layout) -> Layers:
        areas = tuple(self._area_of(plot, layout) for plot in layout.plots)
        if areas not in self._layers:
            printed = [_move_to_scan(texts, self.scan) for texts in (self.source.words, self.source.phrases)]
            self._layers.clear()
            self._layers[areas] = separate_layers(
                self.scan, areas, self.lines, printed[0], printed[1], self.text_height
            )
        return self._layers[areas]

    def _area_of(self, plot: Plot, layout: Layout) -> PlotArea:
        """Go by the labels that were read, if any were: a calibration then changes nothing that is traced."""
        read = next((other for other in layout.found if other.frame == plot.frame), plot)
        across, down = (
            tuple((self._zoom * r.fit.axis.position_of(r.fit.axis.ticks)).tolist()) for r in (read.x, read.y)
        )
        return PlotArea(polylines.transform_box(plot.frame, self._to_scan), (across, down))
