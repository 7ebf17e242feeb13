"""Curve and zone specs for a document's charts."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from beltpipe.charts.model import Axis, Chart, Unread
from beltpipe.draft.column_types import Settings
from beltpipe.draft.naming import (
    NamedQuantity,
    content_words,
    make_unique,
    name_from_title,
    parse_quantity,
    split_label,
)
from beltpipe.draft.tables import DraftedTable
from beltpipe.draft.title_patterns import (
    find_varying_tokens,
    propose_token_column,
    shared_title,
    title_shape,
    tokenize,
)
from beltpipe.draft.trial import state_cause
from beltpipe.figures.captions import is_prose
from beltpipe.figures.failures import PageBox
from beltpipe.figures.pages import read_charts_by_page
from beltpipe.figures.preview import preview
from beltpipe.figures.search import FigureSearch, find_drawings
from beltpipe.inventory import Item
from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.phrases import Wordings, plain, squeeze
from beltpipe.specs.tables import Pending

# Two boxes are of one chart if this share of the smaller lies in the other.
_SAME_FRAME_SHARE = 0.8


@dataclass
class DraftedFigure:
    page: int
    bbox: Box
    section: str  # of curves.toml: curves or zones
    spec: Settings
    caption: list[str] = field(default_factory=list)
    chart: Chart | None = None  # if it could be read
    hint: Settings = field(default_factory=dict)
    pending: Pending | None = None

    def is_at(self, page: int | None, bbox: Box | None) -> bool:
        return bool(page == self.page and bbox and boxes.overlap_share(bbox, self.bbox) > _SAME_FRAME_SHARE)


def find_charts(path: Path, pages: Sequence[int], items: Sequence[Item]) -> tuple[list[Chart], list[Unread]]:
    """The charts on these pages, and the frames that gave none."""
    likely, document = {item.page for item in items if not item.grid}, open_document(path)
    drawn = [page for page in pages if page in likely or find_drawings(document.page(page))]
    readings = read_charts_by_page(path, drawn).values()
    return [chart for own in readings for chart in own.charts], [f for own in readings for f in own.unread]


def propose_figure(
    chart: Chart | Item, marks: Collection[str], taken: Collection[str], tables: Iterable[DraftedTable] = ()
) -> tuple[str, DraftedFigure]:
    """Name a chart and propose its spec. An item that was not read gets axes named x and y."""
    fallback = f"figure_page_{chart.page}"
    if isinstance(chart, Item):
        title = split_label(chart.title)[0] or f"The chart on page {chart.page}"
        bare = {"title": title, "x": {"name": "x"}, "y": {"name": "y"}}
        name = make_unique(name_from_title(chart.title, marks) or fallback, taken)
        return name, DraftedFigure(chart.page, chart.bbox, "curves", bare)
    caption = _choose_caption(chart)
    x = _propose_axis(chart.x, "x", ())
    y = _propose_axis(chart.y, "y", [x["name"]])
    title = split_label(caption)[0] or f"{chart.y.title or 'y'} against {chart.x.title or 'x'}"
    spec: Settings = {"title": title, "section": split_label(caption)[1], "x": x, "y": y}
    if chart.zones:
        spec["names"] = list(dict.fromkeys(" ".join(own.label.split()) for own in chart.zones if own.label))
    else:
        spec["parameters"] = _propose_parameters(chart, [x["name"], y["name"]], tables)
    name = (name_from_title(title, marks) if caption or chart.y.title else "") or fallback
    codes = [token.text for token in tokenize(title) if token.is_code]
    endings = content_words(" ".join([*codes, *chart.above[:1], chart.y.title]))
    name = make_unique(name, taken, [word for word in endings if word not in name.split("_")])
    own = {word: given for word, given in spec.items() if given}
    words = [split_label(caption)[0] or caption] if caption else []
    section = "zones" if chart.zones else "curves"
    return name, DraftedFigure(chart.page, chart.bbox, section, own, words, chart)


def _choose_caption(chart: Chart) -> str:
    """A numbered one, or else the nearest line above or below that is no prose."""
    lines = map(plain, (*chart.above[:1], *chart.below[:1], *chart.above[1:2], *chart.below[1:2]))
    headings = [line for line in lines if sum(map(str.isalpha, line)) > 2 and not is_prose(line)]
    headings = [line for line in headings if not line.endswith(".") and not line.startswith("(")]
    return min(headings, key=lambda line: not all(split_label(line)), default="")


def _propose_axis(axis: Axis, fallback: str, taken: Collection[str]) -> Settings:
    quantity, title = parse_quantity(axis.title), plain(axis.title)
    printed = re.search(r"[(\[]([^()\[\]]+)[)\]]", title)
    spelling = printed[1] if printed and parse_quantity(printed[0]).unit else quantity.unit
    settings = {
        "name": make_unique(quantity.name(fallback), [*taken, "zone"]),
        "unit": quantity.unit,
        "titles": list(filter(None, [re.sub(r" ?[(\[].*", "", title)])),
        "printed_units": [spelling] if squeeze(spelling) != squeeze(quantity.unit) else [],
    }
    return {word: given for word, given in settings.items() if given}


def _propose_parameters(
    chart: Chart, taken: Collection[str], tables: Iterable[DraftedTable]
) -> list[Settings]:
    """Lines that are labelled alike but for a number have that as their parameter; others their labels."""
    labels = list(dict.fromkeys(plain(series.label) for series in chart.series if series.label))
    if len(labels) < 2 and len(chart.series) < 2:
        return []
    if len(labels) > 1 and len(set(map(title_shape, labels))) == 1:
        places = find_varying_tokens(labels)
        column = propose_token_column(labels, places[0]) if len(places) == 1 else None
        if column and "type" not in column[1]:
            unit = column[1].get("unit", "")
            words = parse_quantity(shared_title(labels)).words
            if unit or len("".join(words)) != 1:  # the `M` of `5 M` is part of a name
                name = make_unique(NamedQuantity(words, unit).name("line"), taken)
                return [{"name": name} | ({"unit": unit} if unit else {})]
    return [{"name": make_unique(_find_key_with(labels, tables) or "line", taken), "values": labels}]


def _find_key_with(labels: Collection[str], tables: Iterable[DraftedTable]) -> str:
    """The name of a table's key that takes all these values."""
    keys = ((table, c.name) for table in tables for c in table.proposal.columns if c.settings.get("key"))
    holding = (name for table, name in keys if {own[name].value for own in table.records} >= set(labels))
    return next(holding, "") if labels else ""


