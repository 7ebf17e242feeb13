"""Cut the skeleton of each ink into branches, and centre them to a fraction of a pixel."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.colours import cluster_inks, hue, measure_core_ink
from beltpipe.charts.raster.preprocessing import EDGE_SHARE, Levels, binarise, dilate, levels_at
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.charts.raster.tracing.skeleton import Branch, find_branches
from beltpipe.page import boxes, polylines

# As shares of the plot's diagonal: the least that an ink must draw, and the widest line or marker.
MIN_INK_LENGTH = 0.03
MAX_WIDTH = 0.016
MAX_PIECES = 4000
_SECTION_STEP_PIXELS = 0.5


@dataclass(frozen=True, eq=False)
class Trace:
    """A piece of line, or several joined."""

    points: Floats
    width: float
    ink: Floats  # red, green and blue taken from the paper, along its middle
    # How much of it was seen, as a length, and in how many pieces.
    seen: float
    pieces: int = 1
    # How much of it lies under other curves.
    hidden: float = 0.0
    # The crossings at which it might as well go on along the other line.
    close_calls: tuple[Floats, ...] = ()
    # Whether a person pointed it out, and by what name.
    is_followed: bool = False
    label: str = ""

    @cached_property
    def length(self) -> float:
        return float(polylines.arc_lengths(self.points)[-1])

    @cached_property
    def extent(self) -> float:
        return boxes.diagonal(polylines.bounds(self.points))

    @cached_property
    def hue(self) -> Floats:
        return hue(self.ink)

    @cached_property
    def course(self) -> Floats:
        """Its points, evenly spaced."""
        return resample(self.points)

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.course)

    def share_in(self, mask: Mask) -> float:
        return float(levels_at(mask, self.points).mean())

    def turned(self) -> "Trace":
        return replace(self, points=self.points[::-1])

    def rightward(self) -> "Trace":
        return self if self.points[0, 0] <= self.points[-1, 0] else self.turned()

    def then(self, other: "Trace") -> "Trace":
        seen = self.seen + other.seen
        share = other.seen / seen
        return Trace(
            np.vstack([self.points, other.points]),
            self.width + share * (other.width - self.width),
            self.ink + share * (other.ink - self.ink),
            seen,
            self.pieces + other.pieces,
            self.hidden + other.hidden,
        )


def resample(points: Floats, step: float = 1.5) -> Floats:
    length = polylines.arc_lengths(points)[-1]
    return polylines.points_along(points, np.linspace(0, length, max(round(length / step), 1) + 1))


def compute_normals(points: Floats, sigma: float = 2.0) -> Floats:
    if len(points) < 3:
        return np.array([[0.0, -1.0]] * len(points))
    ahead = np.gradient(smooth_line(points, sigma), axis=0)
    return np.asarray(ahead[:, ::-1] * (1, -1) / np.hypot(*ahead.T).clip(min=1e-9)[:, None])


def measure_cross_sections(
    points: Floats, darkness: Levels, max_width: float, own: Mask | None = None, sigma: float = 2.0
) -> tuple[Floats, Floats]:
    """The middle and the width of the ink across a line, at each of its points."""
    across = compute_normals(points, sigma)
    offsets = np.arange(-round(max_width), round(max_width) + 1) * _SECTION_STEP_PIXELS
    places = points[:, None] + offsets[:, None] * across[:, None]
    levels = ndimage.map_coordinates(darkness, (places - 0.5).transpose(2, 0, 1)[::-1], order=1)
    middle = len(offsets) // 2
    inside = levels > EDGE_SHARE * levels[:, middle, None] if own is None else levels_at(own, places)
    inside[:, middle] = True
    inside[:, middle:] = np.logical_and.accumulate(inside[:, middle:], axis=1)
    inside[:, middle::-1] = np.logical_and.accumulate(inside[:, middle::-1], axis=1)
    weights = levels * ndimage.maximum_filter1d(inside, 5, axis=1)
    totals = weights.sum(axis=1).clip(min=1e-9)
    widths = totals * _SECTION_STEP_PIXELS / weights.max(axis=1).clip(min=1e-9)
    return points + across * (weights @ offsets / totals)[:, None], widths


def find_pieces(plot: PlotPixels) -> list[Trace]:
    """Return the unbranched pieces of line in a plot's ink, the longest first."""
    x0, top, width, height = cv2.boundingRect(dilate(plot.inked, 4 * plot.pixel).view(np.uint8))
    if not width:
        return []
    window, pixel, diagonal = np.s_[top : top + height, x0 : x0 + width], plot.pixel, plot.diagonal
    ink, darkness = np.ascontiguousarray(plot.ink[window]), plot.darkness[window]
    mask = binarise(darkness, plot.noise, round(pixel))
    numbers = cluster_inks(ink, mask, pixel, MIN_INK_LENGTH * diagonal * pixel)
    pieces: list[Trace] = []
    for number in np.unique(numbers[mask]):
        own = _fill_holes(numbers == number, MAX_WIDTH * diagonal)
        # The faint rim of a line tells where in its pixels it lies.
        cover = np.where(own, np.maximum(darkness, 0.3), darkness * ~mask)
        foreign = dilate(mask & ~own, 2 * pixel)
        for branch in find_branches(own):
            columns, rows = branch.points[[0, -1]].astype(int).T
            cut = foreign[rows, columns]
            if piece := _centre_branch(branch, cut, own, cover, ink, MAX_WIDTH * diagonal):
                pieces += split_at_reversals(piece)
    pieces = [
        replace(piece, points=piece.points + np.array([x0, top]))
        for piece in pieces
        if piece.seen * piece.width > 1.2 * pixel**2
    ]
    return sorted(pieces, key=lambda piece: -piece.seen)[:MAX_PIECES]


