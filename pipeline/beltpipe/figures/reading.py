"""Read an edition's figures: find each chart, apply its hints, and convert it to members or zones."""

from collections.abc import Callable, Collection
from dataclasses import replace

from beltpipe.charts.doubts import is_about_name
from beltpipe.charts.model import Chart
from beltpipe.failures import Failure
from beltpipe.figures import doubts
from beltpipe.figures.axes import check_bounds, orient_chart
from beltpipe.figures.decisions import DecidedShape, apply_decisions, upgrade_hint
from beltpipe.figures.failures import CALIBRATION_HINT, Fault, FigureFailures, PageBox, describe_shape
from beltpipe.figures.labels import parse_label, parse_zone_label
from beltpipe.figures.lines import LineReader
from beltpipe.figures.members import OrientedChart
from beltpipe.figures.not_found import explain_not_found
from beltpipe.figures.panels import find_side_panels
from beltpipe.figures.result import FigureResult
from beltpipe.figures.search import FigureSearch
from beltpipe.figures.zones import ZoneReader
from beltpipe.page.cache import sha256_of
from beltpipe.paths import Edition
from beltpipe.specs.figure_hints import hints_file
from beltpipe.specs.settled import load_settled


def read_figures(edition: Edition, search: FigureSearch, wanted: Collection[str]) -> dict[str, FigureResult]:
    """Find each wanted figure in the edition's PDF, and read its lines or zones."""
    passed_over = {name: why for name in wanted if (why := _why_not_sought(edition, search, name))}
    search.run([name for name in wanted if name not in passed_over])
    results = {}
    for name in wanted:
        figure = search.specs.figures[name]
        result = results[name] = FigureResult(FigureFailures(edition, name, figure))
        result.hint, result.is_zones = search.hints[name], bool(figure.zones)
        if name in passed_over:
            result.remarks.append(f"figure {name}: {passed_over[name]}")
        elif name in search.found:
            _read_chart(edition, search, name, result)
        else:
            outcome, result.place = explain_not_found(search, result.reporter)
            if isinstance(outcome, Failure):
                result.unread = outcome
            else:
                result.remarks.append(f"figure {name}: {outcome}")
    return results


def make_label_parser(search: FigureSearch, name: str, is_zones: bool) -> Callable[[str], object]:
    """Return the function from a label in that figure to the value that it stands for, or to None."""
    figure, wordings = search.specs.figures[name], search.wordings
    if is_zones:
        return lambda label: parse_zone_label(label, search.specs.zones[figure.gives], wordings)
    parameter = search.specs.curves[figure.curve or ""].left_by(figure.parameters)
    return lambda label: parse_label(label, parameter, (), wordings) if parameter else ""


def _why_not_sought(edition: Edition, search: FigureSearch, name: str) -> str:
    hint, file = search.hints[name], hints_file(edition)
    if hint.absent:
        return f"this edition has none, says {file}"
    if search.specs.figures[name].needs_hint and not hint.page:
        return (
            f"not read, since it needs its page and names in {file}, or a file of points. See docs/curves.md"
        )
    return ""


def _read_chart(edition: Edition, search: FigureSearch, name: str, result: FigureResult) -> None:
    chart = result.chart = search.found[name]
    figure, hint = search.specs.figures[name], result.hint
    result.place = PageBox(chart.page, chart.bbox)
    result.remarks += chart.warnings
    # Only a person can say that a line is a zone's upper limit.
    are_limits = hint.names_lines or (hint.page and chart.series and not (chart.zones or hint.names_zones))
    result.is_zones = bool(figure.zones) and not (figure.curve and are_limits)
    result.hint = upgrade_hint(hint, chart, make_label_parser(search, name, result.is_zones))
    result.shapes, result.unmatched = apply_decisions(chart, result.hint, result.is_zones)
    result.unmatched += result.hint.lines if result.is_zones else result.hint.areas
    if reading := _orient(search, name, chart, result):
        (_read_zones if result.is_zones else _read_lines)(search, name, reading, result)
    result.faults += _find_unapplied_hints(result, chart)
    result.doubted[:0] = doubts.doubt_chart(chart, result.gives)
    _record_sources(edition, search, name, result)
    if result.faults:
        faults = [Fault(f"the chart is in doubt: {'; '.join(chart.doubts)}")] * bool(chart.doubts)
        result.unread = result.reporter.unread(result.faults + faults, result.place)
    result.remarks = [f"figure {name}, page {chart.page}: {remark}" for remark in result.remarks]


