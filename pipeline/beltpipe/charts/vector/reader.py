"""From a drawing to its charts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from beltpipe.charts import geometry, placement
from beltpipe.charts.axes import lettering
from beltpipe.charts.axes.frames import find_frames
from beltpipe.charts.axes.given import hinted_plots, is_wanted
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.plots import Plot, distance_from, find_plots
from beltpipe.charts.axes.rules import find_rules
from beltpipe.charts.axes.scales import Ruler, find_rulers
from beltpipe.charts.axes.titled import lettered, titles
from beltpipe.charts.axes.turning import turns_to_upright
from beltpipe.charts.model import Chart, Floats, Hints
from beltpipe.charts.names.curves import name_curves
from beltpipe.charts.series import by_axis
from beltpipe.charts.vector.curves import Contents, find_curves
from beltpipe.charts.vector.drawing import WHITE, Drawing, Shape
from beltpipe.charts.vector.legend import find_legend
from beltpipe.charts.vector.markers import MAX_MARKER_PT, MIN_SCATTER_POINTS, split_markers
from beltpipe.charts.vector.pixel_grid import on_its_data
from beltpipe.charts.vector.pointers import wedge
from beltpipe.charts.vector.strokes import find_strokes
from beltpipe.charts.vector.uncertainty import without_bands, without_error_bars
from beltpipe.page.grid import Box

_MAX_BOX_POINTS = 5
# Sizes in points are chosen for digits about this tall. A much larger drawing is shrunk to match.
USUAL_LABEL_PT = 8.0


@dataclass(frozen=True)
class Reading:
    charts: list[Chart]
    # Frames with curves whose axes could not be read, each with the reason.
    unread: list[tuple[Box, str]]
    # Frames with sound scales and no curve.
    empty: list[Box]


def could_hold_curves(shapes: Sequence[Shape]) -> bool:
    """False for a page of text and tables, which saves reading its text."""
    if any(not shape.square or len(shape.points) > _MAX_BOX_POINTS for shape in shapes):
        return True
    return len(split_markers(shapes)[0]) >= MIN_SCATTER_POINTS


def read_charts(drawing: Drawing, page: int, hints: Hints, turn_upright: bool = True) -> Reading:
    drawing = _without_ignored(drawing, hints)
    heights = [geometry.text_height(word) for word in drawing.words if is_number(word.text)]
    if heights and median(heights) > 1.5 * USUAL_LABEL_PT:
        return _read_moved(
            drawing, page, hints, placement.zoom_and_shift(USUAL_LABEL_PT / median(heights), 0, 0), 0
        )
    rules = find_rules(drawing.shapes)
    rulers = find_rulers(drawing.words, rules)
    found = [_without_end_labels(plot, drawing.shapes) for plot in find_plots(rulers, rules, drawing.words)]
    frames = find_frames(rules, drawing.shapes, drawing.words)
    turns = turns_to_upright(found, hints) if turn_upright else 0
    if turns:
        return _read_moved(drawing, page, hints, placement.quarter_turns(turns), 90 * turns)
    plots = hinted_plots(found, frames, rulers, rules, hints)
    charts = list(_charts(drawing, plots, found, page)) if plots else []
    unread = [
        (frame, _why_unread(frame, rulers))
        for frame in frames
        if is_wanted(frame, hints) and all(geometry.shared_area(frame, plot.frame) < 0.5 for plot in plots)
    ]
    sound = [
        p.frame for p in plots if all(r.ticked and len(r.labels) > 2 and not p.borrows(r) for r in (p.x, p.y))
    ]
    return Reading(charts, unread, [frame for frame in sound if all(c.bbox != frame for c in charts)])


def _without_end_labels(plot: Plot, shapes: Sequence[Shape]) -> Plot:
    """Numbers that each stand at the end of a curve name those curves, even if they lie on a scale."""
    if not plot.sides:
        return plot
    lines = [s for s in shapes if s.pen and not s.square and s.size > 2 * MAX_MARKER_PT]
    ends = np.array([part[k] for line in lines for part in line.visible() for k in (0, -1)]).reshape(-1, 2)

    def names_curves(side: Ruler) -> bool:
        near = [(geometry.distances_to_box(ends, t.bbox) < 1.5 * side.height).any() for t in side.labels]
        return all(near) and len(ends) >= 2 * len(near)

    return replace(plot, sides=tuple(side for side in plot.sides if not names_curves(side)))


def _without_ignored(drawing: Drawing, hints: Hints) -> Drawing:
    def shown(box: Box) -> bool:
        return not any(geometry.encloses(ignored, box) for ignored in hints.ignore)

    colours = {colour.lower() for colour in hints.ignore_colours}
    shapes = [
        s for s in drawing.shapes if (s.pen.colour if s.pen else s.fill) not in colours and shown(s.bbox)
    ]
    words, phrases = (
        [t for t in texts if shown(geometry.centre(t.bbox) * 2)] for texts in (drawing.words, drawing.phrases)
    )
    return Drawing(shapes, words, phrases)


def _read_moved(drawing: Drawing, page: int, hints: Hints, there: Floats, turn_deg: float) -> Reading:
    back = np.linalg.inv(there).astype(float)
    moved = read_charts(
        drawing.moved(there, turn_deg), page, placement.moved_hints(hints, there), not turn_deg
    )
    unread = [(geometry.transformed_box(frame, back), reason) for frame, reason in moved.unread]
    empty = [geometry.transformed_box(frame, back) for frame in moved.empty]
    return Reading([placement.moved_chart(chart, back) for chart in moved.charts], unread, empty)


def _why_unread(frame: Box, rulers: Sequence[Ruler]) -> str:
    def has_scale(horizontal: bool) -> bool:
        along = [r for r in rulers if r.horizontal == horizontal and distance_from(frame, r) < 5 * r.height]
        along = [ruler for ruler in along if not ruler.fit.axis.marks]
        return any(geometry.span_gap(r.labelled, geometry.span(frame, horizontal)) < 0 for r in along)

    missing = [name for name, horizontal in (("x", True), ("y", False)) if not has_scale(horizontal)]
    if not missing:
        return "its two scales do not enclose a plot"
    return f"no tick labels state a linear or log scale for {' or '.join(missing)}"


def _charts(drawing: Drawing, plots: Sequence[Plot], found: Sequence[Plot], page: int) -> Iterator[Chart]:
    phrases = lettering.free_phrases(drawing, [*plots, *found])
    markers, shapes = split_markers(drawing.shapes)
    strokes = without_error_bars(find_strokes(without_bands(shapes)))
    small = [shape for shape in drawing.shapes if shape.size < 1.5 * MAX_MARKER_PT]
    blots = [shape.bbox for shape in small if shape.fill]
    heads = [head for shape in small if (head := wedge(shape)) is not None]
    contents = Contents(strokes, markers, phrases, find_legend(strokes, markers, phrases), blots, heads)
    spent = {text for plot in plots for text in titles(plot, phrases)}
    for plot in (on_its_data(plot, drawing.shapes) for plot in plots):
        own = _own_contents(plot.frame, [p.frame for p in found], contents)
        curves, leaders = find_curves(plot.frame, replace(own, paper=_paper(plot)))
        if not curves:
            continue
        labels = [phrase for phrase in phrases if phrase not in spent]
        names = name_curves(curves, plot.frame, labels, contents.legend, leaders)
        chart = lettered(plot, drawing, phrases, [p.frame for p in found], page)
        yield from by_axis(chart, plot, list(zip(curves, names, strict=True)))


def _own_contents(frame: Box, frames: Sequence[Box], contents: Contents) -> Contents:
    """Without what belongs to the frame's insets, or passes under it because it is an inset itself."""

    def is_inset(small: Box, large: Box) -> bool:
        return geometry.area(small) < 0.5 * geometry.area(large) and geometry.shared_area(small, large) > 0.8

    strokes, markers = contents.strokes, contents.markers
    for other in frames:
        if is_inset(other, frame) or is_inset(frame, other):
            inner = is_inset(frame, other)
            inset = geometry.grown(frame if inner else other, 2)
            strokes = [s for s in strokes if geometry.encloses(inset, s.bbox) == inner]
            outer_styles = {m.style for m in markers if not geometry.holds(inset, m.centre)}
            markers = [m for m in markers if (m.style in outer_styles) != inner]
    return replace(contents, strokes=strokes, markers=markers)


def _paper(plot: Plot) -> str:
    return "#000000" if any(label.colour == WHITE for label in plot.x.labels) else WHITE
