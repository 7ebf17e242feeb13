"""Curves from the figures in an edition's PDF, or the reason and the hint for each that gives none."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from beltpipe.charts.model import Chart
from beltpipe.failures import Failure
from beltpipe.figures.axes import out_of_bounds, read_along
from beltpipe.figures.lines import ChartReader, UnreadableFigureError
from beltpipe.figures.panels import panels_beside
from beltpipe.figures.search import Search
from beltpipe.figures.strokes import Reading, settled, settled_axis
from beltpipe.page import boxes
from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpecs
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import Member

MAX_CANDIDATES = 4
REGION_MARGIN_PT = 5
_CALIBRATION_HINT = (
    'horizontal = { scale = "linear", at = [[POSITION, VALUE], [POSITION, VALUE]] }  # or "log"',
    'vertical = { scale = "linear", at = [[POSITION, VALUE], [POSITION, VALUE]] }',
)


@dataclass
class FigureResult:
    members: dict[str, list[Member]] = field(default_factory=dict)  # by curve
    # By curve, the chart and how it was read, for its overlay.
    records: dict[str, dict[str, Any]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    failure: Failure | None = None


def read_figures(
    edition: Edition,
    specs: CurveSpecs,
    hints: dict[str, FigureHint],
    wordings: Wordings,
    wanted: Collection[str],
) -> dict[str, FigureResult]:
    search = Search(edition.pdf, specs, hints, wordings)
    search.run(wanted)
    return {name: _result(edition, search, name) for name in wanted}


def _result(edition: Edition, search: Search, name: str) -> FigureResult:
    chart = search.found.get(name)
    try:
        return _read(edition, search, name, chart) if chart else _not_read(search, name)
    except UnreadableFigureError as error:
        shown = chart or next(iter(search.rivals.get(name, [])), None)
        return FigureResult(failure=_failure(edition, search, name, shown, error))


def _read(edition: Edition, search: Search, name: str, chart: Chart) -> FigureResult:
    figure, hint = search.specs.figures[name], search.hints[name]
    if chart.doubts:
        raise UnreadableFigureError(
            f"its calibration is in doubt: {'; '.join(chart.doubts)}", *_CALIBRATION_HINT
        )
    reading, remarks = _reading(search, name, chart)
    reader = ChartReader(reading, figure.parameters, hint, search.wordings, [*remarks, *chart.warnings])
    members = {figure.curve: reader.lines(search.specs.curves[figure.curve])}
    records = {figure.curve: _record(edition, reading)}
    if side := figure.side_scales:
        spec = search.specs.curves[side]
        panels = list(panels_beside(reading, search.unclaimed(), spec, search.wordings))
        if len(panels) == 1 and hint.side_scales is None:
            members[side] = replace(reader, reading=panels[0]).lines(spec)
            records[side] = _record(edition, panels[0])
        else:
            members[side] = reader.side_scales(spec)
        if not members[side]:
            reader.remarks.append(f"no side scale was read, so it does not give {side}")
    if name in search.uncaptioned:
        reader.remarks.append("its caption is not beside it; it was known by its axis titles")
    for member in (member for own in members.values() for member in own):
        member.source |= {"edition": edition.label, "figure": name}
        reader.remarks += filter(None, [member.note])
    counts = " and ".join(f"{len(own)} of {curve}" for curve, own in members.items() if own)
    remarks = [
        f"figure {name}, page {chart.page}: {remark}" for remark in (f"read {counts}", *reader.remarks)
    ]
    return FigureResult(members, records, remarks)


def _reading(search: Search, name: str, chart: Chart) -> tuple[Reading, list[str]]:
    figure, hint = search.specs.figures[name], search.hints[name]
    spec = search.specs.curves[figure.curve]
    cure = f'x_axis = "{figure.x_axis}"  # where {spec.x.name} runs; the numbers are then taken as printed'
    if hint.x_axis:
        reading, remarks = read_along(chart, spec, search.wordings, hint.x_axis), []
    elif (match := search.axes(name, chart)) and (hint.page or (match.score and not match.is_reversible)):
        reading = match.reading
        along = "horizontal" if reading.x.horizontal else "vertical"
        remarks = [f"no title tells the axes apart; {spec.x.name} was taken as the {along} one"]
        remarks *= match.is_reversible
    else:
        raise UnreadableFigureError(
            f"its axes, titled {chart.x.title!r} and {chart.y.title!r}, are not known as "
            f"{spec.x.name} [{spec.x.unit}] and {spec.y.name} [{spec.y.unit}]",
            cure,
        )
    if fault := out_of_bounds(reading, spec):
        raise UnreadableFigureError(f"as it is calibrated, {fault}", cure, *_CALIBRATION_HINT)
    return reading, remarks


def _not_read(search: Search, name: str) -> FigureResult:
    if rivals := search.rivals.get(name):
        reason = "it matches more than once" if len(rivals) > 1 else "its caption could be another chart's"
        raise UnreadableFigureError(f"{reason}. The candidates:{_listed(rivals)}")
    pages = search.pages_near(name)
    if pages and not search.hints[name].page and not any(map(search.has_drawing, pages)):
        return FigureResult(
            remarks=[
                f"figure {name}: there is no drawing near its caption (page "
                f"{', '.join(map(str, search.caption_pages[name]))}), so nothing was digitised from it"
            ]
        )

    def remoteness(chart: Chart) -> tuple[int, int]:
        match = search.axes(name, chart)
        return -match.score if match else 1, min((abs(chart.page - page) for page in pages), default=0)

    nearest = sorted(search.unclaimed(), key=remoteness)[:MAX_CANDIDATES]
    problems = [problem for page in pages or search.problems for problem in search.problems.get(page, [])]
    caption = " and ".join(repr(phrases[0]) for phrases in search.specs.figures[name].caption if phrases)
    raise UnreadableFigureError(
        f"it was not found. Its caption should have {caption or 'no particular words'}."
        + (f" The nearest candidates:{_listed(nearest)}" if nearest else " No other chart could be read.")
        + "".join(f"\n    {problem}" for problem in problems[:MAX_CANDIDATES]),
        *(() if nearest else _CALIBRATION_HINT),
    )


def _region(chart: Chart) -> list[int]:
    return [round(edge) for edge in boxes.grown(chart.bbox, REGION_MARGIN_PT)]


def _listed(charts: Sequence[Chart]) -> str:
    return "".join(
        f"\n    page = {chart.page}, region = {_region(chart)}: {chart.y.title!r} against {chart.x.title!r}"
        + "".join(
            f", {side} {lines[0][:60]!r}"
            for side, lines in (("under", chart.above), ("over", chart.below))
            if lines
        )
        for chart in charts
    )


def _failure(
    edition: Edition, search: Search, name: str, chart: Chart | None, error: UnreadableFigureError
) -> Failure:
    curve = search.specs.figures[name].curve
    place = (
        (f"page = {chart.page}", f"region = {_region(chart)}")
        if chart
        else ("page = N", "region = [X0, TOP, X1, BOTTOM]")
    )
    lines = [
        f"{edition}, {f'page {chart.page}, ' if chart else ''}figure {name}: {error}",
        f"  To read it, add to {edition.shown(edition.folder / 'edition.toml')}:",
        *(f"    {line}" for line in (f"[figures.{name}]", *place, *error.hint)),
        "  If this edition has no such figure, put there instead: absent = true",
        f'  To keep an earlier edition\'s, add: [carry_over] {name} = "EDITION"',
        f"  Or give its points in {edition.shown(edition.folder)}/curves/{curve}.csv. See docs/curves.md.",
    ]
    return Failure(
        "figure",
        "\n".join(lines),
        edition.catalogue,
        edition.resource(curve),
        key=name,
        edition=edition.label,
        page=chart.page if chart else None,
        bbox=chart.bbox if chart else None,
    )


def _record(edition: Edition, reading: Reading) -> dict[str, Any]:
    chart = reading.chart
    x, y, *sides = (asdict(axis) for axis in (reading.x, reading.y, *map(settled_axis, chart.side_axes)))
    record = {
        "edition": edition.label,
        "page": chart.page,
        "bbox": list(settled(chart.bbox)),
        "kind": chart.kind,
    }
    plain: dict[str, Any] = _plain(record | {"x": x, "y": y, "side_axes": sides, "warnings": chart.warnings})
    return plain


def _plain(data: Any) -> Any:
    """JSON's own types, with no more digits than a drawing has."""
    if isinstance(data, dict):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, tuple | list):
        return [_plain(value) for value in data]
    data = data.item() if hasattr(data, "item") else data
    return float(f"{data:.7g}") if isinstance(data, float) else data
