"""Curves that moved, as a table and as plots of old over new."""

from collections.abc import Iterator, Sequence

from beltdata import Curve
from beltdata.plots.lines import curve_line, curve_plot
from beltdata.plots.svg import COLOURS, GREY, Line, Plot
from beltpipe.audit.curves import CurveChange, Standing
from beltpipe.audit.origins import described
from beltpipe.views.contents import Contents
from beltpipe.views.document import Cell, Figure, Table
from beltpipe.views.spelling import rounded, span, spelled

DIFFERENCE_HEIGHT = 140


def shift_text(change: CurveChange, x_name: str) -> Cell:
    if change.max_shift_pct is None:
        return Cell("no range in common" if change.kind == "changed" else change.kind)
    if not change.max_shift_pct:
        return Cell("none")
    move = f"{rounded(change.old_value)} → {rounded(change.new_value)}"
    return Cell(f"{spelled(change.max_shift_pct, 3)} % at {x_name}={rounded(change.at)}", move)


def _aspect(side: Standing | None, name: str) -> str:
    if side is None:
        return "none"
    return {
        "grade": side.grade,
        "suspect": spelled(side.suspect),
        "domain": span(side.domain) + ", then consult" * (side.above_domain == "consult"),
        "band": f"±{spelled(side.max_band_pct, 2)} %",
    }[name]


def other_changes(change: CurveChange) -> Iterator[str]:
    for name in change.changed:
        if name != "value":
            old, new = _aspect(change.old, name), _aspect(change.new, name)
            yield f"{name} {old} → {new}" if old != new else f"{name} slightly changed, still {new}"


def _against_bands(change: CurveChange) -> Cell:
    if not change.max_shift_pct:
        return Cell("")
    return Cell("exceeds", tone="bad") if change.exceeds_bands else Cell("within", tone="good")


def _curve_of(change: CurveChange, old: Contents, new: Contents) -> Curve:
    return (new if change.resource in new.curves else old).bundle.curve(change.resource)


def curve_table(changes: Sequence[CurveChange], old: Contents, new: Contents) -> Table:
    rows = [
        [
            Cell(f"{change.resource} {change.series}".strip(), "; ".join(other_changes(change))),
            shift_text(change, _curve_of(change, old, new).x_name),
            _against_bands(change),
        ]
        for change in changes
    ]
    return Table(("Curve", "Largest shift", "Error bands"), rows)


def curve_figures(changes: Sequence[CurveChange], old: Contents, new: Contents) -> Iterator[Figure]:
    for change in changes:
        versions = [
            (contents, side, colour)
            for contents, side, colour in ((old, change.old, GREY), (new, change.new, COLOURS[0]))
            if side and side.domain
        ]
        if not versions:
            continue
        curve, lines, notes = _curve_of(change, old, new), [], []
        for contents, side, colour in versions:
            label = f"{'old' if contents is old else 'new'}, {side.grade}"
            its_curve = contents.bundle.curve(change.resource)
            lines.append(curve_line(its_curve, change.parameters, label, colour, dashed=contents is old))
            notes.append(f"{label}: {described(side.source) or 'interpolated between two members'}")
        plots = [curve_plot(curve, lines[::-1])]
        if change.max_shift_pct:
            plots.append(_difference(plots[0], change))
        yield Figure(f"{change.resource} {change.series}".strip(), plots, notes=notes)


def _difference(above: Plot, change: CurveChange) -> Plot:
    ends = [x for line in above.lines for x, _ in (line.path[0], line.path[-1])]
    zero = Line("", GREY, [(min(ends), 0), (max(ends), 0)], dashed=True)
    worst = [point for point in change.shifts_pct if point[0] == change.at]
    lines = [zero, Line("", COLOURS[1], change.shifts_pct, points=worst)]
    return above._replace(y_title="new − old (%)", lines=lines, y_log=False, height=DIFFERENCE_HEIGHT)
