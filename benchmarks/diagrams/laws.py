"""What each diagram shows. The numbers are invented: drawn afresh from each seed, or fixed for the demo."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

import numpy as np

Law = Callable[[np.ndarray], np.ndarray]
Span = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: tuple[float, ...]
    is_log: bool = False

    def shares(self, values: np.ndarray) -> np.ndarray:
        scaled = np.log if self.is_log else np.asarray
        return (scaled(values) - scaled(self.ticks[0])) / (scaled(self.ticks[-1]) - scaled(self.ticks[0]))


@dataclass(frozen=True)
class Line:
    """A member of a curve: a line in the frame, or a scale beside it that has `ticks`."""

    curve: str
    parameters: dict[str, float | str]
    label: str
    law: Law
    span: Span
    ticks: tuple[float, ...] = ()


@dataclass(frozen=True)
class Diagram:
    catalogue: str
    figure: str
    caption: str
    x: Axis
    y: Axis
    lines: list[Line]
    scales: list[Line] = field(default_factory=list)
    x_is_upright: bool = False


HEADINGS = {
    "polyamide_sheet": "Linea Poliammide - Lamina",
    "polyester_fabric": "Linea Poliestere - Tessuto",
    "polyester_cord": "Linea Poliestere - Cavo",
    "aramid_fabric": "Linea Aramide - Tessuto",
    "aramid_cord": "Linea Aramide - Cavo",
}


def diagrams(random: Random) -> list[Diagram]:
    is_log, wraps = random.random() < 0.7, random.choice([(90, 120, 150, 180, 240), (90, 130, 180, 240)])
    pulls = []
    for member in HEADINGS:
        capacity, exponent = random.uniform(0.06, 0.09), random.uniform(0.88, 1)
        types = sorted(random.sample([10, 14, 20, 28, 40, 54, 80] if is_log else [40, 54, 65, 80], 3))
        pulls.append(_pull(member, is_log, wraps, capacity, exponent, types))
    shaft_load = _shaft_load(random.uniform(2.4, 2.9), random.uniform(0.8, 1), random.choice([0, 0.1]))
    step = random.choice([1, 2])
    loads = random.choice([(0.2, 0.3, 0.5, 0.7), (0.15, 0.25, 0.4, 0.6, 1.0), (0.2, 0.4, 0.8)])
    deflection = _deflection(random.uniform(0.45, 0.62), random.uniform(12, 17))
    return [*pulls, shaft_load, _elongation(step, loads), deflection]


def demo_diagrams() -> list[Diagram]:
    """Diagrams that pass through the readings of the catalogue's worked examples, and so can build."""
    pulls = [_pull(member, True, (90, 120, 150, 180, 240), 0.08, 0.96, [20, 40, 80]) for member in HEADINGS]
    return [*pulls, _shaft_load(2.8, 0.9, 0.1), _elongation(1, (0.2, 0.3, 0.5, 0.7)), _deflection(0.6, 15)]


def _steps(low: float, high: float) -> tuple[float, ...]:
    return tuple(v for power in range(-1, 5) for step in (1, 2, 5) if low <= (v := step * 10**power) <= high)


def _power(factor: float, exponent: float) -> Law:
    return lambda x: factor * x**exponent


def _pull(
    member: str, is_log: bool, wraps: tuple[int, ...], capacity: float, exponent: float, types: list[int]
) -> Diagram:
    x = Axis("d piccola [mm]", _steps(50, 1000) if is_log else tuple(range(0, 601, 100)), is_log)
    y = Axis("F'U [N/mm]", _steps(2, 200) if is_log else tuple(range(0, 121, 20)), is_log)
    lines = [
        Line(
            "specific_pull",
            {"tension_member": member, "wrap_deg": wrap},
            f"β = {wrap}°",
            _power(capacity * math.radians(wrap) * 200 / 400**exponent, exponent),
            (50, 1000) if is_log else (80, 600),
        )
        for wrap in wraps
    ]
    scales = [
        Line(
            "base_elongation",
            {"tension_member": member, "nominal_pull_n_per_mm": nominal},
            str(nominal),
            _power(2 / nominal, 1),
            (nominal / 2, 1.5 * nominal),
            (1, 1.5, 2, 3) if is_log else (1, 2, 3),
        )
        for nominal in types
    ]
    return Diagram("extremultus", member, HEADINGS[member], x, y, lines, scales)


def _shaft_load(factor: float, exponent: float, start: float) -> Diagram:
    x, y = Axis("F'U [N/mm]", (0, 0.5, 1, 1.5, 2)), Axis("F'W [N/mm]", tuple(range(7)))
    line = Line("elastic_shaft_load", {}, "", _power(factor, exponent), (start, 2))
    return Diagram("extremultus", "elastic_shaft_load", "Diagramma 1", x, y, [line])


def _elongation(step: int, loads: tuple[float, ...]) -> Diagram:
    x, y = Axis("F'W [N/mm]", tuple(range(7))), Axis("ε [%]", tuple(range(0, 9, step)))
    lines = [
        Line(
            "elastic_elongation",
            {"shaft_load_1pct_n_per_mm": load},
            f"F'W1% = {load:g}",
            _power(1 / load, 1),
            (0, min(6, 8 * load)),
        )
        for load in loads
    ]
    return Diagram("extremultus", "elastic_elongation", "Diagramma 2", x, y, lines)


def _deflection(exponent: float, middle: float) -> Diagram:
    x, y = Axis("Fu (N)", _steps(10, 10000), True), Axis("te / Lf × 1000", _steps(2, 100), True)
    spans = {"3M": (10, 300), "5M": (30, 1000), "8M": (100, 4000), "14M": (400, 10000)}
    lines = [
        Line(
            "deflection",
            {"pitch": pitch},
            pitch,
            _power(middle * (low * high) ** (exponent / 2), -exponent),
            (low, high),
        )
        for pitch, (low, high) in spans.items()
    ]
    return Diagram("htd", "deflection", "FIG. 2", x, y, lines, x_is_upright=True)
