"""Scales, and the drawing of a frame with its grid, labels and titles."""

from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

import numpy as np

from ..cases import Json
from ..page import BLACK, WHITE
from .geometry import Points
from .panel import Crowded, Panel

TITLES = (
    ["Pulley speed (rpm)", "Design power (kW)", "Centre distance (mm)", "Installed tension (N)"],
    ["Rated torque (Nm)", "Shaft load (N)", "Speed of faster shaft (rpm)", "Belt pull (N)"],
)
GRID_COLOURS = {"grey": (0.72, 0.72, 0.72), "tinted": WHITE, "black": BLACK, "dense": BLACK}
TINT = (0.85, 0.91, 0.96)


@dataclass(frozen=True)
class Axis:
    values: list[float]
    """The labelled ones."""
    shares: list[float]
    """Where each lies, as a share of the frame."""
    log: bool = False
    multiplier: int = 1
    broken_at: float | None = None

    def to_shares(self, values: Points) -> Points:
        """Beyond the frame the scale runs on, so that a stray point stays stray."""
        knots = np.array(self.values, dtype=float)
        if self.log:
            knots, values = np.log10(knots), np.log10(np.maximum(values, 1e-30))
        beyond = (values - np.clip(values, knots[0], knots[-1])) / (knots[-1] - knots[0])
        return np.interp(values, knots, self.shares) + beyond

    def to_values(self, shares: Points) -> Points:
        if self.log:
            return 10 ** np.interp(shares, self.shares, np.log10(self.values))
        return np.interp(shares, self.shares, self.values)

    def grid(self, dense: bool) -> list[float]:
        if self.log:
            lines = np.outer(10.0 ** np.arange(-2, 6), np.arange(1, 10)).ravel()
            return [share for share in self.to_shares(lines) if 0 < share < 1]
        parts = (4 if len(self.shares) > 7 else 5) if dense else 1
        return [share for a, b in pairwise(self.shares) for share in np.linspace(a, b, parts + 1)[1:]]


def in_values(shares: Points, x: Axis, y: Axis) -> list[list[float]]:
    return np.column_stack([x.to_values(shares[:, 0]), y.to_values(shares[:, 1])]).tolist()


def in_shares(values: list[list[float]], chart: Json) -> Points:
    xs, ys = np.array(values, dtype=float).reshape(-1, 2).T
    return np.column_stack([Axis(**chart["x"]).to_shares(xs), Axis(**chart["y"]).to_shares(ys)])


def invent_axis(random: Random, way: str, multiplier: int = 1) -> Axis:
    if "log" in way:
        digits = (1, 2, 5) if way == "part log" or random.random() < 0.5 else (1,)
        first, decades = random.randint(-1, 2), random.randint(2, 3)
        values = [digit * 10.0 ** (first + power) for power in range(decades) for digit in digits]
        values.append(10.0 ** (first + decades))
        values = values[1 : random.choice([-1, None])] if way == "part log" else values
        logs = np.log10(values)
        return Axis(values, ((logs - logs[0]) / (logs[-1] - logs[0])).tolist(), log=True)
    step = random.choice([1, 2, 5] if multiplier > 1 else [0.2, 0.5, 1, 2, 5, 10, 20, 25, 50, 100, 500])
    count, broken_at = random.randint(4, 8), None
    if way in ("gap", "slashes"):
        steps, broken_at = [0, 1, 2, 3, *np.arange(4) + random.choice([8, 12, 20])], 0.5
    elif way == "cut zero":
        steps, broken_at = [0, *np.arange(7) + random.choice([6, 10, 15])], 1 / 14
    elif "step" in way:
        sizes = [1, random.choice([2, 4, 5])][:: 1 if "growing" in way else -1]
        steps = [0, *np.cumsum([sizes[0]] * 4 + [sizes[1]] * random.randint(3, 4))]
    else:
        steps = list(np.arange(count + 1) + random.choice([0, 0, 0, 1, 2]))
    values = [round(float(each * step * multiplier), 6) for each in steps]
    return Axis(values, np.linspace(0, 1, len(values)).tolist(), False, multiplier, broken_at)


def invent_axes(panel: Panel) -> tuple[Axis, Axis]:
    style, random = panel.style, panel.random
    factor = random.choice([100, 1000, 1000]) if style.multiplier else 1
    x_factor, y_factor = (factor, 1) if style.multiplier in ("x title", "own line") else (1, factor)
    return invent_axis(random, style.x, x_factor), invent_axis(random, style.y, y_factor)


