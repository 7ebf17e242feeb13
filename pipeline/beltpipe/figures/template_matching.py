"""Find a figure in another PDF by normalised cross-correlation, and mask the pixels that differ."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from beltpipe.figures.failures import PageBox
from beltpipe.page import boxes
from beltpipe.page.document import Document, View
from beltpipe.page.grid import Box

# Tick labels and titles stand within this of a frame.
MARGIN_PT = 35.0
COARSE_ZOOM, FINE_ZOOM = 1.0, 4.0
SLACK_PT = 3.0
MIN_LIKENESS = 0.6
MAX_MATCHES_A_PAGE = 4
# Of 255. Less than this is the grain of a picture, or another smoothing of the same edge.
CHANGE = 60


@dataclass(frozen=True)
class TemplateMatch:
    place: PageBox
    likeness: float


@dataclass(frozen=True)
class PixelDifference:
    """A figure laid over its reprint. Boxes are on the old page, and `shift` leads to the new one."""

    old: View
    changed: NDArray[np.bool_]
    shift: tuple[float, float]

    def is_same(self, box: Box) -> bool:
        return not self.changed[self._window(box)].any()

    def has_ink(self, box: Box) -> bool:
        pixels = np.asarray(self.old.image.convert("L"))[self._window(box)]
        return bool(pixels.size and np.ptp(pixels) > CHANGE)

    def _window(self, box: Box) -> tuple[slice, slice]:
        corner = self.old.left, self.old.top
        x0, top, x1, bottom = (
            max(round((at - corner[k % 2]) * self.old.zoom), 0) for k, at in enumerate(box)
        )
        return slice(top, bottom), slice(x0, x1)


def match_template(old: Document, place: PageBox, new: Document, page: int) -> Iterator[TemplateMatch]:
    """Yield the places on a page of `new` that look like the figure at its own size, best first."""
    figure = old.view(place.page, boxes.grow(place.bbox, SLACK_PT), COARSE_ZOOM)
    scores = _correlate(new.view(page, zoom=COARSE_ZOOM), figure, blur=1.5)
    rows, columns = figure.image.height // 2, figure.image.width // 2
    for _ in range(MAX_MATCHES_A_PAGE if scores.size else 0):
        _, best, _, (x, y) = cv2.minMaxLoc(scores)
        if best < MIN_LIKENESS:
            return
        shift = x / COARSE_ZOOM - figure.left, y / COARSE_ZOOM - figure.top
        yield TemplateMatch(PageBox(page, shift_box(place.bbox, shift)), best)
        scores[max(y - rows, 0) : y + rows, max(x - columns, 0) : x + columns] = 0


def compare_pixels(old: Document, place: PageBox, new: Document, near: PageBox) -> PixelDifference | None:
    """Align a figure with its reprint and mask what differs. None if the reprint runs off its page."""
    figure = old.view(place.page, boxes.grow(place.bbox, MARGIN_PT), FINE_ZOOM)
    area = new.view(near.page, boxes.grow(near.bbox, MARGIN_PT + SLACK_PT), FINE_ZOOM)
    scores = _correlate(area, figure, blur=1.0)
    if not scores.size:
        return None
    x, y = cv2.minMaxLoc(scores)[3]
    before = np.asarray(figure.image)
    after = np.asarray(area.image)[y : y + len(before), x : x + before.shape[1]]
    changed = (_mask_changes(before, after) | _mask_changes(after, before)).astype(np.uint8)
    patches = cv2.erode(changed, np.ones((2, 2), np.uint8))
    shift = area.left + x / area.zoom - figure.left, area.top + y / area.zoom - figure.top
    return PixelDifference(figure, patches.astype(bool), shift)


def shift_box(box: Box, shift: tuple[float, float]) -> Box:
    x0, top, x1, bottom = (round(edge + shift[k % 2], 2) for k, edge in enumerate(box))
    return x0, top, x1, bottom


def _correlate(area: View, figure: View, blur: float) -> NDArray[np.float32]:
    """Return the normalised cross-correlation at each position of the figure's top left corner."""
    whole, part = (
        cv2.GaussianBlur(np.asarray(view.image.convert("L")), (0, 0), blur) for view in (area, figure)
    )
    if area.zoom != figure.zoom or np.less(whole.shape, part.shape).any() or not np.ptp(part):
        return np.empty((0, 0), np.float32)
    return np.asarray(cv2.matchTemplate(whole, part, cv2.TM_CCOEFF_NORMED), dtype=np.float32)


def _mask_changes(pixels: NDArray[np.uint8], others: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """Mask each pixel whose colour is well outside all that the other picture has within one pixel."""
    near = np.ones((3, 3), np.uint8)
    low, high = cv2.erode(others, near).astype(np.int16), cv2.dilate(others, near).astype(np.int16)
    return np.asarray(((pixels < low - CHANGE) | (pixels > high + CHANGE)).any(axis=2))
