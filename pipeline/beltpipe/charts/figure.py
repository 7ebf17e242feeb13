"""The original picture that a chart was read from."""

from pathlib import Path

from PIL.Image import Image

from beltpipe.charts.model import Chart
from beltpipe.documents import pdf


def page_image(path: Path, chart: Chart, zoom: float) -> tuple[Image, float]:
    """The chart's page and its pixels per unit of position. An image file keeps its own pixels."""
    if not pdf.is_pdf(path):
        from beltpipe.charts import raster

        return raster.load_image(path).convert("RGB"), 1.0
    with pdf.open_pdf(path) as document:
        return pdf.render_page(document, chart.page, zoom * pdf.POINTS_PER_INCH)
