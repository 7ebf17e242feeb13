"""A chart's reading with all that the check has to say of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.check import curves, scales
from beltpipe.charts.check.ink import MIN_INK_LEVELS, Ink
from beltpipe.charts.check.zones import on_their_borders
from beltpipe.charts.model import Chart, Hints
from beltpipe.charts.supplier import Drawn, Figure
from beltpipe.charts.zones.find import cut_zones
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# Data this far into an unsure stretch, as a share of its length, is in doubt.
MAX_INTRUSION = 0.12
MAX_PLACES_NAMED = 3
MIN_INK_PIXELS = 4


def within_its_scales(chart: Chart, drawn: Drawn, plot: Plot, figure: Figure) -> tuple[Chart, Drawn]:
    """Nothing is read in a break. Zones stop where the scale is unsure; curves that go on are doubted."""
    doubts, warnings, blanks = [], [], []
    for name, ruler, axis in (("x axis", plot.x, chart.x), ("y axis", plot.y, chart.y)):
        doubts += [f"{name}: {doubt}" for doubt in scales.grid_doubts(ruler, plot.frame, figure.rules)]
        stretches = list(ruler.fit.breaks)
        if axis.marks:
            stretches += [(-np.inf, axis.marks[0][0]), (axis.marks[-1][0], np.inf)]
        ends = list(scales.ends_off_scale(ruler, plot, figure.words, figure.rules))
        for unsure in (*ruler.fit.unsure, *ends):
            start, end, why = unsure
            if chart.zones and unsure in ends:
                stretches.append((start, end))
                warnings.append(f"{name}: {why}, and nothing is read there")
                continue
            margin = MAX_INTRUSION * (end - start)
            inner = scales.strip(plot.frame, ruler.horizontal, start + margin, end - margin)
            if chart.zones or any(curve.without([inner]) is not curve for curve in drawn.curves):
                doubts.append(f"{name}: {why}")
        blanks += [scales.strip(plot.frame, ruler.horizontal, *stretch) for stretch in stretches]
    chart = replace(
        chart, doubts=chart.doubts + tuple(dict.fromkeys(doubts)), warnings=chart.warnings + tuple(warnings)
    )
    kept = [part for curve in drawn.curves if (part := curve.without(blanks))]
    return cut_zones(chart, blanks), replace(drawn, curves=kept)


def against_its_ink(
    chart: Chart, drawn: Drawn, ink: Ink, blanks: Sequence[Box], figure: Figure
) -> tuple[Chart, Drawn]:
    """`blanks` are insets, and what the hints leave out."""
    rings = [np.vstack([zone.path, zone.path[:1]]) for zone in chart.zones]
    patches = curves.left_over(drawn, rings, blanks, ink)
    places = [
        spelled_box(boxes.grown(polylines.transformed_box(box, figure.to_page), 1))
        for box in curves.unexplained(patches, drawn.curves, ink.frame)
    ]
    if places:
        more = f" and {len(places) - MAX_PLACES_NAMED} more places" * (len(places) > MAX_PLACES_NAMED)
        doubt = f"no curve or zone explains the ink at {' and '.join(places[:MAX_PLACES_NAMED])}{more}"
        chart = replace(chart, doubts=(*chart.doubts, doubt))
    chart = replace(chart, zones=on_their_borders(chart.zones, drawn, ink))
    return chart, replace(drawn, curves=curves.with_loose_ends(drawn.curves, patches))


def idle_boxes(hints: Hints, inks: Sequence[Ink], figure: Figure) -> Iterator[int]:
    """Which of the boxes to ignore hold no word, and no ink of any chart but its grid."""
    for k, box in enumerate(hints.ignore):
        has_word = any(boxes.holds(box, boxes.centre(word.bbox)) for word in figure.words)
        inked = ((ink.within([box]) & (ink.lines > MIN_INK_LEVELS) & ~ink.ruled).sum() for ink in inks)
        if not has_word and sum(inked) < MIN_INK_PIXELS:
            yield k


def spelled_box(box: Box) -> str:
    """As `--ignore` takes it."""
    return ",".join(f"{edge:.0f}" for edge in box)
