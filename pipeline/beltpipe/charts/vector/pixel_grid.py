"""Correct the scales of charts made for a screen, whose axes are half a pixel off their data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Floats
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.page import boxes

SLACK_PIXELS = 0.03
TICK_PIXELS = 5
MIN_TICKS = 6


def correct_half_pixel_shift(plot: Plot, shapes: Sequence[FlatShape]) -> Plot:
    """Vega rounds its ticks to whole pixels, then moves them, and not the data, by half a pixel."""
    pixel = _pixel_pt(plot, shapes)
    if not pixel:
        return plot
    x, y = (_shift_ruler(ruler, -pixel / 2) for ruler in (plot.x, plot.y))
    return replace(plot, x=x, y=y, sides=tuple(_shift_ruler(side, -pixel / 2) for side in plot.sides))


def _shift_ruler(ruler: Ruler, shift: float) -> Ruler:
    if ruler.given:
        return ruler
    (start, first), (end, last) = ruler.fit.axis.anchors
    axis = replace(ruler.fit.axis, anchors=((start + shift, first), (end + shift, last)))
    remark = "its ticks are drawn half a pixel off the data, as Vega draws them, and this was allowed for"
    return replace(ruler, fit=replace(ruler.fit, axis=axis, warnings=(*ruler.fit.warnings, remark)))


def _are_whole(pixels: Floats) -> bool:
    return bool(np.abs(pixels - pixels.round()).max() < SLACK_PIXELS)


def _pixel_pt(plot: Plot, shapes: Sequence[FlatShape]) -> float | None:
    """The size of a pixel, if the ticks are one wide and stand in the middles of the backdrop's pixels."""
    ticks = [
        (shape, shape.pen.width)
        for shape in shapes
        if shape.pen
        and len(shape.points) == 2
        and abs(shape.size - TICK_PIXELS * shape.pen.width) < SLACK_PIXELS * shape.pen.width
        and boxes.box_gap(shape.bbox, plot.frame) < 0.1
        and shape.square
    ]
    if len(ticks) < MIN_TICKS:
        return None
    pixel, corner = ticks[0][1], np.array(plot.frame[:2])
    if not _are_whole((np.vstack([tick.points for tick, _ in ticks]) - corner) / pixel):
        return None
    lines = [s for s in shapes if s.pen and not s.square and s.size > 4 * TICK_PIXELS * pixel]
    ends = np.array([line.points[k, 0] for line in lines for k in (0, -1)])
    if (np.abs(ends[:, None] - plot.frame[::2]) < SLACK_PIXELS * pixel).any():
        return None  # the data was moved too
    backdrops = (
        s for s in shapes if s.fill and s.square and boxes.encloses(boxes.grow(s.bbox, pixel), plot.frame)
    )
    return pixel if any(_are_whole((corner - s.bbox[:2]) / pixel - 0.5) for s in backdrops) else None
