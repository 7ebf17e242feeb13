"""Charts that exist only as pixels."""

from beltpipe.charts.raster.figure import figure_of
from beltpipe.charts.raster.loading import load_image

__all__ = ["figure_of", "load_image"]
