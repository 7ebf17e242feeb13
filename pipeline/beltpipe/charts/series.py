"""Turn a solved plot into charts in axis units: one chart for each pair of scales that has a curve."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
import shapely

from beltpipe.charts import placement
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.check.scales import find_ends_off_scale, frame_strip
from beltpipe.charts.doubts import ChartDoubt
from beltpipe.charts.model import Chart, Series, Zone
from beltpipe.charts.solver.assignment import MIN_MARGIN, Named, Solution
from beltpipe.charts.solver.scales import Quantity, may_be_second_reading, scale_costs
from beltpipe.charts.solver.scene import Scene
from beltpipe.charts.supplier import Figure, Stroke
from beltpipe.charts.zones.areas import corners_of, polygons_of
from beltpipe.charts.zones.partitions import doubt_outline, extend_border, find_borders, runs_along
from beltpipe.page import boxes, polylines
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box

# As shares of the frame's diagonal: the spacing of points along a straight stretch, and a corner's tolerance.
POINT_SPACING = 0.005
CORNER_TOLERANCE = 0.0003


def build_charts(
    blank: Chart,
    plot: Plot,
    scales: Sequence[Sequence[Quantity]],
    scene: Scene,
    solution: Solution,
    figure: Figure,
) -> Iterator[tuple[Chart, Plot]]:
    """Each chart, with its scales as printed. `blank` has the axes; `scales` has x's and y's quantities."""
    curves = _with_borders(solution, scene)
    groups: dict[tuple[int, ...], list[Named[Stroke]]] = defaultdict(
        list, {(0, 0): []} if solution.zones else {}
    )
    for curve, *chosen in zip(curves, *(_choose_scales(curves, each) for each in scales), strict=True):
        doubts = curve.doubts + tuple(doubt for _, own in chosen for doubt in own)
        groups[tuple(k for k, _ in chosen)].append(replace(curve, doubts=doubts))
    for (i, j), own in sorted(groups.items()):
        x, y = scales[0][i], scales[1][j]
        swaps = {id(x.axes[0]): blank.x, id(y.axes[0]): blank.y}
        sides = tuple(swaps.get(id(side), side) for side in blank.side_axes)
        doubts = [*blank.doubts, *(doubt for q, k in ((x, i), (y, j)) if k for doubt in q.axes[0].doubts)]
        doubts = [Doubt(ChartDoubt.AXIS, plot.frame, doubt) for doubt in doubts]
        chart = replace(blank, x=x.axes[0], y=y.axes[0], side_axes=sides, doubts=(*doubts, *solution.doubts))
        view = replace(plot, x=x.rulers[0], y=y.rulers[0], sides=(*plot.sides, plot.x, plot.y))
        gaps = _unscaled_strips(chart, view)
        series = [_as_series(replace(c, item=part), chart) for c in own if (part := c.item.without(gaps))]
        chart = replace(
            chart, series=_doubt_duplicates(series), warnings=(*chart.warnings, *_remarks(series))
        )
        yield (_with_zones(chart, view, scene, solution, figure) if not i + j else chart), view


def _name(curve: Named[Stroke]) -> str:
    return curve.item.label or (curve.label.text.text if curve.label else "")


def _choose_scales(
    curves: Sequence[Named[Stroke]], quantities: Sequence[Quantity]
) -> Iterator[tuple[int, list[Doubt]]]:
    """Each curve's cheapest quantity, with a doubt if the next costs little more."""
    if len(quantities) == 1 or not curves:
        yield from [(0, [])] * len(curves)
        return
    costs = scale_costs([curve.item for curve in curves], [_name(curve) for curve in curves], quantities)
    is_moot = not costs.argmin(axis=1).any() and may_be_second_reading(quantities, len(curves))
    for curve, row in zip(curves, costs, strict=True):
        best, rival = np.argsort(row, kind="stable")[:2].tolist()
        sentence = f"it may as well be read on the scale {quantities[rival].axes[0].title or 'beside it'!r}"
        is_close = row[rival] - row[best] < MIN_MARGIN and not is_moot
        yield best, [Doubt(ChartDoubt.SCALE, curve.item.bbox, sentence)] * int(is_close)


