"""A fast index of a document: the plain text of each page."""

from contextlib import closing
from pathlib import Path

import pypdfium2 as pdfium

from beltpipe.documents import ocr
from beltpipe.documents.pdf import open_pdf, render_page

OCR_DPI = 200
# pdfium's stand-ins for a hyphen at the end of a line
_LINE_END_HYPHENS = {0xFFFE: "-\n", 0x02: "-\n"}


def page_texts(path: Path) -> list[str]:
    """One string a page; it is empty where the page has no text layer or cannot be read."""
    with closing(open_pdf(path)) as document:
        return [_text_of(document, index) for index in range(len(document))]


def ocr_page_text(path: Path, page: int) -> str:
    """The text of one page (from 1) as OCR reads it. Without the extra, this raises `InputError`."""
    with closing(open_pdf(path)) as document:
        image, _ = render_page(document, page, OCR_DPI)
    return "\n".join(word.text for word in ocr.read_words(image))


def _text_of(document: pdfium.PdfDocument, index: int) -> str:
    try:
        with closing(document[index]) as page:
            text: str = page.get_textpage().get_text_range()
    except pdfium.PdfiumError:
        return ""
    return text.replace("\r\n", "\n").translate(_LINE_END_HYPHENS).strip()
