"""The charts that a result was read from, as inline SVG, each with its operating point."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from math import ceil, floor, log10
from statistics import fmean
from typing import NamedTuple

from beltdata.calc.result import Use
from beltdata.reader.curve import Curve
from beltdata.reader.spline import Blend, Member
from beltdata.reader.zones import Zones
from beltdata.text.spelling import show

WIDTH, HEIGHT = 240, 150
LEFT, RIGHT, TOP, BOTTOM = 38, 230, 6, 124
SAMPLES = 96
MAX_INTERVALS = 5
# Beyond this many, a log axis labels only the powers of ten.
MAX_LOG_TICKS = 7

Point = tuple[float, float]


class Axis(NamedTuple):
    """From the first tick to the last, drawn between `start` and `end`."""

    ticks: list[float]
    is_log: bool
    start: float
    end: float

    def place(self, value: float) -> float:
        at, first, last = (log10(v) if self.is_log else v for v in (value, self.ticks[0], self.ticks[-1]))
        return round(self.start + (self.end - self.start) * (at - first) / (last - first), 1)


def curve_plot(curve: Curve, use: Use) -> str:
    """The line that was read, in its error band."""
    (_, x), *parameters = use.at
    line = curve.member(**dict(parameters))
    scales = next(member.document for member in curve.members if "x_scale" in member.document)
    xs = sorted({*_samples(line, scales["x_scale"] == "log"), x})
    values, lows, highs = zip(*map(line.banded, xs), strict=True)
    across = _axis(xs, scales["x_scale"] == "log", LEFT, RIGHT)
    up = _axis([*lows, *highs, use.value], scales["y_scale"] == "log", BOTTOM, TOP)
    band = [*zip(xs, lows, strict=True), *reversed([*zip(xs, highs, strict=True)])]
    shapes = [
        f'<polygon class="band" points="{_points(band, across, up)}"/>' if lows != highs else "",
        f'<polyline class="curve" points="{_points(zip(xs, values, strict=True), across, up)}"/>',
    ]
    titles = _title(curve.x_name, curve.x_unit), _title(curve.y_name, curve.y_unit)
    return _chart(curve.title, across, up, titles, shapes, (x, use.value))


def zones_plot(chart: Zones, use: Use) -> str:
    """Every zone, with those that hold the point shaded."""
    (_, x), (_, y) = use.at
    across = _axis(chart.x.domain or [x], chart.x.is_log, LEFT, RIGHT)
    up = _axis(chart.y.domain or [y], chart.y.is_log, BOTTOM, TOP)
    shapes = []
    for zone in (zone for zone in chart.zones if zone.polygon):
        middle_x = fmean(across.place(corner[0]) for corner in zone.polygon)
        middle_y = fmean(up.place(corner[1]) for corner in zone.polygon)
        style = "curve held" if zone.name in use.value else "curve"
        shapes.append(f'<polygon class="{style}" points="{_points(zone.polygon, across, up)}"/>')
        shapes.append(f'<text x="{middle_x:.1f}" y="{middle_y:.1f}">{escape(zone.name)}</text>')
    titles = _title(chart.x.name, chart.x.unit), _title(chart.y.name, chart.y.unit)
    return _chart(chart.title, across, up, titles, shapes, (x, y))


def _samples(line: Member | Blend, is_log: bool) -> Iterator[float]:
    for step in range(SAMPLES + 1):
        share, start, end = step / SAMPLES, line.start, line.end
        yield start * (end / start) ** share if is_log and start > 0 else start + (end - start) * share


def _axis(values: Sequence[float], is_log: bool, start: float, end: float) -> Axis:
    low, high = min(values), max(values)
    if is_log and 0 < low < high:
        powers = range(floor(log10(low)), ceil(log10(high)) + 1)
        ticks = [digit * 10.0**power for power in powers for digit in (1, 2, 5)]
        first, last = max(t for t in ticks if t <= low * 1.001), min(t for t in ticks if t >= high / 1.001)
        ticks = [tick for tick in ticks if first <= tick <= last]
        if len(ticks) > 1:
            return Axis(ticks if len(ticks) <= MAX_LOG_TICKS else [10.0**p for p in powers], True, start, end)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
    least = (high - low) / MAX_INTERVALS
    step = next(s for digit in (1, 2, 5, 10) if (s := digit * 10.0 ** floor(log10(least))) >= least)
    counts = range(floor(low / step + 1e-6), ceil(high / step - 1e-6) + 1)
    return Axis([count * step for count in counts], False, start, end)


def _points(points: Iterable[Point], across: Axis, up: Axis) -> str:
    return " ".join(f"{across.place(x)},{up.place(y)}" for x, y in points)


def _title(name: str, unit: str) -> str:
    return escape(f"{name} [{unit}]" if unit else name)


def _chart(
    title: str, across: Axis, up: Axis, titles: tuple[str, str], shapes: Iterable[str], point: Point
) -> str:
    x, y = across.place(point[0]), up.place(point[1])
    is_right = x > (LEFT + RIGHT) / 2
    label_at = f'x="{x + (-6 if is_right else 6):g}" y="{y + (13 if y < TOP + 16 else -6):g}"'
    parts = [
        *(f'<path class="grid" d="M{across.place(tick)} {TOP}V{BOTTOM}"/>' for tick in across.ticks),
        *(f'<path class="grid" d="M{LEFT} {up.place(tick)}H{RIGHT}"/>' for tick in up.ticks),
        *(f'<text x="{across.place(tick)}" y="{BOTTOM + 10}">{tick:g}</text>' for tick in across.ticks),
        *(
            f'<text class="end" x="{LEFT - 3}" y="{up.place(tick) + 3:g}">{tick:g}</text>'
            for tick in up.ticks
        ),
        f'<text x="{(LEFT + RIGHT) / 2}" y="{HEIGHT - 4}">{titles[0]}</text>',
        f'<text transform="translate(8 {HEIGHT / 2}) rotate(-90)">{titles[1]}</text>',
        *shapes,
        f'<path class="leader" d="M{LEFT} {y}H{x}V{BOTTOM}"/>',
        f'<circle class="operating-point" cx="{x}" cy="{y}" r="3"/>',
        f'<text class="reading {"end" if is_right else "start"}" {label_at}>'
        f"{show(point[1])} at {show(point[0])}</text>",
    ]
    return (
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{escape(title)}">{"".join(parts)}</svg>'
    )
