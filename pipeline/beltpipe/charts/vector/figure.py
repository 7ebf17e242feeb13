"""A PDF's drawing, as a supplier of the flow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median
from typing import Literal

import numpy as np
from PIL.Image import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.lettering import free_phrases
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.plots import Layout, Plot, is_inset
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.check.ink import PIXELS_PER_UNIT
from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.charts.supplier import Drawn, Key, Stroke
from beltpipe.charts.vector.curves import Contents, find_curves
from beltpipe.charts.vector.drawing import Drawing, Shape, zoomed
from beltpipe.charts.vector.frames import MIN_FRAME_PT, find_frames, stray_curves
from beltpipe.charts.vector.legend import find_legend
from beltpipe.charts.vector.markers import MAX_MARKER_PT, MIN_SCATTER_POINTS, split_markers
from beltpipe.charts.vector.ocr_text import with_inscriptions
from beltpipe.charts.vector.outlined_text import MIN_INSCRIPTIONS, Inscription, find_inscriptions
from beltpipe.charts.vector.pixel_grid import on_its_data
from beltpipe.charts.vector.pointers import wedge
from beltpipe.charts.vector.rules import find_rules
from beltpipe.charts.vector.strokes import find_strokes
from beltpipe.charts.vector.tints import find_plates, find_regions, find_swatches
from beltpipe.charts.vector.uncertainty import without_bands, without_error_bars
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.document import Viewer
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Pen

# Sizes in points are chosen for digits about this tall. A much larger drawing is shrunk to match.
USUAL_LABEL_PT = 8.0
LETTERING_MARGIN_PT = 60.0
MAX_LETTER_PT = 20.0
_MAX_BOX_POINTS = 5


def could_hold_curves(shapes: Sequence[Shape]) -> bool:
    """False for a page of text and tables, which saves reading its text."""
    if any(not shape.square or len(shape.points) > _MAX_BOX_POINTS for shape in shapes):
        return True
    large = [shape for shape in shapes if min(boxes.size(shape.bbox)) > MIN_FRAME_PT]
    if any(s.fill not in (None, WHITE) for s in large) or sum(bool(s.pen) for s in large) > 1:
        return True  # zones may all be rectangles
    return len(split_markers(shapes)[0]) >= MIN_SCATTER_POINTS


def figure_of(drawing: Drawing, view: Viewer, hints: Hints) -> "DrawnFigure":
    colours = {colour.lower() for colour in hints.ignore_colours}
    ignored = tuple(shape for shape in drawing.shapes if _colour(shape) in colours)
    shapes = [
        shape
        for shape in drawing.shapes
        if _colour(shape) not in colours and not any(boxes.encloses(box, shape.bbox) for box in hints.ignore)
    ]
    return _shrunk(DrawnFigure(replace(drawing, shapes=shapes), view, ignored))


def _colour(shape: Shape) -> str | None:
    return shape.pen.colour if shape.pen else shape.fill


def _shrunk(figure: "DrawnFigure") -> "DrawnFigure":
    heights = [word.line_height for word in figure.on_page.words if is_number(word.text)]
    is_large = heights and median(heights) > 1.5 * USUAL_LABEL_PT
    return replace(figure, zoom=USUAL_LABEL_PT / median(heights) if is_large else 1.0)


@dataclass(frozen=True, eq=False)
class DrawnFigure:
    on_page: Drawing
    view: Viewer
    ignored: tuple[Shape, ...] = ()  # for their colour
    zoom: float = 1.0
    quarter_turns: int = 0
    # Once outlined words have been read: the figure before, and those words.
    unlettered: "DrawnFigure | None" = None
    lettered: frozenset[Box] = frozenset()
    kind: Literal["vector"] = "vector"
    grain: float = 0.0
    _contents: dict[int, Contents] = field(default_factory=dict, init=False)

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
            polylines.transformed_box(frame, self.to_page)
            for frame in (*(plot.frame for plot in layout.plots), *layout.unread)
        ]
        found = _inscriptions(first.on_page, frames, bool(layout.unread or self.unlettered))
        new = [word.bbox for word in found if word.bbox not in self.lettered]
        if self.unlettered:
            new = [box for box in new if any(boxes.box_gap(box, f) < LETTERING_MARGIN_PT for f in frames)]
        if not new or not ocr.available():
            return None
        drawing = with_inscriptions(first.on_page, found, self.view)
        return _shrunk(
            replace(self, on_page=drawing, unlettered=first, lettered=frozenset(w.bbox for w in found))
        )

    def drawn(self, plot: Plot, layout: Layout, hints: Hints) -> Drawn:
        if id(layout) not in self._contents:
            self._contents[id(layout)] = _contents(self.drawing, layout, hints)
        contents = self._contents[id(layout)]
        own = _own_contents(plot.frame, [other.frame for other in layout.found], contents)
        drawn = find_curves(plot.frame, replace(own, paper=_paper(plot)), hints)
        legend = [Key(e.name, e.bbox, tuple(map(e.mismatch, drawn.curves))) for e in contents.legend]
        regions = find_regions(self.drawing.shapes, plot.frame)
        legend += find_swatches(self.drawing.shapes, contents.phrases, regions, plot.frame)
        markers = [boxes.grown(marker.centre * 2, marker.size / 2) for marker in contents.markers]
        letters = [
            s.bbox for s in self.drawing.shapes if s.fill and s.size < MAX_LETTER_PT and len(s.points) > 12
        ]
        return replace(
            drawn,
            curves=[replace(curve, look=_look(curve, self.zoom)) for curve in drawn.curves],
            legend=legend,
            regions=regions,
            other_lines=[*drawn.other_lines, *self.left_out],
            other_boxes=[*markers, *letters],
            plates=find_plates(self.drawing.shapes, contents.phrases, plot.frame),
            remarks=(*drawn.remarks, *self._idle_colours(hints)),
            plot=on_its_data(plot, self.drawing.shapes),
        )

    @property
    def left_out(self) -> list[Stroke]:
        """The lines in the colours that the hints ignore."""
        pens = ((shape, shape.pen or Pen(shape.fill or "", 0)) for shape in self.ignored)
        return [
            Stroke(polylines.transformed(s.points, self._from_page), zoomed(pen, self.zoom))
            for s, pen in pens
        ]

    def _idle_colours(self, hints: Hints) -> list[str]:
        found = set(map(_colour, self.ignored))
        idle = [colour for colour in hints.ignore_colours if colour.lower() not in found]
        return [f"ignoring {colour} changes nothing: nothing is drawn in that colour" for colour in idle]

    def pixels(self, box: Box) -> tuple[Image, Floats]:
        on_page = polylines.transformed_box(box, self.to_page)
        seen = self.view(on_page, PIXELS_PER_UNIT * self.zoom)
        return seen.image, self.to_page @ placement.to_pixels(seen)


def _inscriptions(drawing: Drawing, frames: Sequence[Box], wanting: bool) -> list[Inscription]:
    """The words around the charts that only OCR can read, if there are enough to be lettering."""
    strays = stray_curves(drawing.shapes, frames)
    zones = [
        boxes.grown(frame, max(LETTERING_MARGIN_PT, boxes.diagonal(frame) / 2))
        for frame in (*frames, *strays)
    ]
    found = find_inscriptions(drawing, zones, stroked=wanting)
    long = [word for word in found if len(word.shapes) != 1 and (len(word.letters) != 1 or wanting or strays)]
    return found if len(long) >= MIN_INSCRIPTIONS else []


def _contents(drawing: Drawing, layout: Layout, hints: Hints) -> Contents:
    phrases = [
        phrase
        for phrase in free_phrases(drawing.words, drawing.phrases, [*layout.plots, *layout.found])
        if not any(boxes.holds(box, boxes.centre(phrase.bbox)) for box in hints.ignore)
    ]
    markers, shapes = split_markers(drawing.shapes)
    strokes = without_error_bars(find_strokes(without_bands(shapes)))
    small = [shape for shape in drawing.shapes if shape.size < 1.5 * MAX_MARKER_PT]
    blots = [shape.bbox for shape in small if shape.fill]
    heads = [head for shape in small if (head := wedge(shape)) is not None]
    return Contents(strokes, markers, phrases, find_legend(strokes, markers, phrases), blots, heads)


def _own_contents(frame: Box, frames: Sequence[Box], contents: Contents) -> Contents:
    """Without what belongs to the frame's insets, or passes under it because it is an inset itself."""
    strokes, markers = contents.strokes, contents.markers
    for other in frames:
        if is_inset(other, frame) or is_inset(frame, other):
            inner = is_inset(frame, other)
            inset = boxes.grown(frame if inner else other, 2)
            strokes = [s for s in strokes if boxes.encloses(inset, s.bbox) == inner]
            outer_styles = {m.style for m in markers if not boxes.holds(inset, m.centre)}
            markers = [m for m in markers if (m.style in outer_styles) != inner]
    return replace(contents, strokes=strokes, markers=markers)


def _paper(plot: Plot) -> str:
    return "#000000" if any(label.colour == WHITE for label in plot.x.labels) else WHITE


def _look(curve: Stroke, zoom: float) -> str:
    colour, width, dashes = zoomed(curve.pen, 1 / zoom)
    pattern = "dashed " + "-".join(f"{length:g}" for length in dashes) if dashes else "solid"
    return f"{colour} markers" if curve.scatter else f"{colour} {width:g} pt {pattern}"
