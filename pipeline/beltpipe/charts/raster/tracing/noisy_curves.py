"""Noisy curves, whose strokes run into each other so that they have no centre line to follow."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import ndimage

from beltpipe.charts.model import Floats, Mask

MIN_TURNS = 10
# In line widths.
MAX_TURN_SPACING_WIDTHS = 7.0
MIN_SWING_WIDTHS = 0.7
# A ragged edge swings less.
MIN_SWING_PIXELS = 1.5
# One curve alone leaves most of its columns in one run of ink.
MIN_SOLID_COLUMNS = 0.6
MAX_HOLLOW_COLUMNS = 0.12


def find_zigzags(mask: Mask) -> Iterator[tuple[Floats, float, Mask]]:
    """The course, the line width and the pixels of each noisy curve."""
    labels, _ = ndimage.label(mask, np.ones((3, 3)))
    for number, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        if columns.stop - columns.start > 3 * MIN_TURNS and (
            found := _trace_zigzag(labels[rows, columns] == number)
        ):
            yield found[0] + (columns.start, rows.start), found[1], labels == number


def _trace_zigzag(own: Mask) -> tuple[Floats, float] | None:
    """It runs through the middle of each column, and out to the tip of each spike."""
    top, bottom, inked = own.argmax(axis=0), len(own) - own[::-1].argmax(axis=0), own.sum(axis=0)
    blank = bottom - top - inked
    rim = (own[1:] != own[:-1]).sum() + (own[:, 1:] != own[:, :-1]).sum()
    width = max(min(2.4 * float(own.sum() / max(rim, 1)), float(np.quantile(inked, 0.1))), 1.0)
    if (blank < width).mean() < MIN_SOLID_COLUMNS or (blank > 6 * width).mean() > MAX_HOLLOW_COLUMNS:
        return None
    y = (top + bottom) / 2
    turns = _find_extremes(y, max(MIN_SWING_WIDTHS * width, MIN_SWING_PIXELS))
    if len(turns) < MIN_TURNS or np.median(np.diff(turns)) > MAX_TURN_SPACING_WIDTHS * width:
        return None
    reach = max(round(width / 2), 1)
    course = y.copy()
    for before, turn in pairwise(turns[:-1]):
        near = slice(max(turn - reach, 0), turn + reach + 1)
        course[turn] = top[near].min() + width / 2 if y[turn] < y[before] else bottom[near].max() - width / 2
    return np.column_stack([np.arange(len(y)) + 0.5, course]), width


def _find_extremes(y: Floats, swing: float) -> list[int]:
    """The first place, and the extremes from which the values come back by at least `swing`."""
    turns, way = [0], 0.0
    for k, value in enumerate(y.tolist()):
        step = value - y[turns[-1]]
        if step * way > 0:
            turns[-1] = k
        elif abs(step) > swing:
            turns.append(k)
            way = step
    return turns
