"""Convert the layers of a pictured plot to strokes, fills and text runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import cv2
import numpy as np
from PIL import ImageColor

from beltpipe.charts import placement
from beltpipe.charts.doubts import ChartDoubt
from beltpipe.charts.model import Floats, Hints
from beltpipe.charts.raster.colours import SAME_HUE, hue, is_grey
from beltpipe.charts.raster.layers import Layers
from beltpipe.charts.raster.preprocessing import Levels, Scan, dilate, levels_at, max_channel
from beltpipe.charts.raster.tracing.centre_lines import Trace, resample
from beltpipe.charts.raster.tracing.curves import trace_lines
from beltpipe.charts.raster.tracing.live_wire import add_followed_lines
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.charts.supplier import Primitives, Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Pen
from beltpipe.page.polylines import find_true_runs

# A longer jump over bare paper, as a share of the frame's diagonal, is reported as a gap.
MAX_JUMP = 0.08
MIN_REPORTED_HIDDEN_SHARE = 0.03
# A dashed line is blank for this share of its length at least, and has a gap in every so many text heights.
MIN_BLANK_SHARE = 0.08
MAX_DASH_PERIOD_HEIGHTS = 7.0
MIN_RHYTHM_GAPS = 5
# As shares of a curve's weight: a grid line that can hide it, and one whose stub can pass for its end.
MIN_HIDING_WEIGHT = 0.8
MIN_STUB_WEIGHT = 0.5
# In the picture's pixels: a trace that keeps this close to a level or upright line is one.
MAX_WOBBLE_PIXELS = 0.7


def extract_primitives(layers: Layers, index: int, hints: Hints, to_figure: Floats) -> Primitives:
    """Trace one plot. The hints are in the scan's pixels, and the result in the figure's units."""
    plot, traces, remarks = _trace_plot(layers, index, tuple(hints.ignore), hints.ignore_colours)
    traces, unfollowed = add_followed_lines(traces, hints.follow, plot)
    tints = [fill.outline for fill in layers.fills[index] if fill.colour != WHITE]
    return Primitives(
        [_build_stroke(trace, plot, layers.scan, tints, to_figure) for trace in traces],
        placement.transform_texts(layers.phrases, to_figure),
        [replace(fill, outline=polylines.transform(fill.outline, to_figure)) for fill in layers.fills[index]],
        other_boxes=[polylines.transform_box(box, to_figure) for box in layers.unread],
        remarks=(*remarks, *unfollowed),
    )


@lru_cache(maxsize=2)
def _trace_plot(
    layers: Layers, index: int, blanks: tuple[Box, ...], colours: tuple[str, ...]
) -> tuple[PlotPixels, list[Trace], list[str]]:
    """Trace a plot without these boxes and colours. Remark on each colour that is not there."""
    scan, plot = layers.scan, layers.plots[index]
    neighbours = [other.frame for other in layers.plots if not boxes.overlap_share(other.frame, plot.frame)]
    # Outside the frame only legend samples and leaders matter, and they stand beside text.
    wanted, covered = dilate(plot.covered, 6 * plot.text_height), plot.covered.copy()
    wanted[scan.window(boxes.grow(plot.frame, 2 * plot.text_height))] = True
    for box in (*blanks, *neighbours):
        wanted[scan.window(box)] = False
        covered[scan.window(box)] |= box in blanks
    ink = np.asarray(cv2.copyTo(plot.ink, wanted.view(np.uint8)), np.float32)
    absent = [colour for colour in colours if not _remove_colour(colour, ink, scan)]
    plot = replace(plot, ink=ink, covered=covered)
    return plot, trace_lines(plot), [f"ignoring {c} changes nothing: no line has that colour" for c in absent]


def _remove_colour(colour: str, ink: Levels, scan: Scan) -> bool:
    """Clear the ink of one colour, and tell whether there was any."""
    shown = np.array(ImageColor.getrgb(colour)[:3]) / 255
    taken, darkness = shown if scan.inverted else 1 - shown, max_channel(ink)
    # Grey is not black, but the rim of a black line is grey.
    alike = (dilate(darkness, scan.pixel) < taken.max() + 0.2) & (darkness > 0)
    alike[alike] = np.linalg.norm(hue(ink[alike]) - hue(taken), axis=1) < 1.5 * SAME_HUE
    ink[alike] = 0
    return bool((darkness[alike] > taken.max() / 2).sum() > 20 * scan.pixel**2)


def _build_stroke(
    trace: Trace, plot: PlotPixels, scan: Scan, tints: Sequence[Floats], to_figure: Floats
) -> Stroke:
    points, zoom = trace.points, float(to_figure[0, 0])
    jumps = np.flatnonzero(np.diff(polylines.arc_lengths(points)) > MAX_JUMP * plot.diagonal) + 1
    # Each part needs two points.
    gaps = (
        ()
        if trace.is_followed
        else tuple(jumps[(np.diff(jumps, prepend=0) > 1) & (jumps < len(points) - 1)].tolist())
    )
    across = int(np.ptp(points, axis=0).argmin())
    low, middle, high = np.quantile(points[:, across], [0.1, 0.5, 0.9])
    # The skeleton of a dot points any way.
    is_dotted = trace.pieces > 2 and trace.seen < 3 * trace.width * trace.pieces
    is_square = high - low < MAX_WOBBLE_PIXELS * scan.pixel + (0.6 if is_dotted else 0.1) * trace.width
    if is_square and not gaps and np.ptp(points[:, across]) < trace.width + 2 * scan.pixel:
        points = points[[0, -1]]
        points[:, across] = middle
    # The darkest of its pixels show its colour best, but not where another line crosses.
    misses = np.abs(levels_at(plot.ink, trace.points) - 1.1 * trace.ink).sum(axis=1)
    colour = scan.colour_name(
        np.median(levels_at(scan.pixels, trace.points[misses <= np.quantile(misses, 0.3)]), axis=0)
    )
    share = trace.hidden / max(trace.length, 1)
    dashes = _measure_dashes(trace, plot)
    return Stroke(
        polylines.transform(points, to_figure),
        Pen(colour, max(trace.width, scan.pixel) * zoom, tuple(length * zoom for length in dashes)),
        broken=bool(dashes),
        look=f"{colour} {trace.width / scan.pixel:.1f} px {'dashed' if dashes else 'solid'}",
        note="followed by hand"
        if trace.is_followed
        else "traced" + f" in {trace.pieces} pieces" * (trace.pieces > 1),
        gaps=gaps,
        inferred_share=share if share > MIN_REPORTED_HIDDEN_SHARE else 0,
        doubts=tuple(_find_doubts(trace, plot, tints, to_figure)),
        label=trace.label,
    )


def _measure_dashes(trace: Trace, plot: PlotPixels) -> tuple[float, ...]:
    """Return the lengths of dash and gap, of two of each for a chain line, or none for a solid line."""
    points = resample(trace.points, 1)
    along = levels_at(plot.whole, points)
    is_gap = (along < 0.55 * np.quantile(along, 0.8)) & ~levels_at(plot.covered & ~plot.inked, points)
    if trace.length < 8 * plot.text_height:  # a legend's sample lies in the room of its text
        is_gap = along < 0.55 * np.quantile(along, 0.8)
    gaps = [(start, end) for start, end in find_true_runs(is_gap) if start > 0 and end < len(points)]
    least = max(trace.length / (MAX_DASH_PERIOD_HEIGHTS * plot.text_height), 1)
    if len(gaps) < least or sum(end - start for start, end in gaps) < MIN_BLANK_SHARE * len(points):
        return ()
    starts, ends = np.array(gaps).T
    dashes, off = starts[1:] - ends[:-1] if len(gaps) > 1 else starts, float(np.median(ends - starts))
    short, long = (float(np.quantile(dashes, q, method="nearest")) for q in (0.25, 0.75))
    if len(gaps) < MIN_RHYTHM_GAPS:  # a legend's sample of a chain line may have its only dashes at its ends
        long = max(long, float(starts[0]), float(len(points) - ends[-1]))
    return (long, off, short, off) if math.log(long / short) > 0.7 else (float(np.median(dashes)), off)


def _find_doubts(
    trace: Trace, plot: PlotPixels, tints: Sequence[Floats], to_figure: Floats
) -> Iterator[Doubt]:
    def doubt(place: Floats, sentence: str) -> Doubt:
        x, y = polylines.transform(place, to_figure).tolist()
        return Doubt(ChartDoubt.INK, boxes.grow((x, y, x, y), 5), sentence)

    for place in trace.close_calls:
        yield doubt(
            place, "it meets another line of its colour at so small an angle that they may be swapped there"
        )
    weight, inner = trace.width * trace.ink.max(), boxes.grow(plot.frame, -plot.text_height)
    hiding = [
        line.at
        for line in plot.grid
        if line.level
        and line.weight > MIN_HIDING_WEIGHT * weight
        and math.dist(line.hue, trace.hue) < SAME_HUE
    ]
    # A limit or a derating curve starts level, at a round value, and then falls.
    start, is_falling = trace.points[0], trace.points[-1, 1] > trace.points[0, 1] + 3 * plot.text_height
    is_on_line = any(abs(start[1] - at) < trace.width + plot.pixel for at in hiding)
    # Where the line borders a tint, the tint shows how it goes on.
    reach = 2 * (trace.width + plot.pixel)
    is_border = any(
        np.median(polylines.distances_to_line(trace.points[::10], tint)) < reach for tint in tints
    )
    if is_falling and is_on_line and boxes.holds(inner, start) and not (trace.is_followed or is_border):
        yield doubt(start, "it ends on a grid line that is as heavy as itself, and may go on along that")
    # An end that turns onto a grid line for a short way may be a stub of that line.
    lines = np.array(
        [
            line.at
            for line in plot.grid
            if line.level and not (line.is_light or line.on_frame) and line.weight > MIN_STUB_WEIGHT * weight
        ]
    )
    points = resample(trace.points, 1)
    is_on = np.abs(points[:, 1, None] - lines).min(axis=1, initial=np.inf) < trace.width / 3 + plot.pixel / 2
    for way in () if trace.is_followed or not is_grey(trace.ink) else (1, -1):
        along, end = int(np.argmin(is_on[::way])), points[::way][0]
        is_level = abs(points[::way][along // 2, 1] - end[1]) < 0.02 * along + plot.pixel / 2
        if is_level and 2.5 * trace.width < along < MAX_JUMP * plot.diagonal and boxes.holds(inner, end):
            yield doubt(end, "its end runs along a grid line, and may be a part of that")
