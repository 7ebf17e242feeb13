"""One figure as the build reads it, in page positions, for the workbench to draw over the original."""

from typing import Any, get_args

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.model import Axis, Chart, Floats
from beltpipe.figures.decisions import MAX_MISS_PT, DecidedShape, choose_anchor
from beltpipe.figures.failures import PageBox
from beltpipe.figures.labels import name_member
from beltpipe.figures.members import OrientedChart, round_at
from beltpipe.figures.not_found import rank_candidates
from beltpipe.figures.preview import preview
from beltpipe.figures.result import FigureResult
from beltpipe.figures.smoothing import sample_fit
from beltpipe.folders import cell_text
from beltpipe.page import boxes
from beltpipe.page.document import Document
from beltpipe.paths import Edition
from beltpipe.review.hints import HintEditor
from beltpipe.review.pages import find_ticks
from beltpipe.review.queue import describe_failure, strip_typed_cure
from beltpipe.specs.curves import Along, FigureSpec
from beltpipe.specs.points import HAND_PLACED, MemberPoints
from beltpipe.specs.polygons import Polygon
from beltpipe.splines.fitting import Family

# How far a printed tick may stand from its value, and how close two lines of the check grid may be.
TICK_ERROR_PT, MIN_TICK_GAP_PT = 0.7, 10.0
# A strip this far from an axis's own line crosses its ticks, and not yet its labels.
SIDE_STRIPS_PT = (1.0, 3.5), (-3.5, -1.0)
GRID_ZOOM = 4


def figure_view(edition: Edition, subject: str) -> dict[str, Any]:
    shown = preview(edition, subject)
    result, search, chart, figure = shown.result, shown.result.search, shown.result.chart, shown.result.figure
    plotted, parameter = search.specs.shown_by(subject), result.parameter
    across, up = (plotted.x, plotted.y) if x_runs_across(result) else (plotted.y, plotted.x)
    fixed = ", ".join(map(cell_text, figure.parameters.values())).replace("_", " ")
    return {
        **HintEditor(edition, subject, result.hint).view(),
        "title": plotted.title + f" ({fixed})" * bool(fixed),
        "state": shown.state,
        "page": shown.page,
        "bbox": shown.bbox,
        "has_chart": bool(chart),
        "is_zones": result.is_zones,
        "naming": parameter and {"what": parameter.name, "values": list(map(cell_text, parameter.values))},
        "x_name": plotted.x.name,
        "axes": {
            along: {"name": quantity.name, "unit": quantity.unit}
            | (_axis_view(search.document, chart, along) if chart else {})
            for along, quantity in zip(get_args(Along), (across, up), strict=True)
        },
        "shapes": [_shape_view(own, chart, result) for own in result.shapes if chart],
        # A side scale has no line on the page to compare with.
        "fits": [
            _fit_view(member, shown.families[curve], reading, figure) | {"can_move": curve == figure.curve}
            for curve, reading in result.readings.items()
            for member in result.members.get(curve, ())
        ],
        "ignored": [each.box for each in result.hint.ignore],
        "side_scales": list(result.hint.side_scales or ()) if figure.side_scales else None,
        "candidates": [
            {"page": c.page, "region": PageBox(c.page, c.bbox).region, "titles": [c.y.title, c.x.title]}
            for c in (() if chart else rank_candidates(search, subject))
        ],
        "findings": list(map(describe_failure, shown.failures)),
        "remarks": list(map(strip_typed_cure, result.remarks)),
    }


def x_runs_across(result: FigureResult) -> bool:
    usual = result.hint.x_axis or result.figure.x_axis
    return next((reading.x.horizontal for reading in result.readings.values()), usual == "horizontal")


