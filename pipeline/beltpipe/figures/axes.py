"""Decide which of a chart's axes holds which quantity, and in what unit, from the axis titles."""

import re
from dataclasses import dataclass, replace

import numpy as np

from beltdata.text.units import is_unit, same_unit
from beltpipe.charts.model import Chart
from beltpipe.figures.members import OrientedChart
from beltpipe.specs.curves import Along, Plotted, QuantitySpec
from beltpipe.specs.phrases import Wordings, squeeze

_UNIT = r"(?:[^\W\d_]+|%)[²³23]?(?: ?/ ?[^\W\d_]+[²³23]?)?(?!\w)"
_BRACKETED = re.compile(r"[\[(]([^\[\]()]+)")
_BRACKETED_UNIT = re.compile(rf"[\[(] ?({_UNIT})")
_LAST_UNIT = re.compile(rf"(?:^|[\s,])({_UNIT})[\])]?$")
# TeX's symbol font keeps its prime where others have the digit 0.
_PRIMES = str.maketrans("ʹʼˈ⁰", "''''")
NAME_SCORE, UNIT_SCORE = 2, 1


@dataclass(frozen=True)
class AxisMatch:
    """`score` counts the evidence of the titles for this orientation; `named`, the axes that they name."""

    reading: OrientedChart
    score: int
    named: int
    # Whether titles, units and values would fit the other way round just as well.
    is_reversible: bool = False


def match_axes(chart: Chart, spec: Plotted, wordings: Wordings, usual: Along) -> AxisMatch | None:
    """Return the better of a chart's two orientations, or None if its units rule out both."""
    options = [
        match for swapped in (False, True) if (match := _score_orientation(chart, spec, wordings, swapped))
    ]
    best = max(options, key=lambda m: (m.score, _has_x_along(m.reading, usual)), default=None)
    # Titles that name the axes one way round are not overruled by values that fit the other way.
    fitting = [m for m in options if best and m.score == best.score and not check_bounds(m.reading, spec)]
    chosen = max(fitting, key=lambda match: _has_x_along(match.reading, usual), default=best)
    return chosen and replace(chosen, is_reversible=len(fitting) > 1)


def orient_chart(chart: Chart, spec: Plotted, wordings: Wordings, along: Along) -> OrientedChart:
    """Put x along the given axis, whatever the titles say, and take only the units from them."""
    reading = OrientedChart(chart, swapped=not _has_x_along(OrientedChart(chart), along))
    x, y = (
        _score_title(axis.title, quantity, wordings)
        for axis, quantity in ((reading.x, spec.x), (reading.y, spec.y))
    )
    return OrientedChart(chart, reading.swapped, x[1] if x else 1.0, y[1] if y else 1.0)


def check_bounds(reading: OrientedChart, spec: Plotted) -> str:
    """Return a sentence if a line's or zone's median lies outside the spec's bounds, else nothing."""
    for axis, quantity in ((reading.x, spec.x), (reading.y, spec.y)):
        for path in [line.path for line in reading.chart.series] or [z.path for z in reading.chart.zones]:
            middle = float(np.nanmedian(axis.value_at(path[:, 0 if axis.horizontal else 1])))
            if fault := quantity.fault_in(middle):
                return fault
    return ""


def _has_x_along(reading: OrientedChart, along: Along) -> bool:
    return reading.x.horizontal == (along == "horizontal")


def _score_orientation(chart: Chart, spec: Plotted, wordings: Wordings, swapped: bool) -> AxisMatch | None:
    reading = OrientedChart(chart, swapped)
    x, y = _score_title(reading.x.title, spec.x, wordings), _score_title(reading.y.title, spec.y, wordings)
    if x is None or y is None:
        return None
    named = sum(score >= NAME_SCORE for score, _ in (x, y))
    return AxisMatch(OrientedChart(chart, swapped, x[1], y[1]), x[0] + y[0], named)


def _find_unit(pattern: re.Pattern[str], title: str) -> re.Match[str] | None:
    """A single letter counts only if it is seldom a quantity's symbol, as F and t are."""
    units = (match for match in pattern.finditer(title) if is_unit(match[1]))
    return next((match for match in units if len(match[1]) > 1 or match[1] in "mNWsh%"), None)


def _score_title(title: str, quantity: QuantitySpec, wordings: Wordings) -> tuple[int, float] | None:
    """Score how well a title names the quantity, and give the size of its unit. None if that is foreign."""
    title = title.translate(_PRIMES).strip()
    own = dict.fromkeys([quantity.unit, *quantity.printed_units], 1.0)
    sizes = {squeeze(unit): size for unit, size in (own | quantity.other_units).items() if unit}
    # Within brackets only the letters count, since OCR makes all sorts of things of a slash.
    known = (match for match in _BRACKETED.finditer(title) if squeeze(match[1]) in sizes)
    bracketed = next(known, None) or _find_unit(_BRACKETED_UNIT, title)
    printed = bracketed or _find_unit(_LAST_UNIT, title)
    size = sizes.get(squeeze(printed[1])) if printed else None
    if printed and size is None and quantity.unit and same_unit(printed[1], quantity.unit):
        size = 1.0
    if printed and size is None and sizes and (bracketed or len(printed[1]) > 1):
        return None
    words = title[: printed.start()] + " " + title[printed.end() :] if printed and size else title
    is_named = bool(wordings.found(quantity.titles, words))
    return NAME_SCORE * is_named + UNIT_SCORE * (size is not None), size or 1.0
