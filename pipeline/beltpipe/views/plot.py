"""A line plot, laid out in the coordinates of an SVG picture."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from beltpipe.views.spelling import spelled

WIDTH = 480
LEFT, RIGHT, TOP, BOTTOM = 58, 24, 10, 40
PIXELS_PER_TICK = 55
HEADROOM = 0.05
# Told apart in print and with the common kinds of colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#8e44ad", "#b8860b", "#3b3b3b", "#56a4d9", "#cc79a7")
GREY = "#7a828c"

Point = tuple[float, float]


@dataclass(frozen=True)
class Line:
    label: str
    colour: str
    path: Sequence[Point]
    band: Sequence[Point] = ()  # its outline
    points: Sequence[Point] = ()
    dashed: bool = False


@dataclass(frozen=True)
class Plot:
    x_title: str
    y_title: str
    lines: Sequence[Line]
    x_log: bool = False
    y_log: bool = False
    height: int = 290


class Axis:
    def __init__(
        self, values: Iterable[float], log: bool, start_px: float, end_px: float, room: float
    ) -> None:
        finite = [value for value in values if math.isfinite(value)] or [0.0]
        self.log = log and min(finite) > 0
        self.start_px, self.end_px = start_px, end_px
        low, high = self._scaled(min(finite)), self._scaled(max(finite))
        is_flat = math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-12)
        margin = (abs(low) / 10 or 1.0) if is_flat else (high - low) * room
        self.low, self.high = low - margin, high + margin

    def _scaled(self, value: float) -> float:
        return math.log10(value) if self.log else value

    def pixel(self, value: float) -> float:
        share = (self._scaled(value) - self.low) / (self.high - self.low)
        return round(self.start_px + share * (self.end_px - self.start_px), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        wanted = max(3, round(abs(self.end_px - self.start_px) / PIXELS_PER_TICK))
        values = self._log_ticks(wanted) if self.log else _round_values(self.low, self.high, wanted)
        return [(self.pixel(value), spelled(value, 10)) for value in values]

    def _log_ticks(self, wanted: int) -> list[float]:
        if self.high - self.low < 1:
            return _round_values(10**self.low, 10**self.high, wanted)
        steps = (1, 2, 5) if 3 * (self.high - self.low) <= 2 * wanted else (1,)
        decades = range(math.floor(self.low), math.ceil(self.high) + 1)
        values = (step * 10.0**decade for decade in decades for step in steps)
        return [value for value in values if self.low - 1e-9 <= math.log10(value) <= self.high + 1e-9]


def _round_values(low: float, high: float, wanted: int) -> list[float]:
    rough = (high - low) / wanted
    decade = 10.0 ** math.floor(math.log10(rough))
    step = min((decade * factor for factor in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / rough)))
    return [
        step * number for number in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]


@dataclass(frozen=True)
class Layout:
    x: Axis
    y: Axis
    width: int = WIDTH

    def place(self, points: Iterable[Point]) -> list[Point]:
        return [
            (self.x.pixel(x), self.y.pixel(y)) for x, y in points if math.isfinite(x) and math.isfinite(y)
        ]

    def outline(self, points: Iterable[Point]) -> str:
        return " ".join(f"{x:g},{y:g}" for x, y in self.place(points))


def lay_out(plot: Plot) -> Layout:
    points = [point for line in plot.lines for part in (line.path, line.band, line.points) for point in part]
    return Layout(
        Axis((x for x, _ in points), plot.x_log, LEFT, WIDTH - RIGHT, 0.0),
        Axis((y for _, y in points), plot.y_log, plot.height - BOTTOM, TOP, HEADROOM),
    )
