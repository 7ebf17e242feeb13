"""The paths and pictures of a PDF page, placed as the page is displayed."""

import ctypes
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from beltpipe.charts import geometry
from beltpipe.charts.model import Floats
from beltpipe.charts.vector.drawing import Pen, Picture, Shape
from beltpipe.page.grid import Box

FLATNESS_PT = 0.005
MAX_STEPS_PER_BEZIER = 128
MAX_FORM_DEPTH = 20
MIN_ALPHA = 8


@dataclass
class Artwork:
    to_display: Floats
    shapes: list[Shape] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    # The place in the drawing and the clip of each text object, by its address.
    text_objects: dict[int, tuple[int, Box]] = field(default_factory=dict)
    count: int = 0


def read_artwork(page: pdfium.PdfPage) -> Artwork:
    artwork = Artwork(display_matrix(page.get_bbox(), page.get_rotation()))
    objects = [raw.FPDFPage_GetObject(page, k) for k in range(raw.FPDFPage_CountObjects(page))]
    width, height = page.get_size()
    _collect(artwork, objects, artwork.to_display, (0, 0, width, height), 0)
    return artwork


def address(handle: Any) -> int:
    return ctypes.addressof(handle.contents) if handle else 0


def read_colour(getter: Any, *handles: Any) -> str | None:
    """A colour as #rrggbb; None when it is transparent."""
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    if not getter(*handles, red, green, blue, alpha):
        return "#000000"
    return f"#{red.value:02x}{green.value:02x}{blue.value:02x}" if alpha.value >= MIN_ALPHA else None


def display_matrix(page_box: Box, rotation_deg: int) -> Floats:
    """From a PDF's own coordinates to those of the page as displayed."""
    left, bottom, right, top = page_box
    by_rotation = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    return _matrix(*by_rotation[rotation_deg])


def _matrix(a: float, b: float, c: float, d: float, e: float, f: float) -> Floats:
    return np.array([[a, b, 0], [c, d, 0], [e, f, 1]], dtype=float)


def _collect(artwork: Artwork, objects: list[Any], outer: Floats, outer_clip: Box, depth: int) -> None:
    own = raw.FS_MATRIX()
    for item in objects:
        artwork.count += 1
        kind = raw.FPDFPageObj_GetType(item)
        clip = _clip_box(item, outer, outer_clip)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            artwork.text_objects[address(item)] = (artwork.count, clip)
            continue
        if geometry.area(clip) == 0 or not raw.FPDFPageObj_GetMatrix(item, own):
            continue
        matrix = _matrix(own.a, own.b, own.c, own.d, own.e, own.f) @ outer
        if kind == raw.FPDF_PAGEOBJ_PATH:
            artwork.shapes.extend(_shapes(item, matrix, clip, artwork.count))
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            artwork.pictures.append(_picture(item, matrix, clip))
        elif kind == raw.FPDF_PAGEOBJ_FORM and depth < MAX_FORM_DEPTH:
            inner = [raw.FPDFFormObj_GetObject(item, k) for k in range(raw.FPDFFormObj_CountObjects(item))]
            _collect(artwork, inner, matrix, clip, depth + 1)


def _clip_box(item: Any, matrix: Floats, box: Box) -> Box:
    """The box around what the object's clipping paths leave visible."""
    clip = raw.FPDFPageObj_GetClipPath(item)
    for path in range(raw.FPDFClipPath_CountPaths(clip) if clip else 0):
        count = raw.FPDFClipPath_CountPathSegments(clip, path)
        points = [_point(raw.FPDFClipPath_GetPathSegment(clip, path, k)) for k in range(count)]
        if points:
            box = geometry.intersection(box, geometry.bounds(geometry.transformed(np.array(points), matrix)))
    return box


def _point(segment: Any) -> tuple[float, float]:
    x, y = ctypes.c_float(), ctypes.c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    return x.value, y.value


def _picture(item: Any, matrix: Floats, clip: Box) -> Picture:
    width, height = ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFImageObj_GetImagePixelSize(item, width, height)
    box = geometry.transformed_box((0, 0, 1, 1), matrix)
    density = math.sqrt(width.value * height.value / max(geometry.area(box), 1e-9))
    return Picture(geometry.intersection(box, clip), density)


def _pen(item: Any, matrix: Floats) -> Pen | None:
    colour = read_colour(raw.FPDFPageObj_GetStrokeColor, item)
    zoom = math.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]))
    width = ctypes.c_float()
    raw.FPDFPageObj_GetStrokeWidth(item, width)
    dashes = (ctypes.c_float * max(raw.FPDFPageObj_GetDashCount(item), 0))()
    if len(dashes):
        raw.FPDFPageObj_GetDashArray(item, dashes, len(dashes))
    pattern = tuple(round(length * zoom, 1) for length in dashes) if any(dashes[1:] or dashes) else ()
    return Pen(colour, round(width.value * zoom, 2), pattern) if colour else None


def _shapes(item: Any, matrix: Floats, clip: Box, order: int) -> Iterator[Shape]:
    filled, stroked = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(item, filled, stroked)
    pen = _pen(item, matrix) if stroked.value else None
    fill = read_colour(raw.FPDFPageObj_GetFillColor, item) if filled.value else None
    if not pen and not fill:
        return
    segments = [raw.FPDFPath_GetPathSegment(item, k) for k in range(raw.FPDFPath_CountSegments(item))]
    if len(segments) < 2:
        return
    points = geometry.transformed(np.array([_point(segment) for segment in segments]), matrix)
    if not np.isfinite(points).all():
        return
    kinds = [raw.FPDFPathSegment_GetType(segment) for segment in segments]
    starts = [0, *(k for k, kind in enumerate(kinds) if k and kind == raw.FPDF_SEGMENT_MOVETO)]
    for start, end in zip(starts, [*starts[1:], len(kinds)], strict=True):
        if end - start < 2:
            continue
        line = _flattened(points[start:end], kinds[start:end])
        if (not pen or raw.FPDFPathSegment_GetClose(segments[end - 1])) and (line[0] != line[-1]).any():
            line = np.vstack([line, line[:1]])
        shape = Shape(line, pen, fill, order)
        if geometry.encloses(clip, shape.bbox):
            yield shape
        elif geometry.box_gap(clip, shape.bbox) <= (pen.width / 2 if pen else 0):
            yield Shape(line, pen, fill, order, clip)


@cache
def _bezier_weights(steps: int) -> Floats:
    t = np.linspace(0, 1, steps + 1)[1:, None]
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])


def _flattened(points: Floats, kinds: list[int]) -> Floats:
    if raw.FPDF_SEGMENT_BEZIERTO not in kinds:
        return points
    bends = np.abs(points[:-2] - 2 * points[1:-1] + points[2:]).sum(axis=1).tolist()
    parts, k = [points[:1]], 1
    while k < len(points):
        if kinds[k] == raw.FPDF_SEGMENT_BEZIERTO and k + 2 < len(points):
            # A cubic strays from its chords by at most 3/4 of its largest second difference over steps².
            steps = math.ceil(math.sqrt(0.75 * max(bends[k - 1], bends[k]) / FLATNESS_PT))
            parts.append(_bezier_weights(min(max(steps, 1), MAX_STEPS_PER_BEZIER)) @ points[k - 1 : k + 3])
            k += 3
        else:
            parts.append(points[k : k + 1])
            k += 1
    return np.vstack(parts)
