"""The part of a sheet that holds the plots, taken apart into grids, tints, lettering and other ink."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain

import numpy as np

from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.raster.colours import SAME_HUE, hue
from beltpipe.charts.raster.grid import GridLine, find_grid
from beltpipe.charts.raster.hatching import find_hatchings, hatched_regions, without_hatching
from beltpipe.charts.raster.legend import Entry, find_legend
from beltpipe.charts.raster.lettering import Lettering, find_lettering
from beltpipe.charts.raster.sheet import Levels, Sheet, filled
from beltpipe.charts.raster.swatches import find_swatches, swatches_beside
from beltpipe.charts.raster.tints import find_tints, on_its_tints, regions_of
from beltpipe.charts.raster.ungridding import without_grid
from beltpipe.charts.supplier import Key, Region
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box


@dataclass(frozen=True)
class Framed:
    """A plot's frame, and its labelled places across and down."""

    frame: Box
    ticks: tuple[tuple[float, ...], tuple[float, ...]]

    def moved(self, matrix: Floats) -> "Framed":
        """Under a zoom and a shift."""
        across, down = (tuple(matrix[k, k] * at + matrix[2, k] for at in self.ticks[k]) for k in (0, 1))
        return Framed(polylines.transformed_box(self.frame, matrix), (across, down))


@dataclass(frozen=True, eq=False)
class Clearing:
    """All in the sheet's pixels. The lists have an item for each plot."""

    sheet: Sheet
    ink: Levels
    covered: Mask  # by text or a legend
    lettering: Lettering
    text_height: float
    legend: Sequence[Entry]
    swatches: Sequence[Key]
    frames: Sequence[Box]
    grids: Sequence[Sequence[GridLine]]
    regions: Sequence[Sequence[Region]]


def clear(
    sheet: Sheet, plots: Sequence[Framed], printed: Sequence[Text], ticks: Sequence[Box], height: float
) -> Clearing:
    """`printed` is a PDF's own text, `ticks` are the boxes of the tick labels, and `height` is theirs."""
    frames = [plot.frame for plot in plots]
    tints = [find_tints(sheet, plot.frame) for plot in plots]
    sheet = reduce(on_its_tints, filter(None, tints), sheet)
    hatchings = [find_hatchings(sheet, frame) for frame in frames]
    sheet = reduce(without_hatching, chain(*hatchings), sheet)
    grids = [
        find_grid(sheet, plot.frame, (np.array(plot.ticks[0]), np.array(plot.ticks[1])), bool(tinted))
        for plot, tinted in zip(plots, tints, strict=True)
    ]
    lines = [line for grid in grids for line in grid]
    ink = without_grid(sheet.ink.copy(), sheet, lines)
    for box in swatches_beside(sheet, frames, height) if any(tints) else ():
        ink[sheet.window(boxes.grown(box, sheet.pixel))] = 0
    lettering = find_lettering(ink, sheet, lines, printed, ticks, frames, height)
    ink[lettering.ink | filled([polylines.corners(boxes.grown(box, 1)) for box in ticks], ink.shape)] = 0

    covered = lettering.covered.copy()
    bare = [t for t in lettering.phrases if not any(boxes.shared_area(t.bbox, p) for p in lettering.plates)]
    swatches = find_swatches(sheet, bare, height) if any(tints) else []
    names = [text for text in bare if all(text is not key.name for key in swatches)]
    legend = find_legend(ink, sheet, names + [Text("", box) for box in lettering.unread], frames, height)
    for key in swatches:
        window = sheet.window(boxes.grown(key.sample, 0.4 * height))
        ink[window], covered[window] = 0, True
    for entry in legend:
        covered[sheet.window(boxes.grown(boxes.union([entry.bbox, entry.name.bbox]), 0.7 * height))] = True
        sample = ink[sheet.window(boxes.grown(entry.bbox, 2))]
        sample[np.linalg.norm(hue(sample) - hue(entry.ink), axis=2) < 3 * SAME_HUE] = 0

    regions = [
        (regions_of(tinted, sheet, covered) if tinted else []) + hatched_regions(hatched)
        for tinted, hatched in zip(tints, hatchings, strict=True)
    ]
    return Clearing(sheet, ink, covered, lettering, height, legend, swatches, frames, grids, regions)
