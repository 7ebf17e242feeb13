"""From a drawing to its charts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from beltpipe.charts import geometry, placement
from beltpipe.charts.model import Axis, Chart, Hints, Series, Text
from beltpipe.charts.vector import lettering
from beltpipe.charts.vector.curves import Contents, find_curves
from beltpipe.charts.vector.drawing import WHITE, Drawing, Shape
from beltpipe.charts.vector.frames import find_frames
from beltpipe.charts.vector.given import hinted_plots, is_wanted
from beltpipe.charts.vector.legend import find_legend
from beltpipe.charts.vector.markers import MAX_MARKER_PT, MIN_SCATTER_POINTS, split_markers
from beltpipe.charts.vector.naming import name_curves
from beltpipe.charts.vector.plots import Plot, distance_from, find_plots
from beltpipe.charts.vector.pointers import wedge
from beltpipe.charts.vector.rules import find_rules
from beltpipe.charts.vector.scales import Ruler, find_rulers
from beltpipe.charts.vector.strokes import Stroke, find_strokes
from beltpipe.charts.vector.uncertainty import without_bands, without_error_bars
from beltpipe.documents.grid import Box

# A long straight stretch is given as points this share of the frame's diagonal apart.
POINT_SPACING = 0.005
_MAX_BOX_POINTS = 5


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
    rules = find_rules(drawing.shapes)
    rulers = find_rulers(drawing.words, rules)
    found = [_without_end_labels(plot, drawing.shapes) for plot in find_plots(rulers, rules, drawing.words)]
    frames = find_frames(rules, drawing.shapes, drawing.words)
    turns = _quarter_turns(found, hints) if turn_upright else 0
    if turns:
        return _read_turned(drawing, page, hints, turns)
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


def _quarter_turns(plots: Sequence[Plot], hints: Hints) -> int:
    """How far the charts are turned on the page, as their labels show."""
    wanted = [plot for plot in plots if is_wanted(plot.frame, hints)]
    if hints.x or hints.y:
        upright = hints.x.horizontal if hints.x else not (hints.y and hints.y.horizontal)
        if upright:
            return 0
    angles = {round(ruler.labels[0].angle_deg / 90) % 4 for plot in wanted for ruler in (plot.x, plot.y)}
    if len(angles) == 1:
        return angles.pop()
    # One axis has its labels on end. Upright, a chart has its scales on the left and below.
    if wanted:
        largest = max(wanted, key=lambda plot: geometry.area(plot.frame))
        if _turns_by_layout(largest) in angles and not _reads_upright(largest):
            return _turns_by_layout(largest)
    return int(bool(hints.x or hints.y))


def _turns_by_layout(plot: Plot) -> int:
    x, y = geometry.centre(plot.frame)
    below, left = sum(plot.x.band) > 2 * y, sum(plot.y.band) < 2 * x
    return [(True, True), (True, False), (False, False), (False, True)].index((below, left))


def _reads_upright(plot: Plot) -> bool:
    return (plot.x.labels[0].angle_deg, plot.y.labels[0].angle_deg) == (0, 90)


def _read_turned(drawing: Drawing, page: int, hints: Hints, turns: int) -> Reading:
    there, back = placement.quarter_turns(turns), placement.quarter_turns(-turns)
    upright = read_charts(drawing.moved(there, 90 * turns), page, placement.moved_hints(hints, there), False)
    unread = [(geometry.transformed_box(frame, back), reason) for frame, reason in upright.unread]
    empty = [geometry.transformed_box(frame, back) for frame in upright.empty]
    return Reading([placement.moved_chart(chart, back) for chart in upright.charts], unread, empty)


def _why_unread(frame: Box, rulers: Sequence[Ruler]) -> str:
    def has_scale(horizontal: bool) -> bool:
        along = [r for r in rulers if r.horizontal == horizontal and distance_from(frame, r) < 5 * r.height]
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
    titles = {text for plot in plots for text in _titles(plot, phrases)}
    for plot in plots:
        own = _own_contents(plot.frame, [p.frame for p in found], contents)
        curves, leaders = find_curves(plot.frame, replace(own, paper=_paper(plot)))
        if not curves:
            continue
        labels = [phrase for phrase in phrases if phrase not in titles]
        names = name_curves(curves, plot.frame, labels, contents.legend, leaders)
        chart = _lettered(plot, drawing, phrases, [p.frame for p in found], page)
        yield from _by_axis(chart, plot, list(zip(curves, names, strict=True)))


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


def _titles(plot: Plot, phrases: Sequence[Text]) -> list[Text]:
    return [
        text
        for ruler in (plot.x, plot.y)
        if ruler.labels
        for text in lettering.find_title(ruler, plot.frame, phrases)
    ]


def _axis(ruler: Ruler, frame: Box, phrases: Sequence[Text], heading: Text | None = None) -> Axis:
    axis = replace(ruler.fit.axis, stands_at=ruler.line_at)
    if not ruler.labels:
        return axis
    note = lettering.find_multiplier(ruler, frame, phrases)
    if note and not ruler.given and distance_from(frame, ruler) < 5 * ruler.height:
        axis = lettering.multiplied(axis, note)
    title = (
        [heading] if heading else lettering.find_title(ruler, frame, [p for p in phrases if p is not note])
    )
    return replace(axis, title=axis.title or " ".join(text.text for text in title))


def _lettered(
    plot: Plot, drawing: Drawing, phrases: Sequence[Text], frames: Sequence[Box], page: int
) -> Chart:
    """The chart with its axes, titles and caption, and no series yet."""
    x, y = (_axis(ruler, _home(plot, ruler), phrases) for ruler in (plot.x, plot.y))
    apart = [side for side in plot.sides if not side.horizontal and side not in _twins(plot)]
    headings = (
        dict(zip(apart, lettering.find_headings(apart, plot.frame, drawing.words, phrases), strict=True))
        if apart
        else {}
    )
    sides = tuple(_axis(side, plot.frame, phrases, headings.get(side)) for side in plot.sides)
    # Text above the frame may be the y axis's title or the chart's heading, so it serves as both.
    spent = {*(text for text in _titles(plot, phrases) if text.bbox[3] > plot.frame[1]), *headings.values()}
    prose = [phrase for phrase in phrases if phrase not in spent]
    others = [frame for frame in frames if geometry.shared_area(frame, plot.frame) < 0.5]
    above, below = (lettering.caption_lines(plot.frame, prose, others, above) for above in (True, False))
    named = [("x axis", plot.x), ("y axis", plot.y)]
    warnings = [
        f"{name}: it has no labels, so those of the panel beside it were used"
        for name, r in named
        if plot.borrows(r) and not r.given
    ]
    doubts = [f"{name}: {doubt}" for name, ruler in named for doubt in ruler.fit.doubts]
    for side, axis in zip(plot.sides, sides, strict=True):
        warnings += [f"side scale {axis.title!r}: {remark}" for remark in side.fit.warnings + side.fit.doubts]
    warnings += [f"{name}: {warning}" for name, ruler in named for warning in ruler.fit.warnings]
    return Chart(
        page, plot.frame, x, y, (), "vector", sides, "", tuple(warnings), tuple(doubts), above, below
    )


def _home(plot: Plot, ruler: Ruler) -> Box:
    """The frame, stretched to where a borrowed scale is printed."""
    if not plot.borrows(ruler):
        return plot.frame
    low, high = geometry.span(plot.frame, not ruler.horizontal)
    low, high = min(low, ruler.band[1]), max(high, ruler.band[0])
    x0, top, x1, bottom = plot.frame
    return (x0, low, x1, high) if ruler.horizontal else (low, top, high, bottom)


def _twins(plot: Plot) -> list[Ruler]:
    """A second y axis on the frame's other side."""
    height, upright = plot.frame[3] - plot.frame[1], [side for side in plot.sides if not side.horizontal]
    return [
        side
        for side in upright
        if len(upright) == 1
        and distance_from(plot.frame, side) < 2.5 * side.height
        and (side.line_at is None or min(abs(side.line_at - edge) for edge in plot.frame[::2]) < 1)
        and side.reach[1] - side.reach[0] > 0.9 * height
    ]


