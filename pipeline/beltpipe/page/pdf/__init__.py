"""A PDF's pages, through pdfium: what the file draws, and then which of that can be seen."""

from beltpipe.page.pdf.opening import POINTS_PER_INCH, check_file, is_pdf, open_pdf

__all__ = ["POINTS_PER_INCH", "check_file", "is_pdf", "open_pdf"]
