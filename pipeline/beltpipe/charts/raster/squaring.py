"""How a scan is turned, sheared or foreshortened, from the lines that were printed level and upright."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from beltpipe.charts import placement
from beltpipe.charts.model import Floats

MAX_SKEW_DEG = 6.0
# From one side of the picture to the other, the slope of its lines changes by less than this.
MAX_FANNING = 0.14
# A line that drifts by less than this many pixels over its length is left alone.
MIN_DRIFT_PIXELS = 0.8
MAX_MISFIT_PIXELS = 1.5
MIN_LINE_SHARE = 0.1  # of the picture's side
MIN_SHARE_OF_LONGEST = 0.45
# Straight curves may outnumber the frame's lines, but they lie between them.
OUTERMOST_WEIGHT = 4.0
# A picture is straightened only if that makes its rows sharper by this factor.
MIN_GAIN = 1.02
_MAX_LINES = 24
_MAX_SIDE_PIXELS = 1800
_SLOPES = np.tan(np.radians(np.linspace(-MAX_SKEW_DEG, MAX_SKEW_DEG, 101)))
_BIN_PIXELS = 2.0
_STRIDE = 3
_MIN_CONTRAST = 22


def find_squaring(grey: NDArray[np.uint8]) -> Floats:
    """The matrix from the picture to one whose lines are level and upright, with the same middle."""
    factor = math.ceil(max(grey.shape) / _MAX_SIDE_PIXELS)
    small = np.asarray(
        cv2.resize(grey, None, fx=1 / factor, fy=1 / factor, interpolation=cv2.INTER_AREA), np.uint8
    )
    # A tinted panel may have no lines but its white grid. One straight stretch may be a curve's.
    pencils = ((_pencil(image), _pencil(np.ascontiguousarray(image.T))) for image in (small, 255 - small))
    level, upright = next(((a, b) for a, b in pencils if a and b), ((0.0, 0.0), (0.0, 0.0)))
    # Each row is the point, at or near infinity, where one kind of line meets.
    askew = np.array([[1, level[0], -level[1] / factor], [upright[0], 1, -upright[1] / factor], [0, 0, 1]])
    askew[:2] /= np.hypot(askew[:2, 0], askew[:2, 1])[:, None]
    centred = placement.zoom_and_shift(1, -grey.shape[1] / 2, -grey.shape[0] / 2)
    return np.asarray(centred @ np.linalg.inv(askew) @ np.linalg.inv(centred), dtype=float)


def _pencil(grey: NDArray[np.uint8]) -> tuple[float, float] | None:
    """The slope of the level lines in the middle, and how much it grows with each row."""
    x, y = _ridge_points(grey)
    found = np.array(list(_long_lines(x, y, grey.shape))).reshape(-1, 3)
    if not len(found):
        return None
    # Across a dense grid or a page of text, some long lines are found that are not there.
    fitted, sharpness = _through_most(found, max(grey.shape)), partial(_sharpness, x, y)
    parallel = max(((float(slope), 0.0) for slope in found[:, 1]), key=sharpness) if fitted[1] else fitted
    best = (0.0, 0.0)
    for pencil in (parallel, fitted):
        best = pencil if sharpness(pencil) > MIN_GAIN * sharpness(best) else best
    return best


def _sharpness(x: Floats, y: Floats, pencil: tuple[float, float]) -> float:
    """How well the points gather into rows once the pencil is made level."""
    rows = (y - pencil[0] * x) / (1 + pencil[1] * x)
    counts = np.bincount((4 * (rows - rows.min())).astype(int)).astype(float)
    return float((ndimage.gaussian_filter1d(counts, 2.0, mode="constant") ** 2).sum())


def _through_most(found: Floats, side: int) -> tuple[float, float]:
    rows, slopes, lengths = found.T
    weights = lengths * np.where((rows == rows.min()) | (rows == rows.max()), OUTERMOST_WEIGHT, 1)
    trials = [(slope, 0.0) for slope in slopes]
    for j, k in combinations(range(len(rows)), 2):
        if abs(slopes[j] - slopes[k]) * side < MAX_FANNING * abs(rows[j] - rows[k]):
            growth = (slopes[j] - slopes[k]) / (rows[j] - rows[k])
            trials.append((slopes[j] - growth * rows[j], growth))
    fits = [np.abs(slope + growth * rows - slopes) * lengths < MAX_MISFIT_PIXELS for slope, growth in trials]
    own = max(fits, key=lambda fit: weights[fit].sum())
    rows, slopes, lengths = found[own].T
    if np.ptp(slopes) * lengths.max() > 2 * MAX_MISFIT_PIXELS:
        growth, slope = np.polyfit(rows, slopes, 1, w=lengths)
        return float(slope), float(growth)
    slope = np.median(slopes) if len(slopes) > 2 else np.average(slopes, weights=lengths)
    return float(slope) * (abs(slope) * lengths.max() > MIN_DRIFT_PIXELS), 0.0


def _long_lines(x: Floats, y: Floats, shape: tuple[int, ...]) -> Iterator[tuple[float, float, float]]:
    """The row in the middle, slope and inked length of each nearly level line, by a Hough transform."""
    count = int((shape[0] + _SLOPES[-1] * shape[1]) / _BIN_PIXELS) + 4
    cells = ((y - _SLOPES[:, None] * x) / _BIN_PIXELS + count / 2).astype(np.int32)
    cells += np.arange(len(_SLOPES), dtype=np.int32)[:, None] * count
    votes = np.bincount(cells.ravel(), minlength=count * len(_SLOPES))
    free, least = np.ones(len(x), dtype=bool), max(MIN_LINE_SHARE * shape[1] / _STRIDE, 8)
    for _ in range(_MAX_LINES):
        k, cell = divmod(int((votes[:-1] + votes[1:]).argmax()), count)
        slope, row = _SLOPES[k], (cell + 1 - count / 2) * _BIN_PIXELS
        taken = free & (np.abs(y - slope * x - row) <= _BIN_PIXELS)
        if taken.sum() < least:
            return
        own = taken
        for reach in (1.5, 1.0, 0.7):
            slope, row = np.polyfit(x[own], y[own], 1) if len(set(x[own])) > 1 else (slope, row)
            own = free & (np.abs(y - slope * x - row) < reach)
        if own.sum() >= least:
            least = max(least, MIN_SHARE_OF_LONGEST * own.sum())
            yield float(row), float(slope), float(own.sum() * _STRIDE)
        votes -= np.bincount(cells[:, taken | own].ravel(), minlength=len(votes))
        free &= ~(taken | own)


def _ridge_points(grey: NDArray[np.uint8]) -> tuple[Floats, Floats]:
    """The middles of thin level strokes, counted from the middle of the picture."""
    along = cv2.blur(grey, (2 * _STRIDE + 1, 1))[:, ::_STRIDE]
    thin = cv2.morphologyEx(along, cv2.MORPH_BLACKHAT, np.ones((11, 1), np.uint8)).astype(np.float32)
    smooth = cv2.GaussianBlur(thin, (1, 7), 0)
    above, middle, below = smooth[:-2], smooth[1:-1], smooth[2:]
    rows, columns = np.nonzero((middle > above) & (middle >= below) & (thin[1:-1] > _MIN_CONTRAST))
    a, b, c = (levels[rows, columns].astype(float) for levels in (above, middle, below))
    return (
        columns * _STRIDE + 0.5 - grey.shape[1] / 2,
        rows + 1.5 + (a - c) / (a - 2 * b + c) / 2 - len(grey) / 2,
    )