def _fill_holes(mask: Mask, size: float) -> Mask:
    """Fill hollow markers, so that a line runs through them and not around."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats((~mask).view(np.uint8), connectivity=4)
    breadth, length = np.sort(stats[:, 2:4], axis=1).T
    # A slit is the gap between two curves.
    return np.asarray(mask | ((length < size) & (length < 2 * breadth + 2))[labels])


def _centre_branch(
    branch: Branch, cut: Mask, own: Mask, cover: Levels, ink: Levels, max_width: float
) -> Trace | None:
    """`cut` says whether a line of another ink passes its start, and its end."""
    if len(branch.points) < 3 and all(branch.forked):
        return None
    points = smooth_line(branch.points, 1.5)
    middles, widths = measure_cross_sections(points, cover, max_width, own)
    width = max(float(np.sort(widths)[int(0.35 * len(widths))]), 1.0)
    shifts = middles - points
    points = points + shifts / np.maximum(np.hypot(*shifts.T) / (width / 2), 1)[:, None]
    # Other lines pull at a branch where they meet it.
    trim = min(round(0.8 * width), (len(points) - 1) // 3)
    if all(branch.forked) and len(points) < 1.5 * width:
        return None
    first, last = trim * (cut | branch.forked)
    keep = slice(first, len(points) - last)
    columns, rows = branch.points[keep].astype(int).T
    colour = measure_core_ink(ink[rows, columns])
    points = smooth_line(points[keep], 1.0)
    return Trace(points, width, colour, float(polylines.arc_lengths(points)[-1]) + width)


def smooth_line(points: Floats, sigma: float) -> Floats:
    """Evened out, with the ends left where they are."""
    reach = min(round(3 * sigma), len(points) - 1)
    if len(points) < 3:
        return points
    padded = np.vstack(
        [2 * points[0] - points[reach:0:-1], points, 2 * points[-1] - points[-2 : -reach - 2 : -1]]
    )
    return np.asarray(ndimage.gaussian_filter1d(padded, sigma, axis=0, radius=reach)[reach:-reach])


def split_at_reversals(piece: Trace) -> Iterator[Trace]:
    """Cut a trace where it turns back along x, as it does at the common end of two curves."""
    x = piece.points[:, 0]
    if math.dist(*piece.points[[0, -1]]) < 0.05 * piece.length:
        yield piece  # an outline
        return
    slack = 2 * piece.width + 2
    for signed in (x, -x):
        furthest = np.maximum.accumulate(signed)
        returns = np.flatnonzero(
            (furthest - signed > slack) & (furthest - np.minimum.accumulate(signed) > slack)
        )
        turn = int(signed[: returns[0]].argmax()) if len(returns) else 0
        if turn and signed[turn] - signed[:turn].min() > slack:
            for points in (piece.points[: turn + 1], piece.points[turn:]):
                share = float(polylines.arc_lengths(points)[-1]) / piece.length
                seen, hidden, count = (
                    share * piece.seen,
                    share * piece.hidden,
                    math.ceil(share * piece.pieces),
                )
                yield from split_at_reversals(
                    replace(piece, points=points, seen=seen, hidden=hidden, pieces=count)
                )
            return
    yield piece
