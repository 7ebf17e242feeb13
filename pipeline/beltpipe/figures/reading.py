"""Read an edition's figures: find each chart, apply its hints, and convert it to members or zones."""

from collections.abc import Collection, Sequence

from beltpipe.charts.model import Chart
from beltpipe.failures import DoubtedReading
from beltpipe.figures.axes import check_bounds, orient_chart
from beltpipe.figures.decisions import DecidedShape, apply_decisions, upgrade_hint
from beltpipe.figures.failures import CALIBRATION_HINT, PageBox, round_box
from beltpipe.figures.family import match_lines, match_side_scales
from beltpipe.figures.members import OrientedChart
from beltpipe.figures.not_found import explain_not_found
from beltpipe.figures.panels import find_side_panels
from beltpipe.figures.result import FigureDoubt, FigureResult
from beltpipe.figures.search import FigureSearch
from beltpipe.figures.zones import match_zones
from beltpipe.page.cache import sha256_of
from beltpipe.paths import Edition
from beltpipe.specs.points import MemberPoints
from beltpipe.specs.polygons import Polygon
from beltpipe.specs.settled import load_settled


def read_figures(edition: Edition, search: FigureSearch, wanted: Collection[str]) -> dict[str, FigureResult]:
    """Find each wanted figure in the edition's PDF, and read its lines or zones."""
    search.run(wanted)
    return {name: read_figure(edition, search, name) for name in wanted}


def read_figure(edition: Edition, search: FigureSearch, name: str) -> FigureResult:
    """Read the chart that a finished search has found for the figure, or else say why there is none."""
    figure, chart = search.specs.figures[name], search.found.get(name)
    result = FigureResult(edition, search, name, figure, search.hints[name], bool(figure.zones), chart)
    if chart:
        _read_chart(result, chart)
    else:
        explain_not_found(result)
    place = f"figure {name}, page {chart.page}" if chart else f"figure {name}"
    result.remarks = [f"{place}: {remark}" for remark in result.remarks]
    return result


def _read_chart(result: FigureResult, chart: Chart) -> None:
    figure, hint = result.figure, result.hint
    result.place, result.remarks = PageBox(chart.page, chart.bbox), list(chart.warnings)
    # Only a person can say that a line is a zone's upper limit.
    are_limits = hint.names_lines or (hint.page and chart.series and not (chart.zones or hint.names_zones))
    result.is_zones = bool(figure.zones) and not (figure.curve and are_limits)
    result.hint = upgrade_hint(hint, chart, result.parse_name)
    result.shapes, result.unmatched = apply_decisions(chart, result.hint, result.is_zones)
    result.unmatched += result.hint.lines if result.is_zones else result.hint.areas
    if (reading := _orient(result, chart)) and result.is_zones:
        result.zones, result.readings[figure.gives] = match_zones(result, reading), reading
        result.remarks.append(f"read {len(result.zones.polygons)} zones of {figure.gives}")
    elif reading:
        _read_curves(result, reading)
    _check_hints(result)
    if result.unread and chart.doubts:
        result.add_fault(f"the chart is in doubt: {'; '.join(chart.doubts)}")
    gives: list[MemberPoints | Polygon] = [member for own in result.members.values() for member in own]
    gives += result.zones.polygons if result.zones else []
    result.doubted[:0] = _doubt_chart(chart, gives)
    _record_sources(result, gives, hint.given)


def _check_hints(result: FigureResult) -> None:
    """Add a fault for each decision that matches nothing, and for each named shape that is not used."""
    thing = "zone" if result.is_zones else "line"
    for own in () if result.unread else result.shapes:
        if own.is_wanted and own not in result.used:
            result.add_fault(f"the {thing} {own.shape.label!r} has a hint, but no name that the spec knows")
    for decision in result.unmatched:
        place = list(decision.at or (decision.follow or decision.corners or decision.placed[0].points)[0])
        what = "dropping" if decision.drop else repr(decision.name) if decision.name else "the points"
        result.add_fault(f"the hint for {what} at {place} on the page matches no {thing} of its own")
    if result.hint.side_scales and not result.figure.side_scales:
        result.add_fault("it has the hint side_scales, but its spec reads no side scales")


