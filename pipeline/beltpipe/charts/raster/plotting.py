"""From the plots of a sheet to their charts, in the sheet's pixels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
from PIL import ImageColor
from scipy import ndimage

from beltpipe.charts import geometry, placement
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.titled import lettered, titles
from beltpipe.charts.model import Chart, Floats, Hints, Mask, Series, Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.axes import Layout, scaled_text
from beltpipe.charts.raster.colours import SAME_HUE, hue
from beltpipe.charts.raster.curves import Traced, find_curves
from beltpipe.charts.raster.grid import GridLine, without_grid
from beltpipe.charts.raster.labels import words_of
from beltpipe.charts.raster.lettering import Lettering, lift_lettering
from beltpipe.charts.raster.names import find_names, without_false_scales
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.sheet import Levels, Sheet, box_of, strongest
from beltpipe.charts.raster.sifting import Field
from beltpipe.charts.raster.ticklabels import is_chance
from beltpipe.charts.series import POINT_SPACING
from beltpipe.charts.vector.drawing import Drawing
from beltpipe.page.grid import Box

# A longer jump, as a share of the frame's diagonal, is reported as a gap unless a label fills it.
MAX_BRIDGE = 0.08
MAX_LABEL_BRIDGE = 0.14
MIN_REPORTED_HIDDEN_SHARE = 0.03
MIN_REPORTED_UNTRACED = 0.1  # of the diagonal
# No tick is located better than this, however well the ticks agree.
TICK_ERROR_PIXELS = 0.5
_MARGIN_PIXELS = 4


def read_charts(sheet: Sheet, layout: Layout, hints: Hints, texts: Sequence[Text]) -> list[Chart]:
    """One chart for each plot, with no series if it holds no curve."""
    ink = _without_colours(sheet.ink, sheet, hints.ignore_colours)
    grids = [_clear_grid(ink, sheet, layout, plot) for plot in layout.plots]
    lettering = lift_lettering(ink, sheet, layout, texts)
    for box in hints.ignore:
        window = sheet.window(box)
        ink[window], lettering.ink[window], lettering.covered[window] = 0, 0, True
    phrases = [
        p
        for p in lettering.phrases
        if not any(geometry.holds(box, geometry.centre(p.bbox)) for box in hints.ignore)
    ]
    return [
        _chart(ink, sheet, layout, plot, grid, replace(lettering, phrases=phrases), hints)
        for plot, grid in zip(layout.plots, grids, strict=True)
    ]


def _without_colours(ink: Levels, sheet: Sheet, colours: Sequence[str]) -> Levels:
    ink = ink.copy()
    for colour in colours:
        shown = np.array(ImageColor.getrgb(colour)[:3]) / 255
        taken = shown if sheet.inverted else 1 - shown
        darkness = strongest(ink)
        # Grey is not black, but the rim of a black line is grey.
        alike = ndimage.maximum_filter(darkness, size=2 * round(sheet.pixel) + 1) < taken.max() + 0.2
        alike[alike] = np.linalg.norm(hue(ink[alike]) - hue(taken), axis=1) < 1.5 * SAME_HUE
        ink[alike] = 0
    return ink


def _clear_grid(ink: Levels, sheet: Sheet, layout: Layout, plot: Plot) -> list[GridLine]:
    frame = layout.in_pixels(plot.frame)
    window = sheet.window(geometry.grown(frame, (_MARGIN_PIXELS + 3) * sheet.pixel))
    x0, top = box_of(window)[:2]
    across, down = (
        ruler.fit.axis.position_of(ruler.fit.axis.ticks or [v for _, v in ruler.fit.axis.anchors])
        * layout.pixels_per_point
        - start
        for ruler, start in ((plot.x, x0), (plot.y, top))
    )
    if not ink[window].size:
        return []
    ink[window], grid = without_grid(
        ink[window], _shifted(frame, -x0, -top), (across, down), sheet.noise, sheet.pixel
    )
    return [line.shifted(x0, top) for line in grid]


def _shifted(box: Box, dx: float, dy: float) -> Box:
    return box[0] + dx, box[1] + dy, box[2] + dx, box[3] + dy


def _chart(
    ink: Levels,
    sheet: Sheet,
    layout: Layout,
    plot: Plot,
    grid: Sequence[GridLine],
    lettering: Lettering,
    hints: Hints,
) -> Chart:
    zoom = layout.pixels_per_point
    frame = layout.in_pixels(plot.frame)
    traced = _curves(ink, sheet, layout, frame, grid, lettering, hints)
    curves = traced.curves
    plot, end_labels = without_false_scales(plot, curves, zoom)
    phrases = [layout.in_points(phrase) for phrase in lettering.phrases]
    drawing = Drawing([], [word for phrase in phrases for word in words_of(phrase)], phrases)
    blank = lettered(plot, drawing, phrases, [other.frame for other in layout.found], 1)
    chart = placement.moved_chart(blank, placement.zoom_and_shift(zoom, 0, 0))
    spent = {*titles(plot, phrases), *(layout.in_points(entry.name) for entry in lettering.legend)}
    labels = [scaled_text(phrase, zoom) for phrase in [*phrases, *end_labels] if phrase not in spent]
    names = find_names(curves, traced.leaders, frame, labels, lettering, sheet)
    series = tuple(
        _series(curve, name, chart, sheet, lettering.covered)
        for curve, name in zip(curves, names, strict=True)
    )
    x, y, *sides = (
        replace(axis, error=axis.error + TICK_ERROR_PIXELS * sheet.pixel)
        for axis in (chart.x, chart.y, *chart.side_axes)
    )
    warnings = (*chart.warnings, *_remarks(traced, series))
    doubts = chart.doubts + tuple(
        f"{name} axis: its few labels are neither round nor evenly stepped, so they may be misread"
        for name, ruler in (("x", plot.x), ("y", plot.y))
        if is_chance(ruler)
    )
    chart = replace(chart, warnings=warnings, doubts=doubts)
    return replace(chart, kind="raster", x=x, y=y, side_axes=tuple(sides), series=series)


def _curves(
    ink: Levels,
    sheet: Sheet,
    layout: Layout,
    frame: Box,
    grid: Sequence[GridLine],
    lettering: Lettering,
    hints: Hints,
) -> Traced:
    box = geometry.grown(frame, _MARGIN_PIXELS * sheet.pixel)
    window = sheet.window(
        geometry.intersection(box, geometry.grown(hints.region, _MARGIN_PIXELS * sheet.pixel))
        if hints.region
        else box
    )
    x0, top = box_of(window)[:2]
    own = ink[window].copy()
    if min(own.shape[:2]) < 4 * _MARGIN_PIXELS:
        return Traced([], [])
    for other in layout.found:
        inset = layout.in_pixels(geometry.union([other.frame, *(ruler.bbox for ruler in other.rulers)]))
        if geometry.area(inset) < 0.5 * geometry.area(frame) and geometry.encloses(box, inset):
            own[sheet.window(_shifted(geometry.grown(inset, _MARGIN_PIXELS), -x0, -top))] = 0
    boxes = [_shifted(text, -x0, -top) for text in lettering.boxes]
    field = Field(
        own,
        sheet.darkness[window],
        lettering.covered[window],
        sheet.noise,
        sheet.pixel,
        boxes,
        lettering.height,
        lettering.legend,
        _shifted(frame, -x0, -top),
        [line.shifted(-x0, -top) for line in grid],
    )
    traced = find_curves(field)
    curves, leaders = (
        [replace(t, points=t.points + np.array([x0, top])) for t in traces]
        for traces in (traced.curves, traced.leaders)
    )
    return Traced(curves, leaders, traced.untraced)


def _series(curve: Trace, name: str, chart: Chart, sheet: Sheet, covered: Mask) -> Series:
    diagonal = geometry.diagonal(chart.bbox)
    jumps = np.flatnonzero(np.diff(geometry.run_lengths(curve.points)) > MAX_BRIDGE * diagonal)
    breaks = [k + 1 for k in jumps if not _is_bridged(curve.points[k : k + 2], diagonal, sheet, covered)]
    parts = [geometry.densified(part, POINT_SPACING * diagonal) for part in np.split(curve.points, breaks)]
    path, gaps = np.vstack(parts), tuple(accumulate(len(part) for part in parts[:-1]))
    pattern = "dashed" if curve.pieces > 5 and curve.seen < 0.88 * (curve.length - curve.hidden) else "solid"
    pen = f"{sheet.colour_name(curve.ink)} {curve.width / sheet.zoom:.1f} px {pattern}"
    stroke = f"{pen}, traced in {curve.pieces} pieces"
    points, width = placement.values_at(path, chart.x, chart.y), max(curve.width, sheet.pixel)
    share = curve.hidden / curve.length
    return Series(name, points, path, width, stroke, gaps, share if share > MIN_REPORTED_HIDDEN_SHARE else 0)


def _is_bridged(jump: Floats, diagonal: float, sheet: Sheet, covered: Mask) -> bool:
    """Under a label a curve runs straight on. Under a whole legend it could do anything."""
    columns, rows = np.linspace(jump[0], jump[1], 30).astype(int).clip(0, np.array(covered.shape[::-1]) - 1).T
    under_label = covered[rows, columns] & (math.dist(*jump) < MAX_LABEL_BRIDGE * diagonal)
    return bool((under_label | (sheet.darkness[rows, columns] > marks.FAINTEST_INK)).mean() > 0.7)


def _remarks(traced: Traced, series: Sequence[Series]) -> Iterator[str]:
    if traced.untraced > MIN_REPORTED_UNTRACED:
        yield "some of what is drawn belongs to no curve that was traced, so one may be missing or cut short"
    for number, one in enumerate(series, 1):
        if one.gaps:
            yield f"curve {number} breaks off and starts again, and nothing is known of it in between"
        if share := one.inferred_share:
            yield f"curve {number} is hidden for {share:.0%} of its length, where its course is inferred"
