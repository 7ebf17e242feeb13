"""The scales that a curve may be read on, and the cost of each for a curve with a given name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np

from beltdata.errors import InputError
from beltdata.text.units import convert, is_unit
from beltpipe.charts.axes.plots import Plot, distance_from
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Axis, Chart, Floats
from beltpipe.charts.solver.styles import colour_distance
from beltpipe.charts.supplier import Stroke, is_coloured
from beltpipe.page import boxes

# Gains for a curve on a scale.
TITLE_GAIN = 5.0  # the name has the title's symbol or one of its words
QUANTITY_GAIN = 4.0  # the name says "power", and the title's unit is one of power
COLOUR_GAIN = 5.0
OFF_SCALE_COST = 4.0  # much of the curve lies beyond the scale's ends
MAX_FACTOR_MISS = 0.04
# Units that makers print side by side for one quantity.
_RESTATED = ("m ft", "mm in", "bar psi kPa mwg ftwg", "kPa inwg", "l/min gpm m3/h l/s", "m3/h cfm",
             "kW hp", "N lbf kgf", "Nm lbf·in lbf·ft", "m/s ft/min", "kg lb")  # fmt: skip
# The start of a word that names a quantity, and a unit of that quantity.
_QUANTITIES = {
    "power|leistung|potencia|puissance": "W",
    "torque|drehmoment|couple": "Nm",
    r"eff?ici|wirkungsgrad|rendi|rendement|η": "%",
    "speed|drehzahl": "rpm",
    "flow|caudal|débit|volumenstrom": "l/s",
    "pressure|druck|presi": "Pa",
}


@dataclass(frozen=True, eq=False)
class Quantity:
    """One thing that a frame measures, with the scales that state it in any unit, the nearest first."""

    axes: list[Axis]
    rulers: list[Ruler]

    @property
    def title(self) -> str:
        return " ".join(axis.title for axis in self.axes)


def find_quantities(chart: Chart, plot: Plot, horizontal: bool) -> list[Quantity]:
    """The quantities along x or y, that of the main axis first.

    Left out are scales that give a second reading of the same curves, as a row of c4 scales does.
    """
    main, ruler = (chart.x, plot.x) if horizontal else (chart.y, plot.y)
    quantities = [Quantity([main], [ruler])]
    sides = [
        pair for pair in zip(chart.side_axes, plot.sides, strict=True) if pair[1].horizontal == horizontal
    ]
    for axis, side in sorted(sides if not ruler.given else [], key=lambda p: distance_from(plot.frame, p[1])):
        same = (
            q
            for q in quantities
            if (bool(axis.title) or _colour_of(side) == _colour_of(q.rulers[0]))
            and any(_restates(axis, other, plot) for other in q.axes)
        )
        if quantity := next(same, None):
            quantity.axes.append(axis)
            quantity.rulers.append(side)
        elif not axis.marks and not re.search(r"(?<![^\W\d])(?<![/^-])\d", axis.title):
            quantities.append(Quantity([axis], [side]))
    return quantities


def _colour_of(ruler: Ruler) -> str:
    """The colour of a scale's labels, unless that is black or grey."""
    colour = ruler.labels[0].colour if ruler.labels else ""
    return colour if is_coloured(colour) else ""


@cache
def _conversion_factors() -> Floats:
    """The logs of the factors between restated units, but for powers of ten, which prove nothing."""
    pairs = (pair for units in _RESTATED for pair in permutations(units.split(), 2))
    logs = np.log10([convert(1, *pair) for pair in pairs])
    return np.asarray(logs[np.abs(logs - logs.round()) > 0.02])


def _restates(axis: Axis, other: Axis, plot: Plot) -> bool:
    """Whether two scales state one quantity: by their titles, or by the factor between their values."""
    places = np.linspace(*boxes.span(plot.frame, axis.horizontal), 9)
    values = np.array([axis.value_at(places), other.value_at(places)])
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < 2:
        return True
    spans = np.ptp(values, axis=1)
    factor = float(np.log10(spans[0] / spans[1]))
    is_converted = np.abs(_conversion_factors() - factor).min() < np.log10(1 + MAX_FACTOR_MISS)
    is_proportional = np.abs(values[0] / spans[0] - values[1] / spans[1]).max() < 2 * MAX_FACTOR_MISS
    is_decimal = abs(factor - round(factor)) < np.log10(1 + MAX_FACTOR_MISS)
    units = [_unit_in(each.title) for each in (axis, other)]
    words = [set(_words(each.title)) for each in (axis, other)]
    if is_proportional and words[0] and words[0] == words[1]:
        return True
    if all(units) and not _are_alike(*units):
        return {"Pa", "m"} == {
            kind for kind in ("Pa", "m") for u in units if _are_alike(u, kind)
        } and is_converted
    if (
        all(units)
        and units[0] != units[1]
        and (words[0] == words[1] or units[0] == axis.title or _are_alike(units[0], "°C"))
    ):
        return True
    if (
        all(words)
        and words[0].isdisjoint(words[1])
        and all(re.search(r"[(\[]", a.title) for a in (axis, other))
    ):
        return bool(all(units) and units[0] != units[1] and is_converted)  # each has a symbol and a unit
    is_retitled = all(words) and words[0].isdisjoint(words[1]) and not all(units)
    return bool(is_proportional and (is_converted or (is_decimal and (abs(factor) < 0.5 or not is_retitled))))


