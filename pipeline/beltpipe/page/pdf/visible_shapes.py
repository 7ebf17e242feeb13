"""Which shapes can be seen: not those switched off, painted over or in the colour of their ground."""

from collections import defaultdict
from dataclasses import replace

import cv2
import numpy as np

from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, Picture, Shape
from beltpipe.page.pdf.canvas import Canvas, Pixels, switched
from beltpipe.page.pdf.objects import NOWHERE, PageObject, PageObjects
from beltpipe.page.polylines import Floats

FAINTEST_LINE = 4  # of 255
# A marker does not hide the curve below it, nor a cell's shading the rule along its edge.
MIN_COVER_PT = 6.0
COVER_RIM_PT = 1.5
MAX_COVERS = 40
MAX_GROUPS = 100
MIN_HIDDEN_PT = 3.0
SMALL_SHAPE_PT = 12.0


def keep_visible_shapes(
    canvas: Canvas, objects: PageObjects, shapes: list[Shape], pictures: list[Picture], ground: Pixels
) -> list[Shape]:
    """Return the shapes, or parts of lines, that show. `ground` is the page with all text switched off."""
    paths = {drawn.order: drawn for drawn in objects.paths}
    shapes = [
        shape
        for shape in _drop_hidden_groups(canvas, objects, shapes, paths)
        if _stands_out(shape, canvas, ground)
    ]
    extent = boxes.as_rows(map(_clip_hull, shapes))
    orders = np.array([shape.order for shape in shapes])
    covers = [(_clip_hull(s), s.order) for s in shapes if s.fill] + [(p.bbox, p.order) for p in pictures]
    covers = [(boxes.grow(box, -COVER_RIM_PT), k) for box, k in covers if min(boxes.size(box)) > MIN_COVER_PT]
    above, below = boxes.find_overlaps(boxes.as_rows(box for box, _ in covers), extent)
    is_earlier = orders[below] < np.array([order for _, order in covers])[above]
    victims = defaultdict(list)
    for cover, victim in zip(above[is_earlier].tolist(), below[is_earlier].tolist(), strict=True):
        if _may_hide(covers[cover][0], shapes[victim]):
            victims[covers[cover][0]].append(victim)
    left: list[Shape | None] = list(shapes)
    for box in sorted(victims, key=boxes.area, reverse=True)[:MAX_COVERS]:
        shows = _find_showing_pixels(canvas, box, [paths[shapes[k].order] for k in victims[box]], ground)
        for k in victims[box]:
            if shape := left[k]:
                left[k] = _cut_covered_parts(shape, box, shows, canvas)
    return [shape for shape in left if shape]


def _clip_hull(shape: Shape) -> Box:
    return (boxes.intersection(shape.hull, shape.clip) or NOWHERE) if shape.clip else shape.hull


def _drop_hidden_groups(
    canvas: Canvas, objects: PageObjects, shapes: list[Shape], paths: dict[int, PageObject]
) -> list[Shape]:
    """Drop each layer or form that leaves no ink when it is drawn alone."""
    groups = defaultdict(list)
    for shape in shapes:
        groups[paths[shape.order].group].append(shape)
    groups.pop(0, None)
    if not groups:
        return shapes
    extents = {group: boxes.union(map(_clip_hull, own)) for group, own in groups.items()}
    off = set()
    with switched(objects.paths + objects.pictures, on=False):
        for group in sorted(groups, key=lambda group: -sum(boxes.size(extents[group])))[:MAX_GROUPS]:
            with switched([paths[shape.order] for shape in groups[group]], on=True):
                if not canvas.leaves_ink(boxes.grow(extents[group], 1)):
                    off.add(group)
    return [shape for shape in shapes if paths[shape.order].group not in off]


def _stands_out(shape: Shape, canvas: Canvas, ground: Pixels) -> bool:
    if shape.fill or not shape.pen or shape.pen.colour == BLACK:
        return True
    darkest, lightest, *_ = cv2.minMaxLoc(ground[canvas.window(boxes.grow(shape.hull, shape.pen.width + 1))])
    return bool(lightest - darkest >= FAINTEST_LINE)


def _is_line(shape: Shape) -> bool:
    return not shape.fill or min(boxes.size(shape.hull)) < 2 * COVER_RIM_PT


def _is_within(shape: Shape, cover: Box) -> bool:
    return boxes.encloses(boxes.grow(cover, COVER_RIM_PT + 0.1), _clip_hull(shape))


def _may_hide(cover: Box, shape: Shape) -> bool:
    """An area counts only when all of it may be hidden: what is painted on it does not change its outline."""
    if _is_within(shape, cover):
        return True
    sides = (boxes.bound_points([start, end]) for start, end, _ in shape.sides())
    return _is_line(shape) and (bool(shape.bends) or any(boxes.intersection(side, cover) for side in sides))


def _find_showing_pixels(canvas: Canvas, cover: Box, victims: list[PageObject], ground: Pixels) -> Pixels:
    """Return a mask of where the covered objects change the rendering, slightly dilated."""
    window = canvas.window(cover)
    with switched(victims, on=False):
        change = cv2.absdiff(canvas.render(window), ground[window])
    return np.asarray(cv2.dilate((change >= FAINTEST_LINE).view(np.uint8), np.ones((5, 5), np.uint8)))


def _cut_covered_parts(shape: Shape, cover: Box, shows: Pixels, canvas: Canvas) -> Shape | None:
    ys, xs = canvas.window(cover)
    rows, columns = canvas.window(boxes.intersection(_clip_hull(shape), cover) or cover)
    own = shows[
        rows.start - ys.start : rows.stop - ys.start, columns.start - xs.start : columns.stop - xs.start
    ]
    if _is_within(shape, cover) and not own.any():
        return None
    if own.all() or not _is_line(shape) or max(boxes.size(shape.hull)) < SMALL_SHAPE_PT:
        return shape
    # The gaps of a dashed line change no pixel either.
    min_hidden_pt = MIN_HIDDEN_PT + (sum(shape.pen.dashes) * 2 if shape.pen else 0)
    lines, parts = shape.visible(), []
    for line in lines:
        length = polylines.arc_lengths(line)[-1]
        stops = np.linspace(0, length, min(int(length) + 2, 20_000))
        x, y = (polylines.points_along(line, stops) * canvas.zoom).astype(int).T
        inside = (xs.start <= x) & (x < xs.stop) & (ys.start <= y) & (y < ys.stop)
        inside[inside] = shows[y[inside] - ys.start, x[inside] - xs.start] == 0
        parts += _remove_stretches(line, stops, inside, min_hidden_pt) if inside.any() else [line]
    if len(parts) == len(lines) and all(part is line for part, line in zip(parts, lines, strict=True)):
        return shape
    return replace(shape, uncovered=parts) if parts else None


def _remove_stretches(line: Floats, stops: Floats, hidden: np.ndarray, min_hidden_pt: float) -> list[Floats]:
    changes = polylines.find_true_runs(hidden)
    gaps = [(stops[a], stops[b - 1]) for a, b in changes if stops[b - 1] - stops[a] >= min_hidden_pt]
    if not gaps:
        return [line]
    run = polylines.arc_lengths(line)
    ends = [
        0.0,
        *(end + side * COVER_RIM_PT for gap in gaps for end, side in zip(gap, (-1, 1), strict=True)),
        run[-1],
    ]
    return [
        polylines.points_along(line, np.r_[start, run[(start < run) & (run < end)], end])
        for start, end in zip(ends[::2], ends[1::2], strict=True)
        if end - start > MIN_HIDDEN_PT
    ]