def draw_grid(panel: Panel, x: Axis, y: Axis) -> None:
    page, grid = panel.page, panel.style.grid
    if grid == "tinted" and not panel.style.zones:
        page.fill(panel.box, TINT)
    colour = GRID_COLOURS["grey"] if grid == "tinted" and panel.style.zones else GRID_COLOURS.get(grid)
    width = panel.random.uniform(0.35, 0.6)
    for share in x.grid(grid == "dense") if colour else []:
        page.stroke(panel.on_page(np.array([(share, 0), (share, 1)])).tolist(), width, colour)
    for share in y.grid(grid == "dense") if colour else []:
        page.stroke(panel.on_page(np.array([(0, share), (1, share)])).tolist(), width, colour)
    page.stroke(panel.box, 0.9)
    if y.broken_at:
        _draw_break(panel, y.broken_at)


def _draw_break(panel: Panel, share: float) -> None:
    (left, y), right = panel.on_page((0, share)), panel.box[2]
    if panel.style.y == "gap":
        panel.page.fill((left - 2, y - 3, right + 2, y + 3), WHITE)
    for x in (left, right):
        panel.page.fill([(x - 4, y - 5), (x + 4, y - 1), (x + 4, y + 5), (x - 4, y + 1)], WHITE)
        for level in (y - 3, y + 3):
            panel.page.stroke([(x - 4, level - 2), (x + 4, level + 2)], 0.9)


def draw_scales(panel: Panel, x: Axis, y: Axis) -> None:
    style, page, (x0, y0, x1, y1) = panel.style, panel.page, panel.box
    number_format = panel.random.choice(["g", "g", ",g"])
    across, up = ([f"{value / axis.multiplier:{number_format}}" for value in axis.values] for axis in (x, y))
    if min(np.diff(x.shares)) * (x1 - x0) < max(map(panel.width, across)) + 4:
        raise Crowded
    if min(np.diff(y.shares)) * (y1 - y0) < 1.4 * style.size:
        raise Crowded
    tick = 3 if style.grid in ("none", "tinted") else panel.random.choice([0, 3])
    for share, label in zip(x.shares, across, strict=True):
        at = x0 + share * (x1 - x0)
        if tick:
            page.stroke([(at, y0), (at, y0 - tick)], 0.6)
        panel.write((at, y0 - 5 - style.size / 2), label)
    widest = max(map(panel.width, up))
    for share, label in zip(y.shares, up, strict=True):
        at = y0 + share * (y1 - y0)
        if reach := widest + 6 if style.labels == "on long lines" else tick:
            page.stroke([(x0, at), (x0 - reach, at)], 0.6)
        at += 0 if style.labels == "centred" else 0.35 * style.size + 2
        if style.labels == "inside" and share < 1:
            page.fill((x0 + 2, at - 0.45 * style.size, x0 + 4 + widest, at + 0.5 * style.size), WHITE)
        panel.write(
            (x0 + 3, at) if style.labels == "inside" else (x0 - 5, at), label, style.labels != "inside"
        )
    x_title, y_title = (panel.random.choice(titles) for titles in TITLES)
    factor = f"({panel.random.choice(['× ', 'x ', '×'])}{max(x.multiplier, y.multiplier)})"
    x_title += f" {factor}" * (style.multiplier == "x title")
    y_title += f" {factor}" * (style.multiplier == "y title")
    if style.multiplier == "own line":
        panel.write(((x0 + x1) / 2, y0 - 14 - 2.5 * style.size), factor)
    if style.multiplier == "power":
        panel.write((x0, y1 + 12), "× 10" + {100: "²", 1000: "³"}[y.multiplier])
    panel.write(((x0 + x1) / 2, y0 - 11 - 1.5 * style.size), x_title)
    panel.write((x0 - widest - 15, (y0 + y1) / 2), y_title, angle=90)


def draw_old_scales(panel: Panel, x: Axis, y: Axis) -> None:
    """Labels of an earlier edition, printed at once so that they can be painted over."""
    old = replace(panel, texts=[])
    draw_scales(old, x, replace(y, values=[2 * value for value in y.values]))
    for text in old.texts:
        panel.page.text(text.at, text.words, old.style.font, old.style.size, BLACK, text.align, text.angle)