def _by_axis(chart: Chart, plot: Plot, named: Sequence[tuple[Stroke, str]]) -> Iterator[Chart]:
    """One chart; or two, when colour, name or drawing order gives some curves to a second y axis."""
    for twin in _twins(plot) if plot.y.labels and not plot.y.given else []:
        axis = chart.side_axes[plot.sides.index(twin)]
        if np.allclose(axis.value_at(plot.frame[1::2]), chart.y.value_at(plot.frame[1::2]), rtol=0.01):
            break
        own, other = plot.y.labels[0], twin.labels[0]
        theirs = [pair for pair in named if pair[0].pen.colour == other.colour != own.colour]
        theirs = theirs or [
            p for p in named if len(p[1]) > 2 and p[1] in axis.title and p[1] not in chart.y.title
        ]
        if not theirs and any(own.order < curve.order < other.order for curve, _ in named):
            theirs = [pair for pair in named if pair[0].order > other.order]
        if theirs:
            if len(theirs) < len(named):
                yield _with_series(chart, [pair for pair in named if pair not in theirs])
            sides = tuple(chart.y if side is axis else side for side in chart.side_axes)
            yield _with_series(
                replace(chart, y=axis, side_axes=sides, doubts=chart.doubts + twin.fit.doubts), theirs
            )
            return
        if len(plot.sides) == 1:
            warning = (
                "there is a second y axis, and nothing says which curves use it: all are read on the first"
            )
            chart = replace(chart, warnings=(*chart.warnings, warning))
    yield _with_series(chart, named)


def _with_series(chart: Chart, named: Sequence[tuple[Stroke, str]]) -> Chart:
    series = tuple(_series(chart, curve, name) for curve, name in named)
    broken = tuple(
        f"curve {k} breaks off and starts again, and nothing is known of it in between"
        for k, one in enumerate(series, 1)
        if one.gaps
    )
    return replace(chart, series=series, warnings=chart.warnings + broken)


def _series(chart: Chart, curve: Stroke, name: str) -> Series:
    parts = np.split(curve.points, curve.gaps)
    if not curve.scatter:
        parts = [geometry.densified(part, POINT_SPACING * geometry.diagonal(chart.bbox)) for part in parts]
    path, gaps = np.vstack(parts), tuple(accumulate(len(part) for part in parts[:-1]))
    return Series(
        name, placement.values_at(path, chart.x, chart.y), path, curve.pen.width, curve.describe(), gaps
    )
