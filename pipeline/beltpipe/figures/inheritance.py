"""Carry an edition's figure hints into the next, each only where the new page bears it out."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.model import Chart
from beltpipe.figures.decisions import LineOrZone, choose_anchor, find_zone, values_to_position
from beltpipe.figures.failures import PageBox
from beltpipe.figures.pages import read_hinted_charts
from beltpipe.figures.reading import read_figure
from beltpipe.figures.result import FigureResult
from beltpipe.figures.search import FigureSearch, is_at
from beltpipe.figures.template_matching import MARGIN_PT, Reprint, find_reprints
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.figure_hints import FigureHint, Pair, load_hints, load_wordings
from beltpipe.specs.phrases import fold, squeeze

LIKELY_PAGES = 3
# A point still names its line when every other is this many times as far from it.
CLEAR_DISTANCE = 3.0
FRAME_LINE_PT = 2.0


class InheritedHint(NamedTuple):
    """`hint` is to be written as `[figures.NAME]`, unless it is empty. `told` has outcomes and details."""

    name: str
    hint: dict[str, Any]
    told: list[tuple[str, str]]


def inherit_hints(old: Edition, new: Edition) -> list[InheritedHint]:
    """Return what `new` inherits for each figure that has hints in `old`."""
    specs, wordings = load_curves(old), load_wordings(old)
    hints = load_hints(old, specs)
    hinted = [name for name, hint in hints.items() if hint.given]
    if not hinted or not (old.pdf.exists() and new.pdf.exists()):
        why = f"its hints, since there is no PDF of {new if old.pdf.exists() else old} to compare"
        return [InheritedHint(name, {}, [("dropped", why)]) for name in hinted]
    present = {name: FigureHint() if hint.absent else hint for name, hint in hints.items()}
    before = FigureSearch(old.pdf, specs, present, wordings)
    after = FigureSearch(new.pdf, specs, dict.fromkeys(hints, FigureHint()), wordings)
    for search in (before, after):
        search.run(specs.figures, everywhere=False)
    return [_inherit_hint(hints[name], read_figure(old, before, name), after) for name in hinted]


def _inherit_hint(given: FigureHint, old: FigureResult, after: FigureSearch) -> InheritedHint:
    name, hint, chart = old.name, old.hint, old.chart

    def drop(why: str) -> InheritedHint:
        return InheritedHint(name, {}, [("dropped", f"{', '.join(given.given)}, since {why}")])

    if given.absent and name in after.found and not chart:
        return drop(f"this edition has the figure, on page {after.found[name].page}")
    if given.absent:
        return InheritedHint(name, {"absent": True}, [("carried", "absent = true")])
    if not chart:
        return drop("they gave no chart in the last edition")
    place, reprint = _find_again(name, chart, old.search, after)
    if not place:
        return drop("nothing in this edition is clearly the same figure")
    keys = {"page": place.page, "region": place.region, "ignore_colours": hint.ignore_colours}
    kept = FigureHint.model_validate(keys | (_keep_by_position(hint, chart.bbox, reprint) if reprint else {}))
    read = [c for c in read_hinted_charts(after.path, place.page, kept).charts if is_at(c, *place)]
    if len(read) == 1:
        kept = _keep_by_reading(kept, hint, chart, read[0])
    kept = kept.model_copy(update={} if hint.page else {"page": None, "region": None})
    written = kept.model_dump(mode="json", exclude_defaults=True)
    if by := {key: who for key, who in hint.by.items() if key in written}:
        written["by"] = by
    return InheritedHint(name, written, list(_list_outcomes(hint, kept, chart, place)))


def _find_again(
    name: str, chart: Chart, before: FigureSearch, after: FigureSearch
) -> tuple[PageBox | None, Reprint | None]:
    """Find a figure in the new PDF: by the same pixels, its caption, the same scales, or the same titles."""
    words = [set(fold(text).split()) for text in (before.texts[chart.page - 1], *after.texts)]
    jaccard = {page: len(words[0] & words[page]) / (len(words[0] | words[page]) or 1) for page in after.pages}
    similar = sorted(jaccard, key=lambda page: (-jaccard[page], abs(page - chart.page)))[:LIKELY_PAGES]
    pages, old = dict.fromkeys([*similar, *after.pages_near(name)]), PageBox(chart.page, chart.bbox)
    alike = {
        PageBox(page, reprint.move(chart.bbox)): reprint
        for page in pages
        for reprint in find_reprints(before.document, old, after.document, page)
        if not any(is_at(c, page, reprint.move(chart.bbox)) for key, c in after.found.items() if key != name)
    }
    captioned = [after.found[name]] if name in after.found else []
    titled = [c for page in pages for c in after.unclaimed_on(page) if _titles(c) == _titles(chart)]
    for places in (
        [place for place, reprint in alike.items() if reprint.is_same(chart.bbox)],
        [PageBox(c.page, c.bbox) for c in captioned],
        [p for p, each in alike.items() if all(_has_same_scale(chart.bbox, each, k) for k in (True, False))],
        [PageBox(c.page, c.bbox) for c in titled if all(_titles(c))],
    ):
        if len(places) == 1:
            return places[0], next((each for place, each in alike.items() if is_at(place, *places[0])), None)
    return None, None


def _titles(chart: Chart) -> tuple[str, str]:
    return squeeze(chart.x.title), squeeze(chart.y.title)


def _has_same_scale(frame: Box, reprint: Reprint, is_horizontal: bool) -> bool:
    """Whether an axis's labels look the same. They stand below or to the left, unless nothing does."""
    x0, top, x1, bottom = boxes.grow(frame, FRAME_LINE_PT)
    usual = (x0, bottom, x1, bottom + MARGIN_PT / 2) if is_horizontal else (x0 - MARGIN_PT, top, x0, bottom)
    other = (x0, top - MARGIN_PT / 2, x1, top) if is_horizontal else (x1, top, x1 + MARGIN_PT, bottom)
    return reprint.is_same(usual) and (reprint.has_ink(usual) or reprint.is_same(other))


