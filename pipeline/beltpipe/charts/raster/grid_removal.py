"""Taking a grid out of the ink, and leaving the curves that cross it or run along it.

A black curve on a black line shows only by the line being thicker there. So each line is weighed at every
place along it: where it has its usual weight it goes, and elsewhere it leaves as much as a pen would cover.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from scipy import ndimage

from beltpipe.charts.model import Mask
from beltpipe.charts.raster.grid import GridLine, mask_grid
from beltpipe.charts.raster.preprocessing import Levels, Scan, dilate, levels_at, max_channel

# Ink may be this much darker than its grid line, or off its colour, and still be part of it.
DARKER_BY = 1.25
COLOUR_SLACK = 0.13
# A line is bare unless it is heavier than usual by this share, plus this many pixels of its own ink.
WEIGHT_SLACK = 0.1
WEIGHT_SLACK_PIXELS = 0.2
# In a scan, plus this many times as much as the grid's lines vary in weight.
ROUGHNESS_SLACK = 2.0
# Ink carries on from a line for as long as it has this share of the line's darkness.
RUN_SHARE = 0.4
_TINT_STEP_LEVELS = 24
_WEIGHED_PIXELS = 24
_SLANTS = (-2.5, -1.7, -1.0, -0.5, 0.0, 0.5, 1.0, 1.7, 2.5)


@dataclass(frozen=True)
class _LineWeights:
    """A line's ink at each place along it."""

    line: GridLine
    peak: float
    run: Mask  # the pixels of its band that are one stroke with it
    is_free: Mask  # of the lines that cross it
    # Its weight beyond the usual, in pixels of full ink: in all, and on either side.
    excess: Levels
    up: Levels
    down: Levels
    roughness: float  # how much its weight varies, as a share


def remove_grid(scan: Scan, grid: Sequence[GridLine]) -> Levels:
    """Return the ink without the grid lines, but with the curves that cross them or run along them."""
    ink, on_grid = scan.ink, mask_grid(grid, scan.ink.shape)
    if not grid:
        return ink.copy()
    gone = np.zeros_like(on_grid)
    gone[on_grid] = _is_explained(ink[on_grid], _render_grid(grid, ink.shape)[on_grid], DARKER_BY, scan.noise)
    pen = _estimate_pen_width(scan.darkness * ~dilate(on_grid, 1))
    crossed = {way: mask_grid([o for o in grid if o.level != way], ink.shape) for way in (True, False)}
    weighed = [_weigh_line(line, ink, crossed[line.level], pen, scan) for line in grid]
    slack = WEIGHT_SLACK + ROUGHNESS_SLACK * float(np.median([line.roughness for line in weighed]))
    kept = np.zeros_like(on_grid)
    for one in weighed:
        is_bare = one.excess < one.line.weight * slack + WEIGHT_SLACK_PIXELS * scan.pixel * one.peak
        one.line.band_of(gone)[...] |= one.run & is_bare & one.is_free
        one.line.band_of(kept)[...] |= _mask_curve_on_line(one, is_bare, pen)
    cleared = ink.copy()
    cleared[gone & ~kept] = 0
    _mend_crossings(cleared, ink, grid, scan.pixel)
    return np.asarray(cleared, dtype=np.float32)


def _render_grid(grid: Sequence[GridLine], shape: tuple[int, ...]) -> Levels:
    level, upright = np.zeros((2, *shape), dtype=np.float32)
    for line in grid:
        view = line.band_of(level if line.level else upright)
        np.maximum(view, line.profile[:, None], out=view)
    # Two faint lines are darker where they cross.
    return np.asarray(np.minimum(level + upright, 1))


def _is_explained(seen: Levels, expected: Levels, darker_by: float, noise: float) -> Mask:
    share = np.einsum("...k,...k", seen, expected) / np.einsum("...k,...k", expected, expected).clip(1e-9)
    rest = seen - share.clip(0, darker_by)[..., None] * expected
    return np.asarray(max_channel(np.abs(rest)) < COLOUR_SLACK + noise)


def _estimate_pen_width(darkness: Levels) -> float:
    """Of the heavier lines off the grid: the letters are lighter."""
    depth = cv2.distanceTransform((darkness > 0.5).view(np.uint8), cv2.DIST_L2, 3)
    middles = depth[(depth > 0) & (depth >= dilate(depth, 1))]
    return float(2 * np.quantile(middles, 0.6) - 0.5) if len(middles) else 0.0


