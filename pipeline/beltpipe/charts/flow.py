"""The one way from a figure to its charts: axes, then curves or zones, then names, then the check."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.axes.layout import lay_out, why_unread
from beltpipe.charts.axes.plots import Layout, Plot
from beltpipe.charts.axes.sides import without_curve_names
from beltpipe.charts.axes.titled import lettered, titles
from beltpipe.charts.model import Chart, Hints
from beltpipe.charts.names.curves import name_curves
from beltpipe.charts.names.labels import find_labels, is_backing
from beltpipe.charts.names.legend import with_misfits, with_whole_names
from beltpipe.charts.series import by_axis
from beltpipe.charts.supplier import Drawn, Figure
from beltpipe.charts.zones.find import find_zones
from beltpipe.page import ocr, polylines
from beltpipe.page.grid import Box


@dataclass(frozen=True)
class Reading:
    charts: list[Chart]
    # Frames that gave no chart, each with the reason and the cure.
    unread: list[tuple[Box, str]]

    @property
    def problems(self) -> list[str]:
        return [f"the chart at {[round(edge) for edge in frame]} {why}" for frame, why in self.unread]


def read_figure(figure: Figure, hints: Hints) -> Reading:
    """The hints and the result are in positions on the page."""
    figure, layout = lay_out(figure, hints)
    own_hints = placement.moved_hints(hints, np.linalg.inv(figure.to_page).astype(float))
    cure = "Give its calibration."
    if not ocr.available():
        cure = f"Give its calibration, or let OCR read labels that are not text. {ocr.HOW_TO_INSTALL}"
    charts: list[Chart] = []
    unread = [(frame, f"is not calibrated: {why_unread(frame, layout)}. {cure}") for frame in layout.unread]
    for plot in layout.plots:
        found = list(_read_plot(figure, plot, layout, own_hints))
        charts += found
        if not found and (plot.is_sound or figure.grain):
            unread.append((plot.frame, "has scales, but no curve was found. Bars are not read."))
    if skew_deg := placement.skew_deg(figure.to_page):
        remark = f"the image is skewed by {skew_deg:.2f}°, and was straightened before it was read"
        charts = [replace(chart, warnings=(*chart.warnings, remark)) for chart in charts]
    return Reading(
        [placement.moved_chart(chart, figure.to_page) for chart in charts],
        [(polylines.transformed_box(frame, figure.to_page), why) for frame, why in unread],
    )


def _read_plot(figure: Figure, plot: Plot, layout: Layout, hints: Hints) -> Iterator[Chart]:
    drawn = _without_ovals(figure.drawn(plot, layout, hints))
    plot, end_labels = without_curve_names(drawn.plot or plot, drawn.curves)
    chart = lettered(plot, figure, drawn.phrases, layout)
    spent = {text for other in layout.plots for text in titles(other, drawn.phrases)}
    phrases = [phrase for phrase in (*drawn.phrases, *end_labels) if phrase not in spent]
    drawn = replace(drawn, legend=with_whole_names(drawn.legend, phrases))
    zoning = find_zones(
        chart, drawn, find_labels(phrases, plot.frame, drawn.curves, drawn.legend), figure.grain
    )
    if not zoning.curves and not zoning.zones:
        return
    names = name_curves(zoning.curves, plot.frame, zoning.labels, drawn.legend, drawn.leaders)
    chart = replace(chart, doubts=chart.doubts + drawn.doubts, zones=tuple(zoning.zones))
    yield from by_axis(chart, plot, list(zip(zoning.curves, names, strict=True)))


def _without_ovals(drawn: Drawn) -> Drawn:
    """A ring around a name is no curve."""
    curves = with_misfits(drawn.curves, drawn.legend)
    ovals = [curve for curve in curves if curve.closed and is_backing(curve.bbox, drawn.phrases)]
    kept = [curve for curve in curves if curve not in ovals]
    return replace(drawn, curves=kept, other_lines=[*drawn.other_lines, *ovals])