def _unit_in(title: str) -> str:
    """The unit in a title's last brackets, or else its last word if that is one."""
    candidates = [*re.findall(r"[(\[]([^()\[\]]+)[)\]]", title)[::-1], *title.replace(",", " ").split()[-1:]]
    return next((text for text in candidates if is_unit(text)), "%" * ("%" in title))


def _are_alike(unit: str, other: str) -> bool:
    try:
        convert(1, unit, other)
    except InputError:
        return False
    return bool(unit and other)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"[(\[].*?[)\]]", " ", text).casefold())


def name_gain(name: str, quantity: Quantity) -> float:
    """How strongly a curve's name speaks for a quantity: by a shared symbol, word or unit."""
    symbols = {"".join(re.split(r"[(\[/,]", axis.title)[0].split()) for axis in quantity.axes}
    if name and "".join(re.split(r"[(\[/,]", name)[0].split()) in symbols - {""}:
        return TITLE_GAIN + 1
    if not _fits(name, quantity):
        return 0.0
    pairs = [(word, own) for word in _words(name) for own in _words(quantity.title)]
    if any(min(len(a), len(b)) > 1 and len(a) > 2 and (a.startswith(b) or b.startswith(a)) for a, b in pairs):
        return TITLE_GAIN
    wanted = _named_unit(name)
    is_stated = any(
        _are_alike(wanted, _unit_in(a.title)) or _named_unit(a.title) == wanted for a in quantity.axes
    )
    return QUANTITY_GAIN * bool(wanted and is_stated)


def _named_unit(text: str) -> str:
    return next(
        (unit for words, unit in _QUANTITIES.items() if re.search(rf"\b({words})", text.casefold())), ""
    )


def scale_costs(curves: Sequence[Stroke], names: Sequence[str], quantities: Sequence[Quantity]) -> Floats:
    """A row for each curve and a column for each quantity."""
    costs = np.array([[-name_gain(name, quantity) for quantity in quantities] for name in names])
    rulers = [quantity.rulers[0] for quantity in quantities]
    colours = [_colour_of(ruler) for ruler in rulers]
    for j, ruler in enumerate(rulers):
        for i, curve in enumerate(curves if ruler.labels else ()):
            is_picture = ruler.labels[0].ocr
            if colours[j] and colours.count(colours[j]) == 1:
                costs[i, j] -= COLOUR_GAIN * (
                    colour_distance(colours[j], curve.pen.colour, is_picture) < 1 + is_picture
                )
            low, high = boxes.span(curve.bbox, ruler.horizontal)
            costs[i, j] += OFF_SCALE_COST * (
                max(ruler.labelled[0] - low, high - ruler.labelled[1]) > 1.5 * ruler.step
            )
    # A curve with no evidence belongs to the one quantity, if any, that no other curve claims.
    claims = costs < costs.max(axis=1, keepdims=True) - 1
    is_decided = claims.sum(axis=1) == 1
    unclaimed = ~claims[is_decided].any(axis=0)
    if unclaimed.sum() == 1:
        is_free = ~is_decided & np.array([_fits(name, quantities[int(unclaimed.argmax())]) for name in names])
        costs[np.ix_(is_free, unclaimed)] -= QUANTITY_GAIN
    return costs


def _fits(name: str, quantity: Quantity) -> bool:
    """False if the name states a quantity, and the scale another."""
    stated = [_named_unit(axis.title) or _unit_in(axis.title) for axis in quantity.axes]
    return not (_named_unit(name) and any(stated)) or any(_are_alike(_named_unit(name), u) for u in stated)


def may_be_second_reading(quantities: Sequence[Quantity], curve_count: int) -> bool:
    """Whether further scales may just read the same curves again, since nothing says that they differ."""
    stated = [_named_unit(q.title) or _unit_in(q.axes[0].title) for q in quantities]
    differ = any(a and b and not _are_alike(a, b) for a, b in permutations(stated, 2))
    is_titled = sum(bool(_words(quantity.title)) for quantity in quantities) > 1
    return not differ and (curve_count == 1 or (quantities[0].axes[0].horizontal and not is_titled))
