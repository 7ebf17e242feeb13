"""One figure as the build reads it, in page positions, for the workbench to draw over the original."""

from typing import Any, get_args

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.model import Axis, Chart, Floats
from beltpipe.figures.decisions import DecidedShape, choose_anchor
from beltpipe.figures.failures import PageBox
from beltpipe.figures.members import OrientedChart
from beltpipe.figures.not_found import rank_candidates
from beltpipe.figures.preview import Preview, preview
from beltpipe.figures.smoothing import sample_fit
from beltpipe.folders import cell_text
from beltpipe.page import boxes
from beltpipe.page.document import Document
from beltpipe.paths import Edition
from beltpipe.review.hints import hints_view
from beltpipe.review.pages import find_ticks
from beltpipe.review.queue import describe_failure
from beltpipe.specs.curves import Along, FigureSpec
from beltpipe.specs.points import HAND_PLACED, MemberPoints
from beltpipe.specs.polygons import Polygon
from beltpipe.splines.fitting import Family

# How far a printed tick may stand from its value, and how close two lines of the check grid may be.
TICK_ERROR_PT, MIN_TICK_GAP_PT = 0.7, 10.0
# A strip this far from an axis's own line crosses its ticks, and not yet its labels.
NEAR_PT, FAR_PT = 1.0, 3.5
GRID_ZOOM = 4


def figure_view(edition: Edition, name: str) -> dict[str, Any]:
    shown = preview(edition, name)
    result, specs, chart = shown.result, shown.search.specs, shown.result.chart
    figure, plotted = specs.figures[name], specs.shown_by(name)
    what, names = naming_of(shown, name)
    across, up = (plotted.x, plotted.y) if x_runs_across(shown, name) else (plotted.y, plotted.x)
    fixed = ", ".join(map(cell_text, figure.parameters.values())).replace("_", " ")
    return {
        **hints_view(edition, name, result.hint),
        "title": plotted.title + f" ({fixed})" * bool(fixed),
        "state": shown.state,
        "page": shown.page,
        "bbox": shown.bbox,
        "has_chart": bool(chart),
        "is_zones": result.is_zones,
        "naming": {"what": what, "values": names},
        "x_name": plotted.x.name,
        "axes": {
            along: {"name": quantity.name, "unit": quantity.unit}
            | (_axis_view(shown.search.document, chart, along) if chart else {})
            for along, quantity in zip(get_args(Along), (across, up), strict=True)
        },
        "shapes": [_shape_view(own, chart, result.used.get(own), figure) for own in result.shapes if chart],
        # A side scale has no line on the page to compare with.
        "fits": [
            _fit_view(member, shown.families[curve], reading, figure) | {"can_move": curve == figure.curve}
            for curve, reading in result.readings.items()
            for member in result.members.get(curve, ())
        ],
        "ignored": [each.box for each in result.hint.ignore],
        "side_scales": list(result.hint.side_scales or ()) if figure.side_scales else None,
        "candidates": [
            {
                "page": c.page,
                "region": PageBox(c.page, c.bbox).region,
                "title": f"{c.y.title} against {c.x.title}",
            }
            for c in (() if chart else rank_candidates(shown.search, name))
        ],
        "findings": [describe_failure(failure) for failure in shown.failures],
        "remarks": result.remarks,
    }


def naming_of(shown: Preview, name: str) -> tuple[str, list[str]]:
    """What the figure's lines or zones are named for, and the names that the spec lists."""
    specs, figure = shown.search.specs, shown.search.specs.figures[name]
    if shown.result.is_zones:
        return "zone", list(specs.zones[figure.gives].names)
    free = specs.curves[figure.curve or ""].left_by(figure.parameters)
    return (free.name, [cell_text(value) for value in free.values]) if free else ("", [])


def x_runs_across(shown: Preview, name: str) -> bool:
    usual = shown.result.hint.x_axis or shown.search.specs.figures[name].x_axis
    return next((reading.x.horizontal for reading in shown.result.readings.values()), usual == "horizontal")


