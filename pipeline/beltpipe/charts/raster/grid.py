"""Taking the frame, its ticks and the grid out of a plot, and leaving the curves that cross them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.colours import hue, is_grey
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.rules import FAINTEST_LINE, peak_at, thin_level_ink
from beltpipe.charts.raster.sheet import Levels, strongest
from beltpipe.page.grid import Box

# A row is cut into stretches. It holds a grid line if all but this share of them show one.
STRETCHES = 14
MAX_HIDDEN_SHARE = 0.36
# The share of a stretch that even a dotted line fills.
MIN_FILL = 0.12
# Ink may be this much darker than its grid line, or off its colour, and still be part of it.
DARKER_BY = 1.25
COLOUR_SLACK = 0.13
# Lines of one grid differ in weight by less than this factor, and in hue by less than this.
LIKE_WEIGHT = 1.45
LIKE_HUE = 0.07
MAX_TICK_SHARE = 0.035
# A level grey line that is lighter than this is never a curve.
LIGHT = 0.4


@dataclass(frozen=True, eq=False)
class GridLine:
    level: bool
    at: float
    rows: slice
    profile: Levels  # its ink, row by row
    on_frame: bool
    at_tick: bool

    @cached_property
    def weight(self) -> float:
        return float(self.profile.max(axis=1).sum())

    @cached_property
    def hue(self) -> Floats:
        return hue(self.profile.sum(axis=0))

    def shifted(self, dx: float, dy: float) -> "GridLine":
        """Its rows keep their count, not their place."""
        return replace(self, at=self.at + (dy if self.level else dx))

    def is_like(self, other: "GridLine") -> bool:
        ratio = self.weight / other.weight
        return 1 / LIKE_WEIGHT < ratio < LIKE_WEIGHT and math.dist(self.hue, other.hue) < LIKE_HUE


def without_grid(
    ink: Levels, frame: Box, ticks: tuple[Floats, Floats], noise: float, pixel: float
) -> tuple[Levels, list[GridLine]]:
    """The ink that is left, and the lines taken. `ticks` are the labelled places across and down."""
    views = {True: ink, False: ink.transpose(1, 0, 2)}
    frames = {True: frame, False: (frame[1], frame[0], frame[3], frame[2])}
    lines = [line for way in views for line in _lines(views[way], frames[way], ticks[way], way, noise, pixel)]
    grid = [known for line in lines if (known := _as_grid(line, lines))]
    expected = np.zeros_like(ink)
    for line in grid:
        view = expected if line.level else expected.transpose(1, 0, 2)
        view[line.rows] = np.maximum(view[line.rows], line.profile[:, None])
    _add_crossings(expected, grid)
    cleared = np.where(_explained(ink, expected, noise)[..., None], 0, ink)
    for way in views:
        _clear_ticks(cleared if way else cleared.transpose(1, 0, 2), frames[way], pixel)
    _mend_crossings(cleared, ink, grid)
    return cleared, grid


def share_on_grid(trace: Trace, grid: Sequence[GridLine], pixel: float) -> float:
    """How much of a trace could be left of the grid, as where a scanned line swells or wanders."""
    on_grid, weight = np.zeros(len(trace.points), dtype=bool), trace.width * trace.ink.max()
    for line in grid:
        # A curve may well run level, but seldom upright.
        if (
            weight < (DARKER_BY if line.level else 2 * DARKER_BY) * line.weight
            and math.dist(trace.hue, line.hue) < LIKE_HUE
        ):
            reach = (line.rows.stop - line.rows.start + pixel) / 2
            on_grid |= np.abs(trace.points[:, int(line.level)] - line.at) < reach
    return float(on_grid.mean())


def _lines(
    ink: Levels, frame: Box, ticks: Floats, level: bool, noise: float, pixel: float
) -> Iterator[GridLine]:
    reach = round(0.008 * max(ink.shape) + 4 * pixel)
    inside = ink[:, max(int(frame[0]), 0) : int(frame[2])]
    length = inside.shape[1] // STRETCHES
    if length < 2:
        return
    inside = inside[:, : length * STRETCHES]
    thin = thin_level_ink(strongest(inside), reach).reshape(len(inside), STRETCHES, length)
    shown = np.quantile(thin, 1 - MIN_FILL, axis=2)
    profile = np.quantile(shown, MAX_HIDDEN_SHARE, axis=1)
    peaks = (profile > FAINTEST_LINE + noise) & (profile >= ndimage.maximum_filter1d(profile, 3))
    last = -1.0
    for row in np.flatnonzero(peaks):
        at, thickness = peak_at(profile, int(row))
        if at - last < 1:
            continue
        last, half = at, thickness / 2 + pixel
        rows = slice(max(round(at - half), 0), round(at + half))
        alike = np.abs(thin[row].ravel() - profile[row]) <= 0.25 * profile[row] + 1e-3
        colour = np.median(inside[row, alike], axis=0) if alike.any() else np.ones(3, np.float32)
        on_frame = min(abs(at - frame[1]), abs(at - frame[3])) < thickness + 2 * pixel
        at_tick = bool((np.abs(ticks - at) < 1.5 * pixel).any())
        yield GridLine(level, at, rows, profile[rows, None] * colour / colour.max(), on_frame, at_tick)


def _as_grid(line: GridLine, lines: Sequence[GridLine]) -> GridLine | None:
    """The line, or as much of it as belongs to the grid: it may be a level curve, or lie under one."""
    inner = [other for other in lines if not other.on_frame]
    grey = is_grey(line.hue)
    peers = [other for other in inner if line.is_like(other)]
    is_grid = any(not peer.level for peer in peers) or sum(peer.at_tick for peer in peers) > 1
    is_light = grey and line.profile.max() < LIGHT
    if not line.level or is_grid or is_light or (line.on_frame and (grey or _has_twin(line, lines))):
        return line
    usual = [
        other
        for other in (lines if line.on_frame else inner)
        if other.on_frame == line.on_frame and other is not line
    ]
    usual = [other for other in usual if line.on_frame or (line.at_tick and other.at_tick)]
    if not usual:
        return None
    model = sorted(usual, key=lambda other: other.weight)[(len(usual) - 1) // 2]
    profile = np.broadcast_to(model.profile.max(axis=0), line.profile.shape)
    return GridLine(True, line.at, line.rows, profile, line.on_frame, line.at_tick)


def _has_twin(line: GridLine, lines: Sequence[GridLine]) -> bool:
    return any(other.on_frame and other is not line and line.is_like(other) for other in lines)


def _add_crossings(expected: Levels, grid: Sequence[GridLine]) -> None:
    """Two faint lines are darker where they cross."""
    down = np.zeros(expected.shape[1:], dtype=np.float32)
    for line in grid:
        if not line.level:
            down[line.rows] = line.profile
    for line in grid:
        if line.level:
            expected[line.rows] = np.maximum(expected[line.rows], (line.profile[:, None] + down).clip(max=1))


def _explained(ink: Levels, expected: Levels, noise: float) -> Mask:
    on_grid = strongest(expected) > 0
    seen, grid = ink[on_grid], expected[on_grid]
    share = (seen * grid).sum(axis=1) / (grid * grid).sum(axis=1).clip(min=1e-9)
    rest = seen - share.clip(0, DARKER_BY)[:, None] * grid
    explained = np.zeros_like(on_grid)
    explained[on_grid] = strongest(np.abs(rest)) < COLOUR_SLACK + noise
    return explained


def _clear_ticks(ink: Levels, frame: Box, pixel: float) -> None:
    """Clear the short upright strokes that stand on the top and the bottom of the frame."""
    longest = round(MAX_TICK_SHARE * max(ink.shape) + 3 * pixel)
    for edge, way in ((frame[1], 1), (frame[3], -1)):
        outside = max(edge if way > 0 else len(ink) - edge, 0)
        strip = ink[::way][: longest + round(outside)]
        labels, _ = ndimage.label(strongest(strip) > COLOUR_SLACK, np.ones((3, 3)))
        for number, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
            own = labels[rows, columns] == number
            is_slim = own.shape[1] <= 4 * pixel + 0.003 * max(ink.shape) and own.mean() > 0.6
            grey = is_grey(strip[rows, columns].sum(axis=(0, 1)))
            if is_slim and grey and rows.start < outside + 5 * pixel and rows.stop < len(strip):
                strip[rows, columns][own] = 0


def _mend_crossings(cleared: Levels, ink: Levels, grid: Sequence[GridLine]) -> None:
    """Give back the pixels of a grid line that have a curve on both sides, straight across or aslant."""
    for line in grid:
        view, whole = (a if line.level else a.transpose(1, 0, 2) for a in (cleared, ink))
        above, below = line.rows.start - 1, line.rows.stop
        if above < 0 or below >= len(view) or line.on_frame:
            continue
        # Sampling further out too keeps two curves that run side by side from being bridged.
        ends = above, below, max(above - 2, 0), min(below + 2, len(view) - 1)
        sides = [strongest(source[end]) for source, end in zip((view, view, whole, whole), ends, strict=True)]
        places = np.arange(view.shape[1])
        for row in range(above + 1, below):
            between = np.zeros(view.shape[1], dtype=np.float32)
            for slant in (0, -0.5, 0.5, -1, 1, -1.7, 1.7):
                seen = [
                    np.interp(places + slant * (end - row), places, side)
                    for end, side in zip(ends, sides, strict=True)
                ]
                between = np.maximum(
                    between, np.minimum(seen[0], seen[1]) * (np.minimum(seen[2], seen[3]) > COLOUR_SLACK)
                )
            share = (between / strongest(whole[row]).clip(min=1e-3)).clip(max=1)
            lost = strongest(view[row]) == 0
            view[row, lost] = whole[row, lost] * share[lost, None]
