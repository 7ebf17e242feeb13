"""One figure of an edition, read as its spec and its hints say."""

from collections.abc import Collection
from dataclasses import replace

from beltpipe.charts.model import Chart
from beltpipe.failures import Failure
from beltpipe.figures import doubts
from beltpipe.figures.absence import why_unfound
from beltpipe.figures.axes import out_of_bounds, read_along
from beltpipe.figures.complaints import CALIBRATION_HINT, Complaints, Fault, Place
from beltpipe.figures.lines import LineReader
from beltpipe.figures.panels import panels_beside
from beltpipe.figures.result import FigureResult
from beltpipe.figures.search import Search
from beltpipe.figures.strokes import Reading
from beltpipe.figures.zones import ZoneReader
from beltpipe.page.cache import sha256_of
from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpecs
from beltpipe.specs.edition import load_edition
from beltpipe.specs.figure_hints import FigureHint, hints_file
from beltpipe.specs.settled import load_settled


def own_figures(edition: Edition, specs: CurveSpecs) -> list[str]:
    """Those that the edition does not carry over from another."""
    carried = load_edition(edition).carry_over
    return [name for name, figure in specs.figures.items() if not figure.is_among(name, carried)]


def read_figures(edition: Edition, search: Search, wanted: Collection[str]) -> dict[str, FigureResult]:
    passed_over = {name: why for name in wanted if (why := _why_not_sought(edition, search, name))}
    search.run([name for name in wanted if name not in passed_over])
    results = {}
    for name in wanted:
        result = results[name] = FigureResult(Complaints(edition, name, search.specs.figures[name]))
        if name in passed_over:
            result.remarks.append(f"figure {name}: {passed_over[name]}")
        elif name in search.found:
            _read(edition, search, name, result)
        else:
            outcome, result.place = why_unfound(search, result.complaints)
            if isinstance(outcome, Failure):
                result.unread = outcome
            else:
                result.remarks.append(f"figure {name}: {outcome}")
    return results


def _why_not_sought(edition: Edition, search: Search, name: str) -> str:
    hint, file = search.hints[name], hints_file(edition)
    if hint.absent:
        return f"this edition has none, says {file}"
    if search.specs.figures[name].needs_hint and not hint.page:
        return (
            f"not read, since it needs its page and labels in {file}, or a file of points. See docs/curves.md"
        )
    return ""


def _read(edition: Edition, search: Search, name: str, result: FigureResult) -> None:
    chart = result.chart = search.found[name]
    result.place = Place(chart.page, chart.bbox)
    result.remarks += chart.warnings
    if reading := _oriented(search, name, chart, result):
        figure, hint = search.specs.figures[name], search.hints[name]
        # Only a person can say that a line is a zone's upper limit.
        are_limits = hint.names_lines or (hint.page and chart.series and not (chart.zones or hint.placed))
        if figure.zones and not (figure.curve and are_limits):
            _read_zones(search, name, reading, result)
        else:
            _read_lines(search, name, reading, result)
    result.doubted[:0] = doubts.of_chart(chart, result.gives)
    _record(edition, search, name, result)
    if result.faults:
        faults = [Fault(f"the chart is in doubt: {'; '.join(chart.doubts)}")] * bool(chart.doubts)
        result.unread = result.complaints.unread(result.faults + faults, result.place)
    result.remarks = [f"figure {name}, page {chart.page}: {remark}" for remark in result.remarks]


def _oriented(search: Search, name: str, chart: Chart, result: FigureResult) -> Reading | None:
    figure, hint, spec = search.specs.figures[name], search.hints[name], search.specs.shown_by(name)
    cure = f'x_axis = "{figure.x_axis}"  # where {spec.x.name} runs; the numbers are then taken as printed'
    match = search.axes(name, chart)
    is_known = bool(match and match.score and not match.is_reversible)
    if hint.x_axis:
        reading = read_along(chart, spec, search.wordings, hint.x_axis)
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
    if fault := out_of_bounds(reading, spec):
        result.faults.append(Fault(f"as it is calibrated, {fault}", (cure, *CALIBRATION_HINT)))
        return None
    return reading


def _read_zones(search: Search, name: str, reading: Reading, result: FigureResult) -> None:
    zones = search.specs.figures[name].gives
    reader = ZoneReader(reading, search.specs.zones[zones], search.hints[name], search.wordings)
    result.zones, result.readings[zones] = reader.chart(), reading
    result.zones_used = reader.used
    result.remarks += [f"read {len(result.zones.polygons)} zones of {zones}", *reader.remarks]
    result.faults += reader.faults
    result.doubted += reader.doubted


def _read_lines(search: Search, name: str, reading: Reading, result: FigureResult) -> None:
    figure, hint = search.specs.figures[name], search.hints[name]
    curve = figure.curve or ""
    reader = LineReader(reading, figure.parameters, hint, search.wordings)
    result.members[curve], result.readings[curve] = reader.lines(search.specs.curves[curve]), reading
    result.series_used = reader.used
    if side := figure.side_scales:
        spec = search.specs.curves[side]
        panels = list(panels_beside(reading, search.unclaimed_on(reading.chart.page), spec, search.wordings))
        if len(panels) == 1 and hint.side_scales is None:
            # It shares the first reader's lists, and none of its hints.
            beside = replace(reader, reading=panels[0], hint=FigureHint(), used={})
            result.members[side], result.readings[side] = beside.lines(spec), panels[0]
            reader.doubted += doubts.of_chart(panels[0].chart, result.members[side])
        else:
            result.members[side] = reader.side_scales(spec)
        if not result.members[side]:
            reader.remarks.append(f"no side scale was read, so it does not give {side}")
    counts = " and ".join(f"{len(own)} of {curve}" for curve, own in result.members.items() if own)
    result.remarks += [f"read {counts or 'nothing'}", *reader.remarks]
    result.faults += reader.faults
    result.doubted += reader.doubted


def _record(edition: Edition, search: Search, name: str, result: FigureResult) -> None:
    """Where each result came from, and what a person added or decided."""
    hint = search.hints[name]
    for given in result.gives:
        given.source |= {"edition": edition.label, "figure": name} | (
            {"hints": hint.given} if hint.given else {}
        )
    result.remarks += dict.fromkeys(given.note for given in result.gives if given.note)
    if name in search.uncaptioned:
        result.remarks.append("its caption is not beside it; it was known by its axis titles")
    idle = {
        "side_scales": hint.side_scales is not None and not search.specs.figures[name].side_scales,
        "zones": hint.zones and not result.zones,
        "labels": hint.labels and result.zones,
        "follow": hint.follow and result.zones,
        "placed": any(bool(placed.zone) != bool(result.zones) for placed in hint.placed),
    }
    what = "zones" if result.zones else "lines"
    result.remarks += [
        f"the hint {key} changes nothing: only the figure's {what} are read"
        for key, is_idle in idle.items()
        if is_idle and result.readings
    ]
    settled = load_settled(edition)
    for doubted in result.doubted:
        if decision := settled.find(sha256_of(edition.pdf), doubted.doubt):
            doubted.accept(decision)
            result.remarks.append(f"accepted in spite of a doubt: {'; '.join(doubted.doubt.seen)}")