def place_figures(edition: Edition, figures: dict[str, DraftedFigure], charts: Sequence[Chart]) -> None:
    """Give a hint to each figure that its caption and axis titles do not find."""
    search = FigureSearch(edition.pdf, load_curves(edition), dict.fromkeys(figures, FigureHint()), Wordings())
    search.run([name for name, figure in figures.items() if figure.caption], everywhere=False)
    for name, figure in figures.items():
        chart, found = figure.chart, search.found.get(name)
        assert chart
        match, figure.hint = search.axes(name, chart), {}
        if not (match and match.score and not match.is_reversible):
            figure.hint["x_axis"] = "horizontal" if chart.x.horizontal else "vertical"
        if not (found and figure.is_at(found.page, found.bbox)):
            figure.hint["page"] = chart.page
            if sum(other.page == chart.page for other in charts) > 1:
                figure.hint["region"] = PageBox(chart.page, chart.bbox).region


def prove_figure(edition: Edition, name: str, figure: DraftedFigure) -> str:
    """Why the build would stop at this figure, or would read another chart for it."""
    if (seen := preview(edition, name)).failures:
        return state_cause(seen.failures[0])
    is_there = seen.state == "read" and figure.is_at(seen.page, seen.bbox)
    return "" if is_there else "it cannot be told from another chart"


def find_chart_flaw(chart: Chart) -> str:
    """Why a chart needs a person, as far as that is plain before any trial."""
    if chart.doubts:
        return f"it is in doubt: {chart.doubts[0].rstrip('.')}"
    if not (chart.x.title or chart.y.title):
        return "its axes have no titles"
    labels = [line.label for line in chart.series] + [zone.label for zone in chart.zones]
    if not labels:
        return "no line or zone was found in it"
    return "none of its lines or zones has a name" if len(labels) > 1 and not any(labels) else ""
