"""Supply a PDF drawing's rules, words, primitives and pixels to the chart reader."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median
from typing import Literal

import numpy as np
from PIL.Image import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.phrases import drop_tick_labels
from beltpipe.charts.axes.plots import Layout, Plot, is_inset
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.check.ink import PIXELS_PER_UNIT
from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.charts.solver.markers import MIN_SCATTER_POINTS
from beltpipe.charts.supplier import Marker, Primitives, Stroke, is_coloured
from beltpipe.charts.vector.drawing import Drawing, FlatShape, scale_pen
from beltpipe.charts.vector.frames import MIN_FRAME_PT, find_frames, stray_curves
from beltpipe.charts.vector.grid_removal import remove_grid
from beltpipe.charts.vector.markers import split_markers
from beltpipe.charts.vector.outlined_text import (
    MIN_INSCRIPTIONS,
    Inscription,
    find_inscriptions,
    read_inscriptions,
)
from beltpipe.charts.vector.rules import find_rules
from beltpipe.charts.vector.strokes import as_arrowhead, find_fills, find_strokes
from beltpipe.charts.vector.uncertainty import drop_bands, drop_error_bar_caps
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.document import Viewer
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, WHITE, Pen

# Sizes in points are chosen for digits about this tall. A much larger drawing is shrunk to match.
USUAL_LABEL_PT = 8.0
LETTERING_MARGIN_PT = 60.0
MAX_LETTER_PT = 20.0
BULLETS = frozenset("•●■▪▬")
_MAX_BOX_POINTS = 5


def could_hold_curves(shapes: Sequence[FlatShape]) -> bool:
    """False for a page of text and tables, which saves reading its text."""
    if any(not shape.square or len(shape.points) > _MAX_BOX_POINTS for shape in shapes):
        return True
    large = [shape for shape in shapes if min(boxes.size(shape.bbox)) > MIN_FRAME_PT]
    if any(s.fill not in (None, WHITE) for s in large) or sum(bool(s.pen) for s in large) > 1:
        return True  # zones may all be rectangles
    return len(split_markers(shapes)[0]) >= MIN_SCATTER_POINTS


def figure_of(drawing: Drawing, view: Viewer, hints: Hints) -> "DrawnFigure":
    colours = {colour.lower() for colour in hints.ignore_colours}
    ignored = tuple(shape for shape in drawing.shapes if shape.colour in colours)
    shapes = [
        shape
        for shape in drawing.shapes
        if shape.colour not in colours and not any(boxes.encloses(box, shape.bbox) for box in hints.ignore)
    ]
    return _normalise_size(DrawnFigure(replace(drawing, shapes=shapes), view, ignored))


def _normalise_size(figure: "DrawnFigure") -> "DrawnFigure":
    heights = [word.line_height for word in figure.on_page.words if is_number(word.text)]
    is_large = heights and median(heights) > 1.5 * USUAL_LABEL_PT
    return replace(figure, zoom=USUAL_LABEL_PT / median(heights) if is_large else 1.0)


@dataclass(frozen=True, eq=False)
class DrawnFigure:
    on_page: Drawing
    view: Viewer
    ignored: tuple[FlatShape, ...] = ()  # for their colour
    zoom: float = 1.0
    quarter_turns: int = 0
    # Once outlined words have been read: the figure before, and those words.
    unlettered: "DrawnFigure | None" = None
    lettered: frozenset[Box] = frozenset()
    kind: Literal["vector"] = "vector"
    grain: float = 0.0

    @cached_property
    def _from_page(self) -> Floats:
        return placement.zoom_and_shift(self.zoom, 0, 0) @ placement.quarter_turns(self.quarter_turns)

    @cached_property
    def to_page(self) -> Floats:
        return np.linalg.inv(self._from_page).astype(float)

    @cached_property
    def drawing(self) -> Drawing:
        if self.zoom == 1 and not self.quarter_turns:
            return self.on_page
        return self.on_page.moved(self._from_page)

    @cached_property
    def rules(self) -> Rules:
        return find_rules(self.drawing.shapes)

    @property
    def words(self) -> Sequence[Text]:
        return self.drawing.words

    @cached_property
    def frames(self) -> Sequence[Box]:
        return find_frames(self.rules, self.drawing.shapes, self.words)

    def turned(self, quarter_turns: int) -> "DrawnFigure":
        return replace(self, quarter_turns=self.quarter_turns + quarter_turns)

    def reread(self, layout: Layout) -> "DrawnFigure | None":
        """With the words that only OCR can read. A chart may then prove larger than it looked."""
        first = self.unlettered or self
        frames = [
            polylines.transform_box(frame, self.to_page)
            for frame in (*(plot.frame for plot in layout.plots), *layout.unread)
        ]
        found = _inscriptions(first.on_page, frames, bool(layout.unread or self.unlettered))
        new = [word.bbox for word in found if word.bbox not in self.lettered]
        if self.unlettered:
            new = [box for box in new if any(boxes.box_gap(box, f) < LETTERING_MARGIN_PT for f in frames)]
        if not new or not ocr.available():
            return None
        drawing = read_inscriptions(first.on_page, found, self.view)
        return _normalise_size(
            replace(self, on_page=drawing, unlettered=first, lettered=frozenset(w.bbox for w in found))
        )

    def primitives(self, plot: Plot, layout: Layout, hints: Hints) -> Primitives:
        frame, shapes = plot.frame, self.drawing.shapes
        texts = drop_tick_labels(self.words, self.drawing.phrases, [*layout.plots, *layout.found])
        strokes, markers = _without_insets(frame, [other.frame for other in layout.found], *self._marks)
        bullets = [word for word in self.words if word.text in BULLETS and is_coloured(word.colour or BLACK)]
        markers = [
            *markers,
            *(Marker(boxes.centre(b.bbox), b.line_height / 2, b.colour, "") for b in bullets),
        ]
        texts = [_without_bullet(text, bullets) for text in texts if text not in bullets]
        paper = BLACK if any(label.colour == WHITE for label in plot.x.labels) else WHITE
        strokes, grid_pens = remove_grid(strokes, frame, paper)
        near = [s for s in shapes if boxes.box_gap(s.bbox, frame) < boxes.diagonal(frame)]
        small = [s for s in near if s.size < MAX_LETTER_PT]
        return Primitives(
            [replace(stroke, look=_describe_pen(stroke, self.zoom)) for stroke in strokes],
            texts,
            find_fills(near),
            markers,
            [head for shape in small if (head := as_arrowhead(shape)) is not None],
            self.left_out,
            [shape.bbox for shape in small if shape.fill and len(shape.points) > 12],  # outlined letters
            tuple(self._idle_colours(hints)),
            grid_pens,
        )

    @cached_property
    def _marks(self) -> tuple[list[Stroke], list[Marker]]:
        markers, shapes = split_markers(self.drawing.shapes)
        return drop_error_bar_caps(find_strokes(drop_bands(shapes))), markers

    @property
    def left_out(self) -> list[Stroke]:
        """The lines in the colours that the hints ignore."""
        pens = ((shape, shape.pen or Pen(shape.fill or "", 0)) for shape in self.ignored)
        return [
            Stroke(polylines.transform(s.points, self._from_page), scale_pen(pen, self.zoom))
            for s, pen in pens
        ]

    def _idle_colours(self, hints: Hints) -> list[str]:
        found = {shape.colour for shape in self.ignored}
        idle = [colour for colour in hints.ignore_colours if colour.lower() not in found]
        return [f"ignoring {colour} changes nothing: nothing is drawn in that colour" for colour in idle]

    def pixels(self, box: Box) -> tuple[Image, Floats]:
        on_page = polylines.transform_box(box, self.to_page)
        seen = self.view(on_page, PIXELS_PER_UNIT * self.zoom)
        return seen.image, self.to_page @ placement.to_pixels(seen)


def _inscriptions(drawing: Drawing, frames: Sequence[Box], wanting: bool) -> list[Inscription]:
    """The words around the charts that only OCR can read, if there are enough to be lettering."""
    strays = stray_curves(drawing.shapes, frames)
    zones = [
        boxes.grow(frame, max(LETTERING_MARGIN_PT, boxes.diagonal(frame) / 2)) for frame in (*frames, *strays)
    ]
    found = find_inscriptions(drawing, zones, stroked=wanting)
    long = [
        word
        for word in found
        if len(word.shapes) != 1 and (word.strip.length > 0.8 * word.strip.height or wanting or strays)
    ]
    is_named = any(len(word.shapes) > 1 and boxes.encloses(f, word.bbox) for word in long for f in frames)
    return found if is_named or len(long) >= MIN_INSCRIPTIONS else []


def _without_bullet(text: Text, bullets: Sequence[Text]) -> Text:
    """A legend may show each colour by a character before the name."""
    bullet = next((b for b in bullets if text.text[0] == b.text and boxes.encloses(text.bbox, b.bbox)), None)
    if not bullet or not text.text[1:].strip():
        return text
    return replace(text, text=text.text[1:].strip(), bbox=(bullet.bbox[2], *text.bbox[1:]), colour=BLACK)


def _without_insets(
    frame: Box, frames: Sequence[Box], strokes: list[Stroke], markers: list[Marker]
) -> tuple[list[Stroke], list[Marker]]:
    """Leave out what belongs to the frame's insets, or passes under it because it is an inset itself."""
    for other in frames:
        if is_inset(other, frame) or is_inset(frame, other):
            inner = is_inset(frame, other)
            inset = boxes.grow(frame if inner else other, 2)
            strokes = [s for s in strokes if boxes.encloses(inset, s.bbox) == inner]
            outer_styles = {m.style for m in markers if not boxes.holds(inset, m.centre)}
            markers = [m for m in markers if (m.style in outer_styles) != inner]
    return strokes, markers


def _describe_pen(curve: Stroke, zoom: float) -> str:
    colour, width, dashes = scale_pen(curve.pen, 1 / zoom)
    pattern = "dashed " + "-".join(f"{length:g}" for length in dashes) if dashes else "solid"
    return f"{colour} {width:g} pt {pattern}"
