"""Carry an edition's figure hints into the next, each only where the new page bears it out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.model import Chart
from beltpipe.figures import captions
from beltpipe.figures.decisions import LineOrZone, choose_anchor, find_shape, upgrade_hint, values_to_position
from beltpipe.figures.failures import PageBox
from beltpipe.figures.pages import read_hinted_charts
from beltpipe.figures.reading import make_label_parser
from beltpipe.figures.search import FigureSearch
from beltpipe.figures.template_matching import (
    MARGIN_PT,
    PixelDifference,
    compare_pixels,
    match_template,
    shift_box,
)
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.figure_hints import FigureHint, Pair, ShapeDecision, load_hints, load_wordings
from beltpipe.specs.phrases import fold, squeeze

LIKELY_PAGES = 3
# Of two places that look like a figure, the better is taken if it differs this much less from it.
CLEAR_LEAD = 0.5
# A point still names its line when every other is this many times as far from it.
CLEAR_DISTANCE = 3.0
FRAME_LINE_PT = 2.0
SAME_SIZE_PT = 3.0


@dataclass(frozen=True)
class InheritedHint:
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
    return [_inherit_hint(name, hints[name], before, after) for name in hinted]


def _inherit_hint(name: str, hint: FigureHint, before: FigureSearch, after: FigureSearch) -> InheritedHint:
    def dropped(why: str) -> InheritedHint:
        return InheritedHint(name, {}, [("dropped", f"{', '.join(hint.given)}, since {why}")])

    if hint.absent:
        if name in after.found and name not in before.found:
            return dropped(f"this edition has the figure, on page {after.found[name].page}")
        return InheritedHint(name, {"absent": True}, [("carried", "absent = true")])
    if (chart := before.found.get(name)) is None:
        return dropped("they gave no chart in the last edition")
    if (place := _find_reprint(name, chart, before, after)) is None:
        return dropped("nothing in this edition is clearly the same figure")
    is_zones = bool(before.specs.figures[name].zones) and not hint.names_lines
    hint, comparison = upgrade_hint(hint, chart, make_label_parser(before, name, is_zones)), None
    if np.allclose(boxes.size(place.bbox), boxes.size(chart.bbox), atol=SAME_SIZE_PT):
        comparison = compare_pixels(before.document, PageBox(chart.page, chart.bbox), after.document, place)
    kept = _keep_by_position(hint, chart.bbox, place, comparison)
    read = [c for c in read_hinted_charts(after.path, place.page, kept).charts if _is_at(c, place)]
    if len(read) == 1:
        kept = _keep_by_reading(kept, hint, chart, read[0])
    kept = kept.model_copy(update={} if hint.page else {"page": None, "region": None})
    written = kept.model_dump(mode="json", exclude_defaults=True)
    by = {key: who for key, who in hint.by.items() if key in written}
    return InheritedHint(
        name, written | ({"by": by} if by else {}), list(_list_outcomes(hint, kept, chart, place))
    )


def _find_reprint(name: str, chart: Chart, before: FigureSearch, after: FigureSearch) -> PageBox | None:
    """Find the figure in the new PDF: by template matching, else by its caption, else by its axis titles."""
    old = PageBox(chart.page, chart.bbox)
    pages = sorted({*after.pages_near(name), *_find_similar_pages(chart.page, before, after)})
    alike = [
        match
        for page in pages
        for match in match_template(before.document, old, after.document, page)
        if not any(_is_at(other, match.place) for key, other in after.found.items() if key != name)
    ]
    alike.sort(key=lambda match: -match.likeness)
    is_clear = len(alike) == 1 or (
        len(alike) > 1 and 1 - alike[0].likeness < CLEAR_LEAD * (1 - alike[1].likeness)
    )
    if is_clear:
        comparison = compare_pixels(before.document, old, after.document, alike[0].place)
        is_reprint = bool(comparison and comparison.is_same(chart.bbox))
        is_expected = (
            _is_at(after.found[name], alike[0].place)
            if name in after.found
            else _is_titled_alike(chart, comparison)
        )
        if is_reprint or is_expected:
            return alike[0].place
    if name in after.found:
        return PageBox(after.found[name].page, after.found[name].bbox)
    titled = [
        c
        for page in pages
        for c in after.unclaimed_on(page)
        if all(_titles(c)) and _titles(c) == _titles(chart)
    ]
    return PageBox(titled[0].page, titled[0].bbox) if len(titled) == 1 else None


def _find_similar_pages(page: int, before: FigureSearch, after: FigureSearch) -> list[int]:
    """Return the pages with the highest Jaccard index of words to the old page; of equals, the nearest."""
    own = set(fold(captions.read_page_texts(before.document)[page - 1]).split())
    texts = [set(fold(text).split()) for text in captions.read_page_texts(after.document)]

    def remoteness(number: int) -> tuple[float, int]:
        return -len(own & texts[number - 1]) / (len(own | texts[number - 1]) or 1), abs(number - page)

    return sorted(after.pages, key=remoteness)[:LIKELY_PAGES]


def _is_at(chart: Chart, place: PageBox) -> bool:
    return chart.page == place.page and boxes.overlap_share(chart.bbox, place.bbox) > 0.5


def _titles(chart: Chart) -> tuple[str, str]:
    return squeeze(chart.x.title), squeeze(chart.y.title)


def _is_titled_alike(chart: Chart, comparison: PixelDifference | None) -> bool:
    return comparison is not None and all(
        _has_same_scale(chart.bbox, comparison, across) for across in (True, False)
    )


def _has_same_scale(frame: Box, comparison: PixelDifference, is_horizontal: bool) -> bool:
    """Whether an axis's labels look the same. They stand below or to the left, unless nothing does."""
    x0, top, x1, bottom = boxes.grow(frame, FRAME_LINE_PT)
    usual, other = (
        ((x0, bottom, x1, bottom + MARGIN_PT / 2), (x0, top - MARGIN_PT / 2, x1, top))
        if is_horizontal
        else ((x0 - MARGIN_PT, top, x0, bottom), (x1, top, x1 + MARGIN_PT, bottom))
    )
    return comparison.is_same(usual) and (comparison.has_ink(usual) or comparison.is_same(other))


