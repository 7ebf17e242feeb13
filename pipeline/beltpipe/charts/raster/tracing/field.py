"""The pixels in which the lines of one plot are traced."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beltpipe.charts.model import Mask
from beltpipe.charts.raster.glyphs import FAINTEST_INK
from beltpipe.charts.raster.grid import GridLine, under_grid
from beltpipe.charts.raster.legend import Entry
from beltpipe.charts.raster.sheet import Levels, dilated, levels_at, strongest
from beltpipe.charts.raster.tracing.pieces import Trace, evenly
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# How much a stretch under text or a grid line counts as blank.
UNDER_TEXT = 0.12
UNDER_GRID = 0.15
MIN_DASHES = 5


@dataclass(frozen=True, eq=False)
class Field:
    ink: Levels  # without grid and text
    whole: Levels  # the darkness of all that is drawn
    covered: Mask  # by text, a legend or an ignored box
    noise: float
    pixel: float
    text_boxes: Sequence[Box]
    text_height: float
    legend: Sequence[Entry]
    frame: Box
    grid: Sequence[GridLine]

    @cached_property
    def darkness(self) -> Levels:
        return strongest(self.ink)

    @cached_property
    def inked(self) -> Mask:
        return np.asarray(self.darkness > FAINTEST_INK + self.noise)

    @cached_property
    def ruled(self) -> Mask:
        """Where a grid line is dark enough to hide a curve, or to bend what is seen of it."""
        return under_grid([line for line in self.grid if not line.is_light], self.whole.shape)

    @cached_property
    def near_text(self) -> Mask:
        return dilated(self.covered, 0.6 * self.text_height)

    @cached_property
    def blank(self) -> Levels:
        """1 where a curve could not pass unseen, and 0 under ink."""
        blank = np.ones(self.whole.shape, dtype=np.float32)
        blank[dilated(self.whole > FAINTEST_INK + self.noise, 1) & self.ruled] = UNDER_GRID
        blank[self.covered] = UNDER_TEXT
        blank[dilated(self.inked, 1)] = 0
        return blank

    @property
    def diagonal(self) -> float:
        return boxes.diagonal(self.frame)

    def is_dashed(self, trace: Trace) -> bool:
        points = evenly(trace.points, 1)
        is_gap = (levels_at(self.whole, points) < 0.45 * trace.ink.max()) & ~levels_at(self.covered, points)
        return bool(np.diff(is_gap).sum() > 2 * MIN_DASHES and is_gap.mean() > 0.06)
