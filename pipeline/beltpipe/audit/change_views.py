"""Present changed values, curves and zones: as tables, and as plots of the old version over the new."""

from collections.abc import Iterator, Sequence
from itertools import cycle, groupby

from beltdata.plots.lines import curve_line, curve_plot, zone_line, zones_plot
from beltdata.plots.svg import COLOURS, GREY, LinePlot, PlotLine
from beltpipe.audit.curves import CurveChange, MemberState
from beltpipe.audit.provenance import describe_origin
from beltpipe.audit.records import Revision
from beltpipe.audit.values import ValueChange, ValueDiff
from beltpipe.audit.zones import ZoneChange
from beltpipe.views.contents import Contents
from beltpipe.views.document import Block, Gallery, ReportCell, ReportFigure, ReportTable, Row
from beltpipe.views.spelling import format_percent, format_range, format_rounded, pairs, spelled

_TONES = {"added": "good", "removed": "bad", "changed": "warn"}
DIFFERENCE_HEIGHT = 140


def tabulate_value_changes(changes: Sequence[ValueChange]) -> Iterator[ReportTable]:
    """Yield a table for each resource. A whole row that was added or removed takes one line."""

    def line_of(change: ValueChange) -> tuple[object, ...]:
        is_whole_row = None in (change.old_source, change.new_source)
        return change.key, change.kind, None if is_whole_row else change.column

    for resource, its_changes in groupby(changes, lambda change: change.resource):
        lines = (list(line) for _, line in groupby(its_changes, line_of))
        rows = [_describe_value(line[0]) if len(line) == 1 else _describe_whole_row(line) for line in lines]
        yield ReportTable(("Change", "Row", "Column", "Old", "New"), rows, resource)


def _describe_value(change: ValueChange) -> Row:
    def shown(value: object) -> str:
        return f"{spelled(value)} {change.unit}".strip() if isinstance(value, int | float) else spelled(value)

    new = shown(change.new)
    if isinstance(change.old, int | float) and isinstance(change.new, int | float) and change.old:
        new += f" ({format_percent(100 * (change.new - change.old) / abs(change.old))})"
    before = ReportCell(shown(change.old), describe_origin(change.old_source))
    after = ReportCell(new, describe_origin(change.new_source))
    return [_describe_kind(change.kind), pairs(change.key), change.column, before, after]


def _describe_whole_row(changes: list[ValueChange]) -> Row:
    first, is_added = changes[0], changes[0].kind == "added"
    values = pairs({change.column: change.new if is_added else change.old for change in changes})
    sources = ((change.new_source or change.old_source or {}) for change in changes)
    places = dict.fromkeys(describe_origin({k: own[k] for k in own if k != "printed"}) for own in sources)
    row = ReportCell("the row", f"{values}; from {'; '.join(places)}")
    return [_describe_kind(first.kind), pairs(first.key), "all", *(("–", row) if is_added else (row, "–"))]


def _describe_kind(kind: str) -> ReportCell:
    return ReportCell(kind, tone=_TONES[kind])


def tabulate_flag_changes(
    caption: str, changes: Sequence[ValueChange], brief_rows: int | None = None
) -> ReportTable:
    """Tabulate changed grades, suspect flags or labels. A row's columns that changed alike share a line."""
    rows = []
    for _, alike in groupby(changes, lambda change: (change.resource, change.key, change.old, change.new)):
        first, *others = alike
        columns = ", ".join(change.column for change in (first, *others))
        rows.append([first.resource, pairs(first.key), columns, spelled(first.old), spelled(first.new)])
    return ReportTable(("Resource", "Row", "Column", "Old", "New"), rows, caption, brief_rows)


def tabulate_standing_changes(values: ValueDiff) -> Iterator[ReportTable]:
    yield tabulate_flag_changes("Grades", values.grades)
    yield tabulate_flag_changes("Suspect flags", values.suspects)


def tabulate_procedure_changes(revisions: Sequence[Revision]) -> ReportTable:
    rows = [[_describe_kind(each.kind), each.name, each.old, each.new] for each in revisions]
    return ReportTable(("Change", "Where", "Old", "New"), rows)


def _describe_shift(change: CurveChange, x_name: str) -> ReportCell:
    if change.max_shift_pct is None:
        return ReportCell("no range in common" if change.kind == "changed" else change.kind)
    if not change.max_shift_pct:
        return ReportCell("none")
    move = f"{format_rounded(change.old_value)} → {format_rounded(change.new_value)}"
    return ReportCell(f"{spelled(change.max_shift_pct, 3)} % at {x_name}={format_rounded(change.at)}", move)


