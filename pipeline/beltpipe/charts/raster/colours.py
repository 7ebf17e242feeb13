"""Cluster the ink of a picture by hue, with mean shift."""

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.preprocessing import Levels, dilate, max_channel

# Distances between hues. Neighbours in the usual palettes are 0.1 or more apart.
BANDWIDTH = 0.035
SAME_HUE = 0.06
GREY_HUE = 0.07
# Two lines that differ by this much, in hue or in darkness, begin to look unlike.
HUE_STEP = 0.06
DARKNESS_STEP = 0.22
MAX_INKS = 14
CORE_SHARE = 0.85  # of the darkest pixel nearby
_MAX_SAMPLES = 3000


def hue(ink: ArrayLike) -> Floats:
    """The shares of red, green and blue in ink, which stay the same as it fades towards a line's edge."""
    amounts = np.asarray(ink, dtype=float) + 1e-4
    return np.asarray(amounts / amounts.sum(axis=-1, keepdims=True))


def measure_core_ink(inks: Levels) -> Floats:
    """The ink of a line, from the darker half of its pixels."""
    darkness = max_channel(inks)
    return np.asarray(inks[darkness >= np.sort(darkness)[len(darkness) // 2]].mean(axis=0), dtype=float)


def is_grey(ink: ArrayLike) -> bool:
    return bool(np.linalg.norm(hue(ink) - 1 / 3) < GREY_HUE)


def cluster_inks(ink: Levels, mask: Mask, pixel: float, min_pixels: float) -> NDArray[np.uint8]:
    """For each pixel the number of its ink, from 1; 0 outside the mask."""
    numbers = mask.astype(np.uint8)
    # JPEG keeps colour more coarsely than brightness; blurred alike, they agree again.
    hues = hue(cv2.GaussianBlur(ink, (0, 0), 0.7 * pixel)[mask])
    darkness = max_channel(ink)
    is_core = darkness > CORE_SHARE * dilate(darkness, pixel)
    core = hues[is_core[mask]]
    if len(core) < min_pixels or np.ptp(core, axis=0).max() < SAME_HUE:
        return numbers
    centres = _find_modes_by_mean_shift(core, min_pixels)
    numbers[mask] = 1 + cdist(hues, centres).argmin(axis=1)
    # The rim of a line has little colour of its own to go by.
    spread = numbers * is_core
    for _ in range(round(pixel) + 1):
        spread = np.where(mask & (spread == 0), dilate(spread, 1), spread)
    return np.where(spread > 0, spread, numbers)


def _find_modes_by_mean_shift(hues: Floats, min_pixels: float) -> Floats:
    """The hues that many pixels share, the commonest first."""
    samples = hues[:: len(hues) // _MAX_SAMPLES + 1]
    needed = min_pixels * len(samples) / len(hues)
    cells, counts = np.unique((samples / BANDWIDTH).round(), axis=0, return_counts=True)
    seeds = cells[np.argsort(-counts, kind="stable")[: 3 * MAX_INKS]] * BANDWIDTH
    # Mean shift of all seeds at once: scikit-learn's, seed by seed, takes a fifth of a whole trace.
    for _ in range(12):
        near = cdist(seeds, samples) < BANDWIDTH
        support = near.sum(axis=1)
        seeds = near @ samples / support.clip(min=1)[:, None]
    commonest, *others = np.argsort(-support, kind="stable")
    kept = [seeds[commonest]]
    for k in others:
        if support[k] >= needed and np.linalg.norm(kept - seeds[k], axis=1).min() > SAME_HUE:
            kept.append(seeds[k])
    return np.array(kept[:MAX_INKS])