def _axis_view(document: Document, chart: Chart, along: Along) -> dict[str, Any]:
    """The scale, its ends, and a line of the check grid for each printed tick."""
    k = int(along == "vertical")
    axis = chart.x if chart.x.horizontal == (along == "horizontal") else chart.y
    edges, grid = OrientedChart(chart).edges, []
    for value in axis.ticks if len(axis.ticks) > 2 else _guess_tick_values(document, chart, axis):
        if edges[k] - 2 <= (at := float(axis.position_of(value))) <= edges[k + 2] + 2:
            line = np.array([[at, edges[3]], [at, edges[1]]] if k == 0 else [[edges[0], at], [edges[2], at]])
            grid.append({"value": value, "line": _listed(placement.unsquared(line, chart))})
    return {
        "scale": axis.scale,
        "ends": sorted(np.nan_to_num(axis.value_at(edges[k::2])).tolist()),
        "grid": grid,
    }


def _guess_tick_values(document: Document, chart: Chart, axis: Axis) -> list[float]:
    """For a scale whose labels were not read: the roundest value at each printed tick, well spaced."""
    (x0, top, x1, bottom), other = boxes.grow(chart.bbox, FAR_PT), chart.y if axis is chart.x else chart.x
    along: Along = "horizontal" if axis.horizontal else "vertical"
    # A grid runs between the other scale's known ticks. Without one, ticks stand beside the frame's edge.
    edge = chart.bbox[3 if axis.horizontal else 0]
    spans = (
        sorted(at for at, _ in other.anchors),
        (edge + NEAR_PT, edge + FAR_PT),
        (edge - FAR_PT, edge - NEAR_PT),
    )
    strips = ((x0, start, x1, end) if axis.horizontal else (start, top, end, bottom) for start, end in spans)
    found = (find_ticks(document, chart.page, strip, along, GRID_ZOOM) for strip in strips)
    rounded = [(0, value) for _, value in axis.anchors]
    for at in next((ticks for ticks in found if len(ticks) > 2), []):
        options = [0.0] * (axis.scale == "linear") + [
            float(f"{axis.value_at(at):.{n}g}") for n in (1, 2, 3, 4)
        ]
        rounded += [
            each for each in enumerate(options, 1) if abs(axis.position_of(each[1]) - at) < TICK_ERROR_PT
        ][:1]
    values: list[float] = []
    for _, value in sorted(rounded):
        if (np.abs(axis.position_of(values) - axis.position_of(value)) > MIN_TICK_GAP_PT).all():
            values.append(value)
    return values


def _used_name(used: MemberPoints | Polygon, figure: FigureSpec) -> str:
    if isinstance(used, Polygon):
        return used.name
    return ", ".join(
        cell_text(value) for key, value in used.parameters.items() if key not in figure.parameters
    )


def _shape_view(
    own: DecidedShape, chart: Chart, used: MemberPoints | Polygon | None, figure: FigureSpec
) -> dict[str, Any]:
    return {
        "label": own.shape.label,
        "path": _listed(own.shape.path),
        "at": choose_anchor(own.shape, chart),
        "used_as": used and _used_name(used, figure),
        "is_dropped": own.is_dropped,
        "is_doubted": bool(used and own.shape.doubts),
        "by_hand": bool(own.decision and own.decision.corners),
    }


def _fit_view(
    member: MemberPoints, family: Family, reading: OrientedChart, figure: FigureSpec
) -> dict[str, Any]:
    view: dict[str, Any] = {
        "name": _used_name(member, figure),
        "points": [[point.source_x, point.source_y] for point in member.points],
        "by_hand": [point.source_key == HAND_PLACED for point in member.points],
        "error": "; ".join(misfit.reason for misfit in family.misfits if misfit.member is member),
    }
    if not (fitted := next((line.fitted for line in family.lines if line.member is member), None)):
        return view | dict.fromkeys(("spline", "low", "high", "residuals_pct"), ())
    fit = sample_fit(fitted, member)
    for key, values in (("spline", fit.y), ("low", fit.low), ("high", fit.high)):
        positions = placement.positions_of(np.column_stack([fit.x, values]), reading.x, reading.y)
        view[key] = _listed(placement.unsquared(positions, reading.chart))
    # On a linear scale, a share of a value near zero would swamp all else.
    size = np.abs([point.y for point in member.points])
    scale = size if fitted.y_scale == "log" else size.max() or 1
    return view | {"residuals_pct": (100 * fit.residuals / scale).round(3).tolist()}


def _listed(path: Floats) -> list[list[float]]:
    return list(path[np.isfinite(path).all(axis=1)].round(2).tolist())