def _with_borders(solution: Solution, scene: Scene) -> list[Named[Stroke]]:
    """The curves with the level and upright stretches that carry them on, and the other borders of zones."""
    curves, zones = [curve.item for curve in solution.curves], [zone.item for zone in solution.zones]
    stretches = [line for line in find_borders(solution.other_lines, curves, scene) if line.square]
    stretches = [s for s in stretches if (runs_along(s, zones, scene.frame) if zones else s.straight)]
    whole = [replace(c, item=extend_border(c.item, stretches, scene.frame)) for c in solution.curves]
    if zones:
        return whole + [Named(line, None, ()) for line in stretches]
    # With no zones, a stretch that only one curve has is a guide line.
    count = sum(new.item is not old for new, old in zip(whole, curves, strict=True))
    return whole if count > max(1, len(curves) / 2) else solution.curves


def _unscaled_strips(chart: Chart, plot: Plot) -> list[Box]:
    """The parts of the frame where an axis has no value: its breaks, and beyond an uneven axis's ends."""
    strips = []
    for ruler, axis in ((plot.x, chart.x), (plot.y, chart.y)):
        low, high = boxes.span(boxes.grow(plot.frame, boxes.diagonal(plot.frame)), ruler.horizontal)
        ends = [(low, axis.marks[0][0]), (axis.marks[-1][0], high)] if axis.marks else []
        strips += [
            frame_strip(plot.frame, ruler.horizontal, *stretch) for stretch in (*ruler.fit.breaks, *ends)
        ]
    return strips


def _as_series(curve: Named[Stroke], chart: Chart) -> Series:
    line, step = curve.item, POINT_SPACING * boxes.diagonal(chart.bbox)
    parts = line.parts if line.scatter else [polylines.densify(part, step) for part in line.parts]
    path, gaps = np.vstack(parts), tuple(accumulate(len(part) for part in parts[:-1]))
    points = placement.values_at(path, chart.x, chart.y)
    traced = (Doubt(ChartDoubt.INK, line.bbox, doubt) for doubt in line.doubts)
    doubts = tuple(dict.fromkeys((*traced, *curve.doubts)))
    return Series(
        _name(curve), points, path, line.pen.width, line.describe(), gaps, line.inferred_share, doubts
    )


def _doubt_duplicates(series: Sequence[Series]) -> tuple[Series, ...]:
    """Two curves on one scale with one name are told apart by something that was not read."""
    labels, sentence = [one.label for one in series], "its name is also that of another curve"
    return tuple(
        replace(one, doubts=(*one.doubts, Doubt(ChartDoubt.NAME, polylines.bounds(one.path), sentence)))
        if one.label and labels.count(one.label) > 1
        else one
        for one in series
    )


def _remarks(series: Sequence[Series]) -> Iterator[str]:
    for k, one in enumerate(series, 1):
        if one.gaps:
            yield f"curve {k} breaks off and starts again, and nothing is known of it in between"
        if share := one.inferred_share:
            yield f"curve {k} is hidden for {share:.0%} of its length, where its course is inferred"


def _with_zones(chart: Chart, plot: Plot, scene: Scene, solution: Solution, figure: Figure) -> Chart:
    """Add the zones. They stop where a scale has no value, and at an end label that is off its scale."""
    if not solution.zones:
        return chart
    strips, warnings = _unscaled_strips(chart, plot), list(chart.warnings)
    for name, ruler in (("x axis", plot.x), ("y axis", plot.y)):
        for start, end, why in find_ends_off_scale(ruler, plot, figure.words, figure.rules):
            strips.append(frame_strip(plot.frame, ruler.horizontal, start, end))
            warnings.append(f"{name}: {why}, and nothing is read there")
    lost, diagonal = shapely.union_all([shapely.box(*box) for box in strips]), boxes.diagonal(chart.bbox)
    curves, areas = [curve.item for curve in solution.curves], [zone.item for zone in solution.zones]
    width, zones = max([scene.grain, *(curve.pen.width for curve in curves)]), []
    for zone in solution.zones:
        doubts = (*zone.doubts, *doubt_outline(zone.item, areas, curves, scene.frame))
        for part in polygons_of(zone.item.shape - lost):
            path = corners_of(part, max(CORNER_TOLERANCE * diagonal, scene.grain / 2))
            if chart.x.marks or chart.y.marks:  # where the step changes, a straight side needs more corners
                path = polylines.densify(np.vstack([path, path[:1]]), POINT_SPACING * diagonal)[:-1]
            label = zone.label.text.text if zone.label else ""
            zones.append(Zone(label, placement.values_at(path, chart.x, chart.y), path, width, doubts))
    return replace(chart, zones=tuple(zones), warnings=tuple(warnings))
