"""Legends: a short level sample of a line, with its name beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.raster.colours import DARKNESS_STEP, HUE_STEP, core_ink, hue
from beltpipe.charts.raster.glyphs import inked
from beltpipe.charts.raster.sheet import Levels, Sheet, strongest
from beltpipe.charts.raster.strips import is_level
from beltpipe.charts.raster.tracing.pieces import Trace, evenly
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# In heights of the tick labels.
MIN_SAMPLE_HEIGHTS = 1.4
MAX_SAMPLE_HEIGHTS = 9.0
MAX_NAME_DISTANCE_HEIGHTS = 3.0
MAX_DASH_GAP_HEIGHTS = 0.9
MAX_ENTRY_SPACING_HEIGHTS = 6.5
MAX_MISMATCH = 3.0
# Two curves that match a sample within this of each other cannot be told apart by it.
MIN_LEAD = 0.15
SAME_LOOK = 0.6
MIN_SOLID_FILL = 0.92


@dataclass(frozen=True, eq=False)
class Entry:
    name: Text
    bbox: Box  # of the sample
    ink: Floats
    rhythm: Floats

    def mismatch(self, curve: Trace, darkness: Levels) -> float:
        """Below 1 if the curve looks like the sample. `darkness` is that of the image that it lies in."""
        along = ndimage.map_coordinates(darkness, (evenly(curve.points, 1) - 0.5).T[::-1], order=1)
        # A sample is too short to tell a long dash from a solid line.
        longest = self.bbox[2] - self.bbox[0]
        rhythm = np.abs(np.log(np.minimum(_rhythm(along), longest) / self.rhythm)).mean()
        colour = np.linalg.norm(hue(self.ink) - curve.hue) / HUE_STEP
        shade = abs(self.ink.max() - curve.ink.max()) / DARKNESS_STEP
        return float(colour + 0.5 * shade + min(1.5 * rhythm, 1.2))


def _rhythm(darkness: Levels) -> Floats:
    """The lengths of a line's short dashes, long dashes and gaps, from its darkness at each pixel."""
    inked = darkness > 0.5 * np.quantile(darkness, 0.9)
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False))
    dashes, gaps = np.diff(edges)[::2], np.diff(edges)[1::2]
    if inked.mean() > MIN_SOLID_FILL or not len(gaps):
        return np.array([len(darkness), len(darkness), 1.0])
    # The last dash is cut short.
    whole = dashes[:-1] if len(dashes) > 2 else dashes
    return np.asarray(
        np.array(
            [
                np.quantile(whole, 0.2, method="lower"),
                np.quantile(whole, 0.8, method="higher"),
                np.median(gaps),
            ]
        )
        + 1
    )


def find_legend(
    ink: Levels, sheet: Sheet, names: Sequence[Text], frames: Sequence[Box], height: float
) -> list[Entry]:
    """`ink` is without the text."""
    mask = inked(strongest(ink), sheet.noise, round(sheet.pixel) + 1)
    level = [name for name in names if is_level(name)]
    before, after = (
        _one_a_sample(
            [
                e
                for name in level
                if (e := _entry(ink, mask, name, side, height)) and not _straddles(e, frames)
            ]
        )
        for side in (-1, 1)
    )
    # Samples stand before their names, except in gnuplot.
    entries = max(
        before,
        after,
        key=lambda entries: sum(_is_in_line(e, entries, height) for e in entries) + 0.1 * len(entries),
    )
    return [
        e
        for e in entries
        if _is_in_line(e, entries, height)
        or (e.bbox[2] - e.bbox[0] > MIN_SAMPLE_HEIGHTS * height and not _runs_on(mask, e.bbox, True))
    ]


def _straddles(entry: Entry, frames: Sequence[Box]) -> bool:
    """The flat end of a curve, with its name beyond the frame."""
    sample, name = boxes.centre(entry.bbox), boxes.centre(entry.name.bbox)
    return any(boxes.holds(frame, sample) and not boxes.holds(frame, name) for frame in frames)


def _one_a_sample(entries: Sequence[Entry]) -> list[Entry]:
    """Each line of a long name finds the sample. The nearest has it."""
    kept: list[Entry] = []
    for entry in sorted(entries, key=lambda e: abs(boxes.centre(e.bbox)[1] - boxes.centre(e.name.bbox)[1])):
        if not any(boxes.shared_area(entry.bbox, other.bbox) > 0.8 for other in kept):
            kept.append(entry)
    return [entry for entry in entries if entry in kept]


