"""Give markers to the lines that they lie on, and make series of the rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.model import Text
from beltpipe.charts.solver.legend import LegendEntry
from beltpipe.charts.supplier import Marker, Stroke
from beltpipe.page import polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Pen

MIN_SCATTER_POINTS = 4
MIN_SCATTER_WIDTH = 0.15  # of the frame
MAX_POINT_LABEL_HEIGHTS = 1.6  # from the middle of its dot
MIN_LABELLED_SHARE = 0.6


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
            if (on & free).sum() >= 2:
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


def find_point_labels(texts: Sequence[Text], markers: Sequence[Marker], lines: Sequence[Stroke]) -> set[Text]:
    """The texts that stand at dots along curves, where most such dots have one: they name the points."""
    curves = [line for line in lines if not line.square and not line.closed]
    ends = np.array([curve.points[[0, -1]] for curve in curves]).reshape(-1, 2)
    found: set[Text] = set()
    for dots in marker_sets(markers) if curves and texts else ():
        centres, size = np.array([dot.centre for dot in dots]), dots[0].size
        gaps = np.array([polylines.distances_to_box(centres, t.bbox) / t.line_height for t in texts])
        is_labelled = gaps.min(axis=0) < MAX_POINT_LABEL_HEIGHTS
        if is_labelled.mean() < MIN_LABELLED_SHARE:
            continue
        is_on = np.min([polylines.distances_to_line(centres, c.points) for c in curves], axis=0) < size / 2
        is_midway = np.linalg.norm(centres[:, None] - ends, axis=2).min(axis=1) > 2 * size
        if (is_on & is_midway).any():
            found.update(texts[k] for k in gaps.argmin(axis=0)[is_on & is_labelled])
    return found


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
