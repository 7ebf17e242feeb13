"""Present changed values, curves and zones: as tables, and as plots of the old version over the new."""

from collections.abc import Iterator, Sequence
from itertools import cycle, groupby

from beltdata import Curve
from beltdata.plots.lines import curve_line, curve_plot, zone_line, zones_plot
from beltdata.plots.svg import COLOURS, GREY, LinePlot, PlotLine
from beltpipe.audit.curves import CurveChange, MemberState
from beltpipe.audit.provenance import describe_origin
from beltpipe.audit.records import Revision
from beltpipe.audit.values import ValueChange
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
    return [
        ReportCell(change.kind, tone=_TONES[change.kind]),
        pairs(change.key),
        change.column,
        ReportCell(shown(change.old), describe_origin(change.old_source)),
        ReportCell(new, describe_origin(change.new_source)),
    ]


def _describe_whole_row(changes: list[ValueChange]) -> Row:
    first, is_added = changes[0], changes[0].kind == "added"
    values = pairs({change.column: change.new if is_added else change.old for change in changes})
    sources = ((change.new_source or change.old_source or {}) for change in changes)
    places = dict.fromkeys(
        describe_origin({word: part for word, part in source.items() if word != "printed"})
        for source in sources
    )
    row = ReportCell("the row", f"{values}; from {'; '.join(places)}")
    return [
        ReportCell(first.kind, tone=_TONES[first.kind]),
        pairs(first.key),
        "all",
        *(("–", row) if is_added else (row, "–")),
    ]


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


def tabulate_procedure_changes(revisions: Sequence[Revision]) -> ReportTable:
    rows: list[Row] = [
        [ReportCell(each.kind, tone=_TONES[each.kind]), each.name, spelled(each.old), spelled(each.new)]
        for each in revisions
    ]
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


def _describe_other_changes(change: CurveChange) -> Iterator[str]:
    for name in change.changed:
        if name != "value":
            old, new = _describe_aspect(change.old, name), _describe_aspect(change.new, name)
            yield f"{name} {old} → {new}" if old != new else f"{name} slightly changed, still {new}"


def _rate_against_bands(change: CurveChange) -> ReportCell:
    if not change.max_shift_pct:
        return ReportCell("")
    return ReportCell("exceeds", tone="bad") if change.exceeds_bands else ReportCell("within", tone="good")


def _get_curve(change: CurveChange, old: Contents, new: Contents) -> Curve:
    return (new if change.resource in new.curves else old).bundle.curve(change.resource)


def tabulate_curve_changes(changes: Sequence[CurveChange], old: Contents, new: Contents) -> ReportTable:
    rows = [
        [
            ReportCell(
                f"{change.resource} {change.series}".strip(), "; ".join(_describe_other_changes(change))
            ),
            _describe_shift(change, _get_curve(change, old, new).x_name),
            _rate_against_bands(change),
        ]
        for change in changes
    ]
    return ReportTable(("Curve", "Largest shift", "Error bands"), rows)


def plot_curve_changes(
    changes: Sequence[CurveChange], old: Contents, new: Contents
) -> Iterator[ReportFigure]:
    for change in changes:
        versions = [
            (contents, side, colour)
            for contents, side, colour in ((old, change.old, GREY), (new, change.new, COLOURS[0]))
            if side and side.domain
        ]
        if not versions:
            continue
        curve, lines, notes = _get_curve(change, old, new), [], []
        for contents, side, colour in versions:
            label = f"{'old' if contents is old else 'new'}, {side.grade}"
            its_curve = contents.bundle.curve(change.resource)
            lines.append(curve_line(its_curve, change.parameters, label, colour, dashed=contents is old))
            notes.append(f"{label}: {describe_origin(side.source) or 'interpolated between two members'}")
        plots = [curve_plot(curve, lines[::-1])]
        if change.max_shift_pct:
            plots.append(_plot_difference(plots[0], change))
        yield ReportFigure(f"{change.resource} {change.series}".strip(), plots, notes=notes)


def _plot_difference(above: LinePlot, change: CurveChange) -> LinePlot:
    ends = [x for line in above.lines for x, _ in (line.path[0], line.path[-1])]
    zero = PlotLine("", GREY, [(min(ends), 0), (max(ends), 0)], dashed=True)
    worst = [point for point in change.shifts_pct if point[0] == change.at]
    lines = [zero, PlotLine("", COLOURS[1], change.shifts_pct, points=worst)]
    return above._replace(y_title="new − old (%)", lines=lines, y_log=False, height=DIFFERENCE_HEIGHT)


def present_zone_changes(changes: Sequence[ZoneChange], old: Contents, new: Contents) -> Iterator[Block]:
    yield ReportTable(
        ("Zone", "Largest shift", "Error bands"), [_describe_change(change) for change in changes]
    )
    yield Gallery(
        [_plot_versions(name, old, new) for name in dict.fromkeys(change.resource for change in changes)]
    )


def _describe_change(change: ZoneChange) -> Row:
    grade = f"grade {change.old_grade or 'none'} → {change.new_grade or 'none'}"
    others = (grade if name == "grade" else f"{name} changed" for name in change.changed if name != "border")
    zone = ReportCell(f"{change.resource} {change.zone}", "; ".join(others))
    if not change.max_shift_pct:
        return [zone, "none" if change.kind == "changed" else change.kind, ""]
    bands = ReportCell("exceeds", tone="bad") if change.exceeds_bands else ReportCell("within", tone="good")
    return [
        zone,
        f"{spelled(change.max_shift_pct, 3)} % of the frame at ({format_rounded(change.at)})",
        bands,
    ]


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
