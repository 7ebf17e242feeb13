"""Inject faults into finished charts, and count how many of each kind the check doubts.

    python -m benchmarks.chart_faults FOLDER [FOLDER ...] [--seed 1]

Every PDF in the folders is read. Each frame that was read without doubt gets each fault that applies to it,
one at a time, just before the check. The status is 1 if less than 95 % of a kind are doubted.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from random import Random
from unittest.mock import patch

import numpy as np

from beltpipe.charts import digitise, flow, placement
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.check.charts import Evidence, check_charts
from beltpipe.charts.model import Chart, Floats, Series

TARGET = 0.95
SHIFT = 0.03  # of the frame, across the curve

Views = list[tuple[Chart, Plot]]
Fault = Callable[[Chart, Plot, Evidence, Random], Views]  # empty where it does not apply


def placed(series: Series, path: Floats, chart: Chart) -> Series:
    return replace(series, path=path, points=placement.values_at(path, chart.x, chart.y))


def swap_names(chart: Chart, plot: Plot, _: Evidence, random: Random) -> Views:
    named = [series for series in chart.series if series.label]
    if len(named) < 2:
        return []
    one, other = random.sample(named, 2)
    labels = {one: other.label, other: one.label}
    return [
        (replace(chart, series=tuple(replace(s, label=labels.get(s, s.label)) for s in chart.series)), plot)
    ]


def move_to_other_scale(chart: Chart, plot: Plot, page: Evidence, random: Random) -> Views:
    others = [quantity for quantity in page.scales[1] if plot.y not in quantity.rulers]
    if not others:
        return []
    moved, quantity = random.choice(chart.series), random.choice(others)
    wrong = replace(chart, y=quantity.axes[0], zones=())
    return [
        (replace(chart, series=tuple(s for s in chart.series if s is not moved)), plot),
        (replace(wrong, series=(placed(moved, moved.path, wrong),)), replace(plot, y=quantity.rulers[0])),
    ]


def multiply_ticks(chart: Chart, plot: Plot, _: Evidence, random: Random) -> Views:
    name = random.choice("xy")
    axis = getattr(chart, name)
    anchors, marks = (tuple((at, 10 * value) for at, value in each) for each in (axis.anchors, axis.marks))
    axis = replace(axis, anchors=anchors, marks=marks, ticks=tuple(10 * tick for tick in axis.ticks))
    chart = replace(chart, x=axis) if name == "x" else replace(chart, y=axis)
    zones = tuple(replace(z, polygon=placement.values_at(z.path, chart.x, chart.y)) for z in chart.zones)
    return [(replace(chart, series=tuple(placed(s, s.path, chart) for s in chart.series), zones=zones), plot)]


def drop_curve(chart: Chart, plot: Plot, _: Evidence, random: Random) -> Views:
    if chart.zones:  # their outlines still hold a border that is dropped as a series
        return []
    dropped = random.choice(chart.series)
    return [(replace(chart, series=tuple(s for s in chart.series if s is not dropped)), plot)]


def shift_curve(chart: Chart, plot: Plot, _: Evidence, random: Random) -> Views:
    moved, size = random.choice(chart.series), np.subtract(chart.bbox[2:], chart.bbox[:2])
    across = (np.ptp(moved.path, axis=0) / size).argmin()
    path = moved.path + np.eye(2)[across] * size * random.choice((-SHIFT, SHIFT))
    return [
        (
            replace(chart, series=tuple(placed(s, path, chart) if s is moved else s for s in chart.series)),
            plot,
        )
    ]


def add_false_series(chart: Chart, plot: Plot, _: Evidence, random: Random) -> Views:
    ends = [(random.uniform(*span), random.uniform(0.05, 0.95)) for span in ((0.05, 0.3), (0.7, 0.95))]
    path = chart.bbox[:2] + np.linspace(*ends, 100) * np.subtract(chart.bbox[2:], chart.bbox[:2])
    false = placed(replace(chart.series[0], label="", gaps=()), path, chart)
    return [(replace(chart, series=(*chart.series, false)), plot)]


FAULTS: dict[str, Fault] = {
    "two names swapped": swap_names,
    "a curve on the wrong scale": move_to_other_scale,
    "ticks times ten": multiply_ticks,
    "a curve dropped": drop_curve,
    "a curve shifted by 3 %": shift_curve,
    "a false series": add_false_series,
}


def inject_faults(paths: Iterable[Path], seed: int) -> tuple[Counter[str], Counter[str]]:
    """How many faults of each kind were injected into the files' charts, and how many were doubted."""
    injected, doubted = Counter[str](), Counter[str]()

    def check_with_faults(views: Views, page: Evidence) -> list[Chart]:
        sound = check_charts(views, page)
        for k, (chart, plot) in enumerate(views if not any(c.all_doubts for c in sound) else ()):
            for name, fault in FAULTS.items():
                if chart.series and (
                    faulty := fault(chart, plot, page, Random(f"{seed} {name} {chart.bbox}"))
                ):
                    charts = check_charts([*views[:k], *faulty, *views[k + 1 :]], page)
                    injected[name] += 1
                    if any(each.all_doubts for each in charts):
                        doubted[name] += 1
                    else:
                        print(f"{path.name} {[round(e) for e in chart.bbox]}: missed {name}", file=sys.stderr)
        return sound

    with patch.object(flow, "check_charts", check_with_faults):
        for path in paths:
            digitise(path)
    return injected, doubted


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    paths = [path for folder in arguments.folders for path in sorted(folder.glob("*.pdf"))]
    if not paths:
        parser.error("the folders hold no PDF")
    injected, doubted = inject_faults(paths, arguments.seed)
    print("| Fault | Injected | Doubted |\n|---|---|---|")
    for name in FAULTS:
        print(f"| {name} | {injected[name]} | {doubted[name]} |")
    return int(any(doubted[name] < TARGET * injected[name] for name in FAULTS))


if __name__ == "__main__":
    sys.exit(main())
