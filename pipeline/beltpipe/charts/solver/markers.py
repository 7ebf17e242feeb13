"""Give markers to the lines that they lie on, and make series of the rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.solver.legend import LegendEntry
from beltpipe.charts.supplier import Marker, Stroke
from beltpipe.page import polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Pen

MIN_SCATTER_POINTS = 4
MIN_SCATTER_WIDTH = 0.15  # of the frame


def attach_markers(
    strokes: Sequence[Stroke], markers: Sequence[Marker], legend: Sequence[LegendEntry], frame: Box
) -> list[Stroke]:
    """The lines with their markers, then one scatter for each set of markers that lies on no line.

    Markers that a legend shows without a line, beside samples of lines, stay a series of their own.
    """
    lines, scatters = list(strokes), []
    has_lines = any(not entry.sample.scatter for entry in legend)
    apart = {
        (e.sample.pen.colour, e.sample.marker)
        for e in legend
        if e.sample.scatter and e.is_aligned and has_lines
    }
    for members in marker_sets(markers):
        colour, symbol, size = members[0].style
        centres = np.array(list(dict.fromkeys(marker.centre for marker in members)))
        free, is_apart = np.ones(len(centres), dtype=bool), (colour, symbol) in apart
        for k in sorted(range(len(lines)), key=lambda k: abs(lines[k].order - members[0].order)):
            if free.sum() < 2 or is_apart:
                break
            on = polylines.distances_to_line(centres, lines[k].points) < max(0.15 * size, 0.3)
            if (on & free).sum() >= 2 and _is_marked(lines[k], centres, on, len(lines)):
                lines[k], free = replace(lines[k], marker=lines[k].marker or symbol), free & ~on
        if free.sum() > 1 and lines:
            gaps = np.array([polylines.distances_to_line(centres, line.points) for line in lines])
            is_guide = np.array([line.square and not line.straight for line in lines])
            free &= (gaps[is_guide] > size / 2).all(axis=0)  # arrowheads
            # Markers that all lie on one curve or another point out places on them.
            is_on_lines = np.quantile(gaps.min(axis=0), 0.7) < size / 2
            free &= (
                is_apart
                or not is_on_lines
                or not (has_lines or np.bincount(gaps.argmin(axis=0)).max() < 0.7 * len(centres))
            )
        points = centres[free]
        enough = len(points) >= max(2 if is_apart else MIN_SCATTER_POINTS, len(centres) / 2)
        if colour != WHITE and enough and np.ptp(points[:, 0]) > MIN_SCATTER_WIDTH * (frame[2] - frame[0]):
            by_x = points[np.argsort(points[:, 0], kind="stable")]
            points = min(by_x, points, key=lambda line: polylines.arc_lengths(line)[-1].round(3))
            pen, look = Pen(colour, 0.0), f"{colour} markers"
            scatters.append(Stroke(points, pen, members[0].order, marker=symbol, scatter=True, look=look))
    return lines + scatters


def marker_sets(markers: Sequence[Marker]) -> Iterator[list[Marker]]:
    """Markers that look alike. Series in one style are drawn one after the other, each in one sweep."""
    by_style: dict[tuple[str, str, int], list[Marker]] = defaultdict(list)
    for marker in markers:
        by_style[marker.style].append(marker)
    for alike in by_style.values():
        xs = np.array([marker.centre[0] for marker in alike])
        steps = np.diff(xs) * (1 if (np.diff(xs) >= 0).sum() >= (np.diff(xs) <= 0).sum() else -1)
        stops = [0, *(np.flatnonzero(steps < -0.3 * np.ptp(xs)) + 1), len(alike)]
        runs = [alike[start:end] for start, end in pairwise(stops)]
        sweeps = (steps < -0.1).sum() == len(runs) - 1 and np.median(np.diff(stops)) >= MIN_SCATTER_POINTS
        yield from runs if sweeps else [alike]


def _is_marked(line: Stroke, centres: Floats, on: Mask, line_count: int) -> bool:
    """A fitted line passes through a few of its data's markers by chance, but has no corner there."""
    alongside = ((centres[:, 0] >= line.bbox[0] - 1) & (centres[:, 0] <= line.bbox[2] + 1)).sum()
    if on.sum() >= 0.9 * alongside:
        return True
    at_corner = np.abs(centres[on][:200, None] - line.points).max(axis=2).min(axis=1) < 0.2
    return bool(at_corner.mean() > 0.9 and on.sum() >= 0.8 * alongside / line_count)
