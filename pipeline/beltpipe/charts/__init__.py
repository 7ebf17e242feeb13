"""A general digitiser of charts in PDFs and images. It knows nothing of belts."""

from beltpipe.charts.document import digitise
from beltpipe.charts.model import Digitised

__all__ = ["Digitised", "digitise"]
