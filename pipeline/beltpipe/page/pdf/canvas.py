"""Rendering a page, or a part of it, with chosen objects switched off.

What changes in the pixels when an object is switched off is what can be seen of it, whatever hides the rest.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from pypdfium2 import raw

from beltpipe.page import limits
from beltpipe.page.grid import Box
from beltpipe.page.pdf import calls
from beltpipe.page.pdf.objects import PageObject

ZOOM = 2.0  # pixels a point: a decimal point still leaves a dark pixel
Pixels = NDArray[np.uint8]
Window = tuple[slice, slice]


def _limit_zoom(box: Box, zoom: float) -> float:
    """Lower the zoom for a box that would have too many pixels."""
    return min(zoom, math.sqrt(limits.MAX_PIXELS / 4 / max((box[2] - box[0]) * (box[3] - box[1]), 1)))


class Canvas:
    """Renders parts of one page at one zoom."""

    def __init__(
        self, page: pdfium.PdfPage, zoom: float = ZOOM, *, in_colour: bool = False, part: Box | None = None
    ) -> None:
        """`part` is the most that will be rendered, if that is not the whole page."""
        self.page, self.in_colour = page, in_colour
        width, height = page.get_size()
        self.zoom = _limit_zoom(part or (0, 0, width, height), zoom)
        self.width, self.height = (max(math.ceil(side * self.zoom), 1) for side in (width, height))

    def window(self, box: Box) -> Window:
        """Return the slices of the pixels that a box covers, at least one."""
        x0, top, x1, bottom = (edge * self.zoom for edge in box)
        left, upper = min(max(int(x0), 0), self.width - 1), min(max(int(top), 0), self.height - 1)
        right, lower = (
            min(max(math.ceil(x1), left + 1), self.width),
            min(max(math.ceil(bottom), upper + 1), self.height),
        )
        return slice(upper, lower), slice(left, right)

    def render(self, window: Window | None = None) -> Pixels:
        """Render a window on white: grey, or red, green, blue and a spare byte."""
        ys, xs = window or (slice(0, self.height), slice(0, self.width))
        shape = (ys.stop - ys.start, xs.stop - xs.start, *([4] if self.in_colour else []))
        pixels = np.full(shape, 255, np.uint8)
        paint(self.page, pixels, (self.zoom, 0, 0, self.zoom, -xs.start, -ys.start))
        return pixels

    def render_alpha(self, window: Window) -> Pixels:
        """Render a window's alpha channel."""
        ys, xs = window
        pixels = np.zeros((ys.stop - ys.start, xs.stop - xs.start, 4), np.uint8)
        paint(self.page, pixels, (self.zoom, 0, 0, self.zoom, -xs.start, -ys.start), has_alpha=True)
        return pixels[..., 3]

    def leaves_ink(self, box: Box) -> bool:
        """Whether anything is drawn there at all, even in white."""
        side = 256
        zoom = side / max(box[2] - box[0], box[3] - box[1], side / self.zoom)
        pixels = np.zeros((side, side, 4), np.uint8)
        paint(self.page, pixels, (zoom, 0, 0, zoom, -box[0] * zoom, -box[1] * zoom), has_alpha=True)
        return bool(pixels[..., 3].any())


def paint(page: pdfium.PdfPage, pixels: Pixels, matrix: Iterable[float], *, has_alpha: bool = False) -> None:
    """Render a page into an array. `matrix` leads from the displayed page to the pixels."""
    height, width = pixels.shape[:2]
    in_colour = pixels.ndim == 3
    kind = raw.FPDFBitmap_BGRA if has_alpha else raw.FPDFBitmap_BGRx if in_colour else raw.FPDFBitmap_Gray
    bitmap = raw.FPDFBitmap_CreateEx(width, height, kind, pixels.ctypes.data, pixels.strides[0])
    try:
        flags = raw.FPDF_REVERSE_BYTE_ORDER if in_colour else 0
        whole = raw.FS_RECTF(0, 0, width, height)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, raw.FS_MATRIX(*matrix), whole, flags)
    finally:
        raw.FPDFBitmap_Destroy(bitmap)


@contextmanager
def switched(many: Iterable[PageObject], *, on: bool) -> Iterator[None]:
    """Switch page objects on or off for the length of a block."""
    handles = [drawn.handle for drawn in many]
    for handle in handles:
        calls.set_active(handle, on)
    try:
        yield
    finally:
        for handle in handles:
            calls.set_active(handle, not on)