def _is_in_line(entry: Entry, entries: Sequence[Entry], height: float) -> bool:
    offsets = np.abs(
        [np.subtract(boxes.centre(entry.bbox), boxes.centre(e.bbox)) for e in entries if e is not entry]
    ).reshape(-1, 2)
    in_column = (offsets[:, 0] < 0.3 * height) & (offsets[:, 1] < MAX_ENTRY_SPACING_HEIGHTS * height)
    is_long = boxes.size(entry.bbox)[0] > MIN_SAMPLE_HEIGHTS * height
    return bool((in_column | (is_long & (offsets[:, 1] < 0.15 * height))).any())


def _entry(ink: Levels, mask: Mask, name: Text, side: int, height: float) -> Entry | None:
    """The sample on one side of a name: -1 for its left. It may stand between two lines of the name."""
    samples = (_sample(ink, mask, name, side, height, reach * height) for reach in (0.5, 1.4))
    return next(filter(None, samples), None)


def _sample(ink: Levels, mask: Mask, name: Text, side: int, height: float, reach: float) -> Entry | None:
    middle, edge = boxes.centre(name.bbox)[1], int(name.bbox[0] - 2 if side < 0 else name.bbox[2] + 1)
    top = max(int(middle - reach), 0)
    if not 0 <= edge < mask.shape[1]:
        return None
    strip = mask[top : int(middle + reach) + 1, edge::side][:, : int((MAX_SAMPLE_HEIGHTS + 4) * height)]
    if not strip.any():
        return None
    counts = strip[:, : int(5 * height)].sum(axis=1)
    row = int(np.median(np.flatnonzero(counts >= 0.9 * counts.max())))
    places = np.flatnonzero(strip[row])
    if not len(places) or places[0] > MAX_NAME_DISTANCE_HEIGHTS * height:
        return None
    places = np.split(places, np.flatnonzero(np.diff(places) > MAX_DASH_GAP_HEIGHTS * height) + 1)[0]
    if len(ends := np.flatnonzero(np.diff(places) > 1)) and strip[:, places[ends[-1] + 1 :]].mean() > 0.9:
        places = places[: ends[-1] + 1]  # without the side of the legend's box
    length = places[-1] - places[0] + 1
    columns = edge + side * places
    half = int(0.8 * height)
    box = (int(columns.min()), max(top + row - half, 0), int(columns.max()) + 1, top + row + half)
    if not 0.3 * height < length < MAX_SAMPLE_HEIGHTS * height or _runs_on(
        mask, box, length < MIN_SAMPLE_HEIGHTS * height
    ):
        return None
    beyond = mask[box[1] : box[3], int(columns[-1]) :: side][:, : round(2 * height)]
    if beyond.any(axis=0).all() and beyond.shape[1] > height:
        return None  # a curve that flattens towards its name
    if mask[top + row, edge::-side][: round(height)].all():
        return None  # a line that passes the name, such as the edge of the legend's box
    colour = core_ink(ink[top + row, columns])
    return Entry(name, box, colour, _rhythm(strongest(ink[top + row, box[0] : box[2]])))


def _runs_on(mask: Mask, box: Box, any_way: bool) -> bool:
    """A curve that only passes by goes on aslant, where a sample has blank paper."""
    x0, top, x1, bottom = (int(edge) for edge in box)
    around = mask[top:bottom, max(x0 - 3, 0) : x1 + 3]
    if any_way:
        return bool(around[[0, -1]].any() or around[:, [0, -1]].any())
    return bool(around[:, 0].any() and around[:, -1].any())


def misfits_of(curves: Sequence[Trace], legend: Sequence[Entry], darkness: Levels) -> list[tuple[float, ...]]:
    """For each sample, how unlike it each curve is. A sample that is clearly one curve's is no other's."""
    from scipy.optimize import linear_sum_assignment

    costs = np.array([[entry.mismatch(curve, darkness) for entry in legend] for curve in curves])
    costs = costs.reshape(len(curves), len(legend)).clip(max=MAX_MISMATCH)
    misfits = np.where(costs < SAME_LOOK, 1.0, np.inf)
    rows, columns = linear_sum_assignment(costs)
    for row, column in zip(rows, columns, strict=True):
        barred = costs.copy()
        barred[row, column] = MAX_MISMATCH
        others = linear_sum_assignment(barred)
        if barred[others].sum() - costs[rows, columns].sum() > MIN_LEAD:
            misfits[row, column] = 0
        elif costs[row, column] < MAX_MISMATCH:
            misfits[row, [column, *others[1][others[0] == row]]] = 1
    return [tuple(own) for own in misfits.T.tolist()]
