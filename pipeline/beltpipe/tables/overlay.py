"""A picture of what was found: each table and its cells, drawn on the page."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image, ImageDraw

from beltdata.errors import InputError
from beltpipe.page.document import open_document
from beltpipe.page.grid import Grid
from beltpipe.page.pdf import POINTS_PER_INCH

DPI = 110
MAX_PAGES = {".png": 20, ".pdf": 100}
TABLE_COLOUR = (220, 30, 30)
CELL_COLOUR = (0, 120, 220)
MERGED_COLOUR = (200, 0, 200)
OCR_COLOUR = (240, 140, 0)
DOUBT_COLOUR = (255, 0, 0)
TINT_ALPHA = 28


def draw_overlay(path: Path, grids: Sequence[Grid], target: Path) -> bytes:
    """Draw the pages that hold tables: one under another in a PNG, or page by page in a PDF."""
    suffix, count = target.suffix.lower(), len({grid.page for grid in grids})
    if count > MAX_PAGES[suffix]:
        raise InputError(
            f"{target}: {count} pages hold tables, and a {suffix} overlay takes at most {MAX_PAGES[suffix]}. "
            "Choose some with --pages."
        )
    pictures, output = list(_draw_pages(path, grids)), io.BytesIO()
    if suffix == ".pdf":
        pictures[0].save(output, "PDF", save_all=True, append_images=pictures[1:], resolution=DPI)
        return output.getvalue()
    sheet = Image.new("RGB", (max(p.width for p in pictures), sum(p.height for p in pictures)), "white")
    for index, picture in enumerate(pictures):
        sheet.paste(picture, (0, sum(above.height for above in pictures[:index])))
    sheet.save(output, "PNG")
    return output.getvalue()


def _draw_pages(path: Path, grids: Sequence[Grid]) -> Iterator[Image.Image]:
    for page in sorted({grid.page for grid in grids if grid.page}):
        view = open_document(path).view(page, zoom=DPI / POINTS_PER_INCH)
        for grid in grids:
            if grid.page == page:
                _draw(ImageDraw.Draw(view.image, "RGBA"), grid, view.zoom)
        yield view.image


def _draw(pen: ImageDraw.ImageDraw, grid: Grid, scale: float) -> None:
    for cell in grid.cells:
        colour = MERGED_COLOUR if cell.rowspan * cell.colspan > 1 else OCR_COLOUR if cell.ocr else CELL_COLOUR
        colour = DOUBT_COLOUR if cell.doubts else colour
        if cell.bbox:
            pen.rectangle([edge * scale for edge in cell.bbox], (*colour, TINT_ALPHA), colour)
    if grid.bbox:
        pen.rectangle([edge * scale for edge in grid.bbox], outline=TABLE_COLOUR, width=2)