def _orient(result: FigureResult, chart: Chart) -> OrientedChart | None:
    """Say which axis is x, by the hint or else by the titles. None, with a fault, if that is not sure."""
    search, hint, spec = result.search, result.hint, result.search.specs.shown_by(result.name)
    cure = f'x_axis = "{result.figure.x_axis}"  # where {spec.x.name} runs; numbers are then taken as printed'
    match = search.axes(result.name, chart)
    is_known = bool(match and match.score and not match.is_reversible)
    if hint.x_axis:
        reading = orient_chart(chart, spec, search.wordings, hint.x_axis)
        if match and is_known and match.reading == reading:
            result.remarks.append("the hint x_axis changes nothing: the titles say the same")
    elif match and (hint.page or is_known):
        reading, along = match.reading, "horizontal" if match.reading.x.horizontal else "vertical"
        if match.is_reversible:
            result.remarks.append(f"no title tells the axes apart; {spec.x.name} is taken as the {along} one")
    else:
        titles = f"its axes, titled {chart.x.title!r} and {chart.y.title!r}, are not known as"
        result.add_fault(f"{titles} {spec.x.name} [{spec.x.unit}] and {spec.y.name} [{spec.y.unit}]", cure)
        return None
    if fault := check_bounds(reading, spec):
        result.add_fault(f"as it is calibrated, {fault}", cure, *CALIBRATION_HINT)
    return None if fault else reading


def _read_curves(result: FigureResult, reading: OrientedChart) -> None:
    """Read the figure's own curve from its lines, and its second from its side scales or a side panel."""
    search, curve = result.search, result.figure.curve or ""
    result.readings[curve] = reading
    result.members[curve] = match_lines(result, curve, result.shapes)
    if side := result.figure.side_scales:
        charts = search.unclaimed_on(reading.chart.page)
        panels = list(find_side_panels(reading, charts, search.specs.curves[side], search.wordings))
        if len(panels) == 1 and result.hint.side_scales is None:
            result.readings[side], chart = panels[0], panels[0].chart
            result.members[side] = match_lines(result, side, [DecidedShape(s, s, None) for s in chart.series])
            result.doubted += _doubt_chart(chart, result.members[side])
        else:
            result.members[side] = match_side_scales(result, side, reading)
        if not result.members[side]:
            result.remarks.append(f"no side scale was read, so it does not give {side}")
    counts = " and ".join(f"{len(own)} of {curve}" for curve, own in result.members.items() if own)
    result.remarks.append(f"read {counts or 'nothing'}")


def _doubt_chart(chart: Chart, feeds: Sequence[MemberPoints | Polygon]) -> list[FigureDoubt]:
    """The doubt on a chart's calibration, if any. It names the scales, so other scales are asked anew."""
    scales = []
    for axis in (chart.x, chart.y):
        low, high = (float(f"{end:.3g}") for end in axis.extent or sorted(at for _, at in axis.anchors))
        scales.append(f"{'horizontal' if axis.horizontal else 'vertical'} {axis.scale} {low:g} to {high:g}")
    doubt = DoubtedReading("chart", chart.page, round_box(chart.bbox), "; ".join(scales), chart.doubts)
    return [FigureDoubt(doubt, feeds)] if chart.doubts else []


def _record_sources(result: FigureResult, gives: Sequence[MemberPoints | Polygon], hints: list[str]) -> None:
    """Note in each member and polygon where it came from, and what a person added or accepted."""
    edition, settled = result.edition, load_settled(result.edition)
    for given in gives:
        given.source |= {"edition": edition.label, "figure": result.name} | (
            {"hints": hints} if hints else {}
        )
    result.remarks += dict.fromkeys(given.note for given in gives if given.note)
    if result.name in result.search.uncaptioned:
        result.remarks.append("its caption is not beside it; it was known by its axis titles")
    for k, (doubt, feeds, is_renamed, _) in enumerate(result.doubted):
        if decision := settled.find(sha256_of(edition.pdf), doubt, is_renamed):
            result.doubted[k] = FigureDoubt(doubt, feeds, is_renamed, decision)
            record = decision.model_dump(mode="json", exclude={"document", "corrected"})
            for fed in feeds:
                fed.source.setdefault("settled", []).append(record | {"seen": list(doubt.seen)})
            result.remarks.append(f"accepted in spite of a doubt: {'; '.join(doubt.seen)}")
