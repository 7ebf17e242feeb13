"""Which of a chart's axes holds which quantity, and in what unit."""

import re
from dataclasses import dataclass, replace

import numpy as np

from beltdata.text.units import is_unit, same_unit
from beltpipe.charts.model import Chart
from beltpipe.figures.strokes import Reading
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
    """`score` counts what the titles say for this reading; `named`, the axes that they name."""

    reading: Reading
    score: int
    named: int
    # Whether titles, units and values would fit the other way round just as well.
    is_reversible: bool = False


def match_axes(chart: Chart, spec: Plotted, wordings: Wordings, usual: Along) -> AxisMatch | None:
    """The better way round to read the chart. None if its units or values rule out both."""
    options = [match for swapped in (False, True) if (match := _match(chart, spec, wordings, swapped))]
    best = max(options, key=lambda m: (m.score, _runs(m.reading, usual)), default=None)
    # Titles that name the axes one way round are not overruled by values that fit the other way.
    fitting = [m for m in options if best and m.score == best.score and not out_of_bounds(m.reading, spec)]
    chosen = max(fitting, key=lambda match: _runs(match.reading, usual), default=best)
    return chosen and replace(chosen, is_reversible=len(fitting) > 1)


def read_along(chart: Chart, spec: Plotted, wordings: Wordings, along: Along) -> Reading:
    """As the engineer says, whatever the titles do."""
    reading = Reading(chart, swapped=not _runs(Reading(chart), along))
    x, y = (
        _title(axis.title, quantity, wordings)
        for axis, quantity in ((reading.x, spec.x), (reading.y, spec.y))
    )
    return Reading(chart, reading.swapped, x[1] if x else 1.0, y[1] if y else 1.0)


def out_of_bounds(reading: Reading, spec: Plotted) -> str:
    """What is implausible about the values that this reading gives, if anything."""
    for axis, quantity in ((reading.x, spec.x), (reading.y, spec.y)):
        for path in [line.path for line in reading.chart.series] or [z.path for z in reading.chart.zones]:
            middle = float(np.nanmedian(axis.value_at(path[:, 0 if axis.horizontal else 1])))
            if fault := quantity.fault_in(middle):
                return fault
    return ""


def _runs(reading: Reading, along: Along) -> bool:
    return reading.x.horizontal == (along == "horizontal")


def _match(chart: Chart, spec: Plotted, wordings: Wordings, swapped: bool) -> AxisMatch | None:
    reading = Reading(chart, swapped)
    x, y = _title(reading.x.title, spec.x, wordings), _title(reading.y.title, spec.y, wordings)
    if x is None or y is None:
        return None
    named = sum(score >= NAME_SCORE for score, _ in (x, y))
    return AxisMatch(Reading(chart, swapped, x[1], y[1]), x[0] + y[0], named)


def _find_unit(pattern: re.Pattern[str], title: str) -> re.Match[str] | None:
    """A single letter counts only if it is seldom a quantity's symbol, as F and t are."""
    units = (match for match in pattern.finditer(title) if is_unit(match[1]))
    return next((match for match in units if len(match[1]) > 1 or match[1] in "mNWsh%"), None)


def _title(title: str, quantity: QuantitySpec, wordings: Wordings) -> tuple[int, float] | None:
    """How well a title speaks of the quantity, and the size of its unit. None if that is foreign."""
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
