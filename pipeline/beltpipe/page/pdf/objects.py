"""Listing a PDF page's text, path and image objects in order of drawing, with form XObjects opened."""

import ctypes
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from beltpipe.page import boxes, limits, polylines
from beltpipe.page.grid import Box
from beltpipe.page.pdf import calls
from beltpipe.page.polylines import Floats

Matrix = tuple[float, float, float, float, float, float]
NOWHERE: Box = (0, 0, -1, -1)
_LAYER_MARK = "OC\0".encode("utf-16-le")


class PageObject(NamedTuple):
    handle: int
    order: int
    outer: Matrix  # from the form or page that holds it to the display
    clip: Box  # of the forms around it
    group: int  # the form or layer that may be switched off as a whole, or 0
    window: Floats | None = None  # of the forms around it


@dataclass
class PageObjects:
    box: Box
    to_display: Matrix
    texts: list[PageObject] = field(default_factory=list)
    paths: list[PageObject] = field(default_factory=list)
    pictures: list[PageObject] = field(default_factory=list)  # gradients too
    count: int = 0
    _clips: dict[tuple[int, Matrix], Box] = field(default_factory=dict)
    _windows: dict[tuple[int, Matrix], Floats | None] = field(default_factory=dict)

    def clip_of(self, drawn: PageObject) -> Box:
        """The box round what its clipping paths leave visible."""
        box, clip = drawn.clip, calls.clip_of(drawn.handle)
        for path in range(calls.clip_count(clip) if clip else 0):
            # Objects share a clipping path, and so the address of its first point.
            key = calls.clip_segment(clip, path, 0), drawn.outer
            if key not in self._clips and key[0]:
                self._clips[key] = boxes.bound_points(_read_clip_path(clip, path, drawn.outer)[1].tolist())
            box = boxes.intersection(box, self._clips.get(key, box)) or NOWHERE
        return box

    def window_of(self, drawn: PageObject) -> Floats | None:
        """The outline of its innermost clipping path that is a single ring, and no box."""
        window, clip = drawn.window, calls.clip_of(drawn.handle)
        for path in range(calls.clip_count(clip) if clip else 0):
            key = calls.clip_segment(clip, path, 0), drawn.outer
            if key not in self._windows and key[0]:
                self._windows[key] = _flatten_ring(*_read_clip_path(clip, path, drawn.outer))
            window = window if self._windows.get(key) is None else self._windows[key]
        return window


def _read_clip_path(clip: int, path: int, outer: Matrix) -> tuple[list[int], Floats]:
    segments = [calls.clip_segment(clip, path, k) for k in range(calls.clip_size(clip, path))]
    return segments, transform_points(
        calls.call_for_rows(calls.segment_point, segments, columns=2, kind=np.float32), np.array(outer)
    )


def _flatten_ring(segments: list[int], knots: Floats) -> Floats | None:
    kinds = list(map(calls.segment_kind, segments))
    if len(knots) < 3 or raw.FPDF_SEGMENT_MOVETO in kinds[1:] or not np.isfinite(knots).all():
        return None
    ring = polylines.flatten(np.vstack([knots, knots[:1]]), find_bezier_ends(kinds))
    return None if len(ring) <= 6 and polylines.is_square(ring) else ring


def find_bezier_ends(kinds: list[int]) -> frozenset[int]:
    if raw.FPDF_SEGMENT_BEZIERTO not in kinds:
        return frozenset()
    return frozenset([k for k, kind in enumerate(kinds) if kind == raw.FPDF_SEGMENT_BEZIERTO][2::3])


def list_objects(page: pdfium.PdfPage) -> PageObjects:
    left, bottom, right, top = page.get_bbox()
    to_display: Matrix = {
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }.get(page.get_rotation(), (1, 0, 0, -1, -left, top))
    width, height = page.get_size()
    objects = PageObjects((0, 0, width, height), to_display)
    at = calls.address(page.raw)
    handles = [calls.page_object(at, k) for k in range(raw.FPDFPage_CountObjects(page))]
    _collect(objects, handles, PageObject(0, 0, to_display, objects.box, 0), {})
    return objects


def _collect(objects: PageObjects, handles: list[int], holder: PageObject, layers: dict[int, bool]) -> None:
    if objects.count + len(handles) > limits.MAX_OBJECTS_A_PAGE:
        raise OverflowError(f"it draws more than the limit of {limits.MAX_OBJECTS_A_PAGE} things")
    for handle in handles:
        objects.count += 1
        kind, group = calls.kind_of(handle), holder.group
        for k in range(calls.mark_count(handle)):
            mark = calls.mark_at(handle, k)
            if mark not in layers:
                layers[mark] = _is_layer(mark)
                # pdfium would give this in place of the characters that are drawn.
                calls.remove_mark_entry(handle, mark, b"ActualText")
            group = mark if layers[mark] else group
        drawn = PageObject(handle, objects.count, holder.outer, holder.clip, group)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            objects.texts.append(drawn)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            objects.paths.append(drawn)
        elif kind == raw.FPDF_PAGEOBJ_FORM:
            inner = [calls.form_object(handle, k) for k in range(calls.form_size(handle))]
            a, b, c, d, e, f = read_matrices([drawn])[0].tolist()
            clip, window = objects.clip_of(drawn), objects.window_of(drawn)
            _collect(objects, inner, PageObject(handle, 0, (a, b, c, d, e, f), clip, handle, window), layers)
        else:
            objects.pictures.append(drawn)


def _is_layer(mark: int) -> bool:
    name, length = ctypes.create_string_buffer(len(_LAYER_MARK)), ctypes.c_ulong()
    calls.mark_name(mark, name, len(name), ctypes.addressof(length))
    return name.raw == _LAYER_MARK


def _stack_outer_matrices(many: list[PageObject]) -> Floats:
    return np.array([drawn.outer for drawn in many], dtype=float).reshape(-1, 6)


def read_matrices(many: list[PageObject]) -> Floats:
    """Return the matrix from each object's own space to the display: rows of a, b, c, d, e, f."""
    handles = [drawn.handle for drawn in many]
    own = calls.call_for_rows(calls.matrix_of, handles, columns=6, kind=np.float32, is_struct=True)
    outer = _stack_outer_matrices(many)
    both = [transform_points(own[:, k : k + 2], outer) - (k < 4) * outer[:, 4:] for k in (0, 2, 4)]
    return np.nan_to_num(np.hstack(both), posinf=0, neginf=0)


def read_extents(many: list[PageObject]) -> Floats:
    """Return each object's bounding box on the display, unclipped."""
    own = calls.call_for_rows(calls.bounds_of, [drawn.handle for drawn in many], columns=4, kind=np.float32)
    return transform_boxes(own, _stack_outer_matrices(many))


def transform_points(points: Floats, matrix: Floats) -> Floats:
    """Transform points by one matrix, or each by its own."""
    return np.asarray(points[:, :1] * matrix[..., 0:2] + points[:, 1:] * matrix[..., 2:4] + matrix[..., 4:6])


def transform_boxes(rows: Floats, matrix: Floats) -> Floats:
    """Return the bounding boxes of boxes under one matrix, or each under its own."""
    middles = transform_points((rows[:, :2] + rows[:, 2:]) / 2, matrix)
    halves = np.abs(rows[:, 2:] - rows[:, :2]) / 2
    reach = halves[:, :1] * np.abs(matrix[..., 0:2]) + halves[:, 1:] * np.abs(matrix[..., 2:4])
    return np.nan_to_num(np.hstack([middles - reach, middles + reach]), posinf=0, neginf=0)