def _find_unapplied_hints(result: FigureResult, chart: Chart) -> list[Fault]:
    """A fault for each decision that matches nothing, and for each named shape that is not used."""
    thing = "zone" if result.is_zones else "line"
    reasons = []
    for decision in result.unmatched:
        place = list(decision.at or (decision.follow or decision.corners or decision.placed[0].points)[0])
        what = "dropping" if decision.drop else repr(decision.name) if decision.name else "the points"
        reasons.append(f"the hint for {what} at {place} on the page matches no {thing} of its own")
    if not result.faults:
        unused = (own.shape for own in result.shapes if own.is_wanted and own not in result.used)
        reasons += [
            f"{describe_shape(shape, chart)} has a hint, but no name that the spec knows" for shape in unused
        ]
    if result.hint.side_scales and not result.reporter.figure.side_scales:
        reasons.append("it has the hint side_scales, but its spec reads no side scales")
    return [Fault(reason) for reason in reasons]


def _orient(search: FigureSearch, name: str, chart: Chart, result: FigureResult) -> OrientedChart | None:
    figure, hint, spec = search.specs.figures[name], search.hints[name], search.specs.shown_by(name)
    cure = f'x_axis = "{figure.x_axis}"  # where {spec.x.name} runs; the numbers are then taken as printed'
    match = search.axes(name, chart)
    is_known = bool(match and match.score and not match.is_reversible)
    if hint.x_axis:
        reading = orient_chart(chart, spec, search.wordings, hint.x_axis)
        if match and is_known and match.reading == reading:
            result.remarks.append("the hint x_axis changes nothing: the titles say the same")
    elif match and (hint.page or is_known):
        reading = match.reading
        along = "horizontal" if reading.x.horizontal else "vertical"
        if match.is_reversible:
            result.remarks.append(
                f"no title tells the axes apart; {spec.x.name} was taken as the {along} one"
            )
    else:
        reason = (
            f"its axes, titled {chart.x.title!r} and {chart.y.title!r}, are not known as "
            f"{spec.x.name} [{spec.x.unit}] and {spec.y.name} [{spec.y.unit}]"
        )
        result.faults.append(Fault(reason, (cure,)))
        return None
    if fault := check_bounds(reading, spec):
        result.faults.append(Fault(f"as it is calibrated, {fault}", (cure, *CALIBRATION_HINT)))
        return None
    return reading


def _read_zones(search: FigureSearch, name: str, reading: OrientedChart, result: FigureResult) -> None:
    zones = search.specs.figures[name].gives
    reader = ZoneReader(reading, search.specs.zones[zones], search.wordings, result)
    result.zones, result.readings[zones] = reader.read(result.shapes), reading
    result.remarks.append(f"read {len(result.zones.polygons)} zones of {zones}")


def _read_lines(search: FigureSearch, name: str, reading: OrientedChart, result: FigureResult) -> None:
    figure = search.specs.figures[name]
    curve, reader = (
        figure.curve or "",
        LineReader(reading, figure.parameters, result.hint, search.wordings, result),
    )
    kept = [own for own in result.shapes if not own.is_dropped]
    if len(kept) == 1 and search.specs.curves[curve].left_by(figure.parameters) is None:
        # The only line that is left, of a curve that has only one, needs no name.
        shape = replace(kept[0].shape, doubts=tuple(d for d in kept[0].shape.doubts if not is_about_name(d)))
        result.shapes[result.shapes.index(kept[0])] = replace(kept[0], shape=shape)
    result.members[curve] = reader.lines(search.specs.curves[curve], result.shapes)
    result.readings[curve] = reading
    if side := figure.side_scales:
        spec = search.specs.curves[side]
        panels = list(
            find_side_panels(reading, search.unclaimed_on(reading.chart.page), spec, search.wordings)
        )
        if len(panels) == 1 and result.hint.side_scales is None:
            shapes = [DecidedShape(series, series, None) for series in panels[0].chart.series]
            result.members[side] = replace(reader, reading=panels[0]).lines(spec, shapes)
            result.readings[side] = panels[0]
            result.doubted += doubts.doubt_chart(panels[0].chart, result.members[side])
        else:
            result.members[side] = reader.side_scales(spec)
        if not result.members[side]:
            result.remarks.append(f"no side scale was read, so it does not give {side}")
    counts = " and ".join(f"{len(own)} of {curve}" for curve, own in result.members.items() if own)
    result.remarks.append(f"read {counts or 'nothing'}")


def _record_sources(edition: Edition, search: FigureSearch, name: str, result: FigureResult) -> None:
    """Note in each member and polygon where it came from, and what a person added or decided."""
    hinted = search.hints[name].given
    for given in result.gives:
        given.source |= {"edition": edition.label, "figure": name} | ({"hints": hinted} if hinted else {})
    result.remarks += dict.fromkeys(given.note for given in result.gives if given.note)
    if name in search.uncaptioned:
        result.remarks.append("its caption is not beside it; it was known by its axis titles")
    settled = load_settled(edition)
    for doubted in result.doubted:
        if decision := settled.find(sha256_of(edition.pdf), doubted.doubt, doubted.is_renamed):
            doubted.accept(decision)
            result.remarks.append(f"accepted in spite of a doubt: {'; '.join(doubted.doubt.seen)}")
