"""A picture of one spot on a page."""

import io
from collections.abc import Sequence
from pathlib import Path

from PIL import ImageDraw

from beltdata.errors import InputError
from beltpipe.page.grid import Box
from beltpipe.page.pdf import open_pdf, render_page

DPI = 144
SURROUNDINGS_PT = (220.0, 70.0)  # across and down: enough to show a cell's row label and its neighbours
MARK_GAP_PT = 2.0
DOT_RADIUS_PT = 1.5
MARK_COLOUR = (214, 39, 40)


def crop_page(pdf: Path, page: int, bbox: Box, dots: Sequence[Sequence[float]] = ()) -> bytes:
    """A PNG of `bbox` in its surroundings, with the box marked, and any page positions in `dots`."""
    with open_pdf(pdf) as document:
        if not 1 <= page <= len(document):
            raise InputError(f"{pdf}: there is no page {page}; it has {len(document)}.")
        image, scale = render_page(document, page, DPI)
    x0, top, x1, bottom = bbox

    def widened(across_pt: float, down_pt: float) -> tuple[int, int, int, int]:
        def within(position_pt: float, size_px: int) -> int:
            return min(max(round(position_pt * scale), 0), size_px - 1)

        return (
            within(min(x0, x1) - across_pt, image.width),
            within(min(top, bottom) - down_pt, image.height),
            within(max(x0, x1) + across_pt, image.width) + 1,
            within(max(top, bottom) + down_pt, image.height) + 1,
        )

    pen = ImageDraw.Draw(image)
    pen.rectangle(widened(MARK_GAP_PT, MARK_GAP_PT), outline=MARK_COLOUR, width=3)
    for x, y in dots:
        pen.circle((x * scale, y * scale), DOT_RADIUS_PT * scale, fill=MARK_COLOUR)
    png = io.BytesIO()
    image.crop(widened(*SURROUNDINGS_PT)).save(png, "PNG")
    return png.getvalue()
