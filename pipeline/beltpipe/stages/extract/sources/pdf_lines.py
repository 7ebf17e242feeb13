"""A PDF's lines of text with their places, for finding the heading that a table stands under."""

import ctypes
import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from beltpipe.page import ocr
from beltpipe.page.grid import Box
from beltpipe.page.page_text import OCR_DPI
from beltpipe.page.pdf import open_pdf, render_page
from beltpipe.stages.extract.sources.document import Spot
from beltpipe.tables.sheet.reading import read_sheet

_DEVICE_UNITS_PER_POINT = 100
_EDGE_LINES = 2
_MIN_SCATTERED_LINES = 10


def text_lines(path: Path, page: int) -> list[Spot]:
    """In the order in which they are drawn, which is the reading order in most documents."""
    with closing(open_pdf(path)) as document:
        try:
            sheet = document[page - 1]
            text = sheet.get_textpage()
        except pdfium.PdfiumError:
            return []
        lines = []
        for match in re.finditer(r"\S(?:[^\r\n]*\S)?", text.get_text_range()):
            ends = (
                pdfium_c.FPDFText_GetCharIndexFromTextIndex(text, at)
                for at in (match.start(), match.end() - 1)
            )
            boxes = [text.get_charbox(index) for index in ends if index >= 0]
            if boxes:
                lines.append(Spot(match[0], "pdf", page=page, bbox=_as_displayed(sheet, boxes)))
        return lines


def _as_displayed(sheet: pdfium.PdfPage, boxes: Sequence[Box]) -> Box:
    width, height = (round(side * _DEVICE_UNITS_PER_POINT) for side in sheet.get_size())
    x, y = ctypes.c_int(), ctypes.c_int()
    corners = []
    for corner in (corner for box in boxes for corner in (box[:2], box[2:])):
        pdfium_c.FPDF_PageToDevice(sheet, 0, 0, width, height, 0, *corner, x, y)
        corners.append((x.value / _DEVICE_UNITS_PER_POINT, y.value / _DEVICE_UNITS_PER_POINT))
    xs, ys = zip(*corners, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def is_scattered(text: str) -> bool:
    """pdfium takes some pages for vertical writing, and gives them a letter a line."""
    return text.count("\n") > max(len(text) / 4, _MIN_SCATTERED_LINES)


def texts_as_drawn(path: Path, pages: Sequence[int]) -> Iterator[tuple[int, str]]:
    for page in pages:
        words = read_sheet(path, page).words
        breaks = ["\n" if abs(b.y - a.y) > a.size else " " for a, b in pairwise(words)]
        yield page, "".join(word.text + end for word, end in zip(words, [*breaks, ""], strict=False))


def scanned_lines(path: Path, page: int) -> list[Spot]:
    with closing(open_pdf(path)) as document:
        image, scale = render_page(document, page, OCR_DPI)
    return [
        Spot(word.text, "ocr", page=page, bbox=(left / scale, top / scale, right / scale, bottom / scale))
        for word in ocr.read_words(image)
        for left, top, right, bottom in [word.bbox]
    ]


def without_digits(line: str) -> str:
    return re.sub(r"[\d\s]+", "", line)


def running_lines(pages: Sequence[str]) -> set[str]:
    """Headers and footers: what stands first or last on many pages, page numbers aside."""
    edges = (lines[:_EDGE_LINES] + lines[-_EDGE_LINES:] for lines in map(str.splitlines, pages))
    counts = Counter(shape for lines in edges for shape in set(map(without_digits, lines)))
    return {shape for shape, count in counts.items() if count >= max(2, len(pages) / 4)}


def without_running(page: str, running: Container[str]) -> str:
    """A page's text less its header and footer, so that a sentence can be read on to the next page."""
    lines = page.splitlines()
    for end in (0, -1) * _EDGE_LINES:
        if len(lines) > 1 and without_digits(lines[end]) in running:
            del lines[end]
    return "\n".join(lines)