def _keep_by_position(hint: FigureHint, frame: Box, reprint: Reprint) -> dict[str, Any]:
    """Return, shifted, the hints that give positions, where the page under them looks the same."""

    def move(data: Any) -> Any:
        """Every pair of numbers in a decision is a position."""
        if isinstance(data, dict):
            return {key: move(value) for key, value in data.items()}
        if isinstance(data, tuple) and data and isinstance(data[0], float):
            return np.add(data, reprint.shift).round(2).tolist()
        return [move(each) for each in data] if isinstance(data, tuple) else data

    kept: dict[str, Any] = move(hint.model_dump(include={"lines", "areas"})) if reprint.is_same(frame) else {}
    for key, step in zip(("horizontal", "vertical"), reprint.shift, strict=True):
        if (axis := getattr(hint, key)) and _has_same_scale(frame, reprint, key == "horizontal"):
            kept[key] = {"scale": axis.scale, "at": [(round(at + step, 2), value) for at, value in axis.at]}
    kept["ignore"] = [{"box": reprint.move(e.box), "by": e.by} for e in hint.ignore if reprint.is_same(e.box)]
    return kept | ({"region": reprint.move(hint.region)} if hint.region else {})


def _keep_by_reading(kept: FigureHint, hint: FigureHint, old: Chart, new: Chart) -> FigureHint:
    """In a redrawn figure, a name or a drop holds where the same values point at a shape read as before."""
    update = dict(kept)
    for key, identify in (("lines", _identify_line), ("areas", _identify_zone)):
        for decision in () if getattr(kept, key) else getattr(hint, key):
            if not decision.at or (decision.name is None and not decision.drop):
                continue
            values = placement.values_at(placement.squared(np.array([decision.at]), old), old.x, old.y)
            was, now = identify(decision.at, old), identify(values_to_position(tuple(values[0]), new), new)
            if was and now and was[1:] == now[1:]:
                at = choose_anchor(now[0], new)
                update[key] += (decision.model_copy(update={"at": at, "placed": (), "corners": None}),)
    headings = [[squeeze(axis.title) for axis in each.side_axes] for each in (old, new)]
    update["x_axis"] = hint.x_axis if _titles(old) == _titles(new) else None
    update["side_scales"] = hint.side_scales if headings[0] == headings[1] else None
    return FigureHint(**update)


def _identify_line(position: Pair, chart: Chart) -> tuple[LineOrZone, str, object] | None:
    """The line that is clearly the nearest, its label, and on which side each of the others passes."""
    point = np.array([position])
    offsets = {line: polylines.nearest_on_line(point, line.path)[0] - point[0] for line in chart.series}
    distances = {line: float(np.hypot(*offset)) for line, offset in offsets.items()}
    lines = sorted(distances, key=distances.__getitem__)
    if not lines or any(distances[other] <= CLEAR_DISTANCE * distances[lines[0]] for other in lines[1:]):
        return None
    return lines[0], lines[0].label, sorted((offsets[other] > 1).tolist() for other in lines[1:])


def _identify_zone(position: Pair, chart: Chart) -> tuple[LineOrZone, str, object] | None:
    """The zone that holds the position, its label, and how many zones there are."""
    return (zone, zone.label, len(chart.zones)) if (zone := find_zone(chart, position)) else None


def _list_outcomes(old: FigureHint, new: FigureHint, chart: Chart, at: PageBox) -> Iterator[tuple[str, str]]:
    if at.page != chart.page:
        yield "moved", f"from page {chart.page} to page {at.page}"
    elif not np.allclose(at.bbox, chart.bbox, atol=1):
        yield "moved", f"on page {at.page}"
    carried = [key for key in old.given if key in new.given]
    lost = [key for key in old.given if key not in carried]
    for key in (key for key in ("lines", "areas", "ignore") if key in carried):
        fewer = len(getattr(old, key)) - len(getattr(new, key))
        lost += [f"{fewer} of {key}"] * bool(fewer)
    was_placed, is_placed = (any(one.placed or one.corners for one in h.lines + h.areas) for h in (old, new))
    lost += ["the points placed by hand"] * (was_placed and not is_placed)
    if carried:
        yield "carried", ", ".join(carried) + ", with the points placed by hand" * is_placed
    if lost:
        yield "dropped", f"{', '.join(lost)}, since the figure has changed there"