def _describe_aspect(side: MemberState | None, name: str) -> str:
    if side is None:
        return "none"
    return {
        "grade": side.grade,
        "suspect": spelled(side.suspect),
        "domain": format_range(side.domain) + ", then consult" * (side.above_domain == "consult"),
        "band": f"±{spelled(side.max_band_pct, 2)} %",
    }[name]


def _list_aspects(change: CurveChange) -> Iterator[str]:
    for name in change.changed:
        if name != "value":
            old, new = _describe_aspect(change.old, name), _describe_aspect(change.new, name)
            yield f"{name} {old} → {new}" if old != new else f"{name} slightly changed, still {new}"


def _rate_against_bands(change: CurveChange | ZoneChange) -> ReportCell:
    if not change.max_shift_pct:
        return ReportCell("")
    return ReportCell("exceeds", tone="bad") if change.exceeds_bands else ReportCell("within", tone="good")


def present_curve_changes(changes: Sequence[CurveChange], old: Contents, new: Contents) -> list[Block]:
    rows, figures = [], []
    for change in changes:
        curve = (new if change.resource in new.curves else old).bundle.curve(change.resource)
        name = ReportCell(f"{change.resource} {change.series}".strip(), "; ".join(_list_aspects(change)))
        rows.append([name, _describe_shift(change, curve.x_name), _rate_against_bands(change)])
        lines, notes = [], []
        for age, contents, side in ("old", old, change.old), ("new", new, change.new):
            if side and side.domain:
                label, own = f"{age}, {side.grade}", contents.bundle.curve(change.resource)
                colour = GREY if age == "old" else COLOURS[0]
                lines.append(curve_line(own, change.parameters, label, colour, dashed=age == "old"))
                notes.append(f"{label}: {describe_origin(side.source) or 'interpolated between two members'}")
        if lines:
            plot = curve_plot(curve, lines[::-1])
            plots = [plot, _plot_difference(plot, change)] if change.max_shift_pct else [plot]
            figures.append(ReportFigure(name.text, plots, notes=notes))
    return [ReportTable(("Curve", "Largest shift", "Error bands"), rows), Gallery(figures)]


def _plot_difference(above: LinePlot, change: CurveChange) -> LinePlot:
    ends = [x for line in above.lines for x, _ in (line.path[0], line.path[-1])]
    zero = PlotLine("", GREY, [(min(ends), 0), (max(ends), 0)], dashed=True)
    worst = [point for point in change.shifts_pct if point[0] == change.at]
    lines = [zero, PlotLine("", COLOURS[1], change.shifts_pct, points=worst)]
    return above._replace(y_title="new − old (%)", lines=lines, y_log=False, height=DIFFERENCE_HEIGHT)


def present_zone_changes(changes: Sequence[ZoneChange], old: Contents, new: Contents) -> Iterator[Block]:
    yield ReportTable(("Zone", "Largest shift", "Error bands"), list(map(_describe_zone_change, changes)))
    yield Gallery([_plot_versions(name, old, new) for name in dict.fromkeys(own.resource for own in changes)])


def _describe_zone_change(change: ZoneChange) -> Row:
    grade = f"grade {change.old_grade or 'none'} → {change.new_grade or 'none'}"
    others = (grade if name == "grade" else f"{name} changed" for name in change.changed if name != "border")
    shift = "none" if change.kind == "changed" else change.kind
    if change.max_shift_pct:
        shift = f"{spelled(change.max_shift_pct, 3)} % of the frame at ({format_rounded(change.at)})"
    zone = ReportCell(f"{change.resource} {change.zone}", "; ".join(others))
    return [zone, shift, _rate_against_bands(change)]


def _plot_versions(name: str, old: Contents, new: Contents) -> ReportFigure:
    charts = {
        word: side.bundle.zones(name)
        for word, side in (("new", new), ("old", old))
        if name in side.zones and side.bundle.zones(name).x.domain
    }
    names = dict.fromkeys(zone.name for chart in charts.values() for zone in chart.zones)
    colours = dict(zip(names, cycle(COLOURS)))
    lines = [
        zone_line(zone, f"{word} {zone.name}", colours[zone.name], dashed=word == "old")
        for word, chart in charts.items()
        for zone in chart.zones
        if zone.polygon
    ]
    return ReportFigure(name, [zones_plot(next(iter(charts.values())), lines)])