def _axis_view(document: Document, chart: Chart, along: Along) -> dict[str, Any]:
    """The scale, its ends, and a line of the check grid for each printed tick."""
    k = int(along == "vertical")
    axis = chart.x if chart.x.horizontal == (along == "horizontal") else chart.y
    edges, grid = OrientedChart(chart).edges, []
    for value in axis.ticks if len(axis.ticks) > 2 else _guess_tick_values(document, chart, axis):
        if edges[k] - 2 <= (at := float(axis.position_of(value))) <= edges[k + 2] + 2:
            line = np.array([[at, edges[3]], [at, edges[1]]] if k == 0 else [[edges[0], at], [edges[2], at]])
            grid.append({"value": value, "line": _listed(placement.unsquared(line, chart))})
    ends = sorted(np.nan_to_num(axis.value_at(edges[k::2])).tolist())
    return {"scale": axis.scale, "ends": ends, "grid": grid}


def _guess_tick_values(document: Document, chart: Chart, axis: Axis) -> list[float]:
    """For a scale whose labels were not read: the roundest value at each printed tick, well spaced."""
    (x0, top, x1, bottom), other = (
        boxes.grow(chart.bbox, MAX_MISS_PT),
        chart.y if axis is chart.x else chart.x,
    )
    along: Along = "horizontal" if axis.horizontal else "vertical"
    # A grid runs between the other scale's known ticks. Without one, ticks stand beside the frame's edge.
    edge = chart.bbox[3 if axis.horizontal else 0]
    spans = [sorted(at for at, _ in other.anchors), *(edge + np.array(SIDE_STRIPS_PT))]
    strips = ((x0, start, x1, end) if axis.horizontal else (start, top, end, bottom) for start, end in spans)
    found = (find_ticks(document, chart.page, strip, along, GRID_ZOOM) for strip in strips)
    printed = [round_at(axis, at, TICK_ERROR_PT) for at in next((own for own in found if len(own) > 2), [])]
    values: list[float] = []
    for value in [at for _, at in axis.anchors] + sorted(printed, key=lambda at: len(f"{at:g}".strip("0."))):
        if (np.abs(axis.position_of(values) - axis.position_of(value)) > MIN_TICK_GAP_PT).all():
            values.append(value)
    return values


def _shape_view(own: DecidedShape, chart: Chart, result: FigureResult) -> dict[str, Any]:
    used = result.used.get(own)
    name = used.name if isinstance(used, Polygon) else used and name_member(used.parameters, result.figure)
    return {
        "label": own.shape.label,
        "path": _listed(own.shape.path),
        "at": choose_anchor(own.shape, chart),
        "used_as": name,
        "band": used.band if isinstance(used, Polygon) else None,
        "is_dropped": own.is_dropped,
        "is_doubted": bool(used and own.shape.doubts),
        "by_hand": bool(own.decision and own.decision.corners),
    }


def _fit_view(
    member: MemberPoints, family: Family, reading: OrientedChart, figure: FigureSpec
) -> dict[str, Any]:
    """A member as the bundle gets it. Without a fit, it has no domain, spline, band or residuals."""
    view: dict[str, Any] = {
        "name": name_member(member.parameters, figure),
        "points": [[point.source_x, point.source_y] for point in member.points],
        "by_hand": [point.source_key == HAND_PLACED for point in member.points],
        "suspect": member.note if member.suspect else None,
    }
    if not (fitted := next((line.fitted for line in family.lines if line.member is member), None)):
        return view | dict.fromkeys(("domain", "spline", "low", "high", "residuals_pct"), ())
    fit = sample_fit(fitted.to_member(member.points))
    for key, values in (("spline", fit.y), ("low", fit.low), ("high", fit.high)):
        positions = placement.positions_of(np.column_stack([fit.x, values]), reading.x, reading.y)
        view[key] = _listed(placement.unsquared(positions, reading.chart))
    # On a linear scale, a share of a value near zero would swamp all else.
    size = np.abs([point.y for point in member.points])
    scale = size if fitted.y_scale == "log" else size.max() or 1
    return view | {"domain": fitted.domain, "residuals_pct": (100 * fit.residuals / scale).round(3).tolist()}


def _listed(path: Floats) -> list[list[float]]:
    return list(path[np.isfinite(path).all(axis=1)].round(2).tolist())
