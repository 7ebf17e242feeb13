"""An edition's hints for figures, followed into the next edition.

A hint is kept only where the new page bears it out. One that is dropped is asked for again by the build.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from beltpipe.charts.model import Chart
from beltpipe.figures import captions
from beltpipe.figures.complaints import Place
from beltpipe.figures.likeness import MARGIN_PT, Comparison, compared, matches, shifted
from beltpipe.figures.pages import hinted_charts
from beltpipe.figures.pointing import position_of, stroke, zone_at
from beltpipe.figures.search import Search
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.specs.figure_hints import FigureHint, Pair, load_hints, load_wordings
from beltpipe.specs.phrases import fold, squeeze

LIKELY_PAGES = 3
# Of two places that look like a figure, the better is taken if it differs this much less from it.
CLEAR_LEAD = 0.5
# A point still names its line when every other is this many times as far from it.
CLEAR_DISTANCE = 3.0
FRAME_LINE_PT = 2.0
SAME_SIZE_PT = 3.0


@dataclass(frozen=True)
class Inherited:
    """`hint` is to be written as `[figures.NAME]`, unless it is empty."""

    name: str
    hint: dict[str, Any]
    told: list[str]


def inherited_hints(old: Edition, new: Edition) -> list[Inherited]:
    """For each figure that has hints in `old`."""
    specs, wordings = load_curves(old), load_wordings(old)
    hints = load_hints(old, specs)
    hinted = [name for name, hint in hints.items() if hint.given]
    if not hinted or not (old.pdf.exists() and new.pdf.exists()):
        why = f"there is no PDF of {new if old.pdf.exists() else old} to compare"
        return [Inherited(name, {}, [f"figure {name}: dropped its hints, since {why}"]) for name in hinted]
    present = {name: FigureHint() if hint.absent else hint for name, hint in hints.items()}
    before = Search(old.pdf, specs, present, wordings)
    after = Search(new.pdf, specs, dict.fromkeys(hints, FigureHint()), wordings)
    for search in (before, after):
        search.run(specs.figures, everywhere=False)
    return [_inherited(name, hints[name], before, after) for name in hinted]


def _inherited(name: str, hint: FigureHint, before: Search, after: Search) -> Inherited:
    def dropped(why: str) -> Inherited:
        return Inherited(name, {}, [f"figure {name}: dropped {', '.join(hint.given)}, since {why}"])

    if hint.absent:
        if name in after.found and name not in before.found:
            return dropped(f"this edition has the figure, on page {after.found[name].page}")
        return Inherited(name, {"absent": True}, [f"figure {name}: carried absent = true"])
    if (chart := before.found.get(name)) is None:
        return dropped("they gave no chart in the last edition")
    if (place := _new_place(name, chart, before, after)) is None:
        return dropped("nothing in this edition is clearly the same figure")
    comparison = None
    if np.allclose(boxes.size(place.bbox), boxes.size(chart.bbox), atol=SAME_SIZE_PT):
        comparison = compared(before.document, Place(chart.page, chart.bbox), after.document, place)
    kept = _by_position(hint, chart.bbox, place, comparison)
    read = [c for c in hinted_charts(after.path, place.page, kept).charts if _is_at(c, place)]
    if len(read) == 1:
        kept = _by_reading(
            kept, hint, hinted_charts(before.path, chart.page, _unnamed(hint)).charts, chart, read[0]
        )
    if not hint.page:
        kept = kept.model_copy(update={"page": None, "region": None})
    written = kept.model_dump(mode="json", exclude_defaults=True)
    return Inherited(name, written, [f"figure {name}: {told}" for told in _told(hint, kept, chart, place)])


def _new_place(name: str, chart: Chart, before: Search, after: Search) -> Place | None:
    """By its caption; else by its look; else by the titles of its axes."""
    old = Place(chart.page, chart.bbox)
    pages = sorted({*after.pages_near(name), *_pages_like(chart.page, before, after)})
    alike = [
        match
        for page in pages
        for match in matches(before.document, old, after.document, page)
        if not any(_is_at(other, match.place) for key, other in after.found.items() if key != name)
    ]
    alike.sort(key=lambda match: -match.likeness)
    is_clear = len(alike) == 1 or (
        len(alike) > 1 and 1 - alike[0].likeness < CLEAR_LEAD * (1 - alike[1].likeness)
    )
    if is_clear:
        comparison = compared(before.document, old, after.document, alike[0].place)
        is_reprint = bool(comparison and comparison.is_same(chart.bbox))
        is_expected = (
            _is_at(after.found[name], alike[0].place)
            if name in after.found
            else _is_titled_alike(chart, comparison)
        )
        if is_reprint or is_expected:
            return alike[0].place
    if name in after.found:
        return Place(after.found[name].page, after.found[name].bbox)
    titled = [
        c
        for page in pages
        for c in after.unclaimed_on(page)
        if all(_titles(c)) and _titles(c) == _titles(chart)
    ]
    return Place(titled[0].page, titled[0].bbox) if len(titled) == 1 else None


def _pages_like(page: int, before: Search, after: Search) -> list[int]:
    """Those that share most words with the old page; of equals, the nearest to it."""
    own = set(fold(captions.page_texts(before.document)[page - 1]).split())
    texts = [set(fold(text).split()) for text in captions.page_texts(after.document)]

    def remoteness(number: int) -> tuple[float, int]:
        return -len(own & texts[number - 1]) / (len(own | texts[number - 1]) or 1), abs(number - page)

    return sorted(after.pages, key=remoteness)[:LIKELY_PAGES]


def _is_at(chart: Chart, place: Place) -> bool:
    return chart.page == place.page and boxes.shared_area(chart.bbox, place.bbox) > 0.5


def _titles(chart: Chart) -> tuple[str, str]:
    return squeeze(chart.x.title), squeeze(chart.y.title)


def _is_titled_alike(chart: Chart, comparison: Comparison | None) -> bool:
    return comparison is not None and all(
        _has_same_scale(chart.bbox, comparison, across) for across in (True, False)
    )


def _has_same_scale(frame: Box, comparison: Comparison, is_horizontal: bool) -> bool:
    """Its labels stand below or to the left, unless nothing does."""
    x0, top, x1, bottom = boxes.grown(frame, FRAME_LINE_PT)
    usual, other = (
        ((x0, bottom, x1, bottom + MARGIN_PT / 2), (x0, top - MARGIN_PT / 2, x1, top))
        if is_horizontal
        else ((x0 - MARGIN_PT, top, x0, bottom), (x1, top, x1 + MARGIN_PT, bottom))
    )
    return comparison.is_same(usual) and (comparison.has_ink(usual) or comparison.is_same(other))


def _by_position(hint: FigureHint, frame: Box, place: Place, comparison: Comparison | None) -> FigureHint:
    """The hints that give positions hold where the page under them looks the same."""
    kept: dict[str, Any] = {"page": place.page, "region": place.region, "ignore_colours": hint.ignore_colours}
    if comparison is None:
        return FigureHint(**kept)
    shift = comparison.shift

    def moved(points: tuple[Pair, ...]) -> tuple[Pair, ...]:
        return tuple((round(x + shift[0], 2), round(y + shift[1], 2)) for x, y in points)

    for key, given, step in (
        ("horizontal", hint.horizontal, shift[0]),
        ("vertical", hint.vertical, shift[1]),
    ):
        if given and _has_same_scale(frame, comparison, key == "horizontal"):
            kept[key] = {"scale": given.scale, "at": [(round(at + step, 2), value) for at, value in given.at]}
    kept["ignore"] = [shifted(box, shift) for box in hint.ignore if comparison.is_same(box)]
    if comparison.is_same(frame):
        kept["follow"] = {label: moved(points) for label, points in hint.follow.items()}
        kept["placed"] = [each.model_copy(update={"points": moved(each.points)}) for each in hint.placed]
    if hint.region:
        kept["region"] = shifted(hint.region, shift)
    return FigureHint(**kept)


def _unnamed(hint: FigureHint) -> FigureHint:
    return hint.model_copy(update={"labels": {}})


def _by_reading(
    kept: FigureHint, hint: FigureHint, unnamed: list[Chart], chart: Chart, new: Chart
) -> FigureHint:
    """The hints that give names hold where they point at something that is read as it was."""
    old = next((c for c in unnamed if _is_at(c, Place(chart.page, chart.bbox))), chart)

    def holding(points: dict[str, Pair], read_at: Callable[[Pair, Chart], object]) -> dict[str, Pair]:
        return {name: at for name, at in points.items() if read_at(at, new) == read_at(at, old) is not None}

    headings = [[squeeze(axis.title) for axis in each.side_axes] for each in (old, new)]
    return kept.model_copy(
        update={
            "labels": holding(hint.labels, _line_at),
            "zones": holding(hint.zones, _zone_at),
            "x_axis": hint.x_axis if _titles(old) == _titles(new) else None,
            "side_scales": hint.side_scales if headings[0] == headings[1] else None,
        }
    )


def _line_at(values: Pair, chart: Chart) -> tuple[str, list[list[bool]]] | None:
    """The label of the line that is clearly the nearest, and on which side each of the others passes."""
    point = shapely.Point(position_of(values, chart))
    ways = sorted(
        ((shapely.shortest_line(point, stroke(series)), series.label) for series in chart.series),
        key=lambda way: way[0].length,
    )
    if not ways or (len(ways) > 1 and not CLEAR_DISTANCE * ways[0][0].length < ways[1][0].length):
        return None
    return ways[0][1], sorted((np.diff(way.coords, axis=0)[0] > 1).tolist() for way, _ in ways[1:])


def _zone_at(values: Pair, chart: Chart) -> tuple[str, int] | None:
    k = zone_at(values, chart)
    return None if k is None else (chart.zones[k].label, len(chart.zones))


def _told(hint: FigureHint, kept: FigureHint, chart: Chart, place: Place) -> Iterator[str]:
    if place.page != chart.page:
        yield f"moved from page {chart.page} to page {place.page}"
    elif not np.allclose(place.bbox, chart.bbox, atol=1):
        yield f"moved on page {place.page}"
    carried = [key for key in hint.given if key in kept.given]
    lost = [key for key in hint.given if key not in carried]
    for key in carried:
        given, own = getattr(hint, key), getattr(kept, key)
        if isinstance(given, dict):
            lost += [f"{key}.{name!r}" for name in given if name not in own]
        elif key == "ignore" and len(own) < len(given):
            lost.append(f"{len(given) - len(own)} of the boxes to ignore")
    if carried:
        yield f"carried {', '.join(carried)}"
    if kept.placed:
        yield "its hand-placed points were carried because the drawing is unchanged"
    if lost:
        yield f"dropped {', '.join(lost)}, since the figure has changed there"
