"""A pictured chart as a `Figure`: its rules, frames, text and primitives.

It keeps what it has worked out, so a changed hint costs little.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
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
from beltpipe.charts.raster.layers import PICTURES_KEPT, PlotArea, separate_layers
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


@dataclass(frozen=True)
class PictureSource:
    """An RGB picture, and what is known of it in positions on its page. Equal ones are read once."""

    image: Image.Image = field(compare=False)
    to_page: Floats = field(compare=False)
    frame: Box  # roughly
    words: tuple[Text, ...]  # a PDF's own
    phrases: tuple[Text, ...]
    pixel: float  # the size of the stored pixels, if the picture was enlarged


def build_figure(source: PictureSource) -> "PictureFigure":
    """Deskew a picture, read its text, and find its rules and frames, unless that was done lately."""
    digest = hashlib.sha256(source.image.tobytes()).digest()
    return _read_picture(source, (source.image.size, digest, source.to_page.tobytes(), ocr.available()))


@lru_cache(maxsize=PICTURES_KEPT)
def _read_picture(source: PictureSource, _fingerprint: object) -> "PictureFigure":
    from_page = np.linalg.inv(source.to_page).astype(float)
    scan = prepare_scan(source.image, source.pixel, polylines.transform_box(source.frame, from_page))
    printed_words, printed = (
        [_move_to_scan(text, scan) for text in placement.transform_texts(texts, from_page)]
        for texts in (source.words, source.phrases)
    )
    height = lettering.estimate_text_height(scan.mask, scan.pixel)
    lines = lettering.read_text(scan.pixels, height)
    words = lettering.texts_of(lines)[0]
    numbers = [word.line_height for word in (*words, *printed_words) if is_number(word.text)]
    height = float(np.median(numbers)) if len(numbers) > 2 else height
    letters = fill_polygons([lettering.strip_of(w).outline(scan.pixel / 2) for w in words], scan.mask.shape)
    rules = find_rules(scan, letters)
    frames = find_frames(rules, scan.side)
    outside = scan.mask & ~fill_polygons([polylines.corners(frame) for frame in frames], scan.mask.shape)
    marks = lettering.read_lines(scan.pixels, lettering.find_lone_marks(outside, lines, height))
    lines = lettering.drop_duplicates([*lines, *(line for line in marks if line.is_sure)])
    zoom = max(height / LABEL_HEIGHT, MIN_PIXELS_A_UNIT * scan.pixel)
    to_figure = placement.zoom_and_shift(1 / zoom, 0, 0)
    to_image = np.linalg.inv(scan.matrix @ to_figure)
    return PictureFigure(
        source,
        scan,
        lettering.PictureText(lines, printed_words, printed, height),
        zoom,
        to_page=to_image / to_image[2, 2] @ source.to_page,
        grain=scan.pixel / zoom,
        rules=rules.scaled(1 / zoom),
        words=placement.transform_texts(printed_words + lettering.texts_of(lines)[0], to_figure),
        frames=[
            polylines.transform_box(f, to_figure)
            for f in frames
            if holds_a_curve(scan, f, scan.mask & ~letters)
        ],
    )


def _move_to_scan(text: Text, scan: Scan) -> Text:
    """Move a text by its centre. The box around its turned corners would swell."""
    middle, beside = polylines.transform(np.add(boxes.centre(text.bbox), [[0, 0], [1, 0]]), scan.matrix)
    zoom = float(np.hypot(*(beside - middle)))
    half = np.multiply(boxes.size(text.bbox), zoom / 2)
    return replace(text, bbox=boxes.bound_points([middle - half, middle + half]), height=text.height * zoom)


@dataclass(frozen=True, eq=False)
class PictureFigure:
    source: PictureSource
    scan: Scan
    text: lettering.PictureText
    zoom: float  # the scan's pixels in a unit of the figure
    to_page: Floats
    grain: float
    rules: Rules
    words: Sequence[Text]
    frames: Sequence[Box]
    was_turned: bool = False
    kind: Literal["raster"] = "raster"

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
        to_page = np.linalg.inv(turn @ placement.zoom_and_shift(1, -x0, -top)) @ source.to_page
        image = source.image.rotate(-90 * quarter_turns, expand=True)
        return build_figure(replace(source, image=image, to_page=to_page))

    def primitives(self, plot: Plot, layout: Layout, hints: Hints) -> Primitives:
        to_scan, to_figure = (placement.zoom_and_shift(zoom, 0, 0) for zoom in (self.zoom, 1 / self.zoom))
        areas = tuple(self._area_of(each, layout, to_scan) for each in layout.plots)
        layers = separate_layers(self.scan, self.text, areas)
        insets = [
            boxes.union([other.frame, *(ruler.bbox for ruler in other.rulers)])
            for other in layout.found
            if is_inset(other.frame, plot.frame)
        ]
        hints = placement.transform_hints(replace(hints, ignore=(*insets, *hints.ignore)), to_scan)
        found = extract_primitives(layers, list(layout.plots).index(plot), hints, to_figure)
        words = placement.transform_texts(layers.words, to_figure)
        return replace(found, texts=drop_tick_labels(words, found.texts, [*layout.plots, *layout.found]))

    def pixels(self, box: Box) -> tuple[Image.Image, Floats]:
        to_scan = placement.zoom_and_shift(self.zoom, 0, 0)
        part = self.scan.window(polylines.transform_box(box, to_scan))
        shown = 255 - self.scan.pixels[part] if self.scan.inverted else self.scan.pixels[part]
        to_part = to_scan @ placement.zoom_and_shift(1, -part[1].start, -part[0].start)
        return Image.fromarray(shown) if shown.size else Image.new("RGB", (1, 1), "white"), to_part

    def _area_of(self, plot: Plot, layout: Layout, to_scan: Floats) -> PlotArea:
        """Go by the labels that were read, if any were: a calibration then changes nothing that is traced."""
        read = next((other for other in layout.found if other.frame == plot.frame), plot)
        axes = read.x.fit.axis, read.y.fit.axis
        ticks = tuple(tuple(self.zoom * axis.position_of(axis.ticks)) for axis in axes)
        return PlotArea(polylines.transform_box(plot.frame, to_scan), ticks)
