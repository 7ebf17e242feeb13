"""Present the curves that changed, as a table and as plots of the old version over the new."""

from collections.abc import Iterator, Sequence

from beltdata import Curve
from beltdata.plots.lines import curve_line, curve_plot
from beltdata.plots.svg import COLOURS, GREY, LinePlot, PlotLine
from beltpipe.audit.curves import CurveChange, MemberState
from beltpipe.audit.provenance import describe_origin
from beltpipe.views.contents import Contents
from beltpipe.views.document import ReportCell, ReportFigure, ReportTable
from beltpipe.views.spelling import format_range, format_rounded, spelled

DIFFERENCE_HEIGHT = 140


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
