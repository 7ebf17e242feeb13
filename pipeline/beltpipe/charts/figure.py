"""The original picture that a chart was read from."""

import math
from pathlib import Path

import pypdfium2 as pdfium
from PIL.Image import Image

from beltpipe.charts import geometry, placement
from beltpipe.charts.model import Chart, Floats
from beltpipe.page import limits, pdf
from beltpipe.page.grid import Box


def page_image(path: Path, chart: Chart, zoom: float) -> tuple[Image, float]:
    """The chart's page and its pixels per unit of position. An image file keeps its own pixels."""
    if not pdf.is_pdf(path):
        from beltpipe.charts import raster

        return raster.load_image(path).convert("RGB"), 1.0
    with pdf.open_pdf(path) as document:
        return pdf.render_page(document, chart.page, zoom * pdf.POINTS_PER_INCH)


def render_box(sheet: pdfium.PdfPage, box: Box, zoom: float) -> tuple[Image, Floats]:
    """A part of a page, and the matrix from the page's points to its pixels."""
    width, height = sheet.get_size()
    x0, top, x1, bottom = geometry.intersection(box, (0, 0, width, height))
    zoom = min(zoom, math.sqrt(limits.MAX_PIXELS / 4 / max((x1 - x0) * (bottom - top), 1)))
    image: Image = (
        sheet.render(scale=zoom, crop=(x0, height - bottom, width - x1, top)).to_pil().convert("RGB")
    )
    # pdfium stretches the page to whole pixels, and crops by whole pixels.
    matrix = placement.zoom_and_shift(zoom, -math.ceil(x0 * zoom), -math.ceil(top * zoom))
    matrix[0, 0], matrix[1, 1] = math.ceil(width * zoom) / width, math.ceil(height * zoom) / height
    return image, matrix
