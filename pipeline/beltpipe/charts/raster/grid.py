"""Find a plot's grid and frame lines by their projection profiles, and tell them from flat curves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
from scipy import ndimage

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.colours import hue, is_grey
from beltpipe.charts.raster.preprocessing import Array, Levels, Scan
from beltpipe.charts.raster.rules import FAINTEST_LINE, measure_peak, thin_level_ink
from beltpipe.page.grid import Box

# A row is cut into stretches. It holds a line if all but this share of them show one.
STRETCHES = 14
MAX_HIDDEN_SHARE = 0.36
# Zones may be painted over most of a grid line.
MAX_TINTED_SHARE = 0.8
# The share of a stretch that even a dotted line fills.
MIN_FILL = 0.12
# Lines of one grid differ in weight by less than this factor, and in hue by less than this.
LIKE_WEIGHT = 1.45
LIKE_HUE = 0.07
MIN_GRID_LINES = 4
# A grid line has this share of its weight at both ends. One that a flat curve runs onto has less.
MIN_END_WEIGHT = 0.7
# A broken line is inked along this share. Several flat curves that pass one row in turn ink less of it.
MIN_COVER = 0.6
# A grey line that is lighter than this is never a curve.
LIGHT = 0.4


@dataclass(frozen=True, eq=False)
class GridLine:
    """An upright one is described as it lies in the transposed picture."""

    level: bool
    at: float
    rows: slice
    columns: slice
    profile: Levels  # its ink, row by row
    darkest: float  # the flat end of a curve shows faintly in the rows beside it, but is dark in places
    least_weight: float  # along its lightest stretch
    on_frame: bool
    at_tick: bool
    spans: bool  # from one side of the frame to the other
    cover: float  # the share of its length that is inked
    under_curve: bool = False  # all along; the profile is then that of the other lines

    @cached_property
    def weight(self) -> float:
        return float(self.profile.max(axis=1).sum())

    @cached_property
    def thickness(self) -> float:
        return self.weight / float(self.profile.max())

    @cached_property
    def hue(self) -> Floats:
        return hue(self.profile.sum(axis=0))

    @property
    def is_light(self) -> bool:
        return is_grey(self.hue) and self.darkest < LIGHT

    def along(self, image: Array) -> Array:
        """A view of the picture in which the line is level, and runs from side to side."""
        return cast(Array, (image if self.level else image.swapaxes(0, 1))[:, self.columns])

    def band_of(self, image: Array) -> Array:
        return cast(Array, self.along(image)[self.rows])

    def is_like(self, other: "GridLine") -> bool:
        return _are_like(self.weight, other.weight) and math.dist(self.hue, other.hue) < LIKE_HUE


def _are_like(*weights: float) -> bool:
    return max(weights) < LIKE_WEIGHT * min(weights)


def find_grid(scan: Scan, frame: Box, ticks: Sequence[Sequence[float]], is_tinted: bool) -> list[GridLine]:
    """`ticks` are the labelled places across and down."""

    def lines(hidden_share: float) -> list[GridLine]:
        return [
            line
            for level in (True, False)
            for line in _find_spanning_lines(scan, frame, ticks, level, hidden_share)
        ]

    whole = lines(MAX_HIDDEN_SHARE)
    grid = [known for line in whole if (known := _classify_line(line, whole))]
    # The lines between the labelled ones may be thinner, and in a scan no two are quite alike.
    plain = [line for line in grid if not (line.on_frame or line.under_curve)]
    if len(plain) >= MIN_GRID_LINES:
        weights, usual = [line.weight for line in plain], np.median([line.hue for line in plain], axis=0)
        limits = {True: 1.1 * max(weights), False: LIKE_WEIGHT * np.median(weights)}
        thin = [
            o
            for o in whole
            if (any if o.at_tick or not o.level else all)((o.spans, o.cover > MIN_COVER))
            and o.weight < limits[o.spans]
            and math.dist(o.hue, usual) < LIKE_HUE
            and is_grey(o.hue)
        ]
        grid = thin + [line for line in grid if all((o.level, o.at) != (line.level, line.at) for o in thin)]
    if not is_tinted:
        return grid
    parts = lines(MAX_TINTED_SHARE)
    models = [line for line in grid if not line.on_frame] or [line for line in parts if line.at_tick]
    return grid + [
        line
        for line in parts
        if all(other.level != line.level or abs(other.at - line.at) > 1.5 * scan.pixel for other in grid)
        and sum(map(line.is_like, models)) > 3
    ]


def mask_grid(grid: Sequence[GridLine], shape: tuple[int, ...]) -> Mask:
    mask = np.zeros(shape[:2], dtype=bool)
    for line in grid:
        line.band_of(mask)[...] = True
    return mask


def _find_spanning_lines(
    scan: Scan, frame: Box, ticks: Sequence[Sequence[float]], level: bool, hidden_share: float
) -> Iterator[GridLine]:
    start, top, end, bottom = frame if level else (frame[1], frame[0], frame[3], frame[2])
    ink, pixel = scan.ink if level else scan.ink.transpose(1, 0, 2), scan.pixel
    reach = round(0.008 * max(end - start, bottom - top) + 4 * pixel)
    first, left = max(int(top) - reach, 0), max(int(start), 0)
    inside = ink[first : int(bottom) + reach, left : int(end)]
    length = inside.shape[1] // STRETCHES
    if length < 2 or not len(inside):
        return
    inside = inside[:, : length * STRETCHES]
    darkness = (scan.darkness if level else scan.darkness.T)[first:, left:][: len(inside), : inside.shape[1]]
    thin = thin_level_ink(darkness, reach).reshape(len(inside), STRETCHES, length)
    shown = np.sort(thin, axis=2)[..., int((1 - MIN_FILL) * length)]
    profile = np.quantile(shown, hidden_share, axis=1)
    peaks = (profile > FAINTEST_LINE + scan.noise) & (profile >= ndimage.maximum_filter1d(profile, 3))
    columns, last = slice(max(left - reach, 0), int(end) + reach), -1.0
    for row in np.flatnonzero(peaks):
        at, thickness = measure_peak(profile, int(row))
        if at - last < 1:
            continue
        last, half = at, thickness / 2 + pixel
        low, high = max(round(at - half), 0), min(round(at + half), len(profile))
        alike = np.abs(thin[row].ravel() - profile[row]) <= 0.25 * profile[row] + 1e-3
        colour = np.median(inside[row, alike], axis=0) if alike.any() else np.ones(3, np.float32)
        yield GridLine(
            level,
            at + first,
            slice(low + first, high + first),
            columns,
            profile[low:high, None] * colour / colour.max(),
            darkest=float(np.quantile(shown[low:high].max(axis=0), 0.7)),
            least_weight=float(shown[low:high].sum(axis=0).min()),
            on_frame=min(abs(at + first - top), abs(at + first - bottom)) < thickness + 2 * pixel,
            at_tick=any(abs(tick - at - first) < 1.5 * pixel for tick in ticks[level]),
            cover=float((inside[row].max(axis=1) > 0.5 * profile[row]).mean()),
            spans=bool(shown[low:high, [0, -1]].sum(axis=0).min() > MIN_END_WEIGHT * profile[low:high].sum()),
        )


def _classify_line(line: GridLine, lines: Sequence[GridLine]) -> GridLine | None:
    """The line, or as much of it as belongs to the grid: it may be a curve or a border, or lie under one."""
    inner = [other for other in lines if not other.on_frame and other.spans]
    # The flat stretches of curves are darker than a broken or dashed grid line of their weight.
    darker_by = (1.5 if line.cover < MIN_COVER else np.inf) if line.spans else 2
    peers = [other for other in inner if line.is_like(other) and line.darkest < darker_by * other.darkest]
    is_grid = any(not peer.level for peer in peers) or sum(peer.at_tick for peer in peers) > 1
    is_frame = line.on_frame and (not line.level or is_grey(line.hue))
    if is_grid or is_frame or line.is_light:
        return line
    if line.on_frame:
        kin = [other for other in lines if other.on_frame]
    else:
        kin = [other for other in inner if other.at_tick and line.at_tick]
        # A border may lie on most of a grid line, which shows beyond its end.
        kin = kin or [o for o in inner if not line.spans and _are_like(o.weight, line.least_weight)]
    usual = sorted((other for other in kin if other is not line), key=lambda other: other.weight)
    if not usual:
        return None
    model = usual[(len(usual) - 1) // 2]
    if model.weight > line.weight:
        return line
    offsets = np.abs(np.arange(line.rows.start, line.rows.stop) + 0.5 - line.at)
    cover = (model.thickness / 2 + 0.5 - offsets).clip(0, 1).astype(np.float32)
    return replace(line, profile=cover[:, None] * model.profile.max(axis=0), under_curve=True)
