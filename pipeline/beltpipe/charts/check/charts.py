"""Check the finished charts of one plot against the page. This runs last, and starts from their values.

Each series is drawn back onto the page from its points and its axes, so it sees what a user would get.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.check import scales, strokes
from beltpipe.charts.check.calibration import measure_unevenness
from beltpipe.charts.check.ink import Ink
from beltpipe.charts.check.names import doubt_names, doubt_order
from beltpipe.charts.check.zones import doubt_borders
from beltpipe.charts.doubts import ChartDoubt
from beltpipe.charts.model import Chart, Floats, Series, Text
from beltpipe.charts.solver.assignment import MIN_MARGIN
from beltpipe.charts.solver.scales import Quantity, scale_costs
from beltpipe.charts.solver.scene import Scene
from beltpipe.charts.supplier import Figure, Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, Pen

# Data this far into an unsure stretch of a scale, as a share of its length, is in doubt.
MAX_INTRUSION = 0.12
MAX_OFF_RIDGE = 0.3
MIN_COVERED = 0.5  # of a line, by one series: the rest may lie in the break of a scale
MAX_PLACES_NAMED = 3


@dataclass(frozen=True)
class Evidence:
    """What the page shows of one plot, in the figure's units."""

    figure: Figure
    scene: Scene
    ink: Ink
    scales: Sequence[Sequence[Quantity]]  # of x, and of y
    texts: Sequence[Text]
    other_lines: Sequence[Stroke]  # known to be no data
    other_boxes: Sequence[Box]


def check_charts(views: Sequence[tuple[Chart, Plot]], page: Evidence) -> list[Chart]:
    """The charts of one frame, each given with its scales as printed, with the doubts that the check adds."""
    curves = [_redraw(series, chart, page.scene) for chart, _ in views for series in chart.series]
    outlines = [placement.positions_of(zone.polygon, c.x, c.y) for c, _ in views for zone in c.zones]
    lettered = strokes.text_mask(page.ink, page.texts, page.other_boxes, 0.8)
    found: list[list[Doubt]] = [[] for _ in curves]
    stray = _find_stray_ink(curves, outlines, page)
    hidden = lettered | strokes.crossing_mask(page.ink, curves)
    for own, curve in zip(found, curves, strict=True):
        seen = curve if curve.scatter else curve.only_where(strokes.is_visible(curve, page.ink, hidden))
        share = 1 - sum(polylines.arc_lengths(p)[-1] for p in seen.parts) / curve.length if seen else 1
        off_ridge = strokes.share_off_ridge(curve, page.ink, hidden)
        if seen is not curve or off_ridge > MAX_OFF_RIDGE:
            own.append(
                Doubt(ChartDoubt.INK, curve.bbox, f"{max(share, off_ridge):.0%} of its length lies on no ink")
            )
        for patch in [patch for patch in stray if strokes.carries_on(curve, patch)][:1]:
            sentence = "its ink runs on beyond its end, so it may be cut short"
            own.append(Doubt(ChartDoubt.INK, polylines.bounds(patch), sentence))
    for k, doubt in (
        *doubt_names(curves, page.scene.labels, page.figure.pixels),
        *doubt_order(curves),
        *_doubt_scales(views, curves, page),
    ):
        found[k].append(doubt)
    lost, charts = tuple(_doubt_stray_ink(stray, curves, outlines, page)), []
    for chart, plot in views:
        series = tuple(replace(one, doubts=(*one.doubts, *found.pop(0))) for one in chart.series)
        zones = tuple(
            replace(zone, doubts=(*zone.doubts, *doubt_borders(zone, outlines.pop(0), lettered, page.ink)))
            for zone in chart.zones
        )
        doubts = tuple(dict.fromkeys((*chart.doubts, *lost, *_doubt_axes(chart, plot, page))))
        charts.append(_allow_for_grid(replace(chart, series=series, zones=zones, doubts=doubts), plot, page))
    return charts


def _allow_for_grid(chart: Chart, plot: Plot, page: Evidence) -> Chart:
    """Widen the error of each given axis to the worst miss of a grid that was drawn unevenly."""
    axes, warnings = [], list(chart.warnings)
    for name, ruler, axis in (("x axis", plot.x, chart.x), ("y axis", plot.y, chart.y)):
        miss = (
            measure_unevenness(axis, page.figure.rules.find_grid(plot.frame, axis.horizontal))
            if ruler.given
            else 0
        )
        if miss > axis.error:
            share = miss / boxes.size(plot.frame)[not axis.horizontal]
            warnings.append(f"{name}: its grid is off the calibration by up to {share:.1%} of its length")
        axes.append(replace(axis, error=max(axis.error, miss)))
    return replace(chart, x=axes[0], y=axes[1], warnings=tuple(warnings))


