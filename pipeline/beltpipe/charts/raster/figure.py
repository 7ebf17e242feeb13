"""A picture, as a supplier of the flow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from PIL import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.lettering import free_phrases
from beltpipe.charts.axes.plots import Layout, Plot
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.charts.raster import axes
from beltpipe.charts.raster.plotting import find_contents
from beltpipe.charts.raster.sheet import Sheet, prepare
from beltpipe.charts.supplier import Drawn
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.image import as_rgb


def figure_of(
    image: Image.Image,
    words: Sequence[Text] = (),
    phrases: Sequence[Text] = (),
    to_page: Floats | None = None,
) -> "PictureFigure":
    """`words` and `phrases` are a PDF's own text, in the image's pixels. `to_page` places the image."""
    image = as_rgb(image)
    sheet = prepare(image)
    scaffold = axes.find_scaffold(sheet, _on_sheet(words, sheet))
    return PictureFigure(image, np.eye(3) if to_page is None else to_page, words, phrases, sheet, scaffold)


def _on_sheet(texts: Sequence[Text], sheet: Sheet) -> list[Text]:
    """Each keeps its shape, where the box around its turned corners would swell."""

    def moved(box: Box) -> Box:
        middle = polylines.transformed(np.array(boxes.centre(box)), sheet.matrix)
        half = np.subtract(box[2:], box[:2]) * sheet.zoom / 2
        return polylines.bounds(np.array([middle - half, middle + half]))

    return [replace(text, bbox=moved(text.bbox), height=text.height * sheet.zoom) for text in texts]


@dataclass(frozen=True, eq=False)
class PictureFigure:
    image: Image.Image
    image_to_page: Floats
    known_words: Sequence[Text]
    known_phrases: Sequence[Text]
    sheet: Sheet
    scaffold: axes.Scaffold
    was_reread: bool = False
    kind: Literal["raster"] = "raster"
    _contents: dict[Plot, Drawn] = field(default_factory=dict, init=False)

    @cached_property
    def _to_sheet(self) -> Floats:
        return placement.zoom_and_shift(self.scaffold.pixels_per_point, 0, 0)

    @cached_property
    def _to_image(self) -> Floats:
        return self._to_sheet @ np.linalg.inv(self.sheet.matrix)

    @property
    def to_page(self) -> Floats:
        return self._to_image @ self.image_to_page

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
        is_read = any(not plot.y.fit.doubts for plot in layout.found)
        if self.was_reread or is_read or not any(ruler.horizontal for ruler in layout.rulers):
            return None
        old = self.scaffold
        words = axes.with_upright_labels(
            self.sheet, old.glyphs, old.words, layout.rulers, old.pixels_per_point, old.level, old.upright
        )
        return replace(self, scaffold=replace(old, words=words), was_reread=True)

    def turned(self, quarter_turns: int) -> "PictureFigure":
        turn = placement.quarter_turns(quarter_turns)
        x0, top, _, _ = polylines.transformed_box((0, 0, *self.image.size), turn)
        there = turn @ placement.zoom_and_shift(1, -x0, -top)
        words, phrases = (placement.moved_texts(t, there) for t in (self.known_words, self.known_phrases))
        image = self.image.rotate(-90 * quarter_turns, expand=True)
        return figure_of(image, words, phrases, np.linalg.inv(there) @ self.image_to_page)

    def drawn(self, plot: Plot, layout: Layout, hints: Hints) -> Drawn:
        if plot not in self._contents:
            own, plots = self.scaffold, list(layout.plots)
            zoom = own.pixels_per_point
            traced = axes.Layout(
                zoom,
                plots,
                list(layout.found),
                list(layout.unread),
                own.words,
                own.glyphs,
                own.level,
                own.upright,
            )
            words, phrases = (
                [traced.in_points(text) for text in _on_sheet(texts, self.sheet)]
                for texts in (self.known_words, self.known_phrases)
            )
            free = free_phrases(words, phrases, [*plots, *layout.found])
            texts = [axes.scaled_text(text, zoom) for text in free]
            contents = find_contents(self.sheet, traced, placement.moved_hints(hints, self._to_sheet), texts)
            self._contents.update(zip(plots, contents, strict=True))
        return self._contents[plot]

    def pixels(self, box: Box) -> tuple[Image.Image, Floats]:
        wanted = polylines.transformed_box(box, self._to_image)
        x0, top, x1, bottom = (
            round(edge) for edge in boxes.intersection(wanted, (0, 0, *self.image.size)) or wanted
        )
        return self.image.crop((x0, top, x1, bottom)), self._to_image @ placement.zoom_and_shift(1, -x0, -top)
