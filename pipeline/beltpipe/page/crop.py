"""A picture of one spot on a page."""

import io
from collections.abc import Sequence
from pathlib import Path

from PIL import ImageDraw

from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.page.grid import Box

SURROUNDINGS_PT = (220.0, 70.0)  # across and down: enough to show a cell's row label and its neighbours
MARK_GAP_PT = 2.0
DOT_RADIUS_PT = 1.5
MARK_COLOUR = (214, 39, 40)


def crop_page(pdf: Path, page: int, bbox: Box, dots: Sequence[Sequence[float]] = ()) -> bytes:
    """A PNG of `bbox` in its surroundings, with the box marked, and any page positions in `dots`."""
    spot = boxes.bound_points([bbox[:2], bbox[2:]])
    across, down = SURROUNDINGS_PT
    view = open_document(pdf).view(page, (spot[0] - across, spot[1] - down, spot[2] + across, spot[3] + down))
    pen = ImageDraw.Draw(view.image)
    x0, top, x1, bottom = boxes.grow(spot, MARK_GAP_PT)
    pen.rectangle([view.pixel(x0, top), view.pixel(x1, bottom)], outline=MARK_COLOUR, width=3)
    for x, y in dots:
        pen.circle(view.pixel(x, y), DOT_RADIUS_PT * view.zoom, fill=MARK_COLOUR)
    png = io.BytesIO()
    view.image.save(png, "PNG")
    return png.getvalue()
