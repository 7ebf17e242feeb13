"""The one way from a figure to its charts: axes, then curves or zones, then names, then the check."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.axes.layout import lay_out, why_unread
from beltpipe.charts.axes.plots import Layout, Plot, is_inset
from beltpipe.charts.axes.sides import without_curve_names
from beltpipe.charts.axes.titled import lettered, titles
from beltpipe.charts.check.curves import on_their_ink
from beltpipe.charts.check.ink import MARGIN, Ink
from beltpipe.charts.check.verdict import against_its_ink, idle_boxes, spelled_box, within_its_scales
from beltpipe.charts.model import Chart, Hints
from beltpipe.charts.names.curves import name_curves
from beltpipe.charts.names.labels import find_labels
from beltpipe.charts.names.plates import sorted_out
from beltpipe.charts.names.unused import with_unused_names
from beltpipe.charts.series import by_axis
from beltpipe.charts.supplier import Figure
from beltpipe.charts.zones.find import find_zones
from beltpipe.charts.zones.hatching import with_hatched_regions
from beltpipe.charts.zones.rectangles import without_bars, without_stripes
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.grid import Box


@dataclass(frozen=True)
class Reading:
    charts: list[Chart]
    # Frames that gave no chart, each with the reason and the cure.
    unread: list[tuple[Box, str]]


def read_figure(figure: Figure, hints: Hints) -> Reading:
    """The hints and the result are in positions on the page."""
    figure, layout = lay_out(figure, hints)
    own_hints = placement.moved_hints(hints, np.linalg.inv(figure.to_page).astype(float))
    cure = "Give its calibration."
    if not ocr.available():
        cure = f"Give its calibration, or let OCR read labels that are not text. {ocr.HOW_TO_INSTALL}"
    charts: list[Chart] = []
    unread = [(frame, f"is not calibrated: {why_unread(frame, layout)}. {cure}") for frame in layout.unread]
    inks = _inks(figure, layout.plots)
    for plot, ink in zip(layout.plots, inks, strict=True):
        found = list(_read_plot(figure, plot, layout, own_hints, ink))
        charts += found
        if not found and (
            plot.is_sound
            or any(boxes.shared_area(f, plot.frame) > 0.5 for f in figure.frames)
            or figure.grain
        ):
            unread.append((plot.frame, "has scales, but no curve was found. Bars are not read."))
    remarks = [
        f"ignoring the box {spelled_box(hints.ignore[k])} changes nothing: it holds no curve or text"
        for k in idle_boxes(own_hints, inks, figure)
    ]
    if skew_deg := placement.skew_deg(figure.to_page):
        remarks.append(f"the image is skewed by {skew_deg:.2f}°, and was straightened before it was read")
    return Reading(
        [placement.moved_chart(replace(c, warnings=(*c.warnings, *remarks)), figure.to_page) for c in charts],
        [(polylines.transformed_box(frame, figure.to_page), why) for frame, why in unread],
    )


def _inks(figure: Figure, plots: Sequence[Plot]) -> list[Ink]:
    if not plots:
        return []
    pixels = figure.pixels(boxes.grown(boxes.union(plot.frame for plot in plots), MARGIN))
    return [Ink(pixels, plot.frame, figure.rules, figure.grain) for plot in plots]


def _read_plot(figure: Figure, plot: Plot, layout: Layout, hints: Hints, ink: Ink) -> Iterator[Chart]:
    insets = [other.frame for other in layout.found if is_inset(other.frame, plot.frame)]
    drawn = sorted_out(figure.drawn(plot, layout, hints), plot.frame)
    drawn = replace(drawn, curves=on_their_ink(drawn, ink, is_picture=bool(figure.grain)))
    drawn = with_hatched_regions(without_stripes(without_bars(drawn), plot.frame), plot.frame)
    plot, phrases = without_curve_names(drawn.plot or plot, drawn)
    chart = lettered(plot, figure, drawn.phrases, layout)
    spent = {text for other in layout.plots for text in titles(other, drawn.phrases)}
    labels = find_labels([p for p in phrases if p not in spent], plot.frame, drawn)

    zoning = find_zones(chart, drawn, labels, figure.grain)
    if not zoning.curves and not zoning.zones:
        return
    chart = replace(
        chart,
        doubts=chart.doubts + drawn.doubts + zoning.doubts,
        warnings=chart.warnings + drawn.remarks,
        zones=tuple(zoning.zones),
    )
    drawn = replace(drawn, curves=zoning.curves, leaders=[*drawn.leaders, *zoning.leaders])

    ticks = [boxes.grown(label.bbox, 2) for other in layout.found for r in other.rulers for label in r.labels]
    chart, drawn = against_its_ink(chart, drawn, ink, [*insets, *ticks, *hints.ignore], figure)
    chart, drawn = within_its_scales(chart, drawn, plot, figure)

    names = name_curves(drawn.curves, plot.frame, zoning.labels, drawn.legend, drawn.leaders)
    if not (chart.zones or hints.ignore or hints.ignore_colours):
        shared = len(layout.found) > 1
        names, doubts = with_unused_names(names, drawn, zoning.labels, plot.frame, shared)
        chart = replace(chart, doubts=chart.doubts + doubts)
    yield from by_axis(chart, plot, list(zip(drawn.curves, names, strict=True)))
