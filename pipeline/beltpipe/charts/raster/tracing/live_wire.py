"""Trace a line along its ink through a few clicks, by a least-cost path (Dijkstra)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np
from scipy.interpolate import PchipInterpolator
from skimage.graph import route_through_array

from beltpipe.charts.model import Floats
from beltpipe.charts.raster.colours import measure_core_ink
from beltpipe.charts.raster.preprocessing import FAINTEST_INK, Levels, levels_at
from beltpipe.charts.raster.tracing.centre_lines import Trace, measure_cross_sections, smooth_line
from beltpipe.charts.raster.tracing.plot_pixels import PlotPixels
from beltpipe.page import boxes, polylines

# As a share of the frame's diagonal: how far a click may miss its line.
MAX_MISS = 0.012
# As a share of the way between two clicks: how far the line may bow from the smooth course through them.
MAX_BOW = 0.25
# A step on bare paper costs this many on ink; and one at the furthest bow, this many more.
PAPER_COST = 8.0
BOW_COST = 6.0
MIN_INKED_SHARE = 0.2
# Of the diagonal: a path by the clicks' course with no longer gap than a dash's is the line.
MAX_DASH_GAP = 0.03


def add_followed_lines(
    curves: Sequence[Trace], lines: Sequence[tuple[str, Sequence[tuple[float, float]]]], field: PlotPixels
) -> tuple[list[Trace], list[str]]:
    """The curves, with each line in place of those along it; and a remark on each line with no ink."""
    kept, remarks = list(curves), []
    for label, clicks in lines:
        places = np.array(clicks, dtype=float).reshape(-1, 2)
        if len(places) < 2 or np.median(polylines.distances_to_box(places, field.frame)) > field.text_height:
            continue
        if followed := _follow(places, field):
            kept = [curve for curve in kept if curve.is_followed or not _runs_along(curve, followed)]
            kept.append(replace(followed, label=label))
        else:
            remarks.append(f"following {label or 'a line'!r} changes nothing: no ink runs along its points")
    return kept, remarks


def _runs_along(curve: Trace, line: Trace) -> bool:
    """Whether most of either lies on the other. Two close curves do not."""
    shares = [
        (a.tree.query(b.course)[0] < 0.5 * line.width + 0.5).mean() for a, b in ((curve, line), (line, curve))
    ]
    return bool(shares[1] > 0.6 or shares[0] > 0.85)


def _follow(clicks: Floats, field: PlotPixels) -> Trace | None:
    """Seek the line close by the clicks' course, and only then further off, where its neighbours run."""
    # Parts of a pale line go with the grid and the text, so the first search is in all the ink, less tints.
    thin = np.ones((round(2 * field.text_height) | 1,) * 2, np.uint8)
    untinted = np.asarray(cv2.morphologyEx(field.whole, cv2.MORPH_TOPHAT, thin), dtype=np.float32)
    near = _trace_through(clicks, field, untinted, max_bow=0, max_gap=MAX_DASH_GAP)
    return near or _trace_through(clicks, field, field.darkness, MAX_BOW, max_gap=np.inf)


def _trace_through(
    clicks: Floats, field: PlotPixels, darkness: Levels, max_bow: float, max_gap: float
) -> Trace | None:
    ridge = np.asarray(cv2.GaussianBlur(darkness, (0, 0), field.pixel), dtype=np.float32)
    stops = np.array([_snap_to_ink(click, ridge, field) for click in clicks])
    stops = stops[np.diff(polylines.arc_lengths(stops), prepend=-np.inf) > 1]
    if len(stops) < 2:
        return None
    run = polylines.arc_lengths(stops)
    course = PchipInterpolator(run, stops)
    legs = [
        _find_cheapest_path(course(np.linspace(start, end, 40)), max_bow * (end - start), ridge, field)
        for start, end in pairwise(run)
    ]
    path = smooth_line(np.vstack(legs), 2.0)
    is_seen = levels_at(darkness, path) > FAINTEST_INK / 2 + field.noise
    gap = max((end - start for start, end in polylines.find_true_runs(~is_seen)), default=0)
    if is_seen.mean() < MIN_INKED_SHARE or gap > max_gap * field.diagonal:
        return None
    middles, widths = measure_cross_sections(path, darkness, 0.02 * field.diagonal)
    width = max(float(np.median(widths[is_seen])), 1.0)
    # Where other ink touches the line, or none shows, the chord between clear places is the better guess.
    is_clear = is_seen & (np.abs(widths - width) < 0.3 * width + 0.5)
    is_clear &= np.hypot(*(middles - path).T) < width / 2
    points = np.vstack([stops[:1], smooth_line(middles[is_clear], 1.5), stops[-1:]])
    ink = measure_core_ink(levels_at(field.ink, path[is_seen]))
    return Trace(points, width, ink, float(is_seen.mean() * run[-1]), len(legs), is_followed=True)


def _snap_to_ink(click: Floats, ridge: Levels, field: PlotPixels) -> Floats:
    reach = MAX_MISS * field.diagonal
    steps = np.arange(-round(reach), round(reach) + 1)
    offsets = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    merits = levels_at(ridge, click + offsets) * (1 - 0.8 * np.hypot(*offsets.T) / reach)
    return np.asarray(click + offsets[merits.argmax()] * (merits.max() > 0.1 + field.noise))


def _find_cheapest_path(course: Floats, room: float, ridge: Levels, field: PlotPixels) -> Floats:
    """The cheapest way from one end of a course to the other. It bows from it by about `room` at most."""
    room = max(room, 4.0)
    course = course.clip(0, np.array(ridge.shape[::-1]) - 1)
    x0, top, x1, bottom = np.maximum(boxes.grow(polylines.bounds(course), room), 0).astype(int)
    window, course = (slice(top, bottom), slice(x0, x1)), course - (x0, top)
    off_course = np.ones(ridge[window].shape, np.uint8)
    cv2.polylines(off_course, [course.astype(np.int32)], False, (0,))
    bow = cv2.distanceTransform(off_course, cv2.DIST_L2, 3) / room
    own = max(float(levels_at(ridge[window], course[[0, -1]]).min()), 0.2)
    paper = (1 - ridge[window] / own).clip(0, 1) * field.blank[window].clip(min=0.5)
    start, end = course[[0, -1], ::-1].astype(int).tolist()
    steps, _ = route_through_array(1 + PAPER_COST * paper + BOW_COST * bow, start, end)
    return np.asarray(np.array(steps)[:, ::-1] + (x0 + 0.5, top + 0.5))
