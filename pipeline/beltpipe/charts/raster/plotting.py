"""From the plots of a sheet to their charts, in the sheet's pixels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
from PIL import ImageColor
from scipy import ndimage

from beltpipe.charts import geometry, placement
from beltpipe.charts.model import Chart, Floats, Hints, Mask, Series, Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.axes import Layout, scaled_text
from beltpipe.charts.raster.colours import SAME_HUE, hue
from beltpipe.charts.raster.curves import Field, find_curves
from beltpipe.charts.raster.grid import GridLine, without_grid
from beltpipe.charts.raster.labels import MAX_LETTER_HEIGHTS, Label, find_labels, words_of
from beltpipe.charts.raster.legend import Entry, find_legend, legend_names
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.sheet import Levels, Sheet, box_of, strongest
from beltpipe.charts.vector.drawing import Drawing, Pen
from beltpipe.charts.vector.naming import name_curves
from beltpipe.charts.vector.plots import Plot
from beltpipe.charts.vector.reader import POINT_SPACING, _lettered, _titles
from beltpipe.charts.vector.strokes import Stroke
from beltpipe.documents.grid import Box

# In heights of the tick labels: how far around a plot its titles and legend are looked for.
SURROUNDINGS_HEIGHTS = 11.0
# A longer jump, as a share of the frame's diagonal, is reported as a gap unless a label fills it.
MAX_BRIDGE = 0.08
MAX_LABEL_BRIDGE = 0.14
MIN_REPORTED_HIDDEN_SHARE = 0.03
# No tick is located better than this, however well the ticks agree.
TICK_ERROR_PIXELS = 0.5
_MARGIN_PIXELS = 4


@dataclass(frozen=True)
class _Lettering:
    phrases: list[Text]
    boxes: list[Box]  # of what could not be read, too
    legend: list[Entry]
    covered: Mask
    height: float


def read_charts(sheet: Sheet, layout: Layout, hints: Hints, texts: Sequence[Text]) -> list[Chart]:
    """One chart for each plot, with no series if it holds no curve."""
    ink = _without_colours(sheet.ink, sheet, hints.ignore_colours)
    grids = [_clear_grid(ink, sheet, layout, plot) for plot in layout.plots]
    lettering = _lift_lettering(ink, sheet, layout, texts)
    for box in hints.ignore:
        ink[sheet.window(box)], lettering.covered[sheet.window(box)] = 0, True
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


def _lift_lettering(ink: Levels, sheet: Sheet, layout: Layout, texts: Sequence[Text]) -> _Lettering:
    """Find the text and the legends, and take them out of the ink."""
    zoom = layout.pixels_per_point
    rulers = [ruler for plot in layout.plots + layout.found for ruler in plot.rulers if ruler.labels]
    ticks = [layout.in_pixels(label.bbox) for ruler in rulers for label in ruler.labels]
    height = float(np.median([r.height for r in rulers])) * zoom if rulers else _likely_height(layout, sheet)
    darkness = strongest(ink)
    mask = marks.inked(darkness, sheet.noise, round(sheet.pixel) + 1)
    wanted = np.zeros_like(mask)
    for plot in layout.plots:
        around = geometry.union([plot.frame, *(ruler.bbox for ruler in plot.sides)])
        wanted[sheet.window(geometry.grown(layout.in_pixels(around), SURROUNDINGS_HEIGHTS * height))] = True
    for box in ticks:
        wanted[sheet.window(box)] = mask[sheet.window(box)] = False
    glyphs = marks.find_glyphs(mask, MAX_LETTER_HEIGHTS * height, 2 * sheet.pixel)
    glyphs = [g for g in glyphs if wanted[int(g.pixels[0, 1]), int(g.pixels[0, 0])]]
    for plot in layout.plots:
        # What stands on the frame is a tick, or a curve that runs along it.
        frame = layout.in_pixels(plot.frame)
        inner, outer = (geometry.grown(frame, way * 3 * sheet.pixel) for way in (-1, 1))
        glyphs = [
            g for g in glyphs if geometry.encloses(inner, g.bbox) or not geometry.encloses(outer, g.bbox)
        ]
    printed = [g for g in glyphs if any(geometry.holds(text.bbox, geometry.centre(g.bbox)) for text in texts)]
    labels = find_labels(ink, [g for g in glyphs if g not in printed], height)
    letters = marks.mask_of(
        [*printed, *(g for label in labels for g in label.inscription.glyphs)],
        mask.shape,
        round(sheet.pixel) + 1,
    )
    letters &= ~mask | marks.mask_of(
        [*printed, *(g for label in labels for g in label.inscription.glyphs)], mask.shape
    )
    ink[letters] = 0
    own = [text for text in texts if not any(geometry.shared_area(text.bbox, box) > 0.5 for box in ticks)]
    phrases = [*own, *(label.text for label in labels if label.text)]
    unread = [
        Text("", label.inscription.bbox, label.inscription.angle_deg) for label in labels if not label.text
    ]
    legend = find_legend(ink, mask & ~letters, phrases + unread, height)
    covered = _covered(labels, mask.shape, height)
    for entry in legend:
        covered[sheet.window(geometry.grown(geometry.union([entry.bbox, entry.name.bbox]), 0.7 * height))] = (
            True
        )
        sample = ink[sheet.window(geometry.grown(entry.bbox, 2))]
        sample[np.linalg.norm(hue(sample) - hue(entry.ink), axis=2) < 3 * SAME_HUE] = 0
    return _Lettering(phrases, [text.bbox for text in phrases + unread], legend, covered, height)


def _likely_height(layout: Layout, sheet: Sheet) -> float:
    """The height of the letters, when no tick labels were read."""
    heights = [
        g.bbox[3] - g.bbox[1] for g in layout.glyphs if g.solidity < 0.8 and g.extents[1] > 3 * sheet.pixel
    ]
    return float(np.quantile(heights, 0.6)) if len(heights) > 3 else 0.015 * sheet.side


def _covered(labels: Sequence[Label], shape: tuple[int, ...], height: float) -> Mask:
    glyphs = [glyph for label in labels for glyph in label.inscription.glyphs]
    return marks.mask_of(glyphs, shape, round(0.6 * height))


def _chart(
    ink: Levels,
    sheet: Sheet,
    layout: Layout,
    plot: Plot,
    grid: Sequence[GridLine],
    lettering: _Lettering,
    hints: Hints,
) -> Chart:
    zoom = layout.pixels_per_point
    phrases = [layout.in_points(phrase) for phrase in lettering.phrases]
    drawing = Drawing([], [word for phrase in phrases for word in words_of(phrase)], phrases)
    lettered = _lettered(plot, drawing, phrases, [other.frame for other in layout.found], 1)
    chart = placement.moved_chart(lettered, placement.zoom_and_shift(zoom, 0, 0))
    curves, leaders = _curves(ink, sheet, layout, chart.bbox, grid, lettering, hints)
    spent = {*_titles(plot, phrases), *(layout.in_points(entry.name) for entry in lettering.legend)}
    names = _names(
        curves,
        leaders,
        chart.bbox,
        [scaled_text(p, zoom) for p in phrases if p not in spent],
        lettering.legend,
    )
    series = tuple(
        _series(curve, name, chart, sheet, lettering.covered)
        for curve, name in zip(curves, names, strict=True)
    )
    x, y, *sides = (
        replace(axis, error=axis.error + TICK_ERROR_PIXELS * sheet.pixel)
        for axis in (chart.x, chart.y, *chart.side_axes)
    )
    warnings = (*chart.warnings, *_remarks(curves, series))
    return replace(chart, kind="raster", x=x, y=y, side_axes=tuple(sides), series=series, warnings=warnings)


def _curves(
    ink: Levels,
    sheet: Sheet,
    layout: Layout,
    frame: Box,
    grid: Sequence[GridLine],
    lettering: _Lettering,
    hints: Hints,
) -> tuple[list[Trace], list[Trace]]:
    box = geometry.grown(frame, _MARGIN_PIXELS * sheet.pixel)
    window = sheet.window(
        geometry.intersection(box, geometry.grown(hints.region, _MARGIN_PIXELS * sheet.pixel))
        if hints.region
        else box
    )
    x0, top = box_of(window)[:2]
    own = ink[window].copy()
    if min(own.shape[:2]) < 4 * _MARGIN_PIXELS:
        return [], []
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
    curves, leaders = (
        [replace(t, points=t.points + np.array([x0, top])) for t in traces] for traces in find_curves(field)
    )
    return curves, leaders


def _names(
    curves: Sequence[Trace],
    leaders: Sequence[Trace],
    frame: Box,
    labels: Sequence[Text],
    legend: Sequence[Entry],
) -> list[str]:
    def strokes(traces: Sequence[Trace]) -> list[Stroke]:
        return [
            Stroke(np.vstack([t.points[:-1:6], t.points[-1:]]), Pen("#000000", t.width), 0) for t in traces
        ]

    names = legend_names(curves, legend)
    unnamed = [k for k, name in enumerate(names) if not name]
    for k, name in zip(
        unnamed,
        name_curves(strokes([curves[k] for k in unnamed]), frame, labels, [], strokes(leaders)),
        strict=True,
    ):
        names[k] = name
    return names


def _series(curve: Trace, name: str, chart: Chart, sheet: Sheet, covered: Mask) -> Series:
    diagonal = geometry.diagonal(chart.bbox)
    jumps = np.flatnonzero(np.diff(geometry.run_lengths(curve.points)) > MAX_BRIDGE * diagonal)
    breaks = [k + 1 for k in jumps if not _is_bridged(curve.points[k : k + 2], diagonal, sheet, covered)]
    parts = [geometry.densified(part, POINT_SPACING * diagonal) for part in np.split(curve.points, breaks)]
    path, gaps = np.vstack(parts), tuple(accumulate(len(part) for part in parts[:-1]))
    pattern = "dashed" if curve.pieces > 5 and curve.seen < 0.88 * (curve.length - curve.hidden) else "solid"
    pen = f"{sheet.colour_name(curve.ink)} {curve.width / sheet.zoom:.1f} px {pattern}"
    stroke = f"{pen}, traced in {curve.pieces} pieces"
    return Series(
        name, placement.values_at(path, chart.x, chart.y), path, max(curve.width, sheet.pixel), stroke, gaps
    )


def _is_bridged(jump: Floats, diagonal: float, sheet: Sheet, covered: Mask) -> bool:
    """Under a label a curve runs straight on. Under a whole legend it could do anything."""
    columns, rows = np.linspace(jump[0], jump[1], 30).astype(int).clip(0, np.array(covered.shape[::-1]) - 1).T
    under_label = covered[rows, columns] & (math.dist(*jump) < MAX_LABEL_BRIDGE * diagonal)
    return bool((under_label | (sheet.darkness[rows, columns] > marks.FAINTEST_INK)).mean() > 0.7)


def _remarks(curves: Sequence[Trace], series: Sequence[Series]) -> Iterator[str]:
    for number, (curve, one) in enumerate(zip(curves, series, strict=True), 1):
        if one.gaps:
            yield f"curve {number} breaks off and starts again, and nothing is known of it in between"
        if (share := curve.hidden / curve.length) > MIN_REPORTED_HIDDEN_SHARE:
            yield f"curve {number} is hidden for {share:.0%} of its length, where its course is inferred"
