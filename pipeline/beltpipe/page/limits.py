"""Limits on input, far above any real catalogue. Beyond them a file is refused at once."""

MAX_DOCUMENT_BYTES = 1024**3
MAX_PAGES = 5000
MAX_PIXELS = 100_000_000
MAX_UNPACKED_BYTES = 256 * 1024**2
MAX_OBJECTS_A_PAGE = 500_000
MAX_POINTS_A_PAGE = 3_000_000
MAX_GLYPHS_A_PAGE = 500_000
