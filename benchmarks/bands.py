"""How often the error band holds the truth, how wide it is, and how the fit's cost grows with the points.

    python benchmarks/bands.py [--charts N]

Charts of known laws are drawn from a fixed seed, digitised and fitted. The status is 1 if a target is missed.
"""

import argparse
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from reportlab.pdfgen.canvas import Canvas

from beltpipe.charts import digitise
from beltpipe.charts.model import Axis, Floats, Hints, Scale
from beltpipe.figures.members import OrientedChart, series_to_member
from beltpipe.page.document import open_document
from beltpipe.specs.points import MemberPoints, Point
from beltpipe.splines.measured import fit_measured
from beltpipe.splines.spline import Fitted, PoorFitError

MIN_COVERED = 0.95
POINTS_PER_INCH = 72
MAX_TIME_RATIO = 12
PAGE, LEFT, BOTTOM, WIDTH, HEIGHT = (400, 300), 60, 45, 310, 230
TICKS: dict[Scale, list[float]] = {"linear": [0, 20, 40, 60, 80, 100], "log": [1, 2, 5, 10, 20, 50, 100]}
CHECKED_POINTS = 400
# Each runs from 0 to 1, with a shape set by a number between 0 and 1.
SHAPES: list[Callable[[Floats, float], Floats]] = [
    lambda t, k: t ** (0.5 + 2 * k),
    lambda t, k: t * (1.05 + k) / (t + 0.05 + k),
    lambda t, k: 0.5 + np.tanh((3 + 9 * k) * (t - 0.5)) / np.tanh(1.5 + 4.5 * k) / 2,
    lambda t, k: np.interp(t, [0, 0.2 + 0.4 * k, 1], [0, 0.8, 1]),
    lambda t, k: t + np.sin(np.pi * t * 4) * (0.02 + 0.05 * k),
]


@dataclass(frozen=True)
class Law:
    """A curve in shares of the frame, on axes of one scale."""

    shape: Callable[[Floats, float], Floats]
    setting: float
    scale: Scale
    is_rising: bool

    def shares(self, count: int) -> tuple[Floats, Floats]:
        across = np.linspace(0.04, 0.96, count)
        return across, self.height(across)

    def height(self, across: Floats) -> Floats:
        rise = 0.8 * self.shape(np.clip((across - 0.04) / 0.92, 0, 1), self.setting)
        return 0.12 + rise if self.is_rising else 0.92 - rise

    def value(self, share: Floats) -> Floats:
        return np.asarray(100.0**share if self.scale == "log" else 100 * share)

    def share(self, value: Floats) -> Floats:
        return np.asarray(np.log10(value) / 2 if self.scale == "log" else value / 100)

    def fit(self, given: MemberPoints | Path) -> Fitted:
        member = traced(given) if isinstance(given, Path) else given
        return fit_measured(member, "rising" if self.is_rising else "falling")


def draw(path: Path, law: Law, line_width: float, points: int, wobble: Callable[[], float]) -> Path:
    canvas = Canvas(str(path), pagesize=PAGE)
    canvas.setFont("Helvetica", 9)
    canvas.setLineWidth(0.4)
    canvas.rect(LEFT, BOTTOM, WIDTH, HEIGHT)
    for value, share in zip(TICKS[law.scale], law.share(np.array(TICKS[law.scale])), strict=True):
        x, y = LEFT + WIDTH * share + wobble(), BOTTOM + HEIGHT * share + wobble()
        canvas.line(x, BOTTOM - 4, x, BOTTOM + HEIGHT * (0 < share < 1))
        canvas.line(LEFT - 4, y, LEFT + WIDTH * (0 < share < 1), y)
        canvas.drawCentredString(x, BOTTOM - 14, f"{value:g}")
        canvas.drawRightString(LEFT - 7, y - 3, f"{value:g}")
    canvas.setLineWidth(line_width)
    canvas.setStrokeColorRGB(0.1, 0.2, 0.8)
    stroke = canvas.beginPath()
    for k, (across, up) in enumerate(zip(*law.shares(points), strict=True)):
        (stroke.lineTo if k else stroke.moveTo)(LEFT + WIDTH * across, BOTTOM + HEIGHT * up)
    canvas.drawPath(stroke)
    canvas.save()
    return path


def traced(path: Path, hints: Hints | None = None) -> MemberPoints:
    charts = [chart for chart in digitise(path, hints=hints).charts if chart.series and not chart.doubts]
    if not charts:
        raise PoorFitError("no chart was read")
    return series_to_member(
        OrientedChart(charts[0]), max(charts[0].series, key=lambda line: np.ptp(line.path[:, 0])), {}
    )


def vector(law: Law, random: np.random.Generator, folder: Path, wobble_pt: float = 0.0) -> MemberPoints:
    width, points = random.uniform(0.5, 2), int(random.integers(40, 300))
    return traced(draw(folder / "chart.pdf", law, width, points, lambda: random.normal(0, wobble_pt)))


