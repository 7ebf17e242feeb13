"""Draws a line plot as inline SVG. It needs no style sheet."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from statistics import fmean
from typing import NamedTuple

LEFT_PX, RIGHT_PX, TOP_PX, BOTTOM_PX = 58, 24, 10, 40
PIXELS_PER_TICK = 55
HEADROOM = 0.05
MAX_BOLD_POINTS = 40
# Told apart in print and with the common kinds of colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#8e44ad", "#b8860b", "#3b3b3b", "#56a4d9", "#cc79a7")
GREY = "#7a828c"
DASHED = ' stroke-dasharray="5 3"'

Point = tuple[float, float]


class PlotLine(NamedTuple):
    """`band` is the outline of a shaded area. `caption` is written in the middle of the path."""

    label: str
    colour: str
    path: Sequence[Point]
    band: Sequence[Point] = ()
    points: Sequence[Point] = ()
    dashed: bool = False
    caption: str = ""


class LinePlot(NamedTuple):
    """`marks` are labelled points, such as an operating point."""

    x_title: str
    y_title: str
    lines: Sequence[PlotLine]
    x_log: bool = False
    y_log: bool = False
    height: int = 290
    width: int = 480
    marks: Sequence[tuple[Point, str]] = ()


class PlotAxis:
    """Maps values to pixels. `room` is the share of their range that is left free at each end."""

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
        return [(self.pixel(value), f"{value:.10g}") for value in values]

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


def draw_svg(plot: LinePlot) -> str:
    points = [point for line in plot.lines for part in (line.path, line.band, line.points) for point in part]
    points += [point for point, _ in plot.marks]
    x = PlotAxis((x for x, _ in points), plot.x_log, LEFT_PX, plot.width - RIGHT_PX, 0.0)
    y = PlotAxis((y for _, y in points), plot.y_log, plot.height - BOTTOM_PX, TOP_PX, HEADROOM)
    label = escape(f"{plot.y_title} against {plot.x_title}")
    return (
        f'<svg class="plot" viewBox="0 0 {plot.width} {plot.height}" role="img" aria-label="{label}" '
        'font-size="11" text-anchor="middle" fill="#4d5560">'
        f"{''.join([*_draw_axes(plot, x, y), *_draw_lines(plot, x, y), *_draw_marks(plot, x, y)])}</svg>"
    )


def _draw_axes(plot: LinePlot, x: PlotAxis, y: PlotAxis) -> Iterator[str]:
    for at, label in x.ticks:
        yield f'<path stroke="#e0e4e9" d="M{at} {y.start_px}V{y.end_px}"/>'
        yield f'<text x="{at}" y="{y.start_px + 15}">{label}</text>'
    for at, label in y.ticks:
        yield f'<path stroke="#e0e4e9" d="M{x.start_px} {at}H{x.end_px}"/>'
        yield f'<text dy="4" text-anchor="end" x="{x.start_px - 6}" y="{at}">{label}</text>'
    yield f'<path fill="none" stroke="#8a939e" d="M{x.start_px} {y.end_px}V{y.start_px}H{x.end_px}"/>'
    yield f'<text x="{(x.start_px + x.end_px) / 2}" y="{plot.height - 6}">{escape(plot.x_title)}</text>'
    middle = (y.start_px + y.end_px) / 2
    yield f'<text transform="translate(12 {middle}) rotate(-90)">{escape(plot.y_title)}</text>'


def _draw_lines(plot: LinePlot, x: PlotAxis, y: PlotAxis) -> Iterator[str]:
    def pixels(points: Iterable[Point]) -> list[str]:
        return [f"{x.pixel(a):g},{y.pixel(b):g}" for a, b in points if math.isfinite(a) and math.isfinite(b)]

    for line in (line for line in plot.lines if line.band):
        yield f'<polygon fill="{line.colour}" opacity=".14" points="{" ".join(pixels(line.band))}"/>'
    for line in plot.lines:
        pen = f'fill="none" stroke="{line.colour}" stroke-linejoin="round"'
        yield f'<polyline {pen} stroke-width="1.7"{DASHED * line.dashed} '
        yield f'points="{" ".join(pixels(line.path))}"><title>{escape(line.label)}</title></polyline>'
        if line.points:
            size = (
                'stroke-width="3" opacity=".5"' if len(line.points) > MAX_BOLD_POINTS else 'stroke-width="5"'
            )
            dots = "".join(f"M{at}h0" for at in pixels(line.points))
            yield f'<path {pen} stroke-linecap="round" {size} d="{dots}"/>'
        if line.caption:
            across, down = fmean(x.pixel(a) for a, _ in line.path), fmean(y.pixel(b) for _, b in line.path)
            yield f'<text x="{across:.1f}" y="{down:.1f}">{escape(line.caption)}</text>'


def _draw_marks(plot: LinePlot, x: PlotAxis, y: PlotAxis) -> Iterator[str]:
    for point, label in plot.marks:
        across, down = x.pixel(point[0]), y.pixel(point[1])
        anchor, dx = ("end", -7) if across > (x.start_px + x.end_px) / 2 else ("start", 7)
        dy = 15 if down < TOP_PX + 20 else -7
        leader = f"M{x.start_px} {down}H{across}V{y.start_px}"
        yield f'<path fill="none" stroke="#111" stroke-dasharray="1 3" d="{leader}"/>'
        yield f'<circle class="operating-point" cx="{across}" cy="{down}" r="4" fill="#d2001e"/>'
        yield f'<text x="{across}" y="{down}" dx="{dx}" dy="{dy}" text-anchor="{anchor}" font-weight="bold" '
        yield f'fill="#111" stroke="#fff" stroke-width="3" paint-order="stroke">{escape(label)}</text>'
