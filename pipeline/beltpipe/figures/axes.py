"""Decide which of a chart's axes holds which quantity, and in what unit, from the axis titles."""

import re
from typing import NamedTuple, get_args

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


class AxisMatch(NamedTuple):
    """`score` counts the evidence of the titles for this orientation; `named`, the axes that they name."""

    reading: OrientedChart
    score: int
    named: int
    is_foreign: bool  # whether a title gives a unit that the spec does not know
    # Whether titles, units and values would fit the other way round just as well.
    is_reversible: bool = False


def match_axes(chart: Chart, spec: Plotted, wordings: Wordings, usual: Along) -> AxisMatch | None:
    """Return the better of a chart's two orientations, or None if its units rule out both."""
    both = (
        _score_orientation(chart, spec, wordings, along) for along in dict.fromkeys([usual, *get_args(Along)])
    )
    options = [match for match in both if not match.is_foreign]
    # Titles that name the axes one way round are not overruled by values that fit the other way.
    best = [match for match in options if match.score == max(other.score for other in options)]
    fitting = [match for match in best if not check_bounds(match.reading, spec)]
    return (fitting or best)[0]._replace(is_reversible=len(fitting) > 1) if best else None


def orient_chart(chart: Chart, spec: Plotted, wordings: Wordings, along: Along) -> OrientedChart:
    """Put x along the given axis, whatever the titles say, and take only the units from them."""
    return _score_orientation(chart, spec, wordings, along).reading


def check_bounds(reading: OrientedChart, spec: Plotted) -> str:
    """Return a sentence if a line's or zone's median lies outside the spec's bounds, else nothing."""
    for axis, quantity in ((reading.x, spec.x), (reading.y, spec.y)):
        for path in [line.path for line in reading.chart.series] or [z.path for z in reading.chart.zones]:
            middle = float(np.nanmedian(axis.value_at(path[:, 0 if axis.horizontal else 1])))
            if fault := quantity.fault_in(middle):
                return fault
    return ""


def _score_orientation(chart: Chart, spec: Plotted, wordings: Wordings, along: Along) -> AxisMatch:
    is_swapped = chart.x.horizontal != (along == "horizontal")
    titles = (chart.y.title, chart.x.title) if is_swapped else (chart.x.title, chart.y.title)
    (x, x_size), (y, y_size) = map(_score_title, titles, (spec.x, spec.y), (wordings, wordings))
    reading = OrientedChart(chart, is_swapped, x_size or 1.0, y_size or 1.0)
    return AxisMatch(reading, x + y, (x >= NAME_SCORE) + (y >= NAME_SCORE), not (x_size and y_size))


def _find_unit(pattern: re.Pattern[str], title: str) -> re.Match[str] | None:
    """A single letter counts only if it is seldom a quantity's symbol, as F and t are."""
    units = (match for match in pattern.finditer(title) if is_unit(match[1]))
    return next((match for match in units if len(match[1]) > 1 or match[1] in "mNWsh%"), None)


def _score_title(title: str, quantity: QuantitySpec, wordings: Wordings) -> tuple[int, float]:
    """Score how well a title names the quantity, and give the size of its unit, or 0 if that is foreign."""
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
        return 0, 0.0
    words = title[: printed.start()] + " " + title[printed.end() :] if printed and size else title
    is_named = bool(wordings.found(quantity.titles, words))
    return NAME_SCORE * is_named + UNIT_SCORE * (size is not None), size or 1.0
