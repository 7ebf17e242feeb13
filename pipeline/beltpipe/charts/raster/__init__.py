"""Charts that exist only as pixels."""

from beltpipe.charts.raster.figure import figure_of

__all__ = ["figure_of"]
