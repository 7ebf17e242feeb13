"""The shapes and pictures that a PDF page draws."""

import ctypes
import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np
from pypdfium2 import raw

from beltpipe.page import boxes, limits
from beltpipe.page.model import Pen, Picture, Point, Shape
from beltpipe.page.pdf import calls
from beltpipe.page.pdf.objects import (
    PageObjects,
    find_bezier_ends,
    read_extents,
    read_matrices,
    transform_points,
)

MAX_PLACE_PT = 1e6  # a damaged file may say anything
MIN_AREA_PT = 20.0  # smaller fills are letters, rules and markers


def read_shapes(objects: PageObjects) -> list[Shape]:
    """Return every subpath of the page's paths, placed as displayed, unless it is clipped away."""
    handles = [drawn.handle for drawn in objects.paths]
    counts = [max(calls.path_size(handle), 0) for handle in handles]
    if sum(counts) > limits.MAX_POINTS_A_PAGE:
        raise OverflowError(f"it draws more than the limit of {limits.MAX_POINTS_A_PAGE} points")
    segments = [calls.path_segment(h, k) for h, n in zip(handles, counts, strict=True) for k in range(n)]
    placing = read_matrices(objects.paths)
    own = calls.call_for_rows(calls.segment_point, segments, columns=2, kind=np.float32)
    placed = np.nan_to_num(transform_points(own, np.repeat(placing, counts, axis=0))).clip(
        -MAX_PLACE_PT, MAX_PLACE_PT
    )
    points: list[Point] = list(zip(*placed.T.tolist(), strict=True))
    kinds = list(map(calls.segment_kind, segments))
    shapes = []
    for drawn, (start, end), (pen, fill) in zip(
        objects.paths, pairwise(accumulate(counts, initial=0)), _read_paints(handles, placing), strict=True
    ):
        if not pen and not fill:
            continue
        clip = objects.clip_of(drawn)
        starts = [start, *(k for k in range(start + 1, end) if kinds[k] == raw.FPDF_SEGMENT_MOVETO), end]
        for first, last in pairwise(starts):
            knots = points[first:last]
            if len(knots) < 2:
                continue
            if knots[0] != knots[-1] and (not pen or calls.segment_closes(segments[last - 1])):
                knots.append(knots[0])
            shape = Shape(knots, pen, fill, drawn.order, bends=find_bezier_ends(kinds[first:last]))
            if not boxes.encloses(clip, shape.hull):
                if not boxes.intersection(clip, boxes.grow(shape.hull, pen.width / 2 if pen else 0)):
                    continue
                shape.clip = clip
            if fill and min(boxes.size(shape.hull)) > MIN_AREA_PT:
                shape.window = objects.window_of(drawn)
            shapes.append(shape)
    return shapes


def _read_paints(handles: list[int], placing: np.ndarray) -> Iterator[tuple[Pen | None, str | None]]:
    modes = calls.call_for_rows(calls.draw_mode, handles, columns=2, kind=np.int32).tolist()
    filled = [handle for handle, mode in zip(handles, modes, strict=True) if mode[0]]
    stroked = [handle for handle, mode in zip(handles, modes, strict=True) if mode[1]]
    fills = dict(zip(filled, calls.read_colours(calls.fill_colour, filled), strict=True))
    widths = calls.call_for_rows(calls.stroke_width, stroked, columns=1, kind=np.float32)[:, 0].tolist()
    pens = dict(
        zip(stroked, zip(calls.read_colours(calls.stroke_colour, stroked), widths, strict=True), strict=True)
    )
    zooms = np.sqrt(np.abs(placing[:, 0] * placing[:, 3] - placing[:, 1] * placing[:, 2])).tolist()
    for handle, zoom in zip(handles, zooms, strict=True):
        colour, width = pens.get(handle, (None, 0))
        pen = Pen(colour, round(width * zoom, 2), _read_dashes(handle, zoom)) if colour else None
        yield pen, fills.get(handle)


def _read_dashes(handle: int, zoom: float) -> tuple[float, ...]:
    if (count := calls.dash_count(handle)) <= 0:
        return ()
    lengths = (ctypes.c_float * count)()
    calls.dash_array(handle, lengths, count)
    return tuple(round(length * zoom, 1) for length in lengths) if any(lengths[1:] or lengths) else ()


def read_pictures(objects: PageObjects) -> list[Picture]:
    """Return the page's images and gradients, each cut to its clipping box."""
    handles = [drawn.handle for drawn in objects.pictures]
    sizes = calls.call_for_rows(calls.picture_size, handles, columns=2, kind=np.uint32).tolist()
    pictures = []
    for drawn, box, (width, height) in zip(
        objects.pictures, read_extents(objects.pictures).tolist(), sizes, strict=True
    ):
        if width * height > limits.MAX_PIXELS:
            raise OverflowError(
                f"a picture on it is over the limit of {limits.MAX_PIXELS // 10**6} million pixels"
            )
        if seen := boxes.intersection(box, objects.clip_of(drawn)):
            density = math.sqrt(width * height / max(boxes.area(box), 1e-9))
            pictures.append(
                Picture(seen, density, drawn.order, None if density else objects.window_of(drawn))
            )
    return pictures