def _weigh_line(line: GridLine, ink: Levels, crossed: Mask, pen: float, scan: Scan) -> _LineWeights:
    ink, crossed, paper = line.along(ink), line.along(crossed), line.along(scan.paper)
    peak, middle, reach = float(line.profile.max()), int(line.at), round(pen) + 1
    rows = slice(max(line.rows.start - reach, 0), min(line.rows.stop + reach, len(ink)))
    is_alike = _is_explained(ink[rows], line.profile.max(axis=0), np.inf, scan.noise)
    darkness, split = max_channel(ink[rows]) * is_alike, middle - rows.start
    upward, downward = (_run_from(half, peak) for half in (darkness[split::-1], darkness[split:]))
    run = np.vstack([upward[:0:-1], downward]) & is_alike
    shares = (line.at - np.arange(rows.start, rows.stop)).clip(0, 1).astype(np.float32)
    above, below = shares @ (darkness * run), (1 - shares) @ (darkness * run)
    is_free, weights = ~crossed[middle], above + below
    # A ragged edge evens out within a few pixels.
    weights[is_free] = ndimage.median_filter(weights[is_free], size=round(3 * scan.pixel + 2) | 1)
    tints = paper[middle, :, 1] // _TINT_STEP_LEVELS
    usual = (
        np.full_like(weights, line.weight)
        if line.under_curve
        else _estimate_bare_weight(weights, is_free, tints)
    )
    calm = is_free & (np.abs(weights - usual) < usual / 2)
    up, down = (side - (np.median(side[calm]) if calm.any() else usual / 2) for side in (above, below))
    low, high = np.quantile(weights[calm] / usual[calm], [0.3, 0.85]) if calm.any() else (1, 1)
    own = run[line.rows.start - rows.start : line.rows.stop - rows.start]
    return _LineWeights(line, peak, own, is_free, weights - usual, up, down, float(high - low))


def _mask_curve_on_line(one: _LineWeights, is_bare: Mask, pen: float) -> Mask:
    """What a curve covers of the line: all if it shows on both sides, else a pen's width from its edge."""
    line, free = one.line, np.flatnonzero(one.is_free)
    depth = np.arange(line.rows.start, line.rows.stop)[:, None] + 0.5 - (line.at - line.thickness / 2)
    covered = np.where(one.up > one.down, depth < pen - one.up, line.thickness - depth < pen - one.down)
    covered = (covered | (np.minimum(one.up, one.down) > one.excess / 5)) & ~is_bare & one.run
    if not len(free):
        return np.zeros_like(one.run)
    # Where another line crosses, this one is covered if it is so on both sides.
    places = np.arange(len(is_bare))
    before, after = np.searchsorted(free, places, "right") - 1, np.searchsorted(free, places)
    return np.asarray(covered[:, free[before.clip(0)]] & covered[:, free[after.clip(max=len(free) - 1)]])


def _run_from(darkness: Levels, peak: float) -> Mask:
    """The ink that carries on from the first row, and its faint rim."""
    run = darkness > RUN_SHARE * peak
    run[0] = True
    run = np.logical_and.accumulate(run)
    run[1:] |= run[:-1].copy()
    return np.asarray(run)


def _estimate_bare_weight(weights: Levels, is_free: Mask, tints: np.ndarray) -> Levels:
    """What the bare line weighs, dashed as it may be, on each tint that it crosses."""
    is_shown = is_free & (weights > 0)
    kinds = [own for tint in np.unique(tints) if (own := is_shown & (tints == tint)).sum() > _WEIGHED_PIXELS]
    levels = []
    for own in kinds:
        stretches = np.resize(weights[own], (own.sum() // _WEIGHED_PIXELS, _WEIGHED_PIXELS))
        heavy = np.sort(np.sort(stretches, axis=1)[:, round(0.7 * _WEIGHED_PIXELS)])
        heavy = heavy[heavy > 0.3 * heavy[len(heavy) // 2]]
        levels.append(heavy[len(heavy) // 4])
    return np.select(kinds, levels, max(levels)).astype(np.float32) if kinds else np.zeros_like(weights)


def _mend_crossings(cleared: Levels, ink: Levels, grid: Sequence[GridLine], pixel: float) -> None:
    """Give back the pixels of a grid line that have a curve on both sides, straight across or aslant."""
    left, whole = max_channel(cleared), max_channel(ink)
    is_lost = (left == 0) & (whole > COLOUR_SLACK)
    for line in grid:
        seen, lost, all_ink = (left, is_lost, whole) if line.level else (left.T, is_lost.T, whole.T)
        above, below = line.rows.start - 1, line.rows.stop
        if above < 0 or below >= len(seen) or line.on_frame:
            continue
        rims = seen[[above, below]] > 2 * COLOUR_SLACK
        near = cv2.dilate(rims.view(np.uint8), np.ones((1, 4 * (below - above) + 1), np.uint8)).all(axis=0)
        rows, columns = np.nonzero(lost[line.rows] & near)
        if not len(rows):
            continue
        rows = rows + line.rows.start
        # Looking further out too keeps two curves that run side by side from being bridged.
        ends = np.array([above, below, above - 2 * pixel, below + 2 * pixel])[:, None, None]
        across = columns + 0.5 + np.array(_SLANTS)[:, None] * (ends - rows)
        places = np.stack(np.broadcast_arrays(across, ends), axis=-1)
        sides, beyond = levels_at(seen, places[:2]).min(axis=0), levels_at(all_ink, places[2:]).min(axis=0)
        share = ((sides * (beyond > sides / 2)).max(axis=0) / all_ink[rows, columns]).clip(max=1)
        at = (rows, columns) if line.level else (columns, rows)
        cleared[at] = np.maximum(cleared[at], ink[at] * share[:, None])