def _keep_by_position(
    hint: FigureHint, frame: Box, place: PageBox, comparison: PixelDifference | None
) -> FigureHint:
    """Keep and shift the hints that give positions, where the page under them looks the same."""
    kept: dict[str, Any] = {"page": place.page, "region": place.region, "ignore_colours": hint.ignore_colours}
    if comparison is None:
        return FigureHint(**kept)
    shift = comparison.shift

    def moved(data: Any) -> Any:
        """Every pair of numbers in a decision is a position."""
        if isinstance(data, dict):
            return {key: moved(value) for key, value in data.items()}
        if isinstance(data, tuple) and data and isinstance(data[0], float):
            return np.add(data, shift).round(2).tolist()
        return [moved(each) for each in data] if isinstance(data, tuple) else data

    for key, given, step in (
        ("horizontal", hint.horizontal, shift[0]),
        ("vertical", hint.vertical, shift[1]),
    ):
        if given and _has_same_scale(frame, comparison, key == "horizontal"):
            kept[key] = {"scale": given.scale, "at": [(round(at + step, 2), value) for at, value in given.at]}
    same = [each for each in hint.ignore if comparison.is_same(each.box)]
    kept["ignore"] = [each.model_copy(update={"box": shift_box(each.box, shift)}) for each in same]
    if comparison.is_same(frame):
        kept |= moved(hint.model_dump(include={"lines", "areas"}))
    if hint.region:
        kept["region"] = shift_box(hint.region, shift)
    return FigureHint(**kept)


def _keep_by_reading(kept: FigureHint, hint: FigureHint, old: Chart, new: Chart) -> FigureHint:
    """In a redrawn figure, a name or a drop holds where the same values point at a shape read as before."""
    update: dict[str, Any] = {"lines": list(kept.lines), "areas": list(kept.areas)}
    for key, identify in (
        () if kept.lines or kept.areas else (("lines", _identify_line), ("areas", _identify_zone))
    ):
        for decision in getattr(hint, key):
            if not decision.at or (decision.name is None and not decision.drop):
                continue
            values = placement.values_at(placement.squared(np.array([decision.at]), old), old.x, old.y)
            was, now = identify(decision.at, old), identify(values_to_position(tuple(values[0]), new), new)
            if was and now and was[1:] == now[1:]:
                at = choose_anchor(now[0], new)
                update[key].append(decision.model_copy(update={"at": at, "placed": (), "corners": None}))
    headings = [[squeeze(axis.title) for axis in each.side_axes] for each in (old, new)]
    update["x_axis"] = hint.x_axis if _titles(old) == _titles(new) else None
    update["side_scales"] = hint.side_scales if headings[0] == headings[1] else None
    return FigureHint(**dict(kept) | update)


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
    zone = find_shape(chart, ShapeDecision(at=position, drop=True), is_zones=True)
    return (zone, zone.label, len(chart.zones)) if zone else None


def _list_outcomes(
    hint: FigureHint, kept: FigureHint, chart: Chart, place: PageBox
) -> Iterator[tuple[str, str]]:
    if place.page != chart.page:
        yield "moved", f"from page {chart.page} to page {place.page}"
    elif not np.allclose(place.bbox, chart.bbox, atol=1):
        yield "moved", f"on page {place.page}"
    carried = [key for key in hint.given if key in kept.given]
    lost = [key for key in hint.given if key not in carried]
    for key in (key for key in ("lines", "areas", "ignore") if key in carried):
        fewer = len(getattr(hint, key)) - len(getattr(kept, key))
        lost += [f"{fewer} of {key}"] * bool(fewer)
    was_placed, is_placed = (
        any(one.placed or one.corners for one in h.lines + h.areas) for h in (hint, kept)
    )
    lost += ["the points placed by hand"] * (was_placed and not is_placed)
    if carried:
        yield (
            "carried",
            ", ".join(carried) + ", with the points placed by hand on the same drawing" * is_placed,
        )
    if lost:
        yield "dropped", f"{', '.join(lost)}, since the figure has changed there"