def _redraw(series: Series, chart: Chart, scene: Scene) -> Stroke:
    """The series as a stroke on the page, in the style of the line that it was read from."""
    path = placement.positions_of(series.points, chart.x, chart.y)
    path = np.where(np.isfinite(path), path, series.path)
    probes = series.path[:: max(len(path) // 5, 1)]
    sources = (line for line in scene.lines if series.stroke.startswith(line.look))
    source = min(sources, key=lambda s: polylines.distances_to_line(probes, s.points).sum(), default=None)
    source = source or Stroke(path, Pen(BLACK, series.line_width))
    return replace(source, points=path, gaps=series.gaps, label="" if source.label else series.label)


def _find_stray_ink(curves: Sequence[Stroke], outlines: Sequence[Floats], page: Evidence) -> list[Floats]:
    lines = [(part, 1.3 * line.pen.width + 0.5) for line in page.other_lines for part in line.parts]
    explained = strokes.text_mask(page.ink, page.texts, page.other_boxes, 0.4) | page.ink.along(lines)
    return strokes.find_stray_ink(
        curves, [np.vstack([ring, ring[:1]]) for ring in outlines], explained, page.ink
    )


def _doubt_stray_ink(
    stray: Sequence[Floats], curves: Sequence[Stroke], outlines: Sequence[Floats], page: Evidence
) -> Iterator[Doubt]:
    """Doubt large stray ink. In a dense grid the pixels miss it, so each line with no role counts too."""
    large = [patch for patch in stray if strokes.is_large(patch, page.scene.frame)]
    lost = [polylines.bounds(p) for p in large if not any(strokes.carries_on(curve, p) for curve in curves)]
    drawn = [*(curve.points for curve in curves), *(np.vstack([ring, ring[:1]]) for ring in outlines)]
    for line in page.scene.lines if not lost else ():
        if line not in page.other_lines and not _is_followed(line, drawn, page.ink.slack):
            lost.append(line.bbox)
    if lost:
        places = [spell_box(boxes.grow(polylines.transform_box(box, page.figure.to_page), 1)) for box in lost]
        more = f" and {len(places) - MAX_PLACES_NAMED} more places" * (len(places) > MAX_PLACES_NAMED)
        sentence = f"no curve or zone explains the ink at {' and '.join(places[:MAX_PLACES_NAMED])}{more}"
        yield Doubt(ChartDoubt.MISSING, boxes.union(lost), sentence)


def _is_followed(line: Stroke, drawn: Sequence[Floats], slack: float) -> bool:
    """Whether one of the drawn polylines follows most of a line."""
    probes = polylines.points_along(line.points, np.linspace(0, line.length, 20))
    near = (own for own in drawn if boxes.box_gap(polylines.bounds(own), line.bbox) < slack)
    return any((polylines.distances_to_line(probes, own) < slack).mean() >= MIN_COVERED for own in near)


def _doubt_scales(
    views: Sequence[tuple[Chart, Plot]], curves: Sequence[Stroke], page: Evidence
) -> Iterator[tuple[int, Doubt]]:
    """The places of the curves whose names, colours or extents speak for another scale than their chart's."""
    placed = [(series.label, (plot.x, plot.y)) for chart, plot in views for series in chart.series]
    for side, quantities in enumerate(page.scales):
        if len(quantities) > 1 and curves:
            for k, row in enumerate(scale_costs(curves, [name for name, _ in placed], quantities)):
                own = next(
                    j for j, quantity in enumerate(quantities) if placed[k][1][side] in quantity.rulers
                )
                if row[own] - row.min() >= MIN_MARGIN:
                    sentence = (
                        f"it seems to belong to the scale {quantities[int(row.argmin())].axes[0].title!r}"
                    )
                    yield k, Doubt(ChartDoubt.SCALE, curves[k].bbox, sentence)


def _doubt_axes(chart: Chart, plot: Plot, page: Evidence) -> Iterator[Doubt]:
    """Doubt an axis that its labels or grid contradict, or that is unsure where the data lies."""
    words, rules = page.figure.words, page.figure.rules
    for name, ruler, axis in (("x axis", plot.x, chart.x), ("y axis", plot.y, chart.y)):
        box = ruler.bbox if ruler.labels else plot.frame
        for sentence in (
            *scales.doubt_ticks(axis, ruler, page.texts),
            *scales.doubt_grid(ruler, plot.frame, rules),
        ):
            yield Doubt(ChartDoubt.AXIS, box, f"{name}: {sentence}")
        ends = () if chart.zones else scales.find_ends_off_scale(ruler, plot, words, rules)
        for start, end, why in (*ruler.fit.unsure, *ends):
            margin = MAX_INTRUSION * (end - start)
            inner = scales.frame_strip(plot.frame, ruler.horizontal, start + margin, end - margin)
            if chart.zones or any(
                (polylines.distances_to_box(s.path, inner) == 0).any() for s in chart.series
            ):
                yield Doubt(ChartDoubt.AXIS, boxes.intersection(inner, plot.frame) or box, f"{name}: {why}")


def spell_box(box: Box) -> str:
    """The box as `--ignore` takes it."""
    return ",".join(f"{edge:.0f}" for edge in box)
