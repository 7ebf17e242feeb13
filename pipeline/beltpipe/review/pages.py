"""Render a document's pages for the browser, and find the ticks that a click snaps to."""

import io
import math
from typing import Annotated

import numpy as np
from PIL import Image
from pydantic import BeforeValidator

from beltdata.errors import InputError
from beltpipe.page import boxes
from beltpipe.page.document import Document, open_document
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import Along

MAX_PIXELS = 16e6
SNAP_ZOOM = 12
# Along the line, enough to take in a tick on either side of its axis.
SNAP_REACH_PT = 4.0
# Of 255, over the reach. A pale grid line has three times this, and a scan's noise less.
MIN_LINE_CONTRAST = 8
MAX_TICK_WIDTH_PT = 2.5
MIN_TICK_SHARE = 0.3
# Of 255. The grain of scanned paper is less.
MIN_INK_CONTRAST = 40


QueryBox = Annotated[Box, BeforeValidator(lambda text: text.split(","))]


def open_pdf(edition: Edition) -> Document:
    if not edition.pdf.is_file():
        raise InputError(f"{edition.shown(edition.pdf)} is not here. Fetch it with `dvc pull`.")
    return open_document(edition.pdf)


def render_png(edition: Edition, page: int, box: QueryBox, zoom: float = 2) -> bytes:
    """Render the whole box, white beyond the page, so that marks laid over it fall right."""
    if not (min(boxes.size(box)) > 0 and zoom > 0 and math.isfinite(boxes.area(box))):
        raise InputError("A picture needs a box [x0, top, x1, bottom] and a zoom above 0.")
    view = open_pdf(edition).view(page, box, min(zoom, math.sqrt(MAX_PIXELS / boxes.area(box))))
    width, height = (math.ceil(side * view.zoom) for side in boxes.size(box))
    picture, png = Image.new("RGB", (width, height), "white"), io.BytesIO()
    left, top = round((view.left - box[0]) * view.zoom), round((view.top - box[1]) * view.zoom)
    picture.paste(view.image, (left, top))
    picture.save(png, "PNG", compress_level=1)
    return png.getvalue()


def check_has_ink(edition: Edition, page: int, box: Box) -> None:
    """Raise `InputError` for a box on blank paper, or off the page."""
    document = open_pdf(edition)
    part = boxes.intersection(box, document.page(page).box)
    is_on_page = part and min(boxes.size(part)) >= 1
    if (
        not is_on_page
        or np.ptp(np.asarray(document.view(page, part, 2).image.convert("L"))) < MIN_INK_CONTRAST
    ):
        raise InputError("That box holds only blank paper.")


def find_ticks(document: Document, page: int, strip: Box, axis: Along, zoom: float) -> list[float]:
    """Return where thin lines cross a strip along that axis: the peaks of its projection profile."""
    from scipy.signal import find_peaks

    is_horizontal = axis == "horizontal"
    view = document.view(page, strip, zoom, with_text=False)
    ink = 255 - np.asarray(view.image.convert("L"), dtype=float).mean(axis=0 if is_horizontal else 1)
    _, peaks = find_peaks(ink, prominence=MIN_LINE_CONTRAST, width=(0, MAX_TICK_WIDTH_PT * view.zoom))
    # The two strongest may be the frame. What is much weaker than the next is lettering or a curve.
    is_clear = peaks["prominences"] >= MIN_TICK_SHARE * np.sort(peaks["prominences"])[-3:-2].sum()
    middles = ((peaks["left_ips"] + peaks["right_ips"])[is_clear] / 2 + 0.5) / view.zoom
    return list((middles + (view.left if is_horizontal else view.top)).tolist())


def snap_to_tick(edition: Edition, page: int, x: float, y: float, axis: Along, radius: float) -> float | None:
    """Return where the nearest tick or grid line within `radius` of a click crosses that axis."""
    # Wider than the radius, so that a line at its edge is seen whole.
    across, down = (radius + SNAP_REACH_PT, SNAP_REACH_PT)[:: 1 if axis == "horizontal" else -1]
    clicked = x if axis == "horizontal" else y
    ticks = find_ticks(open_pdf(edition), page, (x - across, y - down, x + across, y + down), axis, SNAP_ZOOM)
    near = [at for at in ticks if abs(at - clicked) <= radius]
    return min(near, key=lambda at: abs(at - clicked), default=None)