def picture(law: Law, random: np.random.Generator, folder: Path, dpi: int, suffix: str) -> MemberPoints:
    """The calibration is given, as a person clicks it: to the nearest pixel."""
    document = open_document(draw(folder / "chart.pdf", law, random.uniform(0.8, 2), 300, float))
    document.view(1, zoom=dpi / POINTS_PER_INCH).image.save(folder / f"chart.{suffix}", quality=60)
    first, last = TICKS[law.scale][0], TICKS[law.scale][-1]
    left, right, bottom, top = (
        round(edge * dpi / POINTS_PER_INCH)
        for edge in (LEFT, LEFT + WIDTH, PAGE[1] - BOTTOM, PAGE[1] - BOTTOM - HEIGHT)
    )
    x = Axis(law.scale, ((left, first), (right, last)), error=0.5)
    y = Axis(law.scale, ((bottom, first), (top, last)), error=0.5, horizontal=False)
    return traced(folder / f"chart.{suffix}", Hints(x=x, y=y))


def typed(law: Law, random: np.random.Generator, count: int) -> MemberPoints:
    """As a CSV gives them: with no scales, each off by up to the 1 % that is assumed."""
    x, y = map(law.value, law.shares(count))
    points = list(map(Point, x.tolist(), (y * random.uniform(0.99, 1.01, count)).tolist()))
    return MemberPoints({}, "digitised", points=points, x_scale=None, y_scale=None, band_pct=1)


SOURCES: dict[str, Callable[[Law, np.random.Generator, Path], MemberPoints]] = {
    "vector": vector,
    "vector, ticks off by 0.3 pt": partial(vector, wobble_pt=0.3),
    "PNG, 150 dpi": partial(picture, dpi=150, suffix="png"),
    "JPEG, 100 dpi": partial(picture, dpi=100, suffix="jpg"),
    "10 typed points": lambda law, random, _: typed(law, random, 10),
    "40 typed points": lambda law, random, _: typed(law, random, 40),
}


def laws(count: int, random: np.random.Generator) -> Iterator[Law]:
    for k in range(count):
        yield Law(SHAPES[k % len(SHAPES)], random.uniform(), "log" if k % 2 else "linear", k % 4 < 2)


def against_truth(law: Law, fitted: Fitted) -> Floats:
    """For each true point: whether the band holds it; the half width and the miss, in % of the value."""
    start, end = law.share(np.array(fitted.domain))
    across = np.linspace(start, end, CHECKED_POINTS)
    truth = law.value(law.height(across))
    value, low, high = np.array(list(map(fitted.to_member().banded, law.value(across)))).T
    held = (low <= truth) & (truth <= high)
    return np.column_stack([held, 50 * (high - low) / truth, 100 * np.abs(value / truth - 1)])


def coverage(count: int, folder: Path) -> bool:
    print(
        "| Source | Charts fitted | True points in the band | Worst chart | Median half width | Median miss |"
    )
    print("|---|---|---|---|---|---|")
    shares = []
    for name, source in SOURCES.items():
        random, charts = np.random.default_rng(1), []
        for law in laws(count, random):
            try:
                charts.append(against_truth(law, law.fit(source(law, random, folder))))
            except PoorFitError as error:
                print(f"{name}: refused, since {error}", file=sys.stderr)
        held, width, miss = np.vstack(charts).T
        shares.append(held.mean())
        print(
            f"| {name} | {len(charts)} of {count} | {held.mean():.1%} "
            f"| {min(chart[:, 0].mean() for chart in charts):.1%} "
            f"| {np.median(width):.2f}% | {np.median(miss):.3f}% |"
        )
    return bool(min(shares) >= MIN_COVERED)


def cost(work: Callable[[], object]) -> tuple[float, float]:
    """The least CPU time of three runs in seconds, and the peak of Python's and NumPy's memory in MB."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def growth(folder: Path) -> bool:
    print("\n| Work | Points | CPU s | Times the row above | Peak MB |\n|---|---|---|---|---|")
    law, ratios = Law(SHAPES[2], 0.5, "linear", is_rising=True), []
    for name in ("digitise and fit a PDF", "fit typed points"):
        before = 0.0
        for count in (1_000, 10_000, 100_000):
            given = (
                draw(folder / "chart.pdf", law, 1, count, float)
                if "PDF" in name
                else typed(law, np.random.default_rng(1), count)
            )
            seconds, peak = cost(partial(law.fit, given))
            ratios += [seconds / before] if before else []
            print(
                f"| {name} | {count} | {seconds:.3f} | {f'{ratios[-1]:.1f}' if before else ''} | {peak:.1f} |"
            )
            before = seconds
    return max(ratios) <= MAX_TIME_RATIO


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--charts", type=int, default=40, help="how many of each source (default 40)")
    count = parser.parse_args().charts
    with tempfile.TemporaryDirectory() as folder:
        return 0 if all([coverage(count, Path(folder)), growth(Path(folder))]) else 1


if __name__ == "__main__":
    sys.exit(main())
