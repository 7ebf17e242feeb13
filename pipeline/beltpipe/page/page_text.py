"""A fast index of a document: the plain text of each page."""

from contextlib import closing
from pathlib import Path

import pypdfium2 as pdfium

from beltpipe.page.pdf import open_pdf

OCR_DPI = 200
# pdfium's stand-ins for a hyphen at the end of a line
_LINE_END_HYPHENS = {0xFFFE: "-\n", 0x02: "-\n"}


def page_texts(path: Path) -> list[str]:
    """One string a page; it is empty where the page has no text layer or cannot be read."""
    with closing(open_pdf(path)) as document:
        return [text_of_page(document, page) for page in range(1, len(document) + 1)]


def text_of_page(document: pdfium.PdfDocument, page: int) -> str:
    try:
        with closing(document[page - 1]) as sheet:
            text: str = sheet.get_textpage().get_text_range()
    except pdfium.PdfiumError:
        return ""
    return text.replace("\r\n", "\n").translate(_LINE_END_HYPHENS).strip()
