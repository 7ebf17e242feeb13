"""The pixels in which the lines of one plot are traced."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beltpipe.charts.model import Mask
from beltpipe.charts.raster.grid import GridLine, mask_grid
from beltpipe.charts.raster.preprocessing import FAINTEST_INK, Levels, dilate, max_channel
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# How much a stretch under text or a grid line counts as blank.
UNDER_TEXT = 0.12
UNDER_GRID = 0.15


@dataclass(frozen=True, eq=False)
class PlotPixels:
    ink: Levels  # without grid and text
    whole: Levels  # the darkness of all that is drawn
    covered: Mask  # by text, a legend or an ignored box
    noise: float
    pixel: float
    text_height: float
    frame: Box
    ticks: Sequence[Sequence[float]]  # the labelled places, across and down
    grid: Sequence[GridLine]

    @cached_property
    def darkness(self) -> Levels:
        return max_channel(self.ink)

    @cached_property
    def inked(self) -> Mask:
        return np.asarray(self.darkness > FAINTEST_INK + self.noise)

    @cached_property
    def ruled(self) -> Mask:
        """Where a grid line is dark enough to hide a curve, or to bend what is seen of it."""
        return mask_grid([line for line in self.grid if not line.is_light], self.whole.shape)

    @cached_property
    def blank(self) -> Levels:
        """1 where a curve could not pass unseen, and 0 under ink."""
        blank = np.ones(self.whole.shape, dtype=np.float32)
        blank[dilate(self.whole > FAINTEST_INK + self.noise, 1) & self.ruled] = UNDER_GRID
        blank[self.covered] = UNDER_TEXT
        blank[dilate(self.inked, 1)] = 0
        return blank

    @property
    def diagonal(self) -> float:
        return boxes.diagonal(self.frame)
