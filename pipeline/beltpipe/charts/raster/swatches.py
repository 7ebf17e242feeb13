"""The legend of a chart of zones: small tinted rectangles, each before a name."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np
from scipy import ndimage

from beltpipe.charts.model import Floats, Text
from beltpipe.charts.raster.sheet import Sheet, Window, box_of, morphed, strongest
from beltpipe.charts.raster.strips import is_level
from beltpipe.charts.raster.tints import MIN_STEP_LEVELS
from beltpipe.charts.supplier import Key
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# In heights of the tick labels.
MIN_SIDE_HEIGHTS = 0.6
MAX_TALL_HEIGHTS = 3.0
MAX_WIDE_HEIGHTS = 9.0
MAX_NAME_DISTANCE_HEIGHTS = 2.5
# Of its box. The ringing of a JPEG frays a swatch.
MIN_FILL = 0.8


def swatches_beside(sheet: Sheet, frames: Sequence[Box], height: float) -> list[Box]:
    """Those outside the frames. They are cleared before text is read, or each would be its first letter."""
    paper = np.median(sheet.pixels[[0, -1]].reshape(-1, 3), axis=0)
    whole = sheet.window((0, 0, sheet.side, sheet.side))
    return [
        box
        for box in _rectangles(sheet, whole, paper, height)
        if not any(boxes.intersection(box, frame) for frame in frames) and _is_plain(sheet, box)
    ]


def find_swatches(sheet: Sheet, names: Sequence[Text], height: float) -> list[Key]:
    keys = [key for name in names if is_level(name) and (key := _swatch(sheet, name, height))]
    return [
        key
        for k, key in enumerate(keys)
        if all(not boxes.shared_area(key.sample, o.sample) for o in keys[:k])
    ]


def _swatch(sheet: Sheet, name: Text, height: float) -> Key | None:
    left, middle = name.bbox[0] - 1, boxes.centre(name.bbox)[1]
    reach = MAX_TALL_HEIGHTS * height
    window = sheet.window((left - MAX_WIDE_HEIGHTS * height, middle - reach, left, middle + reach))
    if min(sheet.pixels[window].shape[:2]) < height:
        return None
    paper = np.median(sheet.pixels[window][:, -2:], axis=(0, 1))
    for box in sorted(_rectangles(sheet, window, paper, height), key=lambda box: -box[2]):
        is_level = box[1] - 0.3 * height < middle < box[3] + 0.3 * height
        if is_level and 0.15 < (left - box[2]) / height < MAX_NAME_DISTANCE_HEIGHTS:
            return Key(name, box, fill=sheet.colour_name(np.median(_middle(sheet, box), axis=0)))
    return None


def _rectangles(sheet: Sheet, window: Window, paper: Floats, height: float) -> Iterator[Box]:
    """Of a swatch's size, filled or outlined."""
    pixels = sheet.pixels[window]
    is_marked = strongest(np.abs(pixels - paper.astype(np.int16))) > MIN_STEP_LEVELS + 255 * sheet.noise
    _, around = cv2.connectedComponents(np.pad(~is_marked, 1, constant_values=True).view(np.uint8), None, 4)
    solid = morphed(around[1:-1, 1:-1] != around[0, 0], cv2.MORPH_OPEN, max(0.4 * height, 5))
    for rows, columns in ndimage.find_objects(ndimage.label(solid)[0]):
        tall, wide = np.divide(solid[rows, columns].shape, height)
        is_apart = min(rows.start, columns.start) > 0 and rows.stop < len(pixels)
        is_sized = MIN_SIDE_HEIGHTS < tall < MAX_TALL_HEIGHTS and 0.85 * tall < wide < MAX_WIDE_HEIGHTS
        if is_apart and is_sized and solid[rows, columns].mean() > MIN_FILL:
            x0, top, x1, bottom = np.add(box_of((rows, columns)), 2 * box_of(window)[:2]).tolist()
            yield x0, top, x1, bottom


def _middle(sheet: Sheet, box: Box) -> Floats:
    inner = sheet.window(boxes.grown(box, -0.25 * min(boxes.size(box))))
    return sheet.pixels[inner].reshape(-1, 3).astype(float)


def _is_plain(sheet: Sheet, box: Box) -> bool:
    """A blurred word is a rectangle too, and an O or a D nearly one; but they are not of one tint."""
    middle = _middle(sheet, box)
    is_even = np.ptp(np.quantile(middle, [0.03, 0.97], axis=0), axis=0).max() < 4 * MIN_STEP_LEVELS
    width, height = boxes.size(box)
    return bool(
        is_even and (width > 1.3 * height or np.median(middle.min(axis=1)) < 255 - 2 * MIN_STEP_LEVELS)
    )
