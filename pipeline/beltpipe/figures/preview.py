"""One figure as the build would read it, with all that a person needs to see it on its page."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.model import Axis, Chart, Floats, Scale
from beltpipe.failures import Failure
from beltpipe.figures.absence import candidates
from beltpipe.figures.complaints import Place
from beltpipe.figures.pointing import point_inside, point_on, values_at
from beltpipe.figures.reading import own_figures, read_figures
from beltpipe.figures.result import FigureResult
from beltpipe.figures.search import Search
from beltpipe.figures.strokes import Reading
from beltpipe.folders import cell_text
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpecs, FigureSpec, load_curves
from beltpipe.specs.figure_hints import FigureHint, Pair, load_hints, load_wordings
from beltpipe.specs.points import HAND_PLACED, Member, in_order
from beltpipe.splines.fitting import fit_family
from beltpipe.splines.misfits import failure_of
from beltpipe.splines.spline import Fitted

DRAWN_POINTS = 120
Positions = list[list[float]]


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    resource: str
    is_zones: bool
    hint: FigureHint


@dataclass(frozen=True)
class Candidate:
    page: int
    region: list[int]
    title: str


@dataclass(frozen=True)
class Calibrated:
    """`scale` and `at` are as a hint gives them."""

    scale: Scale
    at: Positions
    title: str
    quantity: str


@dataclass(frozen=True)
class Naming:
    """What a line or zone is named for, and the names that it can have, where they are known."""

    what: str = ""
    values: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Drawn:
    """A line or a zone. `at` is the printed values of a point on or in it, as a hint names it by."""

    label: str
    path: Positions
    used_as: str | None
    at: Pair
    doubts: tuple[str, ...]


@dataclass(frozen=True)
class Fit:
    curve: str
    name: str
    points: Positions
    by_hand: list[bool]
    spline: Positions = field(default_factory=list)
    low: Positions = field(default_factory=list)
    high: Positions = field(default_factory=list)
    residuals_pct: list[float] = field(default_factory=list)
    error: str = ""


@dataclass(frozen=True)
class Preview:
    name: str
    title: str
    state: Literal["read", "doubted", "failed", "absent"]
    naming: Naming
    page: int | None = None
    bbox: Box | None = None
    candidates: list[Candidate] = field(default_factory=list)
    horizontal: Calibrated | None = None
    vertical: Calibrated | None = None
    series: list[Drawn] = field(default_factory=list)
    zones: list[Drawn] = field(default_factory=list)
    fits: list[Fit] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def figures_of(edition: Edition) -> list[Entry]:
    specs = load_curves(edition)
    hints = load_hints(edition, specs)
    return [
        Entry(name, _title(specs, name), edition.resource(figure.gives), bool(figure.zones), hints[name])
        for name, figure in specs.figures.items()
    ]


def preview(edition: Edition, name: str, hint: FigureHint | None = None) -> Preview:
    """With `hint` in the place of the saved one. Nothing is written."""
    specs = load_curves(edition)
    hints = load_hints(edition, specs)
    specs.check_figure(name)
    hints[name] = hint or hints[name]
    shown = Preview(name, _title(specs, name), "absent", _naming(specs, specs.figures[name]))
    if not edition.pdf.exists():
        return replace(shown, remarks=[f"figure {name}: {edition} has no PDF"])
    search = Search(edition.pdf, specs, hints, load_wordings(edition))
    # Without a page, which chart is this figure depends on which are the others.
    wanted = [name] if hints[name].page else list(dict.fromkeys([*own_figures(edition, specs), name]))
    result = read_figures(edition, search, wanted)[name]
    shown = replace(shown, failures=result.failures, remarks=result.remarks)
    if result.chart is None:
        rivals = candidates(search, name)
        shown = replace(
            shown,
            candidates=[
                Candidate(c.page, Place(c.page, c.bbox).region, f"{c.y.title} against {c.x.title}")
                for c in rivals
            ],
        )
    else:
        shown = _with_fits(_with_chart(shown, result.chart, result, specs), result, specs)
    place = result.place
    rules = {failure.rule for failure in shown.failures}
    return replace(
        shown,
        state="failed" if rules - {"doubt"} else "doubted" if rules else "read" if result.chart else "absent",
        page=place.page if place else next(iter(search.caption_pages[name]), hints[name].page),
        bbox=place.rounded if place else None,
    )


def _title(specs: CurveSpecs, name: str) -> str:
    fixed = ", ".join(map(cell_text, specs.figures[name].parameters.values())).replace("_", " ")
    return specs.shown_by(name).title + f" ({fixed})" * bool(fixed)


def _naming(specs: CurveSpecs, figure: FigureSpec) -> Naming:
    if figure.zones:
        return Naming("zone", list(specs.zones[figure.zones].names))
    free = specs.curves[figure.gives].left_by(figure.parameters)
    return Naming(free.name, [cell_text(value) for value in free.values]) if free else Naming()


def _member_name(member: Member, figure: FigureSpec) -> str:
    return ", ".join(
        cell_text(value) for key, value in member.parameters.items() if key not in figure.parameters
    )


def _with_chart(shown: Preview, chart: Chart, result: FigureResult, specs: CurveSpecs) -> Preview:
    figure, spec = specs.figures[shown.name], specs.shown_by(shown.name)
    reading = next(iter(result.readings.values()), None)

    def calibrated(axis: Axis) -> Calibrated:
        quantity = (
            "" if reading is None else (spec.x if axis.horizontal == reading.x.horizontal else spec.y).name
        )
        return Calibrated(axis.scale, [[float(a), float(b)] for a, b in axis.anchors], axis.title, quantity)

    used = {k: _member_name(member, figure) for k, member in result.series_used.items()}
    series = [
        Drawn(one.label, _listed(one.path), used.get(k), point_on(one, chart), one.doubts)
        for k, one in enumerate(chart.series)
    ]
    zones = [
        Drawn(one.label, _listed(one.path), result.zones_used.get(k), point_inside(one, chart), one.doubts)
        for k, one in enumerate(chart.zones)
    ]
    for polygon in result.zones.polygons if result.zones else ():
        if polygon.corners[0].source_key == HAND_PLACED:
            path = np.array([(corner.source_x, corner.source_y) for corner in polygon.corners])
            zones.append(
                Drawn(polygon.name, _listed(path), polygon.name, values_at(path.mean(axis=0), chart), ())
            )
    across, up = map(calibrated, sorted((chart.x, chart.y), key=lambda axis: not axis.horizontal))
    return replace(shown, horizontal=across, vertical=up, series=series, zones=zones)


def _with_fits(shown: Preview, result: FigureResult, specs: CurveSpecs) -> Preview:
    fits, failures = [], []
    for curve, members in result.members.items():
        family = fit_family(in_order(members, specs.curves[curve]), specs.curves[curve])
        failures += [failure_of(result.complaints.edition, curve, misfit) for misfit in family.misfits]
        # A side scale has no line on the page to compare with.
        for member in members if curve in result.readings else ():
            fit = Fit(
                curve,
                _member_name(member, specs.figures[shown.name]),
                [[point.source_x or 0, point.source_y or 0] for point in member.points],
                [point.source_key == HAND_PLACED for point in member.points],
                error="; ".join(misfit.reason for misfit in family.misfits if misfit.member is member),
            )
            fitted = next((line.fitted for line in family.lines if line.member is member), None)
            fits.append(_drawn_fit(fit, member, fitted, result.readings[curve]) if fitted else fit)
    return replace(shown, fits=fits, failures=shown.failures + ([] if result.unread else failures))


def _drawn_fit(fit: Fit, member: Member, fitted: Fitted, reading: Reading) -> Fit:
    stops = (np.geomspace if fitted.x_scale == "log" else np.linspace)(*fitted.domain, DRAWN_POINTS)
    low, spline, high = (
        _listed(
            placement.unsquared(
                placement.positions_of(np.column_stack([stops, values]), reading.x, reading.y), reading.chart
            )
        )
        for values in np.array([fitted.edges(stop) for stop in stops]).T
    )
    values = np.array([(point.y, fitted.edges(point.x)[1]) for point in member.points])
    # Near zero, a share of the value would swamp all else.
    size = np.maximum(np.abs(values[:, 1]), 0 if fitted.y_scale == "log" else np.abs(values).max() / 100)
    residuals = (100 * (values[:, 0] - values[:, 1]) / np.where(size, size, 1)).round(3).tolist()
    return replace(fit, spline=spline, low=low, high=high, residuals_pct=residuals)


def _listed(path: Floats) -> Positions:
    positions: Positions = path[np.isfinite(path).all(axis=1)].round(2).tolist()
    return positions
