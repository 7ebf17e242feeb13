"""Charts that exist only as pixels."""

from beltpipe.charts.raster.loading import load_image
from beltpipe.charts.raster.reader import RasterResult, trace_image

__all__ = ["RasterResult", "load_image", "trace_image"]
