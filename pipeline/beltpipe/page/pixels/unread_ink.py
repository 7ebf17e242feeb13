"""Marks: the small connected components of a page without its text, dark on light or light on dark."""

import cv2
import numpy as np

from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyph_matching import Ink

MIN_EDGE_CONTRAST = 60
MAX_HEIGHT_PT = 40.0
MAX_WIDTH_PT = 300.0
MAX_MARKS = 50_000


def find_marks(grey: Ink, zoom: float) -> Floats:
    """Return their boxes in points, found by their edges. What touches a rule is a part of that rule."""
    if min(grey.shape) < 2:
        return np.empty((0, 4))
    # Across both diagonals, so the edges reach one pixel beyond the ink, to the left and above.
    edges = cv2.max(cv2.absdiff(grey[1:, 1:], grey[:-1, :-1]), cv2.absdiff(grey[1:, :-1], grey[:-1, 1:]))
    found = find_component_boxes((edges > MIN_EDGE_CONTRAST).view(np.uint8), zoom)
    return np.asarray(found + np.array([1, 1, 0, 0]) / zoom)


def find_component_boxes(mask: Ink, zoom: float) -> Floats:
    """Return the boxes, in points, of a mask's connected components that are small enough for print."""
    outlines, nesting = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    outer = np.flatnonzero(nesting[0, :, 3] < 0)[:MAX_MARKS].tolist() if outlines else []
    x, y, width, height = np.array([cv2.boundingRect(outlines[k]) for k in outer]).reshape(-1, 4).T
    found = np.column_stack([x, y, x + width, y + height]) / zoom
    return np.asarray(found[(height < MAX_HEIGHT_PT * zoom) & (width < MAX_WIDTH_PT * zoom)])
