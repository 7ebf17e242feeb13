"""Pictures of a document's pages, and the lines in them that a click snaps to."""

import io
import math

import numpy as np
from PIL import Image

from beltdata.errors import InputError
from beltpipe.page import boxes
from beltpipe.page.document import Document
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.review.confinement import document_of
from beltpipe.specs.curves import Along

MAX_PIXELS = 16e6
SNAP_ZOOM = 12
# Along the line, enough to take in a tick on either side of its axis.
SNAP_REACH_PT = 4.0
# Of 255, over the reach. A pale grid line has three times this, and a scan's noise less.
MIN_LINE_CONTRAST = 8
# Of 255. The grain of scanned paper is less.
MIN_INK_CONTRAST = 40


def page_png(document: Document, page: int, box: Box, zoom: float) -> bytes:
    """Of the whole box, so that marks laid over it fall right. Beyond the page it is white."""
    if not (min(boxes.size(box)) > 0 and zoom > 0 and math.isfinite(boxes.area(box))):
        raise InputError("A picture needs a box [x0, top, x1, bottom] and a zoom above 0.")
    view = document.view(page, box, min(zoom, math.sqrt(MAX_PIXELS / boxes.area(box))))
    width, height = (math.ceil(side * view.zoom) for side in boxes.size(box))
    picture, png = Image.new("RGB", (width, height), "white"), io.BytesIO()
    picture.paste(
        view.image, (round((view.left - box[0]) * view.zoom), round((view.top - box[1]) * view.zoom))
    )
    picture.save(png, "PNG", compress_level=1)
    return png.getvalue()


def check_has_ink(edition: Edition, page: int, box: Box) -> None:
    """Raise `InputError` for a box on blank paper, or off the page."""
    document = document_of(edition)
    on_page = boxes.intersection(box, document.page(page).box)
    pixels = (
        document.view(page, on_page, 2).image.convert("L")
        if on_page and min(boxes.size(on_page)) >= 1
        else None
    )
    if pixels is None or np.ptp(np.asarray(pixels)) < MIN_INK_CONTRAST:
        raise InputError("That box holds only blank paper.")


def snapped(document: Document, page: int, x: float, y: float, axis: Along, radius: float) -> float | None:
    """Where the nearest tick or grid line crosses that axis, if one is within `radius` of the click."""
    from scipy.signal import find_peaks, peak_widths

    is_horizontal = axis == "horizontal"
    # Wider than the radius, so that a line at its edge is seen whole.
    across, down = (radius + SNAP_REACH_PT, SNAP_REACH_PT)[:: 1 if is_horizontal else -1]
    view = document.view(page, (x - across, y - down, x + across, y + down), SNAP_ZOOM, with_text=False)
    ink = 255 - np.asarray(view.image.convert("L"), dtype=float).mean(axis=0 if is_horizontal else 1)
    peaks, _ = find_peaks(ink, prominence=MIN_LINE_CONTRAST)
    *_, starts, ends = peak_widths(ink, peaks)
    clicked, origin = (x, view.left) if is_horizontal else (y, view.top)
    lines = origin + ((starts + ends) / 2 + 0.5) / view.zoom
    near = [float(line) for line in lines if abs(line - clicked) <= radius]
    return min(near, key=lambda line: abs(line - clicked), default=None)
