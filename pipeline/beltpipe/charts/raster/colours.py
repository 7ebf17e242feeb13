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
# JPEG bleaches a line in places. Two hues this close are one ink if their pixels are mingled.
MINGLED_HUE = 0.2
MINGLED_SHARE = 0.3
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
    return np.asarray(inks[darkness >= np.median(darkness)].mean(axis=0), dtype=float)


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
    numbers[mask] = 1 + _nearest(hues, centres)
    # The rim of a line has little colour of its own to go by.
    spread = numbers * is_core
    for _ in range(round(pixel) + 1):
        spread = np.where(mask & (spread == 0), dilate(spread, 1), spread)
    return _merge_mingled_inks(np.where(spread > 0, spread, numbers), centres, darkness * is_core, pixel)


def _nearest(hues: Floats, centres: Floats) -> NDArray[np.intp]:
    return np.asarray(((centres**2).sum(axis=1) - 2 * hues @ centres.T).argmin(axis=1))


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


def _merge_mingled_inks(
    numbers: NDArray[np.uint8], centres: Floats, cores: Levels, pixel: float
) -> NDArray[np.uint8]:
    """`cores` is the darkness along the middle of the lines."""
    count = len(centres) + 1
    borders = np.zeros((count, count))
    for a, b in ((numbers[1:], numbers[:-1]), (numbers[:, 1:], numbers[:, :-1])):
        differ = a != b
        np.add.at(borders, (a[differ], b[differ]), 1)
    borders += borders.T
    merged = np.arange(count, dtype=np.uint8)
    for rare in range(2, count):
        shares = borders[rare, 1:rare] / max(borders[rare].sum(), 1)
        shares *= np.linalg.norm(centres[: rare - 1] - centres[rare - 1], axis=1) < MINGLED_HUE
        common = 1 + int(shares.argmax())
        if shares.sum() > MINGLED_SHARE and not _are_side_by_side(
            numbers == rare, numbers == common, cores, pixel
        ):
            merged[rare] = merged[common]
    return merged[numbers]


def _are_side_by_side(one: Mask, other: Mask, cores: Levels, pixel: float) -> bool:
    """JPEG leaves a line as dark as it was. Where a much paler middle runs along it, that is another line."""
    own, beside = (cores[part & (cores > 0)] for part in (one, other & dilate(one, 2 * pixel + 3)))
    is_as_long = 0.3 * len(own) < len(beside) and len(own) > 0
    return is_as_long and bool(abs(np.median(own) - np.median(beside)) > 1.3 * DARKNESS_STEP)
