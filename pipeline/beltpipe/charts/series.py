"""Named curves as series in axis units, each on the y axis that it belongs to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.titled import twin_axes
from beltpipe.charts.model import Chart, Series
from beltpipe.charts.names.curves import Name
from beltpipe.charts.supplier import Stroke
from beltpipe.page import boxes, polylines

# A long straight stretch is given as points this share of the frame's diagonal apart.
POINT_SPACING = 0.005
_UNITS = {
    "power": "k?W|hp|HP|PS",
    "torque": "[km]?N[ ·]?m|(lbf?|oz)[ ·.-]?(in|ft)",
    "force": "(k|da)?N|lbf?|kgf",
    "speed": "rpm|RPM|min⁻¹|[1rU]/min|m/s|ft/min",
    "current": "m?A",
    "share": "%",
}


def by_axis(chart: Chart, plot: Plot, named: Sequence[tuple[Stroke, Name]]) -> Iterator[Chart]:
    """One chart; or two, when colour, name or drawing order gives some curves to a second y axis."""
    named = _in_whole(named)
    for twin in twin_axes(plot) if plot.y.labels and not plot.y.given else []:
        axis = chart.side_axes[plot.sides.index(twin)]
        if np.allclose(axis.value_at(plot.frame[1::2]), chart.y.value_at(plot.frame[1::2]), rtol=0.01):
            break
        own, other = plot.y.labels[0], twin.labels[0]
        theirs = [pair for pair in named if pair[0].pen.colour == other.colour != own.colour]
        theirs = theirs or [
            p
            for p in named
            if _is_in_title(p[1].text, axis.title) and not _is_in_title(p[1].text, chart.y.title)
        ]
        if not theirs and any(own.order < curve.order < other.order for curve, _ in named):
            theirs = [pair for pair in named if pair[0].order > other.order]
        if theirs:
            if len(theirs) < len(named) or chart.zones:
                yield _with_series(chart, [pair for pair in named if pair not in theirs])
            sides = tuple(chart.y if side is axis else side for side in chart.side_axes)
            yield _with_series(
                replace(chart, y=axis, side_axes=sides, zones=(), doubts=chart.doubts + twin.fit.doubts),
                theirs,
            )
            return
        if len(plot.sides) == 1:
            warning = (
                "there is a second y axis, and nothing says which curves use it: all are read on the first"
            )
            if len(named) > 1 and _are_other_quantities(chart.y.title, axis.title):
                chart = replace(chart, doubts=(*chart.doubts, warning))
            else:
                chart = replace(chart, warnings=(*chart.warnings, warning))
    yield _with_series(chart, named)


def _in_whole(named: Sequence[tuple[Stroke, Name]]) -> list[tuple[Stroke, Name]]:
    """Pieces with one name and one pen that follow each other in x are one curve with gaps."""
    whole: list[tuple[Stroke, Name]] = []
    for curve, name in named:
        for k, (other, other_name) in enumerate(whole):
            left, right = sorted((other, curve), key=lambda piece: piece.bbox[0])
            is_onward = left.points[0, 0] < left.points[-1, 0] < right.points[0, 0] < right.points[-1, 0]
            if is_onward and name.text and (name, curve.pen) == (other_name, other.pen) and not curve.scatter:
                gaps = (*left.gaps, *(len(left.points) + at for at in (0, *right.gaps)))
                doubts = tuple(dict.fromkeys(left.doubts + right.doubts))
                whole[k] = (
                    replace(left, points=np.vstack([left.points, right.points]), gaps=gaps, doubts=doubts),
                    name,
                )
                break
        else:
            whole.append((curve, name))
    return whole


def _is_in_title(name: str, title: str) -> bool:
    """A word may stand anywhere in it; a symbol, as in M [Nm], comes first."""
    return (
        name.casefold() in title.casefold() if len(name) > 2 else bool(name) and title.split()[:1] == [name]
    )


def _are_other_quantities(*titles: str) -> bool:
    """The same quantity in another unit has the same words in its title, or none, and a unit of its kind."""
    kinds = [{k for k, unit in _UNITS.items() if re.search(rf"(?<![\w/])({unit})[)\]]?$", t)} for t in titles]
    if all(kinds):
        return kinds[0].isdisjoint(kinds[1])
    first, second = (set(re.findall(r"[^\W\d]{4,}", title.casefold())) for title in titles)
    return bool(first and second) and first.isdisjoint(second)


def _with_series(chart: Chart, named: Sequence[tuple[Stroke, Name]]) -> Chart:
    series = tuple(_series(chart, curve, name) for curve, name in named)
    broken = tuple(
        f"curve {k} breaks off and starts again, and nothing is known of it in between"
        for k, one in enumerate(series, 1)
        if one.gaps
    )
    hidden = tuple(
        f"curve {k} is hidden for {one.inferred_share:.0%} of its length, where its course is inferred"
        for k, one in enumerate(series, 1)
        if one.inferred_share
    )
    if len(hidden) > 1 and chart.kind != "raster":  # each for the same reason
        most = max(one.inferred_share for one in series)
        hidden = (f"labels hide up to {most:.0%} of {len(hidden)} curves, whose course is inferred there",)
    return replace(chart, series=series, warnings=chart.warnings + broken + hidden)


def _series(chart: Chart, curve: Stroke, name: Name) -> Series:
    parts = curve.parts
    if not curve.scatter:
        parts = [polylines.densified(part, POINT_SPACING * boxes.diagonal(chart.bbox)) for part in parts]
    path, gaps = np.vstack(parts), tuple(accumulate(len(part) for part in parts[:-1]))
    points = placement.values_at(path, chart.x, chart.y)
    return Series(
        name.text,
        points,
        path,
        curve.pen.width,
        curve.describe(),
        gaps,
        curve.inferred_share,
        curve.doubts + name.doubts,
    )
