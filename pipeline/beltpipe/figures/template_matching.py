"""Find a figure in another PDF by normalised cross-correlation, and mask the pixels that differ."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from beltpipe.figures.failures import PageBox, round_box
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
class Reprint:
    """A figure laid over its like on `page` of another PDF. Boxes are on the old page."""

    page: int
    shift: tuple[float, float]
    old: View
    changed: NDArray[np.bool_]

    def move(self, box: Box) -> Box:
        """Return where the box lies on the new page."""
        return round_box(tuple(np.add(box, self.shift * 2)), 2)

    def is_same(self, box: Box) -> bool:
        return not self._crop(self.changed, box).any()

    def has_ink(self, box: Box) -> bool:
        pixels = self._crop(np.asarray(self.old.image.convert("L")), box)
        return bool(pixels.size and np.ptp(pixels) > CHANGE)

    def _crop(self, pixels: np.ndarray, box: Box) -> np.ndarray:
        edges = np.subtract(box, (self.old.left, self.old.top) * 2) * self.old.zoom
        x0, top, x1, bottom = edges.round().clip(min=0).astype(int)
        return pixels[top:bottom, x0:x1]


def find_reprints(old: Document, place: PageBox, new: Document, page: int) -> Iterator[Reprint]:
    """Yield the places on a page of `new` that look like the figure at its own size, best first."""
    coarse = old.view(place.page, boxes.grow(place.bbox, SLACK_PT), COARSE_ZOOM)
    scores = _correlate(new.view(page, zoom=COARSE_ZOOM), coarse, blur=1.5)
    rows, columns = coarse.image.height // 2, coarse.image.width // 2
    for _ in range(MAX_MATCHES_A_PAGE):
        _, best, _, (x, y) = cv2.minMaxLoc(scores)
        if best < MIN_LIKENESS:
            return
        scores[max(y - rows, 0) : y + rows, max(x - columns, 0) : x + columns] = 0
        near = np.add(place.bbox, (x / COARSE_ZOOM - coarse.left, y / COARSE_ZOOM - coarse.top) * 2)
        figure = old.view(place.page, boxes.grow(place.bbox, MARGIN_PT), FINE_ZOOM)
        area = new.view(page, boxes.grow(tuple(near), MARGIN_PT + SLACK_PT), FINE_ZOOM)
        _, best, _, (x, y) = cv2.minMaxLoc(_correlate(area, figure, blur=1.0))
        if best > 0:  # or else it runs off its page
            before = np.asarray(figure.image)
            after = np.asarray(area.image)[y : y + len(before), x : x + before.shape[1]]
            changed = (_mask_changes(before, after) | _mask_changes(after, before)).astype(np.uint8)
            shift = area.left + x / area.zoom - figure.left, area.top + y / area.zoom - figure.top
            yield Reprint(page, shift, figure, cv2.erode(changed, np.ones((2, 2), np.uint8)).astype(bool))


def _correlate(area: View, figure: View, blur: float) -> NDArray[np.float32]:
    """Return the normalised cross-correlation at each position of the figure's top left corner."""
    whole, part = (cv2.GaussianBlur(np.asarray(v.image.convert("L")), (0, 0), blur) for v in (area, figure))
    if area.zoom != figure.zoom or np.less(whole.shape, part.shape).any() or not np.ptp(part):
        return np.zeros((1, 1), np.float32)
    return np.asarray(cv2.matchTemplate(whole, part, cv2.TM_CCOEFF_NORMED), dtype=np.float32)


def _mask_changes(pixels: NDArray[np.uint8], others: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """Mask each pixel whose colour is well outside all that the other picture has within one pixel."""
    near = np.ones((3, 3), np.uint8)
    low, high = cv2.erode(others, near).astype(np.int16), cv2.dilate(others, near).astype(np.int16)
    return np.asarray(((pixels < low - CHANGE) | (pixels > high + CHANGE)).any(axis=2))
