"""The level and upright lines of a figure: frames, grids and ticks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MIN_GRID_COVER = 0.6  # of the frame


@dataclass(frozen=True)
class Lines:
    """Parallel lines: where each stands, and where it starts and ends."""

    at: Floats
    start: Floats
    end: Floats

    def distance_to(self, low: float, high: float) -> Floats:
        """How far each line stops short of an interval along it."""
        return np.asarray(np.maximum(np.maximum(self.start - high, low - self.end), 0))

    def cover(self, low: float, high: float) -> Floats:
        """The share of an interval that each line runs along."""
        return np.asarray((np.minimum(self.end, high) - np.maximum(self.start, low)) / max(high - low, 1e-9))


@dataclass(frozen=True)
class Rules:
    level: Lines
    upright: Lines
    hidden: Sequence[Box] = ()  # the stretches of them that are known to be painted over

    def along(self, horizontal: bool) -> Lines:
        return self.level if horizontal else self.upright

    def find_grid(self, frame: Box, horizontal: bool) -> Floats:
        """Return the places, in order, at which grid lines cross an axis of the frame."""
        lines, (start, end) = self.along(not horizontal), boxes.span(frame, horizontal)
        is_grid = lines.cover(*boxes.span(frame, not horizontal)) > MIN_GRID_COVER
        grid = np.sort(lines.at[is_grid & (lines.at > start + 1) & (lines.at < end - 1)])
        return grid[np.diff(grid, prepend=-np.inf) > 1]

    def scaled(self, zoom: float) -> "Rules":
        level, upright = (
            Lines(a.at * zoom, a.start * zoom, a.end * zoom) for a in (self.level, self.upright)
        )
        return Rules(level, upright)
