"""What the plots of a sheet hold."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PIL import ImageColor
from scipy import ndimage

from beltpipe.charts import placement
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.model import Floats, Hints, Mask, Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.axes import Layout
from beltpipe.charts.raster.colours import SAME_HUE, hue
from beltpipe.charts.raster.curves import Traced, find_curves
from beltpipe.charts.raster.grid import GridLine, without_grid
from beltpipe.charts.raster.legend import legend_names
from beltpipe.charts.raster.lettering import Lettering, lift_lettering
from beltpipe.charts.raster.names import freed_labels
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.sheet import Levels, Sheet, box_of, strongest
from beltpipe.charts.raster.sifting import Field
from beltpipe.charts.supplier import Drawn, Key, Stroke
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import Pen

# A longer jump, as a share of the frame's diagonal, is reported as a gap unless a label fills it.
MAX_BRIDGE = 0.08
MAX_LABEL_BRIDGE = 0.14
MIN_REPORTED_HIDDEN_SHARE = 0.03
_MARGIN_PIXELS = 4


def find_contents(sheet: Sheet, layout: Layout, hints: Hints, texts: Sequence[Text]) -> list[Drawn]:
    """What each plot holds, in points. The hints and texts are in the sheet's pixels."""
    ink = _without_colours(sheet.ink, sheet, hints.ignore_colours)
    grids = [_clear_grid(ink, sheet, layout, plot) for plot in layout.plots]
    lettering = lift_lettering(ink, sheet, layout, texts)
    for box in hints.ignore:
        window = sheet.window(box)
        ink[window], lettering.ink[window], lettering.covered[window] = 0, 0, True
    phrases = [
        p
        for p in lettering.phrases
        if not any(boxes.holds(box, boxes.centre(p.bbox)) for box in hints.ignore)
    ]
    return [
        _drawn(ink, sheet, layout, plot, grid, replace(lettering, phrases=phrases), hints)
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
    window = sheet.window(boxes.grown(frame, (_MARGIN_PIXELS + 3) * sheet.pixel))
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


def _drawn(
    ink: Levels,
    sheet: Sheet,
    layout: Layout,
    plot: Plot,
    grid: Sequence[GridLine],
    lettering: Lettering,
    hints: Hints,
) -> Drawn:
    zoom, frame = layout.pixels_per_point, layout.in_pixels(plot.frame)
    traced = _curves(ink, sheet, layout, frame, grid, lettering, hints)
    phrases = lettering.phrases
    if traced.curves and not lettering.legend and ocr.available():
        freed = freed_labels([*traced.curves, *traced.leaders], frame, phrases, lettering, sheet)
        phrases = freed + [a for a in phrases if all(boxes.shared_area(a.bbox, b.bbox) < 0.5 for b in freed)]
    curves, leaders = (
        [_stroke(trace, frame, sheet, lettering.covered, zoom) for trace in traces]
        for traces in (traced.curves, traced.leaders)
    )
    names = legend_names(traced.curves, lettering.legend, sheet.darkness)
    legend = [
        Key(
            layout.in_points(entry.name),
            polylines.transformed_box(entry.bbox, placement.zoom_and_shift(1 / zoom, 0, 0)),
            tuple(0.0 if name and name == entry.name.text else np.inf for name in names),
        )
        for entry in lettering.legend
    ]
    return Drawn(curves, [layout.in_points(phrase) for phrase in phrases], legend, leaders)


def _curves(
    ink: Levels,
    sheet: Sheet,
    layout: Layout,
    frame: Box,
    grid: Sequence[GridLine],
    lettering: Lettering,
    hints: Hints,
) -> Traced:
    box = boxes.grown(frame, _MARGIN_PIXELS * sheet.pixel)
    window = sheet.window(
        boxes.intersection(box, boxes.grown(hints.region, _MARGIN_PIXELS * sheet.pixel)) or box
        if hints.region
        else box
    )
    x0, top = box_of(window)[:2]
    own = ink[window].copy()
    if min(own.shape[:2]) < 4 * _MARGIN_PIXELS:
        return Traced([], [])
    for other in layout.found:
        inset = layout.in_pixels(boxes.union([other.frame, *(ruler.bbox for ruler in other.rulers)]))
        if boxes.area(inset) < 0.5 * boxes.area(frame) and boxes.encloses(box, inset):
            own[sheet.window(_shifted(boxes.grown(inset, _MARGIN_PIXELS), -x0, -top))] = 0
    spots = [_shifted(text, -x0, -top) for text in lettering.boxes]
    field = Field(
        own,
        sheet.darkness[window],
        lettering.covered[window],
        sheet.noise,
        sheet.pixel,
        spots,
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


def _stroke(curve: Trace, frame: Box, sheet: Sheet, covered: Mask, zoom: float) -> Stroke:
    diagonal = boxes.diagonal(frame)
    jumps = np.flatnonzero(np.diff(polylines.run_lengths(curve.points)) > MAX_BRIDGE * diagonal).tolist()
    gaps = tuple(k + 1 for k in jumps if not _is_bridged(curve.points[k : k + 2], diagonal, sheet, covered))
    dashed = curve.pieces > 5 and curve.seen < 0.88 * (curve.length - curve.hidden)
    colour, share = sheet.colour_name(curve.ink), curve.hidden / curve.length
    return Stroke(
        curve.points / zoom,
        Pen(colour, max(curve.width, sheet.pixel) / zoom),
        broken=dashed,
        look=f"{colour} {curve.width / sheet.zoom:.1f} px {'dashed' if dashed else 'solid'}",
        note=f"traced in {curve.pieces} pieces",
        gaps=gaps,
        inferred_share=share if share > MIN_REPORTED_HIDDEN_SHARE else 0,
    )


def _is_bridged(jump: Floats, diagonal: float, sheet: Sheet, covered: Mask) -> bool:
    """Under a label a curve runs straight on. Under a whole legend it could do anything."""
    columns, rows = np.linspace(jump[0], jump[1], 30).astype(int).clip(0, np.array(covered.shape[::-1]) - 1).T
    under_label = covered[rows, columns] & (math.dist(*jump) < MAX_LABEL_BRIDGE * diagonal)
    return bool((under_label | (sheet.darkness[rows, columns] > marks.FAINTEST_INK)).mean() > 0.7)
